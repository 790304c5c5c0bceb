//! Which of a task's tests the user asked for.

use std::path::PathBuf;

use globset::Glob;

use crate::context::Context;
use crate::error::{Error, Result};
use crate::files::shorten;
use crate::task::{Origin, Task, Test};
use crate::text::{counted, suggest};

/// The part of a task to run. The default is all of it.
#[derive(Clone, Default)]
pub struct Selection {
    pub subtasks: Vec<String>,
    pub tests: Vec<String>,
    /// Leave out the subtasks that lack a file.
    pub skip_incomplete: bool,
}

impl Selection {
    pub(super) fn subtasks(&self, context: &Context) -> Result<Vec<usize>> {
        let task = &context.task;
        let mut chosen = match &self.subtasks[..] {
            [] => (0..task.subtasks.len()).collect(),
            names => names
                .iter()
                .map(|name| task.subtask_named(name))
                .collect::<Result<Vec<_>, _>>()
                .map_err(Error::usage)?,
        };
        if self.skip_incomplete {
            let lacks_file = |index: &mut usize| {
                task.subtasks[*index]
                    .tests
                    .iter()
                    .any(|&test| missing_file(&task.tests[test]).is_some())
            };
            let skipped: Vec<_> = chosen
                .extract_if(.., lacks_file)
                .map(|index| task.subtasks[index].name.as_str())
                .collect();
            if !skipped.is_empty() {
                context.warn(format!("skipped for missing test files: {}", skipped.join(", ")));
            }
        }
        Ok(chosen)
    }

    /// For each test, whether a pattern matches its whole name or the part after the subtask's.
    pub(super) fn tests(&self, task: &Task) -> Result<Vec<bool>> {
        let names = || task.tests.iter().map(|test| test.name.as_str());
        let mut chosen = vec![self.tests.is_empty(); task.tests.len()];
        for pattern in &self.tests {
            // A name is taken as it is, even one with brackets or stars in it.
            let literal = names()
                .any(|name| name == pattern)
                .then(|| globset::escape(&pattern.replace('\\', r"\\")));
            let glob = Glob::new(literal.as_ref().unwrap_or(pattern))
                .map_err(Error::usage)?
                .compile_matcher();
            let short = |name: &str| {
                literal.is_none()
                    && name.split_once('/').is_some_and(|(_, rest)| glob.is_match(rest))
            };
            let matches: Vec<_> = names().map(|name| glob.is_match(name) || short(name)).collect();
            if !matches.contains(&true) {
                return Err(Error::usage(format!(
                    "no test matches `{pattern}`; {}",
                    suggest(pattern, names())
                )));
            }
            chosen.iter_mut().zip(matches).for_each(|(chosen, matches)| *chosen |= matches);
        }
        Ok(chosen)
    }
}

fn missing_file(test: &Test) -> Option<&PathBuf> {
    let Origin::Files { input, answer } = &test.origin else { return None };
    [input].into_iter().chain(answer).find(|file| !file.exists())
}

pub fn check_present(tests: &[&Test]) -> Result<()> {
    let missing: Vec<_> = tests.iter().filter_map(|test| missing_file(test)).collect();
    let Some(first) = missing.first() else { return Ok(()) };
    Err(Error::task(format!(
        "a file is missing from {}, first {}; --skip-incomplete grades the subtasks that are whole",
        counted(missing.len(), "test"),
        shorten(first).display()
    )))
}
