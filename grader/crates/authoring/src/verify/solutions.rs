//! Whether the jury's solutions get what is expected of them.

use std::path::PathBuf;

use super::claims::contradiction;
use super::timing::{Timed, worst};
use super::{Findings, is_known};
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files::shorten;
use grader_base::verdict::Verdict;
use grader_engine::build::is_runnable;
use grader_grading::context::Context;
use grader_grading::grade::Plan;
use grader_report::Submission;
use grader_task::{JurySolution, Task};

pub struct Row<'a> {
    pub solution: &'a JurySolution,
    pub result: Submission,
    /// The subtasks whose verdict is not the expected one.
    pub surprising: Vec<usize>,
    /// True if no subtask has the verdict that the solution should get somewhere.
    pub mislabelled: bool,
    /// How it contradicts its package's other claims, each as the rest of a sentence about it.
    pub contradictions: Vec<String>,
    pub worst: Option<Timed>,
}

impl Row<'_> {
    pub fn is_surprise(&self) -> bool {
        self.mislabelled || !self.surprising.is_empty() || !self.contradictions.is_empty()
    }
}

/// The jury's solutions that lie at or below one of the paths `only`; all if there is none.
fn choose<'a>(task: &'a Task, only: &[PathBuf]) -> Result<Vec<&'a JurySolution>> {
    let all = &task.jury.solutions;
    let mut wanted = Vec::new();
    for path in only {
        // The solutions of an archive have no path but the one inside it.
        let real = path
            .canonicalize()
            .or_else(|error| task.package.root.join(path).canonicalize().or(Err(error)));
        let real = real.cannot(Blame::Usage, "read", path)?;
        if !all.iter().any(|solution| solution.path.starts_with(&real)) {
            return Err(Error::usage(format!(
                "{} is not a jury solution of the task",
                path.display()
            )));
        }
        wanted.push(real);
    }
    let mut chosen = Vec::new();
    for solution in all {
        if only.is_empty() || wanted.iter().any(|path| solution.path.starts_with(path)) {
            solution.path.metadata().cannot(Blame::Task, "read", &shorten(&solution.path))?;
            chosen.push(solution);
        }
    }
    Ok(chosen)
}

impl<'a> Findings<'a> {
    /// Those of [`choose`] that are in a language of the task.
    pub(super) fn choose_solutions(
        &mut self,
        context: &'a Context,
        only: &[PathBuf],
    ) -> Result<Vec<&'a JurySolution>> {
        let task = &context.task;
        let mut known = Vec::new();
        let mut unknown = Vec::new();
        for solution in choose(task, only)? {
            let has_language =
                matches!(context.language_of(&solution.path, &solution.into()), Ok(Some(_)));
            // In a task of the user's own, a file that cannot be graded is a mistake to point out.
            if has_language || is_runnable(&solution.path) || task.package.tests_folder.is_some() {
                known.push(solution);
            } else {
                unknown.push(task.package.root.name_of(&solution.path));
            }
        }
        if !unknown.is_empty() {
            self.warnings
                .push(format!("not run, for lack of their language: {}", unknown.join(", ")));
        }
        Ok(known)
    }

    pub(super) fn add_row(
        &mut self,
        task: &Task,
        plan: &Plan,
        solution: &'a JurySolution,
        mut result: Submission,
    ) {
        result.path = task.package.root.name_of(&solution.path);
        let mut surprising = Vec::new();
        let mut fails_only_included = Vec::new();
        let mut mislabelled =
            solution.somewhere.is_some() && plan.tests.count() == task.tests.len();
        for (index, subtask) in task.subtasks.iter().enumerate() {
            let verdict = result.subtasks[index].verdict;
            let expected = solution.each[index];
            // A subtask that was not run, or not judged, contradicts nothing.
            if !is_known(verdict) || solution.somewhere.is_some_and(|label| label.allows(verdict)) {
                mislabelled = false;
            }
            // A jury solution is a program, and hands in no files.
            let takes_program =
                subtask.tests().iter().all(|&id| task.rules[task.tests[id].rule].runs_program());
            if is_known(verdict) && takes_program && !expected.allows(verdict) {
                surprising.push(index);
            }
            let own = subtask.own_tests();
            let passes_own = !own.is_empty()
                && own.iter().all(|&id| result.tests[id].verdict == Verdict::Accepted);
            if verdict.is_zero() && passes_own && !expected.allows(Verdict::Accepted) {
                fails_only_included.push(subtask.name.as_str());
            }
        }
        if !fails_only_included.is_empty() {
            let path = &result.path;
            let names = fails_only_included.join(", ");
            self.warnings.push(format!(
                "{path} fails {names} only on tests that are included from other subtasks"
            ));
        }
        let contradictions = solution
            .claims
            .iter()
            .filter_map(|claim| contradiction(task, claim, &result))
            .collect();
        let worst = worst(task, &result, 0..task.tests.len());
        self.rows.push(Row { solution, result, surprising, mislabelled, contradictions, worst });
    }
}
