//! Tries the model solution on a test that a submission has failed. If the model fails it too, the
//! task is at fault, and the submission's zero proves nothing.

use super::{Built, Judge, Judged};
use crate::testset::ReadyTest;
use grader_base::hash;
use grader_base::limits::Limits;
use grader_base::verdict::Verdict;
use grader_task::OutputFile;

impl Judge<'_> {
    /// `judged` as it is, or as a judge error if it is a zero that the model gets too.
    pub(super) fn confirm_zero(&self, built: &Built, test: &ReadyTest, judged: Judged) -> Judged {
        let task = &self.context.task;
        let is_first = task.tests.first().is_some_and(|first| first.name == test.name);
        // The model need not solve a test whose output can be found by other means, and handed in.
        let ran_program =
            built.program.is_some() && task.rules[test.rule].output_file() == OutputFile::Refused;
        if !ran_program
            || !judged.score().is_rejected()
            || is_too_costly(&judged, built.scaled(self.context.limits())) && !is_first
        {
            return judged;
        }
        // A user who grades the model wants its own verdicts. But where the task itself says that
        // the model is right, a failure on the very first test shows that it cannot run here.
        if built.is_model && !(is_first && task.jury.lists_model()) {
            return judged;
        }
        let answer = test.answer.as_ref().map(|file| file.hash);
        let limit = self.context.time_limit().cpu;
        let key = hash::of_value(&(test.input.hash, answer, test.rule, is_first, limit));
        let Some(how) = self.model_failures.get(&key, || self.model_failure(test, is_first)) else {
            return judged;
        };
        let message = format!("the task is at fault, since its own model solution gets {how}");
        Judged { verdict: Verdict::JudgeError, message, ..judged }
    }

    /// How the model fails the test, even with a helper's time and memory. A model that cannot be
    /// built here shows nothing.
    fn model_failure(&self, test: &ReadyTest, is_first: bool) -> Option<String> {
        let task = &self.context.task;
        let model = Built { program: Some(self.context.model().ok()?.1), ..Built::default() };
        let generous = task.generous_limits();
        let cpu = generous.cpu.max(self.context.time_limit().cpu);
        let limits = model.scaled(Limits { cpu, output: task.limits.output, ..generous });
        let _permit = self.reserve(test);
        let judged = self.attempt(&model, test, limits);
        // A model may be a slow brute force, but not on the first test, which is an example.
        if judged.score().is_accepted() || is_too_costly(&judged, limits) && !is_first {
            return None;
        }
        Some(format!("{} here: {}", judged.verdict, judged.message))
    }
}

/// Whether a run needed too much CPU time or memory. Being stuck is not that.
fn is_too_costly(judged: &Judged, limits: Limits) -> bool {
    judged.verdict == Verdict::MemoryLimit || judged.cpu >= limits.cpu
}
