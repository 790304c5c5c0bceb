//! One change to one accepted solution.

use std::path::PathBuf;
use std::sync::Arc;

use blake3::Hash;

use super::super::session::Session;
use super::change::Change;
use super::original::{Compiled, Unmutated};
use grader_base::error::Result;
use grader_base::files;
use grader_engine::Program;

/// An accepted solution with one change. Dropping it removes its build.
pub struct Mutant {
    pub original: Arc<Unmutated>,
    pub change: Change,
    pub build: MutantBuild,
    folder: PathBuf,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MutantBuild {
    /// It has no build of its own yet. It may be running as a part of a combined program.
    Combined,
    /// It holds the hash of the executable.
    Own(Hash),
    DoesNotCompile,
}

impl Mutant {
    pub fn new(session: &Session, original: Arc<Unmutated>, change: Change) -> Self {
        Self { original, change, build: MutantBuild::Combined, folder: session.search.new_path() }
    }

    /// Its own program. `None` if it does not compile, or gives the original's executable.
    pub fn build_alone(&mut self, session: &Session) -> Result<Option<Program>> {
        let source = self.change.apply(&self.original.source);
        match self.original.build_changed(session, &source, &self.folder)? {
            Compiled::Program(program, binary) => {
                let program = *program;
                self.build = MutantBuild::Own(binary);
                Ok((binary != self.original.binary).then_some(program))
            }
            Compiled::Error(_) => {
                self.build = MutantBuild::DoesNotCompile;
                Ok(None)
            }
        }
    }
}

impl Drop for Mutant {
    fn drop(&mut self) {
        // What cannot be removed now goes with the scratch folder.
        let _ = files::remove(&self.folder);
    }
}
