//! The report as one table for a spreadsheet.

use std::collections::HashMap;
use std::io::{self, Write};

use super::columns::Columns;
use super::{Contest, Report, Verdict};
use grader_base::text::printable_line;

/// Stands for an unknown score. A spreadsheet would count an empty cell as zero.
pub(super) const UNKNOWN: &str = "judge error";

/// A row for each submission, and a column for each subtask. A contestant with no submission has a
/// row too.
pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let columns = Columns::of(&report.submissions);
    let caveats = report.caveats();
    let number = |score: Option<f64>| {
        score.map_or_else(|| UNKNOWN.to_owned(), |score| report.task.show_points(score))
    };
    let totals: HashMap<_, _> = report.contestants.iter().map(|c| (&c.name, c.score)).collect();
    let mut csv = csv::Writer::from_writer(out);

    let mut headings =
        ["submission", "contestant", "language", "verdict", "score"].map(text).to_vec();
    headings.extend(columns.iter().map(|subtask| text(&subtask.name)));
    headings.extend(["contestant_score", "note"].map(text));
    csv.write_record(headings).map_err(into_io)?;

    for submission in &report.submissions {
        let contestant = submission.contestant.as_ref();
        let mut row = vec![
            text(&submission.path),
            contestant.map(|name| text(name)).unwrap_or_default(),
            text(&submission.language),
            submission.verdict().to_string(),
            number(submission.score),
        ];
        let results = columns.results(submission).into_iter();
        row.extend(results.map(|result| number(result.and_then(|result| result.score))));
        row.push(
            contestant.and_then(|name| totals.get(name).copied()).map(number).unwrap_or_default(),
        );
        let notes: Vec<_> = caveats.iter().cloned().chain(submission.fault()).collect();
        row.push(text(&notes.join(" ")));
        csv.write_record(row).map_err(into_io)?;
    }
    for (name, reason) in report.absent() {
        let mut row = vec![String::new(), text(name), String::new(), Verdict::Skipped.to_string()];
        // The score, the subtasks and the total.
        row.resize(row.len() + columns.iter().count() + 2, number(Some(0.0)));
        row.push(text(&[&caveats[..], &[reason.to_owned()]].concat().join(" ")));
        csv.write_record(row).map_err(into_io)?;
    }
    csv.flush()
}

/// A row for each contestant, and a column for each task.
pub fn write_contest(contest: &Contest, out: &mut dyn Write) -> io::Result<()> {
    let number =
        |score: Option<f64>| score.map_or(UNKNOWN.to_owned(), |_| contest.show_score(score));
    let mut csv = csv::Writer::from_writer(out);

    let mut headings = ["rank", "contestant", "score"].map(text).to_vec();
    headings.extend(contest.reports.iter().map(|report| text(&report.task.name)));
    headings.push(text("note"));
    csv.write_record(headings).map_err(into_io)?;

    for (standing, note) in contest.standings_with_notes() {
        let rank = standing.rank.map(|rank| rank.to_string()).unwrap_or_default();
        let mut row = vec![rank, text(&standing.name), number(standing.score)];
        row.extend(contest.totals(standing).map(|(_, total)| number(total)));
        row.push(text(&note));
        csv.write_record(row).map_err(into_io)?;
    }
    csv.flush()
}

/// `cell` with an apostrophe before whatever a spreadsheet would run as a formula. Where the comma
/// is the decimal mark, spreadsheets start a new cell at each semicolon.
fn text(cell: &str) -> String {
    let escape_formula = |piece: &str| {
        let start = piece.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        let formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{piece}", if formula { "'" } else { "" })
    };
    printable_line(cell).split_inclusive(';').map(escape_formula).collect()
}

/// Unlike csv's own conversion this keeps the kind, by which callers tell a closed pipe.
fn into_io(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => error.into(),
    }
}
