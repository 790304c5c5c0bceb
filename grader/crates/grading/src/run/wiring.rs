//! Finds out how a solution reaches its manager, for the packages that do not say.

use std::mem::MaybeUninit;

use rustix::fs::inotify::{self, CreateFlags, ReadFlags, WatchFlags};

use crate::context::Context;
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files;
use grader_engine::Program;
use grader_task::{Interactive, Wiring};

/// The task's wiring, or else the one that the program's stub uses.
pub fn of(context: &Context, rule: &Interactive, program: &Program) -> Result<Wiring> {
    match rule.wiring {
        Some(wiring) => Ok(wiring),
        None => context.wirings.get(&program.sources, || detect(context, rule, program)),
    }
}

/// The task's wiring, or else the one that its model uses.
pub fn of_task(context: &Context, rule: &Interactive) -> Result<Wiring> {
    if let Some(wiring) = rule.wiring {
        return Ok(wiring);
    }
    let (_, model) = context.model()?;
    of(context, rule, &model)
}

/// Runs the program with two files in the place of named pipes, and sees which it reads or writes.
/// Opening proves nothing, since before Linux 6.10 the sandbox's own setup counts as that. Nor does
/// closing: a process that another thread is starting may hold a copy of the grader's descriptor.
fn detect(context: &Context, rule: &Interactive, program: &Program) -> Result<Wiring> {
    let mut workspace = context.workspace()?;
    let paths = [workspace.file("from-manager"), workspace.file("to-manager")];
    let watcher = inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK)
        .map_err(|error| Error::machine(format!("cannot watch files (inotify): {error}")))?;
    let mut watches = Vec::new();
    for path in &paths {
        files::write_disposable(path, |out| out.write_all(b"\n"))?;
        let watch = inotify::add_watch(&watcher, path, WatchFlags::ACCESS | WatchFlags::MODIFY);
        watches.push(watch.cannot(Blame::Machine, "watch", path)?);
    }
    let limits = program.scaled(context.limits());
    let mut spec = program.spec(&paths, workspace.folder("solution")?, limits);
    spec.reads.extend_from_slice(&paths);
    spec.writes.extend_from_slice(&paths);
    if rule.processes > 1 {
        spec.argv.push("0".into());
    }
    workspace.run(spec)?;
    let mut buffer = [MaybeUninit::uninit(); 1024];
    let mut wiring = Wiring::Stdio;
    let mut events = inotify::Reader::new(&watcher, &mut buffer);
    while let Ok(event) = events.next() {
        let is_read = event.events().contains(ReadFlags::ACCESS);
        let is_first = event.wd() == watches[0];
        wiring = if is_read == is_first { Wiring::Fifo } else { Wiring::ReversedFifo };
        // A stub may open both pipes for writing, but it reads only one.
        if is_read {
            break;
        }
    }
    Ok(wiring)
}
