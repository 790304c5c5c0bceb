//! One submission: its subtasks, what went wrong, and its total.

use std::io::{self, Write};

use super::Repeat;
use crate::report::digest::{SubtaskDigest, count, culprits};
use crate::report::table::Align::{Left, Right};
use crate::report::table::{BOLD, Cell, DIM, FAULT, Table, verdict_style};
use crate::report::{Submission, TaskSummary, TestResult, Verdict};
use crate::text::{printable, printable_line};
use crate::units::show_millis;

const MOST_FAILURES: usize = 3;
const MOST_LOG_LINES: usize = 30;
const MOST_EXCERPT_LINES: usize = 6;
const MOST_LINE_CHARS: usize = 240;

pub fn write(
    task: &TaskSummary,
    submission: &Submission,
    repeat: Repeat,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(
        out,
        "{BOLD}{}{BOLD:#} ({}) on {}: {}, {}\n",
        printable_line(&submission.path),
        printable_line(&submission.kind()),
        printable_line(&task.name),
        task.show_time_limit(),
        task.memory_limit_bytes,
    )?;
    if let Some(error) = &submission.error {
        write_log(Verdict::JudgeError, error, out)?;
    } else if let Some(compile) = submission.compile_error() {
        write_log(Verdict::CompileError, &compile.log, out)?;
    } else {
        let subtasks = submission.subtask_digests();
        subtask_table(task, &subtasks).write(out)?;
        writeln!(out)?;
        write_failures(submission, &subtasks, repeat, out)?;
    }
    write_total(task, submission, out)
}

fn write_log(verdict: Verdict, log: &str, out: &mut dyn Write) -> io::Result<()> {
    let style = verdict_style(verdict);
    writeln!(out, "{style}{verdict}{style:#}")?;
    for line in trimmed(log, MOST_LOG_LINES) {
        writeln!(out, "  {line}")?;
    }
    writeln!(out)
}

fn subtask_table(task: &TaskSummary, subtasks: &[SubtaskDigest]) -> Table {
    let mut table = Table::new([
        ("subtask", Left),
        ("score", Right),
        ("of", Right),
        ("verdict", Left),
        ("time", Right),
        ("memory", Right),
        ("", Left),
    ]);
    for SubtaskDigest { result, worst, culprit } in subtasks {
        table.row([
            Cell::plain(&result.name),
            Cell::styled(task.show_score(result.score), verdict_style(result.verdict)),
            Cell::styled(task.show_points(result.points), DIM),
            Cell::verdict(result.verdict),
            worst.map(|(cpu_ms, _)| Cell::plain(show_millis(cpu_ms))).unwrap_or_default(),
            worst.map(|(_, memory)| Cell::plain(memory)).unwrap_or_default(),
            culprit.map(|test| Cell::styled(&test.name, DIM)).unwrap_or_default(),
        ]);
    }
    table
}

fn write_failures(
    submission: &Submission,
    subtasks: &[SubtaskDigest],
    repeat: Repeat,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut shown = culprits(subtasks);
    // A judge error is why there is no score, so it is never among those left out.
    shown.sort_by_key(|test| test.verdict != Verdict::JudgeError);
    shown.truncate(MOST_FAILURES);
    for test in &shown {
        write_failure(test, &repeat(submission, test), out)?;
    }
    let failed = submission.tests.iter().filter(|test| test.failed()).count();
    if failed > shown.len() {
        let more = count(failed - shown.len(), "more test");
        writeln!(out, "{DIM}{more} failed; --html and --json list them all.{DIM:#}\n")?;
    }
    Ok(())
}

fn write_failure(test: &TestResult, command: &str, out: &mut dyn Write) -> io::Result<()> {
    let style = verdict_style(test.verdict);
    let name = printable_line(&test.name);
    writeln!(out, "{style}{}{style:#} on {BOLD}{name}{BOLD:#}", test.verdict)?;
    let remarks = test.remarks();
    for (label, text) in [("message", remarks.as_str())].into_iter().chain(test.evidence()) {
        write_field(label, &trimmed(text, MOST_EXCERPT_LINES), out)?;
    }
    if !command.is_empty() {
        write_field("repeat", &[printable_line(command)], out)?;
    }
    writeln!(out)
}

fn write_field(mut label: &str, lines: &[String], out: &mut dyn Write) -> io::Result<()> {
    for line in lines {
        writeln!(out, "  {DIM}{label:8}{DIM:#}  {line}")?;
        label = "";
    }
    Ok(())
}

fn write_total(task: &TaskSummary, submission: &Submission, out: &mut dyn Write) -> io::Result<()> {
    let scores: Vec<_> = submission.subtasks.iter().map(|one| task.show_score(one.score)).collect();
    let sum = if scores.len() > 1 { scores.join("/") + " = " } else { String::new() };
    let standing = task.standing(submission.score, task.max_score);
    let style = verdict_style(standing).bold();
    write!(out, "Score: {style}{sum}{}{style:#}", task.show_score(submission.score))?;
    match standing {
        Verdict::JudgeError => write!(out, " {FAULT}(unknown after a judge error){FAULT:#}")?,
        Verdict::Accepted => {}
        _ => write!(out, " of {}", task.show_points(task.max_score))?,
    }
    writeln!(out, "{}", if task.partial { " (partial run)" } else { "" })
}

/// The printable start of `text`, ending in a note of how much is left out.
fn trimmed(text: &str, most_lines: usize) -> Vec<String> {
    let shorten = |line: &str| match line.char_indices().nth(MOST_LINE_CHARS) {
        Some((end, _)) => printable(&line[..end]) + "...",
        None => printable(line),
    };
    let mut rest = text.trim_end().lines();
    let mut lines: Vec<_> = rest.by_ref().take(most_lines).map(shorten).collect();
    if let more @ 1.. = rest.count() {
        lines.push(format!("{DIM}... {}{DIM:#}", count(more, "more line")));
    }
    lines
}
