//! The report as one web page that needs no network and no script.

use std::collections::HashMap;
use std::io::{self, Write};

use askama::Template;

use super::digest::{SubtaskDigest, count};
use super::scoreboard::{Columns, rank};
use super::{Bytes, Isolation, Report, Submission, TaskSummary, TestResult, Verdict};
use crate::units::show_millis;

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let paths = report.submissions.iter().map(|submission| submission.path.as_str());
    let page = Page {
        report,
        task: &report.task,
        columns: Columns::of(&report.submissions),
        positions: paths.zip(0..).collect(),
    };
    page.write_into(out)?;
    writeln!(out)
}

#[derive(Template)]
#[template(path = "page.html", whitespace = "minimize")]
struct Page<'a> {
    report: &'a Report,
    task: &'a TaskSummary,
    columns: Columns<'a>,
    /// Where each path stands in the report. Anchors are made of these numbers, never of names.
    positions: HashMap<&'a str, usize>,
}

/// One row of a scoreboard.
struct Row<'a> {
    rank: Option<usize>,
    name: &'a str,
    /// The submission that the row is about; none for a contestant.
    submission: Option<(usize, Verdict)>,
    score: Option<f64>,
    marks: Vec<Mark>,
}

/// A row's result on one subtask.
struct Mark {
    score: Option<f64>,
    verdict: Verdict,
    /// The submission that earned it, where that is not the row's own.
    source: Option<usize>,
}

impl<'a> Page<'a> {
    fn submission_rows(&self) -> impl Iterator<Item = Row<'a>> {
        rank(&self.report.submissions, |submission| submission.score).into_iter().map(|row| {
            let marks = self.columns.results(row.entry).into_iter().map(|result| Mark {
                score: result.and_then(|result| result.score),
                verdict: result.map_or(Verdict::JudgeError, |result| result.verdict),
                source: None,
            });
            Row {
                rank: row.rank,
                name: &row.entry.path,
                submission: Some((row.index, row.entry.verdict())),
                score: row.entry.score,
                marks: marks.collect(),
            }
        })
    }

    fn contestant_rows(&self) -> impl Iterator<Item = Row<'a>> {
        rank(&self.report.contestants, |contestant| contestant.score).into_iter().map(|row| {
            let results = self.columns.best_results(row.entry).into_iter();
            let marks = results.zip(self.columns.iter()).map(|(best, subtask)| {
                let score = best.and_then(|best| best.score);
                let source = best.and_then(|best| self.positions.get(best.submission.as_str()));
                let verdict = self.task.standing(score, subtask.points);
                Mark { score, verdict, source: source.copied() }
            });
            Row {
                rank: row.rank,
                name: &row.entry.name,
                submission: None,
                score: row.entry.score,
                marks: marks.collect(),
            }
        })
    }
}
