//! Starts a program without copying an address space, which is a fifth of what a small test costs.
//!
//! A child that borrows its parent's memory, as after `vfork`, takes the parent's peak for its own.
//! The supervisor is too large for that. So it forks a *starter* once, which stays as small as any
//! fresh child, and lends its memory to one child after another. Each of them is the supervisor's
//! child, and sets itself up in the same way as a forked one.

use std::ffi::{c_int, c_void};
use std::io::{self, PipeReader, PipeWriter};
use std::os::fd::{AsFd, BorrowedFd};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{self, Pid, Signal, WaitId, WaitIdOptions, WaitOptions, waitid, waitpid};
use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};

use super::{Arena, Child, exit, fork};
use crate::supervisor::own_calls;

/// It shares the supervisor's open files, so both have both ends of each pipe.
pub struct Starter {
    pid: Pid,
    /// Carries the address of a [`Child`].
    requests: (PipeReader, PipeWriter),
    /// Carries that child's id, or else the number of an error as a negative.
    replies: (PipeReader, PipeWriter),
    /// Where it may run, which its children inherit.
    cpus: Option<CpuSet>,
}

impl Starter {
    #[inline(never)]
    pub fn new() -> io::Result<Self> {
        let supervisor = process::getpid();
        let stack = Arena::new(false)?;
        let (requests, replies) = (io::pipe()?, io::pipe()?);
        let own_ends = (requests.0.as_fd(), replies.1.as_fd());
        let Some(pid) = fork(libc::CLONE_FILES)? else { serve(own_ends, supervisor, stack.top()) };
        Ok(Self { pid, requests, replies, cpus: None })
    }

    /// Returns once the child has become its program. Before that, it must neither wait for another
    /// program nor make a watched call. `shared` must be older than the starter, and
    /// hold all that the child points to.
    pub fn spawn(&mut self, child: Child, shared: &Arena) -> io::Result<Pid> {
        let cpus = sched_getaffinity(None)?;
        if self.cpus.replace(cpus) != Some(cpus) {
            let _ = sched_setaffinity(Some(self.pid), &cpus);
        }
        let address = shared.put(vec![child])?.as_mut_ptr() as usize;
        rustix::io::write(&self.requests.1, &address.to_ne_bytes())?;
        let mut asked = [PollFd::new(&self.replies.0, PollFlags::IN)];
        let a_while = Timespec { tv_sec: 1, tv_nsec: 0 };
        while rustix::io::retry_on_intr(|| poll(&mut asked, Some(&a_while)))? == 0 {
            let look = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
            if waitid(WaitId::Pid(self.pid), look)?.is_some() {
                return Err(io::Error::other("the process that starts programs has been ended"));
            }
        }
        let mut reply = [0; size_of::<c_int>()];
        rustix::io::read(&self.replies.0, &mut reply)?;
        let reply = c_int::from_ne_bytes(reply);
        Pid::from_raw(reply.max(0)).ok_or_else(|| io::Error::from_raw_os_error(-reply))
    }
}

/// The starter's own work. Every page that it touches counts for each program that it starts, so
/// it runs no code but that of these modules.
#[inline(never)]
fn serve((requests, replies): (BorrowedFd, BorrowedFd), supervisor: Pid, stack: *mut c_void) -> ! {
    extern "C" fn run(child: *mut c_void) -> c_int {
        // SAFETY: `Starter::spawn` has put a child there, and waits until it is no longer needed.
        unsafe { &mut *child.cast::<Child>() }.run()
    }
    let ends_with_supervisor = process::set_parent_process_death_signal(Some(Signal::KILL)).is_ok()
        && process::getppid() == Some(supervisor);
    let mut request = [0; size_of::<usize>()];
    while ends_with_supervisor && rustix::io::read(requests, &mut request) == Ok(request.len()) {
        let flags = libc::CLONE_VM | libc::CLONE_VFORK | libc::CLONE_PARENT | libc::SIGCHLD;
        // SAFETY: the child has a stack of its own, and this process sleeps while they share memory.
        let pid = unsafe { libc::clone(run, stack, flags, usize::from_ne_bytes(request) as _) };
        let error = || io::Error::last_os_error().raw_os_error().unwrap_or(libc::EAGAIN);
        let _ = rustix::io::write(replies, &if pid < 0 { -error() } else { pid }.to_ne_bytes());
    }
    exit(1)
}

impl Drop for Starter {
    fn drop(&mut self) {
        own_calls::kill(self.pid);
        let _ = waitpid(Some(self.pid), WaitOptions::empty());
    }
}
