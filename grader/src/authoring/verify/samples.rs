//! Whether the sample submissions get what is expected of them.

use std::path::PathBuf;

use super::Findings;
use crate::error::{Blame, Cannot, Error, Result};
use crate::files::shorten;
use crate::judge::Plan;
use crate::report::Submission;
use crate::task::{Sample, Task};
use crate::verdict::Verdict;

pub struct Row<'a> {
    pub sample: &'a Sample,
    pub result: Submission,
    /// The subtasks whose verdict is not the expected one.
    pub surprising: Vec<usize>,
    /// No subtask shows what its label promises.
    pub mislabelled: bool,
}

impl Row<'_> {
    pub fn is_surprise(&self) -> bool {
        self.mislabelled || !self.surprising.is_empty()
    }
}

pub fn choose<'a>(task: &'a Task, only: &[PathBuf]) -> Result<Vec<&'a Sample>> {
    let mut chosen = vec![only.is_empty(); task.samples.len()];
    for path in only {
        let real = path.canonicalize().cannot(Blame::Usage, "read", path)?;
        if !task.samples.iter().any(|sample| sample.path.starts_with(&real)) {
            return Err(Error::usage(format!(
                "{} is none of the task's sample submissions",
                path.display()
            )));
        }
        chosen
            .iter_mut()
            .zip(&task.samples)
            .for_each(|(chosen, sample)| *chosen |= sample.path.starts_with(&real));
    }
    let samples: Vec<_> = task
        .samples
        .iter()
        .zip(chosen)
        .filter_map(|(sample, chosen)| chosen.then_some(sample))
        .collect();
    for sample in &samples {
        sample.path.metadata().cannot(Blame::Task, "read", &shorten(&sample.path))?;
    }
    Ok(samples)
}

impl<'a> Findings<'a> {
    pub(super) fn add_row(
        &mut self,
        task: &Task,
        plan: &Plan,
        sample: &'a Sample,
        result: Submission,
    ) {
        let verdicts = || result.subtasks.iter().map(|subtask| subtask.verdict);
        // What was not run, or not judged, contradicts nothing.
        let is_known =
            |verdict: Verdict| !matches!(verdict, Verdict::Skipped | Verdict::JudgeError);
        let surprises = verdicts()
            .zip(&sample.each)
            .map(|(verdict, expected)| is_known(verdict) && !expected.allows(verdict));
        let surprising = surprises
            .enumerate()
            .filter_map(|(index, surprise)| surprise.then_some(index))
            .collect();
        let all_run = plan.cases.len() == task.tests.len();
        let mislabelled = sample.somewhere.is_some_and(|label| {
            all_run && verdicts().all(|verdict| is_known(verdict) && !label.allows(verdict))
        });
        let inherited = task.subtasks.iter().zip(verdicts()).zip(&sample.each).filter(
            |((subtask, verdict), expected)| {
                let own_passed = subtask
                    .own_tests
                    .iter()
                    .all(|&test| result.tests[test].verdict == Verdict::Accepted);
                verdict.is_zero()
                    && !expected.allows(Verdict::Accepted)
                    && own_passed
                    && !subtask.own_tests.is_empty()
            },
        );
        let inherited: Vec<_> = inherited.map(|((subtask, _), _)| subtask.name.as_str()).collect();
        if !inherited.is_empty() {
            self.warnings.push(format!(
                "{} passes the own tests of {}, and fails only included ones",
                result.path,
                inherited.join(", ")
            ));
        }
        self.rows.push(Row { sample, result, surprising, mislabelled });
    }
}
