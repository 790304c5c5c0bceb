//! Asks a task's validators about an input.

use std::path::Path;

use crate::check;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::task::{Call, Subtask};
use crate::text::abridge;

/// A valid input's values beside their limits, or why the input is invalid.
pub type Validity = Result<Vec<Bound>, String>;

/// A line `bound NAME VALUE LIMIT` of a validator's output.
pub struct Bound {
    pub name: String,
    pub value: f64,
    pub limit: f64,
}

pub fn for_subtask(context: &Context, subtask: &Subtask, input: &Path) -> Result<Validity> {
    let mut bounds = Vec::new();
    for validator in &subtask.validators {
        match run(context, validator, input)? {
            Ok(more) => bounds.extend(more),
            invalid => return Ok(invalid),
        }
    }
    Ok(Ok(bounds))
}

fn run(context: &Context, validator: &Call, input: &Path) -> Result<Validity> {
    let Context { task, workshop, .. } = context;
    let program = workshop.helper(task, validator)?;
    let mut cell = workshop.sandbox.cell()?;
    let stdout = cell.file("validator-stdout");
    let mut spec = program.spec(cell.folder("helper")?, task.helper_limits());
    (spec.stdin, spec.stdout) = (Some(input.to_owned()), Some(stdout.clone()));
    let run = cell.run(spec)?;
    if run.exceeded.is_some() {
        return Err(Error::task(format!("the validator ({}) {}", program.title, run.explain())));
    }
    let printed = check::reply(&stdout).unwrap_or_default();
    // 42 is how Kattis's validators say yes. A failed `assert` is a signal, and says no.
    if matches!(run.exit_code(), Some(0 | 42)) {
        return Ok(Ok(printed.lines().filter_map(bound).collect()));
    }
    let reason = [&run.stderr, &printed].into_iter().find_map(|said| said.trim().lines().last());
    Ok(Err(reason.map_or_else(|| format!("the validator {}", run.describe()), abridge)))
}

fn bound(line: &str) -> Option<Bound> {
    let ["bound", name, value, limit] = line.split_whitespace().collect::<Vec<_>>()[..] else {
        return None;
    };
    Some(Bound { name: name.to_owned(), value: value.parse().ok()?, limit: limit.parse().ok()? })
}

/// Makes the "line N" of a complaint about the cleaned input refer to the file as the user wrote it.
pub fn in_original_lines(context: &Context, complaint: &str, original: &Path) -> String {
    let renumbered = complaint.split_once("line ").and_then(|(before, rest)| {
        let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        let line = rest[..rest.len() - after.len()].parse().ok()?;
        let line = context
            .task
            .whitespace
            .original_line(std::fs::File::open(original).ok()?, line)
            .ok()?;
        Some(format!("{before}line {line}{after}"))
    });
    renumbered.unwrap_or_else(|| complaint.to_owned())
}
