//! What to run, and what it is allowed.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use grader_base::limits::Limits;
use grader_base::units::Bytes;

/// Where a program finds commands, after the folder of its own executable.
pub const SEARCH_PATH: &str = "/usr/local/bin:/usr/bin:/bin";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Spec {
    /// The first word is the absolute path of the executable.
    pub argv: Vec<String>,
    /// Its working folder, which is the only one that it can be allowed to write in.
    pub workdir: PathBuf,
    /// The file on standard input. Without one, the input is empty. A solution gets a nameless
    /// copy.
    pub stdin: Option<PathBuf>,
    /// The file for standard output. Without one, the output joins standard error.
    pub stdout: Option<PathBuf>,
    /// What it may read and execute, besides the system's own folders.
    pub reads: Vec<PathBuf>,
    /// Named pipes that it may open for writing.
    pub writes: Vec<PathBuf>,
    /// Whether a solution may make files in its working folder. A tool always may.
    pub may_make_files: bool,
    /// Whether it has a loader or an interpreter, which may read about itself under /proc.
    pub has_runtime: bool,
    /// More variables, which also replace the usual ones.
    pub environment: BTreeMap<String, String>,
    /// How much of the end of standard error is kept.
    pub stderr_tail: Bytes,
    /// The size of its stack, if that is to be less than its memory limit.
    pub stack: Option<Bytes>,
    /// Whether it may go on past its CPU limit, until [that is clear](super::neighbours).
    pub has_overtime: bool,
    /// Of a manager: the exit codes with which it rejects the solution, which is then stopped.
    pub rejects_with: Vec<i32>,
    /// The start of a line of its standard error that gives those codes another meaning.
    pub unless_it_logs: Option<String>,
    pub role: Role,
    pub limits: Limits,
}

impl Spec {
    pub fn new(argv: Vec<String>, workdir: PathBuf, role: Role, limits: Limits) -> Self {
        Self {
            argv,
            workdir,
            stdin: None,
            stdout: None,
            reads: Vec::new(),
            writes: Vec::new(),
            may_make_files: false,
            has_runtime: false,
            environment: BTreeMap::new(),
            stderr_tail: Bytes::kib(4),
            stack: None,
            has_overtime: false,
            rejects_with: Vec::new(),
            unless_it_logs: None,
            role,
            limits,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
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

/// The two named pipes between a manager and one process of a solution.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Channel {
    pub to_manager: PathBuf,
    pub to_solution: PathBuf,
    /// If the conversation is recorded, the two sides write to these pipes instead, and the
    /// supervisor passes on what they say.
    pub tap: Option<Box<Channel>>,
}

impl Channel {
    /// The pipes that the two sides write to.
    pub fn written(&self) -> &Self {
        self.tap.as_deref().unwrap_or(self)
    }
}
