//! Runs programs confined, limited and measured. All the crate's `unsafe` is in here.
//!
//! The grader never forks a program itself. It lends out [`Cell`]s, each served by a *warden*: a
//! small, single-threaded copy of this executable. A forked child starts with its parent's peak
//! memory, so only a small parent measures fairly; and a warden outlives a killed grader for long
//! enough to end its programs and remove its scratch folder.
#![allow(unsafe_code)]

mod cell;
pub mod cores;
mod grants;
pub mod machine;
mod protocol;
mod run;
mod scratch;
mod spec;
pub mod warden;

use std::path::PathBuf;
use std::sync::Mutex;

pub use cell::Cell;
pub use protocol::Protection;
pub use run::{Break, Conversation, Ending, Limit, Run};
pub use scratch::Scratch;
pub use spec::{Channel, Limits, Role, Spec};

use crate::error::Result;
use crate::sync::Locked;
use cell::Warden;
use protocol::Setup;

pub struct Sandbox {
    setup: Setup,
    secrets: Vec<PathBuf>,
    protection: Protection,
    idle: Mutex<Vec<Warden>>,
}

impl Sandbox {
    /// Keeps the `secrets` folders unreadable even where they lie inside a system folder, and uses
    /// no Landlock feature newer than `newest_landlock`.
    pub fn new(mut secrets: Vec<PathBuf>, newest_landlock: Option<u32>) -> Result<Self> {
        scratch::sweep();
        secrets.push(std::env::temp_dir());
        let secrets: Vec<_> = secrets.iter().filter_map(|path| path.canonicalize().ok()).collect();
        let setup = Setup {
            system: grants::around(&grants::system(), &secrets),
            newest_landlock,
            cpus: cores::allowed(),
        };
        let (first, protection) = Warden::start(&setup)?;
        Ok(Self { setup, secrets, protection, idle: Mutex::new(vec![first]) })
    }

    pub fn protection(&self) -> Protection {
        self.protection
    }

    /// The parts of `folders` that a program may be allowed to read.
    pub fn without_secrets(&self, folders: &[PathBuf]) -> Vec<PathBuf> {
        grants::around(folders, &self.secrets)
    }

    pub fn cell(&self) -> Result<Cell<'_>> {
        let mut idle = self.idle.locked();
        let nearest = idle.iter().rposition(Warden::is_near).or(idle.len().checked_sub(1));
        let found = nearest.map(|index| idle.remove(index));
        drop(idle);
        let warden = match found {
            Some(warden) => warden,
            None => Warden::start(&self.setup)?.0,
        };
        Ok(Cell::new(warden, &self.idle))
    }
}
