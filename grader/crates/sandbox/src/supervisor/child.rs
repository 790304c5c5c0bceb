//! Between fork and exec. Every page that the child touches here counts towards the program's time
//! and peak memory, so all is made ready beforehand and this is little but system calls.

use std::convert::Infallible;
use std::ffi::{CStr, CString, c_char};
use std::os::fd::{AsRawFd, BorrowedFd, IntoRawFd, OwnedFd, RawFd};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;
use std::{io, mem};

use libc::syscall;
use rustix::fs::{Mode, OFlags};
use rustix::process::{self, Pid, Resource, Rlimit, Signal};
use rustix::thread::{CpuSet, sched_setaffinity};
use seccompiler::BpfProgram;

use super::seccomp::FilterKind;
use super::{checked, own_files, seccomp};
use crate::Protection;
use grader_base::units::Bytes;

pub struct Child {
    pub argv: CStrings,
    pub environment: CStrings,
    pub workdir: CString,
    pub stdin: Stdin,
    pub stdout: Option<CString>,
    pub stderr: RawFd,
    pub setup_errors: RawFd,
    pub limits: [(Resource, Rlimit); 4],
    pub memory_limit: Bytes,
    pub ruleset: Option<OwnedFd>,
    pub has_runtime: bool,
    pub filter: Filter,
    /// Where it may run, if not just where the supervisor may.
    pub cpus: Option<CpuSet>,
    pub supervisor: Pid,
}

pub enum Stdin {
    Path(CString),
    Open(OwnedFd),
}

/// The system call filter that the child adds for itself.
pub enum Filter {
    None,
    Ready(Arc<BpfProgram>),
    /// It names the child's process id, and so can be made only after the fork.
    NeedsOwnId(FilterKind, Protection),
}

impl Child {
    /// Gives the code that the child runs a mapping of its own. On a page fault the kernel may map up
    /// to 2 MiB of the executable around the address, which would count as the program's memory;
    /// but it never goes beyond the mapping.
    pub fn set_code_apart() {
        // The functions of one module lie together.
        const AROUND: usize = 8 << 10;
        let start =
            (Self::spawn as *const () as usize - AROUND) & !(rustix::param::page_size() - 1);
        // SAFETY: this advice changes no memory. It only differs from that of the code around it.
        unsafe { libc::madvise(start as *mut _, 3 * AROUND, libc::MADV_RANDOM) };
    }

    #[inline(never)]
    pub fn spawn(&self) -> io::Result<Pid> {
        // SAFETY: a plain fork. The supervisor has one thread, so no lock is held, and the child
        // needs none of the bookkeeping that makes libc's `fork` touch so many pages.
        let pid = checked(unsafe {
            syscall(libc::SYS_clone, libc::SIGCHLD, 0usize, 0usize, 0usize, 0usize)
        })?;
        if let Some(pid) = Pid::from_raw(pid as i32) {
            return Ok(pid);
        }
        let Err(error) = self.become_program();
        let message = format!("cannot start {}: {error}\n", self.argv.owned[0].to_string_lossy());
        // SAFETY: that descriptor is never closed; and `_exit` skips the supervisor's destructors.
        unsafe {
            let _ =
                rustix::io::write(BorrowedFd::borrow_raw(self.setup_errors), message.as_bytes());
            libc::_exit(127)
        }
    }

    fn become_program(&self) -> io::Result<Infallible> {
        process::setpgid(None, None)?;
        process::set_parent_process_death_signal(Some(Signal::KILL))?;
        if process::getppid() != Some(self.supervisor) {
            return Err(io::Error::other("the supervisor has died"));
        }
        process::chdir(&*self.workdir)?;
        if let Some(ruleset) = &self.ruleset {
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
        match self.filter {
            Filter::None => {}
            Filter::Ready(ref filter) => _ = seccomp::apply(filter, 0)?,
            Filter::NeedsOwnId(kind, protection) => {
                seccomp::apply(
                    &seccomp::for_program(kind, protection, Some(process::getpid()))?,
                    0,
                )?;
            }
        }
        Err(self.execute())
    }

    fn connect(&self) -> io::Result<()> {
        // Opening a named pipe can block, so the supervisor's ends of the pipes must be closed
        // first.
        duplicate(self.stderr, libc::STDERR_FILENO)?;
        if let Stdin::Open(file) = &self.stdin {
            duplicate(file.as_raw_fd(), libc::STDIN_FILENO)?;
        }
        close_all_but(self.setup_errors);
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
        let argv = &self.argv.pointers;
        let environment = &self.environment.pointers;
        let mut tries = 0..100;
        loop {
            if own_peak_memory() > self.memory_limit {
                return too_small_to_measure(self.memory_limit);
            }
            // SAFETY: both arrays end in a null pointer, and their strings outlive the call.
            unsafe { syscall(libc::SYS_execve, argv[0], argv.as_ptr(), environment.as_ptr()) };
            // A supervisor that was starting while the file was written holds it open for a moment.
            let error = io::Error::last_os_error();
            if error.kind() != io::ErrorKind::ExecutableFileBusy || tries.next().is_none() {
                return error;
            }
            std::thread::sleep(Duration::from_millis(5));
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

pub fn c_path(path: &Path) -> io::Result<CString> {
    Ok(CString::new(path.as_os_str().as_encoded_bytes())?)
}

pub struct CStrings {
    owned: Vec<CString>,
    pointers: Vec<*const c_char>,
}

impl CStrings {
    pub fn new(words: &[String]) -> io::Result<Self> {
        let owned =
            words.iter().map(|word| CString::new(word.as_str())).collect::<Result<Vec<_>, _>>()?;
        let pointers = owned.iter().map(|word| word.as_ptr()).chain([std::ptr::null()]).collect();
        Ok(Self { owned, pointers })
    }
}
