//! Submissions and contestants in order of rank, for the terminal and the page alike.

use std::collections::HashMap;

use super::columns::Columns;
use super::{BestResult, Report, Verdict};

pub struct Scoreboard<'a> {
    pub columns: Columns<'a>,
    pub submissions: Vec<Row<'a>>,
    pub contestants: Vec<Row<'a>>,
}

pub struct Row<'a> {
    /// Equal scores share a rank, as in 1, 2, 2, 4. An unknown score has none.
    pub rank: Option<usize>,
    pub name: &'a str,
    pub score: Option<f64>,
    /// One for each column.
    pub marks: Vec<Mark>,
    /// A submission's index in the report and its verdict; none for a contestant.
    pub submission: Option<(usize, Verdict)>,
}

/// A row's result on one subtask.
pub struct Mark {
    pub score: Option<f64>,
    pub verdict: Verdict,
    /// In a contestant's row, the index of the submission that earned it.
    pub earned_by: Option<usize>,
}

impl<'a> Scoreboard<'a> {
    pub fn of(report: &'a Report) -> Self {
        let columns = Columns::of(&report.submissions);
        let submissions = submission_rows(report, &columns);
        let contestants = contestant_rows(report, &columns, &submissions);
        Self { columns, submissions: ranked(submissions), contestants: ranked(contestants) }
    }
}

fn submission_rows<'a>(report: &'a Report, columns: &Columns) -> Vec<Row<'a>> {
    let rows = report.submissions.iter().enumerate().map(|(index, submission)| {
        let marks = columns.results(submission).into_iter().map(|result| Mark {
            score: result.and_then(|result| result.score),
            verdict: result.map_or(Verdict::JudgeError, |result| result.verdict),
            earned_by: None,
        });
        Row {
            rank: None,
            name: &submission.path,
            score: submission.score,
            marks: marks.collect(),
            submission: Some((index, submission.verdict())),
        }
    });
    rows.collect()
}

fn contestant_rows<'a>(report: &'a Report, columns: &Columns, submissions: &[Row]) -> Vec<Row<'a>> {
    let indices: HashMap<_, _> = submissions.iter().map(|row| row.name).zip(0..).collect();
    let mark = |(column, best): (usize, Option<&BestResult>)| {
        let score = best.and_then(|best| best.score);
        let earned_by = best.and_then(|best| indices.get(best.submission.as_str()).copied());
        let verdict =
            score.and(earned_by).map(|index: usize| submissions[index].marks[column].verdict);
        Mark { score, verdict: verdict.unwrap_or(Verdict::JudgeError), earned_by }
    };
    let rows = report.contestants.iter().map(|contestant| {
        let results = columns.align(&contestant.subtasks, |best| &best.name);
        let marks = results.into_iter().enumerate().map(mark);
        Row {
            rank: None,
            name: &contestant.name,
            score: contestant.score,
            marks: marks.collect(),
            submission: None,
        }
    });
    rows.collect()
}

/// Best first and unknown scores last; ties keep their order.
fn ranked(mut rows: Vec<Row>) -> Vec<Row> {
    let key = |row: &Row| row.score.unwrap_or(f64::NEG_INFINITY);
    rows.sort_by(|a, b| key(b).total_cmp(&key(a)));
    let mut ahead = 0;
    for tied in rows.chunk_by_mut(|a, b| a.score == b.score) {
        tied.iter_mut().for_each(|row| row.rank = row.score.map(|_| ahead + 1));
        ahead += tied.len();
    }
    rows
}
