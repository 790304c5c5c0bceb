//! From source files to programs that the sandbox can run.

mod compile;
mod executable;
mod order;
mod store;
mod toolchain;
mod tools;
mod workshop;

use std::path::{Path, PathBuf};

use blake3::Hash;

pub use executable::is_runnable;
pub use toolchain::COMPILE_LIMITS;
pub use workshop::{Choice, Workshop};

use crate::digest;
use crate::error::{Error, Result};
use crate::files::shorten;
use crate::report::Compile;
use crate::sandbox::{Limits, Role, Run, Spec};
use crate::units::Bytes;

/// The outcome of building a solution.
#[derive(Clone)]
pub struct Build {
    pub language: String,
    pub source_hash: Hash,
    pub compile: Compile,
    /// Absent after a compile error.
    pub program: Option<Program>,
}

#[derive(Clone, Debug)]
pub struct Program {
    /// Its file's name, for messages.
    pub title: String,
    /// The hash of what it was made from; not of the compiler, which differs between machines.
    sources: Hash,
    /// May still hold the placeholders that depend on the limits.
    command: Vec<String>,
    args: Vec<String>,
    reads: Vec<PathBuf>,
    role: Role,
    out_of_memory: Vec<String>,
}

impl Build {
    /// The program of one of the task's own builds, for which a compile error is a fault.
    fn ready(self, source: &Path) -> Result<Program> {
        let (source, log) = (shorten(source), self.compile.log.trim_end());
        self.program
            .ok_or_else(|| Error::task(format!("{} does not compile:\n{log}", source.display())))
    }
}

impl Program {
    pub fn identity(&self) -> Hash {
        digest::of_value(&(self.sources, &self.args))
    }

    /// A run with no input, and its output in the log.
    pub fn spec(&self, workdir: PathBuf, limits: Limits) -> Spec {
        self.spec_with([], workdir, limits)
    }

    /// As [`Self::spec`], with the paths that a protocol puts before the task's own arguments.
    pub fn spec_with<'a>(
        &self,
        paths: impl IntoIterator<Item = &'a Path>,
        workdir: PathBuf,
        limits: Limits,
    ) -> Spec {
        // A managed runtime needs about this much besides its heap.
        const RUNTIME: Bytes = Bytes::mib(48);
        let memory = limits.memory.whole_mib();
        let heap = memory.saturating_sub(RUNTIME.whole_mib()).max(memory / 2).to_string();
        // The JVM refuses a larger stack.
        let stack = memory.min(1024).to_string();
        let command = self
            .command
            .iter()
            .map(|word| word.replace("{heap_mib}", &heap).replace("{stack_mib}", &stack));
        let paths = paths.into_iter().map(|path| path.to_string_lossy().into_owned());
        Spec {
            argv: command.chain(paths).chain(self.args.iter().cloned()).collect(),
            workdir,
            stdin: None,
            stdout: None,
            reads: self.reads.clone(),
            writes: Vec::new(),
            role: self.role,
            limits,
        }
    }

    /// The words with which its runtime said that a failed run was out of memory, if it did.
    pub fn out_of_memory(&self, run: &Run) -> Option<&str> {
        // Only its last words: an earlier line may be the program's own debugging.
        let said =
            |sign: &&String| run.stderr.lines().rev().take(8).any(|line| line.contains(*sign));
        self.out_of_memory.iter().find(said).map(String::as_str)
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
