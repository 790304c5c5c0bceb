//! The result of a solution on one test.

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::crash;
use crate::check::{Judgement, NearMiss, near_miss};
use crate::score::{RawScore, Score};
use crate::testset::ReadyTest;
use grader_base::error::{Error, Result};
use grader_base::text::{Excerpts, excerpt};
use grader_base::units::Bytes;
use grader_base::verdict::Verdict;
use grader_engine::Program;
use grader_sandbox::{Ending, Limit, Run};

#[derive(Serialize, Deserialize)]
pub struct Judged {
    pub verdict: Verdict,
    /// From 0 to 1.
    pub outcome: f64,
    /// The score in the task's own unit, if the checker has given one.
    pub raw_score: Option<RawScore>,
    pub message: String,
    /// The sum over the solution's processes, as is the memory.
    pub cpu: Duration,
    pub memory: Bytes,
    /// The longest among the solution's processes.
    pub wall: Duration,
    /// How the solution ended, if it did so within its limits.
    pub ending: Option<Ending>,
    /// True if this run, made alone, replaces one that overlapped others.
    pub remeasured: bool,
    pub near_miss: Option<NearMiss>,
    /// True if it read nothing from standard input, or ended well with an empty output.
    pub left_stream_unused: bool,
    /// True if it printed more to standard error than an excerpt shows.
    pub has_long_log: bool,
    /// Present unless the test was accepted or never tried.
    pub excerpts: Option<Box<Excerpts>>,
    /// True if it is known to run out of time even with no other program beside it.
    #[serde(skip)]
    pub(super) is_clearly_late: bool,
    /// The input of a further pass, if this is the result of a pass that was not the last.
    #[serde(skip)]
    pub(super) next_input: Option<PathBuf>,
}

impl Judged {
    /// A result with nothing measured and nothing to show.
    pub fn new(verdict: Verdict, message: String) -> Self {
        Self {
            verdict,
            outcome: 0.0,
            raw_score: None,
            message,
            cpu: Duration::ZERO,
            memory: Bytes(0),
            wall: Duration::ZERO,
            ending: None,
            remeasured: false,
            near_miss: None,
            left_stream_unused: false,
            has_long_log: false,
            is_clearly_late: false,
            excerpts: None,
            next_input: None,
        }
    }

    pub fn score(&self) -> Score {
        Score { verdict: self.verdict, share: self.outcome, raw: self.raw_score }
    }

    pub fn judge_error(error: Error) -> Self {
        Self::new(Verdict::JudgeError, error.message)
    }
}

/// The runs of a solution's processes on a test, which have yet to be given a verdict.
pub struct Measured<'a> {
    pub test: &'a ReadyTest,
    pub runs: &'a [Run],
    /// Absent if an output was submitted as a file.
    pub program: Option<&'a Program>,
}

impl Measured<'_> {
    /// The result when the process number `index` did not end well.
    pub fn failed(&self, index: usize) -> Judged {
        let run = &self.runs[index];
        let mut how = run.describe();
        let verdict =
            match (run.exceeded, self.program.and_then(|program| program.out_of_memory(run))) {
                (Some(Limit::Cpu | Limit::Wall), _) => Verdict::TimeLimit,
                (Some(Limit::Memory | Limit::Allocation(_)), _) => Verdict::MemoryLimit,
                (Some(Limit::Output | Limit::Scratch), _) => Verdict::OutputLimit,
                (Some(Limit::Tasks), _) | (None, None) => Verdict::RuntimeError,
                (None, Some(words)) => {
                    how = format!("ran out of memory ({words})");
                    Verdict::MemoryLimit
                }
            };
        if let Some(program) = self.program.filter(|program| program.is_debug())
            && verdict == Verdict::RuntimeError
            && let Some(cause) = crash::diagnose(&run.stderr, &program.source_name)
        {
            how = cause;
        }
        if self.runs.len() > 1 {
            how = format!("process {index} {how}");
        }
        let ending = run.exceeded.is_none().then_some(run.ending);
        Judged {
            ending,
            is_clearly_late: run.is_clearly_late,
            ..self.result(verdict, how, index, Default::default())
        }
    }

    pub fn zero(&self, verdict: Verdict, message: String) -> Judged {
        self.result(verdict, message, 0, Default::default())
    }

    /// The result that a checker or manager gave. If it points at no difference, the start of
    /// `output` is shown beside the start of the answer.
    pub fn checked(&self, judgement: Result<Judgement>, output: Option<&Path>) -> Judged {
        let Judgement { outcome, message, mut difference, raw_score, next_input } = match judgement
        {
            Ok(judgement) => judgement,
            Err(fault) => return self.zero(Verdict::JudgeError, fault.message),
        };
        if outcome < 1.0
            && difference.is_none()
            && let (Some(answer), Some(output)) = (&self.test.answer, output)
        {
            difference = Some([excerpt(&answer.path), excerpt(output)]);
        }
        let verdict = Verdict::of_outcome(outcome);
        let judged = self.result(verdict, message, 0, difference.unwrap_or_default());
        let files = self.test.answer.as_ref().zip(output).filter(|_| outcome == 0.0);
        let near_miss = files.and_then(|(answer, output)| near_miss(&answer.path, output));
        let is_empty =
            files.is_some_and(|(_, output)| output.metadata().is_ok_and(|file| file.len() == 0));
        let left_stream_unused = judged.left_stream_unused || is_empty;
        Judged { outcome, raw_score, next_input, near_miss, left_stream_unused, ..judged }
    }

    /// The excerpts have the standard error of the process number `shown`.
    fn result(
        &self,
        verdict: Verdict,
        message: String,
        shown: usize,
        [expected, got]: [String; 2],
    ) -> Judged {
        let mut judged = Judged::new(verdict, message);
        for run in self.runs {
            judged.left_stream_unused |= run.ignored_input;
            judged.has_long_log |= crash::is_long(&run.stderr);
            judged.cpu += run.cpu;
            judged.memory.0 += run.memory.0;
            judged.wall = judged.wall.max(run.wall);
        }
        if !self.runs.is_empty() && self.runs.iter().all(Run::succeeded) {
            judged.ending = Some(Ending::Exit(0));
        }
        if verdict != Verdict::Accepted {
            let input = excerpt(&self.test.input.path);
            let stderr = match (self.runs.get(shown), self.program) {
                (Some(run), Some(program)) => crash::shorten(&run.stderr, &program.source_name),
                _ => String::new(),
            };
            judged.excerpts = Some(Box::new(Excerpts { input, expected, got, stderr }));
        }
        judged
    }
}
