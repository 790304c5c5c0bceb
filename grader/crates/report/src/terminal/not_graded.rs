//! What has no score, and why.

use std::collections::BTreeMap;
use std::io::{self, Write};

use crate::table::{Cell, DIM, FAULT, MIDDLING};
use crate::{PassedOver, Submission};
use grader_base::text::{counted, printable, printable_line, screen};

const MOST_NAMES_FOR_A_FAULT: usize = 5;
const MOST_FILES_FOR_A_REASON: usize = 20;

/// Why a contestant has no submission. The list of files below the table says the rest.
pub fn short_reason(reason: &str) -> Cell {
    Cell::styled(if reason.len() > 24 { "nothing gradable; see below" } else { reason }, MIDDLING)
}

pub fn write_passed_over(files: &[PassedOver], out: &mut dyn Write) -> io::Result<()> {
    let mut paths_by_reason: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for file in files {
        paths_by_reason.entry(&file.reason).or_default().push(&file.path);
    }
    for (reason, paths) in paths_by_reason {
        let heading = format!("{MIDDLING}Passed over{MIDDLING:#}, as {}:", printable_line(reason));
        writeln!(out, "\n{}", screen::wrap(&heading, "", ""))?;
        let (named, others) = paths.split_at(paths.len().min(MOST_FILES_FOR_A_REASON));
        for path in named {
            writeln!(out, "  {}", printable_line(path))?;
        }
        if !others.is_empty() {
            let more = counted(others.len(), "more file");
            writeln!(out, "  {DIM}… {more}, which --html, --xlsx and --json list{DIM:#}")?;
        }
    }
    Ok(())
}

/// Gives each reason once: one broken checker fails every submission the same way.
pub fn write_faults<'a>(
    submissions: impl IntoIterator<Item = &'a Submission>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut paths_by_fault: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for submission in submissions {
        if let Some(fault) = submission.fault() {
            paths_by_fault.entry(fault).or_default().push(&submission.path);
        }
    }
    for (fault, paths) in paths_by_fault {
        let (named, others) = paths.split_at(paths.len().min(MOST_NAMES_FOR_A_FAULT));
        write!(out, "\n{FAULT}judge error{FAULT:#} for {}", printable_line(&named.join(", ")))?;
        if !others.is_empty() {
            write!(out, " and {} more", others.len())?;
        }
        writeln!(out, "\n{}", screen::wrap(&printable(fault.trim_end()), "  ", "  "))?;
    }
    Ok(())
}
