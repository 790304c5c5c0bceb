//! Whether the model solution agrees with the answers, with room to spare.

use super::Findings;
use crate::report::Submission;
use crate::task::Task;
use crate::text::counted;
use crate::units::{Bytes, millis, show_millis};
use crate::verdict::Verdict;

/// A model that needs more than this share of a limit leaves little room for a slower machine.
const COMFORTABLE: f64 = 0.5;

impl Findings<'_> {
    pub(super) fn check_model(&mut self, task: &Task, model: &Submission) {
        let run = || model.tests.iter().filter(|test| test.verdict != Verdict::Skipped);
        let before = self.faults.len();
        for test in run().filter(|test| test.verdict != Verdict::Accepted) {
            let compared = test.excerpts.as_ref().filter(|shown| !shown.expected.is_empty());
            let compared = compared.map(|shown| {
                format!("; the answer has `{}` and the model `{}`", shown.expected, shown.got)
            });
            let (name, verdict, message) = (&test.name, test.verdict, &test.message);
            self.faults.push(format!(
                "on {name} the model gets {verdict}: {message}{}",
                compared.unwrap_or_default()
            ));
        }
        if self.faults.len() == before {
            self.passed.push(format!("the model passes {}", counted(run().count(), "test")));
        }
        if let Some(test) = run()
            .max_by(|a, b| a.cpu_ms.total_cmp(&b.cpu_ms))
            .filter(|test| test.cpu_ms > COMFORTABLE * millis(task.limits.cpu))
        {
            self.warnings.push(format!(
                "the model is near the time limit: {} on {}",
                show_millis(test.cpu_ms),
                test.name
            ));
        }
        let roomy = Bytes((COMFORTABLE * task.limits.memory.0 as f64) as u64);
        if let Some(test) =
            run().max_by_key(|test| test.memory_bytes).filter(|test| test.memory_bytes > roomy)
        {
            self.warnings.push(format!(
                "the model is near the memory limit: {} on {}",
                test.memory_bytes, test.name
            ));
        }
    }
}
