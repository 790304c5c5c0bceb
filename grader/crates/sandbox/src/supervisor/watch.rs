//! Runs the programs of one job, and watches them until all have ended.

use std::io::{self, Read};
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::pipes::Pipes;
use super::process::Process;
use super::tap::Tap;
use super::{Supervisor, log, procfs};
use crate::messages::{Job, JobResult};
use crate::{Limit, Role, Transcript, machine};

/// How often running programs are sampled. A program's end is noticed at once.
const PERIOD: Duration = Duration::from_millis(5);
/// The same for a compiler or a helper that runs alone. Its processes must be looked for among all
/// of the machine's, which at the shorter period takes a good part of a core.
const TOOL_PERIOD: Duration = Duration::from_millis(20);

pub fn run(supervisor: &mut Supervisor, job: &Job) -> io::Result<JobResult> {
    let mut pipes = Pipes::new(&job.channels)?;
    let mut taps = Tap::all(&job.channels)?;
    let mut transcript = Transcript::default();
    let is_conversation = !job.channels.is_empty();
    // A conversation stays on one core. Across cores each message wakes an idle one, which is
    // charged to the sender and can multiply a solution's CPU time by seven, or not, by chance.
    let core = is_conversation.then(rustix::thread::sched_getcpu);
    let has_children = job.programs.iter().any(|spec| spec.role.may_fork());
    let oom_kills_before = has_children.then(machine::oom_kills);
    // Dropping a process kills it, so no early return leaves one behind.
    let mut processes = Vec::new();
    for spec in &job.programs {
        processes.push(Process::start(&mut supervisor.launcher, spec, core)?);
    }
    let has_only_tools = job.programs.iter().all(|spec| spec.role == Role::Tool);
    let period = if has_only_tools { TOOL_PERIOD } else { PERIOD };
    let mut last_sample = Instant::now();
    let mut machine_fault = None;
    let mut last_excused = last_sample;
    while processes.iter().any(Process::is_running) {
        let has_call = wait(supervisor, &processes, &taps, last_sample + period)?;
        if has_call && let Some(listener) = &supervisor.listener {
            listener.answer(|thread, call| {
                let group = procfs::group_of(thread);
                let owner = processes.iter_mut().find(|process| Some(process.pid) == group);
                owner.is_some_and(|owner| owner.allow(thread, call))
            });
        }
        let child_ended = (&supervisor.child_ended).read(&mut [0; 128]).is_ok();
        for process in processes.iter_mut().filter(|process| process.is_running()) {
            process.log.drain();
            if child_ended {
                process.collect()?;
            }
        }
        supervisor.launcher.check_setup_errors()?;
        if processes.last().is_some_and(Process::has_rejected) {
            processes.iter_mut().for_each(Process::kill);
        }
        if !taps.is_empty() {
            let running: Vec<_> = processes.iter().map(Process::is_running).collect();
            taps.iter_mut().for_each(|tap| tap.pass_on(&running, &mut transcript));
        }
        if last_sample.elapsed() >= period {
            if is_conversation {
                // It has a clock of its own, since sampling takes time too on a busy core.
                let since = std::mem::replace(&mut last_excused, Instant::now());
                excuse_waiting(&mut processes, last_excused - since);
            }
            processes.iter_mut().for_each(|process| process.inspect(&supervisor.launcher));
            pipes.update(&mut processes);
            // A disk may be full only for a while, and a program may ignore its failed writes.
            if let Err(full) = machine::check_disk_room(supervisor.scratch.path()) {
                machine_fault = Some(full.message);
            }
            last_sample = Instant::now();
        }
    }
    // The runs are cloned and not taken, since `Process::is_running` is true while it has none.
    let runs: Vec<_> = processes.iter().filter_map(|process| process.run.clone()).collect();
    // Without a listener, a program's signals to itself cannot be told from those of others.
    if supervisor.listener.is_some()
        && let Some(signal) = processes.iter().find_map(Process::signal_from_outside)
    {
        machine_fault = Some(format!("a program was ended by a {signal} from outside the grader"));
    }
    for run in runs.iter().filter(|run| !run.succeeded()) {
        // The kernel may have killed a child, which its parent then reports as its own failure.
        if run.exceeded.is_none()
            && oom_kills_before.is_some_and(|count| count != machine::oom_kills())
        {
            machine_fault = Some("the machine ran out of memory, and killed a process".into());
        }
        if let Some(Limit::Allocation(size)) = run.exceeded
            && size <= run.limits.memory
        {
            machine_fault = Some(format!("this machine cannot give a program {size} of memory"));
        }
    }
    Ok(JobResult { runs, early_end: pipes.early_end, transcript, machine_fault })
}

/// Keeps the time since the last sample off the wall clocks of those who waited for another's work.
/// If nobody works, as in a deadlock, the time counts against the solution and not the manager.
fn excuse_waiting(processes: &mut [Process], time: Duration) {
    let Some((manager, solutions)) = processes.split_last_mut() else { return };
    let manager_works = manager.is_running() && procfs::is_working(&manager.members);
    let running = solutions.iter().filter(|solution| solution.is_running());
    if !manager_works && running.clone().count() > 0 {
        manager.meter.excused += time;
    }
    let a_solution_works = running.clone().any(|solution| solution.meter.was_runnable);
    for solution in solutions {
        if !solution.meter.was_runnable && (manager_works || a_solution_works) {
            solution.meter.excused += time;
        }
    }
}

/// Sleeps until there is something to do. Says whether a watched call awaits an answer.
fn wait(
    supervisor: &Supervisor,
    processes: &[Process],
    taps: &[Tap],
    until: Instant,
) -> io::Result<bool> {
    let mut timeout = until.saturating_duration_since(Instant::now());
    let grader = io::stdin();
    let mut files = vec![grader.as_fd(), supervisor.child_ended.as_fd()];
    files.extend(supervisor.listener.as_ref().map(AsFd::as_fd));
    for process in processes.iter().filter(|process| process.is_running()) {
        match process.log.pipe() {
            Some(pipe) => files.push(pipe.as_fd()),
            None => timeout = timeout.min(log::FLOOD_PERIOD),
        }
    }
    let mut asked: Vec<_> = files.iter().map(|file| PollFd::new(file, PollFlags::IN)).collect();
    for (pipe, is_for_room) in taps.iter().filter_map(Tap::awaited) {
        asked.push(PollFd::new(pipe, if is_for_room { PollFlags::OUT } else { PollFlags::IN }));
    }
    let timeout = Timespec::try_from(timeout).map_err(io::Error::other)?;
    rustix::io::retry_on_intr(|| poll(&mut asked, Some(&timeout)))?;
    // The grader says nothing during a job, so this is its end of the pipe closing.
    if !asked[0].revents().is_empty() {
        return Err(io::Error::other("the grader has gone"));
    }
    Ok(supervisor.listener.is_some() && asked[2].revents().contains(PollFlags::IN))
}
