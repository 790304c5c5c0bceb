//! `grader contest`.

use std::sync::Arc;

use super::args::{Common, ContestArgs, SolutionArgs};
use super::console::Console;
use super::formats::Results;
use super::{Status, grading, setup};
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files;
use grader_engine::Engine;
use grader_grading::context::{BuildOptions, Context};
use grader_grading::grade::{Grading, Timing};
use grader_grading::judge::Judge;
use grader_grading::submissions::Submitted;
use grader_grading::submissions::hand_ins::{self, TaskNames};
use grader_report::Contest;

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
    let (contexts, names) = load_tasks(common, &engine, args)?;

    let options = BuildOptions::default();
    let tasks = hand_ins::Tasks {
        engine: &engine,
        contexts: &contexts,
        names,
        is_one_for_all: false,
        is_literal: false,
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
    let grading =
        Grading { is_contest: true, ..grading::of_whole_task(&args.grading, &args.formats) };
    let contest = roster.into_contest(grading.reports(&judges, &all)?, &all);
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

/// Each task with its limits settled, and the names that files for it may have.
fn load_tasks(
    common: &Common,
    engine: &Arc<Engine>,
    args: &ContestArgs,
) -> Result<(Vec<Context>, TaskNames)> {
    let mut others = vec![files::resolve(&args.submissions), engine.cache.root().to_owned()];
    others.extend(args.formats.feedback.as_deref().map(files::resolve));
    let how = SolutionArgs { limits: args.limits.clone(), ..SolutionArgs::default() };
    let (mut contexts, mut names) = (Vec::new(), TaskNames::default());
    for (task, folders) in setup::opener(common, engine).contest(&args.tasks, &others)? {
        names.push(&task.name, &folders);
        let context = setup::settle(
            Context::new(task, engine.clone()),
            &how,
            Some(&folders[0]),
            Timing::WhenNeeded,
        );
        contexts.push(context.map_err(|error| error.within(&folders[0]))?);
    }
    Ok((contexts, names))
}
