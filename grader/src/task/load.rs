//! Finds a task's folder, and picks its loader.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::{Journal, Task, manifest, tps};
use crate::bounds;
use crate::error::{Blame, Cannot, Error, Result};

const LOOKED_FOR: &str = "looked for:
  subtasks.toml                                  this grader's own layout
  problem.json with subtasks/ and tests/         a TPS export, as the IOI publishes its tasks
  problem.json with subtasks.json and tests/     a TPS source folder
Name a task with --task DIR, or start one with `grader init DIR`.";

/// The given folder, or else the nearest one upward that holds a task.
pub fn find(given: Option<&Path>) -> Result<PathBuf> {
    let start = given.unwrap_or(Path::new("."));
    let real = start.canonicalize().cannot(Blame::Usage, "open the task", start)?;
    let holds_task =
        |folder: &&Path| [manifest::FILE, tps::FILE].iter().any(|file| folder.join(file).exists());
    let reach = if given.is_some() { 1 } else { usize::MAX };
    real.ancestors().take(reach).find(holds_task).map(Path::to_owned).ok_or_else(|| {
        let or_above = if given.is_some() { "" } else { " or above it" };
        Error::usage(format!("there is no task in {}{or_above}; {LOOKED_FOR}", real.display()))
    })
}

pub fn load(root: &Path) -> Result<Task> {
    // Waits for an add to finish. Reading goes on without the lock where there is none to be had.
    let _lock = File::open(root).and_then(|folder| folder.lock_shared().map(|()| folder));
    load_unlocked(root)
}

fn load_unlocked(root: &Path) -> Result<Task> {
    let task =
        if root.join(manifest::FILE).exists() { manifest::load(root) } else { tps::load(root) }?;
    bounds::check_count("tests", task.tests.len(), bounds::TESTS)?;
    Ok(task)
}

/// A task as it is now, which no other grader can change or load until this is dropped.
pub struct Editing {
    pub task: Task,
    _lock: File,
}

impl Editing {
    pub fn check_possible(root: &Path) -> Result<()> {
        match root.join(manifest::FILE).exists() {
            true => Ok(()),
            false => Err(Error::usage("tests can be added only to a task with a subtasks.toml")),
        }
    }

    pub fn start(root: &Path) -> Result<Self> {
        let lock = File::open(root).and_then(|folder| folder.lock().map(|()| folder));
        let lock = lock.cannot(Blame::Machine, "lock", root)?;
        Journal::of(root).roll_back()?;
        Ok(Self { task: load_unlocked(root)?, _lock: lock })
    }
}
