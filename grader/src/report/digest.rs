//! What the formats draw from a report, so that they all say the same.

use std::collections::{HashMap, HashSet};

use super::{
    Bytes, Compile, Excerpts, Report, Submission, SubtaskResult, TaskSummary, TestResult, Verdict,
};
use crate::score::Precision;
use crate::units::show_millis;

impl Report {
    /// A sentence for each reason why these scores are not the whole story.
    pub(super) fn caveats(&self) -> Vec<String> {
        let partial = "Partial run: some tests were left out, so scores are not final.";
        let shard = self.shard.as_ref().filter(|shard| shard.count != 1).map(|shard| {
            format!(
                "Shard {} of {}: ranks and totals cover only its own submissions.",
                shard.index, shard.count
            )
        });
        self.task.partial.then(|| partial.to_owned()).into_iter().chain(shard).collect()
    }
}

impl TaskSummary {
    pub(super) fn precision(&self) -> Precision {
        Precision(self.score_precision)
    }

    pub(super) fn show_time_limit(&self) -> String {
        show_millis(self.time_limit_ms as f64)
    }

    /// Points as people read them, with no trailing zeros.
    pub(super) fn show_points(&self, points: f64) -> String {
        // Adding zero turns -0 into 0.
        (self.precision().round(points) + 0.0).to_string()
    }

    /// As [`Self::show_points`], with `?` for the score that a judge error left unknown.
    pub(super) fn show_score(&self, score: Option<f64>) -> String {
        score.map_or_else(|| "?".to_owned(), |score| self.show_points(score))
    }

    /// The verdict whose colour suits `score` out of `most`.
    pub(super) fn standing(&self, score: Option<f64>, most: f64) -> Verdict {
        match score {
            None => Verdict::JudgeError,
            Some(score) if score >= self.precision().round(most) => Verdict::Accepted,
            Some(score) if score > 0.0 => Verdict::Partial,
            Some(_) => Verdict::WrongAnswer,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Usage {
    pub cpu_ms: f64,
    pub memory: Bytes,
}

/// A subtask's result, with what its tests add to it.
pub struct SubtaskDigest<'a> {
    pub result: &'a SubtaskResult,
    /// The most time and the most memory of any of its tests, if one ran.
    pub worst: Option<Usage>,
    /// The test that decided its score: the first with a judge error, else the first of the lowest.
    pub culprit: Option<&'a TestResult>,
}

impl Submission {
    /// One word for all that was run: a fault if there was one, else the first failure.
    pub(super) fn verdict(&self) -> Verdict {
        if self.score.is_none() {
            return Verdict::JudgeError;
        }
        if !self.compile.ok {
            return Verdict::CompileError;
        }
        let of_subtasks = self.subtasks.iter().map(|subtask| subtask.verdict);
        let mut verdicts = of_subtasks.chain(self.tests.iter().map(|test| test.verdict));
        verdicts.find(|&verdict| is_failure(verdict)).unwrap_or(Verdict::Accepted)
    }

    /// The language and the interface, as in "cpp, function".
    pub(super) fn kind(&self) -> String {
        match self.compile.interface.as_deref() {
            Some("program") => format!("{}, whole program", self.language),
            Some(interface) => format!("{}, {interface}", self.language),
            None => self.language.clone(),
        }
    }

    /// Why judging failed, if it did.
    pub(super) fn fault(&self) -> Option<String> {
        let in_test = || {
            let test = self.tests.iter().find(|test| test.verdict == Verdict::JudgeError)?;
            Some(format!("{}: {}", test.name, test.message))
        };
        let unexplained = || self.score.is_none().then(|| "no reason was recorded".to_owned());
        self.error.clone().or_else(in_test).or_else(unexplained)
    }

    /// The compiler's refusal. A missing compiler is a fault instead, and not the contestant's.
    pub(super) fn compile_error(&self) -> Option<&Compile> {
        (!self.compile.ok && self.error.is_none()).then_some(&self.compile)
    }

    pub(super) fn subtask_digests(&self) -> Vec<SubtaskDigest<'_>> {
        let by_name: HashMap<_, _> = self.tests.iter().map(|test| (&test.name, test)).collect();
        let mut digests = Vec::with_capacity(self.subtasks.len());
        for result in &self.subtasks {
            let tests = || result.tests.iter().filter_map(|name| by_name.get(name).copied());
            let worst = tests().filter_map(TestResult::usage).reduce(|a, b| Usage {
                cpu_ms: a.cpu_ms.max(b.cpu_ms),
                memory: a.memory.max(b.memory),
            });
            let culprit = tests().find(|test| test.verdict == Verdict::JudgeError).or_else(|| {
                tests().filter(|test| test.failed()).min_by(|a, b| a.outcome.total_cmp(&b.outcome))
            });
            digests.push(SubtaskDigest { result, worst, culprit });
        }
        digests
    }
}

/// The tests that decided the subtasks, each once.
pub fn culprits<'a>(subtasks: &[SubtaskDigest<'a>]) -> Vec<&'a TestResult> {
    let mut seen = HashSet::new();
    let all = subtasks.iter().filter_map(|subtask| subtask.culprit);
    all.filter(|test| seen.insert(&test.name)).collect()
}

impl TestResult {
    /// None for a test that never ran, and for an output that was submitted as a file.
    pub(super) fn usage(&self) -> Option<Usage> {
        let usage = Usage { cpu_ms: self.cpu_ms, memory: self.memory_bytes };
        (self.wall_ms > 0.0 || self.cpu_ms > 0.0).then_some(usage)
    }

    /// Whether it was tried and did not earn everything.
    pub(super) fn failed(&self) -> bool {
        is_failure(self.verdict) && self.verdict != Verdict::CompileError
    }

    /// Its message, with what else a reader should know of the verdict.
    pub(super) fn remarks(&self) -> String {
        let outcome =
            (self.verdict == Verdict::Partial).then(|| format!("outcome {}", self.outcome));
        let message = Some(self.message.trim_end()).filter(|message| !message.is_empty());
        let alone = self.remeasured.then_some("measured again alone");
        Vec::from_iter([outcome.as_deref(), message, alone].into_iter().flatten()).join("; ")
    }

    /// The excerpts that apply, each with its label.
    pub(super) fn evidence(&self) -> Vec<(&'static str, &str)> {
        let Some(Excerpts { input, expected, got, stderr }) = self.excerpts.as_deref() else {
            return Vec::new();
        };
        let all = [("input", input), ("expected", expected), ("got", got), ("stderr", stderr)];
        let all = all.into_iter().map(|(label, text)| (label, text.trim_end_matches(['\r', '\n'])));
        all.filter(|(_, text)| !text.is_empty()).collect()
    }
}

fn is_failure(verdict: Verdict) -> bool {
    !matches!(verdict, Verdict::Accepted | Verdict::Skipped)
}
