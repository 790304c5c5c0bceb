//! What to run, and what it is allowed.

use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::units::Bytes;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Spec {
    /// The first word is the absolute path of the executable.
    pub argv: Vec<String>,
    /// The one folder that the program may write in.
    pub workdir: PathBuf,
    /// Empty when absent.
    pub stdin: Option<PathBuf>,
    /// Joins standard error when absent.
    pub stdout: Option<PathBuf>,
    /// What it may read and execute, besides the system's own folders.
    pub reads: Vec<PathBuf>,
    /// Named pipes that it may open for writing.
    pub writes: Vec<PathBuf>,
    pub role: Role,
    pub limits: Limits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    /// One process, with threads.
    Solution,
    /// A `#!` script, which can do nothing without a few processes of its own.
    Script,
    /// A compiler or one of the task's programs: processes, and folders in its scratch.
    Tool,
}

impl Role {
    pub fn may_fork(self) -> bool {
        self != Self::Solution
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Limits {
    /// User and system time, over all threads and processes.
    pub cpu: Duration,
    /// Resident memory.
    pub memory: Bytes,
    /// The size of standard output, and also of all that is in the scratch folder.
    pub output: Bytes,
}

impl Limits {
    pub const THREADS: usize = 256;
    pub const PROCESSES: usize = 32;

    /// CMS's rule.
    pub fn wall(&self) -> Duration {
        2 * self.cpu + Duration::from_secs(1)
    }
}

/// The two named pipes between a manager and one process of a solution.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Channel {
    pub to_manager: PathBuf,
    pub to_solution: PathBuf,
}
