//! `grader run` and `grader report`.

use std::path::PathBuf;

use super::args::{Common, ReportArgs, RunArgs};
use super::console::Console;
use super::{Status, setup};
use crate::context::Context;
use crate::digest;
use crate::error::{Blame, Error, Result};
use crate::judge::{self, Entry, Judge, Plan, Saved, Selection, Stop};
use crate::language::Interface;
use crate::report::{self, Report, Shard, Submission, TestResult, Verdict, json};
use crate::task::Task;
use crate::testset::Trust;
use crate::text::Words;

pub fn run(common: &Common, console: &Console, args: &RunArgs) -> Result<Status> {
    args.formats.check()?;
    let folders = args.solutions.iter().filter(|path| path.is_dir()).cloned().collect();
    let context = setup::context(common, console, &args.how, folders)?;
    let all = entries(&context, args)?;
    let alone = all.len() == 1;
    let (entries, shard) = take_shard(all, args.shard);

    let selection = Selection {
        subtasks: args.subtask.clone(),
        tests: args.test.clone(),
        skip_incomplete: args.skip_incomplete,
    };
    let stop = if args.all_tests { Stop::Never } else { Stop::AtFirstZero };
    let plan = Plan::new(&context, &selection, stop, Trust::Unchanged)?;
    let judge = Judge::new(&context)?;
    let (summary, isolation) = (plan.summary(&judge), setup::isolation(&context.workshop.sandbox));
    let saved = Saved::new(&context, &plan, &summary, &isolation);
    if !args.resume {
        saved.forget(&entries);
    }
    let (submissions, errors): (Vec<_>, Vec<_>) =
        judge::grade(&judge, &plan, &entries, Some(&saved)).into_iter().unzip();
    // A bad task never scores. A bad file stops the run only when there is no other to grade.
    let is_fatal =
        |error: &Error| error.blame == Blame::Task || error.blame != Blame::Machine && alone;
    if let Some(error) = errors.into_iter().flatten().find(is_fatal) {
        return Err(error);
    }
    let report = Report::new(summary, isolation, shard, submissions);
    args.formats
        .deliver(console, &report, &|submission, test| repeat(common, args, submission, test))?;
    if let [only] = &report.submissions[..]
        && args.how.interface.is_none()
        && may_have_a_main_for_testing(&context.task, only)
    {
        context.warn(
            "it has a main, so it ran as a whole program; \
             if that main is only for testing, add --interface function",
        );
    }
    Ok(status(&report, args.min_score))
}

pub fn report(console: &Console, args: &ReportArgs) -> Result<Status> {
    args.formats.check()?;
    let read = |path: &PathBuf| Ok((path.clone(), json::read(path)?));
    let report = report::merge(args.reports.iter().map(read).collect::<Result<_>>()?)?;
    args.formats.deliver(console, &report, &|submission, test| {
        run_command(Some(&submission.path), test, [])
    })?;
    Ok(status(&report, None))
}

/// A whole program that fails its very first test, in a task that would also take a function.
fn may_have_a_main_for_testing(task: &Task, submission: &Submission) -> bool {
    let is_program = submission.compile.interface.as_deref() == Some(Interface::Program.name());
    let has_stub = task.stubs.iter().any(|stub| stub.language == submission.language);
    let mut run = submission.tests.iter().filter(|test| test.verdict != Verdict::Skipped);
    is_program && has_stub && run.next().is_some_and(|first| first.verdict.is_zero())
}

fn entries(context: &Context, args: &RunArgs) -> Result<Vec<Entry>> {
    if !args.solutions.is_empty() {
        return judge::find_entries(context, &args.solutions, &args.how.choice());
    }
    let none = || {
        Error::usage("the task has no model solution, so name one to score: grader run SOLUTION")
    };
    Ok(vec![Entry::model(&context.task).ok_or_else(none)?])
}

/// Every Nth entry, so that one contestant's slow submissions are spread out.
fn take_shard(all: Vec<Entry>, shard: Option<(usize, usize)>) -> (Vec<Entry>, Option<Shard>) {
    let Some((index, count)) = shard else { return (all, None) };
    let paths: Vec<_> = all.iter().map(|entry| &entry.path).collect();
    let shard = Shard { index, count, submissions_hash: digest::of_value(&paths).to_string() };
    (all.into_iter().skip(index - 1).step_by(count).collect(), Some(shard))
}

fn status(report: &Report, min_score: Option<f64>) -> Status {
    let of = |submission: &Submission| {
        let passed =
            |test: &TestResult| matches!(test.verdict, Verdict::Accepted | Verdict::Skipped);
        let enough = match (submission.score, min_score) {
            (None, _) => return Status::JudgingFailed,
            (Some(score), Some(least)) => score >= least,
            // Part of a task cannot earn the full score, but it can pass all that was run.
            _ if report.task.partial => {
                submission.compile.ok && submission.tests.iter().all(passed)
            }
            (Some(score), None) => {
                score >= report.task.max_score && (submission.compile.ok || score > 0.0)
            }
        };
        if enough { Status::Success } else { Status::GradedLower }
    };
    report.submissions.iter().map(of).max().unwrap_or(Status::Success)
}

/// The command that runs one test again, under the same conditions.
fn repeat(common: &Common, args: &RunArgs, submission: &Submission, test: &TestResult) -> String {
    let how = &args.how;
    let flags = [
        ("--task", common.task.as_ref().map(|task| task.display().to_string())),
        ("--time-limit", how.time_limit.map(|time| format!("{}s", time.as_secs_f64()))),
        ("--memory-limit", how.memory_limit.map(|size| format!("{}MiB", size.whole_mib()))),
        ("--language", how.language.clone()),
        ("--interface", how.interface.map(|interface| interface.name().to_owned())),
    ];
    let flags =
        flags.into_iter().filter_map(|(flag, value)| Some([flag.to_owned(), value?])).flatten();
    run_command((!args.solutions.is_empty()).then_some(&submission.path), test, flags)
}

fn run_command(
    path: Option<&String>,
    test: &TestResult,
    flags: impl IntoIterator<Item = String>,
) -> String {
    // Neither may be taken for a flag.
    let path =
        path.map(|path| if path.starts_with('-') { format!("./{path}") } else { path.clone() });
    let test = match test.name.starts_with('-') {
        true => vec![format!("--test={}", test.name)],
        false => vec!["--test".to_owned(), test.name.clone()],
    };
    Words(
        ["grader", "run"]
            .map(String::from)
            .into_iter()
            .chain(path)
            .chain(test)
            .chain(flags)
            .collect(),
    )
    .to_string()
}
