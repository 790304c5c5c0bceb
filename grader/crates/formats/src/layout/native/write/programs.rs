//! The manifest's programs, stubs, jury solutions and statement, with their files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use toml::Spanned;

use super::groups::folder_name;
use super::{Writer, new, unless_empty};
use crate::layout::native::TESTDATA;
use crate::layout::native::schema::{
    Expectation, GroupTable, IncludeTable, ProgramTable, StubTable, SubmissionTable,
};
use crate::writing::validators::{Calling, Validators};
use grader_base::error::{Error, Result};
use grader_base::files::name_of;
use grader_base::paths::without_steps_up;
use grader_base::text::Words;
use grader_task::{Call, Claim, Expected, Group, Helper, JurySolution};

impl Writer<'_> {
    /// Copies a file or a folder of the task to the same path, and returns that.
    pub fn copy(&mut self, path: &Path) -> Result<String> {
        let root = &self.original.task.package.root;
        let name = root.name_of(&without_steps_up(path));
        if Path::new(&name).is_absolute() || Path::new(&name).starts_with(TESTDATA) {
            self.draft.refuse(format!("{name} cannot keep its place"));
        } else if path.is_dir() {
            self.draft.copy_all(&name, &root.files_below(path).map_err(Error::task)?);
        } else if path.exists() {
            self.draft.copy(&name, path);
        }
        Ok(name)
    }

    fn copy_each(&mut self, paths: &[PathBuf]) -> Result<Vec<Spanned<String>>> {
        paths.iter().map(|path| self.copy(path).map(new)).collect()
    }

    /// Copies `files` into `folder`, and returns the list that stands for them.
    pub fn folder_of(
        &mut self,
        folder: &str,
        files: &[(String, PathBuf)],
    ) -> Option<Vec<Spanned<String>>> {
        self.draft.copy_all(folder, files);
        files.first().map(|_| vec![new(folder)])
    }

    /// The command that calls a helper. It gets a name if its path does not say all about it.
    pub fn command(&mut self, helper: &Arc<Helper>, args: &[String]) -> Result<Spanned<Words>> {
        let mut first = self.copy(&helper.source)?;
        self.copy_each(&self.original.context.helper_files(helper))?;
        if let Some((_, name, _)) = self.programs.iter().find(|(known, ..)| known == helper) {
            first = name.clone();
        } else if **helper != (Helper { source: helper.source.clone(), ..Helper::default() }) {
            let table = ProgramTable {
                source: new(first),
                language: helper.language.as_ref().map(new),
                files: self.copy_each(&helper.files)?,
                flags: unless_empty(helper.flags.clone()).map(Words),
                installed: helper.installed.as_ref().map(new),
            };
            first = helper.name.clone().unwrap_or(format!("program{}", self.programs.len() + 1));
            self.programs.push((helper.clone(), first.clone(), table));
        }
        Ok(new(Words([&[first], args].concat())))
    }

    pub fn optional_command(&mut self, call: &Option<Call>) -> Result<Option<Spanned<Words>>> {
        call.as_ref().map(|call| self.command(&call.helper, &call.args)).transpose()
    }

    pub fn model(&mut self) -> Result<Option<Spanned<Words>>> {
        let jury = &self.original.task.jury;
        // With a name it would be a whole program, so an unnamed one keeps only its path.
        let Some(model) = jury.model.as_ref().filter(|model| model.helper.name.is_none()) else {
            return self.optional_command(&jury.model);
        };
        let path = self.copy(&model.helper.source)?;
        if !jury.lists_model() && model.args.is_empty() {
            self.draft.solutions.push((None, path.clone()));
        }
        Ok(Some(new(Words([&[path], &model.args[..]].concat()))))
    }

    /// The manifest has one validator, so several become one program that calls them. Each of the
    /// subtasks' `tables` gets its arguments.
    pub fn validator(&mut self, tables: &mut [GroupTable]) -> Result<Option<Spanned<Words>>> {
        let task = self.original.task;
        let helper = task.subtasks[0].validators.first().map(|call| &call.helper);
        let is_only = |subtask: &Group| matches!(&subtask.validators[..], [call] if Some(&call.helper) == helper);
        if let Some(helper) = helper
            && task.subtasks.iter().all(is_only)
            && task.tests.iter().all(|test| test.validators.is_empty())
        {
            for (table, subtask) in tables.iter_mut().zip(&task.subtasks) {
                table.validator_args = Some(new(Words(subtask.validators[0].args.clone())));
            }
            return self.command(helper, &[]).map(Some);
        }
        let mut validators = Validators::new(self.original);
        let numbers =
            Vec::from_iter(task.subtasks.iter().map(|one| validators.add(&one.member_tests())));
        let command = ["all-validators", "{input}"];
        if !validators.put(self.draft, command[0], Calling::Italian)? {
            return Ok(None);
        }
        for (table, number) in tables.iter_mut().zip(numbers) {
            table.validator_args = Some(new(Words(vec![number.to_string()])));
        }
        Ok(Some(new(Words(command.map(String::from).into()))))
    }

    pub fn stubs(&mut self) -> Result<Vec<StubTable>> {
        let mut tables = Vec::new();
        for stub in &self.original.task.stubs {
            tables.push(StubTable {
                language: new(&stub.language),
                files: self.copy_each(&stub.files)?,
            });
        }
        Ok(tables)
    }

    pub fn includes(&mut self) -> Vec<IncludeTable> {
        let mut tables = Vec::new();
        for include in &self.original.task.includes {
            let folder = format!("include/{}", include.language.as_deref().unwrap_or("default"));
            let files = self.folder_of(&folder, &include.files).unwrap_or_default();
            tables.push(IncludeTable { language: include.language.as_ref().map(new), files });
        }
        tables
    }

    pub fn submissions(&mut self) -> Result<Vec<SubmissionTable>> {
        let task = self.original.task;
        let mut tables = Vec::new();
        for (index, solution) in task.jury.solutions.iter().enumerate() {
            if solution.language.as_ref().is_some_and(|name| task.languages.named(name).is_err()) {
                let name = name_of(&solution.path);
                self.draft.note(format!("{name} is left out: its language is unknown"));
                continue;
            }
            let path = self.copy(&solution.path)?;
            tables.push(self.submission(solution, &path));
            self.draft.solutions.push((Some(index), path));
        }
        Ok(tables)
    }

    fn submission(&mut self, solution: &JurySolution, path: &str) -> SubmissionTable {
        let stated = |&each: &Expected| if solution.strict { each } else { Expected::ANY };
        let each = Vec::from_iter(solution.each.iter().map(stated));
        let count = |one: &&Expected| each.iter().filter(|other| other == one).count();
        let usual = *each.iter().max_by_key(count).unwrap_or(&Expected::ANY);
        let others = self.original.task.subtasks.iter().zip(each).filter(|(_, own)| *own != usual);
        let score = solution.claims.iter().find_map(|claim| match *claim {
            Claim::Score { subtask: None, least, most } if least == most => Some(least),
            _ => None,
        });
        if solution.somewhere.is_some() || solution.claims.len() > score.iter().len() {
            self.draft.note(
                "of the jury solutions' expected results, only those for whole subtasks are kept",
            );
        }
        SubmissionTable {
            path: new(path),
            expect: Expectation(usual),
            except: others
                .map(|(one, own)| (new(folder_name(&one.name)), Expectation(own)))
                .collect(),
            language: solution.language.as_ref().map(new),
            entry: solution.entry.clone(),
            score,
        }
    }
}
