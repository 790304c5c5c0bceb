//! A test in which a manager talks to the solution's processes, as in CMS.

use std::path::Path;
use std::time::Duration;

use super::Judge;
use super::result::Measured;
use crate::check::{self, Evidence, protocol};
use crate::error::{Blame, Cannot, Error, Result};
use crate::program::Program;
use crate::report::TestResult;
use crate::sandbox::{Break, Cell, Channel, Conversation, Limits, Spec};
use crate::task::{Io, Manager, Task};
use crate::testset::Case;
use crate::units::show_duration;
use crate::verdict::Verdict;

pub fn judge(
    judge: &Judge,
    cell: &mut Cell,
    (rules, manager): (&Manager, &Program),
    solution: &Program,
    case: &Case,
) -> Result<TestResult> {
    let task = &judge.context.task;
    let solutions =
        (0..rules.processes).map(|index| solution_process(task, rules, solution, cell, index));
    let solutions = solutions.collect::<Result<Vec<_>>>()?;
    let said = cell.file("manager-stdout");
    let spec = Spec {
        stdout: Some(said.clone()),
        ..manager_process(task, manager, cell, &solutions, &case.input.path)?
    };
    let Conversation { manager: manager_run, solutions: runs, broken } =
        cell.converse(spec, solutions)?;

    let measured = Measured::new(case, &runs);
    let who =
        |index: usize| if runs.len() > 1 { format!("process {index} ") } else { String::new() };
    if let Some(Break::Failed(index)) = broken {
        return Ok(measured.failed(solution, &runs[index], &who(index)));
    }
    let fault = |cause| Error::task(format!("the manager ({}) {cause}", manager.title));
    let judgement = match rules.writes_transcript {
        true if manager_run.succeeded() => judge.checker.check(cell, &Evidence::new(case, &said)),
        true => Err(fault(manager_run.explain())),
        false => {
            protocol::cms(&manager_run, &check::reply(&said).unwrap_or_default()).map_err(fault)
        }
    };
    Ok(match judgement {
        // Managers take an unexpected end-of-file for their own failure, but it is the solution's.
        Err(fault) if fault.blame == Blame::Task && broken == Some(Break::Left) => measured.zero(
            Verdict::WrongAnswer,
            format!("ended while the manager was waiting for it; then {fault}"),
        ),
        // Only a solution that ends well keeps what the manager gave it. After a rejection, how it
        // ends is a mere consequence.
        Ok(judgement) if judgement.outcome > 0.0 => {
            match runs.iter().position(|run| !run.succeeded()) {
                Some(index) => measured.failed(solution, &runs[index], &who(index)),
                None if runs.iter().map(|run| run.cpu).sum::<Duration>() >= task.limits.cpu => {
                    let limit = show_duration(task.limits.cpu);
                    measured.zero(
                        Verdict::TimeLimit,
                        format!("its processes together ran out of CPU time (limit {limit})"),
                    )
                }
                None => measured.judged(Ok(judgement), None),
            }
        }
        judgement => measured.judged(judgement, None),
    })
}

fn solution_process(
    task: &Task,
    rules: &Manager,
    solution: &Program,
    cell: &mut Cell,
    index: usize,
) -> Result<(Spec, Channel)> {
    let channel = cell.channel(index)?;
    let (from, to) = (channel.to_solution.clone(), channel.to_manager.clone());
    let pipes = [from.as_path(), &to].into_iter().filter(|_| rules.io == Io::Fifo);
    let mut spec =
        solution.spec_with(pipes, cell.folder(&format!("solution-{index}"))?, task.limits);
    spec.argv.extend((rules.processes > 1).then(|| index.to_string()));
    match rules.io {
        Io::Stdio => (spec.stdin, spec.stdout) = (Some(from), Some(to)),
        Io::Fifo => {
            spec.reads.push(from);
            spec.writes.push(to);
        }
    }
    Ok((spec, channel))
}

fn manager_process(
    task: &Task,
    manager: &Program,
    cell: &mut Cell,
    solutions: &[(Spec, Channel)],
    input: &Path,
) -> Result<Spec> {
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
    let mut spec = manager.spec_with(pipes(), workdir, limits);
    spec.stdin = Some(input.to_owned());
    spec.reads.extend(pipes().map(Path::to_owned));
    spec.writes.extend(pipes().map(Path::to_owned));
    Ok(spec)
}
