//! `grader report`.

use super::args::ReportArgs;
use super::console::Console;
use super::formats::Results;
use super::run::repeat_command;
use super::{Status, contest, grading};
use grader_base::error::{Error, Result};
use grader_base::files;
use grader_engine::Progress;
use grader_report::json::{self, Saved};
use grader_report::{Submission, TaskSummary, TestResult, can_compare_rules};

pub fn report(console: &Console, args: &ReportArgs) -> Result<Status> {
    args.formats.check()?;
    // A merged JSON report may replace one of its parts, since it holds all of that part.
    let mut read = args.reports.clone();
    read.retain(|part| {
        args.formats.json.as_deref().map(files::resolve) != Some(files::resolve(part))
    });
    args.formats.check_none_replaces(|| read.clone())?;
    let mut of_task = Vec::new();
    let mut of_contest = Vec::new();
    for path in &args.reports {
        match json::read_any(path)? {
            Saved::Task(report) => of_task.push((path.clone(), *report)),
            Saved::Contest(contest) => of_contest.push((path.clone(), contest)),
        }
    }
    if let (Some((task, _)), Some((contest, _))) = (of_task.first(), of_contest.first()) {
        let task = task.display();
        let contest = contest.display();
        return Err(Error::usage(format!(
            "cannot merge {contest} and {task}: one is of a contest, and one of a single task"
        )));
    }
    let of_contests = of_contest.iter().flat_map(|(_, contest)| &contest.reports);
    let parts = of_task.iter().map(|(_, report)| report).chain(of_contests);
    let tasks: Vec<_> = parts.map(|report| report.task.clone()).collect();
    if of_task.is_empty() {
        let contest = grader_report::merge_contests(of_contest)?;
        contest.reports.iter().for_each(|report| warn_of_unchecked(console, &report.task, &tasks));
        args.formats.deliver(console, Results::Contest(&contest))?;
        return Ok(contest::status(&contest, None));
    }
    let report = &grader_report::merge(of_task)?;
    warn_of_unchecked(console, &report.task, &tasks);
    let repeat = &|submission: &Submission, test: &TestResult| {
        repeat_command(Some(&submission.path), test, Vec::new())
    };
    args.formats.deliver(console, Results::Task { report, shown: report, repeat })?;
    Ok(grading::status(report, None))
}

fn warn_of_unchecked(console: &Console, merged: &TaskSummary, parts: &[TaskSummary]) {
    if parts.iter().any(|part| part.name == merged.name && !can_compare_rules(merged, part)) {
        console.warn(&format!(
            "assuming that `{}` had the same subtasks and checker in all the reports. \
             One is from an older release, so that can be checked only if the others \
             are graded with --time-limit {}ms",
            merged.name, merged.time_limit_ms
        ));
    }
}
