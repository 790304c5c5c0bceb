//! The report for a CI server: a suite for each submission, a case for each test.

use std::io::{self, Write};

use askama::Template;

use super::{Contest, PassedOver, Report, Submission, TestResult, Verdict};
use crate::markup;

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let reports = std::slice::from_ref(report);
    let absent = report.absent().collect();
    markup::write(&Document::new(&report.task.name, reports, absent, &report.passed_over), out)
}

pub fn write_contest(contest: &Contest, out: &mut dyn Write) -> io::Result<()> {
    let mut absent = Vec::new();
    for standing in &contest.standings {
        absent.extend(standing.reason.as_deref().map(|reason| (standing.name.as_str(), reason)));
    }
    markup::write(&Document::new("contest", &contest.reports, absent, &contest.passed_over), out)
}

#[derive(Template)]
#[template(path = "junit.xml")]
struct Document<'a> {
    name: &'a str,
    reports: &'a [Report],
    totals: Totals,
    /// The contestants with no submission, and the files that were passed over.
    not_graded: Vec<Case<'a>>,
}

impl<'a> Document<'a> {
    fn new(
        name: &'a str,
        reports: &'a [Report],
        absent: Vec<(&'a str, &'a str)>,
        passed_over: &'a [PassedOver],
    ) -> Self {
        let files = passed_over.iter().map(|file| (file.path.as_str(), file.reason.as_str()));
        let mut not_graded = Vec::new();
        for (name, reason) in absent.into_iter().chain(files) {
            let message = reason.to_owned();
            let details = String::new();
            not_graded.push(Case {
                name,
                verdict: Verdict::Skipped,
                seconds: 0.0,
                message,
                details,
            });
        }
        let submissions = reports.iter().flat_map(|report| &report.submissions);
        let mut totals = Totals::of(submissions.flat_map(cases));
        totals.tests += not_graded.len();
        Self { name, reports, totals, not_graded }
    }
}

struct Case<'a> {
    name: &'a str,
    verdict: Verdict,
    seconds: f64,
    message: String,
    details: String,
}

impl Case<'_> {
    /// The element that marks a case that did not pass.
    fn element(&self) -> Option<&'static str> {
        match self.verdict {
            Verdict::Accepted => None,
            Verdict::Skipped => Some("skipped"),
            Verdict::JudgeError => Some("error"),
            _ => Some("failure"),
        }
    }
}

/// The build, and then each test. A failed build is one failure, and its tests are skipped.
fn cases(submission: &Submission) -> impl Iterator<Item = Case<'_>> {
    let (verdict, details) = match (&submission.error, submission.compile_error()) {
        (Some(error), _) => (Verdict::JudgeError, error.clone()),
        (_, Some(compile)) => (Verdict::CompileError, compile.log.clone()),
        _ => (Verdict::Accepted, String::new()),
    };
    let message = verdict.to_string();
    let build = Case { name: "(build)", verdict, seconds: 0.0, message, details };
    [build].into_iter().chain(submission.tests.iter().map(test_case))
}

fn test_case(test: &TestResult) -> Case<'_> {
    let section = |(label, text)| format!("{label}:\n{text}\n");
    Case {
        name: &test.name,
        verdict: if test.verdict == Verdict::CompileError {
            Verdict::Skipped
        } else {
            test.verdict
        },
        seconds: test.cpu_ms / 1000.0,
        message: match test.remarks().as_str() {
            "" => test.verdict.to_string(),
            message => format!("{}: {message}", test.verdict),
        },
        details: test.labelled_excerpts().into_iter().map(section).collect(),
    }
}

#[derive(Default)]
struct Totals {
    tests: usize,
    failures: usize,
    errors: usize,
    skipped: usize,
    seconds: f64,
}

impl Totals {
    fn of<'a>(cases: impl Iterator<Item = Case<'a>>) -> Self {
        let mut totals = Self::default();
        for case in cases {
            totals.tests += 1;
            totals.seconds += case.seconds;
            match case.verdict {
                Verdict::Accepted => {}
                Verdict::Skipped => totals.skipped += 1,
                Verdict::JudgeError => totals.errors += 1,
                _ => totals.failures += 1,
            }
        }
        totals
    }
}
