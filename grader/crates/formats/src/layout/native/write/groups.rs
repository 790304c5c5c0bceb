//! The manifest's subtasks, and their tests under testdata/.

use std::collections::BTreeSet;

use toml::Spanned;

use super::{Writer, new, unless_empty};
use crate::layout::kattis::flags;
use crate::layout::native::schema::{GroupTable, KattisTable, ScoringWord};
use crate::layout::native::{TESTDATA, pattern_for};
use crate::writing::judging::{Judging, takes_files_and_programs};
use grader_base::error::Result;
use grader_base::text::{Words, is_example_name};
use grader_task::{Combine, Group, Member, OutputFile, Protocol, Scoring, TestId};

/// The keys by which the rule of a group's tests differs from the task's.
#[derive(Default, PartialEq)]
struct RuleKeys {
    checker_args: Vec<String>,
    points_scale: Option<f64>,
    solution_args: Vec<String>,
    solution_files: Option<String>,
    output_only: bool,
    program_only: bool,
}

pub fn folder_name(subtask: &str) -> String {
    subtask.replace(['/', '\\'], "-").trim_start_matches('.').to_owned()
}

/// A pattern chooses a set of tests. Where their order or a repetition counts, the group gets
/// numbered copies instead.
fn needs_copies(subtask: &Group) -> bool {
    subtask.with_inner_groups().into_iter().any(|group| {
        let tests = group.direct_tests();
        let has_repeats = BTreeSet::from_iter(&tests).len() < tests.len();
        let scoring = &group.scoring;
        let has_order =
            scoring.program().is_some() || scoring.counts_only_last || scoring.stops_at_rejection;
        !scoring.takes_least() && (has_order || has_repeats)
    })
}

impl Writer<'_> {
    pub fn subtasks(&mut self) -> Result<Vec<GroupTable>> {
        let task = self.original.task;
        if task.tests.iter().any(|test| test.is_generated()) {
            self.draft.note("the generated tests are stored as files, without their recipes");
        }
        // A test goes to the folder of the first subtask whose own it is.
        for subtask in task.subtasks.iter().filter(|subtask| !needs_copies(subtask)) {
            for id in subtask.own_tests() {
                self.place(id, &folder_name(&subtask.name));
            }
        }
        task.subtasks.iter().map(|subtask| self.subtask(subtask)).collect()
    }

    /// The test's name, after writing it to `folder` if it has not been written.
    fn place(&mut self, id: TestId, folder: &str) -> String {
        if !self.names.contains_key(&id) {
            let name = self.write(id, folder, "");
            self.names.insert(id, name);
        }
        self.names[&id].clone()
    }

    fn write(&mut self, id: TestId, folder: &str, prefix: &str) -> String {
        let test = &self.original.tests[id];
        let own =
            test.name.rsplit_once(&format!("{folder}/")).map_or(&*test.name, |(_, rest)| rest);
        let mut name = format!("{folder}/{prefix}{}", own.replace('/', "-"));
        // Here only its name tells whether contestants may see a test.
        if self.is_public[id] && !is_example_name(&name) {
            name = format!("{folder}/{prefix}example-{id}");
        } else if !self.is_public[id] && is_example_name(&name) {
            name = format!("{folder}/{prefix}secret-{id}");
        }
        if self.draft.has(&format!("{TESTDATA}/{name}.in")) {
            name += &format!("-{id}");
        }
        self.draft.copy(format!("{TESTDATA}/{name}.in"), &test.input.path);
        if let Some(answer) = &test.answer {
            self.draft.copy(format!("{TESTDATA}/{name}.out"), &answer.path);
        }
        name
    }

    fn subtask(&mut self, subtask: &Group) -> Result<GroupTable> {
        let all = &self.original.task.subtasks;
        let folder = folder_name(&subtask.name);
        let included = Vec::from_iter(subtask.includes.iter().map(|&index| &all[index]));
        let mut tests = BTreeSet::from_iter(subtask.own_tests());
        tests.extend(included.iter().flat_map(|other| other.member_tests()));
        let uses_includes = !included.is_empty()
            && tests.into_iter().eq(subtask.member_tests())
            && !included.iter().copied().chain([subtask]).any(needs_copies);
        let copies = needs_copies(subtask).then(String::new);
        let mut table = self.group(subtask, &folder, copies, uses_includes)?;
        table.name = new(folder);
        if uses_includes {
            let is_direct =
                |index: &&usize| !included.iter().any(|other| other.includes.contains(index));
            let direct = subtask.includes.iter().filter(is_direct);
            table.includes = direct.map(|&index| new(folder_name(&all[index].name))).collect();
            table.only_includes = subtask.own_tests().is_empty().then_some(true);
        }
        table.requires = unless_empty(self.required_subtasks(subtask));
        Ok(table)
    }

    fn required_subtasks(&mut self, subtask: &Group) -> Vec<Spanned<String>> {
        let required = BTreeSet::from_iter(subtask.requires.iter().copied());
        let mut others = Vec::from_iter(&self.original.task.subtasks);
        others.retain(|other| {
            other.name != subtask.name && other.tests().iter().all(|id| required.contains(id))
        });
        if BTreeSet::from_iter(others.iter().flat_map(|other| other.tests())) != required {
            self.draft
                .refuse(format!("`{}` requires only a part of another subtask", subtask.name));
        }
        others.iter().map(|other| new(folder_name(&other.name))).collect()
    }

    /// With `copies`, its tests are written again, under names that start with that text.
    fn group(
        &mut self,
        group: &Group,
        folder: &str,
        copies: Option<String>,
        uses_includes: bool,
    ) -> Result<GroupTable> {
        let (mut patterns, mut inner_groups, mut rules) = (Vec::new(), Vec::new(), Vec::new());
        let is_subtask =
            self.original.task.subtasks.iter().any(|subtask| std::ptr::eq(subtask, group));
        for (number, member) in (1..).zip(&group.members) {
            let prefix = copies.as_ref().map(|start| format!("{start}{number}-"));
            match member {
                Member::Included(_) if uses_includes => {}
                Member::Test(id) | Member::Included(id) => {
                    if copies.is_some() && !inner_groups.is_empty() {
                        self.draft
                            .refuse(format!("in `{}`, a test comes after a group", group.name));
                    }
                    let name = match prefix {
                        Some(prefix) => self.write(*id, folder, &prefix),
                        None => self.place(*id, folder),
                    };
                    if !is_subtask || !name.starts_with(&format!("{folder}/")) {
                        patterns.push(new(pattern_for(&name)));
                    }
                    rules.push(self.rule_keys(*id, group)?);
                }
                Member::Group(inner) => {
                    if !inner.requires.is_empty() {
                        let name = &inner.name;
                        self.draft
                            .refuse(format!("`{name}` requires other tests, but is no subtask"));
                    }
                    inner_groups.push(self.group(inner, folder, prefix, false)?);
                }
            }
        }
        rules.dedup();
        let keys = rules.pop().unwrap_or_default();
        // A group's keys apply to its inner groups too.
        if !rules.is_empty() || keys != RuleKeys::default() && !inner_groups.is_empty() {
            self.draft.refuse(format!("the tests of `{}` are run in different ways", group.name));
        }
        Ok(GroupTable {
            name: new(&group.name),
            points: Some(new(group.points)),
            tests: unless_empty(patterns),
            scoring: match group.scoring.combine {
                Combine::Product => Some(ScoringWord::Product),
                _ => group.scoring.shares_out_points().then_some(ScoringWord::Sum),
            },
            kattis: self.kattis_table(&group.scoring)?.map(new),
            group: inner_groups,
            output_only: keys.output_only.then(|| new(true)),
            program_only: keys.program_only.then(|| new(true)),
            checker_args: unless_empty(keys.checker_args).map(Words).map(new),
            points_scale: keys.points_scale.map(new),
            solution_args: unless_empty(keys.solution_args).map(Words),
            solution_files: keys.solution_files.map(new),
            // Only a subtask has these, and gets them later.
            includes: Vec::new(),
            requires: None,
            only_includes: None,
            validator_args: None,
        })
    }

    fn kattis_table(&mut self, scoring: &Scoring) -> Result<Option<KattisTable>> {
        let Some(units) = scoring.units() else { return Ok(None) };
        Ok(Some(KattisTable {
            grader: scoring.program().map(|call| self.command(&call.helper, &[])).transpose()?,
            flags: Some(Words(flags::of_scoring(scoring))),
            accept_score: Some(units.accepted),
            reject_score: Some(units.rejected),
            stop_at_reject: Some(scoring.stops_at_rejection),
            full_score: Some(units.full),
            test_scores: Some(units.from_checker),
        }))
    }

    fn rule_keys(&mut self, id: TestId, group: &Group) -> Result<RuleKeys> {
        let task = self.original.task;
        let rule = &task.rules[task.tests[id].rule];
        let Judging { call, protocol, mut args, .. } = Judging::of(task, rule);
        args.drain(..if call.is_some() { self.common.args.len() } else { args.len() });
        // A group that counts in units takes the score itself, and one without points takes none.
        let needs_scale = match protocol {
            Protocol::Kattis(_) if group.scoring.units().is_some() => false,
            _ => !protocol.keeps_score() || group.points > 0.0,
        };
        let is_own_scale = needs_scale && protocol.scale() != self.common.protocol.scale();
        Ok(RuleKeys {
            checker_args: args,
            points_scale: protocol.scale().filter(|&scale| is_own_scale && scale > 0.0),
            solution_args: rule.extras().args.clone(),
            solution_files: rule
                .extras()
                .folder
                .as_ref()
                .map(|path| self.copy(path))
                .transpose()?,
            output_only: rule.output_file() == OutputFile::Required,
            program_only: rule.output_file() == OutputFile::Refused
                && takes_files_and_programs(task),
        })
    }
}
