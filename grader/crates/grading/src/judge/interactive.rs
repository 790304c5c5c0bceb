//! The verdict of a conversation between a manager and a solution.

use std::time::Duration;

use super::attempt::Attempt;
use super::result::{Judged, Measured};
use crate::check::{Judgement, cms, read_verdict};
use crate::run::{Conversation, Pass};
use grader_base::error::{Blame, Result};
use grader_base::units::show_duration;
use grader_base::verdict::Verdict;
use grader_engine::Program;
use grader_sandbox::EarlyEnd;
use grader_task::Protocol;

impl Attempt<'_> {
    pub fn judge_conversation(
        &mut self,
        program: &Program,
        talk: &Conversation,
        pass: Pass,
    ) -> Judged {
        let Conversation { rule, manager, processes, early_end, .. } = talk;
        let measured = Measured { test: self.test, runs: processes, program: Some(program) };
        if let Some(EarlyEnd::Failed(index)) = *early_end {
            return measured.failed(index);
        }
        let judgement = self.managers_judgement(talk, pass);
        let gave_outcome = rule.then.is_none() && manager.run.succeeded();
        // Many of CMS's managers take an early end-of-file for their own failure, but it is the
        // solution's.
        if let Err(fault) = &judgement
            && rule.protocol == Protocol::Cms
            && fault.blame == Blame::Task
            && *early_end == Some(EarlyEnd::Exited)
            && !(gave_outcome && cms::is_nonsense(&manager.printed()))
        {
            let message = format!("ended while the manager was waiting for it; then {fault}");
            return measured.zero(Verdict::WrongAnswer, message);
        }
        // A solution keeps the manager's points only if it ends well. After a rejection, how it
        // ends does not matter.
        if judgement.as_ref().is_ok_and(|said| said.score().is_accepted()) {
            if let Some(index) = processes.iter().position(|run| !run.succeeded()) {
                return measured.failed(index);
            }
            let limit = self.limits.cpu;
            if processes.iter().map(|run| run.cpu).sum::<Duration>() >= limit {
                let limit = show_duration(limit);
                let message = format!("its processes together ran out of CPU time (limit {limit})");
                return measured.zero(Verdict::TimeLimit, message);
            }
        }
        measured.checked(judgement, None)
    }

    fn managers_judgement(&mut self, talk: &Conversation, pass: Pass) -> Result<Judgement> {
        let Conversation { rule, manager, output, .. } = talk;
        let Some(checker) = &rule.then else { return read_verdict(manager, rule.protocol, pass) };
        if rule.protocol == Protocol::Cms {
            manager.check_success()?;
        } else {
            let own = read_verdict(manager, rule.protocol, pass)?;
            if own.outcome < 1.0 {
                return Ok(own);
            }
        }
        self.check(checker, pass, output)
    }
}
