//! The part of the page that shows one submission.

use std::collections::HashSet;

use super::recorded;
use crate::summary::{Resources, SubtaskSummary, deciding_tests};
use crate::{Submission, TaskSummary, TestResult, Verdict};
use grader_base::units::show_millis;

/// A submission, sorted into the parts of its section.
pub struct PageSection<'a> {
    pub subtasks: Vec<SubtaskSummary<'a>>,
    /// The failures that decided a subtask.
    pub deciding_tests: Vec<&'a TestResult>,
    pub other_failures: Vec<&'a TestResult>,
    pub ran: Vec<&'a TestResult>,
    pub skipped: Vec<&'a str>,
    pub facts: Vec<(&'static str, String)>,
}

impl<'a> PageSection<'a> {
    pub fn of(submission: &'a Submission) -> Self {
        let subtasks = submission.subtask_summaries();
        let mut deciding_tests = deciding_tests(&subtasks);
        deciding_tests.retain(|test| Self::has_details(test));
        let shown: HashSet<_> = deciding_tests.iter().map(|test| &test.name).collect();
        let (skipped, ran): (Vec<_>, Vec<_>) =
            submission.tests.iter().partition(|test| test.verdict == Verdict::Skipped);
        let others = ran.iter().filter(|test| test.failed() && !shown.contains(&test.name));
        let other_failures = others.copied().filter(|test| Self::has_details(test));
        let mut other_failures: Vec<_> = other_failures.collect();
        if deciding_tests.is_empty() && !other_failures.is_empty() {
            deciding_tests.push(other_failures.remove(0));
        }
        let skipped = skipped.iter().map(|test| test.name.as_str()).collect();
        let facts = recorded([
            ("compiler", submission.compile.compiler.clone().unwrap_or_default()),
            ("remarks", submission.compile.remarks.join("; ")),
            ("commands", submission.compile.commands.join("\n")),
            ("source hash", submission.source_hash.clone()),
        ]);
        Self { subtasks, deciding_tests, other_failures, ran, skipped, facts }
    }

    /// Whether a failure has more to show than its row in the table of tests.
    fn has_details(test: &TestResult) -> bool {
        !test.message.is_empty() || test.excerpts.is_some()
    }
}

/// A figure, drawn as a share of its limit.
pub struct Bar {
    pub figure: String,
    pub share: f64,
    /// False for a time limit that may be longer, which no figure is near to.
    is_exact: bool,
}

impl Bar {
    /// For time and for memory.
    pub fn pair(task: &TaskSummary, &Resources { cpu_ms, memory }: &Resources) -> [Self; 2] {
        [
            Self {
                figure: show_millis(cpu_ms),
                share: cpu_ms / task.time_limit_ms as f64,
                is_exact: !task.time_limit_may_be_longer,
            },
            Self {
                figure: memory.to_string(),
                share: memory.0 as f64 / task.memory_limit_bytes.0 as f64,
                is_exact: true,
            },
        ]
    }

    /// Rounded up, so that any use shows. The cast turns NaN, from a limit of zero, into 0.
    pub fn percent(&self) -> u8 {
        ((self.share * 100.0).ceil() as u8).min(100)
    }

    pub fn class(&self) -> &'static str {
        match self.share {
            _ if !self.is_exact => "",
            1.0.. => " over",
            0.75.. => " near",
            _ => "",
        }
    }
}
