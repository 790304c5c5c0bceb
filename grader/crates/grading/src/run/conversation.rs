//! Runs a manager together with the processes of a solution.

use std::fs::File;
use std::path::PathBuf;
use std::time::Duration;

use super::solution::{Mode, Starting};
use super::{HelperJob, HelperRun, wiring};
use grader_base::error::{Blame, Cannot, Result};
use grader_sandbox::{Channel, EarlyEnd, Run, Spec, Transcript, Workspace};
use grader_task::{Interactive, Protocol, Wiring};

/// The runs of a manager and of the solution's processes that talked to it.
pub struct Conversation<'a> {
    pub rule: &'a Interactive,
    pub manager: HelperRun,
    pub processes: Vec<Run>,
    pub early_end: Option<EarlyEnd>,
    /// What the manager has written for a checker.
    pub output: PathBuf,
    pub transcript: Transcript,
}

pub(super) fn run<'a>(
    starting: &Starting,
    workspace: &mut Workspace,
    rule: &'a Interactive,
) -> Result<Conversation<'a>> {
    let Starting { context, program, pass, limits, mode } = *starting;
    let wiring = wiring::of(context, rule, program)?;
    let mut specs = Vec::new();
    let mut channels = Vec::new();
    for index in 0..rule.processes {
        let mut channel = workspace.channel(&index.to_string())?;
        if mode == Mode::Recorded {
            channel.tap = Some(workspace.channel(&format!("tap-{index}"))?.into());
        }
        channels.push(channel);
        specs.push(process_spec(starting, workspace, rule, wiring, index, &channels[index])?);
    }
    let mut manager = HelperJob::for_pass(context, workspace, "manager", &rule.manager, pass)?;
    let time_of_all_processes = (limits.cpu + Duration::from_secs(1)) * rule.processes as u32;
    manager.limits.cpu = manager.limits.cpu.max(time_of_all_processes);
    let output = manager.stdout.clone();
    File::create(&output).cannot(Blame::Machine, "create", &output)?;

    let input = pass.input.to_owned();
    let answer = pass.answer.to_owned();
    manager.stdin = Some(channels[0].to_manager.clone());
    manager.stdout = channels[0].written().to_solution.clone();
    match rule.protocol {
        Protocol::Kattis(_) => manager.paths = vec![input, answer, manager.folder.join("")],
        Protocol::Testlib { .. } => {
            manager.paths = vec![input, output.clone(), answer];
            manager.writes.push(output.clone());
        }
        Protocol::Cms => {
            let link = manager.folder.join("input.txt");
            std::os::unix::fs::symlink(&input, &link).cannot(Blame::Machine, "create", &link)?;
            manager.stdin = Some(input);
            manager.stdout = output.clone();
            for channel in &channels {
                let pipes = [channel.to_manager.clone(), channel.written().to_solution.clone()];
                manager.paths.extend(in_order(wiring, pipes));
            }
            manager.writes = manager.paths.clone();
        }
    }
    let spec = Spec {
        rejects_with: rule.protocol.rejection_codes().into(),
        unless_it_logs: matches!(rule.protocol, Protocol::Testlib { .. })
            .then(|| Protocol::TESTLIB_PARTIAL.into()),
        ..manager.spec()
    };
    let (run, others) = workspace.run_together(spec, specs, channels)?;
    let manager = HelperRun { job: manager, run };
    let early_end = others.early_end;
    Ok(Conversation {
        rule,
        manager,
        processes: others.runs,
        early_end,
        output,
        transcript: others.transcript,
    })
}

/// How to run the solution's process number `index`, which talks to the manager over `channel`.
fn process_spec(
    starting: &Starting,
    workspace: &mut Workspace,
    rule: &Interactive,
    wiring: Wiring,
    index: usize,
    channel: &Channel,
) -> Result<Spec> {
    let from = channel.to_solution.clone();
    let to = channel.written().to_manager.clone();
    let name = format!("solution-{index}");
    let mut spec;
    if wiring == Wiring::Stdio {
        spec = starting.spec(workspace, &name, &[], &rule.extras)?;
        spec.stdin = Some(from);
        spec.stdout = Some(to);
    } else {
        let paths = in_order(wiring, [from.clone(), to.clone()]);
        spec = starting.spec(workspace, &name, &paths, &rule.extras)?;
        spec.reads.push(from);
        spec.writes.push(to);
    }
    if rule.processes > 1 {
        // The size of a file could be seen by another process, and so carry a message to it.
        spec.may_make_files = false;
        spec.argv.push(index.to_string());
    }
    Ok(spec)
}

/// The pipe that a program reads and the one that it writes, in the order in which it takes them.
fn in_order(wiring: Wiring, [reads, writes]: [PathBuf; 2]) -> [PathBuf; 2] {
    if wiring == Wiring::ReversedFifo { [writes, reads] } else { [reads, writes] }
}
