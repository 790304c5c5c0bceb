//! Notices a rejected output that is nearly its answer, for a hint.

use std::path::Path;

use serde::{Deserialize, Serialize};

use grader_base::files;
use grader_base::units::Bytes;

/// Larger files are not looked at, since this serves only a hint.
const LARGEST: Bytes = Bytes::kib(256);
/// The widest tolerance that statements commonly allow.
const TOLERANCE: f64 = 1e-4;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum NearMiss {
    /// It has the whole answer, and prompts or debugging lines too.
    ExtraText,
    /// It is the answer without its first line.
    NoFirstLine,
    /// Only the last digits of its fractions differ.
    Rounding,
}

pub fn near_miss(answer: &Path, output: &Path) -> Option<NearMiss> {
    let [answer, output] = [files::read(answer, LARGEST).ok()?, files::read(output, LARGEST).ok()?];
    let [answer, output] = [&answer, &output].map(|bytes| String::from_utf8_lossy(bytes));
    let [wanted, printed] = [&answer, &output].map(|text| Vec::from_iter(text.split_whitespace()));
    if wanted.is_empty() || printed.is_empty() || wanted == printed {
        return None;
    }
    if printed.len() > wanted.len() {
        // A right number somewhere among other numbers would be mere chance.
        let has_answer = printed.ends_with(&wanted) || has_answer_among_text(&answer, &output);
        return has_answer.then_some(NearMiss::ExtraText);
    }
    if printed.len() < wanted.len() {
        let is_rest = answer.split_once('\n')?.1.split_whitespace().eq(printed);
        return is_rest.then_some(NearMiss::NoFirstLine);
    }
    wanted.iter().zip(printed).all(|(a, b)| *a == b || are_near(a, b)).then_some(NearMiss::Rounding)
}

fn are_near(wanted: &str, printed: &str) -> bool {
    let (Ok(a), Ok(b)) = (wanted.parse::<f64>(), printed.parse::<f64>()) else { return false };
    wanted.contains('.') && (a - b).abs() <= TOLERANCE * a.abs().max(1.0)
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
