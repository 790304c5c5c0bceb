//! Keeps a command from writing its results over a file that the user needs.

use std::path::{Path, PathBuf};

use grader_base::error::{Blame, Error, Result};
use grader_base::files::{self, folder_of};
use grader_engine::build::is_runnable;
use grader_engine::language::Languages;
use grader_formats::layout;

/// Fails unless `path` can be written, and does not look like a solution, a task's manifest or a
/// file with a `protected` extension. `grader run --json sol.cpp` is an easy slip.
pub fn check_target(path: &Path, protected: &[&str]) -> Result<()> {
    let real = files::resolve(path);
    let extension = real.extension().unwrap_or_default();
    let is_protected = protected.iter().any(|kind| extension.eq_ignore_ascii_case(kind))
        || Languages::built_in()?.of_file(&real).is_some()
        || is_runnable(&real)
        || layout::is_manifest(&real);
    let refusal = if path.is_dir() {
        "it is a folder"
    } else if path.is_file() && is_protected {
        "it looks like a solution, a saved report or part of a task, and would be lost"
    } else if !folder_of(path).is_dir() {
        "its folder does not exist"
    } else if (path.is_file() || !path.exists()) && !files::is_writable(folder_of(path)) {
        "its folder is not writable"
    } else {
        return Ok(());
    };
    Err(Error::cannot(Blame::Usage, "write", path, refusal))
}

/// Fails if `target` is one of the files that the command reads, by whatever name.
pub fn check_not_read(target: &Path, read: &[PathBuf]) -> Result<()> {
    if !target.is_file() {
        return Ok(());
    }
    let real = files::resolve(target);
    // Comparing sizes first saves resolving the path of every test.
    let size = real.metadata().map(|file| file.len()).ok();
    for path in read {
        if path.metadata().map(|file| file.len()).ok() == size && files::resolve(path) == real {
            let cause = "this command reads it, and it would be lost";
            return Err(Error::cannot(Blame::Usage, "write", target, cause));
        }
    }
    Ok(())
}
