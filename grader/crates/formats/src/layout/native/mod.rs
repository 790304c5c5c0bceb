//! This grader's own layout: subtasks.toml, with the tests in testdata/.
//!
//! Each key changes a task that already exists. So the same code makes a task of a manifest, and
//! lays the keys of `--set` over a task of any other layout.

mod edit;
mod groups;
mod inclusion;
mod journal;
mod overrides;
mod patterns;
mod programs;
mod recipes;
mod rules;
mod schema;
mod settings;
mod subtasks;
mod text;
mod walk;
pub mod write;

use std::time::Duration;

pub use edit::{Editor, NewTest};
pub use overrides::Override;
pub use patterns::{matching, pattern_for};
pub use recipes::Pins;

use grader_base::error::Result;
use grader_base::paths::Root;
use grader_base::units::Bytes;
use grader_task::{Claim, JurySolution, Package, Task};
use programs::Programs;
use schema::Manifest;
use text::ManifestText;

pub const MANIFEST: &str = "subtasks.toml";
const TESTDATA: &str = "testdata";

/// A manifest that is being read.
struct Reading<'a> {
    text: &'a ManifestText,
    manifest: &'a Manifest,
    programs: Programs<'a>,
}

pub(super) fn load(root: &Root, overrides: &[Override]) -> Result<Task> {
    let text = ManifestText::read(root)?;
    if overrides.is_empty() {
        return from_text(root, &text);
    }
    let changed = overrides::change(&text, overrides);
    let loaded = changed.and_then(|changed| from_text(root, &changed));
    if loaded.is_err() {
        // Only the file's own text has lines to point at, so its errors go first.
        from_text(root, &text)?;
    }
    loaded
}

fn from_text(root: &Root, text: &ManifestText) -> Result<Task> {
    let manifest: Manifest = text.parse()?;
    let required = [
        ("name", manifest.name.is_some()),
        ("time_limit", manifest.time_limit.is_some()),
        ("memory_limit", manifest.memory_limit.is_some()),
    ];
    if let Some((key, _)) = required.iter().find(|(_, is_there)| !is_there) {
        return Err(text.error(format!("missing key `{key}`")));
    }
    if manifest.subtask.is_empty() {
        return Err(text.error("the task has no [[subtask]]"));
    }
    let package =
        Package { tests_folder: Some(root.join(TESTDATA)), ..Package::new(root, MANIFEST) };
    let mut task = Task::new(package, "", Duration::ZERO, Bytes(0))?;
    task.allowed.scratch_files = true;
    apply(&mut task, text, &manifest, true)?;
    Ok(task)
}

/// Changes a task of another layout. What it guessed about these keys no longer holds.
pub(super) fn apply_overrides(task: &mut Task, overrides: &[Override]) -> Result<()> {
    if overrides.is_empty() {
        return Ok(());
    }
    let text = overrides::alone(overrides)?;
    let replaces_subtasks = overrides.iter().any(Override::replaces_subtasks);
    apply(task, &text, &text.parse()?, replaces_subtasks)?;
    for remarks in [&mut task.package.guesses, &mut task.package.questions] {
        remarks.retain(|remark| !overrides.iter().any(|each| each.touches(remark.key)));
    }
    Ok(())
}

/// Unless it `replaces_subtasks`, the manifest's subtasks only change those of their names.
fn apply(
    task: &mut Task,
    text: &ManifestText,
    manifest: &Manifest,
    replaces_subtasks: bool,
) -> Result<()> {
    settings::apply(task, text, manifest)?;
    let reading = Reading { text, manifest, programs: Programs::read(task, text, manifest)? };
    reading.programs.apply(task, manifest)?;
    rules::apply(task, &reading)?;
    subtasks::apply(task, &reading, replaces_subtasks)?;
    if let Some(written) = &manifest.submission {
        let solutions: Result<_> =
            written.iter().map(|each| jury_solution(task, text, each)).collect();
        task.jury.solutions = solutions?;
        if let Some(rule) = &mut task.jury.time_limit {
            let accepted =
                task.jury.solutions.iter().enumerate().filter(|(_, each)| each.is_accepted());
            rule.runs =
                accepted.map(|(index, _)| (index, Vec::from_iter(0..task.tests.len()))).collect();
        }
    }
    Ok(())
}

fn jury_solution(
    task: &Task,
    text: &ManifestText,
    written: &schema::SubmissionTable,
) -> Result<JurySolution> {
    let mut each = vec![written.expect.0; task.subtasks.len()];
    for (subtask, expected) in &written.except {
        each[text.check(subtask, |name| task.subtask_named(name))?] = expected.0;
    }
    Ok(JurySolution {
        path: text.check(&written.path, |path| task.package.root.inside(path))?,
        language: settings::language_name(task, text, &written.language)?,
        entry: written.entry.clone(),
        each,
        somewhere: None,
        claims: Vec::from_iter(written.score.map(|score| Claim::Score {
            subtask: None,
            least: score,
            most: score,
        })),
        strict: true,
    })
}
