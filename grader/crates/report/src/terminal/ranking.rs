//! Several submissions: who came where.

use std::io::{self, Write};

use super::not_graded::{short_reason, write_faults};
use crate::scoreboard::{Mark, Scoreboard, ScoreboardRow};
use crate::table::Align::{Left, Right};
use crate::table::{BOLD, Cell, DIM, FAULT, Table, verdict_style};
use crate::{Report, TaskSummary, Verdict};
use grader_base::text::{counted, printable_line, screen};

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let task = &report.task;
    let Scoreboard { columns, submissions, contestants } = Scoreboard::of(report);
    let mut labels = Some(columns.labels());
    let mut ranking = table(task, ["submission", "verdict"], labels.as_deref(), &submissions);
    // One count of solved subtasks then replaces the column for each.
    if ranking.width() > screen::width() {
        labels = None;
        ranking = table(task, ["submission", "verdict"], None, &submissions);
    }
    writeln!(
        out,
        "{BOLD}{}{BOLD:#} on {}, out of {}\n",
        counted(submissions.len(), "submission"),
        printable_line(&task.name),
        task.show_points(task.max_score),
    )?;
    ranking.write(out)?;
    if !contestants.is_empty() {
        let heading = counted(contestants.len(), "contestant");
        writeln!(out, "\n{BOLD}{heading}{BOLD:#}, by their best result on each subtask\n")?;
        table(task, ["contestant", ""], labels.as_deref(), &contestants).write(out)?;
    }
    write_faults(&report.submissions, out)
}

fn table(
    task: &TaskSummary,
    [name, last]: [&str; 2],
    labels: Option<&[&str]>,
    rows: &[ScoreboardRow],
) -> Table {
    let subtasks = labels.unwrap_or(&["solved"]).iter().map(|&label| (label, Right));
    let leading = [("rank", Right), (name, Left), ("score", Right)];
    let mut table = Table::new(leading.into_iter().chain(subtasks).chain([(last, Left)]));
    let cell = |mark: &Mark| Cell::styled(task.show_score(mark.score), verdict_style(mark.verdict));
    for row in rows {
        let mut cells = leading_cells(row.rank, row.name, row.score, &task.show_score(row.score));
        match labels {
            Some(_) => cells.extend(row.marks.iter().map(cell)),
            None => cells.push(solved(row)),
        }
        cells.extend(row.submission.map(|(_, verdict)| Cell::verdict(verdict)));
        cells.extend(row.reason.map(short_reason));
        table.row(cells);
    }
    table
}

/// The rank, the name and the score.
pub fn leading_cells(
    rank: Option<usize>,
    name: &str,
    score: Option<f64>,
    shown: &str,
) -> Vec<Cell> {
    vec![
        rank.map_or_else(|| Cell::styled("-", DIM), Cell::plain),
        Cell::plain(name),
        Cell::styled(shown, if score.is_some() { BOLD } else { FAULT }),
    ]
}

fn solved(row: &ScoreboardRow) -> Cell {
    let solved = row.marks.iter().filter(|mark| mark.verdict == Verdict::Accepted).count();
    match row.score {
        Some(_) => Cell::plain(format!("{solved}/{}", row.marks.len())),
        None => Cell::styled("?", FAULT),
    }
}
