//! What the writers of all layouts share.
//!
//! What a layout cannot express is a *note* if every solution that it can run keeps its score, and a
//! *refusal* otherwise.

pub mod adapter;
pub mod draft;
pub mod java;
pub mod judging;
mod macros;
pub mod solutions;
pub mod stubs;
pub mod validators;
pub mod yaml;

pub use draft::Draft;

use grader_base::error::Result;
use grader_grading::context::Context;
use grader_grading::testset::ReadyTest;
use grader_task::Task;

/// The task that is exported, with all its tests made.
#[derive(Clone, Copy)]
pub struct Original<'a> {
    pub context: &'a Context,
    pub task: &'a Task,
    /// One for each test of the task.
    pub tests: &'a [ReadyTest],
}

/// Names the ways in which the task builds or limits solutions that a contest system sets itself.
pub fn note_languages(Original { task, .. }: Original, draft: &mut Draft) -> Result<()> {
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
