//! Whether the inputs are valid, distinct, and reach their bounds.

use std::collections::{BTreeMap, HashMap};

use rayon::prelude::*;

use super::Findings;
use crate::validate::{self, Bound, BoundKind, Validity};
use grader_base::error::Result;
use grader_base::text::counted;
use grader_grading::context::Context;
use grader_grading::grade::Plan;
use grader_grading::testset::ReadyTest;
use grader_task::{Call, Task, TestId};

/// One run of a validator.
struct Check<'a> {
    id: TestId,
    test: &'a ReadyTest,
    validator: &'a Call,
    /// The subtasks that it is made for.
    subtasks: Vec<usize>,
}

/// The nearest that a subtask's inputs come to each bound.
type Reached = BTreeMap<(String, BoundKind), Bound>;

impl Findings<'_> {
    pub(super) fn check_inputs(&mut self, context: &Context, plan: &Plan) -> Result<()> {
        let task = &context.task;
        let checks = checks(task, plan);
        if checks.is_empty() {
            self.warnings.push("the task has no validator, so its inputs are unchecked".into());
            return Ok(());
        }
        context.progress().stage("Validating", checks.len());
        let results = checks.par_iter().with_max_len(1).map(|check| {
            context.progress().advance(1, &check.test.name);
            validate::with_all_bounds(context, check.validator, &check.test.input.path)
        });
        let mut invalid = BTreeMap::new();
        let mut reached: Vec<_> = task.subtasks.iter().map(|_| Reached::new()).collect();
        for (check, validity) in checks.iter().zip(results.collect::<Vec<_>>()) {
            match validity? {
                Validity::Valid(bounds) => {
                    for &subtask in &check.subtasks {
                        record(&mut reached[subtask], &bounds);
                    }
                }
                Validity::Invalid(mut why) => {
                    if let Some(file) = task.tests[check.id].input.file() {
                        why = validate::in_original_lines(context, &why, file);
                    }
                    let test = &check.test.name;
                    let subtask = &task.subtasks[check.subtasks[0]].name;
                    invalid
                        .entry(check.id)
                        .or_insert(format!("{test} is not valid for `{subtask}`: {why}"));
                }
            }
        }
        if invalid.is_empty() {
            let inputs = counted(plan.tests.count(), "input");
            self.passed.push(format!("{inputs} valid for every subtask that uses them"));
        }
        self.faults.extend(invalid.into_values());
        for (subtask, reached) in task.subtasks.iter().zip(reached) {
            // Examples are not meant to be extreme.
            self.warn_of_bounds(&subtask.name, reached, subtask.points > 0.0);
        }
        Ok(())
    }

    fn warn_of_bounds(&mut self, subtask: &str, reached: Reached, has_points: bool) {
        let mut missed = Vec::new();
        for Bound { name, kind, value, limit } in
            reached.into_values().filter(|bound| bound.value < bound.limit)
        {
            match kind {
                BoundKind::Stated => self.warnings.push(format!(
                    "`{subtask}` never reaches its bound: {name} may be {limit}, but is at most {value}"
                )),
                BoundKind::Least => missed.push(format!("the least {name}")),
                BoundKind::Largest => missed.push(format!("the largest {name}")),
                BoundKind::Feature => missed.push(format!("the feature {name}")),
            }
        }
        if has_points && !missed.is_empty() {
            self.warnings.push(format!("`{subtask}` never reaches {}", missed.join(", ")));
        }
    }

    pub(super) fn look_for_duplicates(&mut self, plan: &Plan) {
        let mut seen = HashMap::new();
        for test in plan.tests.ready() {
            let first = *seen.entry((test.input.hash, test.rule)).or_insert(&test.name);
            if *first != test.name {
                self.warnings.push(format!("{} has the same input as {first}", test.name));
            }
        }
    }
}

/// The runs of validators that are needed. A validator that several subtasks call in the same way
/// runs once on a test that they share.
fn checks<'a>(task: &'a Task, plan: &'a Plan) -> Vec<Check<'a>> {
    let mut checks = Vec::<Check>::new();
    let mut known = HashMap::new();
    for (index, subtask) in task.subtasks.iter().enumerate() {
        for id in subtask.member_tests() {
            let Some(test) = plan.test(id) else { continue };
            for validator in subtask.validators.iter().chain(&task.tests[id].validators) {
                let place =
                    *known.entry((id, &validator.helper, &validator.args)).or_insert(checks.len());
                if place == checks.len() {
                    checks.push(Check { id, test, validator, subtasks: Vec::new() });
                }
                checks[place].subtasks.push(index);
            }
        }
    }
    checks
}

fn record(reached: &mut Reached, bounds: &[Bound]) {
    for bound in bounds {
        let nearest = reached.entry((bound.name.clone(), bound.kind)).or_insert(bound.clone());
        if nearest.value < bound.value {
            *nearest = bound.clone();
        }
    }
}
