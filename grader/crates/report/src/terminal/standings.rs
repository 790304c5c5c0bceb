//! A contest: everyone's total on each task.

use std::collections::HashSet;
use std::io::{self, Write};

use super::not_graded::short_reason;
use super::ranking::leading_cells;
use crate::Contest;
use crate::table::Align::{Left, Right};
use crate::table::{BOLD, Cell, DIM, Table, verdict_style};
use grader_base::text::{counted, printable_line, screen};

pub fn write(contest: &Contest, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "{BOLD}{}{BOLD:#} on {}, out of {}\n",
        counted(contest.standings.len(), "contestant"),
        counted(contest.reports.len(), "task"),
        contest.show_score(Some(contest.max_score())),
    )?;
    let names: Vec<_> = contest.reports.iter().map(|report| report.task.name.clone()).collect();
    let mut without_notes = table(contest, &names);
    without_notes.drop_last_column();
    if without_notes.width() <= screen::width() {
        return table(contest, &names).write(out);
    }
    let numbers: Vec<_> = (1..=names.len()).map(|number| format!("#{number}")).collect();
    table(contest, &numbers).write(out)?;
    let legend = numbers.iter().zip(&names).map(|(number, name)| format!("{number}={name}"));
    let legend = printable_line(&Vec::from_iter(legend).join("  "));
    writeln!(out, "\n{DIM}{}{DIM:#}", screen::wrap(&legend, "  ", "  "))
}

fn table(contest: &Contest, labels: &[String]) -> Table {
    let tasks = labels.iter().map(|label| (label.as_str(), Right));
    let leading = [("rank", Right), ("contestant", Left), ("score", Right)];
    let mut table = Table::new(leading.into_iter().chain(tasks).chain([("", Left)]));
    let mut absent = Vec::new();
    for report in &contest.reports {
        absent.push(HashSet::<_>::from_iter(report.absent().map(|(name, _)| name)));
    }
    for standing in &contest.standings {
        let name = standing.name.as_str();
        let score = standing.score;
        let mut cells = leading_cells(standing.rank, name, score, &contest.show_score(score));
        for ((report, total), absent) in contest.totals(standing).zip(&absent) {
            let task = &report.task;
            if absent.contains(name) {
                cells.push(Cell::styled("-", DIM));
            } else {
                let style = verdict_style(task.verdict_for_score(total, task.max_score));
                cells.push(Cell::styled(task.show_score(total), style));
            }
        }
        cells.extend(standing.reason.as_deref().map(short_reason));
        table.row(cells);
    }
    table
}
