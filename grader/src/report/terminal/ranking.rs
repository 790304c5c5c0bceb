//! Several submissions: who came where.

use std::collections::BTreeMap;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::report::digest::count;
use crate::report::scoreboard::{Columns, rank};
use crate::report::table::Align::{Left, Right};
use crate::report::table::{BOLD, Cell, DIM, FAULT, Table, verdict_style};
use crate::report::{Report, Submission, TaskSummary, Verdict};
use crate::text::{printable, printable_line};

/// Past this width, one count of solved subtasks replaces the column for each.
const WIDEST_SUBTASKS: usize = 64;
const MOST_NAMES_FOR_A_FAULT: usize = 5;

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let layout = Layout::of(report);
    writeln!(
        out,
        "{BOLD}{}{BOLD:#} on {}, out of {}\n",
        count(report.submissions.len(), "submission"),
        printable_line(&report.task.name),
        report.task.show_points(report.task.max_score),
    )?;
    submission_table(report, &layout).write(out)?;
    if !report.contestants.is_empty() {
        let contestants = count(report.contestants.len(), "contestant");
        writeln!(out, "\n{BOLD}{contestants}{BOLD:#}, by their best result on each subtask\n")?;
        contestant_table(report, &layout).write(out)?;
    }
    write_faults(&report.submissions, out)
}

fn submission_table(report: &Report, layout: &Layout) -> Table {
    let mut table = layout.table("submission", "verdict");
    for row in rank(&report.submissions, |submission| submission.score) {
        let submission = row.entry;
        let marks = layout.columns.results(submission).into_iter().map(|result| {
            result.map_or((None, Verdict::JudgeError), |result| (result.score, result.verdict))
        });
        let mut cells = layout.cells(row.rank, &submission.path, submission.score, marks);
        cells.push(Cell::verdict(submission.verdict()));
        table.row(cells);
    }
    table
}

fn contestant_table(report: &Report, layout: &Layout) -> Table {
    let mut table = layout.table("contestant", "");
    for row in rank(&report.contestants, |contestant| contestant.score) {
        let results = layout.columns.best_results(row.entry);
        let marks = results.iter().zip(layout.columns.iter()).map(|(best, subtask)| {
            let score = best.and_then(|best| best.score);
            (score, report.task.standing(score, subtask.points))
        });
        table.row(layout.cells(row.rank, &row.entry.name, row.entry.score, marks));
    }
    table
}

/// Gives each reason once: one broken checker fails every submission the same way.
fn write_faults(submissions: &[Submission], out: &mut dyn Write) -> io::Result<()> {
    let mut paths_by_fault: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for submission in submissions {
        if let Some(fault) = submission.fault() {
            paths_by_fault.entry(fault).or_default().push(&submission.path);
        }
    }
    for (fault, paths) in paths_by_fault {
        let (named, others) = paths.split_at(paths.len().min(MOST_NAMES_FOR_A_FAULT));
        write!(out, "\n{FAULT}judge error{FAULT:#} for {}", printable_line(&named.join(", ")))?;
        if !others.is_empty() {
            write!(out, " and {} more", others.len())?;
        }
        writeln!(out, "\n  {}", printable(fault.trim_end()).replace('\n', "\n  "))?;
    }
    Ok(())
}

/// The columns that the two tables share.
struct Layout<'a> {
    task: &'a TaskSummary,
    columns: Columns<'a>,
    /// A heading for each subtask, if they all fit.
    labels: Option<Vec<&'a str>>,
}

impl<'a> Layout<'a> {
    fn of(report: &'a Report) -> Self {
        let (task, columns) = (&report.task, Columns::of(&report.submissions));
        let labels = columns.labels();
        let widths = labels
            .iter()
            .zip(columns.iter())
            .map(|(label, subtask)| 2 + label.width().max(task.show_points(subtask.points).len()));
        let fits = widths.sum::<usize>() <= WIDEST_SUBTASKS;
        Self { task, columns, labels: fits.then_some(labels) }
    }

    fn table(&self, name: &str, last: &str) -> Table {
        let subtasks = self.labels.as_deref().unwrap_or(&["solved"]);
        let mut headings = vec![("rank", Right), (name, Left), ("score", Right)];
        headings.extend(subtasks.iter().map(|&label| (label, Right)));
        headings.push((last, Left));
        Table::new(headings)
    }

    /// `marks` has a score and a verdict for each subtask.
    fn cells(
        &self,
        rank: Option<usize>,
        name: &str,
        total: Option<f64>,
        marks: impl ExactSizeIterator<Item = (Option<f64>, Verdict)>,
    ) -> Vec<Cell> {
        let mut cells = vec![
            rank.map_or_else(|| Cell::styled("-", DIM), Cell::plain),
            Cell::plain(name),
            Cell::styled(self.task.show_score(total), if total.is_some() { BOLD } else { FAULT }),
        ];
        if self.labels.is_some() {
            let cell = |(score, verdict)| {
                Cell::styled(self.task.show_score(score), verdict_style(verdict))
            };
            cells.extend(marks.map(cell));
        } else if total.is_some() {
            let all = marks.len();
            let solved = marks.filter(|&(_, verdict)| verdict == Verdict::Accepted).count();
            cells.push(Cell::plain(format!("{solved}/{all}")));
        } else {
            cells.push(Cell::styled("?", FAULT));
        }
        cells
    }
}
