//! Looks for an input that a solution fails, and shrinks it.
//!
//! Inputs are tried in parallel, but the first in their order wins, so a seed gives one result.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::search;
use super::shrink::{HasInput, Shrunk, shrink};
use super::validate::{self, Validity};
use grader_base::error::{Blame, Error, Result};
use grader_base::text::Words;
use grader_base::verdict::Verdict;
use grader_grading::judge::{Built, Judge, Judged};
use grader_grading::testset::produce;
use grader_sandbox::Workspace;
use grader_task::{Call, Group};

pub struct Search<'a> {
    pub judge: &'a Judge<'a>,
    pub generator: &'a Call,
    pub solution: &'a Built,
    /// An input must be valid for one of these.
    pub subtasks: &'a [Group],
    pub seed: u64,
    /// The time for the search. Shrinking may take as much again.
    pub time: Duration,
    /// Whether the model is the user's own brute force, which need not manage large inputs.
    pub has_slow_model: bool,
}

pub enum SearchResult<'a> {
    NoFailure { tried: usize, largest: u64 },
    Found(Counterexample<'a>),
}

pub struct Counterexample<'a> {
    /// How many inputs the search took.
    pub tried: usize,
    /// The generator's arguments for the input before it was shrunk.
    pub args: Words,
    /// How many times it was replaced by a simpler input.
    pub steps: usize,
    /// True if the time ran out before the shrinker did.
    pub out_of_time: bool,
    pub failure: Box<Failure<'a>>,
}

pub struct Failure<'a> {
    pub input: PathBuf,
    pub result: Judged,
    /// The workspace that holds `input`.
    _workspace: Workspace<'a>,
}

impl HasInput for Box<Failure<'_>> {
    fn input(&self) -> &Path {
        &self.input
    }
}

/// What came of trying one input.
enum InputResult<'a> {
    Invalid(String),
    Passed,
    /// The brute force has failed, in this way.
    Unanswered(Error),
    Failed(Box<Failure<'a>>),
}

impl<'a> Search<'a> {
    pub fn run(&self) -> Result<SearchResult<'a>> {
        let context = self.judge.context;
        let start = Instant::now();
        let stress = &context.task.jury.stress;
        let batch_size = 2 * rayon::current_num_threads() as u64;
        let mut number = 0;
        let mut tried = 0;
        let mut largest = 0;
        let mut first_rejection = None;
        context.progress().stage("Searching", 0);
        let mut sizes = search::sizes(stress);
        for round in 1.. {
            'sizes: for size in sizes.clone() {
                let end = number + search::tries(size) * round;
                let tried_before = tried;
                while number < end {
                    if start.elapsed() > self.time && tried > 0 {
                        return Ok(SearchResult::NoFailure { tried, largest });
                    }
                    let numbers = number..end.min(number + batch_size);
                    number = numbers.end;
                    let batch: Vec<_> = numbers
                        .map(|number| search::args(stress, self.seed, size, number))
                        .collect();
                    let trials: Vec<_> =
                        batch.par_iter().map(|args| self.try_generated(args)).collect();
                    for (args, trial) in batch.into_iter().zip(trials) {
                        match trial.map_err(|error| on_input(&args, error))? {
                            InputResult::Failed(failure) => {
                                return self.shrink(tried + 1, args, failure);
                            }
                            InputResult::Passed => {
                                tried += 1;
                                largest = largest.max(size);
                            }
                            InputResult::Unanswered(error) if size == sizes[0] || tried == 0 => {
                                return Err(on_input(&args, error));
                            }
                            InputResult::Unanswered(error) => {
                                context.progress().note(&format!(
                                    "sizes from {size} on are left out, since {error}"
                                ));
                                sizes.retain(|&smaller| smaller < size);
                                break 'sizes;
                            }
                            InputResult::Invalid(why) => {
                                first_rejection.get_or_insert(format!("`{args}`: {why}"));
                            }
                        }
                    }
                    context.progress().advance(0, &format!("{tried} inputs passed; size {size}"));
                }
                // No input of this size was valid, so no larger one will be.
                if tried == tried_before && size > largest && tried > 0 {
                    break;
                }
            }
            if tried == 0 {
                break;
            }
        }
        let why = first_rejection.unwrap_or_default();
        Err(Error::task(format!("the generator made no valid input; see [stress]. {why}")))
    }

    fn try_generated(&self, args: &Words) -> Result<InputResult<'a>> {
        let mut workspace = self.judge.context.workspace()?;
        let input = workspace.file("input");
        produce::input(self.judge.context, &self.generator.with_args(&args.0), &input)?;
        self.try_input(workspace, input)
    }

    /// Takes each simpler input that fails in the same way.
    fn shrink(
        &self,
        tried: usize,
        args: Words,
        failure: Box<Failure<'a>>,
    ) -> Result<SearchResult<'a>> {
        let context = self.judge.context;
        let start = Instant::now();
        if context.task.jury.shrinker.is_some() {
            context.progress().stage("Shrinking", 0);
        }
        let verdict = failure.result.verdict;
        let Shrunk { best: failure, steps, stopped: out_of_time } = shrink(
            context,
            failure,
            |_, _| start.elapsed() <= self.time,
            |workspace, input| match self.try_input(workspace, input)? {
                InputResult::Failed(simpler) if simpler.result.verdict == verdict => {
                    Ok(Some(simpler))
                }
                _ => Ok(None),
            },
        )?;
        Ok(SearchResult::Found(Counterexample { tried, args, steps, out_of_time, failure }))
    }

    fn try_input(&self, mut workspace: Workspace<'a>, input: PathBuf) -> Result<InputResult<'a>> {
        let context = self.judge.context;
        let mut rejections = Vec::new();
        // The last subtask is asked first, since it usually accepts the most.
        for subtask in self.subtasks.iter().rev() {
            match validate::for_subtask(context, subtask, &input)? {
                Validity::Valid(_) => break,
                Validity::Invalid(why) => rejections.push(why),
            }
        }
        if rejections.len() == self.subtasks.len() {
            return Ok(InputResult::Invalid(rejections.swap_remove(0)));
        }
        let test = match search::make_test(context, &input, workspace.file("answer")) {
            Err(error) if self.has_slow_model && error.blame == Blame::Task => {
                return Ok(InputResult::Unanswered(error));
            }
            test => test?,
        };
        let result = self.judge.test(self.solution, &test, || true);
        match result.verdict {
            Verdict::Accepted => Ok(InputResult::Passed),
            Verdict::JudgeError => Err(Error::machine(result.message)),
            _ => {
                Ok(InputResult::Failed(Box::new(Failure { input, result, _workspace: workspace })))
            }
        }
    }
}

/// Adds to an error the generator's arguments for the input on which it happened.
fn on_input(args: &Words, error: Error) -> Error {
    error.within(format!("on the generator's input `{args}`"))
}
