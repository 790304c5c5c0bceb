//! One program from its start to its end, with any processes that it starts.

use std::fs::File;
use std::io::Seek;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::Duration;
use std::{io, mem};

use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};

use super::launch::{Launcher, cpu_rlimit};
use super::log::Log;
use super::meter::Meter;
use super::watched_calls::WatchedCall;
use super::{child, own_calls, procfs, signals};
use crate::{Ending, Limit, Role, Run, Spec};
use grader_base::units::Bytes;

pub struct Process<'a> {
    spec: &'a Spec,
    pub pid: Pid,
    pub log: Log,
    pub meter: Meter<'a>,
    /// The processes of its group, as last sampled.
    pub members: Vec<Pid>,
    /// Set once it has ended and been reaped.
    pub run: Option<Run>,
    /// Whether the supervisor or the program itself may have sent the signal that ends it.
    signal_is_explained: bool,
    keeps_its_core: bool,
    /// The copy of its input, whose position shows whether it was read.
    input: Option<File>,
    stopped_for: Option<Limit>,
    _rules: Option<std::rc::Rc<super::landlock::Rules>>,
    _own_files: Option<Vec<std::os::fd::OwnedFd>>,
}

impl<'a> Process<'a> {
    pub fn start(launcher: &mut Launcher, spec: &'a Spec, core: Option<usize>) -> io::Result<Self> {
        let mut input = None;
        if let Some(path) = &spec.stdin
            && spec.role != Role::Tool
            && path.is_file()
        {
            let copy = own_calls::nameless_copy(path)
                .map_err(|error| io::Error::other(format!("{}: {error}", path.display())))?;
            input = Some(copy);
        }
        let log = Log::new(spec.stderr_tail)?;
        let meter = Meter::start(spec);
        let (pid, rules) = launcher.launch(spec, input.as_ref(), &log.writer, core)?;
        Ok(Self {
            spec,
            pid,
            log,
            meter,
            members: vec![pid],
            run: None,
            signal_is_explained: false,
            input,
            keeps_its_core: core.is_some(),
            stopped_for: None,
            _rules: rules,
            _own_files: spec.has_runtime.then(|| super::own_files::open(pid)),
        })
    }

    pub fn is_running(&self) -> bool {
        self.run.is_none()
    }

    /// Whether it is a manager whose exit code says that the solution has failed.
    pub fn has_rejected(&self) -> bool {
        let Some(run) = &self.run else { return false };
        let has_line = |start: &String| run.stderr.lines().any(|line| line.starts_with(start));
        run.exit_code().is_some_and(|code| self.spec.rejects_with.contains(&code))
            && !self.spec.unless_it_logs.as_ref().is_some_and(has_line)
    }

    pub fn kill(&mut self) {
        // After reaping, the id may be someone else's.
        if self.is_running() {
            self.signal_is_explained = true;
            own_calls::kill_group(self.pid);
        }
    }

    /// Samples the program, and kills it if it is over a limit.
    pub fn inspect(&mut self, launcher: &Launcher) {
        if !self.is_running() || self.stopped_for.is_some() {
            return;
        }
        // This is done twice, for a thread that was being made the first time.
        if self.meter.samples < 2 && !self.keeps_its_core {
            launcher.unpin(self.pid);
        }
        if self.spec.role.may_fork() {
            self.members = procfs::group(self.pid);
        }
        self.stopped_for = self.meter.sample(self.pid, &self.members);
        if self.stopped_for.is_some() {
            self.kill();
        }
    }

    /// Says whether a watched call of one of its threads may go on.
    pub fn allow(&mut self, thread: Pid, call: WatchedCall) -> bool {
        match call {
            WatchedCall::MapShared(size) => {
                return self.meter.grant_shared(&self.members, thread, size);
            }
            WatchedCall::MapTooMuch(size) => {
                self.meter.refuse(size);
                return false;
            }
            // If this fails, the time of the children still counts as far as it was sampled.
            WatchedCall::SetChildAction(address) if self.spec.role == Role::Script => {
                let _ = signals::keep_ended_children(thread, address);
            }
            WatchedCall::SetChildAction(_) => {}
            WatchedCall::MayEndItself => self.signal_is_explained = true,
        }
        true
    }

    /// If the program has ended, ends what it started and records its run.
    pub fn collect(&mut self) -> io::Result<()> {
        // This only looks: while the leader is not reaped, nobody else can be given its group's id.
        let look = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        let Some(status) = waitid(WaitId::Pid(self.pid), look)? else { return Ok(()) };
        let limits = self.spec.limits;
        if self.stopped_for == Some(Limit::Memory) && procfs::is_before_exec(self.pid) {
            return Err(child::too_small_to_measure(limits.memory));
        }
        let wall = self.meter.started.elapsed();
        // A program can also have itself killed by lowering its own limit on CPU time.
        if status.terminating_signal() == Some(libc::SIGKILL)
            && procfs::hard_cpu_limit(self.pid) != cpu_rlimit(&limits).maximum
        {
            self.signal_is_explained = true;
        }
        let is_clearly_late = self.meter.end_of_overtime().is_some_and(|end| self.meter.cpu > end);
        let (ending, cpu, memory) = self.kill_and_reap();
        let exceeded = self.stopped_for.or(self.meter.finish(ending, cpu, memory));
        let ignored_input = self
            .input
            .take()
            .is_some_and(|mut copy| copy.stream_position().is_ok_and(|at| at == 0));
        let cpu = self.meter.cpu;
        let memory = self.meter.peak_memory;
        let stderr = self.log.finish();
        self.run = Some(Run {
            ending,
            exceeded,
            is_clearly_late,
            ignored_input,
            limits,
            cpu,
            wall,
            memory,
            stderr,
        });
        Ok(())
    }

    /// The name of the signal with which a user or the kernel ended it, if one did.
    pub fn signal_from_outside(&self) -> Option<String> {
        let run = self.run.as_ref()?;
        let Ending::Signal(signal) = run.ending else { return None };
        if run.exceeded.is_some()
            || self.signal_is_explained
            || !signals::FROM_OUTSIDE.contains(&signal)
        {
            return None;
        }
        run.ending.signal_name()
    }

    /// Kills its process group. Returns how the program ended, and the group's CPU time and peak
    /// memory. The supervisor is a subreaper, so it can wait for the whole group, orphans included.
    fn kill_and_reap(&self) -> (Ending, Duration, Bytes) {
        own_calls::kill_group(self.pid);
        let mut ending = Ending::Signal(libc::SIGKILL);
        let mut cpu = Duration::ZERO;
        let mut memory = Bytes(0);
        while let Some((pid, status, usage)) = reap_one(self.pid) {
            for time in [usage.ru_utime, usage.ru_stime] {
                cpu += Duration::new(time.tv_sec as u64, 1000 * time.tv_usec as u32);
            }
            memory = memory.max(Bytes::kib(usage.ru_maxrss as u64));
            if pid == self.pid {
                ending = match status.code() {
                    Some(code) => Ending::Exit(code),
                    None => Ending::Signal(status.signal().unwrap_or(libc::SIGKILL)),
                };
            }
        }
        (ending, cpu, memory)
    }
}

impl Drop for Process<'_> {
    fn drop(&mut self) {
        if self.is_running() {
            self.kill_and_reap();
        }
    }
}

fn reap_one(group: Pid) -> Option<(Pid, ExitStatus, libc::rusage)> {
    let mut status = 0;
    // SAFETY: `rusage` is plain integers, and the call writes only to the locals that it is given.
    let (pid, usage) = unsafe {
        let mut usage = mem::zeroed();
        (libc::wait4(-group.as_raw_pid(), &mut status, libc::__WALL, &mut usage), usage)
    };
    Some((Pid::from_raw(pid.max(0))?, ExitStatus::from_raw(status), usage))
}
