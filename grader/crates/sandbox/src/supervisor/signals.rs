//! The supervisor's signals, and those of its programs.

use std::fs::File;
use std::io;
use std::os::fd::FromRawFd;
use std::os::unix::fs::FileExt;
use std::{mem, ptr};

use rustix::process::Pid;

use super::checked;

/// The signals with which a user, or a machine that is short of memory, ends a process.
pub const FROM_OUTSIDE: [i32; 4] = [libc::SIGKILL, libc::SIGTERM, libc::SIGINT, libc::SIGHUP];

/// Blocks every signal, so that only the grader's leaving ends the supervisor, and undoes any that
/// were inherited as ignored. Returns a file that is readable once a child has ended.
pub fn take_over() -> io::Result<File> {
    // SAFETY: each set is initialised by libc before use, and the new descriptor has no other
    // owner.
    unsafe {
        let mut set = mem::zeroed();
        libc::sigfillset(&mut set);
        checked(libc::sigprocmask(libc::SIG_SETMASK, &set, ptr::null_mut()))?;
        for signal in 1..=libc::SIGRTMAX() {
            libc::signal(signal, libc::SIG_DFL);
        }
        libc::sigemptyset(&mut set);
        libc::sigaddset(&mut set, libc::SIGCHLD);
        let file = checked(libc::signalfd(-1, &set, libc::SFD_CLOEXEC | libc::SFD_NONBLOCK))?;
        Ok(File::from_raw_fd(file))
    }
}

/// Changes the action for SIGCHLD that `thread` is about to set from `address`, so that the kernel
/// keeps its ended children, with their CPU times, until they are waited for.
pub fn keep_ended_children(thread: Pid, address: u64) -> io::Result<()> {
    let memory = format!("/proc/{}/mem", thread.as_raw_pid());
    let memory = File::options().read(true).write(true).open(memory)?;
    // The kernel's structure starts with two words: the handler and the flags.
    let mut word = [0; 8];
    memory.read_exact_at(&mut word, address)?;
    if usize::from_ne_bytes(word) == libc::SIG_IGN {
        memory.write_all_at(&libc::SIG_DFL.to_ne_bytes(), address)?;
    }
    memory.read_exact_at(&mut word, address + 8)?;
    let flags = u64::from_ne_bytes(word);
    if flags & libc::SA_NOCLDWAIT as u64 != 0 {
        memory.write_all_at(&(flags & !(libc::SA_NOCLDWAIT as u64)).to_ne_bytes(), address + 8)?;
    }
    Ok(())
}
