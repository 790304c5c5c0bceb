//! `grader contest`.

use std::sync::Arc;

use super::args::{Common, ContestArgs, SolutionArgs};
use super::console::Console;
use super::formats::Results;
use super::grading::{self, Grading};
use super::{Status, setup};
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files::{self, shorten};
use grader_base::text::suggest;
use grader_engine::Engine;
use grader_formats::layout::{self, Place};
use grader_grading::context::{BuildOptions, Context};
use grader_grading::grade::{Selection, Stop};
use grader_grading::judge::Judge;
use grader_grading::submissions::Submitted;
use grader_grading::submissions::hand_ins::{self, TaskNames};
use grader_report::{Contest, NOTHING_FOR_TASK};

pub fn contest(common: &Common, console: &Console, args: &ContestArgs) -> Result<Status> {
    if common.task.is_some() {
        return Err(Error::usage("a contest takes its tasks from TASKS, so it has no --task"));
    }
    args.formats.check()?;
    args.formats.check_feedback_is_outside(std::slice::from_ref(&args.submissions))?;
    let mut secrets = Vec::new();
    for path in [&args.tasks, &args.submissions] {
        secrets.push(path.canonicalize().cannot(Blame::Usage, "read", path)?);
    }
    let engine = Arc::new(setup::engine(common, console, secrets.clone())?);
    setup::check_protection(common, &engine)?;
    let places = find_tasks(&engine, args)?;
    let (contexts, names) = load_tasks(common, &engine, args, &places)?;

    let options = BuildOptions::default();
    let tasks = hand_ins::Tasks {
        engine: &engine,
        contexts: &contexts,
        names,
        is_one_for_all: false,
        options,
    };
    let (all, roster) =
        hand_ins::read(&tasks, &args.submissions, args.grading.zip_encoding, args.grading.depth)?;
    args.formats.check_none_replaces(|| {
        let mut read = secrets.clone();
        read.extend(contexts.iter().flat_map(Context::task_files));
        read.extend(all.iter().flatten().flat_map(Submitted::files).cloned());
        let others = roster.passed_over.iter().filter(|file| file.contestant.is_some());
        read.extend(others.map(|file| file.path.clone().into()));
        read
    })?;

    let mut judges = Vec::new();
    for context in &contexts {
        judges.push(Judge::new(context).map_err(|error| error.within(&context.task.name))?);
    }
    let selection =
        &Selection { skip_incomplete: args.grading.skip_incomplete, ..Selection::default() };
    let stop = if args.grading.all_tests { Stop::Never } else { Stop::AtFirstZero };
    let grading = Grading {
        args: &args.grading,
        formats: &args.formats,
        selection,
        stop,
        debug: false,
        is_contest: true,
    };
    let mut reports = grading.reports(&judges, &all)?;

    let without_any = roster.without_any(all.iter().flatten());
    for (report, submissions) in reports.iter_mut().zip(&all) {
        let mut absent = roster.without_any(submissions);
        for (name, reason) in &mut absent {
            *reason = without_any.get(name).map_or(NOTHING_FOR_TASK, String::as_str).to_owned();
        }
        report.add_absent(absent);
    }
    let contest = Contest::new(reports, roster.passed_over);
    args.formats.deliver(console, Results::Contest(&contest))?;
    Ok(status(&contest, args.grading.min_score))
}

/// As for one task, but it is each contestant's total that must be enough.
pub fn status(contest: &Contest, min_score: Option<f64>) -> Status {
    if contest.reports.iter().any(|report| grading::status(report, None) == Status::JudgingFailed) {
        return Status::JudgingFailed;
    }
    let least = Some(min_score.unwrap_or(contest.max_score()));
    if contest.standings.iter().all(|standing| standing.score >= least) {
        return Status::Success;
    }
    Status::GradedLower
}

fn find_tasks(engine: &Engine, args: &ContestArgs) -> Result<Vec<Place>> {
    let mut folder = files::resolve(&args.tasks);
    if !folder.is_dir() {
        folder = setup::unpack_task(engine, &folder)?;
    }
    let mut others = vec![files::resolve(&args.submissions), engine.cache.root().to_owned()];
    others.extend(args.formats.feedback.as_deref().map(files::resolve));
    let (places, without_task) = layout::tasks_in(&folder, &others);
    if places.is_empty() {
        return Err(Error::usage(format!(
            "there is no task in {}; it needs a folder or an archive for each",
            args.tasks.display()
        )));
    }
    for folder in without_task {
        let folder = shorten(&folder);
        engine.progress.warn(&format!("{} holds no task, and is left out", folder.display()));
    }
    Ok(places)
}

/// Each task with its limits settled, and the names that files for it may have.
fn load_tasks(
    common: &Common,
    engine: &Arc<Engine>,
    args: &ContestArgs,
    places: &[Place],
) -> Result<(Vec<Context>, TaskNames)> {
    let folder_names = places.iter().flat_map(|place| &place.names).map(String::as_str);
    for name in common.set.iter().filter_map(|each| each.task.as_ref()) {
        if !folder_names.clone().any(|known| known == name) {
            let hint = suggest(name, folder_names);
            return Err(Error::usage(format!("--set names no task's folder in `{name}`; {hint}")));
        }
    }
    let mut tasks = Vec::new();
    for Place { path, names } in places {
        let mut overrides = common.set.clone();
        overrides.retain(|each| each.task.as_ref().is_none_or(|task| names.contains(task)));
        let task = setup::load_from(&files::resolve(path), &overrides, common, engine);
        tasks.push(task.map_err(|error| error.within(&names[0]))?);
    }
    let own_names: Vec<_> = tasks.iter().map(|task| task.name.clone()).collect();
    let how = SolutionArgs { limits: args.limits.clone(), ..SolutionArgs::default() };
    let mut contexts = Vec::<Context>::new();
    let mut names = TaskNames::default();
    for (mut task, place) in tasks.into_iter().zip(places) {
        // A stub may refer to the solution by the task's name, so such a task keeps it.
        let is_shared = own_names.iter().filter(|name| **name == task.name).count() > 1;
        if task.stubs.is_empty() && (is_shared || task.package.manifest.is_dir()) {
            task.name = place.names[0].clone();
        }
        if let Some(twin) = contexts.iter().position(|other| other.task.name == task.name) {
            let a = shorten(&places[twin].path);
            let b = shorten(&place.path);
            let a = a.display();
            let b = b.display();
            let name = &task.name;
            return Err(Error::usage(format!("{a} and {b} are both called `{name}`; rename one")));
        }
        for warning in &task.package.warnings {
            engine.progress.warn(&format!("{}: {warning}", task.name));
        }
        names.push(&task.name, &place.names);
        let context =
            setup::settle(Context::new(task, engine.clone()), &how, Some(&place.names[0]));
        contexts.push(context.map_err(|error| error.within(&place.names[0]))?);
    }
    Ok((contexts, names))
}
