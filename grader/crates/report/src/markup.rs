//! Writes the HTML and XML templates.

use std::fmt;
use std::io::{self, Write};

use askama::Template;

use grader_base::text::printable;

/// The start of every page, up to its title.
pub const HEAD: &str = include_str!("../templates/head.html");
pub const STYLE: &str = include_str!("../templates/page.css");

/// Writes a template, and ends its last line. Askama escapes the markup in each value; this also
/// spells out the control characters, which XML cannot hold at all.
pub fn write(template: &impl Template, out: &mut dyn Write) -> io::Result<()> {
    let mut page = Printable { out, error: None };
    if template.render_into(&mut page).is_err() {
        return Err(page.error.unwrap_or(io::Error::other("a value could not be shown")));
    }
    writeln!(out)
}

struct Printable<'a> {
    out: &'a mut dyn Write,
    /// The cause of a failed write, which `fmt::Error` cannot carry.
    error: Option<io::Error>,
}

impl fmt::Write for Printable<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let is_plain = text.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\n'));
        let written = if is_plain {
            self.out.write_all(text.as_bytes())
        } else {
            self.out.write_all(printable(text).as_bytes())
        };
        self.error = written.err();
        if self.error.is_some() { Err(fmt::Error) } else { Ok(()) }
    }
}
