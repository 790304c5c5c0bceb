//! Texts beside their labels, fitted to the screen.

use std::io::{self, Write};

use crate::Excerpts;
use crate::table::{DIM, MIDDLING, verdict_style};
use grader_base::text::screen::{self, wrap};
use grader_base::text::{counted, first_chars, printable};
use grader_base::verdict::Verdict;

/// What comes before a field's text on each line but the first.
const INDENT: &str = "            ";

const LOG: Space = Space { lines: 30, chars: 240 };
/// Room for all that the judge keeps, since a difference or the cause of a crash may come last.
const EXCERPT: Space = Space { lines: 24, chars: 500 };
const ALL: Space = Space { lines: usize::MAX, chars: usize::MAX };

/// The verdict of a build, and what its tools said.
pub fn write_log(verdict: Verdict, log: &str, out: &mut dyn Write) -> io::Result<()> {
    let style = verdict_style(verdict);
    writeln!(out, "{style}{verdict}{style:#}\n{}\n", wrap(&LOG.fit(log), "  ", "  "))
}

/// Writes each excerpt beside its label. `is_brief` leaves less space for the input.
pub fn write_excerpts(excerpts: &Excerpts, is_brief: bool, out: &mut dyn Write) -> io::Result<()> {
    for (label, text) in excerpts.labelled() {
        let space = match label {
            _ if !is_brief => ALL,
            // The ellipsis takes two more columns.
            "input" => Space { lines: 6, chars: screen::width() - INDENT.len() - 2 },
            "stderr" => EXCERPT,
            _ => Space { lines: 8, ..EXCERPT },
        };
        write_fitted(label, &space.fit(text), out)?;
    }
    Ok(())
}

pub fn write_field(label: &str, text: &str, out: &mut dyn Write) -> io::Result<()> {
    write_fitted(label, &EXCERPT.fit(text), out)
}

fn write_fitted(label: &str, text: &str, out: &mut dyn Write) -> io::Result<()> {
    if text.is_empty() {
        return Ok(());
    }
    writeln!(out, "{}", wrap(text, &format!("  {DIM}{label:8}{DIM:#}  "), INDENT))
}

/// `command` must be printable.
pub fn write_command(label: &str, command: &str, out: &mut dyn Write) -> io::Result<()> {
    let lines = screen::command_lines(command, INDENT.len());
    writeln!(out, "  {DIM}{label:8}{DIM:#}  {}", lines.join(&format!("\n{INDENT}")))
}

pub fn write_hint(hint: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}", wrap(&printable(hint), &format!("{MIDDLING}Hint:{MIDDLING:#} "), "      "))
}

/// How much of a text is shown.
struct Space {
    lines: usize,
    chars: usize,
}

impl Space {
    /// The printable start of `text`, ending in a note of how much is left out.
    fn fit(&self, text: &str) -> String {
        let mut rest = text.trim_end().lines();
        let mut lines = Vec::new();
        for line in rest.by_ref().take(self.lines) {
            lines.push(printable(&first_chars(line, self.chars)).replace('\t', "  "));
        }
        let more = rest.count();
        if more > 0 {
            lines.push(format!("{DIM}… {}{DIM:#}", counted(more, "more line")));
        }
        lines.join("\n")
    }
}
