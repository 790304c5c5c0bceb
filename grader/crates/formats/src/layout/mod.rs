//! The ways in which a task can be stored. Only this module knows the names of a package's files.
//! A layout that can be exported to has its writer in its folder, as `write`.

mod cms;
mod contest;
mod detect;
#[cfg(test)]
mod fuzz;
pub(crate) mod italian;
pub(crate) mod kattis;
mod known;
pub mod native;
pub mod plain;
mod polygon;
mod python;
mod read;
mod statement;
mod tps;
mod unsupported;
mod yaml;

pub use contest::{Place, tasks_in};
pub use detect::{find, is_manifest, is_package, without_wrappers};
pub use native::Override;
pub use statement::add as add_statement;

use grader_base::error::{Error, Result};
use grader_base::paths::Root;
use grader_task::{Call, Task};
use read::fault_in;

/// A package to load.
pub struct Request<'a> {
    pub root: Root,
    pub overrides: &'a [Override],
    /// Runs a program that prints a part of the package's description. The task holds only what is
    /// needed to build it.
    pub run: &'a dyn Fn(Task, &Call) -> Result<String>,
}

pub fn load(request: &Request) -> Result<Task> {
    let mut task = load_with_questions(request)?;
    task.package.warnings.extend(request.root.warning_of_text_links());
    match task.package.questions.first() {
        Some(question) => Err(Error::task(&question.text)),
        None => check(task),
    }
}

fn load_with_questions(request: &Request) -> Result<Task> {
    let root = &request.root;
    // The lock waits for another grader's edit. Where there are no locks, loading goes on without.
    let _lock = std::fs::File::open(root).and_then(|folder| folder.lock_shared().map(|()| folder));
    if root.join(native::MANIFEST).exists() {
        return native::load(root, request.overrides);
    }
    let mut task = detect::loader(root)?(request)?;
    task.package.has_unix_tests = true;
    python::guess_version(&mut task);
    native::apply_overrides(&mut task, request.overrides)?;
    Ok(task)
}

fn check(task: Task) -> Result<Task> {
    task.check().map_err(|cause| fault_in(&task.package.manifest, cause))?;
    Ok(task)
}
