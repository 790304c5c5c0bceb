//! Faults that stop a command. A contestant's failure is never one of them: it is a verdict.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Whose fault an error is, which decides the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blame {
    /// The command line, or a file that it names.
    Usage,
    /// A file that cannot be graded. Alone it is bad usage; among others, its compile error.
    Submission,
    /// The task's manifest, tests or programs.
    Task,
    /// The grader or the machine.
    Machine,
}

#[derive(Clone, Debug)]
pub struct Error {
    pub blame: Blame,
    pub message: String,
}

impl Error {
    pub fn new(blame: Blame, message: impl Display) -> Self {
        Self { blame, message: message.to_string() }
    }

    pub fn usage(message: impl Display) -> Self {
        Self::new(Blame::Usage, message)
    }

    pub fn task(message: impl Display) -> Self {
        Self::new(Blame::Task, message)
    }

    pub fn machine(message: impl Display) -> Self {
        Self::new(Blame::Machine, message)
    }

    /// "cannot VERB PATH: CAUSE".
    #[doc(hidden)]
    pub fn cannot(blame: Blame, verb: &str, path: &Path, cause: impl Display) -> Self {
        Self::new(blame, format!("cannot {verb} {}: {cause}", path.display()))
    }

    /// Says where the error arose, keeping the blame.
    pub fn within(self, place: impl Display) -> Self {
        Self::new(self.blame, format!("{place}: {}", self.message))
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// As [`Cannot::cannot`], for reading a file that may be a contestant's. It is their fault if the
/// file is too large, but not if it is unreadable.
pub fn read_or_blame<T>(read: io::Result<T>, mut blame: Blame, path: &Path) -> Result<T> {
    let is_unreadable = read.as_ref().is_err_and(|e| e.kind() != io::ErrorKind::FileTooLarge);
    if blame == Blame::Submission && is_unreadable {
        blame = Blame::Usage;
    }
    read.cannot(blame, "read", path)
}

/// Turns a failed file operation into an [`Error::cannot`].
pub trait Cannot<T> {
    fn cannot(self, blame: Blame, verb: &str, path: &Path) -> Result<T>;
}

impl<T, E: Display> Cannot<T> for Result<T, E> {
    fn cannot(self, blame: Blame, verb: &str, path: &Path) -> Result<T> {
        self.map_err(|cause| Error::cannot(blame, verb, path, cause))
    }
}
