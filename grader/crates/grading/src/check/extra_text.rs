//! Notices an output that would be right without its prompts or debugging lines.

use std::path::Path;

use grader_base::files;
use grader_base::units::Bytes;

/// Larger files are not looked at, since this serves only a hint.
const LARGEST: Bytes = Bytes::kib(256);

/// Whether the output ends in the answer after other words, or has the answer's lines among lines with
/// text. A right number somewhere among other numbers would be mere chance.
pub fn has_extra_text(answer: &Path, output: &Path) -> bool {
    let (Ok(answer), Ok(output)) = (files::read(answer, LARGEST), files::read(output, LARGEST))
    else {
        return false;
    };
    let answer = String::from_utf8_lossy(&answer);
    let output = String::from_utf8_lossy(&output);
    let [wanted, printed] = [&answer, &output].map(|text| Vec::from_iter(text.split_whitespace()));
    if wanted.is_empty() || printed.len() <= wanted.len() {
        return false;
    }
    printed.ends_with(&wanted) || has_answer_among_text(&answer, &output)
}

/// Whether the output has the answer's lines in order, and each other line has more than numbers.
fn has_answer_among_text(answer: &str, output: &str) -> bool {
    let mut wanted = non_empty_lines(answer).peekable();
    for line in non_empty_lines(output) {
        let is_wanted = wanted.next_if_eq(&line).is_some();
        let has_text = line.contains(|c: char| !c.is_ascii_digit() && !" .-".contains(c));
        if !is_wanted && !has_text {
            return false;
        }
    }
    wanted.next().is_none()
}

fn non_empty_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty())
}
