//! `grader verify`.

mod page;
mod terminal;

use super::args::{Common, SolutionArgs, VerifyArgs};
use super::console::Console;
use super::targets::{check_not_read, check_target};
use super::{Status, setup};
use grader_authoring::verify;
use grader_base::error::{Error, Result};
use grader_base::files;
use grader_base::text::counted;
use grader_grading::grade::{Selection, Stop, Timing};

pub fn verify(common: &Common, console: &Console, args: &VerifyArgs) -> Result<Status> {
    let context =
        setup::context(common, console, &SolutionArgs::default(), Vec::new(), Timing::Now)?;
    let selection = Selection { skip_incomplete: args.skip_incomplete, ..Selection::default() };
    let mut stop = Stop::AtOwnZero;
    if let Some(path) = &args.html {
        check_target(path, &["in", "out", "ans", "json", "toml"])?;
        check_not_read(path, &context.task_files())?;
        // The page shows every test that catches a solution, not only the first.
        stop = Stop::AtOwnTimeLimit;
    }
    let findings = verify::verify(&context, &selection, &args.submissions, stop)?;
    if let Some(path) = &args.html {
        files::write_atomically(path, |out| page::write(&context.task, &findings, out))?;
    }
    let surprises =
        findings.rows.iter().filter(|row| row.solution.strict && row.is_surprise()).count();
    let unjudged = findings.rows.iter().filter(|row| row.result.score.is_none()).count();
    console.say(|out| terminal::write(&context.task, &findings, out))?;
    if !findings.faults.is_empty() {
        return Err(Error::task(format!(
            "the task has {}",
            counted(findings.faults.len(), "fault")
        )));
    }
    if unjudged > 0 {
        return Err(Error::machine(format!(
            "{} could not be judged",
            counted(unjudged, "submission")
        )));
    }
    if surprises > 0 {
        console.error(&format!("{} did not score as expected", counted(surprises, "submission")));
        return Ok(Status::GradedLower);
    }
    console.say(|out| writeln!(out, "\nThe task is in order."))?;
    Ok(Status::Success)
}
