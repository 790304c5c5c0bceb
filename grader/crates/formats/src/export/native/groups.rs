//! The manifest's subtasks, and their tests under testdata/.

use std::collections::{BTreeSet, HashMap};

use toml_edit::{ArrayOfTables, Item, Table, value};

use super::programs::Programs;
use super::{Common, list, number, word};
use crate::export::judging::{Judging, takes_files_and_programs};
use crate::export::validators::{Calling, Validators};
use crate::export::{Draft, Original};
use crate::layout::native::pattern_for;
use grader_base::error::Result;
use grader_base::text::{Words, is_example_name};
use grader_task::{Combine, Group, KattisScoring, Member, OutputFile, TestId};

struct Writer<'a, 'w> {
    original: Original<'a>,
    common: &'w Common,
    programs: &'w mut Programs<'a>,
    draft: &'w mut Draft,
    is_public: Vec<bool>,
    /// The new name of each test that has been written.
    names: HashMap<TestId, String>,
}

pub fn add<'a>(
    original: Original<'a>,
    common: &Common,
    manifest: &mut Table,
    programs: &mut Programs<'a>,
    draft: &mut Draft,
) -> Result<()> {
    let (task, mut tables) = (original.task, Vec::new());
    let mut writer = Writer {
        original,
        common,
        programs,
        draft,
        is_public: task.public_tests(),
        names: HashMap::new(),
    };
    // A test goes to the folder of the first subtask whose own it is.
    for subtask in task.subtasks.iter().filter(|subtask| !needs_copies(subtask)) {
        for id in subtask.own_tests() {
            writer.place(id, &folder_name(&subtask.name));
        }
    }
    for subtask in &task.subtasks {
        tables.push(writer.subtask(subtask)?);
    }
    add_validators(original, manifest, &mut tables, programs, draft)?;
    manifest["subtask"] = Item::ArrayOfTables(ArrayOfTables::from_iter(tables));
    Ok(())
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
        match &group.combine {
            Combine::Min => false,
            Combine::Sum | Combine::Product => has_repeats,
            Combine::Kattis(own) if own.grader.is_none() && own.score_flag() == "min" => false,
            Combine::Kattis(own) => own.grader.is_some() || own.stops_at_reject || has_repeats,
        }
    })
}

impl Writer<'_, '_> {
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
        if self.draft.has(&format!("testdata/{name}.in")) {
            name += &format!("-{id}");
        }
        self.draft.copy(format!("testdata/{name}.in"), &test.input.path);
        if let Some(answer) = &test.answer {
            self.draft.copy(format!("testdata/{name}.out"), &answer.path);
        }
        name
    }

    fn subtask(&mut self, subtask: &Group) -> Result<Table> {
        let all = &self.original.task.subtasks;
        let folder = folder_name(&subtask.name);
        let names_of =
            |indices: &[usize]| list(indices.iter().map(|&index| folder_name(&all[index].name)));
        let mut tests = BTreeSet::from_iter(subtask.own_tests());
        tests.extend(subtask.includes.iter().flat_map(|&index| all[index].member_tests()));
        let uses_includes = !subtask.includes.is_empty()
            && tests.into_iter().eq(subtask.member_tests())
            && !subtask
                .includes
                .iter()
                .map(|&index| &all[index])
                .chain([subtask])
                .any(needs_copies);
        let copies = needs_copies(subtask).then(String::new);
        let mut table = self.group(subtask, &folder, copies, uses_includes)?;
        table["name"] = value(&folder);
        if uses_includes {
            let mut direct = subtask.includes.clone();
            direct.retain(|index| {
                !subtask.includes.iter().any(|&other| all[other].includes.contains(index))
            });
            table["includes"] = names_of(&direct);
            if subtask.own_tests().is_empty() {
                table["only_includes"] = value(true);
            }
        }
        if !subtask.requires.is_empty() {
            let required = BTreeSet::from_iter(subtask.requires.iter().copied());
            let is_required = |other: &Group| {
                other.name != subtask.name && other.tests().iter().all(|id| required.contains(id))
            };
            let indices = Vec::from_iter((0..all.len()).filter(|&index| is_required(&all[index])));
            if BTreeSet::from_iter(indices.iter().flat_map(|&index| all[index].tests())) != required
            {
                self.draft
                    .refuse(format!("`{}` requires only a part of another subtask", subtask.name));
            }
            table["requires"] = names_of(&indices);
        }
        Ok(table)
    }

    /// With `copies`, its tests are written again, under names that start with that text.
    fn group(
        &mut self,
        group: &Group,
        folder: &str,
        copies: Option<String>,
        uses_includes: bool,
    ) -> Result<Table> {
        let mut table = Table::new();
        table["name"] = value(&group.name);
        table["points"] = number(group.points);
        let mut patterns = Vec::new();
        let mut inner_groups = ArrayOfTables::new();
        let mut tests = Vec::new();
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
                        patterns.push(pattern_for(&name));
                    }
                    tests.push(*id);
                }
                Member::Group(inner) => {
                    if !inner.requires.is_empty() {
                        self.draft.refuse(format!(
                            "`{}` requires other tests, but is no subtask",
                            inner.name
                        ));
                    }
                    inner_groups.push(self.group(inner, folder, prefix, false)?);
                }
            }
        }
        match &group.combine {
            Combine::Min => {}
            Combine::Product => table["scoring"] = value("product"),
            Combine::Sum => table["scoring"] = value("sum"),
            Combine::Kattis(own) => table["kattis"] = self.kattis_scoring(own)?,
        }
        if !patterns.is_empty() {
            table["tests"] = list(patterns);
        }
        let mut rules = Vec::new();
        for id in tests {
            rules.push(self.rule_keys(id, group)?);
        }
        rules.dedup_by_key(|keys| keys.to_string());
        match &rules[..] {
            [] => {}
            // A group's keys apply to its inner groups too.
            [keys] if keys.is_empty() || inner_groups.is_empty() => table.extend(keys.clone()),
            _ => self
                .draft
                .refuse(format!("the tests of `{}` are run in different ways", group.name)),
        }
        table["group"] = Item::ArrayOfTables(inner_groups);
        Ok(table)
    }

    fn kattis_scoring(&mut self, own: &KattisScoring) -> Result<Item> {
        let mut table = Table::new();
        if let Some(grader) = &own.grader {
            table["grader"] = self.programs.command(&grader.helper, &grader.args, self.draft)?;
        }
        table["flags"] = value(Words(own.flags.clone()).to_string());
        table["accept_score"] = number(own.accept_score);
        table["reject_score"] = number(own.reject_score);
        table["full_score"] = number(own.full_score);
        table["stop_at_reject"] = value(own.stops_at_reject);
        table["test_scores"] = word(own.test_scores);
        Ok(Item::Table(table))
    }

    /// The keys by which a test's rule differs from the task's.
    fn rule_keys(&mut self, id: TestId, group: &Group) -> Result<Table> {
        let task = self.original.task;
        let mut keys = Table::new();
        let rule = &task.rules[task.tests[id].rule];
        let judging = Judging::of(task, rule);
        let extras = rule.extras();
        if judging.call.is_some() && judging.args.len() > self.common.args {
            keys["checker_args"] = list(&judging.args[self.common.args..]);
        }
        // A group in Kattis's form takes the score itself, and one without points takes none.
        let needs_scale = match (&group.combine, judging.protocol) {
            (Combine::Kattis(_), grader_task::Protocol::Kattis(_)) => false,
            (_, grader_task::Protocol::Kattis(own)) if own.keeps_score => group.points > 0.0,
            _ => true,
        };
        if needs_scale && judging.scale() != self.common.scale {
            keys["points_scale"] =
                judging.scale().filter(|&scale| scale > 0.0).map(number).unwrap_or_default();
        }
        if !extras.args.is_empty() {
            keys["solution_args"] = list(&extras.args);
        }
        if let Some(folder) = &extras.folder {
            keys["solution_files"] = value(self.programs.copy(folder, self.draft)?);
        }
        match rule.output_file() {
            OutputFile::Required => keys["output_only"] = value(true),
            OutputFile::Refused if takes_files_and_programs(task) => {
                keys["program_only"] = value(true)
            }
            OutputFile::Refused | OutputFile::Optional => {}
        }
        Ok(keys)
    }
}

/// The manifest has one validator. Several become one program that calls them.
fn add_validators(
    original: Original,
    manifest: &mut Table,
    tables: &mut [Table],
    programs: &mut Programs,
    draft: &mut Draft,
) -> Result<()> {
    let subtasks = &original.task.subtasks;
    let mut validators = Validators::new(original);
    let helper = subtasks[0].validators.first().map(|call| &call.helper);
    let is_only =
        |subtask: &Group| matches!(&subtask.validators[..], [call] if Some(&call.helper) == helper);
    if let Some(helper) = helper
        && subtasks.iter().all(is_only)
        && original.task.tests.iter().all(|test| test.validators.is_empty())
    {
        manifest["validator"] = programs.command(helper, &[], draft)?;
        for (table, subtask) in tables.iter_mut().zip(subtasks) {
            table["validator_args"] = value(Words(subtask.validators[0].args.clone()).to_string());
        }
        return Ok(());
    }
    subtasks.iter().for_each(|subtask| _ = validators.add(&subtask.member_tests()));
    if validators.put(draft, "all-validators", Calling::Italian)? {
        manifest["validator"] = value("all-validators {input}");
        for (table, number) in tables.iter_mut().zip(1..) {
            table["validator_args"] = value(format!("{number}"));
        }
    }
    Ok(())
}
