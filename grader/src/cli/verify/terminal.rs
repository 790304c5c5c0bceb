//! The findings of `grader verify` as text.

use std::io::{self, Write};

use anstyle::Style;

use grader_authoring::verify::{Findings, LimitRange, Row, Timed};
use grader_base::text::{abridge, printable_line};
use grader_base::units::{millis, show_duration, show_millis};
use grader_base::verdict::Verdict;
use grader_report::table::{
    Align, BAD, Cell, DIM, FAULT, GOOD, MIDDLING, Table, short_labels, verdict_style,
};
use grader_task::Task;

/// One line of the findings.
pub struct FindingLine {
    pub style: Style,
    pub label: &'static str,
    pub text: String,
}

impl FindingLine {
    fn new(style: Style, label: &'static str, text: impl Into<String>) -> Self {
        Self { style, label, text: text.into() }
    }
}

pub fn write(task: &Task, findings: &Findings, out: &mut dyn Write) -> io::Result<()> {
    write_table(task, &findings.rows, out)?;
    for FindingLine { style, label, text } in remarks(task, findings) {
        writeln!(out, "{style}{label:>8}{style:#}  {}", printable_line(&abridge(&text)))?;
    }
    Ok(())
}

pub fn show_time(timed: &Timed) -> String {
    format!("{}{}", if timed.was_stopped { ">" } else { "" }, show_millis(timed.millis))
}

pub fn code(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Accepted => "ok",
        Verdict::Partial => "PA",
        Verdict::WrongAnswer => "WA",
        Verdict::TimeLimit => "TL",
        Verdict::MemoryLimit => "ML",
        Verdict::OutputLimit => "OL",
        Verdict::RuntimeError => "RE",
        Verdict::CompileError => "CE",
        Verdict::Skipped => "--",
        Verdict::JudgeError => "JE",
    }
}

fn write_table(task: &Task, rows: &[Row], out: &mut dyn Write) -> io::Result<()> {
    if rows.is_empty() {
        return Ok(());
    }
    let labels = short_labels(task.subtasks.iter().map(|subtask| subtask.name.as_str()).collect());
    let columns =
        [("submission", Align::Left), ("score", Align::Right), ("worst", Align::Right)].into_iter();
    let mut table = Table::new(columns.chain(labels.into_iter().map(|label| (label, Align::Left))));
    let mut seen = Vec::new();
    for row in rows {
        let path = &row.result.path;
        let name = if row.mislabelled || !row.contradictions.is_empty() {
            Cell::styled(format!("{path} !"), BAD.invert())
        } else {
            Cell::plain(path)
        };
        let score = Cell::plain(row.result.score.map_or("?".into(), |score| score.to_string()));
        let mut cells =
            vec![name, score, Cell::plain(row.worst.as_ref().map_or(String::new(), show_time))];
        for (index, verdict) in row.result.subtasks.iter().map(|one| one.verdict).enumerate() {
            if !seen.contains(&verdict) {
                seen.push(verdict);
            }
            if row.surprising.contains(&index) {
                cells.push(Cell::styled(format!("{}!", code(verdict)), BAD.invert()));
            } else {
                cells.push(Cell::styled(code(verdict), verdict_style(verdict)));
            }
        }
        table.row(cells);
    }
    table.write(out)?;
    let legend: Vec<_> =
        seen.into_iter().map(|verdict| format!("{} {verdict}", code(verdict))).collect();
    writeln!(out, "  {DIM}{}, ! surprise{DIM:#}\n", legend.join(", "))
}

pub fn remarks(task: &Task, findings: &Findings) -> Vec<FindingLine> {
    let mut remarks = Vec::new();
    remarks.extend(findings.passed.iter().map(|text| FindingLine::new(GOOD, "ok", text)));
    remarks.extend(time_remarks(task, &findings.limit_range));
    remarks
        .extend(findings.warnings.iter().map(|text| FindingLine::new(MIDDLING, "warning", text)));
    for row in &findings.rows {
        let result = &row.result;
        let path = &result.path;
        let failed_test = result.tests.iter().find(|test| test.verdict == Verdict::JudgeError);
        if let Some(cause) = result.error.as_ref().or(failed_test.map(|test| &test.message)) {
            remarks.push(FindingLine::new(FAULT, "error", format!("{path}: {cause}")));
        }
        let (style, label) =
            if row.solution.strict { (BAD, "surprise") } else { (MIDDLING, "label") };
        if row.mislabelled
            && let Some(expected) = row.solution.somewhere
        {
            let text = format!("{path} is labelled {}, but no subtask shows that", expected.name);
            remarks.push(FindingLine::new(style, label, text));
        }
        if let Some(how) = row.contradictions.first() {
            remarks.push(FindingLine::new(style, label, format!("{path} {how}")));
        }
        if let Some(&index) = row.surprising.first() {
            remarks.push(FindingLine::new(style, label, describe_surprise(task, row, index)));
        }
    }
    remarks.extend(findings.faults.iter().map(|text| FindingLine::new(BAD, "fault", text)));
    remarks
}

fn time_remarks(task: &Task, LimitRange { above, below }: &LimitRange) -> Vec<FindingLine> {
    let mut remarks = Vec::new();
    for (timed, what) in
        [(above, "slowest that should be in time"), (below, "fastest that should time out")]
    {
        if let Some(timed) = timed {
            let Timed { solution, test, .. } = timed;
            let text = format!("{what}: {}, {solution} on {test}", show_time(timed));
            remarks.push(FindingLine::new(DIM, "time", text));
        }
    }
    let (Some(above), Some(below)) = (above, below) else { return remarks };
    let limit = millis(task.limits.cpu);
    let shown = show_duration(task.limits.cpu);
    let range = format!(
        "time limits from {} to {}{} separate them",
        show_time(above),
        if below.was_stopped { "at least " } else { "" },
        show_millis(below.millis)
    );
    remarks.push(if above.millis >= below.millis {
        FindingLine::new(MIDDLING, "warning", "no time limit separates them")
    } else if above.was_stopped || !(above.millis..below.millis).contains(&limit) {
        FindingLine::new(MIDDLING, "warning", format!("{range}, but the limit is {shown}"))
    } else {
        FindingLine::new(GOOD, "ok", format!("{range}; the limit is {shown}"))
    });
    remarks
}

fn describe_surprise(task: &Task, Row { solution, result, .. }: &Row, index: usize) -> String {
    let subtask = &task.subtasks[index];
    let verdict = result.subtasks[index].verdict;
    let expected = solution.each[index].name;
    let path = &result.path;
    let text = format!("{path}, {}: expected {expected}, got {verdict}", subtask.name);
    if verdict == Verdict::CompileError {
        let first_error = result.compile.log.lines().find(|line| line.contains("rror"));
        return format!("{text}: {}", first_error.unwrap_or_default());
    }
    match subtask.tests().iter().map(|&id| &result.tests[id]).find(|test| test.verdict == verdict) {
        Some(test) if verdict != Verdict::Accepted => {
            format!("{text} on {}: {}", test.name, test.message)
        }
        _ => text,
    }
}
