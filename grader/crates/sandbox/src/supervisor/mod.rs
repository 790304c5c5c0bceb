//! The supervisor process: takes jobs on standard input, and answers on standard output.

mod child;
mod landlock;
mod launch;
mod log;
mod meter;
mod own_calls;
mod own_files;
mod pipes;
mod process;
mod procfs;
mod seccomp;
mod shared_memory;
mod signals;
mod syscalls;
mod tap;
mod watch;
mod watched_calls;

use std::fs::File;
use std::io;
use std::process::ExitCode;

use rustix::process::{Resource, Rlimit, getpid, getrlimit, setrlimit};
use rustix::thread::CapabilitySet;

use super::messages::{self, Job, Protection, Ready, Setup};
use super::scratch::Scratch;
use launch::Launcher;
use watched_calls::Listener;

/// The only argument of a grader that is to be a supervisor.
pub const ARGUMENT: &str = "--supervisor";

struct Supervisor {
    scratch: Scratch,
    launcher: Launcher,
    /// Readable when a child has ended.
    child_ended: File,
    listener: Option<Listener>,
}

/// Serves until the grader closes its end or dies.
pub fn main() -> ExitCode {
    // The only way out is an error on the grader's pipes, and then nobody is left to tell.
    let _ = serve();
    ExitCode::SUCCESS
}

fn serve() -> io::Result<()> {
    let mut requests = io::stdin().lock();
    let mut replies = io::stdout().lock();
    let mut supervisor = match Supervisor::new(&messages::receive(&mut requests)?) {
        Ok(supervisor) => supervisor,
        Err(error) => return messages::send(&mut replies, &Err::<(), _>(error.to_string())),
    };
    let scratch = supervisor.scratch.path().to_owned();
    let ready = Ready { scratch, protection: supervisor.launcher.protection };
    messages::send(&mut replies, &Ok::<_, ()>(ready))?;
    loop {
        let job: Job = messages::receive(&mut requests)?;
        let outcome = watch::run(&mut supervisor, &job).map_err(|error| error.to_string());
        messages::send(&mut replies, &outcome)?;
    }
}

impl Supervisor {
    /// Whatever holds for every program is set here, once, and inherited.
    fn new(setup: &Setup) -> io::Result<Self> {
        let child_ended = signals::take_over()?;
        let scratch = setup.scratch_parent.as_deref().map_or_else(Scratch::new, Scratch::inside)?;
        // Its working folder would otherwise be the user's, which is often the task's.
        std::env::set_current_dir("/")?;
        rustix::process::set_child_subreaper(Some(getpid()))?;
        rustix::process::umask(0o077.into());
        reset_resource_limits()?;
        drop_capabilities()?;
        rustix::thread::set_no_new_privs(true)?;
        // After the listener, this call would wait for the supervisor's own answer.
        let shared_arena = child::Arena::new(true)?;
        let listener = Listener::install().ok();
        let protection = Protection {
            landlock_abi: landlock::abi(setup.newest_landlock),
            seccomp: seccomp::allow_only_the_ordinary().is_ok(),
        };
        let launcher = Launcher::new(protection, setup, shared_arena)?;
        Ok(Self { scratch, launcher, child_ended, listener })
    }
}

fn reset_resource_limits() -> io::Result<()> {
    for resource in [Resource::As, Resource::Data, Resource::Nofile, Resource::Fsize] {
        let maximum = getrlimit(resource).maximum;
        setrlimit(resource, Rlimit { current: maximum, maximum })?;
    }
    // A limit of 0 does not stop a crash reporter from being fed the core; 1 does.
    Ok(setrlimit(Resource::Core, launch::fixed_limit(Resource::Core, 1))?)
}

/// Leaves root only its right to reach into others' folders, where the task may be. Landlock still
/// decides what is read there.
fn drop_capabilities() -> io::Result<()> {
    let mut sets = rustix::thread::capabilities(None)?;
    sets.effective &= CapabilitySet::DAC_READ_SEARCH;
    sets.permitted &= CapabilitySet::DAC_READ_SEARCH;
    sets.inheritable = CapabilitySet::empty();
    Ok(rustix::thread::set_capabilities(None, sets)?)
}

/// Turns the -1 of a failed C call into its error.
fn checked<T: PartialEq + From<i8>>(result: T) -> io::Result<T> {
    if result == T::from(-1) { Err(io::Error::last_os_error()) } else { Ok(result) }
}
