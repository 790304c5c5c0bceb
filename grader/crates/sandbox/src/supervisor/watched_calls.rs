//! The system calls whose effects sampling cannot see. A filter holds each of them until the
//! supervisor has looked at it.

use std::fs;
use std::io;
use std::mem;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, FromRawFd, OwnedFd};

use rustix::process::Pid;
use seccompiler::SeccompCmpArgLen::{Dword, Qword};
use seccompiler::SeccompCmpOp::{Eq, Gt, MaskedEq, Ne};
use seccompiler::{BackendError, SeccompAction, SeccompCondition, SeccompRule};

use super::seccomp::{self, SyscallRules};
use super::{own_calls, signals};
use crate::machine;
use grader_base::units::Bytes;

pub enum WatchedCall {
    /// Maps shared anonymous memory, which stays allocated even while it is not resident.
    MapShared(Bytes),
    /// Maps a block so large that the kernel would refuse it. The program would then crash while
    /// it is still small.
    MapTooMuch(Bytes),
    /// Sets the action for SIGCHLD from the structure at this address. If the signal is ignored,
    /// the kernel drops the CPU time of each child that ends.
    SetChildAction(u64),
    /// Sends one of [`signals::FROM_OUTSIDE`], or makes a timer, which can send any signal.
    MayEndItself,
}

pub struct Listener(OwnedFd);

const SHARED: u64 = (libc::MAP_SHARED | libc::MAP_ANONYMOUS) as u64;

impl Listener {
    /// Fails where an outer sandbox has taken the one listener that a process can have.
    pub fn install() -> io::Result<Self> {
        let rules = rules().map_err(io::Error::other)?;
        // seccompiler lacks the "notify" action, so "trace" holds its place.
        let mut filter = seccomp::compile(rules, SeccompAction::Trace(0), SeccompAction::Allow)?;
        for step in &mut filter {
            if u32::from(step.code) == libc::BPF_RET && step.k == libc::SECCOMP_RET_TRACE {
                step.k = libc::SECCOMP_RET_USER_NOTIF;
            }
        }
        let listener = seccomp::apply(&filter, libc::SECCOMP_FILTER_FLAG_NEW_LISTENER)?;
        // SAFETY: the new descriptor has no other owner.
        Ok(Self(unsafe { OwnedFd::from_raw_fd(listener as i32) }))
    }

    /// Lets the waiting call go on if `allow` says so, given its thread. If not, the call fails
    /// with ENOMEM. Errors are ignored, since they mean only that the thread has died.
    pub fn answer(&self, allow: impl FnOnce(Pid, WatchedCall) -> bool) {
        // SAFETY: the structure is plain integers.
        let mut waiting: libc::seccomp_notif = unsafe { mem::zeroed() };
        // SAFETY: it is the structure that this request takes.
        if unsafe { libc::ioctl(self.0.as_raw_fd(), libc::SECCOMP_IOCTL_NOTIF_RECV, &mut waiting) }
            != 0
        {
            return;
        }
        let [_, second, _, flags, ..] = waiting.data.args;
        let call = match libc::c_long::from(waiting.data.nr) {
            libc::SYS_mmap if flags & SHARED == SHARED => WatchedCall::MapShared(Bytes(second)),
            libc::SYS_mmap => WatchedCall::MapTooMuch(Bytes(second)),
            libc::SYS_rt_sigaction => WatchedCall::SetChildAction(second),
            _ => WatchedCall::MayEndItself,
        };
        let is_allowed =
            Pid::from_raw(waiting.pid as i32).is_some_and(|thread| allow(thread, call));
        if !(is_allowed && self.reply(waiting.id, 0, libc::SECCOMP_USER_NOTIF_FLAG_CONTINUE as u32))
        {
            self.reply(waiting.id, -libc::ENOMEM, 0);
        }
    }

    fn reply(&self, id: u64, error: i32, flags: u32) -> bool {
        let mut reply = libc::seccomp_notif_resp { id, val: 0, error, flags };
        // SAFETY: it is the structure that this request takes.
        unsafe { libc::ioctl(self.0.as_raw_fd(), libc::SECCOMP_IOCTL_NOTIF_SEND, &mut reply) == 0 }
    }
}

impl AsFd for Listener {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

fn rules() -> Result<SyscallRules, BackendError> {
    let mut maps =
        vec![SeccompRule::new(vec![SeccompCondition::new(3, Qword, MaskedEq(SHARED), SHARED)?])?];
    let overcommit = fs::read_to_string("/proc/sys/vm/overcommit_memory").unwrap_or_default();
    // In mode 1 the kernel grants a block of any size.
    if overcommit.trim() != "1" {
        let write = libc::PROT_WRITE as u64;
        let unreserved = libc::MAP_NORESERVE as u64;
        maps.push(SeccompRule::new(vec![
            SeccompCondition::new(1, Qword, Gt, machine::total_memory().0)?,
            SeccompCondition::new(2, Qword, MaskedEq(write), write)?,
            SeccompCondition::new(3, Qword, MaskedEq(unreserved), 0)?,
        ])?);
    }
    let sets_child_action = SeccompRule::new(vec![
        SeccompCondition::new(0, Dword, Eq, libc::SIGCHLD as u64)?,
        SeccompCondition::new(1, Qword, Ne, 0)?,
    ])?;
    let mut rules = SyscallRules::from([
        (libc::SYS_mmap, maps),
        (libc::SYS_rt_sigaction, vec![sets_child_action]),
        (libc::SYS_timer_create, Vec::new()),
    ]);
    for (call, argument) in [(libc::SYS_kill, 1), (libc::SYS_tkill, 1), (libc::SYS_tgkill, 2)] {
        for signal in signals::FROM_OUTSIDE {
            let sends_it = SeccompCondition::new(argument, Dword, Eq, signal as u64)?;
            let rule = SeccompRule::new(vec![sends_it, own_calls::condition(Ne)?])?;
            rules.entry(call).or_default().push(rule);
        }
    }
    Ok(rules)
}
