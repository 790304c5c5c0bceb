//! Between fork and exec. Every page that the child touches here counts towards the program's time
//! and peak memory, so all is made ready beforehand and this is little but system calls.

mod arena;
mod starter;

use std::convert::Infallible;
use std::ffi::{CStr, c_char};
use std::os::fd::{AsRawFd, BorrowedFd, IntoRawFd, RawFd};
use std::{io, mem};

use libc::{sock_filter, syscall};
use rustix::fs::{Mode, OFlags};
use rustix::process::{self, Pid, Resource, Rlimit, Signal};
use rustix::thread::{CpuSet, Timespec, nanosleep, sched_setaffinity};

pub use arena::Arena;
pub use starter::Starter;

use super::{checked, own_files, seccomp};
use grader_base::units::Bytes;

/// All that a child needs to become a program. What it points to lies in an [`Arena`].
pub struct Child<'a> {
    /// It ends with a null pointer, as does the environment.
    pub argv: &'a [*const c_char],
    pub environment: &'a [*const c_char],
    pub executable: &'a CStr,
    pub workdir: &'a CStr,
    pub stdin: Stdin<'a>,
    pub stdout: Option<&'a CStr>,
    pub stderr: BorrowedFd<'a>,
    pub setup_errors: BorrowedFd<'a>,
    pub limits: [(Resource, Rlimit); 4],
    pub memory_limit: Bytes,
    pub ruleset: Option<BorrowedFd<'a>>,
    pub has_runtime: bool,
    /// The system call filter that it adds for itself, once it has put its own id into it.
    pub filter: Option<&'a mut [sock_filter]>,
    /// Where it may run, if not just where the supervisor may.
    pub cpus: Option<CpuSet>,
    pub supervisor: Pid,
}

pub enum Stdin<'a> {
    Path(&'a CStr),
    Open(BorrowedFd<'a>),
}

impl Child<'_> {
    /// Starts the child as a copy of the supervisor.
    #[inline(never)]
    pub fn spawn(&mut self) -> io::Result<Pid> {
        fork(0)?.map_or_else(|| self.run(), Ok)
    }

    fn run(&mut self) -> ! {
        let Err(error) = self.become_program();
        let message = format!("cannot start {}: {error}\n", self.executable.to_string_lossy());
        let _ = rustix::io::write(self.setup_errors, message.as_bytes());
        exit(127)
    }

    fn become_program(&mut self) -> io::Result<Infallible> {
        process::setpgid(None, None)?;
        process::set_parent_process_death_signal(Some(Signal::KILL))?;
        if process::getppid() != Some(self.supervisor) {
            return Err(io::Error::other("the supervisor has died"));
        }
        process::chdir(self.workdir)?;
        if let Some(ruleset) = self.ruleset {
            if self.has_runtime {
                own_files::allow(ruleset)?;
            }
            // SAFETY: the call touches no memory.
            checked(unsafe { syscall(libc::SYS_landlock_restrict_self, ruleset.as_raw_fd(), 0) })?;
        }
        self.connect()?;
        for (resource, limit) in self.limits {
            process::setrlimit(resource, limit)?;
        }
        unblock_signals()?;
        if let Some(cpus) = &self.cpus {
            let _ = sched_setaffinity(None, cpus);
        }
        if let Some(filter) = &mut self.filter {
            seccomp::put_in_id(filter, process::getpid());
            seccomp::apply(filter, 0)?;
        }
        Err(self.execute())
    }

    fn connect(&self) -> io::Result<()> {
        // Opening a named pipe can block, so the supervisor's ends of the pipes must be closed
        // first.
        duplicate(self.stderr.as_raw_fd(), libc::STDERR_FILENO)?;
        if let Stdin::Open(file) = &self.stdin {
            duplicate(file.as_raw_fd(), libc::STDIN_FILENO)?;
        }
        close_all_but(self.setup_errors.as_raw_fd());
        if let Stdin::Path(path) = &self.stdin {
            duplicate(open(path, OFlags::RDONLY)?, libc::STDIN_FILENO)?;
        }
        match &self.stdout {
            Some(path) => duplicate(open(path, OFlags::WRONLY)?, libc::STDOUT_FILENO),
            None => duplicate(libc::STDERR_FILENO, libc::STDOUT_FILENO),
        }
    }

    /// Returns only on failure.
    fn execute(&self) -> io::Error {
        let (argv, environment) = (self.argv.as_ptr(), self.environment.as_ptr());
        let mut tries = 0..100;
        loop {
            if own_peak_memory() > self.memory_limit {
                return too_small_to_measure(self.memory_limit);
            }
            // SAFETY: both arrays end in a null pointer, and their strings outlive the call.
            unsafe { syscall(libc::SYS_execve, self.executable.as_ptr(), argv, environment) };
            // A supervisor that was starting while the file was written holds it open for a moment.
            let error = io::Error::last_os_error();
            if error.kind() != io::ErrorKind::ExecutableFileBusy || tries.next().is_none() {
                return error;
            }
            let _ = nanosleep(&Timespec { tv_sec: 0, tv_nsec: 5_000_000 });
        }
    }
}

/// The error for a memory limit that the child is over before it becomes the program. The kernel
/// carries the child's peak over to the program, which would then fail however little it used.
pub fn too_small_to_measure(limit: Bytes) -> io::Error {
    io::Error::other(format!(
        "a memory limit of {limit} is too small to measure here, since starting a program takes more"
    ))
}

/// A fork with further `flags` of `clone`. Returns `None` in the child.
fn fork(flags: libc::c_int) -> io::Result<Option<Pid>> {
    // SAFETY: no memory is shared. The supervisor has one thread, so no lock is held, and the child
    // needs none of the bookkeeping that makes libc's `fork` touch so many pages.
    let pid = checked(unsafe {
        syscall(libc::SYS_clone, libc::SIGCHLD | flags, 0usize, 0usize, 0usize, 0usize)
    })?;
    Ok(Pid::from_raw(pid as i32))
}

/// Ends a child, without the supervisor's destructors.
fn exit(code: i32) -> ! {
    // SAFETY: the call touches no memory.
    unsafe { libc::_exit(code) }
}

fn own_peak_memory() -> Bytes {
    // SAFETY: `rusage` is plain integers, and the call writes only to it.
    let usage = unsafe {
        let mut usage: libc::rusage = mem::zeroed();
        syscall(libc::SYS_getrusage, libc::RUSAGE_SELF, &mut usage);
        usage
    };
    Bytes::kib(usage.ru_maxrss as u64)
}

fn open(path: &CStr, access: OFlags) -> io::Result<RawFd> {
    match rustix::fs::open(path, access | OFlags::CLOEXEC, Mode::empty()) {
        Ok(file) => Ok(file.into_raw_fd()),
        Err(error) => Err(io::Error::other(format!("{}: {error}", path.to_string_lossy()))),
    }
}

fn unblock_signals() -> io::Result<()> {
    let none = 0u64;
    // SAFETY: the kernel reads one signal set, which has the size of `none`.
    checked(unsafe {
        syscall(libc::SYS_rt_sigprocmask, libc::SIG_SETMASK, &none, 0usize, size_of_val(&none))
    })
    .map(drop)
}

fn duplicate(from: RawFd, to: RawFd) -> io::Result<()> {
    // SAFETY: only ever replaces a standard stream, which nothing in the child owns.
    checked(unsafe { syscall(libc::SYS_dup3, from, to, 0) }).map(drop)
}

/// Closes every descriptor above the standard three, but `kept`.
fn close_all_but(kept: RawFd) {
    for (first, last) in [(3, kept - 1), (kept + 1, RawFd::MAX)] {
        // SAFETY: the child never returns to the owners of these descriptors.
        unsafe {
            if first <= last && syscall(libc::SYS_close_range, first, last, 0) != 0 {
                // Linux before 5.9.
                for file in first..=last.min(4096) {
                    libc::close(file);
                }
            }
        }
    }
}
