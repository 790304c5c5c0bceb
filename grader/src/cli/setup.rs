//! From the common options to a [`Context`].

use std::path::PathBuf;

use super::args::{Common, SolutionArgs};
use super::console::Console;
use crate::cache::Cache;
use crate::context::{Context, Event};
use crate::error::{Error, Result};
use crate::program::Workshop;
use crate::report::Isolation;
use crate::sandbox::{Sandbox, cores};
use crate::task;

/// `secrets` are folders, besides the task and the cache, that no program may read.
pub fn context(
    common: &Common,
    console: &Console,
    how: &SolutionArgs,
    mut secrets: Vec<PathBuf>,
) -> Result<Context> {
    let mut task = task::load(&task::find(common.task.as_deref())?)?;
    task.limits.cpu = how.time_limit.unwrap_or(task.limits.cpu);
    task.limits.memory = how.memory_limit.unwrap_or(task.limits.memory);
    if let Some(name) = &how.language {
        task.languages.named(name).map_err(Error::usage)?;
    }
    secrets.push(task.root.clone());
    let workshop = workshop(common, console, secrets)?;
    check_protection(common, console, &workshop.sandbox)?;
    let console = console.clone();
    let context = Context { task, workshop, tell: Box::new(move |event| console.show(event)) };
    context.task.warnings.iter().for_each(|warning| context.warn(warning));
    Ok(context)
}

pub fn check_protection(common: &Common, console: &Console, sandbox: &Sandbox) -> Result<()> {
    let missing = sandbox.protection().missing();
    if common.require_sandbox && !missing.is_empty() {
        return Err(Error::machine(format!(
            "--require-sandbox, but this kernel has {}",
            missing.join("; and ")
        )));
    }
    missing.iter().for_each(|gap| console.show(Event::Warning(gap)));
    Ok(())
}

pub fn workshop(common: &Common, console: &Console, mut secrets: Vec<PathBuf>) -> Result<Workshop> {
    start_workers(common)?;
    let cache = Cache::open(common.cache_dir.as_deref())?;
    if cache.is_temporary() {
        console.show(Event::Warning(
            "~/.cache/grader is not writable, so nothing is kept; see --cache-dir",
        ));
    }
    secrets.push(cache.root().to_owned());
    Ok(Workshop::new(Sandbox::new(secrets, common.landlock_abi)?, cache))
}

fn start_workers(common: &Common) -> Result<()> {
    let cores = cores::physical();
    // A container's quota may be less than its cores.
    let quota = std::thread::available_parallelism().map_or(1, usize::from);
    let jobs = common.jobs.map_or(cores.len().clamp(1, quota), usize::from);
    let settle = move |worker: usize| {
        if jobs <= cores.len() {
            cores::settle(cores[worker]);
        }
    };
    rayon::ThreadPoolBuilder::new()
        .num_threads(jobs)
        .start_handler(settle)
        .build_global()
        .map_err(Error::machine)
}

pub fn isolation(sandbox: &Sandbox) -> Isolation {
    let protection = sandbox.protection();
    Isolation {
        landlock_abi: protection.landlock_abi,
        seccomp: protection.seccomp,
        missing: protection.missing(),
    }
}
