//! The manifest's text, for errors that point into it.

use std::fmt::Display;
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use toml::Spanned;

use crate::layout::read::{fault_in, read_text};
use grader_base::error::{Error, Result};
use grader_base::files;
use grader_base::text::{abridge, suggest, without_middle};

pub struct ManifestText {
    /// Absent if the text has been changed by `--set`, so that its lines are no longer the file's.
    pub path: Option<PathBuf>,
    pub text: String,
}

impl ManifestText {
    pub fn read(root: &Path) -> Result<Self> {
        let path = root.join(super::MANIFEST);
        Ok(Self { text: read_text(&path)?, path: Some(path) })
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        toml::from_str(&self.text).map_err(|error| {
            // A key that is missing from the top has no place.
            let Some(span) = error.span().filter(|span| span.end > 0) else {
                return self.error(reword(error.message()));
            };
            let is_bad_syntax = self.text.parse::<toml::Table>().is_err();
            let look_alike = find_look_alike(self.line_at(&span).1).filter(|_| is_bad_syntax);
            self.error_at(span, look_alike.unwrap_or_else(|| reword(error.message())))
        })
    }

    /// Makes something of a value, or fails at its line.
    pub fn check<T, U>(
        &self,
        value: &Spanned<T>,
        make: impl FnOnce(&T) -> Result<U, String>,
    ) -> Result<U> {
        make(value.get_ref()).map_err(|cause| self.reject(value, cause))
    }

    pub fn reject<T>(&self, value: &Spanned<T>, cause: impl Display) -> Error {
        self.error_at(value.span(), cause)
    }

    pub fn error(&self, cause: impl Display) -> Error {
        match &self.path {
            Some(path) => fault_in(path, cause),
            None => Error::usage(without_middle(&cause.to_string())).within("--set"),
        }
    }

    fn error_at(&self, span: Range<usize>, cause: impl Display) -> Error {
        let (number, line) = self.line_at(&span);
        let Some(path) = &self.path else {
            return self.error(format!("`{}`: {cause}", abridge(line)));
        };
        let path = files::shorten(path);
        let cause = without_middle(&cause.to_string());
        Error::task(format!(
            "{}:{number}: {cause}\n{number:>5} | {}",
            path.display(),
            abridge(line)
        ))
    }

    /// The number and the text of the line in which `span` starts.
    fn line_at(&self, span: &Range<usize>) -> (usize, &str) {
        let before = &self.text.as_bytes()[..span.start.min(self.text.len())];
        let number = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
        (number, self.text.lines().nth(number - 1).unwrap_or_default())
    }
}

/// A message about a character that word processors and web pages put in the place of a plain one.
fn find_look_alike(line: &str) -> Option<String> {
    for (column, c) in (1..).zip(line.chars().take_while(|&c| c != '#')) {
        let (what, advice) = match c {
            '\u{a0}' | '\u{202f}' => ("a no-break space", "type an ordinary space"),
            '\u{200b}'..='\u{200f}' | '\u{feff}' => ("an invisible character", "delete it"),
            '‘' | '’' | '“' | '”' | '„' => {
                ("a curly quotation mark", "type a straight one")
            }
            _ if c.is_whitespace() && !c.is_ascii() => {
                ("an unusual space", "type an ordinary space")
            }
            _ => continue,
        };
        return Some(format!("column {column} has {what} (U+{:04X}); {advice}", u32::from(c)));
    }
    None
}

/// Serde's message in the manifest's own words. Of many known names, only the nearest is given.
fn reword(message: &str) -> String {
    if let Some((found, wanted)) = message.rsplit_once(", expected ")
        && let Some(found) =
            found.strip_prefix("invalid type: ").or(found.strip_prefix("invalid value: "))
    {
        let wanted = match wanted {
            "f64" => "a number",
            "u8" | "u64" | "usize" => "a whole number from 0 up",
            "a boolean" => "true or false",
            "a sequence" => "a list in square brackets",
            _ => return format!("expected {wanted}, but found {found}"),
        };
        return match found.strip_prefix("string ") {
            Some(text) if !wanted.contains("list") => {
                format!("expected {wanted}, written without quotes, but found {text}")
            }
            _ => format!("expected {wanted}, but found {found}"),
        };
    }
    let mut quoted = message.split('`').skip(1).step_by(2);
    let what = match message.split('`').next() {
        Some("unknown field ") => "key",
        Some("unknown variant ") => "value",
        _ => return message.replace("missing field", "missing key"),
    };
    let name = quoted.next().unwrap_or_default();
    format!("unknown {what} `{name}`; {}", suggest(name, quoted))
}
