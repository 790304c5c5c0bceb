//! The grader's end of a warden.

use std::fs;
use std::io::{self, BufReader};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::Mutex;

use rustix::fs::{CWD, Mode, mkfifoat};
use rustix::process::Pid;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::protocol::{self, Greeting, Job, Outcome, Protection, Setup};
use super::{Channel, Conversation, Run, Spec, cores, scratch, warden};
use crate::error::{Blame, Cannot, Error, Result};
use crate::sync::Locked;

/// A private scratch folder, and the means to run programs in it. Dropping it clears the folder.
pub struct Cell<'a> {
    /// Absent once it has failed.
    warden: Option<Warden>,
    home: &'a Mutex<Vec<Warden>>,
    scratch: PathBuf,
    files: Vec<PathBuf>,
    folders: Vec<PathBuf>,
}

impl<'a> Cell<'a> {
    pub(super) fn new(warden: Warden, home: &'a Mutex<Vec<Warden>>) -> Self {
        let scratch = warden.scratch.clone();
        Self { warden: Some(warden), home, scratch, files: Vec::new(), folders: Vec::new() }
    }

    /// The path for a new file, outside every program's own folder.
    pub fn file(&mut self, name: &str) -> PathBuf {
        let path = self.scratch.join(name);
        if self.files.contains(&path) {
            let _ = fs::remove_file(&path);
        } else {
            self.files.push(path.clone());
        }
        path
    }

    /// An empty folder. Folders are emptied and kept: making one costs a quarter of a whole run.
    pub fn folder(&mut self, name: &str) -> Result<PathBuf> {
        let path = self.scratch.join(name);
        if self.folders.contains(&path) {
            scratch::empty(&path).cannot(Blame::Machine, "clear", &path)?;
        } else {
            fs::create_dir_all(&path).cannot(Blame::Machine, "create", &path)?;
            self.folders.push(path.clone());
        }
        Ok(path)
    }

    pub fn channel(&mut self, index: usize) -> Result<Channel> {
        let mut fifo = |name: &str| {
            let path = self.file(&format!("{name}-{index}"));
            mkfifoat(CWD, &path, Mode::RUSR | Mode::WUSR).cannot(
                Blame::Machine,
                "create",
                &path,
            )?;
            Ok(path)
        };
        Ok(Channel { to_manager: fifo("to-manager")?, to_solution: fifo("to-solution")? })
    }

    pub fn run(&mut self, program: Spec) -> Result<Run> {
        self.converse(program, Vec::new()).map(|alone| alone.manager)
    }

    /// Runs a manager together with the processes of a solution.
    pub fn converse(
        &mut self,
        manager: Spec,
        solutions: Vec<(Spec, Channel)>,
    ) -> Result<Conversation> {
        let (mut programs, channels): (Vec<_>, _) = solutions.into_iter().unzip();
        programs.push(manager);
        // After a failure the warden is in no known state, so it is not put back.
        let mut warden = self.warden.take().ok_or_else(|| failure("it has already failed"))?;
        let Outcome { mut runs, broken } = warden.ask(&Job { programs, channels })?;
        self.warden = Some(warden);
        let manager = runs.pop().ok_or_else(|| failure("it ran nothing"))?;
        Ok(Conversation { manager, solutions: runs, broken })
    }

    fn clear(&self) -> io::Result<()> {
        for file in &self.files {
            match fs::remove_file(file) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
                _ => {}
            }
        }
        self.folders.iter().try_for_each(|folder| scratch::empty(folder))
    }
}

impl Drop for Cell<'_> {
    fn drop(&mut self) {
        if let Some(warden) = self.warden.take()
            && self.clear().is_ok()
        {
            self.home.locked().push(warden);
        }
    }
}

pub(super) struct Warden {
    // Fields drop in order: closing `requests` tells the process to clean up and exit.
    requests: ChildStdin,
    replies: BufReader<ChildStdout>,
    process: Awaited,
    scratch: PathBuf,
    pinned_at: Option<usize>,
}

impl Warden {
    pub(super) fn start(setup: &Setup) -> Result<(Self, Protection)> {
        // Unlike the executable's path, this still works after an upgrade has replaced it.
        let this = Path::new("/proc/self/exe");
        let mut command = Command::new(this);
        command.arg0("grader").arg(warden::ARGUMENT).stdin(Stdio::piped()).stdout(Stdio::piped());
        // A group of its own keeps Ctrl-C from it while it starts.
        let mut process = command.process_group(0).spawn().cannot(Blame::Machine, "start", this)?;
        let pipes = process.stdin.take().zip(process.stdout.take());
        let (requests, replies) = pipes.ok_or_else(|| failure("its warden has no pipes"))?;
        let replies = BufReader::new(replies);
        let mut warden = Self {
            requests,
            replies,
            process: Awaited(process),
            scratch: PathBuf::new(),
            pinned_at: None,
        };
        let Greeting { scratch, protection } = warden.ask(setup)?;
        warden.scratch = scratch;
        Ok((warden, protection))
    }

    pub(super) fn is_near(&self) -> bool {
        self.pinned_at == cores::home()
    }

    fn ask<T: DeserializeOwned>(&mut self, request: &impl Serialize) -> Result<T> {
        cores::summon(Pid::from_child(&self.process.0), &mut self.pinned_at);
        protocol::send(&mut self.requests, request).map_err(failure)?;
        let reply: Result<T, String> = protocol::receive(&mut self.replies).map_err(failure)?;
        reply.map_err(failure)
    }
}

struct Awaited(Child);

impl Drop for Awaited {
    fn drop(&mut self) {
        let _ = self.0.wait();
    }
}

fn failure(cause: impl std::fmt::Display) -> Error {
    Error::machine(format!("the sandbox failed: {cause}"))
}
