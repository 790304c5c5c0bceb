//! A test in which a manager talks to the solution's processes, as in CMS.

use std::path::Path;
use std::time::Duration;

use super::Judge;
use super::result::Measured;
use crate::check::{self, Evidence, Judgement, protocol};
use crate::error::{Blame, Cannot, Error, Result};
use crate::program::Program;
use crate::report::TestResult;
use crate::sandbox::{Break, Cell, Channel, Conversation, Limits, Run, Spec};
use crate::task::{Io, Manager, Task};
use crate::testset::Case;
use crate::units::show_duration;
use crate::verdict::Verdict;

pub struct Referee<'a> {
    pub judge: &'a Judge<'a>,
    pub rules: &'a Manager,
    pub manager: &'a Program,
    pub case: &'a Case,
}

/// What came of a conversation.
struct Hearing {
    runs: Vec<Run>,
    broken: Option<Break>,
    judgement: Result<Judgement>,
    /// The manager ended well, and gave something that is no outcome.
    nonsense: bool,
}

impl Referee<'_> {
    pub fn judge(&self, cell: &mut Cell, solution: &Program) -> Result<TestResult> {
        let Hearing { runs, broken, judgement, nonsense } = self.hear(cell, solution)?;
        let (measured, limit) = (Measured::new(self.case, &runs), self.task().limits.cpu);
        let who =
            |index: usize| if runs.len() > 1 { format!("process {index} ") } else { String::new() };
        if let Some(Break::Failed(index)) = broken {
            return Ok(measured.failed(solution, &runs[index], &who(index)));
        }
        Ok(match judgement {
            // Managers take an early end-of-file for their own failure, but it is the solution's.
            Err(fault)
                if broken == Some(Break::Left)
                    && fault.blame == Blame::Task
                    && !nonsense
                    && self.manager_is_sound(cell)? =>
            {
                let message = format!("ended while the manager was waiting for it; then {fault}");
                measured.zero(Verdict::WrongAnswer, message)
            }
            // Only a solution that ends well keeps what the manager gave it. After a rejection, how
            // it ends is a mere consequence.
            Ok(judgement) if judgement.outcome > 0.0 => {
                match runs.iter().position(|run| !run.succeeded()) {
                    Some(index) => measured.failed(solution, &runs[index], &who(index)),
                    None if runs.iter().map(|run| run.cpu).sum::<Duration>() >= limit => {
                        let limit = show_duration(limit);
                        let message =
                            format!("its processes together ran out of CPU time (limit {limit})");
                        measured.zero(Verdict::TimeLimit, message)
                    }
                    None => measured.judged(Ok(judgement), None),
                }
            }
            judgement => measured.judged(judgement, None),
        })
    }

    /// A manager that reads to the end and then fails looks just like one that was left too soon.
    /// Only the model can tell them apart, by failing it too.
    fn manager_is_sound(&self, cell: &mut Cell) -> Result<bool> {
        if self.task().model.is_none() {
            return Ok(true);
        }
        let control = self.hear(cell, &self.judge.context.workshop.model_program(self.task())?)?;
        Ok(control.judgement.is_ok() || matches!(control.broken, Some(Break::Failed(_))))
    }

    fn hear(&self, cell: &mut Cell, solution: &Program) -> Result<Hearing> {
        let solutions =
            (0..self.rules.processes).map(|index| self.solution_process(cell, solution, index));
        let solutions = solutions.collect::<Result<Vec<_>>>()?;
        let said = cell.file("manager-stdout");
        let spec = Spec { stdout: Some(said.clone()), ..self.manager_process(cell, &solutions)? };
        let Conversation { manager, solutions: runs, broken } = cell.converse(spec, solutions)?;

        let fault = |cause| Error::task(format!("the manager ({}) {cause}", self.manager.title));
        let reply = check::reply(&said).unwrap_or_default();
        let (judgement, nonsense) = match (self.rules.writes_transcript, manager.succeeded()) {
            (_, false) => (Err(fault(manager.explain())), false),
            (true, true) => {
                (self.judge.checker.check(cell, &Evidence::new(self.case, &said)), false)
            }
            (false, true) => {
                (protocol::cms(&manager, &reply).map_err(fault), protocol::is_nonsense(&reply))
            }
        };
        Ok(Hearing { runs, broken, judgement, nonsense })
    }

    fn solution_process(
        &self,
        cell: &mut Cell,
        solution: &Program,
        index: usize,
    ) -> Result<(Spec, Channel)> {
        let channel = cell.channel(index)?;
        let (from, to) = (channel.to_solution.clone(), channel.to_manager.clone());
        let pipes = [from.as_path(), &to].into_iter().filter(|_| self.rules.io == Io::Fifo);
        let workdir = cell.folder(&format!("solution-{index}"))?;
        let mut spec = solution.spec_with(pipes, workdir, self.task().limits);
        spec.argv.extend((self.rules.processes > 1).then(|| index.to_string()));
        match self.rules.io {
            Io::Stdio => (spec.stdin, spec.stdout) = (Some(from), Some(to)),
            Io::Fifo => {
                spec.reads.push(from);
                spec.writes.push(to);
            }
        }
        Ok((spec, channel))
    }

    fn manager_process(&self, cell: &mut Cell, solutions: &[(Spec, Channel)]) -> Result<Spec> {
        let (task, input) = (self.task(), &self.case.input.path);
        let workdir = cell.folder("manager")?;
        let link = workdir.join("input.txt");
        std::os::unix::fs::symlink(input, &link).cannot(Blame::Machine, "create", &link)?;
        let all_processes = (task.limits.cpu + Duration::from_secs(1)) * solutions.len() as u32;
        let limits = Limits { cpu: task.helper_time.max(all_processes), ..task.helper_limits() };
        let pipes = || {
            solutions
                .iter()
                .flat_map(|(_, channel)| [channel.to_manager.as_path(), &channel.to_solution])
        };
        let mut spec = self.manager.spec_with(pipes(), workdir, limits);
        spec.stdin = Some(input.clone());
        spec.reads.extend(pipes().map(Path::to_owned));
        spec.writes.extend(pipes().map(Path::to_owned));
        Ok(spec)
    }

    fn task(&self) -> &Task {
        &self.judge.context.task
    }
}
