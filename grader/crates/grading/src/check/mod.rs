//! Decides what an output is worth.

pub mod cms;
mod kattis;
mod near_miss;
pub mod testlib;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::path::{Path, PathBuf};

pub use near_miss::{NearMiss, near_miss};

use crate::context::Context;
use crate::run::{HelperJob, HelperRun, Pass};
use crate::score::{RawScore, Score};
use grader_base::compare::{Comparison, Difference, compare};
use grader_base::error::{Blame, Cannot, Result};
use grader_base::text::abridge;
use grader_base::verdict::Verdict;
use grader_sandbox::Workspace;
use grader_task::{Checker, Protocol};

#[derive(Debug, Default, PartialEq)]
pub struct Judgement {
    /// From 0 to 1.
    pub outcome: f64,
    pub message: String,
    /// The answer and the output around the place where they first differ.
    pub difference: Option<[String; 2]>,
    /// The score in the task's own unit, where the protocol keeps it.
    pub raw_score: Option<RawScore>,
    /// The input on which the checker wants the solution to be run once more.
    pub next_input: Option<PathBuf>,
}

impl Judgement {
    pub fn score(&self) -> Score {
        Score {
            verdict: Verdict::of_outcome(self.outcome),
            share: self.outcome,
            raw: self.raw_score,
        }
    }
}

/// Judges `output`. An error is the checker's or the machine's fault, never the solution's.
pub fn check(
    context: &Context,
    workspace: &mut Workspace,
    checker: &Checker,
    pass: Pass,
    output: &Path,
) -> Result<Judgement> {
    let Pass { input, answer, .. } = pass;
    let (call, protocol) = match checker {
        Checker::Program(call, protocol) => (call, *protocol),
        Checker::Compare(comparison) => return compare_files(*comparison, answer, output),
    };
    let mut job = HelperJob::for_pass(context, workspace, "checker", call, pass)?;
    job.paths = match protocol {
        Protocol::Cms => vec![input.into(), answer.into(), output.into()],
        Protocol::Testlib { .. } => vec![input.into(), output.into(), answer.into()],
        Protocol::Kattis(_) => {
            job.stdin = Some(output.into());
            // The folder's path ends in a slash, since checkers append file names to it.
            vec![input.into(), answer.into(), job.folder.join("")]
        }
    };
    read_verdict(&job.run(workspace)?, protocol, pass)
}

fn compare_files(comparison: Comparison, answer: &Path, output: &Path) -> Result<Judgement> {
    let mut expected = File::open(answer).cannot(Blame::Machine, "read", answer)?;
    let mut got = File::open(output).cannot(Blame::Machine, "read", output)?;
    let compared = compare(comparison, &mut expected, &mut got);
    Ok(match compared.cannot(Blame::Machine, "compare the output with", answer)? {
        None => Judgement { outcome: 1.0, ..Judgement::default() },
        Some(Difference { message, excerpts }) => {
            Judgement { message, difference: excerpts, ..Judgement::default() }
        }
    })
}

/// What a checker or manager that has ended says of the solution.
pub fn read_verdict(helper: &HelperRun, protocol: Protocol, pass: Pass) -> Result<Judgement> {
    let next_input = helper.job.folder.join("nextpass.in");
    let judgement = match protocol {
        Protocol::Cms => cms::verdict(&helper.run, &helper.printed()),
        Protocol::Testlib { scale } => testlib::verdict(&helper.run, scale),
        Protocol::Kattis(protocol) if helper.wrote("nextpass.in").is_some() => {
            kattis::check_next_pass(&helper.run, protocol, pass.number).map(|()| Judgement {
                outcome: 1.0,
                next_input: Some(next_input),
                ..Judgement::default()
            })
        }
        Protocol::Kattis(protocol) => {
            kattis::verdict(&helper.run, protocol, |name| helper.wrote(name))
        }
    };
    judgement.map_err(|how| helper.fault(how))
}

fn judged(outcome: f64, message: &str) -> Judgement {
    Judgement { outcome, message: abridge(message.trim()), ..Judgement::default() }
}

/// A judgement from the text of a score, which must be a number from 0 to `scale`.
fn scored(score: &str, scale: f64, message: &str) -> Result<Judgement, String> {
    match score.trim().parse::<f64>() {
        // A test that is worth nothing has no scale.
        Ok(0.0..) if scale == 0.0 => Ok(judged(1.0, message)),
        // Adding zero turns -0 into 0.
        Ok(score) if (0.0..=scale).contains(&score) => Ok(judged(score / scale + 0.0, message)),
        _ => Err(format!(
            "gave `{}` where a number from 0 to {scale} belongs",
            abridge(score.trim())
        )),
    }
}
