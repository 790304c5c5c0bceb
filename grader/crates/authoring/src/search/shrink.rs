//! Makes a failing input simpler with the task's shrinker.
//!
//! Simpler inputs are tried in parallel, but the first in the shrinker's order wins, so the result
//! does not depend on the number of threads.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Input, Search};
use grader_base::error::Result;

pub struct Shrunk<T> {
    pub input: Arc<Input>,
    /// How that input is failed.
    pub failure: T,
    /// How many times the input was replaced by a simpler one.
    pub steps: usize,
    /// True if it was stopped before the shrinker had run out of simpler inputs.
    pub stopped: bool,
}

/// Takes each simpler input that `still_fails`, until a whole pass finds none. `may_go_on` gets the
/// simplest input so far, and how many have been tried.
pub fn shrink<T: Send>(
    search: &Search,
    (input, failure): (Arc<Input>, T),
    may_go_on: impl Fn(&Input, usize) -> bool,
    still_fails: impl Fn(&Input) -> Result<Option<T>> + Sync,
) -> Result<Shrunk<T>> {
    let context = search.context;
    let mut shrunk = Shrunk { input, failure, steps: 0, stopped: false };
    let Some(shrinker) = &context.task.jury.shrinker else { return Ok(shrunk) };
    let mut next = 0;
    let mut tried = 0;
    let mut steps_before_pass = 0;
    while may_go_on(&shrunk.input, tried) {
        context.progress().advance(0, &format!("{} steps to a simpler input", shrunk.steps));
        let input = &shrunk.input;
        let try_simpler = |index| -> Result<_> {
            let Some(simpler) = input.simpler(search, shrinker, index)? else { return Ok(None) };
            Ok(Some((still_fails(&simpler)?, simpler)))
        };
        let batch = (next..next + rayon::current_num_threads()).into_par_iter();
        for trial in batch.map(try_simpler).collect::<Vec<_>>() {
            tried += 1;
            match trial? {
                Some((None, _)) if may_go_on(&shrunk.input, tried) => {
                    next += 1;
                    continue;
                }
                Some((None, _)) => {}
                Some((Some(failure), simpler)) => {
                    shrunk = Shrunk {
                        input: Arc::new(simpler),
                        failure,
                        steps: shrunk.steps + 1,
                        stopped: false,
                    };
                }
                None if shrunk.steps == steps_before_pass => return Ok(shrunk),
                None => (next, steps_before_pass) = (0, shrunk.steps),
            }
            break;
        }
    }
    Ok(Shrunk { stopped: true, ..shrunk })
}
