//! Which of a task's tests the user asked for.

use globset::Glob;

use crate::context::Context;
use grader_base::error::{Error, Result};
use grader_base::files::shorten;
use grader_base::stand_ins;
use grader_base::text::{counted, suggest};
use grader_task::{Source, Task, Test, TestId};

/// The part of a task to run. The default is all of it.
#[derive(Clone, Default)]
pub struct Selection {
    pub subtasks: Vec<String>,
    /// Names of tests, or patterns such as `example-*`.
    pub tests: Vec<String>,
    /// Whether to leave out the subtasks that lack a file.
    pub skip_incomplete: bool,
}

impl Selection {
    /// Exactly these tests, as far as their files are there.
    pub fn of_tests(task: &Task, ids: impl IntoIterator<Item = TestId>) -> Option<Self> {
        let tests = ids.into_iter().map(|id| &task.tests[id]);
        let whole = tests.filter(|test| what_is_missing(task, test).is_none());
        let tests: Vec<_> = whole.map(|test| test.name.clone()).collect();
        (!tests.is_empty()).then(|| Self { tests, ..Self::default() })
    }

    /// The indices of the selected subtasks.
    pub(super) fn subtasks(&self, context: &Context) -> Result<Vec<usize>> {
        let task = &context.task;
        let mut chosen = Vec::new();
        for name in &self.subtasks {
            chosen.push(task.subtask_meant(name).map_err(Error::usage)?);
        }
        if chosen.is_empty() {
            chosen.extend(0..task.subtasks.len());
        }
        let mut complete = Vec::new();
        let mut skipped = Vec::new();
        for index in chosen {
            let subtask = &task.subtasks[index];
            let mut tests = subtask.tests().into_iter();
            // Where each test has its own points, the others can still earn theirs.
            if self.skip_incomplete
                && !subtask.scoring.shares_out_points()
                && tests.any(|id| what_is_missing(task, &task.tests[id]).is_some())
            {
                skipped.push(subtask.name.as_str());
            } else {
                complete.push(index);
            }
        }
        if !skipped.is_empty() {
            context
                .progress()
                .warn(&format!("skipped for missing test files: {}", skipped.join(", ")));
        }
        Ok(complete)
    }

    /// For each test of the task, whether it is selected.
    pub(super) fn tests(&self, context: &Context) -> Result<Vec<bool>> {
        let task = &context.task;
        let mut chosen = vec![self.tests.is_empty(); task.tests.len()];
        for pattern in &self.tests {
            for id in matching_tests(task, pattern)? {
                chosen[id] = true;
            }
        }
        let mut skipped = 0;
        for (test, is_chosen) in task.tests.iter().zip(&mut chosen) {
            if self.skip_incomplete && *is_chosen && what_is_missing(task, test).is_some() {
                (*is_chosen, skipped) = (false, skipped + 1);
            }
        }
        if skipped > 0 && task.subtasks.iter().any(|each| each.scoring.shares_out_points()) {
            let tests = counted(skipped, "test");
            context.progress().warn(&format!("{tests} skipped for missing files"));
        }
        Ok(chosen)
    }
}

/// The test named `pattern`, or else those whose name it matches, with or without the subtask's.
pub fn matching_tests(task: &Task, pattern: &str) -> Result<Vec<usize>> {
    if let Some(id) = task.tests.iter().position(|test| test.name == pattern) {
        return Ok(vec![id]);
    }
    let glob = Glob::new(pattern).map_err(Error::usage)?.compile_matcher();
    let mut matching = Vec::new();
    for (id, Test { name, .. }) in task.tests.iter().enumerate() {
        if glob.is_match(name) || name.split_once('/').is_some_and(|(_, rest)| glob.is_match(rest))
        {
            matching.push(id);
        }
    }
    if matching.is_empty() {
        let hint = suggest(pattern, task.tests.iter().map(|test| test.name.as_str()));
        return Err(Error::usage(format!("no test matches `{pattern}`; {hint}")));
    }
    Ok(matching)
}

/// Why the test cannot be run, if it lacks a file.
pub fn what_is_missing(task: &Task, test: &Test) -> Option<String> {
    for source in test.sources() {
        if let Source::Missing(why) = source {
            return Some(why.clone());
        }
        let Some(file) = source.file() else { continue };
        let name = || task.package.root.name_of(file);
        let Ok(metadata) = file.metadata() else {
            return Some(format!("there is no {}", name()));
        };
        if let Some(lack) = stand_ins::pointer_of_size(file, metadata.len()) {
            return Some(format!("{} {lack}", name()));
        }
    }
    if test.answer.is_none() && task.rules[test.rule].needs_answer() {
        let input = test.input.file().map(|file| task.package.root.name_of(file));
        return Some(format!("{} has no answer", input.as_ref().unwrap_or(&test.name)));
    }
    None
}

pub(super) fn check_complete(task: &Task, tests: &[&Test]) -> Result<()> {
    const SHOWN: usize = 8;
    let mut missing: Vec<_> = tests.iter().filter_map(|test| what_is_missing(task, test)).collect();
    let count = missing.len();
    if count == 0 {
        return Ok(());
    }
    if count > SHOWN {
        missing.truncate(SHOWN);
        missing.push(format!("and {} more", count - SHOWN));
    }
    Err(Error::task(format!(
        "a file is missing from {} in {}:\n  {}\n--skip-incomplete grades what is whole",
        counted(count, "test"),
        shorten(&task.package.root).display(),
        missing.join("\n  ")
    )))
}
