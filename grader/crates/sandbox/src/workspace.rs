//! The grader's end of a supervisor.

use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufReader};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::LazyLock;

use rustix::fs::{CWD, Mode, mkfifoat};
use rustix::process::Pid;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::messages::{self, Job, JobResult, Protection, Ready, Setup};
use super::{Channel, Role, Run, Sandbox, Spec, cores, scratch, supervisor};
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::sync::Locked;

/// A private scratch folder, and the means to run programs in it. Dropping it clears the folder.
pub struct Workspace<'a> {
    /// Absent once it has failed.
    supervisor: Option<SupervisorProcess>,
    sandbox: &'a Sandbox,
    scratch: PathBuf,
    files: Vec<PathBuf>,
    kept_files: Vec<PathBuf>,
    folders: Vec<PathBuf>,
}

impl<'a> Workspace<'a> {
    pub(super) fn new(supervisor: SupervisorProcess, sandbox: &'a Sandbox) -> Self {
        let scratch = supervisor.scratch.clone();
        Self {
            supervisor: Some(supervisor),
            sandbox,
            scratch,
            files: Vec::new(),
            kept_files: Vec::new(),
            folders: Vec::new(),
        }
    }

    /// A path that ends in a secret number. The sandbox cannot keep a program from asking for the
    /// size of a file or the target of a link, but it must then know the name.
    pub fn path(&self, name: &str) -> PathBuf {
        static SECRET: LazyLock<RandomState> = LazyLock::new(RandomState::new);
        self.scratch.join(format!("{name}-{:016x}", SECRET.hash_one(name)))
    }

    /// The path for a new file, outside every program's own folder.
    pub fn file(&mut self, name: &str) -> PathBuf {
        let path = self.path(name);
        if self.files.contains(&path) {
            let _ = fs::remove_file(&path);
        } else {
            self.files.push(path.clone());
        }
        path
    }

    /// As [`Self::file`], but the file may already be there, empty. It is emptied and kept, which
    /// costs much less than making one.
    pub fn kept_file(&mut self, name: &str) -> Result<PathBuf> {
        let path = self.path(name);
        if self.kept_files.contains(&path) {
            unless_missing(truncate(&path)).cannot(Blame::Machine, "clear", &path)?;
        } else {
            self.kept_files.push(path.clone());
        }
        Ok(path)
    }

    /// An empty folder. Folders are emptied and kept: making one costs a quarter of a whole run.
    pub fn folder(&mut self, name: &str) -> Result<PathBuf> {
        let path = self.path(name);
        if self.folders.contains(&path) {
            scratch::empty(&path).cannot(Blame::Machine, "clear", &path)?;
        } else {
            grader_base::files::create_folder(&path)?;
            self.folders.push(path.clone());
        }
        Ok(path)
    }

    pub fn channel(&mut self, name: &str) -> Result<Channel> {
        let to_manager = self.file(&format!("to-manager-{name}"));
        let to_solution = self.file(&format!("to-solution-{name}"));
        for pipe in [&to_manager, &to_solution] {
            mkfifoat(CWD, pipe, Mode::RUSR | Mode::WUSR).cannot(Blame::Machine, "create", pipe)?;
        }
        Ok(Channel { to_manager, to_solution, tap: None })
    }

    pub fn run(&mut self, program: Spec) -> Result<Run> {
        Ok(self.run_together(program, Vec::new(), Vec::new())?.0)
    }

    /// Runs a manager together with the processes of a solution, each of which has a channel to it.
    /// Returns the manager's run, and what became of the others.
    pub fn run_together(
        &mut self,
        manager: Spec,
        mut programs: Vec<Spec>,
        channels: Vec<Channel>,
    ) -> Result<(Run, JobResult)> {
        programs.push(manager);
        for tool in programs.iter_mut().filter(|spec| spec.role == Role::Tool) {
            tool.limits.cpu = tool.limits.cpu.mul_f64(self.sandbox.slowness);
        }
        // After a failure the supervisor is in no known state, so it is not put back.
        let mut supervisor =
            self.supervisor.take().ok_or_else(|| failure("it has already failed"))?;
        let mut result: JobResult = supervisor.ask(&Job { programs, channels })?;
        self.supervisor = Some(supervisor);
        if let Some(fault) = result.machine_fault {
            return Err(Error::machine(fault));
        }
        Ok((result.runs.pop().ok_or_else(|| failure("it ran nothing"))?, result))
    }

    fn clear(&self) -> io::Result<()> {
        self.files.iter().try_for_each(|file| unless_missing(fs::remove_file(file)))?;
        self.kept_files.iter().try_for_each(|file| unless_missing(truncate(file)))?;
        self.folders.iter().try_for_each(|folder| scratch::empty(folder))
    }
}

fn truncate(file: &Path) -> io::Result<()> {
    fs::File::options().write(true).truncate(true).open(file).map(drop)
}

fn unless_missing(result: io::Result<()>) -> io::Result<()> {
    result
        .or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
}

impl Drop for Workspace<'_> {
    fn drop(&mut self) {
        if let Some(supervisor) = self.supervisor.take()
            && self.clear().is_ok()
        {
            self.sandbox.idle.locked().push(supervisor);
        }
    }
}

/// A folder whose supervisor has nothing to do but to remove it.
pub struct Staging(pub(super) SupervisorProcess);

impl Staging {
    pub fn path(&self) -> &Path {
        &self.0.scratch
    }
}

pub(super) struct SupervisorProcess {
    // Fields drop in order: closing `requests` tells the process to clean up and exit.
    requests: ChildStdin,
    replies: BufReader<ChildStdout>,
    process: WaitedOnDrop,
    scratch: PathBuf,
    pinned_at: Option<usize>,
}

impl SupervisorProcess {
    pub(super) fn start(setup: &Setup) -> Result<(Self, Protection)> {
        // Unlike the executable's path, this still works after an upgrade has replaced it.
        let this = Path::new("/proc/self/exe");
        let mut command = Command::new(this);
        command.arg0("grader").arg(supervisor::ARGUMENT);
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        // A group of its own keeps Ctrl-C from it while it starts.
        let mut process = command.process_group(0).spawn().cannot(Blame::Machine, "start", this)?;
        let pipes = process.stdin.take().zip(process.stdout.take());
        let (requests, replies) = pipes.ok_or_else(|| failure("its supervisor has no pipes"))?;
        let replies = BufReader::new(replies);
        let process = WaitedOnDrop(process);
        let mut supervisor =
            Self { requests, replies, process, scratch: "".into(), pinned_at: None };
        let Ready { scratch, protection } = supervisor.ask(setup)?;
        supervisor.scratch = scratch;
        Ok((supervisor, protection))
    }

    pub(super) fn is_on_this_core(&self) -> bool {
        self.pinned_at == cores::this_core()
    }

    fn ask<T: DeserializeOwned>(&mut self, request: &impl Serialize) -> Result<T> {
        cores::move_to_this_core(Pid::from_child(&self.process.0), &mut self.pinned_at);
        messages::send(&mut self.requests, request).map_err(failure)?;
        let reply: Result<T, String> = messages::receive(&mut self.replies).map_err(failure)?;
        reply.map_err(failure)
    }
}

struct WaitedOnDrop(Child);

impl Drop for WaitedOnDrop {
    fn drop(&mut self) {
        let _ = self.0.wait();
    }
}

fn failure(cause: impl std::fmt::Display) -> Error {
    Error::machine(format!("the sandbox failed: {cause}"))
}
