//! Looks for an input that a solution fails, and shrinks it.
//!
//! Inputs are tried in parallel, but the first in their order wins, so a seed gives one result.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::search::{Deadline, Input, Order, Pool, Search, Shrunk, shrink};
use grader_base::error::{Blame, Error, Result};
use grader_base::verdict::Verdict;
use grader_grading::judge::{Built, Judged};

pub struct StressTest<'a> {
    pub search: &'a Search<'a>,
    pub solution: &'a Built,
    /// The time for shrinking, which comes after that of the search.
    pub time_to_shrink: Duration,
    /// Whether the model is the user's own brute force, which need not manage large inputs.
    pub has_slow_model: bool,
}

pub struct Stressed {
    /// How many valid inputs the search took.
    pub tried: usize,
    /// The largest size that was passed.
    pub largest: u64,
    pub counterexample: Option<Shrunk<Judged>>,
}

/// What came of trying one input.
enum InputResult {
    Invalid,
    Passed,
    /// The brute force has failed, in this way.
    Unanswered(Error),
    Failed(Judged),
}

impl StressTest<'_> {
    pub fn run(&self) -> Result<Stressed> {
        let search = self.search;
        let progress = search.context.progress();
        progress.stage("Searching", 0);
        let homes = Vec::from_iter(search.homes());
        let mut pool = Pool::new(search, Order::SmallFirst, None, Default::default());
        let mut found = Stressed { tried: 0, largest: 0, counterexample: None };
        // Until one input is valid, it goes on past its time, but only to the end of a round.
        let is_over = |found: &Stressed| found.tried > 0 && search.end.has_passed();
        while !is_over(&found)
            && let Some(batch) = pool.next(&homes, if found.tried == 0 { 0 } else { u64::MAX })?
        {
            'batch: for inputs in batch.chunks(2 * rayon::current_num_threads()) {
                let results: Vec<_> =
                    inputs.par_iter().map(|input| self.try_input(input)).collect();
                for (input, result) in inputs.iter().zip(results) {
                    let size = input.asked_size;
                    match result? {
                        InputResult::Invalid => continue,
                        InputResult::Passed => found.largest = found.largest.max(size),
                        InputResult::Failed(judged) => {
                            let counterexample = Some(self.shrink(input.clone(), judged)?);
                            return Ok(Stressed {
                                tried: found.tried + 1,
                                counterexample,
                                ..found
                            });
                        }
                        InputResult::Unanswered(error) => {
                            if found.tried == 0 || size == search.context.task.jury.stress.min_size
                            {
                                return Err(error.within(input.origin()));
                            }
                            progress
                                .note(&format!("sizes from {size} on are left out, since {error}"));
                            pool.end_below(size);
                            break 'batch;
                        }
                    }
                    found.tried += 1;
                    progress.advance(0, &format!("{} inputs passed; size {size}", found.tried));
                }
                if is_over(&found) {
                    break;
                }
            }
        }
        if found.tried == 0 {
            pool.explain_no_valid_input()?;
        }
        Ok(found)
    }

    /// Takes each simpler input that fails in the same way.
    fn shrink(&self, input: Arc<Input>, judged: Judged) -> Result<Shrunk<Judged>> {
        if self.search.context.task.jury.shrinker.is_some() {
            self.search.context.progress().stage("Shrinking", 0);
        }
        let end = Deadline::after(Instant::now(), self.time_to_shrink);
        let verdict = judged.verdict;
        let fails_alike = |simpler: &Input| match self.try_input(simpler)? {
            InputResult::Failed(judged) if judged.verdict == verdict => Ok(Some(judged)),
            _ => Ok(None),
        };
        shrink(self.search, (input, judged), |_, _| !end.has_passed(), fails_alike)
    }

    fn try_input(&self, input: &Input) -> Result<InputResult> {
        // The last subtask is asked first, since it usually accepts the most.
        if !input.fits_any(self.search, self.search.homes().rev())? {
            return Ok(InputResult::Invalid);
        }
        let test = match input.answered(self.search) {
            Err(error) if self.has_slow_model && error.blame == Blame::Task => {
                return Ok(InputResult::Unanswered(error));
            }
            test => test.map_err(|error| error.within(input.origin()))?,
        };
        let judged = self.search.judge.test(self.solution, test, || true);
        match judged.verdict {
            Verdict::Accepted => Ok(InputResult::Passed),
            Verdict::JudgeError => Err(Error::machine(judged.message).within(input.origin())),
            _ => Ok(InputResult::Failed(judged)),
        }
    }
}
