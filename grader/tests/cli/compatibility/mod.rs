//! What the releases promised: their tasks, command line, reports and library keep working.
//!
//! `tasks/` and `batch-report.json` are of the first release, and `second-release/` of the second.
//! Both call themselves 1.0.0. If a test here fails, mend the grader, not the files.

mod command_line;
mod library;
mod second_release;
mod stored_report;
mod stored_tasks;

use crate::support::*;

/// A copy of one of the folders in `tasks/`.
fn stored_task(name: &str) -> Task {
    copy_of(&format!("tasks/{name}"))
}

fn copy_of(name: &str) -> Task {
    let task = Task::empty();
    let folder = repository().join("grader/tests/cli/compatibility").join(name);
    CommandOutput::of(
        std::process::Command::new("cp").arg("-R").args([folder.join("."), task.path("")]),
    )
    .exits(0);
    task
}
