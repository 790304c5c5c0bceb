//! What the formats draw from a report, so that they all say the same.

use std::collections::{HashMap, HashSet};
use std::time::Duration;

use super::{
    Bytes, Compile, Excerpts, Report, Shard, Submission, SubtaskResult, TaskSummary, TestResult,
    Verdict,
};
use grader_base::limits::TimeLimit;
use grader_base::precision::Precision;
use grader_base::units::show_millis;

impl Report {
    /// A sentence for each reason why these scores are not the whole story.
    pub(super) fn caveats(&self) -> Vec<String> {
        let mut caveats = Vec::new();
        if self.task.debug {
            caveats.push(
                "Debug run: with extra checks and wider limits, so scores are not final.".into(),
            );
        }
        if self.task.partial {
            caveats.push("Partial run: some tests were left out, so scores are not final.".into());
        }
        if let Some(Shard { index, count, .. }) =
            self.shard.as_ref().filter(|shard| shard.count != 1)
        {
            let meaning = "ranks and totals cover only its own submissions";
            caveats.push(format!("Shard {index} of {count}: {meaning}."));
        }
        caveats
    }

    /// As in `2026-03-14 09:30 UTC`.
    pub(super) fn show_date(&self) -> Option<String> {
        let date = self.date.as_ref()?;
        Some(format!("{} {} UTC", date.get(..10)?, date.get(11..16)?))
    }
}

impl TaskSummary {
    pub(super) fn precision(&self) -> Precision {
        Precision(self.score_precision)
    }

    pub(super) fn time_limit(&self) -> TimeLimit {
        let cpu = Duration::from_millis(self.time_limit_ms);
        TimeLimit { cpu, is_exact: !self.time_limit_may_be_longer }
    }

    pub(super) fn show_time_limit(&self) -> String {
        let prefix = self.time_limit().prefix();
        let limit = format!("{prefix}{}", show_millis(self.time_limit_ms as f64));
        match self.time_factor {
            Some(factor) => format!("{limit} (time factor {factor})"),
            None => limit,
        }
    }

    pub(super) fn show_points(&self, points: f64) -> String {
        self.precision().show(Some(points))
    }

    pub(super) fn show_score(&self, score: Option<f64>) -> String {
        self.precision().show(score)
    }

    /// The verdict whose colour suits `score` out of `most`.
    pub(super) fn verdict_for_score(&self, score: Option<f64>, most: f64) -> Verdict {
        match score {
            None => Verdict::JudgeError,
            Some(score) if score >= self.precision().round(most) => Verdict::Accepted,
            Some(score) if score > 0.0 => Verdict::Partial,
            Some(_) => Verdict::WrongAnswer,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Resources {
    pub cpu_ms: f64,
    pub memory: Bytes,
}

/// A subtask's result, with what its tests add to it.
pub struct SubtaskSummary<'a> {
    pub result: &'a SubtaskResult,
    /// The most time and the most memory of any of its tests, if one ran.
    pub worst: Option<Resources>,
    /// The test that decided its score: the first with a judge error, else the first of the lowest.
    pub deciding_test: Option<&'a TestResult>,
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
        verdicts.find(|&verdict| verdict.is_failure()).unwrap_or(Verdict::Accepted)
    }

    /// The points that it could have earned. There are none after a run of only some tests, such as the
    /// examples, that settles no subtask with points.
    pub(super) fn points_tried(&self, task: &TaskSummary) -> Option<f64> {
        if !task.partial || self.score.is_none() {
            return Some(task.max_score);
        }
        let tried = self.subtasks.iter().filter(|subtask| subtask.was_tried());
        let points = task.precision().total(tried.map(|subtask| subtask.points));
        (points > 0.0).then_some(points)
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
        if self.error.is_some() {
            return self.error.clone();
        }
        match self.tests.iter().find(|test| test.verdict == Verdict::JudgeError) {
            Some(test) => Some(format!("{}: {}", test.name, test.message)),
            None => self.score.is_none().then(|| "no reason was recorded".to_owned()),
        }
    }

    /// The build, if the source did not compile. A missing compiler is a judge error instead.
    pub(super) fn compile_error(&self) -> Option<&Compile> {
        (!self.compile.ok && self.error.is_none()).then_some(&self.compile)
    }

    pub(super) fn subtask_summaries(&self) -> Vec<SubtaskSummary<'_>> {
        let by_name: HashMap<_, _> = self.tests.iter().map(|test| (&test.name, test)).collect();
        let mut summaries = Vec::with_capacity(self.subtasks.len());
        for result in &self.subtasks {
            let tests = || result.tests.iter().filter_map(|name| by_name.get(name).copied());
            let worst = tests().filter_map(TestResult::usage).reduce(|a, b| Resources {
                cpu_ms: a.cpu_ms.max(b.cpu_ms),
                memory: a.memory.max(b.memory),
            });
            let judge_error = tests().find(|test| test.verdict == Verdict::JudgeError);
            let failures = tests().filter(|test| test.failed());
            let deciding_test =
                judge_error.or_else(|| failures.min_by(|a, b| a.outcome.total_cmp(&b.outcome)));
            summaries.push(SubtaskSummary { result, worst, deciding_test });
        }
        summaries
    }
}

impl SubtaskResult {
    pub(super) fn was_tried(&self) -> bool {
        self.verdict != Verdict::Skipped || self.score != Some(0.0)
    }
}

/// The tests that decided the subtasks, each once.
pub fn deciding_tests<'a>(subtasks: &[SubtaskSummary<'a>]) -> Vec<&'a TestResult> {
    let mut seen = HashSet::new();
    let all = subtasks.iter().filter_map(|subtask| subtask.deciding_test);
    all.filter(|test| seen.insert(&test.name)).collect()
}

impl TestResult {
    /// None for a test that never ran, and for an output that was submitted as a file.
    pub(super) fn usage(&self) -> Option<Resources> {
        let usage = Resources { cpu_ms: self.cpu_ms, memory: self.memory_bytes };
        (self.wall_ms > 0.0 || self.cpu_ms > 0.0).then_some(usage)
    }

    /// Whether it was tried and did not earn everything.
    pub(super) fn failed(&self) -> bool {
        self.verdict.is_failure() && self.verdict != Verdict::CompileError
    }

    /// Its message, with what else a reader should know of the verdict.
    pub(super) fn remarks(&self) -> String {
        let mut remarks = vec![self.message.trim_end().to_owned()];
        if self.verdict == Verdict::Partial {
            remarks.insert(0, format!("outcome {}", self.outcome));
        }
        if self.remeasured {
            remarks.push("measured again alone".into());
        }
        remarks.retain(|remark| !remark.is_empty());
        remarks.join("; ")
    }

    /// The excerpts that apply, each with its label.
    pub(super) fn labelled_excerpts(&self) -> Vec<(&'static str, &str)> {
        self.excerpts.as_deref().map(Excerpts::labelled).unwrap_or_default()
    }
}
