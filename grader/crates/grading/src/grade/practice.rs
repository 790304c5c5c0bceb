//! Small further gradings of one solution, which help its author to understand a failure.

use std::collections::HashSet;
use std::path::PathBuf;

use super::{Plan, Selection, Stop, grade};
use crate::context::{BuildOptions, Context};
use crate::hints::without_comments;
use crate::judge::Judge;
use crate::submissions::{Code, Submitted};
use crate::testset::Trust;
use grader_base::verdict::Verdict;
use grader_base::{bounds, hash, text};
use grader_engine::cache::{self, Section};
use grader_engine::language::Interface;
use grader_report::{Submission, TestResult};
use grader_task::{Task, TestId};

/// The examples and the test that the last round failed, unless the user has picked the tests.
pub fn likely_failures(context: &Context, selection: &Selection) -> Option<Selection> {
    if !selection.tests.is_empty() {
        return None;
    }
    let task = &context.task;
    let last = cache::load::<String>(&last_failure(context));
    let mut likely = if selection.subtasks.is_empty() { task.examples() } else { Vec::new() };
    let failed = task.tests.iter().position(|test| Some(&test.name) == last.as_ref());
    likely.extend(failed.filter(|id| !likely.contains(id)));
    Selection::of_tests(task, likely)
}

/// A round that ran no test, as after a compile error, leaves the last failure as it was.
pub fn remember_failure(context: &Context, result: &Submission) {
    if let Some(failed) = result.tests.iter().find(|test| test.excerpts.is_some()) {
        let _ = cache::save(&last_failure(context), &failed.name);
    }
}

fn last_failure(context: &Context) -> PathBuf {
    let command: Vec<_> = std::env::args_os().collect();
    let owner = ("last failure", hash::of_path_name(&context.task.package.root), command);
    context.engine.cache.entry(Section::Results, hash::of_value(&owner))
}

/// The smallest example that the solution fails, of those that an earlier failure had it skip.
pub fn skipped_failing_example(
    judge: &Judge,
    submitted: &Submitted,
    result: &Submission,
) -> Option<(TestId, TestResult)> {
    let has = |verdict| result.tests.iter().any(|test| test.verdict == verdict);
    // Another timeout is not worth the wait.
    if has(Verdict::TimeLimit) || !(has(Verdict::WrongAnswer) || has(Verdict::RuntimeError)) {
        return None;
    }
    let mut skipped = judge.context.task.examples();
    skipped.retain(|&id| result.tests[id].verdict == Verdict::Skipped);
    let tests = grade_on(judge, submitted, skipped)?.tests.into_iter().enumerate();
    let failed = tests.filter(|(_, test)| test.verdict.is_zero());
    failed.min_by_key(|(_, test)| test.excerpts.as_ref().map(|shown| shown.input.len()))
}

/// A hint for a whole program that fails its first test, and passes it as a function.
pub fn main_for_testing(
    judge: &Judge,
    submitted: &Submitted,
    result: &Submission,
) -> Option<String> {
    let Code::File(path, options) = &submitted.code else { return None };
    let first = result.tests.iter().position(|test| test.verdict != Verdict::Skipped)?;
    let is_program = result.compile.interface.as_deref() == Some(Interface::Program.name());
    if !is_program || options.interface.is_some() || !result.tests[first].verdict.is_zero() {
        return None;
    }
    if called_names(path).is_disjoint(&names_in_stubs(&judge.context.task, &result.language)) {
        return None;
    }
    let options = BuildOptions { interface: Some(Interface::Function), ..options.clone() };
    let as_function = grade_on(judge, &Submitted::file(path, &options), vec![first])?;
    (as_function.tests[first].verdict == Verdict::Accepted).then(|| {
        format!(
            "It has a main, so it ran as a whole program. Its function passes {} when the task's stub calls it: \
             add --interface function.",
            result.tests[first].name
        )
    })
}

fn grade_on(judge: &Judge, submitted: &Submitted, tests: Vec<TestId>) -> Option<Submission> {
    let selection = Selection::of_tests(&judge.context.task, tests)?;
    let plan = Plan::new(judge.context, &selection, Stop::AtOwnTimeLimit, Trust::Unchanged).ok()?;
    Some(grade(judge, &plan, std::slice::from_ref(submitted)).pop()?.0)
}

fn names_in_stubs(task: &Task, language: &str) -> HashSet<String> {
    let Ok(language) = task.languages.named(language) else { return HashSet::new() };
    let lineage: Vec<_> = task.languages.lineage(language).collect();
    let stubs =
        task.stubs.iter().filter(|stub| lineage.iter().any(|row| row.name == stub.language));
    stubs.flat_map(|stub| called_names(&stub.files[0])).collect()
}

/// The names before a parenthesis, but for those that any program has. A solution that shares none
/// with a stub is not worth building with it.
fn called_names(path: &std::path::Path) -> HashSet<String> {
    const COMMON: &str = "main if for while switch return sizeof int printf scanf print println range map list read move";
    let source = text::read_bytes(path, bounds::SOURCE).unwrap_or_default();
    let code = without_comments(&String::from_utf8_lossy(&source));
    let mut names = HashSet::new();
    for before in code.split_inclusive('(').filter_map(|piece| piece.strip_suffix('(')) {
        let mut words = before.trim_end().rsplit(|c: char| !c.is_alphanumeric() && c != '_');
        let name = words.next().unwrap_or_default();
        if !name.is_empty() && !COMMON.split(' ').any(|common| common == name) {
            names.insert(name.to_owned());
        }
    }
    names
}
