//! Fits text to the width of the terminal, without breaking a word or a number.

use std::io::{self, IsTerminal};
use std::sync::OnceLock;

use textwrap::{Options, WordSeparator, WordSplitter, WrapAlgorithm};

use super::quote;

const USUAL_WIDTH: usize = 80;

struct Screen {
    width: usize,
    is_terminal: bool,
}

/// Set only by the command line, so that what the library renders is the same everywhere.
static SCREEN: OnceLock<Screen> = OnceLock::new();

/// Takes the width from `COLUMNS`, or else from the terminal.
pub fn measure() {
    let stated = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
    let of_terminal = || terminal_size::terminal_size().map(|(width, _)| width.0.into());
    let width = stated.or_else(of_terminal).unwrap_or(USUAL_WIDTH).max(40);
    let _ = SCREEN.set(Screen { width, is_terminal: io::stdout().is_terminal() });
}

pub fn width() -> usize {
    SCREEN.get().map_or(USUAL_WIDTH, |screen| screen.width)
}

/// `text` with each line that is too long broken at its spaces. The very first line starts with
/// `first`, and every other with `indent`.
pub fn wrap(text: &str, first: &str, indent: &str) -> String {
    let options = Options::new(width())
        .initial_indent(first)
        .subsequent_indent(indent)
        .break_words(false)
        .word_separator(WordSeparator::AsciiSpace)
        .word_splitter(WordSplitter::NoHyphenation)
        .wrap_algorithm(WrapAlgorithm::FirstFit);
    textwrap::fill(text, options)
}

/// A shell command in lines that fit after `indent` columns, and can still be pasted. In a pipe it
/// stays on one line, for the script that picks it out.
pub fn command_lines(command: &str, indent: usize) -> Vec<String> {
    let is_terminal = SCREEN.get().is_some_and(|screen| screen.is_terminal);
    let Some(words) = shlex::split(command).filter(|_| is_terminal) else {
        return vec![command.to_owned()];
    };
    let mut lines: Vec<String> = Vec::new();
    for word in words.iter().map(|word| quote(word)) {
        match lines.last_mut() {
            Some(line) if indent + line.len() + word.len() + 3 <= width() => {
                *line += &format!(" {word}")
            }
            Some(line) => {
                *line += " \\";
                lines.push(word.to_string());
            }
            None => lines.push(word.to_string()),
        }
    }
    lines
}
