//! Finds out who broke off a conversation, the same way on every run.
//!
//! Left alone, one side's end makes the other fail too, and which is seen first is a race. So the
//! supervisor holds the pipes open: nobody gets SIGPIPE, and the manager reads no end-of-file until
//! it is seen to be stuck waiting for a process that has ended. A manager that finishes before that
//! has reached its verdict without regard to how the solution ended.

use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::process::Process;
use super::procfs;
use crate::{Channel, EarlyEnd};

/// How long end-of-file is kept from a manager that sleeps on something other than input.
const LONGEST_IDLE: Duration = Duration::from_secs(1);

pub struct Pipes<'a> {
    connections: Vec<Connection<'a>>,
    /// When everyone was first seen asleep, and their CPU time then.
    idle: Option<(Instant, Duration)>,
    pub early_end: Option<EarlyEnd>,
}

struct Connection<'a> {
    channel: &'a Channel,
    to_solution: File,
    to_manager: File,
    /// A writer on `to_manager`: while it is open, the manager reads no end-of-file.
    held_open: Option<File>,
}

impl<'a> Pipes<'a> {
    pub fn new(channels: &'a [Channel]) -> io::Result<Self> {
        let mut connections = Vec::new();
        for channel in channels {
            let to_solution = open(&channel.to_solution, false)?;
            let to_manager = open(&channel.to_manager, false)?;
            let held_open = Some(open(&channel.to_manager, true)?);
            connections.push(Connection { channel, to_solution, to_manager, held_open });
        }
        Ok(Self { connections, idle: None, early_end: None })
    }

    pub fn update(&mut self, processes: &mut [Process]) {
        let Some((manager, solutions)) = processes.split_last() else { return };
        let mut withholds_an_end = false;
        for (connection, solution) in self.connections.iter().zip(solutions) {
            connection.update(manager.is_running(), solution.is_running());
            withholds_an_end |= connection.held_open.is_some() && !solution.is_running();
        }
        if !manager.is_running() || !withholds_an_end {
            return;
        }
        let Some(idle) = self.idle_time(processes) else { return };
        let is_listening = manager.members.iter().copied().any(procfs::is_listening);
        if !is_listening && idle < LONGEST_IDLE {
            return;
        }
        if is_listening {
            self.record_early_end(processes);
        }
        for (connection, solution) in self.connections.iter_mut().zip(processes) {
            if !solution.is_running() {
                connection.held_open = None;
            }
        }
    }

    /// For how long every process has been asleep. It takes two looks, as one cannot see all
    /// processes at once.
    fn idle_time(&mut self, processes: &[Process]) -> Option<Duration> {
        let running = processes.iter().filter(|process| process.is_running());
        let asleep = running.flat_map(|process| &process.members).copied().all(procfs::is_asleep);
        let cpu = processes.iter().map(|process| process.meter.cpu).sum();
        if let Some((since, cpu_then)) = self.idle
            && asleep
            && cpu == cpu_then
        {
            return Some(since.elapsed());
        }
        self.idle = asleep.then(|| (Instant::now(), cpu));
        None
    }

    fn record_early_end(&mut self, everyone: &mut [Process]) {
        // After one failure the others were killed, and did not fail by themselves.
        if matches!(self.early_end, Some(EarlyEnd::Failed(_))) {
            return;
        }
        let failed = |solution: &Process| solution.run.as_ref().is_some_and(|run| !run.succeeded());
        if let Some(index) = everyone.iter().position(failed) {
            self.early_end = Some(EarlyEnd::Failed(index));
            everyone.iter_mut().for_each(Process::kill);
        } else {
            self.early_end = Some(EarlyEnd::Exited);
        }
    }
}

impl Connection<'_> {
    /// Keeps each side from blocking on a peer that is gone.
    fn update(&self, manager_runs: bool, solution_runs: bool) {
        if !solution_runs {
            discard(&self.to_solution);
        } else if !manager_runs || writer_has_left(&self.to_solution) {
            wake_blocked_reader(&self.channel.to_solution);
        }
        if !manager_runs {
            discard(&self.to_manager);
        } else if self.held_open.is_none() {
            wake_blocked_reader(&self.channel.to_manager);
        }
    }
}

pub fn open(pipe: &Path, write: bool) -> io::Result<File> {
    File::options().read(!write).write(write).custom_flags(libc::O_NONBLOCK).open(pipe)
}

/// Frees a reader that came too late, and waits in `open` for a writer.
fn wake_blocked_reader(pipe: &Path) {
    let _ = open(pipe, true);
}

fn discard(pipe: &File) {
    const ROOM: usize = 1 << 20;
    // Only a busy pipe grows: past a quota for each user, the kernel makes all new pipes tiny.
    if rustix::io::ioctl_fionread(pipe).is_ok_and(|waiting| waiting > 32 << 10) {
        let _ = rustix::pipe::fcntl_setpipe_size(pipe, ROOM);
    }
    let _ = io::copy(&mut pipe.take(ROOM as u64), &mut io::sink());
}

pub fn writer_has_left(pipe: &File) -> bool {
    let mut asked = [PollFd::new(pipe, PollFlags::empty())];
    poll(&mut asked, Some(&Timespec::default())).is_ok()
        && asked[0].revents().contains(PollFlags::HUP)
}
