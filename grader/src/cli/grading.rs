//! From the flags of `run` and `contest` to a [`Grading`], and from a report to an exit status.

use super::Status;
use super::args::{FormatArgs, GradingArgs};
use grader_grading::grade::{Grading, Selection, Stop};
use grader_report::{Report, Submission};

pub fn of_whole_task(args: &GradingArgs, formats: &FormatArgs) -> Grading {
    Grading {
        selection: Selection { skip_incomplete: args.skip_incomplete, ..Selection::default() },
        stop: if args.all_tests { Stop::Never } else { Stop::AtFirstZero },
        resumes: args.resume,
        shard: args.shard,
        hashes_tests: formats.wants_any(),
        debug: false,
        is_contest: false,
    }
}

pub fn status(report: &Report, min_score: Option<f64>) -> Status {
    let mut status = Status::Success;
    for Submission { score, compile, tests, .. } in &report.submissions {
        let Some(score) = *score else { return Status::JudgingFailed };
        let is_enough = match min_score {
            Some(least) => score >= least,
            // A part of a task cannot earn the full score, but it can pass all that was run.
            None if report.task.partial => {
                compile.ok && !tests.iter().any(|test| test.verdict.is_failure())
            }
            None => score >= report.task.max_score && (compile.ok || score > 0.0),
        };
        if !is_enough {
            status = Status::GradedLower;
        }
    }
    status
}
