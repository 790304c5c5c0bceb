//! `grader verify`.

use std::io::{self, Write};

use super::args::{Common, SolutionArgs, VerifyArgs};
use super::console::Console;
use super::{Status, setup};
use crate::authoring::verify::{self, Findings, Row};
use crate::error::Result;
use crate::judge::Selection;
use crate::report::table::{
    Align, BAD, Cell, DIM, FAULT, GOOD, MIDDLING, Table, short_labels, verdict_style,
};
use crate::task::Task;
use crate::text::{abridge, counted, printable_line};
use crate::verdict::Verdict;

pub fn verify(common: &Common, console: &Console, args: &VerifyArgs) -> Result<Status> {
    let context = setup::context(common, console, &SolutionArgs::default(), Vec::new())?;
    let selection = Selection { skip_incomplete: args.skip_incomplete, ..Selection::default() };
    let findings = verify::verify(&context, &selection, &args.submissions)?;
    let surprises =
        findings.rows.iter().filter(|row| row.sample.binding && row.is_surprise()).count();
    let unjudged = findings.rows.iter().filter(|row| row.result.score.is_none()).count();
    let (status, conclusion) = match (findings.faults.len(), surprises, unjudged) {
        (0, 0, 0) => (Status::Success, None),
        (0, _, 0) => (
            Status::GradedLower,
            Some(format!("{} did not score as expected", counted(surprises, "submission"))),
        ),
        (0, _, _) => (
            Status::JudgingFailed,
            Some(format!("{} could not be judged", counted(unjudged, "submission"))),
        ),
        (faults, _, _) => {
            (Status::BadUsageOrTask, Some(format!("the task has {}", counted(faults, "fault"))))
        }
    };
    console.say(|out| {
        write_table(&context.task, &findings.rows, out)?;
        write_remarks(&context.task, &findings, out)?;
        if conclusion.is_none() {
            writeln!(out, "\nThe task is in order.")?;
        }
        Ok(())
    })?;
    conclusion.inspect(|conclusion| console.error(conclusion));
    Ok(status)
}

fn code(verdict: Verdict) -> &'static str {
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
    let columns = [("submission", Align::Left), ("score", Align::Right)].into_iter();
    let mut table = Table::new(columns.chain(labels.into_iter().map(|label| (label, Align::Left))));
    let mut seen = Vec::new();
    for row in rows {
        let path = row.sample.path.strip_prefix(&task.root).unwrap_or(&row.sample.path).display();
        let name = if row.mislabelled {
            Cell::styled(format!("{path} !"), BAD.invert())
        } else {
            Cell::plain(path)
        };
        let score = Cell::plain(row.result.score.map_or("?".into(), |score| score.to_string()));
        let verdicts = row.result.subtasks.iter().enumerate().map(|(index, subtask)| {
            let verdict = subtask.verdict;
            if !seen.contains(&verdict) {
                seen.push(verdict);
            }
            match row.surprising.contains(&index) {
                true => Cell::styled(format!("{}!", code(verdict)), BAD.invert()),
                false => Cell::styled(code(verdict), verdict_style(verdict)),
            }
        });
        table.row([name, score].into_iter().chain(verdicts));
    }
    table.write(out)?;
    let legend: Vec<_> =
        seen.into_iter().map(|verdict| format!("{} {verdict}", code(verdict))).collect();
    writeln!(out, "  {DIM}{}, ! surprise{DIM:#}\n", legend.join(", "))
}

fn write_remarks(task: &Task, findings: &Findings, out: &mut dyn Write) -> io::Result<()> {
    let mut remark = |style: anstyle::Style, label: &str, text: &str| {
        writeln!(out, "{style}{label:>8}{style:#}  {}", printable_line(&abridge(text)))
    };
    findings.passed.iter().try_for_each(|text| remark(GOOD, "ok", text))?;
    findings.warnings.iter().try_for_each(|text| remark(MIDDLING, "warning", text))?;
    for row in &findings.rows {
        let (result, path) = (&row.result, &row.result.path);
        let fault = result
            .tests
            .iter()
            .find(|test| test.verdict == Verdict::JudgeError)
            .map(|test| &test.message);
        if let Some(cause) = result.error.as_ref().or(fault) {
            remark(FAULT, "error", &format!("{path}: {cause}"))?;
        }
        let (style, label) =
            if row.sample.binding { (BAD, "surprise") } else { (MIDDLING, "label") };
        if let Some(promise) = row.sample.somewhere.filter(|_| row.mislabelled) {
            remark(
                style,
                label,
                &format!("{path} is labelled {}, but no subtask shows that", promise.name),
            )?;
        }
        if let Some(&index) = row.surprising.first() {
            let (subtask, expected) = (&task.subtasks[index], row.sample.each[index].name);
            let verdict = result.subtasks[index].verdict;
            let culprit = subtask
                .tests
                .iter()
                .map(|&test| &result.tests[test])
                .find(|test| test.verdict == verdict);
            let why = match (verdict, culprit) {
                (Verdict::CompileError, _) => format!(
                    ": {}",
                    result
                        .compile
                        .log
                        .lines()
                        .find(|line| line.contains("rror"))
                        .unwrap_or_default()
                ),
                (Verdict::Accepted, _) | (_, None) => String::new(),
                (_, Some(test)) => format!(" on {}: {}", test.name, test.message),
            };
            remark(
                style,
                label,
                &format!("{path}, {}: expected {expected}, got {verdict}{why}", subtask.name),
            )?;
        }
    }
    findings.faults.iter().try_for_each(|text| remark(BAD, "fault", text))
}
