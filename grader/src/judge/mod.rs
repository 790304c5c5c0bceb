//! Runs solutions on tests, and turns the results into a report's submissions.

mod batch;
mod communication;
mod entry;
mod find;
mod gate;
mod plan;
mod pool;
mod result;
mod resume;
mod selection;

use std::path::PathBuf;

use blake3::Hash;

pub use entry::{Entrant, Entry};
pub use find::find_entries;
pub use plan::{Plan, Stop};
pub use pool::grade;
pub use resume::Saved;
pub use selection::Selection;

use crate::check::Checker;
use crate::context::Context;
use crate::error::Result;
use crate::program::Program;
use crate::report::TestResult;
use crate::sandbox::machine;
use crate::task::Kind;
use crate::testset::Case;
use crate::units::{Bytes, millis};
use crate::verdict::Verdict;
use crate::{bounds, digest};
use communication::Referee;
use gate::Gate;

/// From this share of the time limit on, a run that had company is measured again alone.
const NEAR_LIMIT: f64 = 0.8;

/// Judges single tests, from any number of threads.
pub struct Judge<'a> {
    context: &'a Context,
    checker: Checker,
    manager: Option<Program>,
    gate: Gate,
    /// The most that one test's solution processes may use together.
    memory: Bytes,
}

impl<'a> Judge<'a> {
    pub fn new(context: &'a Context) -> Result<Self> {
        let Context { task, workshop, .. } = context;
        machine::check_inherited_limits(task.limits.memory, task.limits.output)?;
        context.stage("Building the task's programs", 0);
        let (manager, processes) = match &task.kind {
            Kind::Communication(manager) => {
                (Some(workshop.helper(task, &manager.call)?), manager.processes)
            }
            _ => (None, 1),
        };
        let available = machine::available_memory();
        if available < task.limits.memory {
            context.warn(format!(
                "only {available} of memory is free, less than the limit of {}",
                task.limits.memory
            ));
        }
        Ok(Self {
            context,
            checker: Checker::build(task, workshop)?,
            manager,
            gate: Gate::new(available),
            memory: Bytes(task.limits.memory.0 * processes as u64),
        })
    }

    /// Changes with everything but the tests and the solution that can change a score.
    pub fn rules_hash(&self) -> Hash {
        let task = &self.context.task;
        let subtasks: Vec<_> = task
            .subtasks
            .iter()
            .map(|each| (&each.name, each.points, &each.tests, each.output_only))
            .collect();
        let hash = |file: &PathBuf| digest::of_file(file, bounds::SOURCE).ok();
        let stubs: Vec<(_, Vec<_>)> = task
            .stubs
            .iter()
            .map(|stub| (&stub.language, stub.files.iter().map(hash).collect()))
            .collect();
        let manager = match &task.kind {
            Kind::Communication(manager) => {
                Some((manager.processes, manager.io, manager.writes_transcript))
            }
            _ => None,
        };
        let judges = (
            self.checker.identity(),
            self.manager.as_ref().map(Program::identity),
            manager,
            task.takes_output_files(),
        );
        let scores = (subtasks, task.scoring, task.precision.0);
        digest::of_value(&(task.limits, judges, scores, stubs, &task.languages, task.interface))
    }

    /// `wanted` is asked before a second measurement, which is costly as all else waits for it.
    pub fn test(&self, entrant: &Entrant, case: &Case, wanted: impl Fn() -> bool) -> TestResult {
        let pass = self.gate.enter(self.memory);
        let result = self.attempt(entrant, case);
        let had_company = pass.leave();
        // How far over the limit a stopped run would have gone is unknown, so each one counts as near.
        let near = result.verdict == Verdict::TimeLimit
            || result.cpu_ms >= NEAR_LIMIT * millis(self.context.task.limits.cpu);
        if !(had_company && near && wanted()) {
            return result;
        }
        let _alone = self.gate.enter_alone();
        if wanted() {
            TestResult { remeasured: true, ..self.attempt(entrant, case) }
        } else {
            result
        }
    }

    fn attempt(&self, entrant: &Entrant, case: &Case) -> TestResult {
        let judged = self.context.workshop.sandbox.cell().and_then(|mut cell| {
            let result = match (&self.context.task.kind, &self.manager, &entrant.program) {
                (Kind::Communication(rules), Some(manager), Some(program)) => {
                    Referee { judge: self, rules, manager, case }.judge(&mut cell, program)
                }
                _ => batch::judge(self, &mut cell, entrant, case),
            }?;
            if result.verdict != Verdict::Accepted {
                machine::check_disk_room(&std::env::temp_dir())?;
            }
            Ok(result)
        });
        judged.unwrap_or_else(|error| TestResult {
            message: error.message,
            ..TestResult::unrun(&case.name, Verdict::JudgeError)
        })
    }
}
