//! Submissions and contestants in order of rank, for the terminal and the page alike.

use std::collections::HashMap;

use super::columns::Columns;
use super::{Contestant, Report, Verdict};

pub struct Scoreboard<'a> {
    pub columns: Columns<'a>,
    pub submissions: Vec<ScoreboardRow<'a>>,
    pub contestants: Vec<ScoreboardRow<'a>>,
}

pub struct ScoreboardRow<'a> {
    /// Equal scores share a rank, as in 1, 2, 2, 4. An unknown score has none.
    pub rank: Option<usize>,
    pub name: &'a str,
    pub score: Option<f64>,
    /// One for each column.
    pub marks: Vec<Mark>,
    /// A submission's index in the report and its verdict; none for a contestant.
    pub submission: Option<(usize, Verdict)>,
    /// Why a contestant has no submission.
    pub reason: Option<&'a str>,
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
        let mut submissions = submission_rows(report, &columns);
        let mut contestants = contestant_rows(report, &columns, &submissions);
        for rows in [&mut submissions, &mut contestants] {
            rank(rows, |row| row.score, |row| &mut row.rank);
        }
        Self { columns, submissions, contestants }
    }
}

fn submission_rows<'a>(report: &'a Report, columns: &Columns) -> Vec<ScoreboardRow<'a>> {
    let mut rows = Vec::new();
    for (index, submission) in report.submissions.iter().enumerate() {
        let marks = columns.results(submission).into_iter().map(|result| Mark {
            score: result.and_then(|result| result.score),
            verdict: result.map_or(Verdict::JudgeError, |result| result.verdict),
            earned_by: None,
        });
        let (name, score) = (&submission.path, submission.score);
        let submission = Some((index, submission.verdict()));
        rows.push(ScoreboardRow {
            rank: None,
            name,
            score,
            marks: marks.collect(),
            submission,
            reason: None,
        });
    }
    rows
}

fn contestant_rows<'a>(
    report: &'a Report,
    columns: &Columns,
    submissions: &[ScoreboardRow],
) -> Vec<ScoreboardRow<'a>> {
    let indices: HashMap<_, usize> = submissions.iter().map(|row| row.name).zip(0..).collect();
    let mut rows = Vec::new();
    for Contestant { name, score, subtasks, reason } in &report.contestants {
        let mut marks = Vec::new();
        for (column, best) in columns.align(subtasks, |best| &best.name).into_iter().enumerate() {
            let score = best.and_then(|best| best.score);
            let earned_by = best.and_then(|best| indices.get(best.submission.as_str()).copied());
            let verdict = match (score, earned_by) {
                (Some(_), Some(index)) => submissions[index].marks[column].verdict,
                _ if reason.is_some() => Verdict::Skipped,
                _ => Verdict::JudgeError,
            };
            marks.push(Mark { score, verdict, earned_by });
        }
        let reason = reason.as_deref();
        rows.push(ScoreboardRow {
            rank: None,
            name,
            score: *score,
            marks,
            submission: None,
            reason,
        });
    }
    rows
}

/// Sorts best first and unknown scores last, and gives each known one its rank. Ties keep their order.
pub fn rank<T>(
    rows: &mut [T],
    score: fn(&T) -> Option<f64>,
    rank: fn(&mut T) -> &mut Option<usize>,
) {
    let key = |row: &T| score(row).unwrap_or(f64::NEG_INFINITY);
    rows.sort_by(|a, b| key(b).total_cmp(&key(a)));
    let mut ahead = 0;
    for tied in rows.chunk_by_mut(|a, b| score(a) == score(b)) {
        for row in tied.iter_mut() {
            *rank(row) = score(row).map(|_| ahead + 1);
        }
        ahead += tied.len();
    }
}
