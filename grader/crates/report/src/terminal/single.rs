//! One submission: its subtasks, what went wrong, and its total.

use std::io::{self, Write};

use anstyle::Style;

use super::Repeat;
use super::fields::{write_command, write_excerpts, write_field, write_hint, write_log};
use crate::summary::{Resources, SubtaskSummary, deciding_tests};
use crate::table::Align::{Left, Right};
use crate::table::{BOLD, Cell, DIM, FAULT, Table, verdict_style};
use crate::{Submission, SubtaskResult, TaskSummary, TestResult, Verdict};
use grader_base::text::screen::{self, wrap};
use grader_base::text::{counted, is_example_name, printable_line};
use grader_base::units::show_millis;

const MOST_FAILURES: usize = 3;
const MOST_LISTED_TESTS: usize = 20;

pub fn write(
    task: &TaskSummary,
    submission: &Submission,
    repeat: Repeat,
    out: &mut dyn Write,
) -> io::Result<()> {
    let heading = format!(
        "{BOLD}{}{BOLD:#} ({}) on {}: {}, {}",
        printable_line(&submission.path),
        printable_line(&submission.kind()),
        printable_line(&task.name),
        task.show_time_limit(),
        task.memory_limit_bytes,
    );
    writeln!(out, "{}\n", wrap(&heading, "", "  "))?;
    if let Some(error) = &submission.error {
        write_log(Verdict::JudgeError, error, out)?;
    } else if let Some(compile) = submission.compile_error() {
        write_log(Verdict::CompileError, &compile.log, out)?;
    } else {
        let subtasks = submission.subtask_summaries();
        if task.partial {
            write_selected_tests(&submission.tests, out)?;
        }
        // After a few tests that earned nothing, a row for each subtask would add only length.
        let ran = submission.tests.iter().filter(|test| test.verdict != Verdict::Skipped).count();
        if !(task.partial && ran <= MOST_LISTED_TESTS && submission.score == Some(0.0)) {
            write_subtasks(task, &subtasks, out)?;
        }
        write_failures(submission, &subtasks, repeat, out)?;
    }
    for hint in &submission.hints {
        write_hint(hint, out)?;
        writeln!(out)?;
    }
    write_total(task, submission, out)
}

/// Lists the tests that ran in a partial run, since the subtasks' scores do not show how they did.
fn write_selected_tests(tests: &[TestResult], out: &mut dyn Write) -> io::Result<()> {
    let ran: Vec<_> = tests.iter().filter(|test| test.verdict != Verdict::Skipped).collect();
    if ran.len() <= MOST_LISTED_TESTS {
        let mut table =
            Table::new([("test", Left), ("verdict", Left), ("time", Right), ("memory", Right)]);
        for test in &ran {
            let named = [Cell::plain(&test.name), Cell::verdict(test.verdict)];
            table.row(named.into_iter().chain(usage_cells(test.usage())));
        }
        table.write(out)?;
    }
    let accepted = ran.iter().filter(|test| test.verdict == Verdict::Accepted).count();
    writeln!(out, "  {BOLD}{accepted} of {} accepted{BOLD:#}\n", counted(ran.len(), "test"))
}

fn write_subtasks(
    task: &TaskSummary,
    subtasks: &[SubtaskSummary],
    out: &mut dyn Write,
) -> io::Result<()> {
    if subtasks.iter().all(|subtask| subtask.result.verdict == Verdict::Skipped) {
        return Ok(());
    }
    let mut table = Table::new([
        ("subtask", Left),
        ("score", Right),
        ("of", Right),
        ("verdict", Left),
        ("time", Right),
        ("memory", Right),
        ("", Left),
    ]);
    for SubtaskSummary { result, worst, deciding_test } in subtasks {
        let [time, memory] = usage_cells(worst.filter(|_| result.was_tried()));
        table.row([
            Cell::plain(&result.name),
            Cell::styled(task.show_score(result.score), verdict_style(result.verdict)),
            Cell::styled(task.show_points(result.points), DIM),
            Cell::verdict(result.verdict),
            time,
            memory,
            deciding_test.map(|test| Cell::styled(&test.name, DIM)).unwrap_or_default(),
        ]);
    }
    if table.width() > screen::width() {
        table.drop_last_column();
    }
    table.write(out)?;
    writeln!(out)
}

fn usage_cells(usage: Option<Resources>) -> [Cell; 2] {
    let cells = |used: Resources| [Cell::plain(show_millis(used.cpu_ms)), Cell::plain(used.memory)];
    usage.map(cells).unwrap_or_default()
}

fn write_failures(
    submission: &Submission,
    subtasks: &[SubtaskSummary],
    repeat: Repeat,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut shown = deciding_tests(subtasks);
    let failures = || submission.tests.iter().filter(|test| test.failed());
    let size =
        |test: &TestResult| test.excerpts.as_ref().map_or(usize::MAX, |shown| shown.input.len());
    // An example comes first, since the statement explains it, and otherwise the smallest test.
    if let Some(clearest) = failures().min_by_key(|test| (!is_example_name(&test.name), size(test)))
    {
        let is_alike =
            |test: &TestResult| is_example_name(&test.name) && test.verdict == clearest.verdict;
        shown.retain(|test| test.name != clearest.name && !is_alike(test));
        shown.insert(0, clearest);
    }
    // A judge error is why there is no score, so it is never among those left out.
    shown.sort_by_key(|test| test.verdict != Verdict::JudgeError);
    shown.truncate(MOST_FAILURES);
    for test in &shown {
        write_failure(test, &repeat(submission, test), out)?;
    }
    let failed = failures().count();
    if failed > shown.len() {
        let more = counted(failed - shown.len(), "more test");
        writeln!(out, "{DIM}{more} failed; --html and --json list them all.{DIM:#}\n")?;
    }
    Ok(())
}

fn write_failure(test: &TestResult, command: &str, out: &mut dyn Write) -> io::Result<()> {
    let style = verdict_style(test.verdict);
    let name = printable_line(&test.name);
    writeln!(out, "{style}{}{style:#} on {BOLD}{name}{BOLD:#}", test.verdict)?;
    write_field("message", &test.remarks(), out)?;
    if let Some(excerpts) = &test.excerpts {
        write_excerpts(excerpts, true, out)?;
    }
    if !command.is_empty() {
        write_command("repeat", &printable_line(command), out)?;
    }
    writeln!(out)
}

fn write_total(task: &TaskSummary, submission: &Submission, out: &mut dyn Write) -> io::Result<()> {
    let Some(most) = submission.points_tried(task) else {
        return writeln!(out, "No score, since no subtask with points was run in full.");
    };
    let show = |subtask: &SubtaskResult| {
        if task.partial && !subtask.was_tried() {
            "-".to_owned()
        } else {
            task.show_score(subtask.score)
        }
    };
    let scores: Vec<_> = submission.subtasks.iter().map(show).collect();
    let verdict = task.verdict_for_score(submission.score, most);
    let style = verdict_style(verdict).bold();
    let total = task.show_score(submission.score);
    let rest = match verdict {
        Verdict::JudgeError => " (unknown after a judge error)".to_owned(),
        _ if most < task.max_score => format!(" of the {} tried", task.show_points(most)),
        Verdict::Accepted => String::new(),
        _ => format!(" of {}", task.show_points(most)),
    };
    let remark = if task.partial { " (partial run)" } else { "" };
    let mut sum = scores.join("/") + " = ";
    if scores.len() <= 1 || format!("Score: {sum}{total}{rest}{remark}").len() > screen::width() {
        sum.clear();
    }
    let rest_style = if verdict == Verdict::JudgeError { FAULT } else { Style::new() };
    writeln!(out, "Score: {style}{sum}{total}{style:#}{rest_style}{rest}{rest_style:#}{remark}")
}
