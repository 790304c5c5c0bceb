//! The findings of `grader verify` as one web page that needs no network and no script.

use std::io::{self, Write};

use anstyle::Style;
use askama::Template;

use super::terminal::{FindingLine, code, remarks, show_time};
use grader_authoring::verify::{Findings, LONGER_LIMIT_FACTOR, Row, Timed};
use grader_base::text::counted;
use grader_base::units::{millis, show_duration};
use grader_base::verdict::Verdict;
use grader_report::TestResult;
use grader_report::markup;
use grader_report::table::{DIM, FAULT, GOOD, MIDDLING};
use grader_task::Task;

#[derive(Template)]
#[template(path = "verify.html")]
struct FindingsPage<'a> {
    task: &'a Task,
    findings: &'a Findings<'a>,
    remarks: Vec<FindingLine>,
    /// The solutions that fail a test, which are the columns of the table.
    caught: Vec<&'a Row<'a>>,
    /// The tests that catch any, with each one's result.
    catching: Vec<Vec<&'a TestResult>>,
}

pub fn write(task: &Task, findings: &Findings, out: &mut dyn Write) -> io::Result<()> {
    let caught: Vec<_> =
        findings.rows.iter().filter(|row| row.result.tests.iter().any(catches)).collect();
    let mut catching = Vec::new();
    for id in 0..task.tests.len() {
        let results: Vec<_> = caught.iter().map(|row| &row.result.tests[id]).collect();
        if results.iter().any(|result| catches(result)) {
            catching.push(results);
        }
    }
    markup::write(
        &FindingsPage { task, findings, remarks: remarks(task, findings), caught, catching },
        out,
    )
}

/// A judge error says nothing of the solution.
fn catches(test: &TestResult) -> bool {
    test.verdict.is_failure() && test.verdict != Verdict::JudgeError
}

impl FindingsPage<'_> {
    /// Each solution's worst time, from the fastest on.
    fn times(&self) -> Vec<&Timed> {
        let of_rows = self.findings.rows.iter().filter_map(|row| row.worst.as_ref());
        let mut times: Vec<_> = of_rows.chain(&self.findings.model_time).collect();
        times.sort_by(|a, b| a.millis.total_cmp(&b.millis));
        times
    }

    /// Where a time lies on the chart, in percent.
    fn place(&self, time: &f64) -> String {
        format!(
            "{:.1}",
            (100.0 * time / millis(self.task.limits.cpu * LONGER_LIMIT_FACTOR)).min(100.0)
        )
    }

    /// The ends of the limits that separate the solutions, as places on the chart.
    fn range(&self) -> [String; 2] {
        let range = &self.findings.limit_range;
        let above = range.above.as_ref().map_or(0.0, |timed| timed.millis);
        let below = range.below.as_ref().map_or(f64::MAX, |timed| timed.millis);
        [self.place(&above), self.place(&below.max(above))]
    }

    fn axis(&self) -> [String; 2] {
        [1, LONGER_LIMIT_FACTOR].map(|factor| show_duration(self.task.limits.cpu * factor))
    }

    fn is_over_limit(&self, timed: &Timed) -> bool {
        timed.millis >= millis(self.task.limits.cpu)
    }

    fn catchers(&self, row: &Row) -> usize {
        row.result.tests.iter().filter(|test| catches(test)).count()
    }
}

/// The page's class for a style of the terminal.
fn tone_of(style: &Style) -> &'static str {
    let tones = [(GOOD, "good"), (DIM, "idle"), (MIDDLING, "fair"), (FAULT, "fault")];
    tones.iter().find(|(own, _)| own == style).map_or("bad", |(_, tone)| tone)
}

fn tone(test: &TestResult) -> &'static str {
    match test.verdict {
        Verdict::Accepted | Verdict::Skipped => "idle",
        Verdict::Partial | Verdict::TimeLimit => "fair mark",
        Verdict::JudgeError => "fault mark",
        _ => "bad mark",
    }
}

fn cell(test: &TestResult) -> &'static str {
    match test.verdict {
        Verdict::Accepted => "·",
        Verdict::Skipped => "",
        verdict => code(verdict),
    }
}
