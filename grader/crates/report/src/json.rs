//! The report as JSON: the one format that is complete, and that can be read back.

use std::io::{self, Write};
use std::path::Path;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::{Contest, Report, SCHEMA_VERSION};
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::text::printable_line;
use grader_base::{bounds, text};

/// What a JSON file holds.
#[derive(Clone, Debug, PartialEq)]
pub enum Saved {
    Task(Box<Report>),
    Contest(Contest),
}

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    write_value(report, out)
}

pub fn write_contest(contest: &Contest, out: &mut dyn Write) -> io::Result<()> {
    write_value(contest, out)
}

fn write_value(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer_pretty(EscapeControls(out), value)?;
    writeln!(out)
}

/// Reads the report on one task.
pub fn read(path: &Path) -> Result<Report> {
    match read_any(path)? {
        Saved::Task(report) => Ok(*report),
        Saved::Contest(_) => Err(Error::cannot(
            Blame::Usage,
            "read the report",
            path,
            "it is of a contest, not of one task",
        )),
    }
}

pub fn read_any(path: &Path) -> Result<Saved> {
    let json =
        text::read_bytes(path, bounds::REPORT).cannot(Blame::Usage, "read the report", path)?;
    parse(&json).cannot(Blame::Usage, "read the report", path)
}

/// The JSON Schema of [`Report`], as docs/report.schema.json has it.
pub fn schema() -> String {
    format!("{:#}\n", schemars::schema_for!(Report).as_value())
}

/// The JSON Schema of [`Contest`], as docs/contest.schema.json has it.
pub fn contest_schema() -> String {
    format!("{:#}\n", schemars::schema_for!(Contest).as_value())
}

fn parse(json: &[u8]) -> Result<Saved, String> {
    #[derive(Deserialize)]
    #[serde(expecting = "a report")]
    struct Outline {
        schema_version: u64,
        reports: Option<IgnoredAny>,
        task: Option<IgnoredAny>,
    }

    // The cause may quote the file.
    let explain = |cause: serde_json::Error| printable_line(&cause.to_string());
    // The version comes first, as another one may have any shape.
    let Outline { schema_version, reports, task } =
        serde_json::from_slice(json).map_err(explain)?;
    if schema_version != u64::from(SCHEMA_VERSION) {
        return Err(format!(
            "its schema_version is {schema_version}, and this grader reads {SCHEMA_VERSION}{}",
            if schema_version > SCHEMA_VERSION.into() { "; use a newer grader" } else { "" },
        ));
    }
    if reports.is_some() && task.is_none() {
        return serde_json::from_slice(json).map(Saved::Contest).map_err(explain);
    }
    serde_json::from_slice(json).map(Saved::Task).map_err(explain)
}

/// Writes as `\uXXXX` the characters that JSON allows in a string but a terminal acts on.
/// serde_json never splits a character between two writes.
struct EscapeControls<'a>(&'a mut dyn Write);

impl Write for EscapeControls<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const DELETE: char = '\x7f';
        if bytes.iter().all(|&byte| char::from(byte) < DELETE) {
            return self.0.write(bytes);
        }
        for c in String::from_utf8_lossy(bytes).chars() {
            let shown = printable_line(c.encode_utf8(&mut [0; 4]));
            if shown.starts_with(c) {
                self.0.write_all(shown.as_bytes())?;
            } else {
                write!(self.0, "\\u{:04x}", u32::from(c))?;
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
