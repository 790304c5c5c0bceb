//! From runs and judgements to a test's result.

use std::path::Path;

use crate::check::Judgement;
use crate::error::Result;
use crate::program::Program;
use crate::report::{Excerpts, TestResult};
use crate::sandbox::{Limit, Run};
use crate::testset::Case;
use crate::text::{abridge, excerpt};
use crate::units::millis;
use crate::verdict::Verdict;

/// A result that has its measurements, and awaits its verdict.
pub struct Measured<'a> {
    result: TestResult,
    case: &'a Case,
    stderr: &'a str,
}

impl<'a> Measured<'a> {
    /// As in CMS, the processes' CPU times and memories add up, and the longest wall time counts.
    pub fn new(case: &'a Case, runs: &'a [Run]) -> Self {
        let result = TestResult {
            cpu_ms: millis(runs.iter().map(|run| run.cpu).sum()),
            wall_ms: millis(runs.iter().map(|run| run.wall).max().unwrap_or_default()),
            memory_bytes: runs.iter().map(|run| run.memory).sum(),
            exit_code: (!runs.is_empty() && runs.iter().all(Run::succeeded)).then_some(0),
            ..TestResult::unrun(&case.name, Verdict::Skipped)
        };
        Self { result, case, stderr: runs.first().map_or("", |run| &run.stderr) }
    }

    /// The solution's process `run`, called `who`, did not end well.
    pub fn failed(mut self, program: &Program, run: &'a Run, who: &str) -> TestResult {
        let (verdict, how) = match (run.exceeded, program.out_of_memory(run)) {
            (Some(Limit::Cpu | Limit::Wall), _) => (Verdict::TimeLimit, run.describe()),
            (Some(Limit::Memory | Limit::Allocation(_)), _) => {
                (Verdict::MemoryLimit, run.describe())
            }
            (Some(Limit::Output | Limit::Scratch), _) => (Verdict::OutputLimit, run.describe()),
            (None, Some(sign)) => (Verdict::MemoryLimit, format!("ran out of memory ({sign})")),
            (Some(Limit::Tasks), _) | (None, None) => (Verdict::RuntimeError, run.describe()),
        };
        self.result.exit_code = run.exit_code();
        self.result.signal = run.ending.signal_name().filter(|_| run.exceeded.is_none());
        self.stderr = &run.stderr;
        self.zero(verdict, format!("{who}{how}"))
    }

    pub fn zero(self, verdict: Verdict, message: String) -> TestResult {
        self.finish(verdict, message, Default::default)
    }

    /// `output` is shown beside the answer where the checker has pointed at no difference.
    pub fn judged(mut self, judgement: Result<Judgement>, output: Option<&Path>) -> TestResult {
        let Judgement { outcome, message, difference } = match judgement {
            Ok(judgement) => judgement,
            Err(fault) => return self.zero(Verdict::JudgeError, fault.message),
        };
        self.result.outcome = outcome;
        let both = self.case.answer.as_ref().map(|answer| answer.path.as_path()).zip(output);
        let starts =
            || both.map(|(answer, output)| [answer, output].map(excerpt)).unwrap_or_default();
        self.finish(Verdict::of_outcome(outcome), message, || difference.unwrap_or_else(starts))
    }

    fn finish(
        self,
        verdict: Verdict,
        message: String,
        compared: impl FnOnce() -> [String; 2],
    ) -> TestResult {
        let excerpts = (verdict != Verdict::Accepted).then(|| {
            let [expected, got] = compared();
            Box::new(Excerpts {
                input: excerpt(&self.case.input.path),
                expected,
                got,
                stderr: last_words(self.stderr),
            })
        });
        TestResult { verdict, message, excerpts, ..self.result }
    }
}

/// A crash is explained at the start of a Java trace and at the end of a Python one, so both stay.
fn last_words(stderr: &str) -> String {
    let lines: Vec<_> = stderr.trim_end().lines().collect();
    match lines.len() {
        ..=8 => lines.into_iter().map(abridge).collect::<Vec<_>>().join("\n"),
        count => last_words(&[&lines[..3], &["…"], &lines[count - 4..]].concat().join("\n")),
    }
}
