//! From the common options to an [`Engine`] and a [`Context`].

use std::path::PathBuf;
use std::sync::Arc;

use super::args::{Common, LimitArgs, SolutionArgs};
use super::console::Console;
use grader_base::error::{Error, Result};
use grader_base::text::quote;
use grader_engine::{Engine, Progress, Settings};
use grader_formats::layout;
use grader_formats::open::Opener;
use grader_grading::context::Context;
use grader_grading::grade::{Timing, apply_time_factor, settle_limits};
use grader_task::Task;

/// A context for judging: its limits are settled, and the user has been told what was guessed.
/// `secrets` are folders, besides the task and the cache, that no program may read.
pub fn context(
    common: &Common,
    console: &Console,
    how: &SolutionArgs,
    secrets: Vec<PathBuf>,
    timing: Timing,
) -> Result<Context> {
    settle(start(common, console, secrets)?, how, None, timing)
}

/// Settles the limits, and tells the user what was guessed. `in_contest` is the name by which
/// `--set` knows a contest's task.
pub fn settle(
    mut context: Context,
    how: &SolutionArgs,
    in_contest: Option<&str>,
    timing: Timing,
) -> Result<Context> {
    if let Some(name) = &how.language {
        context.task.languages.named(name).map_err(Error::usage)?;
    }
    settle_limits(&mut context, how.limits.time_limit, how.limits.memory_limit, how.debug, timing)?;
    show_guesses(&context, in_contest);
    apply_time_factor(&mut context)?;
    // Most of the code that reads the arguments and the task is not needed again.
    grader_sandbox::own_code::release();
    Ok(context)
}

/// A context for an export, whose time limit stays the judge's.
pub fn context_for_export(
    common: &Common,
    console: &Console,
    limits: &LimitArgs,
) -> Result<Context> {
    let mut context = start(common, console, Vec::new())?;
    settle_limits(&mut context, limits.time_limit, limits.memory_limit, false, Timing::Now)?;
    show_guesses(&context, None);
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
    opener(common, engine).task(&layout::find(common.task.as_deref())?)
}

pub fn opener<'a>(common: &'a Common, engine: &'a Arc<Engine>) -> Opener<'a> {
    Opener { engine, overrides: &common.set, linked: &common.allow_links }
}

fn show_guesses(Context { task, engine, .. }: &Context, in_contest: Option<&str>) {
    let guesses: Vec<_> = task.package.guesses.iter().map(|guess| guess.text.as_str()).collect();
    let Some(last) = task.package.guesses.last() else { return };
    let is_bare = task.package.manifest.is_dir() && !task.package.is_unpacked;
    let or_init = if is_bare { ", or edit what `grader init` writes there" } else { "" };
    let example = match last.key {
        "time_limit" => "time_limit=1s".into(),
        "memory_limit" => "memory_limit=256MiB".into(),
        "scoring" => "scoring=sum".into(),
        "interface" => "interface=program".into(),
        "language.python" => "language.python.like=python2".into(),
        "model" => "model=FILE".into(),
        "manager.processes" => "manager.processes=2".into(),
        "subtask" => format!("subtask.{}.points=30", task.subtasks[task.subtasks.len() - 1].name),
        _ => "KEY=VALUE".to_owned(),
    };
    let guesses = match guesses[..] {
        [only] => format!("assuming {only}. "),
        _ => format!("assuming:\n- {}\n", guesses.join("\n- ")),
    };
    engine.progress.note(&match in_contest {
        None => format!("{guesses}Change that as in --set {example}{or_init}"),
        Some(name) => {
            let example = quote(&format!("{name}:{example}"));
            format!("for {name}, {guesses}Change that as in --set {example}")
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
        time_factor: common.time_factor,
    };
    if common.time_factor != 1.0 {
        // It may come from the environment, where it is easily forgotten.
        console.note(&format!("the time factor is {}", common.time_factor));
    }
    Engine::start(settings, Box::new(console.clone()))
}

/// Warns of each protection that this kernel lacks, or fails if the user requires them all.
pub fn check_protection(common: &Common, engine: &Engine) -> Result<()> {
    let missing = engine.sandbox.protection()?.missing();
    if common.require_sandbox && !missing.is_empty() {
        let missing = missing.join("; and ");
        return Err(Error::machine(format!("--require-sandbox, but this kernel has {missing}")));
    }
    missing.iter().for_each(|gap| engine.progress.warn(gap));
    Ok(())
}
