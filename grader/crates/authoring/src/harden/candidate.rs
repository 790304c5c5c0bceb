//! A program that may be wrong although it earns points: a given solution, or a mutant.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use blake3::Hash;

use super::mutants::{Mutant, MutantBuild};
use super::session::Session;
use crate::search::Deadline;
use crate::search::Input;
use grader_base::error::Result;
use grader_base::sync::Locked;
use grader_base::verdict::Verdict;
use grader_engine::Program;
use grader_grading::judge::{Built, Judged};
use grader_grading::testset::ReadyTest;

/// A mutant is stopped at this many times the time of its original, plus [`GRACE`].
/// Many mutants never end, and each would otherwise cost the whole time limit.
pub const SLOWDOWN: u32 = 10;
const GRACE: Duration = Duration::from_millis(50);

/// An input counts only if a run needs this many times the time limit. Nearer to the limit, it would
/// make a test whose verdict is a matter of luck.
const CLEARLY_TOO_SLOW: f64 = 1.25;

/// A smaller drop in an outcome is taken for rounding.
const TOLERANCE: f64 = 1e-6;

pub struct Candidate {
    /// The solution's path, or that of the mutant's original.
    pub path: String,
    pub mutant: Option<Mutant>,
    /// How many generated inputs it was run on.
    pub inputs_tried: usize,
    /// The largest of the generator's sizes that the search brought it to.
    pub size_reached: u64,
    /// True if a mutant was stopped on a test before the time limit.
    pub was_stopped: bool,
    pub built: Built,
    /// How many of the session's tests it is past.
    pub tests_done: usize,
    /// For each subtask, what its tests have shown so far.
    outcomes: Vec<Outcome>,
    /// For each subtask, whether an input has been found that lowers its score there.
    is_caught: Vec<bool>,
    /// Its results on the inputs that it failed, which can be slow to get again.
    failures: Mutex<HashMap<Hash, Arc<Judged>>>,
}

/// What is known of a candidate's outcome in one subtask.
#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    DoesNotMatter,
    /// The lowest of the tests so far.
    Lowest(f64),
    /// Some tests were left out, so it is not claimed to earn the subtask.
    Untested,
}

impl Outcome {
    /// Whether a test with this `outcome` would lower it.
    fn is_above(self, outcome: f64) -> bool {
        matches!(self, Self::Lowest(lowest) if outcome < lowest * (1.0 - TOLERANCE))
    }
}

/// What came of trying a candidate on a valid input.
pub enum Attempted {
    Passed,
    Failed(Arc<Judged>),
    /// The input cannot be a test, or the fault is not the candidate's.
    LeftOut,
    OutOfTime,
}

/// How far the task's own tests let a candidate through.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CandidateStanding {
    PassesAll,
    FailsSome,
    /// It has failed no test, but the time ran out before it had run on all.
    Unknown,
}

impl Candidate {
    pub fn new(session: &Session, path: String, program: Option<Program>) -> Self {
        let matters = &session.placement.matters;
        let untried =
            |&matters| if matters { Outcome::Lowest(1.0) } else { Outcome::DoesNotMatter };
        Self {
            path,
            mutant: None,
            inputs_tried: 0,
            size_reached: 0,
            was_stopped: false,
            built: Built { program, ..Built::default() },
            tests_done: 0,
            outcomes: matters.iter().map(untried).collect(),
            is_caught: vec![false; matters.len()],
            failures: Mutex::default(),
        }
    }

    /// Whether it is a mutant without a build of its own. Code with undefined behaviour may act
    /// otherwise in a combined program, so no input is reported for such a mutant.
    pub fn is_combined(&self) -> bool {
        self.mutant.as_ref().is_some_and(|mutant| mutant.build == MutantBuild::Combined)
    }

    /// Gives a mutant a build of its own, and repeats its tests with that.
    pub fn build_alone(&mut self, session: &Session) -> Result<()> {
        session.show(&format!("building {}", self.place()));
        let Some(mut mutant) = self.mutant.take() else { return Ok(()) };
        let program = mutant.build_alone(session);
        let Self { tests_done, inputs_tried, size_reached, .. } = *self;
        let fresh = Self::new(session, self.path.clone(), program.clone().unwrap_or_default());
        *self = Self { mutant: Some(mutant), inputs_tried, size_reached, ..fresh };
        if program?.is_none() {
            self.outcomes.fill(Outcome::Untested);
        }
        self.run_tests(session, tests_done, session.search.end);
        Ok(())
    }

    /// Runs it on the first `count` tests, but for those that can no longer change anything.
    pub fn run_tests(&mut self, session: &Session, count: usize, deadline: Deadline) {
        while self.tests_done < count {
            let test = &session.tests[self.tests_done];
            if test.subtasks.iter().any(|&index| self.may_lose(index)) {
                if deadline.has_passed() {
                    return;
                }
                session.show(&format!("{} on {}", self.place(), test.ready.name));
                let Some(outcome) = self.outcome_of_test(session, self.tests_done) else { return };
                for &index in &test.subtasks {
                    if let Outcome::Lowest(lowest) = &mut self.outcomes[index] {
                        *lowest = lowest.min(outcome);
                    }
                }
            } else {
                for &index in &test.subtasks {
                    if self.outcomes[index].is_above(0.0) {
                        self.outcomes[index] = Outcome::Untested;
                    }
                }
            }
            self.tests_done += 1;
        }
    }

    /// Whether it has got no zero in `subtask` so far, and has not been caught there.
    fn may_lose(&self, subtask: usize) -> bool {
        self.outcomes[subtask].is_above(0.0) && !self.is_caught[subtask]
    }

    /// Runs it on one of the session's tests. `None` if the test says nothing about it, or the time
    /// is over.
    fn outcome_of_test(&mut self, session: &Session, index: usize) -> Option<f64> {
        let test = &session.tests[index].ready;
        let judged = match &self.mutant {
            None => session.judge_in_time(&self.built, test)?,
            Some(Mutant { original, .. }) => {
                let limit = session.time_limit(&self.built);
                let cpu = limit.min(original.time_on_test(session, index)? * SLOWDOWN + GRACE);
                let judged = session.run_in_time(&self.built, test, cpu)?;
                self.was_stopped |= judged.verdict == Verdict::TimeLimit && cpu < limit;
                judged
            }
        };
        if judged.verdict == Verdict::JudgeError {
            self.warn_of_judge_error(session, &format!("on {}", test.name), &judged);
        }
        let is_failed_mutant = self.mutant.is_some() && judged.verdict != Verdict::Accepted;
        Some(if is_failed_mutant { 0.0 } else { judged.outcome })
    }

    fn warn_of_judge_error(&self, session: &Session, on_what: &str, judged: &Judged) {
        let place = self.place();
        let message = &judged.message;
        let warning = format!("{place} could not be judged {on_what}: {message}");
        session.search.warn_once(&format!("judge error of {}", self.path), &warning);
    }

    /// Its path, and for a mutant also the line and column of its change.
    pub fn place(&self) -> String {
        match &self.mutant {
            Some(Mutant { change, .. }) => {
                format!("{}:{}:{}", self.path, change.line, change.column)
            }
            None => self.path.clone(),
        }
    }

    /// How it has done on the task's tests. That means nothing once an input has been found, since
    /// the remaining tests are then left out.
    pub fn standing(&self, session: &Session) -> CandidateStanding {
        if self.outcomes.contains(&Outcome::Lowest(0.0)) {
            CandidateStanding::FailsSome
        } else if self.is_fully_tested(session) {
            CandidateStanding::PassesAll
        } else {
            CandidateStanding::Unknown
        }
    }

    pub fn is_fully_tested(&self, session: &Session) -> bool {
        self.tests_done == session.tests.len()
    }

    pub fn may_earn_something(&self) -> bool {
        self.outcomes.iter().any(|outcome| outcome.is_above(0.0))
    }

    pub fn is_caught(&self) -> bool {
        self.is_caught.contains(&true)
    }

    /// Whether it has run on all the tests of `subtask`, and got no zero.
    pub fn earns(&self, session: &Session, subtask: usize) -> bool {
        self.outcomes[subtask].is_above(0.0) && self.tests_done >= session.known_after[subtask]
    }

    /// The homes in which a new test would count for a subtask that it still earns.
    pub fn open_homes(&self, session: &Session) -> Vec<usize> {
        let mut homes = session.placement.homes.clone();
        homes.retain(|&home| !self.newly_lost(session, home, 0.0).is_empty());
        homes
    }

    /// Whether a new test in `home` would count for a subtask that it earns, or may turn out to.
    pub fn may_be_caught_in(&self, session: &Session, home: usize) -> bool {
        session.placement.counts_for[home].iter().any(|&index| self.may_lose(index))
    }

    /// The earned subtasks that would score less with this `outcome` on a new test in `home`.
    pub fn lost(&self, session: &Session, home: usize, outcome: f64) -> Vec<usize> {
        let mut lost = session.placement.counts_for[home].clone();
        lost.retain(|&index| self.earns(session, index) && self.outcomes[index].is_above(outcome));
        lost
    }

    /// As [`Self::lost`], without the subtasks in which it has been caught already.
    pub fn newly_lost(&self, session: &Session, home: usize, outcome: f64) -> Vec<usize> {
        let mut lost = self.lost(session, home, outcome);
        lost.retain(|&index| !self.is_caught[index]);
        lost
    }

    /// Records that it gets `outcome` on a new test in `home`.
    pub fn catch(&mut self, session: &Session, home: usize, outcome: f64) {
        for &index in &session.placement.counts_for[home] {
            self.is_caught[index] |= self.outcomes[index].is_above(outcome);
        }
    }

    /// Its result on a valid input, if it fails that and the fault is its own.
    pub fn failure(&self, session: &Session, input: &Input) -> Result<Option<Arc<Judged>>> {
        match self.try_input(session, input)? {
            Attempted::Failed(judged) => Ok(Some(judged)),
            Attempted::Passed | Attempted::LeftOut | Attempted::OutOfTime => Ok(None),
        }
    }

    pub fn try_input(&self, session: &Session, input: &Input) -> Result<Attempted> {
        if let Some(known) = self.known_failure(input) {
            return Ok(Attempted::Failed(known));
        }
        let Some(test) = input.test(&session.search)? else { return Ok(Attempted::LeftOut) };
        let mut stop = None;
        if let Some(Mutant { original, .. }) = &self.mutant {
            let Some(time) = original.time_on_input(session, input, test) else {
                return Ok(Attempted::LeftOut);
            };
            stop = Some(time * SLOWDOWN + GRACE);
        }
        let Some(judged) = self.judge_input(session, test, stop) else {
            return Ok(Attempted::OutOfTime);
        };
        if judged.verdict == Verdict::Accepted {
            return Ok(Attempted::Passed);
        }
        if judged.verdict == Verdict::JudgeError {
            self.warn_of_judge_error(session, &input.origin(), &judged);
            return Ok(Attempted::LeftOut);
        }
        if !input.is_passed_by_model(&session.search)? {
            return Ok(Attempted::LeftOut);
        }
        let judged = Arc::new(judged);
        self.failures.locked().insert(input.hash, judged.clone());
        Ok(Attempted::Failed(judged))
    }

    /// Judges it on a generated input. A mutant is stopped at `stop`. `None` if `--time` is over
    /// before there is a verdict.
    fn judge_input(
        &self,
        session: &Session,
        test: &ReadyTest,
        stop: Option<Duration>,
    ) -> Option<Judged> {
        let limit = session.time_limit(&self.built);
        if let Some(stop) = stop.filter(|&stop| stop < limit) {
            let judged = session.run_in_time(&self.built, test, stop)?;
            if matches!(judged.verdict, Verdict::Accepted | Verdict::TimeLimit) {
                return Some(judged);
            }
        }
        let judged = session.judge_in_time(&self.built, test)?;
        if judged.verdict == Verdict::TimeLimit {
            let again = session.run_in_time(&self.built, test, limit.mul_f64(CLEARLY_TOO_SLOW))?;
            if again.verdict == Verdict::Accepted {
                return Some(again);
            }
        }
        Some(judged)
    }

    /// Its result on an input that it has been seen to fail.
    pub fn known_failure(&self, input: &Input) -> Option<Arc<Judged>> {
        self.failures.locked().get(&input.hash).cloned()
    }
}
