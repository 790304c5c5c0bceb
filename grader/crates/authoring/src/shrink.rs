//! Makes a failing input simpler with the task's shrinker.
//!
//! Simpler inputs are tried in parallel, but the first in the shrinker's order wins, so the result
//! does not depend on the number of threads.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use grader_base::error::Result;
use grader_grading::context::Context;
use grader_grading::testset::produce;
use grader_sandbox::Workspace;
use grader_task::Call;

/// A failure, which keeps the file of its input.
pub trait HasInput: Send + Sync {
    fn input(&self) -> &Path;
}

pub struct Shrunk<T> {
    pub best: T,
    /// How many times the input was replaced by a simpler one.
    pub steps: usize,
    /// True if it was stopped before the shrinker had run out of simpler inputs.
    pub stopped: bool,
}

enum Simplification<T> {
    /// The shrinker has no input with this number.
    PastTheLast,
    Rejected,
    Taken(T),
}

/// Takes each simpler input that `still_fails`, until a whole pass finds none.
///
/// `may_go_on` gets the best failure so far, and how many simpler inputs have been tried.
/// `still_fails` gets a simpler input, with the workspace that holds it.
pub fn shrink<'a, T: HasInput>(
    context: &'a Context,
    start: T,
    may_go_on: impl Fn(&T, usize) -> bool,
    still_fails: impl Fn(Workspace<'a>, PathBuf) -> Result<Option<T>> + Sync,
) -> Result<Shrunk<T>> {
    let mut shrunk = Shrunk { best: start, steps: 0, stopped: false };
    let Some(shrinker) = &context.task.jury.shrinker else { return Ok(shrunk) };
    let mut next = 0;
    let mut tried = 0;
    let mut steps_before_pass = 0;
    while may_go_on(&shrunk.best, tried) {
        context.progress().advance(0, &format!("{} steps to a simpler input", shrunk.steps));
        let batch = (next..next + rayon::current_num_threads()).into_par_iter();
        let trials: Vec<_> = batch
            .map(|index| try_simpler(context, shrinker, shrunk.best.input(), index, &still_fails))
            .collect();
        for trial in trials {
            tried += 1;
            match trial? {
                Simplification::Rejected if may_go_on(&shrunk.best, tried) => {
                    next += 1;
                    continue;
                }
                Simplification::Rejected => {}
                Simplification::Taken(simpler) => {
                    shrunk.best = simpler;
                    shrunk.steps += 1;
                }
                Simplification::PastTheLast if shrunk.steps == steps_before_pass => {
                    return Ok(shrunk);
                }
                Simplification::PastTheLast => {
                    next = 0;
                    steps_before_pass = shrunk.steps;
                }
            }
            break;
        }
    }
    Ok(Shrunk { stopped: true, ..shrunk })
}

/// Tries the shrinker's simpler input number `index`.
fn try_simpler<'a, T>(
    context: &'a Context,
    shrinker: &Call,
    input: &Path,
    index: usize,
    still_fails: impl Fn(Workspace<'a>, PathBuf) -> Result<Option<T>>,
) -> Result<Simplification<T>> {
    let mut workspace = context.workspace()?;
    let simpler = workspace.file("input");
    let call = shrinker.with_args(&[index.to_string()]);
    produce::raw_output(context, "shrinker", &call, Some(input), &simpler)?;
    if !simpler.metadata().is_ok_and(|file| file.len() > 0) {
        return Ok(Simplification::PastTheLast);
    }
    Ok(still_fails(workspace, simpler)?.map_or(Simplification::Rejected, Simplification::Taken))
}
