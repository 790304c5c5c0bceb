//! A contest as a workbook: the standings, and a sheet for each task.

mod workbook;

use std::collections::HashSet;
use std::io::{self, Write};

use super::csv::UNKNOWN;
use super::scoreboard::Scoreboard;
use super::{Contest, Report};
use grader_base::text::{first_chars, printable_line};
use workbook::{Sheet, Value};

const STANDINGS: &str = "Standings";
const SUBMISSIONS: &str = "Submissions";
const PASSED_OVER: &str = "Passed over";
/// Excel keeps this name for itself.
const RESERVED: &str = "History";
/// Excel's limits, in UTF-16 units.
const LONGEST_SHEET_NAME: usize = 31;
const LONGEST_TEXT: usize = 32_767;

impl Value {
    fn text(text: &str) -> Self {
        match text {
            "" => Self::Empty,
            _ => Self::Text(first_chars(&printable_line(text), LONGEST_TEXT / 2 - 2)),
        }
    }

    fn score(score: Option<f64>) -> Self {
        score.map_or(Self::text(UNKNOWN), Self::Number)
    }

    fn rank(rank: Option<usize>) -> Self {
        rank.map_or(Self::Empty, |rank| Self::Number(rank as f64))
    }
}

pub fn write(contest: &Contest, out: &mut dyn Write) -> io::Result<()> {
    let mut sheets = vec![(STANDINGS.to_owned(), standings(contest))];
    let mut taken =
        HashSet::from([STANDINGS, SUBMISSIONS, PASSED_OVER, RESERVED].map(str::to_lowercase));
    for report in &contest.reports {
        sheets.push((sheet_name(&report.task.name, &mut taken), task(report)));
    }
    sheets.push((SUBMISSIONS.to_owned(), submissions(contest)));
    if !contest.passed_over.is_empty() {
        sheets.push((PASSED_OVER.to_owned(), passed_over(contest)));
    }
    out.write_all(&workbook::to_bytes(&sheets)?)
}

fn headings<'a>(names: impl IntoIterator<Item = &'a str>) -> Sheet {
    vec![names.into_iter().map(Value::text).collect()]
}

fn standings(contest: &Contest) -> Sheet {
    let tasks = contest.reports.iter().map(|report| report.task.name.as_str());
    let mut sheet =
        headings(["rank", "contestant", "score"].into_iter().chain(tasks).chain(["note"]));
    for (standing, note) in contest.standings_with_notes() {
        let mut row = vec![
            Value::rank(standing.rank),
            Value::text(&standing.name),
            Value::score(standing.score),
        ];
        row.extend(contest.totals(standing).map(|(_, total)| Value::score(total)));
        row.push(Value::text(&note));
        sheet.push(row);
    }
    sheet
}

fn task(report: &Report) -> Sheet {
    let board = Scoreboard::of(report);
    let subtasks = board.columns.iter().map(|subtask| subtask.name.as_str());
    let mut sheet =
        headings(["rank", "contestant", "score"].into_iter().chain(subtasks).chain(["note"]));
    for contestant in &board.contestants {
        let rank = Value::rank(contestant.rank);
        let score = Value::score(contestant.score);
        let mut row = vec![rank, Value::text(contestant.name), score];
        row.extend(contestant.marks.iter().map(|mark| Value::score(mark.score)));
        row.push(Value::text(contestant.reason.unwrap_or_default()));
        sheet.push(row);
    }
    sheet
}

fn submissions(contest: &Contest) -> Sheet {
    let mut sheet =
        headings(["task", "contestant", "submission", "language", "verdict", "score", "note"]);
    for report in &contest.reports {
        for submission in &report.submissions {
            sheet.push(vec![
                Value::text(&report.task.name),
                Value::text(submission.contestant.as_deref().unwrap_or_default()),
                Value::text(&submission.path),
                Value::text(&submission.language),
                Value::text(&submission.verdict().to_string()),
                Value::score(submission.score),
                Value::text(&submission.fault().unwrap_or_default()),
            ]);
        }
    }
    sheet
}

fn passed_over(contest: &Contest) -> Sheet {
    let mut sheet = headings(["file", "contestant", "reason"]);
    for file in &contest.passed_over {
        let contestant = file.contestant.as_deref().unwrap_or_default();
        sheet.push([&file.path, contestant, &file.reason].map(Value::text).into());
    }
    sheet
}

/// A name like the task's that Excel takes, and that is not yet `taken` in any letter case.
fn sheet_name(task: &str, taken: &mut HashSet<String>) -> String {
    let allowed = printable_line(task).replace(['[', ']', ':', '*', '?', '/', '\\', '\''], "_");
    let mut number = 1;
    loop {
        let suffix =
            if number > 1 || allowed.is_empty() { format!(" ({number})") } else { "".into() };
        let mut name = allowed.clone();
        while name.encode_utf16().count() + suffix.len() > LONGEST_SHEET_NAME {
            name.pop();
        }
        name += &suffix;
        if taken.insert(name.to_lowercase()) {
            return name;
        }
        number += 1;
    }
}
