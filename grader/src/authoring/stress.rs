//! Looks for an input that a solution fails, and shrinks it.
//!
//! Inputs are tried in parallel, but the first in their order wins, so a seed gives one result.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::validate;
use crate::context::Context;
use crate::digest;
use crate::error::{Error, Result};
use crate::judge::{Entrant, Judge};
use crate::report::TestResult;
use crate::sandbox::Cell;
use crate::task::{Call, Stress, Subtask};
use crate::testset::{Case, TestFile, produce};
use crate::text::Words;
use crate::verdict::Verdict;

pub struct Search<'a> {
    pub context: &'a Context,
    pub judge: &'a Judge<'a>,
    pub entrant: &'a Entrant,
    /// An input must be valid for one of these.
    pub subtasks: &'a [Subtask],
    pub seed: u64,
    /// For the search, and as much again for shrinking.
    pub time: Duration,
}

pub enum Outcome<'a> {
    Survived { tried: usize, largest: u64 },
    Failed(Counterexample<'a>),
}

pub struct Counterexample<'a> {
    /// How many inputs the search took.
    pub tried: usize,
    /// The generator's arguments for the input before it was shrunk.
    pub args: Words,
    pub steps: usize,
    /// The time ran out while it could perhaps shrink further.
    pub cut_short: bool,
    pub failure: Box<Failure<'a>>,
}

pub struct Failure<'a> {
    pub input: PathBuf,
    pub result: TestResult,
    /// Keeps `input` in existence.
    _cell: Cell<'a>,
}

enum Trial<'a> {
    /// The shrinker had no such input.
    Exhausted,
    Invalid(String),
    Passed,
    Failed(Box<Failure<'a>>),
}

impl<'a> Search<'a> {
    pub fn run(&self) -> Result<Outcome<'a>> {
        let (stress, start) = (&self.context.task.stress, Instant::now());
        let (mut number, mut tried, mut largest, mut complaint) = (0, 0, 0, None);
        self.context.stage("Searching", 0);
        for round in 1.. {
            for size in sizes(stress) {
                // Small inputs are cheap, and their failures are the easiest to read.
                let (end, tried_before) = (number + (1000 / size).clamp(1, 100) * round, tried);
                while number < end {
                    if start.elapsed() > self.time && tried > 0 {
                        return Ok(Outcome::Survived { tried, largest });
                    }
                    let batch: Vec<_> = (number..end.min(number + batch_size() as u64))
                        .map(|number| self.args(size, number))
                        .collect();
                    number += batch.len() as u64;
                    let trials: Vec<_> =
                        batch.par_iter().map(|args| self.generated(args)).collect();
                    for (args, trial) in batch.into_iter().zip(trials) {
                        match trial? {
                            Trial::Failed(failure) => return self.shrink(tried + 1, args, failure),
                            Trial::Passed => (tried, largest) = (tried + 1, largest.max(size)),
                            Trial::Invalid(why) => {
                                complaint = complaint.or(Some(format!("`{args}`: {why}")))
                            }
                            Trial::Exhausted => {}
                        }
                    }
                    self.context.advance(0, &format!("{tried} inputs passed; size {size}"));
                }
                // Past the largest valid size there is nothing to find.
                if tried == tried_before && size > largest && tried > 0 {
                    break;
                }
            }
            if tried == 0 {
                break;
            }
        }
        Err(Error::task(format!(
            "the generator made no valid input; see [stress]. {}",
            complaint.unwrap_or_default()
        )))
    }

    fn args(&self, size: u64, number: u64) -> Words {
        let [a, b, c, d, ..] = *digest::of_value(&(self.seed, number)).as_bytes();
        // Small enough for any generator's `int`.
        let seed = (u32::from_le_bytes([a, b, c, d]) >> 1).to_string();
        let fill =
            |word: &String| word.replace("{size}", &size.to_string()).replace("{seed}", &seed);
        Words(self.context.task.stress.args.0.iter().map(fill).collect())
    }

    fn generated(&self, args: &Words) -> Result<Trial<'a>> {
        let trial = self.trial(|to| produce::input(self.context, &args.0, to).map(|()| true));
        trial.map_err(|error| error.within(format!("on the generator's input `{args}`")))
    }

    /// Takes each simpler input that fails the same way, until a whole pass finds none.
    fn shrink(
        &self,
        tried: usize,
        args: Words,
        mut failure: Box<Failure<'a>>,
    ) -> Result<Outcome<'a>> {
        let start = Instant::now();
        let (mut steps, mut steps_before_pass, mut next, mut cut_short) = (0, 0, 0, false);
        self.context.stage("Shrinking", 0);
        while let Some(shrinker) = &self.context.task.shrinker {
            if start.elapsed() > self.time {
                cut_short = true;
                break;
            }
            let batch = next..next + rayon::current_num_threads();
            let simpler = |index| {
                self.simpler(shrinker, &failure, index)
                    .map(|trial| trial.map(|trial| (index, trial)))
                    .transpose()
            };
            match batch.clone().into_par_iter().find_map_first(simpler).transpose()? {
                None => next = batch.end,
                Some((index, Trial::Failed(simpler))) => {
                    (failure, next, steps) = (simpler, index, steps + 1)
                }
                Some(_) if steps == steps_before_pass => break,
                Some(_) => (next, steps_before_pass) = (0, steps),
            }
            self.context.advance(0, &format!("{steps} steps"));
        }
        Ok(Outcome::Failed(Counterexample { tried, args, steps, cut_short, failure }))
    }

    /// Nothing, unless that simpler input fails the same way or there is no such input.
    fn simpler(
        &self,
        shrinker: &Call,
        failure: &Failure,
        index: usize,
    ) -> Result<Option<Trial<'a>>> {
        let trial = self.trial(|to| {
            produce::simpler(self.context, shrinker, &failure.input, index, to)?;
            Ok(to.metadata().is_ok_and(|file| file.len() > 0))
        })?;
        Ok(match &trial {
            Trial::Failed(simpler) if simpler.result.verdict == failure.result.verdict => {
                Some(trial)
            }
            Trial::Exhausted => Some(trial),
            _ => None,
        })
    }

    fn trial(&self, make: impl FnOnce(&Path) -> Result<bool>) -> Result<Trial<'a>> {
        let mut cell = self.context.workshop.sandbox.cell()?;
        let (input, answer) = (cell.file("input"), cell.file("answer"));
        if !make(&input)? {
            return Ok(Trial::Exhausted);
        }
        if let Some(complaint) = self.complaint(&input)? {
            return Ok(Trial::Invalid(complaint));
        }
        let has_answer = self.context.task.needs_answers();
        if has_answer {
            produce::answer(self.context, &input, &answer)?;
        }
        let file = |path: &PathBuf| {
            let hash = digest::of_made_test(path)?;
            Ok(TestFile { path: path.clone(), hash })
        };
        let case = Case {
            name: "stress".into(),
            input: file(&input)?,
            answer: has_answer.then(|| file(&answer)).transpose()?,
        };
        let result = self.judge.test(self.entrant, &case, || true);
        match result.verdict {
            Verdict::Accepted => Ok(Trial::Passed),
            Verdict::JudgeError => Err(Error::machine(result.message)),
            _ => Ok(Trial::Failed(Box::new(Failure { input, result, _cell: cell }))),
        }
    }

    /// The last subtask is asked first, as it usually takes the most.
    fn complaint(&self, input: &Path) -> Result<Option<String>> {
        let mut first = None;
        for subtask in self.subtasks.iter().rev() {
            match validate::for_subtask(self.context, subtask, input)? {
                Ok(_) => return Ok(None),
                Err(why) => first = first.or(Some(why)),
            }
        }
        Ok(first)
    }
}

fn batch_size() -> usize {
    2 * rayon::current_num_threads()
}

/// Every size up to 10, and then half as much again each time, ending on the largest.
fn sizes(stress: &Stress) -> impl Iterator<Item = u64> {
    let grow = |size: u64| if size < 10 { size + 1 } else { size.saturating_add(size / 2) };
    std::iter::successors(Some(stress.min_size), move |&size| {
        (size < stress.max_size).then(|| grow(size).min(stress.max_size))
    })
}
