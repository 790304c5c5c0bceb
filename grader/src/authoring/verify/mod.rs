//! Checks a task against itself: its inputs, its answers and its sample submissions.

mod inputs;
mod model;
mod samples;

use std::path::PathBuf;

pub use samples::Row;

use crate::context::Context;
use crate::error::Result;
use crate::files::shorten;
use crate::judge::{self, Entry, Judge, Plan, Selection, Stop};
use crate::program::Choice;
use crate::testset::Trust;
use crate::text::counted;

#[derive(Default)]
pub struct Findings<'a> {
    /// What was checked and found right.
    pub passed: Vec<String>,
    pub warnings: Vec<String>,
    /// What makes the task unfit to grade with.
    pub faults: Vec<String>,
    pub rows: Vec<Row<'a>>,
}

/// With `only`, just those of the sample submissions are run.
pub fn verify<'a>(
    context: &'a Context,
    selection: &Selection,
    only: &[PathBuf],
) -> Result<Findings<'a>> {
    let task = &context.task;
    let samples = samples::choose(task, only)?;
    let mut plan = Plan::new(context, selection, Stop::AtOwnZero, Trust::Nothing)?;
    let judge = Judge::new(context)?;
    let mut findings = Findings::default();
    let recipes = task.generated_tests().count();
    if recipes > 0 {
        findings.passed.push(format!(
            "{} made again, with the pinned hashes",
            counted(recipes, "generated test")
        ));
    }
    findings.check_inputs(context, &plan)?;
    findings.look_for_duplicates(&plan);

    let entries: Vec<_> = samples
        .iter()
        .map(|sample| Entry::file(&shorten(&sample.path), &Choice::default()))
        .collect();
    let results = judge::grade(&judge, &plan, &entries, None);
    for (sample, (result, _)) in samples.into_iter().zip(results) {
        findings.add_row(task, &plan, sample, result);
    }
    match Entry::model(task) {
        Some(model) => {
            plan.stop = Stop::Never;
            for (result, error) in judge::grade(&judge, &plan, &[model], None) {
                error.map_or(Ok(()), Err)?;
                findings.check_model(task, &result);
            }
        }
        None => {
            findings.warnings.push("the task has no `model`, so its answers are unchecked".into())
        }
    }
    Ok(findings)
}
