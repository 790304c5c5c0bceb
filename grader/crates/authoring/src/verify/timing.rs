//! The range of time limits that separates the solutions that should pass from those that should not.

use std::collections::HashMap;

use rayon::prelude::*;

use super::{Row, is_known, limits_of};
use grader_base::units::millis;
use grader_base::verdict::Verdict;
use grader_grading::grade::Plan;
use grader_grading::judge::{Built, Judge};
use grader_grading::submissions::Submitted;
use grader_report::{Submission, TestResult};
use grader_task::{Claim, Task, TestId};

/// A solution that should be too slow is given this many times the limit, to see by how much it is.
pub const LONGER_LIMIT_FACTOR: u32 = 2;

/// A solution's time, divided by its language's `time_multiplier`.
#[derive(Clone)]
pub struct Timed {
    pub millis: f64,
    pub solution: String,
    pub test: String,
    /// True if it was stopped then, and needs more.
    pub was_stopped: bool,
}

#[derive(Default)]
pub struct LimitRange {
    /// The slowest run that should be in time.
    pub above: Option<Timed>,
    /// The quickest that should run out of it, each solution counting with its worst test.
    pub below: Option<Timed>,
}

impl Timed {
    fn of(task: &Task, result: &Submission, test: &TestResult) -> Self {
        let was_stopped = test.verdict == Verdict::TimeLimit;
        let mut time = test.cpu_ms / multiplier(task, result);
        if was_stopped {
            time = millis(task.limits.cpu);
        }
        Self { millis: time, solution: result.path.clone(), test: test.name.clone(), was_stopped }
    }
}

fn multiplier(task: &Task, result: &Submission) -> f64 {
    limits_of(task, result).cpu.div_duration_f64(task.limits.cpu)
}

fn slowest(times: impl IntoIterator<Item = Timed>) -> Option<Timed> {
    times.into_iter().max_by(|a, b| a.millis.total_cmp(&b.millis))
}

/// The slowest of those of the `tests` that were run.
pub fn worst(
    task: &Task,
    result: &Submission,
    tests: impl IntoIterator<Item = TestId>,
) -> Option<Timed> {
    let ran = tests.into_iter().map(|id| &result.tests[id]).filter(|test| is_known(test.verdict));
    slowest(ran.map(|test| Timed::of(task, result, test)))
}

/// Finds the range, for which the slow solutions run again with a longer limit. It also corrects
/// each row's worst time, where such a run has shown it.
pub fn limit_range(
    judge: &Judge,
    plan: &Plan,
    rows: &mut [Row],
    model: Option<&Submission>,
) -> LimitRange {
    let task = &judge.context.task;
    let in_time = rows.iter().filter_map(|row| worst(task, &row.result, tests_in_time(task, row)));
    let above =
        slowest(in_time.chain(model.and_then(|model| worst(task, model, 0..task.tests.len()))));
    judge.context.progress().stage("Timing the slow solutions", 0);
    let too_slow: Vec<_> = rows
        .par_iter_mut()
        .with_max_len(1)
        .flat_map(|row| time_slow_parts(judge, plan, row))
        .collect();
    LimitRange { above, below: too_slow.into_iter().min_by(|a, b| a.millis.total_cmp(&b.millis)) }
}

/// The tests on which the solution must not run out of time.
fn tests_in_time(task: &Task, row: &Row) -> Vec<TestId> {
    let mut tests = Vec::new();
    for (subtask, expected) in task.subtasks.iter().zip(&row.solution.each) {
        if !expected.allows(Verdict::TimeLimit) {
            tests.extend(subtask.member_tests());
        }
    }
    tests
}

/// Each set of tests of which the solution must run out of time on one.
fn slow_parts(task: &Task, row: &Row) -> Vec<Vec<TestId>> {
    if row.result.score.is_none() {
        return Vec::new();
    }
    let solution = row.solution;
    let mut parts = Vec::new();
    for (subtask, expected) in task.subtasks.iter().zip(&solution.each) {
        if expected.verdicts == [Verdict::TimeLimit] {
            parts.push(subtask.tests());
        }
    }
    if solution.somewhere.is_some_and(|expected| expected.verdicts == [Verdict::TimeLimit]) {
        parts.push(Vec::from_iter(0..task.tests.len()));
    }
    for claim in &solution.claims {
        if let Claim::Tests { tests, required, .. } = claim
            && required == &[Verdict::TimeLimit]
        {
            parts.push(tests.clone());
        }
    }
    parts.retain(|tests| tests.iter().any(|&id| row.result.tests[id].verdict != Verdict::Skipped));
    parts
}

/// The solution's worst time in each of its slow parts.
fn time_slow_parts(judge: &Judge, plan: &Plan, row: &mut Row) -> Vec<Timed> {
    let context = judge.context;
    let task = &judge.context.task;
    let parts = slow_parts(task, row);
    if parts.is_empty() {
        return Vec::new();
    }
    let Ok(Some(build)) = Submitted::jury(row.solution).build(context) else { return Vec::new() };
    let built = Built { program: build.program, ..Built::default() };
    let factor = multiplier(task, &row.result);
    let longer_limit = task.limits.cpu * LONGER_LIMIT_FACTOR;
    let mut again = HashMap::new();
    let mut worst_times = Vec::new();
    for mut tests in parts {
        // One test that exceeds the longer limit is enough, so the likeliest go first.
        tests.sort_by_key(|id| {
            (!again.contains_key(id), row.result.tests[*id].verdict != Verdict::TimeLimit)
        });
        let mut times = Vec::new();
        for id in tests {
            let Some(test) = plan.test(id) else { continue };
            let mut timed = Timed::of(task, &row.result, &row.result.tests[id]);
            if matches!(row.result.tests[id].verdict, Verdict::TimeLimit | Verdict::Skipped) {
                let limit = longer_limit.mul_f64(factor);
                let judged =
                    again.entry(id).or_insert_with(|| judge.test_within(&built, test, limit));
                match judged.verdict {
                    // The solution may not have run at all, so the first run's time stays.
                    Verdict::JudgeError if judged.cpu.is_zero() => {}
                    Verdict::TimeLimit => {
                        timed.millis = millis(longer_limit);
                        timed.was_stopped = true;
                    }
                    _ => {
                        timed.millis = millis(judged.cpu) / factor;
                        timed.was_stopped = false;
                    }
                }
            }
            let is_settled = timed.was_stopped;
            times.push(timed);
            if is_settled {
                break;
            }
        }
        worst_times.extend(slowest(times));
    }
    row.worst = slowest(worst_times.iter().cloned().chain(row.worst.take()));
    worst_times
}
