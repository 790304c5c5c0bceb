//! Writes a task as a package for another judge, or in this grader's own layout.
//!
//! What a layout cannot express is a *note* if every solution that it can run keeps its score, and a
//! *refusal* otherwise.

mod adapter;
mod cms;
mod draft;
mod java;
mod judging;
mod kattis;
mod macros;
mod native;
mod solutions;
mod stubs;
mod validators;

pub use draft::Draft;

use std::path::Path;

use grader_base::error::{Error, Result};
use grader_grading::context::Context;
use grader_grading::grade::{Plan, Selection, Stop};
use grader_grading::testset::{ReadyTest, Trust};
use grader_task::Task;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Target {
    /// The problem package format of Kattis and DOMjudge, in its legacy version
    Kattis,
    /// The Italian layout, which CMS imports
    Cms,
    /// subtasks.toml and testdata/
    Native,
}

impl Target {
    pub fn title(self) -> &'static str {
        match self {
            Self::Kattis => "Kattis",
            Self::Cms => "CMS",
            Self::Native => "subtasks.toml",
        }
    }
}

/// The task that is exported, with all its tests made.
#[derive(Clone, Copy)]
struct Original<'a> {
    context: &'a Context,
    task: &'a Task,
    /// One for each test of the task.
    tests: &'a [ReadyTest],
}

/// The package's files. Nothing is written yet.
pub fn draft(context: &Context, target: Target) -> Result<Draft> {
    // The plan says which files are missing, if any are.
    let task = &context.task;
    Plan::new(context, &Selection::default(), Stop::Never, Trust::Unchanged)?;
    let tests =
        grader_grading::testset::prepare(context, &Vec::from_iter(&task.tests), Trust::Unchanged)?;
    let original = Original { context, task, tests: &tests };
    let mut draft = Draft::default();
    match target {
        Target::Kattis => kattis::write(original, &mut draft)?,
        Target::Cms => cms::write(original, &mut draft)?,
        Target::Native => native::write(original, &mut draft)?,
    }
    if draft.refusals.is_empty() {
        return Ok(draft);
    }
    Err(Error::task(format!(
        "nothing was written, since {} would not give the same scores:\n  {}",
        target.title(),
        draft.refusals.join("\n  ")
    )))
}

/// Adds what can only be made from the written package, which `exported` has loaded.
pub fn finish(exported: &Context, target: Target, folder: &Path) -> Result<()> {
    match target {
        Target::Cms => cms::add_executable(exported, folder),
        Target::Kattis | Target::Native => Ok(()),
    }
}

/// Names the ways in which the task builds or limits solutions that a contest system sets itself.
fn note_languages(Original { task, .. }: Original, draft: &mut Draft) -> Result<()> {
    let built_in = grader_engine::language::Languages::built_in()?;
    let mut with_flags = Vec::new();
    for row in task.languages.iter() {
        if row.scaled(task.limits).cpu != task.limits.cpu {
            let (name, title) = (&row.name, &row.title);
            draft.refuse(format!(
                "{title} has a time limit of its own; --set language.{name}.time_multiplier=1 drops that"
            ));
        }
        if built_in.named(&row.name).is_ok_and(|usual| usual.flags.0 != row.flags.0) {
            with_flags.push(row.title.as_str());
        }
    }
    if !with_flags.is_empty() {
        draft.note(format!(
            "the judge builds {} with its own flags and macros, which differ from those used here",
            with_flags.join(", ")
        ));
    }
    if let Some(allowed) = &task.allowed_languages {
        draft.note(format!("allow only these languages on the judge: {}", allowed.join(", ")));
    }
    Ok(())
}
