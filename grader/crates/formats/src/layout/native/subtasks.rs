//! The manifest's subtasks, and the tests that each has of its own.

use std::collections::HashSet;
use std::ffi::OsStr;

use super::groups::GroupBuilder;
use super::journal::Journal;
use super::schema::{self, Manifest};
use super::walk::Walker;
use super::{Reading, TESTDATA, inclusion, recipes};
use crate::layout::plain;
use crate::layout::read::list;
use grader_base::error::{Error, Result};
use grader_base::files::shorten;
use grader_base::text::natural_order;
use grader_base::{bounds, paths};
use grader_task::{Claim, Expected, Group, Member, Task, Test};

pub fn apply(task: &mut Task, reading: &Reading, replaces: bool) -> Result<()> {
    let Reading { text, manifest, programs } = reading;
    if replaces {
        declare(task, reading)?;
    }
    let validator = programs.optional_call(&manifest.validator)?;
    for subtask in &mut task.subtasks {
        if let Some(scoring) = manifest.scoring {
            subtask.scoring = scoring.into();
        }
        if let Some(validator) = &validator {
            subtask.validators = vec![validator.clone()];
        }
    }
    if validator.is_some() {
        task.tests.iter_mut().for_each(|test| test.validators.clear());
    }
    let mut indices = Vec::new();
    for written in &manifest.subtask {
        let index = text.check(&written.name, |name| task.subtask_named(name))?;
        if written.tests.is_some() || !written.group.is_empty() {
            task.subtasks[index].members.clear();
        }
        indices.push(index);
    }
    add_folders_and_recipes(task, reading)?;
    add_loose_tests(task, manifest)?;

    let mut builder = GroupBuilder::new(task, reading);
    for (written, &index) in manifest.subtask.iter().zip(&indices) {
        builder.change_subtask(index, written)?;
    }
    builder.finish();
    inclusion::apply(task, text, &manifest.subtask, &indices)?;
    warn_of_unused_folders(task);
    if task.package.unfinished.is_none() && task.package.tests_folder.is_some() {
        task.package.unfinished = find_empty_subtask(task);
    }
    Ok(())
}

/// Replaces the task's subtasks with the manifest's, which have no tests yet.
fn declare(task: &mut Task, Reading { text, manifest, .. }: &Reading) -> Result<()> {
    bounds::SUBTASKS.check("the task has", manifest.subtask.len()).map_err(Error::task)?;
    task.subtasks.clear();
    for written in &manifest.subtask {
        let name = written.name.get_ref().clone();
        text.check(&written.name, |name| paths::check_name(name))?;
        if task.subtasks.iter().any(|earlier| earlier.name == name) {
            return Err(text.reject(&written.name, format!("two subtasks are named `{name}`")));
        }
        if written.points.is_none() {
            return Err(text.reject(&written.name, "missing key `points`"));
        }
        task.subtasks.push(Group { name, ..Group::default() });
    }
    // What a package says of its own subtasks does not hold for others.
    for solution in &mut task.jury.solutions {
        let expected = if solution.is_accepted() { Expected::ACCEPTED } else { Expected::ANY };
        solution.each = vec![expected; task.subtasks.len()];
        solution.claims.retain(|claim| matches!(claim, Claim::Tests { .. }));
    }
    Ok(())
}

fn add_folders_and_recipes(task: &mut Task, reading: &Reading) -> Result<()> {
    let mut new: Vec<Vec<Test>> = task.subtasks.iter().map(|_| Vec::new()).collect();
    for (subtask, test) in recipes::tests(task, reading)? {
        new[subtask].push(test);
    }
    if task.package.tests_folder.is_some() {
        let mut walker = Walker::new(task)?;
        for (written, tests) in reading.manifest.subtask.iter().zip(&mut new) {
            let name = written.name.get_ref();
            match walker.tests(name) {
                // Where patterns choose the tests, any of the usual namings will do.
                Err(_) if written.tests.is_some() => {
                    let folder = format!("{TESTDATA}/{name}/");
                    let mut all = loose_tests(task)?;
                    tests.extend(all.extract_if(.., |test| test.name.starts_with(&folder)));
                }
                found => tests.extend(found?),
            }
        }
        task.package.warnings = walker.warnings;
    }
    for (index, mut tests) in new.into_iter().enumerate() {
        tests.sort_by(|a, b| natural_order(&a.name, &b.name));
        task.tests.reserve(tests.len());
        for test in tests {
            let id = task.add_test(test)?;
            task.subtasks[index].members.push(Member::Test(id));
        }
    }
    Ok(())
}

/// Adds the tests that lie anywhere else in the task's folder, if patterns may choose among them.
fn add_loose_tests(task: &mut Task, manifest: &Manifest) -> Result<()> {
    fn has_patterns(written: &schema::GroupTable) -> bool {
        written.tests.is_some() || written.group.iter().any(has_patterns)
    }
    if task.package.tests_folder.is_some() && manifest.subtask.iter().any(has_patterns) {
        let loose = loose_tests(task)?;
        task.tests.extend(loose);
    }
    Ok(())
}

fn loose_tests(task: &Task) -> Result<Vec<Test>> {
    let mut known = Journal::of(&task.package.root).unfinished()?;
    known.extend(task.tests.iter().flat_map(Test::files).cloned());
    plain::find_tests(&task.package.root, &known)
}

fn warn_of_unused_folders(task: &mut Task) {
    let Some(folder) = &task.package.tests_folder else { return };
    let files = task.tests.iter().flat_map(Test::files);
    let mut used: HashSet<_> =
        files.filter_map(|file| file.strip_prefix(folder).ok()?.iter().next()).collect();
    used.extend(task.subtasks.iter().map(|subtask| OsStr::new(&subtask.name)));
    for path in list(&task.package.root, folder) {
        let could_be_tests =
            path.is_dir() || path.extension().is_some_and(|own| own.eq_ignore_ascii_case("in"));
        if could_be_tests && !used.contains(path.file_name().unwrap_or_default()) {
            let path = shorten(&path);
            task.package
                .warnings
                .push(format!("{} belongs to no subtask, and is ignored", path.display()));
        }
    }
}

/// A message about the first subtask that would give its points for no test of its own.
fn find_empty_subtask(task: &Task) -> Option<String> {
    let empty = task.subtasks.iter().find(|subtask| {
        subtask.members.is_empty() || subtask.own_tests().is_empty() && !subtask.only_includes
    })?;
    Some(format!(
        "subtask `{}` has no tests of its own: put NAME.in and NAME.out in {}{}",
        empty.name,
        shorten(&task.package.tests_folder.as_ref()?.join(&empty.name)).display(),
        if empty.members.is_empty() { "" } else { ", or say `only_includes = true`" }
    ))
}
