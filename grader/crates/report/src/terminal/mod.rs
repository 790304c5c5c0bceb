//! The report as text with ANSI styles, which the caller strips where they are not wanted.

pub mod fields;
mod not_graded;
mod ranking;
mod single;
mod standings;

use std::io::{self, Write};

use super::table::MIDDLING;
use super::{Contest, Report, Submission, TestResult};
use grader_base::text::screen::wrap;

/// Gives the command that runs one test of one submission again.
pub type Repeat<'a> = &'a dyn Fn(&Submission, &TestResult) -> String;

/// Shows one submission in detail, or several as a ranking.
pub fn write(report: &Report, repeat: Repeat, out: &mut dyn Write) -> io::Result<()> {
    write_caveats(&report.caveats(), out)?;
    match report.submissions.as_slice() {
        [] if report.contestants.is_empty() => writeln!(out, "No submissions.")?,
        [only] if report.absent().next().is_none() => {
            single::write(&report.task, only, repeat, out)?
        }
        _ => ranking::write(report, out)?,
    }
    not_graded::write_passed_over(&report.passed_over, out)
}

pub fn write_contest(contest: &Contest, out: &mut dyn Write) -> io::Result<()> {
    write_caveats(&contest.caveats(), out)?;
    standings::write(contest, out)?;
    not_graded::write_faults(contest.reports.iter().flat_map(|report| &report.submissions), out)?;
    not_graded::write_passed_over(&contest.passed_over, out)
}

fn write_caveats(caveats: &[String], out: &mut dyn Write) -> io::Result<()> {
    for caveat in caveats {
        writeln!(out, "{MIDDLING}{}{MIDDLING:#}", wrap(caveat, "", ""))?;
    }
    Ok(())
}
