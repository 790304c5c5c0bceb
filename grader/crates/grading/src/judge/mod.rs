//! Gives the verdict of one solution on one test.

mod attempt;
mod control;
mod crash;
mod interactive;
mod output_names;
mod recording;
mod result;
mod runtime;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use blake3::Hash;

pub use output_names::OutputNames;
pub use recording::Recording;
pub use result::Judged;

use crate::context::Context;
use crate::run::Mode;
use crate::testset::ReadyTest;
use attempt::Attempt;
use grader_base::error::Result;
use grader_base::limits::Limits;
use grader_base::sync::Memo;
use grader_base::units::Bytes;
use grader_base::verdict::Verdict;
use grader_engine::{Permit, Program};
use grader_sandbox::machine;

/// From this share of the time limit on, a run that overlapped another is measured again alone,
/// unless it has clearly run out of time.
const NEAR_LIMIT: f64 = 0.8;

/// A submission after its build.
#[derive(Default)]
pub struct Built {
    pub program: Option<Program>,
    /// True if it has a source that did not compile. Its output files still count.
    pub compile_error: bool,
    /// True if the user has asked for the model solution itself to be graded.
    pub is_model: bool,
    /// Its output files, by the name of their test.
    pub outputs: BTreeMap<String, PathBuf>,
}

impl Built {
    /// `limits` with the time that its language gets.
    pub fn scaled(&self, limits: Limits) -> Limits {
        self.program.as_ref().map_or(limits, |program| program.scaled(limits))
    }
}

/// Judges single tests of a task, from any number of threads.
pub struct Judge<'a> {
    pub context: &'a Context,
    output_names: OutputNames,
    /// How the model fails each test that it has been tried on, if it does.
    model_failures: Memo<Hash, Option<String>>,
}

impl<'a> Judge<'a> {
    /// Fails if this machine cannot give the task's limits, or a checker or manager does not build.
    pub fn new(context: &'a Context) -> Result<Self> {
        let limits = context.task.limits;
        let free = context.engine.memory.capacity();
        machine::check_inherited_limits(limits.memory, limits.output)?;
        context.progress().stage("Building the task's programs", 0);
        for call in context.task.judging_calls() {
            context.helper(call)?;
        }
        if free < limits.memory {
            let warning =
                format!("only {free} of memory is free, less than the limit of {}", limits.memory);
            context.progress().warn(&warning);
        }
        Ok(Self {
            context,
            output_names: OutputNames::new(&context.task),
            model_failures: Memo::default(),
        })
    }

    /// `is_wanted` is asked before anything is run a second time.
    pub fn test(&self, built: &Built, test: &ReadyTest, is_wanted: impl Fn() -> bool) -> Judged {
        let judged = self.measure(built, test, &is_wanted);
        if !is_wanted() || judged.verdict == Verdict::TimeLimit && self.is_open(built, &judged) {
            return judged;
        }
        let judged = self.confirm_out_of_memory(built, test, judged, &is_wanted);
        self.confirm_zero(built, test, self.confirm_runtime(built, test, judged))
    }

    /// Whether a result is no verdict yet, since the time limit may be longer and that could change it.
    pub fn is_open(&self, built: &Built, judged: &Judged) -> bool {
        let depends_on_time = match judged.verdict {
            // The time that a manager and the model get grows with the solution's.
            Verdict::TimeLimit | Verdict::JudgeError => true,
            // A run with another heap may have been too slow to overturn it.
            Verdict::MemoryLimit => built.program.as_ref().is_some_and(Program::has_sized_heap),
            _ => false,
        };
        depends_on_time && !self.context.time_limit().is_exact
    }

    /// One run with a time limit of its own. Nothing is run a second time.
    pub fn test_within(&self, built: &Built, test: &ReadyTest, cpu: Duration) -> Judged {
        self.test_under(built, test, Limits { cpu, ..self.context.task.limits })
    }

    /// The same, with all limits of its own.
    pub fn test_under(&self, built: &Built, test: &ReadyTest, limits: Limits) -> Judged {
        let _permit = self.reserve(test);
        self.attempt(built, test, limits)
    }

    fn measure(&self, built: &Built, test: &ReadyTest, is_wanted: impl Fn() -> bool) -> Judged {
        let limits = built.scaled(self.context.limits());
        if !self.context.time_limit().is_exact {
            // A run that ends in time is a verdict, and any other is made again later.
            return self.test_under(built, test, limits);
        }
        let gets_overtime =
            self.context.engine.has_core_for_each_job && rayon::current_num_threads() > 1;
        let mode = if gets_overtime { Mode::BesideOthers } else { Mode::Plain };
        let permit = self.reserve(test);
        let first = self.attempt_with(built, test, limits, mode, None);
        let overlapped = permit.release();
        let is_in_doubt = if first.verdict == Verdict::TimeLimit {
            overlapped && !first.is_clearly_late
        } else {
            // What it did in overtime must not count.
            gets_overtime && first.cpu > limits.cpu
                || overlapped && first.cpu >= limits.cpu.mul_f64(NEAR_LIMIT)
        };
        if !(is_in_doubt && is_wanted()) {
            return first;
        }
        let _alone = self.context.engine.memory.reserve_all();
        if !is_wanted() {
            return first;
        }
        Judged { remeasured: true, ..self.attempt(built, test, limits) }
    }

    /// Waits until there is room for the solution's processes, the copy of its input and its files.
    fn reserve(&self, test: &ReadyTest) -> Permit<'a> {
        let task = &self.context.task;
        let processes = task.rules[test.rule].processes() as u64;
        let input = test.input.path.metadata().map_or(0, |file| file.len());
        let disk = task.limits.output.0 * (1 + u64::from(task.allowed.scratch_files));
        self.context.engine.reserve(Bytes(task.limits.memory.0 * processes + input), Bytes(disk))
    }

    fn attempt(&self, built: &Built, test: &ReadyTest, limits: Limits) -> Judged {
        self.attempt_with(built, test, limits, Mode::Plain, None)
    }

    fn attempt_with(
        &self,
        built: &Built,
        test: &ReadyTest,
        limits: Limits,
        mode: Mode,
        recording: Option<&mut Recording>,
    ) -> Judged {
        let judged = self.context.workspace().and_then(|workspace| {
            let mut attempt =
                Attempt { context: self.context, workspace, test, limits, mode, recording };
            let judged = attempt.judge(built, &self.output_names)?;
            if judged.verdict != Verdict::Accepted {
                machine::check_disk_room(&std::env::temp_dir())?;
            }
            Ok(judged)
        });
        judged.unwrap_or_else(Judged::judge_error)
    }
}
