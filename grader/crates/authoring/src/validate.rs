//! Asks a task's validators about an input.

use std::fs::File;
use std::path::Path;

use grader_base::bounds;
use grader_base::error::Result;
use grader_base::text::{self, abridge, fill};
use grader_grading::context::Context;
use grader_grading::run::HelperJob;
use grader_task::{Call, Group};

pub enum Validity {
    Valid(Vec<Bound>),
    /// Holds the validator's reason.
    Invalid(String),
}

/// How near an input comes to one of a validator's bounds.
#[derive(Clone)]
pub struct Bound {
    pub name: String,
    pub kind: BoundKind,
    /// The bound is reached if the value is the limit.
    pub value: f64,
    pub limit: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum BoundKind {
    /// From a line `bound NAME VALUE LIMIT` of the validator's output.
    Stated,
    /// These three are from testlib's report, which says only yes or no. The limit is then 1.
    Least,
    Largest,
    Feature,
}

const TESTLIB_REPORT: &str = "overview.log";

pub fn for_subtask(context: &Context, subtask: &Group, input: &Path) -> Result<Validity> {
    let mut bounds = Vec::new();
    for call in &subtask.validators {
        match run(context, call, input)? {
            Validity::Valid(more) => bounds.extend(more),
            invalid => return Ok(invalid),
        }
    }
    Ok(Validity::Valid(bounds))
}

/// Runs one validator, and asks it for its report on bounds if it is made with testlib.
pub fn with_all_bounds(context: &Context, call: &Call, input: &Path) -> Result<Validity> {
    let source = text::read_bytes(&call.helper.source, bounds::SOURCE).unwrap_or_default();
    if String::from_utf8_lossy(&source).contains("registerValidation(arg") {
        let asking = call.with_args(&["--testOverviewLogFileName".into(), TESTLIB_REPORT.into()]);
        // A validator that counts its arguments rejects every input when it gets more.
        if let valid @ Validity::Valid(_) = run(context, &asking, input)? {
            return Ok(valid);
        }
    }
    run(context, call, input)
}

fn run(context: &Context, call: &Call, input: &Path) -> Result<Validity> {
    let mut workspace = context.workspace()?;
    let args = call.args.iter().map(|arg| fill(arg, &[("{input}", &input.to_string_lossy())]));
    let call = Call { args: args.collect(), ..call.clone() };
    let mut job = HelperJob::new(context, &mut workspace, "validator", &call)?;
    job.stdin = Some(input.to_owned());
    let validator = job.run(&mut workspace)?;
    let run = &validator.run;
    let printed = validator.printed();
    if run.exceeded.is_some() {
        return Err(validator.fault(run.explain()));
    }
    // Kattis's validators accept with 42. A signal, as from a failed `assert`, rejects.
    if !matches!(run.exit_code(), Some(0 | 42)) {
        let last_line = run.stderr.trim().lines().last().or(printed.trim().lines().last());
        let reason = last_line.map_or(format!("the validator {}", run.describe()), abridge);
        return Ok(Validity::Invalid(reason));
    }
    let mut bounds: Vec<_> = printed.lines().filter_map(stated_bound).collect();
    bounds.extend(
        validator.wrote(TESTLIB_REPORT).unwrap_or_default().lines().flat_map(testlib_bounds),
    );
    Ok(Validity::Valid(bounds))
}

fn stated_bound(line: &str) -> Option<Bound> {
    let ["bound", name, value, limit] = line.split_whitespace().collect::<Vec<_>>()[..] else {
        return None;
    };
    let value = value.parse().ok()?;
    let limit = limit.parse().ok()?;
    Some(Bound { name: name.to_owned(), kind: BoundKind::Stated, value, limit })
}

/// Reads a line such as `"n": min-value-hit max-value-hit` or `feature "tree": hit`.
fn testlib_bounds(line: &str) -> Vec<Bound> {
    let Some((subject, hits)) = line.rsplit_once("\":") else { return Vec::new() };
    let (name, kinds): (_, &[_]) = match subject.split_once('"') {
        Some(("", name)) => {
            (name, &[(BoundKind::Least, "min-value-hit"), (BoundKind::Largest, "max-value-hit")])
        }
        Some(("feature ", name)) => (name, &[(BoundKind::Feature, "hit")]),
        _ => return Vec::new(),
    };
    let mut bounds = Vec::new();
    for &(kind, word) in kinds {
        let value = f64::from(hits.split_whitespace().any(|hit| hit == word));
        bounds.push(Bound { name: name.to_owned(), kind, value, limit: 1.0 });
    }
    bounds
}

/// A validator's `reason`, with its "line N" of the cleaned input changed to a line of `original`.
pub fn in_original_lines(context: &Context, reason: &str, original: &Path) -> String {
    let (before, rest) = reason.split_once("line ").unwrap_or_default();
    let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
    if let Ok(line) = rest[..rest.len() - after.len()].parse()
        && let Ok(file) = File::open(original)
        && let Ok(line) = context.task.whitespace.original_line(file, line)
    {
        return format!("{before}line {line}{after}");
    }
    reason.to_owned()
}
