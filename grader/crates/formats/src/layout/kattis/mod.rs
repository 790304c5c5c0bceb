//! The problem package format of Kattis and DOMjudge, in its legacy version and that of 2025-09.

mod adder;
mod data;
mod expectations;
pub(super) mod flags;
mod languages;
mod legacy;
mod modern;
mod names;
mod problem;
mod solutions;
mod validators;
pub mod write;

use super::Request;
use super::read::fault_in;
use adder::TestAdder;
use data::{AGGREGATION_KEYS, Folder, GRADER_KEYS};
use grader_base::error::Result;
use grader_task::{Group, Rejection, Task};
use names::*;
use problem::Problem;

pub use names::{DOMJUDGE, MANIFEST};

pub fn load(request: &Request) -> Result<Task> {
    let problem = Problem::read(&request.root)?;
    let mut task = problem.task()?;
    languages::add(&mut task, &problem)?;
    let data = Folder::read(&task, problem.settings_of_all_groups()?)?;
    let Some(secret) = data.subfolder(SECRET) else {
        let cause = "it has no tests; if the package generates them, run its generators first";
        return Err(fault_in(&request.root.join(SECRET_FOLDER), cause));
    };
    data::warn_of_what_is_ignored(&mut task, &data)?;
    let mut adder = TestAdder::new(&mut task, &problem)?;
    let subtasks = if !problem.is_scoring {
        pass_fail(&mut adder, &data, secret)?
    // Drafts of the newer version still scored their groups in the legacy way.
    } else if problem.is_legacy || data.find_key(&GRADER_KEYS).is_some() {
        let why = "it needs the version 2025-09, and no `on_reject`, `range` or other legacy key in any group";
        data.refuse_keys(&AGGREGATION_KEYS, why)?;
        legacy::subtasks(&mut adder, &data, secret)?
    } else {
        modern::subtasks(&mut adder, &data, secret)?
    };
    let names = adder.names;
    task.subtasks = subtasks;
    solutions::add(&mut task, &problem, &names)?;
    Ok(task)
}

/// All the points go to a solution that passes every test, the samples included.
fn pass_fail(adder: &mut TestAdder, data: &Folder, secret: &Folder) -> Result<Vec<Group>> {
    data.refuse_keys(&AGGREGATION_KEYS, "it needs `type: scoring` in problem.yaml")?;
    for Folder { settings, .. } in data.all_folders() {
        settings.own().choice(GRADING, &GRADINGS[..1])?;
        let is_lenient = |flag: &String| {
            let scoring = flags::default_grader(std::slice::from_ref(flag));
            scoring.rejection == Rejection::Never || scoring.passes_with_any
        };
        if let Some(flag) = settings.own().words(GRADER_FLAGS)?.into_iter().find(is_lenient) {
            let cause = format!("`{flag}` is not supported in a pass-fail problem");
            return Err(settings.own().reject(GRADER_FLAGS, cause));
        }
    }
    let mut subtasks = Vec::from_iter(adder.samples(data)?);
    let mut requires = Vec::new();
    if !flags::default_grader(&data.settings.words(&[GRADER_FLAGS])?).counts_only_last {
        requires.extend(subtasks.iter().flat_map(Group::tests));
    }
    let tests = adder.add_all(secret, None)?;
    subtasks.push(Group { requires, ..Group::of_tests(SECRET, 100.0, tests) });
    Ok(subtasks)
}
