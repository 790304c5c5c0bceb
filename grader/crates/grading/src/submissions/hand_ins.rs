//! Reads a contest's hand-ins as they come: in folders or archives, and under the names that people
//! and learning platforms give them.

use std::path::Path;

pub use super::task_names::TaskNames;

use super::sort::Sorter;
use super::{Roster, Submitted, doubts, owners, tree};
use crate::context::{BuildOptions, Context};
use grader_base::error::{Error, Result};
use grader_engine::Engine;
use grader_engine::archive::NameEncoding;

/// The tasks that files are handed in for.
pub struct Tasks<'a> {
    pub engine: &'a Engine,
    pub contexts: &'a [Context],
    pub names: TaskNames,
    /// If set, every file is for the first task, whatever it is called.
    pub is_one_for_all: bool,
    /// If set, each file is taken as it is: no archive is opened, and no project is put together.
    pub is_literal: bool,
    pub options: BuildOptions,
}

impl<'a> Tasks<'a> {
    /// One task, which every file is for.
    pub fn one(context: &'a Context, options: BuildOptions, is_literal: bool) -> Self {
        let mut names = TaskNames::default();
        names.push(&context.task.name, &[]);
        let contexts = std::slice::from_ref(context);
        Self { engine: &context.engine, contexts, names, is_one_for_all: true, is_literal, options }
    }

    /// Whether a task knows of this folder that it is one program.
    pub(super) fn is_jury_solution(&self, folder: &Path) -> bool {
        let real = grader_base::files::resolve(folder);
        let mut solutions = self.contexts.iter().flat_map(|context| &context.task.jury.solutions);
        solutions.any(|solution| solution.path == real)
    }
}

/// The submissions in a folder or an archive, for each task and in natural order. `depth` says
/// how far down the contestants are.
pub fn read(
    tasks: &Tasks,
    path: &Path,
    name_encoding: Option<NameEncoding>,
    depth: Option<u8>,
) -> Result<(Vec<Vec<Submitted>>, Roster)> {
    let top = tree::read(tasks, path, name_encoding)?;
    let hand_ins = owners::divide(tasks, top, depth);
    doubts::warn(tasks, &hand_ins, depth.is_some());
    let mut sorter = Sorter::new(tasks);
    sorter.add(&hand_ins)?;
    let (submissions, roster) = sorter.finish();
    if roster.contestants.is_empty() {
        return Err(Error::usage(format!(
            "there is no contestant in {}; it needs a folder or an archive for each",
            path.display()
        )));
    }
    Ok((submissions, roster))
}
