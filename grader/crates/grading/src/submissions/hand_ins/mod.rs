//! Reads a contest's hand-ins as they come: in folders or archives, and under the names that people
//! and learning platforms give them.
//!
//! [`tree`] lists the files, [`owners`] tells whose they are by their [`shapes`], and [`sort`] tells which task each is
//! for. Whatever is not graded is put on the [`Roster`], with the reason.

mod doubts;
mod owners;
mod platforms;
mod projects;
mod shapes;
mod sort;
mod task_names;
mod tree;

use std::path::Path;

pub use task_names::TaskNames;

use super::outputs::OutputFiles;
use super::{Roster, Submitted};
use crate::context::{BuildOptions, Context};
use grader_base::error::{Error, Result};
use grader_base::text::natural_order;
use grader_engine::Engine;
use grader_engine::archive::NameEncoding;

/// The tasks that files are handed in for.
pub struct Tasks<'a> {
    pub engine: &'a Engine,
    pub contexts: &'a [Context],
    pub names: TaskNames,
    /// If set, every file is for the first task, whatever it is called.
    pub is_one_for_all: bool,
    pub options: BuildOptions,
}

/// The submissions in a folder or an archive, for each task and in natural order. `depth` says
/// how far down the contestants are.
pub fn read(
    tasks: &Tasks,
    path: &Path,
    name_encoding: Option<NameEncoding>,
    depth: Option<u8>,
) -> Result<(Vec<Vec<Submitted>>, Roster)> {
    let top = tree::read(tasks.engine, path, name_encoding)?;
    let hand_ins = owners::divide(tasks, top, depth);
    doubts::warn(tasks, &hand_ins, depth.is_some());
    let mut sorter = sort::Sorter {
        tasks,
        outputs: tasks.contexts.iter().map(|context| OutputFiles::of(&context.task)).collect(),
        submissions: vec![Vec::new(); tasks.contexts.len()],
        roster: Roster::default(),
    };
    for hand_in in &hand_ins {
        sorter.add(hand_in)?;
    }
    let (mut submissions, mut roster) = sorter.finish();
    if roster.contestants.is_empty() {
        return Err(Error::usage(format!(
            "there is no contestant in {}; it needs a folder or an archive for each",
            path.display()
        )));
    }
    for of_task in &mut submissions {
        of_task.sort_by(|a, b| natural_order(&a.path, &b.path));
    }
    roster.sort();
    Ok((submissions, roster))
}
