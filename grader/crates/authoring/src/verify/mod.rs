//! Checks a task against itself: its inputs, its answers and its jury solutions.

mod claims;
mod inputs;
mod model;
mod points;
mod solutions;
mod timing;

use std::path::PathBuf;

pub use solutions::Row;
pub use timing::{LONGER_LIMIT_FACTOR, LimitRange, Timed};

use grader_base::error::Result;
use grader_base::limits::Limits;
use grader_base::text::counted;
use grader_base::verdict::Verdict;
use grader_grading::context::Context;
use grader_grading::grade::{Plan, Selection, Stop, grade};
use grader_grading::judge::Judge;
use grader_grading::submissions::Submitted;
use grader_grading::testset::Trust;
use grader_report::Submission;
use grader_task::{Claim, Task};

#[derive(Default)]
pub struct Findings<'a> {
    /// What was checked and found right.
    pub passed: Vec<String>,
    pub warnings: Vec<String>,
    /// What makes the task unfit to grade with.
    pub faults: Vec<String>,
    pub rows: Vec<Row<'a>>,
    /// The model's worst time, unless it has a row.
    pub model_time: Option<Timed>,
    pub limit_range: LimitRange,
}

/// If `only` names files or folders, the other jury solutions are not run. `stop` says how far each
/// is run in a subtask that it fails.
pub fn verify<'a>(
    context: &'a Context,
    selection: &Selection,
    only: &[PathBuf],
    mut stop: Stop,
) -> Result<Findings<'a>> {
    let task = &context.task;
    let mut findings = Findings { warnings: task.jury.unchecked.clone(), ..Findings::default() };
    let solutions = findings.choose_solutions(context, only)?;
    let mut claims = solutions.iter().flat_map(|solution| &solution.claims);
    if claims.any(|claim| matches!(claim, Claim::Tests { .. })) {
        stop = Stop::AtOwnTimeLimit;
    }
    let mut plan = Plan::new(context, selection, stop, Trust::Nothing)?;
    plan.tests.prepare(|_| true)?;
    let judge = Judge::new(context)?;
    let pinned = task.tests.iter().filter(|test| test.input.pin().is_some()).count();
    if pinned > 0 {
        let tests = counted(pinned, "generated test");
        findings.passed.push(format!("{tests} made again, with the pinned hashes"));
    }
    findings.check_inputs(context, &plan)?;
    findings.look_for_duplicates(&plan);
    findings.look_for_equal_answers(task, &plan);
    findings.check_rounding(task);

    let submissions: Vec<_> = solutions.iter().map(|solution| Submitted::jury(solution)).collect();
    for (solution, (result, _)) in solutions.into_iter().zip(grade(&judge, &plan, &submissions)) {
        findings.add_row(task, &plan, solution, result);
    }
    let mut model = None;
    if let Some(result) = findings.complete_row_of_model(task, &plan).cloned() {
        findings.check_model(task, &result);
    } else if let Some(submitted) = Submitted::model(task) {
        plan.stop = Stop::Never;
        for (result, error) in grade(&judge, &plan, &[submitted]) {
            if let Some(error) = error {
                return Err(error);
            }
            findings.check_model(task, &result);
            findings.model_time = timing::worst(task, &result, 0..task.tests.len());
            model = Some(result);
        }
    } else {
        findings.warnings.push("the task has no `model`, so its answers are unchecked".into());
    }
    findings.limit_range = timing::limit_range(&judge, &plan, &mut findings.rows, model.as_ref());
    Ok(findings)
}

/// Whether a verdict says something about the solution: it was run, and could be judged.
fn is_known(verdict: Verdict) -> bool {
    !matches!(verdict, Verdict::Skipped | Verdict::JudgeError)
}

/// The task's limits, with the time that the language of `result` gets.
fn limits_of(task: &Task, result: &Submission) -> Limits {
    match task.languages.named(&result.language) {
        Ok(language) => language.scaled(task.limits),
        Err(_) => task.limits,
    }
}

impl Findings<'_> {
    /// The model's result as one of the jury's solutions, if it has passed every test as that.
    fn complete_row_of_model(&self, task: &Task, plan: &Plan) -> Option<&Submission> {
        let model = task.jury.model.as_ref()?;
        if model.helper.name.is_some() || !model.args.is_empty() {
            return None;
        }
        let row = self.rows.iter().find(|row| row.solution.path == model.helper.source)?;
        let passed = row.result.tests.iter().filter(|test| test.verdict == Verdict::Accepted);
        (passed.count() == plan.tests.count()).then_some(&row.result)
    }
}
