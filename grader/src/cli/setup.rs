//! From the common options to an [`Engine`] and a [`Context`].

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::args::{Common, SolutionArgs};
use super::console::Console;
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files::shorten;
use grader_base::paths::Root;
use grader_base::text::quote;
use grader_base::units::Bytes;
use grader_engine::archive;
use grader_engine::{Engine, Settings};
use grader_formats::layout::{self, Override, Request};
use grader_grading::context::Context;
use grader_grading::{grade, run};
use grader_task::{Call, Task};

/// A context for judging: its limits are final, and the user has been told what was guessed.
/// `secrets` are folders, besides the task and the cache, that no program may read.
pub fn context(
    common: &Common,
    console: &Console,
    how: &SolutionArgs,
    secrets: Vec<PathBuf>,
) -> Result<Context> {
    settle(start(common, console, secrets)?, how, None)
}

/// Makes the limits final, and tells the user what was guessed. `in_contest` is the name by which
/// `--set` knows a contest's task.
pub fn settle(
    mut context: Context,
    how: &SolutionArgs,
    in_contest: Option<&str>,
) -> Result<Context> {
    let task = &mut context.task;
    if let Some(name) = &how.language {
        task.languages.named(name).map_err(Error::usage)?;
    }
    if let Some(limit) = how.limits.memory_limit {
        task.limits.memory = limit;
        task.package.guesses.retain(|guess| guess.key != "memory_limit");
    }
    if let Some(limit) = how.limits.time_limit {
        task.limits.cpu = limit;
        task.package.guesses.retain(|guess| guess.key != "time_limit");
    } else if let Some(rule) = task.jury.time_limit.take() {
        let (limit, how) = grade::derive_time_limit(&context, &rule)?;
        context.task.limits.cpu = limit;
        context.task.package.guess("time_limit", how);
    }
    if how.debug {
        // Checks make a program several times as slow and as large.
        let limits = &mut context.task.limits;
        if how.limits.time_limit.is_none() {
            limits.cpu *= 10;
        }
        if how.limits.memory_limit.is_none() {
            limits.memory = Bytes(3 * limits.memory.0 + Bytes::mib(256).0);
        }
    }
    show_guesses(&context, in_contest);
    Ok(context)
}

/// A context for changing the task's tests, which needs no limits.
pub fn context_for_editing(common: &Common, console: &Console) -> Result<Context> {
    start(common, console, Vec::new())
}

fn start(common: &Common, console: &Console, mut secrets: Vec<PathBuf>) -> Result<Context> {
    secrets.push(layout::find(common.task.as_deref())?);
    let engine = Arc::new(engine(common, console, secrets)?);
    check_protection(common, &engine)?;
    let task = load(common, &engine)?;
    task.package.warnings.iter().for_each(|warning| engine.progress.warn(warning));
    Ok(Context::new(task, engine))
}

/// The task that `--task` names, or else the nearest one.
pub fn load(common: &Common, engine: &Arc<Engine>) -> Result<Task> {
    if let Some(each) = common.set.iter().find(|each| each.task.is_some()) {
        return Err(Error::usage(format!(
            "--set {each} names a task, which only a contest allows"
        )));
    }
    load_from(&layout::find(common.task.as_deref())?, &common.set, common, engine)
}

/// `path` is canonical.
pub fn load_from(
    path: &Path,
    overrides: &[Override],
    common: &Common,
    engine: &Arc<Engine>,
) -> Result<Task> {
    let mut root = Root::new(path);
    if root.is_file() && layout::is_manifest(&root) {
        root.path.pop();
    }
    let is_archive = !root.is_dir();
    if is_archive {
        root.path = unpack_task(engine, &root)?;
    }
    for folder in &common.allow_links {
        root.linked.push(folder.canonicalize().cannot(Blame::Usage, "allow links to", folder)?);
    }
    let run =
        &|task, call: &Call| run::printed(&Context::new(task, engine.clone()), "program", call, "");
    let mut task = layout::load(&Request { root, overrides, run })?;
    if is_archive {
        (task.package.is_unpacked, task.package.tests_folder) = (true, None);
    }
    Ok(task)
}

/// The folder of the task, or of the tasks, in an archive.
pub fn unpack_task(engine: &Engine, path: &Path) -> Result<PathBuf> {
    let unpacked = archive::unpack(engine, path, archive::Options::default())?;
    let (folder, _) = unpacked.cannot(Blame::Task, "unpack", &shorten(path))?;
    Ok(layout::without_wrappers(folder))
}

fn show_guesses(Context { task, engine, .. }: &Context, in_contest: Option<&str>) {
    let guesses: Vec<_> = task.package.guesses.iter().map(|guess| guess.text.as_str()).collect();
    let Some(last) = task.package.guesses.last() else { return };
    let is_bare = task.package.manifest.is_dir() && !task.package.is_unpacked;
    let or_init = if is_bare { ", or edit what `grader init` writes there" } else { "" };
    let example = match last.key {
        "time_limit" => "time_limit=1s".into(),
        "memory_limit" => "memory_limit=256MiB".into(),
        "model" => "model=FILE".into(),
        "manager.processes" => "manager.processes=2".into(),
        "subtask" => format!("subtask.{}.points=30", task.subtasks[task.subtasks.len() - 1].name),
        _ => "KEY=VALUE".to_owned(),
    };
    let guesses = guesses.join("; ");
    engine.progress.note(&match in_contest {
        None => format!("assuming {guesses}. Change that as in --set {example}{or_init}"),
        Some(name) => {
            let example = quote(&format!("{name}:{example}"));
            format!("for {name}, assuming {guesses}. Change that as in --set {example}")
        }
    });
}

pub fn engine(common: &Common, console: &Console, secrets: Vec<PathBuf>) -> Result<Engine> {
    let settings = Settings {
        jobs: common.jobs.map(usize::from),
        cache_folder: common.cache_dir.clone(),
        cache_limit: common.cache_limit,
        secrets,
        newest_landlock: common.landlock_abi,
    };
    Engine::start(settings, Box::new(console.clone()))
}

/// Warns of each protection that this kernel lacks, or fails if the user requires them all.
pub fn check_protection(common: &Common, engine: &Engine) -> Result<()> {
    let missing = engine.sandbox.protection().missing();
    if common.require_sandbox && !missing.is_empty() {
        let missing = missing.join("; and ");
        return Err(Error::machine(format!("--require-sandbox, but this kernel has {missing}")));
    }
    missing.iter().for_each(|gap| engine.progress.warn(gap));
    Ok(())
}
