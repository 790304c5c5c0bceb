//! `grader run`.

use super::args::{Common, RunArgs};
use super::console::Console;
use super::formats::Results;
use super::grading::{of_whole_task, status};
use super::{Status, setup, watch};
use grader_base::error::{Error, Result};
use grader_base::text::Words;
use grader_engine::archive;
use grader_grading::context::Context;
use grader_grading::grade::{Grading, Selection, Stop, Timing, practice};
use grader_grading::judge::Judge;
use grader_grading::submissions::hand_ins;
use grader_grading::submissions::{self, FolderKind, Roster, Submitted};
use grader_report::table::GOOD;
use grader_report::{Report, Submission, TestResult};

pub fn run(common: &Common, console: &Console, args: &RunArgs) -> Result<Status> {
    args.formats.check()?;
    if args.watch && args.solutions.is_empty() {
        return Err(Error::usage("name the file to watch: grader run SOLUTION --watch"));
    }
    if args.watch && !watch::is_round() {
        return watch::watch(console, &args.solutions, None);
    }
    args.formats.check_feedback_is_outside(&args.solutions)?;
    let mut classes = args.solutions.clone();
    classes.retain(|path| path.is_dir() || archive::is_archive(path));
    let context = &setup::context(common, console, &args.how, classes, Timing::WhenNeeded)?;
    let (all, roster) = find_submissions(context, args)?;
    let grading = &chosen_grading(context, args)?;
    let judge = &Judge::new(context)?;
    let is_watched = args.watch && all.len() == 1;
    let early_failure =
        if is_watched { try_likely_failures(console, judge, grading, &all)? } else { None };
    let mut report = early_failure.map_or_else(|| grading.report(judge, &all), Ok)?;
    report.add_absent(roster.without_any(&all));
    report.passed_over = roster.passed_over;
    let mut shown = None;
    if let ([submitted], [result]) = (&all[..], &mut report.submissions[..]) {
        if is_watched {
            practice::remember_failure(context, result);
        }
        result.hints.extend(practice::main_for_testing(judge, submitted, result));
        if args.test.is_empty()
            && !common.quiet
            && let Some((id, example)) = practice::skipped_failing_example(judge, submitted, result)
        {
            shown.insert(report.clone()).submissions[0].tests[id] = example;
        }
    }
    let shown = shown.as_ref().unwrap_or(&report);
    let repeat = &|submission: &Submission, test: &TestResult| {
        let path = (!args.solutions.is_empty()).then_some(submission.path.as_str());
        repeat_command(path, test, flags_to_repeat(common, args))
    };
    args.formats.deliver(console, Results::Task { report: &report, shown, repeat })?;
    context.engine.precompile_for_next_run(args.watch);
    Ok(status(&report, args.grading.min_score))
}

fn find_submissions(context: &Context, args: &RunArgs) -> Result<(Vec<Submitted>, Roster)> {
    let options = args.how.build_options();
    let is_hand_ins = args.folders == Some(FolderKind::HandIns) || args.grading.depth.is_some();
    let (all, roster) = match &args.solutions[..] {
        [] => {
            let advice =
                "the task has no model solution, so name one to score: grader run SOLUTION";
            (vec![Submitted::model(&context.task).ok_or(Error::usage(advice))?], Roster::default())
        }
        [class] if is_hand_ins || archive::is_archive(class) => {
            let tasks = hand_ins::Tasks::one(context, options, false);
            let (mut of_each_task, roster) =
                hand_ins::read(&tasks, class, args.grading.zip_encoding, args.grading.depth)?;
            (of_each_task.remove(0), roster)
        }
        paths => submissions::find(context, paths, args.folders, &options)?,
    };
    args.formats.check_none_replaces(|| {
        let mut read = context.task_files();
        read.extend(all.iter().flat_map(Submitted::files).cloned());
        read
    })?;
    Ok((all, roster))
}

fn chosen_grading(context: &Context, args: &RunArgs) -> Result<Grading> {
    let mut grading =
        Grading { debug: args.how.debug, ..of_whole_task(&args.grading, &args.formats) };
    grading.selection.subtasks = args.subtask.clone();
    grading.selection.tests = args.test.clone();
    if args.examples {
        let advice =
            "no test of this task is marked or named as an example; --test picks tests by name";
        let examples = Selection::of_tests(&context.task, context.task.examples());
        grading.selection = examples.ok_or(Error::usage(advice))?;
        grading.stop = if args.grading.all_tests { Stop::Never } else { Stop::AtOwnTimeLimit };
    }
    Ok(grading)
}

/// The report on the examples and on the last round's failure, unless they are all passed.
fn try_likely_failures(
    console: &Console,
    judge: &Judge,
    grading: &Grading,
    all: &[Submitted],
) -> Result<Option<Report>> {
    let Some(selection) = practice::likely_failures(judge.context, &grading.selection) else {
        return Ok(None);
    };
    let names = watch::name_tests(&selection.tests);
    let report =
        Grading { selection, stop: Stop::AtOwnTimeLimit, ..grading.clone() }.report(judge, all)?;
    if status(&report, None) != Status::Success {
        return Ok(Some(report));
    }
    console.say_aside(|out| writeln!(out, "{GOOD}Passed{GOOD:#} {names}.\n"))?;
    Ok(None)
}

/// The flags of this run that a repetition of one test needs too.
fn flags_to_repeat(common: &Common, args: &RunArgs) -> Vec<String> {
    let (how, mut words) = (&args.how, Vec::new());
    for (flag, value) in [
        ("--task", common.task.as_ref().map(|task| task.display().to_string())),
        ("--time-limit", how.limits.time_limit.map(|time| format!("{}s", time.as_secs_f64()))),
        ("--time-factor", (common.time_factor != 1.0).then(|| common.time_factor.to_string())),
        ("--memory-limit", how.limits.memory_limit.map(|size| format!("{}MiB", size.whole_mib()))),
        ("--language", how.language.clone()),
        ("--interface", how.interface.map(|interface| interface.name().to_owned())),
    ] {
        if let Some(value) = value {
            words.extend([flag.to_owned(), value]);
        }
    }
    if how.debug {
        words.push("--debug".to_owned());
    }
    for each in &common.set {
        words.extend(["--set".to_owned(), each.to_string()]);
    }
    for folder in &common.allow_links {
        words.extend(["--allow-links".to_owned(), folder.display().to_string()]);
    }
    if args.folders == Some(FolderKind::Programs) {
        words.extend(["--folders".to_owned(), "programs".to_owned()]);
    }
    words
}

/// The command that runs one test again. A name that starts with `-` must not look like a flag.
pub fn repeat_command(path: Option<&str>, test: &TestResult, flags: Vec<String>) -> String {
    let mut words = vec!["grader".to_owned(), "run".to_owned()];
    if let Some(path) = path {
        words.push(if path.starts_with('-') { format!("./{path}") } else { path.to_owned() });
    }
    if test.name.starts_with('-') {
        words.push(format!("--test={}", test.name));
    } else {
        words.extend(["--test".to_owned(), test.name.clone()]);
    }
    Words([words, flags].concat()).to_string()
}
