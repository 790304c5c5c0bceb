//! Runs programs confined, limited and measured. All the grader's `unsafe` is in here.
//!
//! The grader never forks a program itself. Each [`Workspace`] has a *supervisor* for that: a
//! small, single-threaded copy of this executable. A forked child starts with its parent's peak
//! memory, so only a small parent measures fairly; and a supervisor outlives a killed grader for
//! long enough to end its programs and remove its scratch folder.
#![allow(unsafe_code)]

pub mod cores;
mod grants;
pub mod machine;
mod messages;
mod neighbours;
pub mod own_code;
mod run;
mod scratch;
mod spec;
pub mod supervisor;
mod workspace;

use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};

pub use messages::Protection;
pub use run::{EarlyEnd, Ending, Limit, Message, Run, Transcript};
pub use scratch::Scratch;
pub use spec::{Channel, Role, SEARCH_PATH, Spec};
pub use workspace::{Staging, Workspace};

use grader_base::error::Result;
use grader_base::sync::Locked;
use messages::Setup;
use workspace::SupervisorProcess;

pub struct Sandbox {
    setup: Setup,
    secrets: Vec<PathBuf>,
    slowness: f64,
    /// Known once a supervisor has started.
    protection: OnceLock<Protection>,
    runtime_settings: OnceLock<Vec<PathBuf>>,
    idle: Mutex<Vec<SupervisorProcess>>,
}

impl Sandbox {
    /// Keeps the `secrets` folders unreadable even where they lie inside a system folder, and uses
    /// no Landlock feature newer than `newest_landlock`. A `time_factor` above 1 gives each tool that
    /// much more time than its spec says.
    pub fn new(mut secrets: Vec<PathBuf>, newest_landlock: Option<u32>, time_factor: f64) -> Self {
        scratch::remove_abandoned();
        secrets.push(std::env::temp_dir());
        let secrets: Vec<_> = secrets.iter().filter_map(|path| path.canonicalize().ok()).collect();
        let setup = Setup {
            scratch_parent: None,
            system: grants::around(&grants::system(), &secrets),
            newest_landlock,
            cpus: cores::allowed(),
        };
        let (protection, runtime_settings, idle) = Default::default();
        Self { setup, secrets, slowness: time_factor.max(1.0), protection, runtime_settings, idle }
    }

    /// What this kernel enforces. Only a supervisor can tell, so the first call starts one.
    pub fn protection(&self) -> Result<Protection> {
        if let Some(&known) = self.protection.get() {
            return Ok(known);
        }
        let (supervisor, protection) = SupervisorProcess::start(&self.setup)?;
        self.idle.locked().push(supervisor);
        Ok(*self.protection.get_or_init(|| protection))
    }

    /// The parts of `folders` that a program may be allowed to read.
    pub fn without_secrets(&self, folders: &[PathBuf]) -> Vec<PathBuf> {
        grants::around(folders, &self.secrets)
    }

    /// What a program may be allowed to read of a language row's `reads`.
    pub fn named_by_row(&self, patterns: &[String]) -> Vec<PathBuf> {
        self.without_secrets(&grants::named_by_row(patterns))
    }

    /// The settings of the usual runtimes, for a program that is not a static executable.
    pub fn runtime_settings(&self) -> &[PathBuf] {
        self.runtime_settings.get_or_init(|| self.without_secrets(&grants::runtime_settings()))
    }

    /// Whether every program can read `path`, which is canonical.
    pub fn is_system(&self, path: &Path) -> bool {
        self.setup.system.iter().any(|folder| path.starts_with(folder))
    }

    /// Whether a program with a runtime, and with these `reads`, can read `path`.
    pub fn lets_read(&self, path: &Path, reads: &[PathBuf]) -> bool {
        let mut granted = self.setup.system.iter().chain(self.runtime_settings()).chain(reads);
        path.canonicalize().is_ok_and(|real| granted.any(|folder| real.starts_with(folder)))
    }

    /// A new folder in `parent` that is removed however the grader ends.
    pub fn staging_in(&self, parent: &Path) -> Result<Staging> {
        let setup = Setup { scratch_parent: Some(parent.to_owned()), ..self.setup.clone() };
        Ok(Staging(SupervisorProcess::start(&setup)?.0))
    }

    pub fn workspace(&self) -> Result<Workspace<'_>> {
        let mut idle = self.idle.locked();
        let nearest =
            idle.iter().rposition(SupervisorProcess::is_on_this_core).or(idle.len().checked_sub(1));
        let found = nearest.map(|index| idle.remove(index));
        drop(idle);
        let supervisor = match found {
            Some(supervisor) => supervisor,
            None => SupervisorProcess::start(&self.setup)?.0,
        };
        Ok(Workspace::new(supervisor, self))
    }
}
