//! Whether the points add up, and whether a subtask gives its own away.

use std::collections::HashSet;
use std::path::Path;

use blake3::Hash;

use super::Findings;
use grader_base::text::excerpt;
use grader_grading::grade::Plan;
use grader_task::{Checker, Group, Task};

impl Findings<'_> {
    pub(super) fn check_rounding(&mut self, task: &Task) {
        let full = task.max_score();
        let of_rounded = task
            .precision
            .total(task.subtasks.iter().map(|each| task.precision.round(each.points)));
        if of_rounded != full {
            self.warnings.push(format!(
                "a full submission gets {full}, but its contestant {of_rounded}, since each subtask is \
                 rounded; raise `score_precision`, or change the points"
            ));
        } else if full != 100.0 && (full - 100.0).abs() < 0.5 {
            self.warnings.push(format!("the points add up to {full}, not to 100"));
        }
    }

    /// Warns of each subtask whose answers are all equal. A solution could earn it by printing that
    /// one answer.
    pub(super) fn look_for_equal_answers(&mut self, task: &Task, plan: &Plan) {
        for subtask in task.subtasks.iter().filter(|subtask| subtask.points > 0.0) {
            let Some(answers) = answers_of(task, plan, subtask) else { continue };
            let distinct: HashSet<_> = answers.iter().map(|answer| answer.hash).collect();
            if answers.len() < 2 || distinct.len() > 1 {
                continue;
            }
            // A checker that needs no answer is given an empty one.
            let shown = excerpt(answers[0].path);
            if !shown.is_empty() || matches!(answers[0].checker, Checker::Compare(_)) {
                let count = answers.len();
                let name = &subtask.name;
                self.warnings.push(format!("all {count} answers of `{name}` are equal: {shown}"));
            }
        }
    }
}

/// A test's answer file, and the checker that reads it.
struct Answer<'a> {
    path: &'a Path,
    hash: Hash,
    checker: &'a Checker,
}

/// The answers of a subtask's tests. `None` if any test is not run, or has no answer or no checker.
fn answers_of<'a>(task: &'a Task, plan: &'a Plan, subtask: &Group) -> Option<Vec<Answer<'a>>> {
    let mut answers = Vec::new();
    for id in subtask.member_tests() {
        let test = plan.test(id)?;
        let file = test.answer.as_ref()?;
        let checker = task.rules[test.rule].answer_checker()?;
        answers.push(Answer { path: &file.path, hash: file.hash, checker });
    }
    Some(answers)
}
