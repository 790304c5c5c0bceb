//! The manifest's programs, stubs, jury solutions and statement, with their files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use toml_edit::{ArrayOfTables, InlineTable, Item, Table, value};

use super::{list, number};
use crate::export::{Draft, Original};
use crate::layout::native::expectation_for;
use grader_base::error::{Error, Result};
use grader_base::files::name_of;
use grader_base::text::Words;
use grader_task::{Claim, Expected, Helper, JurySolution};

pub struct Programs<'a> {
    original: Original<'a>,
    /// The `[program.NAME]` tables so far.
    named: Vec<(Arc<Helper>, String, Table)>,
}

impl<'a> Programs<'a> {
    pub fn new(original: Original<'a>) -> Self {
        Self { original, named: Vec::new() }
    }

    /// Copies a file or a folder of the task to the same path, and returns that.
    pub fn copy(&self, path: &Path, draft: &mut Draft) -> Result<String> {
        let root = &self.original.task.package.root;
        let name = root.name_of(&grader_base::paths::without_steps_up(path));
        if Path::new(&name).is_absolute() || name.starts_with("testdata/") {
            draft.refuse(format!("{name} cannot keep its place"));
        } else if path.is_dir() {
            draft.copy_all(&name, &root.files_below(path).map_err(Error::task)?);
        } else if path.exists() {
            draft.copy(&name, path);
        }
        Ok(name)
    }

    fn copy_each(&self, paths: &[PathBuf], draft: &mut Draft) -> Result<Item> {
        let names: Result<Vec<_>> = paths.iter().map(|path| self.copy(path, draft)).collect();
        Ok(list(names?))
    }

    /// The command that calls a helper. It gets a name if its path does not say all about it.
    pub fn command(
        &mut self,
        helper: &Arc<Helper>,
        args: &[String],
        draft: &mut Draft,
    ) -> Result<Item> {
        let mut first = self.copy(&helper.source, draft)?;
        for file in self.original.context.helper_files(helper) {
            self.copy(&file, draft)?;
        }
        if let Some((_, name, _)) = self.named.iter().find(|(known, ..)| known == helper) {
            first = name.clone();
        } else if **helper != (Helper { source: helper.source.clone(), ..Helper::default() }) {
            let mut table = Table::new();
            table["source"] = value(first);
            table["language"] = helper.language.as_ref().map(value).unwrap_or_default();
            table["installed"] = helper.installed.as_ref().map(value).unwrap_or_default();
            if !helper.files.is_empty() {
                table["files"] = self.copy_each(&helper.files, draft)?;
            }
            if !helper.flags.is_empty() {
                table["flags"] = list(&helper.flags);
            }
            first = helper.name.clone().unwrap_or(format!("program{}", self.named.len() + 1));
            self.named.push((helper.clone(), first.clone(), table));
        }
        Ok(value(Words([&[first], args].concat()).to_string()))
    }

    pub fn add_jury(&mut self, manifest: &mut Table, draft: &mut Draft) -> Result<()> {
        let jury = &self.original.task.jury;
        let package = &self.original.task.package;
        if let Some(model) = &jury.model {
            // With a name it would be a whole program, so an unnamed one keeps only its path.
            manifest["model"] = match model.helper.name {
                Some(_) => self.command(&model.helper, &model.args, draft)?,
                None => {
                    let path = self.copy(&model.helper.source, draft)?;
                    if !jury.lists_model() && model.args.is_empty() {
                        draft.solutions.push((None, path.clone()));
                    }
                    list([&[path], &model.args[..]].concat())
                }
            };
        }
        for (key, call) in [("generator", &jury.generator), ("shrinker", &jury.shrinker)] {
            if let Some(call) = call {
                manifest[key] = self.command(&call.helper, &call.args, draft)?;
            }
        }
        if jury.generator.is_some() {
            manifest["stress"] = Item::Table(Table::new());
            manifest["stress"]["args"] = value(jury.stress.args.to_string());
            manifest["stress"]["min_size"] = number(jury.stress.min_size as f64);
            manifest["stress"]["max_size"] = number(jury.stress.max_size as f64);
        }
        if self.original.task.tests.iter().any(|test| test.is_generated()) {
            draft.note("the generated tests are stored as files, without their recipes");
        }
        draft.copy_all("statement", &package.statement);
        draft.copy_all("attachments", &package.attachments);
        Ok(())
    }

    pub fn finish(self, manifest: &mut Table, draft: &mut Draft) -> Result<()> {
        let task = self.original.task;
        let (mut stubs, mut includes, mut solutions) =
            <(ArrayOfTables, ArrayOfTables, ArrayOfTables)>::default();
        for stub in &task.stubs {
            let mut table = Table::new();
            table["language"] = value(&stub.language);
            table["files"] = self.copy_each(&stub.files, draft)?;
            stubs.push(table);
        }
        for include in &task.includes {
            let mut table = Table::new();
            let folder = format!("include/{}", include.language.as_deref().unwrap_or("default"));
            draft.copy_all(&folder, &include.files);
            table["language"] = include.language.as_ref().map(value).unwrap_or_default();
            table["files"] = list(include.files.first().map(|_| folder));
            includes.push(table);
        }
        for (index, solution) in task.jury.solutions.iter().enumerate() {
            if solution.language.as_ref().is_some_and(|name| task.languages.named(name).is_err()) {
                draft.note(format!(
                    "{} is left out: its language is unknown",
                    name_of(&solution.path)
                ));
                continue;
            }
            let path = self.copy(&solution.path, draft)?;
            solutions.push(self.describe(solution, &path, draft));
            draft.solutions.push((Some(index), path));
        }
        let mut named =
            Table::from_iter(self.named.into_iter().map(|(_, name, table)| (name, table)));
        named.set_implicit(true);
        manifest["program"] = Item::Table(named);
        for (key, tables) in [("stub", stubs), ("include", includes), ("submission", solutions)] {
            manifest[key] = Item::ArrayOfTables(tables);
        }
        Ok(())
    }

    fn describe(&self, solution: &JurySolution, path: &str, draft: &mut Draft) -> Table {
        let stated =
            solution.each.iter().map(|&each| if solution.strict { each } else { Expected::ANY });
        let each: Vec<_> = stated.map(expectation_for).collect();
        let count = |name: &&&str| each.iter().filter(|other| other == name).count();
        let usual = each.iter().max_by_key(count).copied().unwrap_or("any");
        let mut except = InlineTable::new();
        for (subtask, name) in self.original.task.subtasks.iter().zip(&each) {
            if *name != usual {
                except.insert(super::groups::folder_name(&subtask.name), (*name).into());
            }
        }
        let mut table = Table::new();
        table["path"] = value(path);
        table["expect"] = value(usual);
        if !except.is_empty() {
            table["except"] = value(except);
        }
        table["language"] = solution.language.as_ref().map(value).unwrap_or_default();
        table["entry"] = solution.entry.as_ref().map(value).unwrap_or_default();
        let mut is_whole = solution.somewhere.is_none();
        for claim in &solution.claims {
            match *claim {
                Claim::Score { subtask: None, least, most } if least == most => {
                    table["score"] = number(least)
                }
                _ => is_whole = false,
            }
        }
        if !is_whole {
            draft.note(
                "of the jury solutions' expected results, only those for whole subtasks are kept",
            );
        }
        table
    }
}
