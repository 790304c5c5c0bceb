//! Loads and edits a task in this grader's own layout.

mod edit;
mod programs;
mod schema;
mod source;
mod subtasks;

use std::path::Path;
use std::time::Duration;

use toml::{Spanned, Value};

pub use edit::add_recipes;

use super::{Checker, Comparison, Sample, Task, paths};
use crate::bounds;
use crate::error::Result;
use crate::score::Precision;
use crate::text::Whitespace;
use crate::units::{Bytes, parse_duration};
use schema::Manifest;
use source::Source;

pub const FILE: &str = "subtasks.toml";

pub(super) fn load(root: &Path) -> Result<Task> {
    let source = Source::read(root)?;
    let manifest: Manifest = source.parse()?;
    let mut task = settings(root, &source, &manifest)?;
    let validator = programs::add(&mut task, &source, &manifest)?;
    subtasks::add(&mut task, &source, &manifest, validator.as_ref())?;
    task.whitespace = manifest.whitespace.unwrap_or(match task.checker {
        Checker::Compare(Comparison::Exact) => Whitespace::Raw,
        _ => Whitespace::Keep,
    });
    if let (Whitespace::Tidy, Checker::Compare(Comparison::WhiteDiff)) =
        (task.whitespace, &task.checker)
    {
        task.checker = Checker::Compare(Comparison::TidyWhiteDiff);
    }
    for submission in &manifest.submission {
        let mut each = vec![submission.expect; task.subtasks.len()];
        for (subtask, &expected) in &submission.except {
            each[source.check(subtask, |name| task.subtask_named(name))?] = expected;
        }
        let path = source.check(&submission.path, |path| paths::inside(root, path))?;
        task.samples.push(Sample { path, each, somewhere: None, binding: true });
    }
    if let Some(stress) = manifest.stress {
        if !(1..=stress.get_ref().max_size).contains(&stress.get_ref().min_size) {
            return Err(source.reject(&stress, "`min_size` must be from 1 to `max_size`"));
        }
        task.stress = stress.into_inner();
    }
    Ok(task)
}

fn settings(root: &Path, source: &Source, manifest: &Manifest) -> Result<Task> {
    let time = |value: &Spanned<Value>| -> Result<Duration> {
        source.check(value, |value| bounds::time_limit(parse_duration(&written(value))?))
    };
    let size = |value: &Spanned<Value>, allowed: fn(Bytes) -> Result<Bytes, String>| {
        source.check(value, |value| allowed(written(value).parse()?))
    };
    source.check(&manifest.name, |name| paths::check_name(name))?;
    let memory = size(&manifest.memory_limit, bounds::memory_limit)?;
    let mut task = Task::new(
        root.to_owned(),
        manifest.name.get_ref().clone(),
        time(&manifest.time_limit)?,
        memory,
    )?;
    if let Some(limit) = &manifest.output_limit {
        task.limits.output = size(limit, bounds::output_limit)?;
    }
    if let Some(limit) = &manifest.helper_time_limit {
        task.helper_time = time(limit)?;
    }
    if let Some(decimals) = &manifest.score_precision {
        task.precision = source.check(decimals, |&decimals| Precision::new(decimals))?;
    }
    task.scoring = manifest.scoring;
    task.interface = manifest.interface;
    for (name, keys) in &manifest.language {
        let amended = task.languages.amend(name.get_ref(), keys.clone());
        amended.map_err(|cause| {
            // Point at the unknown key itself where there is one.
            source
                .parse::<schema::LanguageKeys>()
                .err()
                .unwrap_or_else(|| source.reject(name, cause))
        })?;
    }
    Ok(task)
}

/// A bare number is passed on as text, to be refused with an example that has a unit.
fn written(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}
