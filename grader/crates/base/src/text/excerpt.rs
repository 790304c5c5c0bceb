//! Short pieces of long texts, for messages and reports.

use std::path::Path;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::files;
use crate::units::Bytes;

const MOST_CHARS: usize = 400;
/// The length of the longest word that an excerpt never cuts.
pub const LONGEST_WORD: usize = 24;

/// Short pieces of what went in and came out. An empty one does not apply.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct Excerpts {
    pub input: String,
    /// The answer at the first difference, or its start where a checker program decides.
    pub expected: String,
    pub got: String,
    pub stderr: String,
}

impl Excerpts {
    /// Those that apply, each with its label.
    #[doc(hidden)]
    pub fn labelled(&self) -> Vec<(&'static str, &str)> {
        let Self { input, expected, got, stderr } = self;
        let all = [("input", input), ("expected", expected), ("got", got), ("stderr", stderr)];
        let all = all.map(|(label, text)| (label, text.trim_end_matches(['\r', '\n'])));
        all.into_iter().filter(|(_, text)| !text.is_empty()).collect()
    }
}

/// The start of `text`, short enough for a message.
pub fn abridge(text: &str) -> String {
    first_chars(text, MOST_CHARS)
}

/// The start and the end of a message that may quote something very long.
pub fn without_middle(text: &str) -> String {
    match text.char_indices().rev().nth(MOST_CHARS) {
        Some((end, _)) if text[..end].chars().nth(MOST_CHARS / 4).is_some() => {
            first_chars(text, MOST_CHARS / 4) + &text[end..]
        }
        _ => text.to_owned(),
    }
}

/// At most `most` characters of `text`, with an ellipsis if any are left out. A word or a number is
/// cut only if it is very long.
pub fn first_chars(text: &str, most: usize) -> String {
    let Some((end, next)) = text.char_indices().nth(most) else { return text.to_owned() };
    let start = &text[..end];
    match start.rfind([' ', '\n']) {
        Some(_) if next.is_whitespace() => format!("{start} …"),
        Some(blank) if end - blank <= LONGEST_WORD => format!("{} …", &start[..blank]),
        _ => format!("{start}…"),
    }
}

/// The start of a file, or nothing if it cannot be read.
pub fn excerpt(path: &Path) -> String {
    let head = files::read_head(path, Bytes(4 * MOST_CHARS as u64 + 1)).unwrap_or_default();
    abridge(&String::from_utf8_lossy(&head)).trim_end().to_owned()
}
