//! Whether the model solution agrees with the answers, with room to spare.

use super::{Findings, limits_of};
use grader_base::text::counted;
use grader_base::units::{millis, show_millis};
use grader_base::verdict::Verdict;
use grader_report::Submission;
use grader_task::Task;

/// A model that needs more than this share of a limit leaves little room for a slower machine.
const COMFORTABLE: f64 = 0.5;

impl Findings<'_> {
    pub(super) fn check_model(&mut self, task: &Task, model: &Submission) {
        let mut ran = Vec::new();
        for (test, result) in task.tests.iter().zip(&model.tests) {
            // No program is run for a test that takes only a submitted file.
            if result.verdict != Verdict::Skipped && task.rules[test.rule].runs_program() {
                ran.push(result);
            }
        }
        if ran.iter().all(|test| test.verdict == Verdict::Accepted) {
            self.passed.push(format!("the model passes {}", counted(ran.len(), "test")));
        }
        if let Some(error) = &model.error {
            self.faults.push(format!("the model cannot be scored: {error}"));
        }
        for test in ran.iter().filter(|test| test.verdict != Verdict::Accepted) {
            let mut fault =
                format!("on {} the model gets {}: {}", test.name, test.verdict, test.message);
            if let Some(shown) = test.excerpts.as_ref().filter(|shown| !shown.expected.is_empty()) {
                fault +=
                    &format!("; the answer has `{}` and the model `{}`", shown.expected, shown.got);
            }
            self.faults.push(fault);
        }
        let limits = limits_of(task, model);
        if let Some(test) = ran.iter().max_by(|a, b| a.cpu_ms.total_cmp(&b.cpu_ms))
            && test.cpu_ms > COMFORTABLE * millis(limits.cpu)
        {
            let time = show_millis(test.cpu_ms);
            let name = &test.name;
            self.warnings.push(format!("the model is near the time limit: {time} on {name}"));
        }
        if let Some(test) = ran.iter().max_by_key(|test| test.memory_bytes)
            && test.memory_bytes.0 as f64 > COMFORTABLE * task.limits.memory.0 as f64
        {
            let memory = test.memory_bytes;
            let name = &test.name;
            self.warnings.push(format!("the model is near the memory limit: {memory} on {name}"));
        }
    }
}
