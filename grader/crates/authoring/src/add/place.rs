//! Chooses the subtask for a new test.

use std::path::Path;

use crate::validate::{self, Validity};
use grader_base::error::{Error, Result};
use grader_grading::context::Context;
use grader_task::Task;

pub enum ChosenSubtask {
    /// The index of the smallest subtask that can take the input.
    In(usize),
    /// Why no subtask can, in the validator's words.
    Nowhere(String),
}

/// Fails if no input at all could be placed.
pub fn check_possible(task: &Task, wanted: Option<&str>) -> Result<()> {
    match wanted {
        Some(name) => task.subtask_meant(name).map(drop).map_err(Error::usage),
        None if task.subtasks.len() > 1 && !task.has_validator() => Err(Error::usage(
            "the task has no `validator` to choose a subtask; name one with --subtask",
        )),
        None => Ok(()),
    }
}

/// Chooses among all the subtasks, unless the user has `wanted` one.
pub fn place(context: &Context, input: &Path, wanted: Option<&str>) -> Result<ChosenSubtask> {
    let task = &context.task;
    let subtasks = &context.task.subtasks;
    let candidates = match wanted {
        Some(name) => vec![task.subtask_meant(name).map_err(Error::usage)?],
        None => (0..subtasks.len()).filter(|&index| !subtasks[index].only_includes).collect(),
    };
    let mut rejections = Vec::new();
    for (index, subtask) in subtasks.iter().enumerate() {
        if let Validity::Invalid(why) = validate::for_subtask(context, subtask, input)? {
            rejections.push((index, why));
        }
    }
    let mut fitting = Vec::new();
    let mut reason = "no subtask takes tests of its own".to_owned();
    for index in candidates {
        // A test must also be valid for every subtask that includes its own.
        let own = rejections.iter().find(|(by, _)| *by == index);
        match own.or(rejections.iter().find(|(by, _)| subtasks[*by].includes.contains(&index))) {
            None => fitting.push(index),
            Some((_, why)) if wanted.is_none() => reason = why.clone(),
            Some((by, why)) => reason = format!("{why} (for subtask `{}`)", subtasks[*by].name),
        }
    }
    // A test in a subtask of examples would be worth nothing.
    if fitting.iter().any(|&index| subtasks[index].points > 0.0) {
        fitting.retain(|&index| subtasks[index].points > 0.0);
    }
    for &index in &fitting {
        if !subtasks[index].includes.iter().any(|smaller| fitting.contains(smaller)) {
            return Ok(ChosenSubtask::In(index));
        }
    }
    Ok(ChosenSubtask::Nowhere(reason))
}
