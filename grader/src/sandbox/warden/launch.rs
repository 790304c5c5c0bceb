//! From a [`Spec`] to a confined child process.

use std::convert::Infallible;
use std::ffi::{CString, c_char};
use std::fmt::Display;
use std::fs::File;
use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::os::fd::{AsRawFd, IntoRawFd, RawFd};
use std::path::{Path, PathBuf};
use std::time::Duration;

use landlock::{RulesetCreated, RulesetStatus};
use rustix::process::{
    Pid, Resource, Rlimit, Signal, getpid, getppid, getrlimit, setpgid, setrlimit,
};
use seccompiler::BpfProgram;

use super::landlock::Policy;
use super::{checked, seccomp, signals};
use crate::files::folder_of;
use crate::sandbox::{Limits, Protection, Spec, machine};
use crate::units::Bytes;

pub struct Launcher {
    pub protection: Protection,
    policy: Option<Policy>,
    total_memory: Bytes,
    /// Carries a child's set-up errors out, so that they are never taken for the program's own.
    complaints: (PipeReader, PipeWriter),
}

/// All that can be made ready before the fork, where it does not count as the program's time.
struct Prepared {
    argv: CStrings,
    environment: CStrings,
    ruleset: Option<RulesetCreated>,
    filter: Option<BpfProgram>,
    warden: Pid,
}

impl Launcher {
    pub fn new(protection: Protection, system: &[PathBuf]) -> io::Result<Self> {
        let abi = protection.landlock_abi;
        let policy = (abi > 0).then(|| Policy::new(abi, system)).transpose()?;
        let complaints = io::pipe()?;
        rustix::io::ioctl_fionbio(&complaints.0, true)?;
        Ok(Self { protection, policy, total_memory: machine::total_memory(), complaints })
    }

    /// Starts the program as the leader of a new process group.
    pub fn launch(&self, spec: &Spec, stderr: &PipeWriter) -> io::Result<Pid> {
        let prepared = self.prepare(spec)?;
        // SAFETY: the warden has one thread, so its child may do anything that it could.
        let child = checked(unsafe { libc::fork() })?;
        if let Some(child) = Pid::from_raw(child) {
            // The child does this too; whichever is first, the group exists before it is needed.
            let _ = setpgid(Some(child), Some(child));
            return Ok(child);
        }
        let Err(error) = self.become_program(spec, prepared, stderr);
        let _ = writeln!(&self.complaints.1, "cannot start {}: {error}", spec.argv[0]);
        // SAFETY: leaves without running the warden's destructors, which would remove its scratch.
        unsafe { libc::_exit(127) }
    }

    /// Fails if any child so far could not be set up.
    pub fn check_complaints(&self) -> io::Result<()> {
        let mut said = [0; 1024];
        match (&self.complaints.0).read(&mut said) {
            Ok(length) => Err(io::Error::other(String::from_utf8_lossy(&said[..length]).trim())),
            Err(_) => Ok(()),
        }
    }

    fn prepare(&self, spec: &Spec) -> io::Result<Prepared> {
        if let Some(stdout) = &spec.stdout {
            match File::create_new(stdout) {
                Err(error) if error.kind() != io::ErrorKind::AlreadyExists => {
                    return Err(at(stdout.display(), error));
                }
                _ => {}
            }
        }
        let executable =
            spec.argv.first().ok_or_else(|| io::Error::other("the command is empty"))?;
        let (tools, home) = (folder_of(Path::new(executable)).display(), spec.workdir.display());
        let environment = [
            format!("PATH={tools}:/usr/local/bin:/usr/bin:/bin"),
            format!("HOME={home}"),
            format!("TMPDIR={home}"),
            "LANG=C.UTF-8".to_owned(),
        ];
        let early = self.protection.seccomp && !seccomp::must_guard_signals(self.protection);
        Ok(Prepared {
            argv: CStrings::new(&spec.argv)?,
            environment: CStrings::new(&environment)?,
            ruleset: self.policy.as_ref().map(|policy| policy.ruleset(spec)).transpose()?,
            filter: early.then(|| seccomp::for_program(spec, self.protection, None)).transpose()?,
            warden: getpid(),
        })
    }

    /// Runs in the child.
    fn become_program(
        &self,
        spec: &Spec,
        prepared: Prepared,
        stderr: &PipeWriter,
    ) -> io::Result<Infallible> {
        setpgid(None, None)?;
        rustix::process::set_parent_process_death_signal(Some(Signal::KILL))?;
        if getppid() != Some(prepared.warden) {
            return Err(io::Error::other("the warden has died"));
        }
        rustix::process::chdir(&spec.workdir).map_err(|error| at(spec.workdir.display(), error))?;
        if let Some(ruleset) = prepared.ruleset
            && ruleset.restrict_self().map_err(io::Error::other)?.ruleset
                == RulesetStatus::NotEnforced
        {
            return Err(io::Error::other("Landlock was not enforced"));
        }
        // Opening a named pipe can block, so the warden's ends of the pipes must be closed first.
        duplicate(stderr.as_raw_fd(), libc::STDERR_FILENO)?;
        close_all_but(self.complaints.1.as_raw_fd());
        connect(spec)?;
        self.set_limits(&spec.limits)?;
        signals::unblock_all()?;
        match prepared.filter {
            Some(filter) => seccomp::apply(&filter)?,
            None if self.protection.seccomp => {
                seccomp::apply(&seccomp::for_program(spec, self.protection, Some(getpid()))?)?;
            }
            None => {}
        }
        Err(execute(&prepared.argv, &prepared.environment))
    }

    fn set_limits(&self, limits: &Limits) -> io::Result<()> {
        // A stack above the memory limit makes overuse a memory limit, not a crash. It cannot be
        // endless, because every thread reserves as much and the kernel must grant that.
        let memory = limits.memory.0;
        limit(Resource::Stack, (4 * memory).min(self.total_memory.0 / 2).max(memory))?;
        // One byte over shows that the limit was passed, not just reached.
        limit(Resource::Fsize, limits.output.0 + 1)?;
        limit(Resource::Nofile, 512)?;
        // Only a backstop: the warden stops the program much sooner.
        limit(Resource::Cpu, limits.cpu.as_secs() + 3)
    }
}

/// Sets a limit for good, as near to `value` as the inherited one allows.
pub fn limit(resource: Resource, value: u64) -> io::Result<()> {
    let value = Some(getrlimit(resource).maximum.map_or(value, |most| most.min(value)));
    Ok(setrlimit(resource, Rlimit { current: value, maximum: value })?)
}

fn connect(spec: &Spec) -> io::Result<()> {
    let attach = |path: &Path, write: bool, to: RawFd| {
        let opened = File::options().read(!write).write(write).open(path);
        // Left to close at exec.
        duplicate(opened.map_err(|error| at(path.display(), error))?.into_raw_fd(), to)
    };
    attach(spec.stdin.as_deref().unwrap_or(Path::new("/dev/null")), false, libc::STDIN_FILENO)?;
    match &spec.stdout {
        Some(path) => attach(path, true, libc::STDOUT_FILENO),
        None => duplicate(libc::STDERR_FILENO, libc::STDOUT_FILENO),
    }
}

fn duplicate(from: RawFd, to: RawFd) -> io::Result<()> {
    // SAFETY: only ever replaces a standard stream, which nothing in the child owns.
    checked(unsafe { libc::dup2(from, to) }).map(drop)
}

/// Closes every descriptor above the standard three, but `kept`.
fn close_all_but(kept: RawFd) {
    for (first, last) in [(3, kept - 1), (kept + 1, RawFd::MAX)] {
        // SAFETY: the child never returns to the owners of these descriptors.
        unsafe {
            if first <= last && libc::syscall(libc::SYS_close_range, first, last, 0) != 0 {
                // Linux before 5.9.
                (first..=last.min(4096)).for_each(|file| _ = libc::close(file));
            }
        }
    }
}

/// Returns only on failure.
fn execute(argv: &CStrings, environment: &CStrings) -> io::Error {
    let mut tries = 0..100;
    loop {
        // SAFETY: both arrays end in a null pointer, and their strings outlive the call.
        unsafe {
            libc::execve(argv.pointers[0], argv.pointers.as_ptr(), environment.pointers.as_ptr())
        };
        // A warden that was starting while the file was written holds it open for a moment.
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::ExecutableFileBusy || tries.next().is_none() {
            return error;
        }
        std::thread::sleep(Duration::from_millis(5));
    }
}

struct CStrings {
    _owned: Vec<CString>,
    pointers: Vec<*const c_char>,
}

impl CStrings {
    fn new(words: &[String]) -> io::Result<Self> {
        let owned =
            words.iter().map(|word| CString::new(word.as_str())).collect::<Result<Vec<_>, _>>()?;
        let pointers = owned.iter().map(|word| word.as_ptr()).chain([std::ptr::null()]).collect();
        Ok(Self { _owned: owned, pointers })
    }
}

fn at(place: impl Display, error: impl Display) -> io::Error {
    io::Error::other(format!("{place}: {error}"))
}
