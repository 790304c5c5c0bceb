//! Finds out who broke off a conversation, the same way on every run.
//!
//! Left alone, one side's end makes the other fail too, and which is seen first is a race. So the
//! warden holds the pipes open: nobody gets SIGPIPE, and the manager reads no end-of-file until it
//! is seen to be stuck waiting for a process that has ended. A manager that finishes before that has
//! reached its verdict without regard to how the solution ended.

use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::process::Process;
use super::procfs;
use crate::sandbox::{Break, Channel};

/// How long end-of-file is kept from a manager that sleeps on something other than input.
const PATIENCE: Duration = Duration::from_secs(1);

pub struct Relay<'a> {
    lines: Vec<Line<'a>>,
    /// When everyone was first seen asleep, and their CPU time then.
    lull: Option<(Instant, Duration)>,
    pub broken: Option<Break>,
}

struct Line<'a> {
    channel: &'a Channel,
    to_solution: File,
    to_manager: File,
    /// A writer on `to_manager`: while it is open, the manager reads no end-of-file.
    hold: Option<File>,
}

impl<'a> Relay<'a> {
    pub fn new(channels: &'a [Channel]) -> io::Result<Self> {
        let line = |channel: &'a Channel| {
            Ok(Line {
                channel,
                to_solution: open(&channel.to_solution, false)?,
                to_manager: open(&channel.to_manager, false)?,
                hold: Some(open(&channel.to_manager, true)?),
            })
        };
        Ok(Self {
            lines: channels.iter().map(line).collect::<io::Result<_>>()?,
            lull: None,
            broken: None,
        })
    }

    pub fn tend(&mut self, processes: &[Process]) {
        let Some((manager, solutions)) = processes.split_last() else { return };
        for (line, solution) in self.lines.iter().zip(solutions) {
            line.tend(manager.is_running(), solution.is_running());
        }
        let withheld =
            |(line, solution): (&Line, &Process)| line.hold.is_some() && !solution.is_running();
        if !manager.is_running() || !self.lines.iter().zip(solutions).any(withheld) {
            return;
        }
        let Some(lull) = self.lull(processes) else { return };
        if manager.members().into_iter().any(procfs::is_listening) {
            self.blame(processes, solutions);
        } else if lull < PATIENCE {
            return;
        }
        for (line, solution) in self.lines.iter_mut().zip(solutions) {
            if !solution.is_running() {
                line.hold = None;
            }
        }
    }

    /// For how long nobody has run. It takes two looks, as one cannot see all processes at once.
    fn lull(&mut self, processes: &[Process]) -> Option<Duration> {
        let running = processes.iter().filter(|process| process.is_running());
        let asleep = running.flat_map(Process::members).all(procfs::is_asleep);
        let cpu = processes.iter().map(|process| process.cpu).sum();
        match self.lull {
            Some((since, cpu_then)) if asleep && cpu == cpu_then => return Some(since.elapsed()),
            _ => self.lull = asleep.then(|| (Instant::now(), cpu)),
        }
        None
    }

    fn blame(&mut self, everyone: &[Process], solutions: &[Process]) {
        let failed = |solution: &Process| solution.run.as_ref().is_some_and(|run| !run.succeeded());
        match (self.broken, solutions.iter().position(failed)) {
            // The rest were killed for it, and did not fail by themselves.
            (Some(Break::Failed(_)), _) => {}
            (_, Some(index)) => {
                self.broken = Some(Break::Failed(index));
                everyone.iter().for_each(Process::kill);
            }
            (_, None) => self.broken = Some(Break::Left),
        }
    }
}

impl Line<'_> {
    /// Keeps each side from blocking on a peer that is gone.
    fn tend(&self, manager_runs: bool, solution_runs: bool) {
        if !solution_runs {
            discard(&self.to_solution);
        } else if !manager_runs || writer_has_left(&self.to_solution) {
            knock(&self.channel.to_solution);
        }
        if !manager_runs {
            discard(&self.to_manager);
        } else if self.hold.is_none() {
            knock(&self.channel.to_manager);
        }
    }
}

fn open(pipe: &Path, write: bool) -> io::Result<File> {
    File::options().read(!write).write(write).custom_flags(libc::O_NONBLOCK).open(pipe)
}

/// Frees a reader that came too late, and waits in `open` for a writer.
fn knock(pipe: &Path) {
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

fn writer_has_left(pipe: &File) -> bool {
    let mut asked = [PollFd::new(pipe, PollFlags::empty())];
    poll(&mut asked, Some(&Timespec::default())).is_ok()
        && asked[0].revents().contains(PollFlags::HUP)
}
