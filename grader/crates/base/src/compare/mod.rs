//! Compares an output with the answer. It streams, so memory does not grow with a file, a line or a token.

mod stream;

use std::io::{self, BufRead, BufReader, Read, Seek};

use serde::Serialize;

use crate::text::LONGEST_WORD;
use stream::{Spacing, Stream, is_blank};

/// How much of a line is shown before and after the first difference.
const BEFORE: usize = 30;
const AFTER: usize = 70;
/// Tokens are read in pieces of this size, and a longer one is never a number.
const PIECE: usize = 1024;
const EMPTY_LINE: &str = "(an empty line)";

/// What an output must have in common with the answer.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Comparison {
    /// The same tokens on each line.
    WhiteDiff,
    /// As `WhiteDiff`, but the output may also leave out all the blank lines of the answer.
    TidyWhiteDiff,
    Exact,
    /// The same tokens, on any lines.
    Tokens(TokenRules),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct TokenRules {
    pub absolute_tolerance: Option<f64>,
    pub relative_tolerance: Option<f64>,
    pub ignore_case: bool,
    /// Whether the whitespace between the tokens must be the same too.
    pub exact_spacing: bool,
}

/// Where an output first departs from the answer.
pub struct Difference {
    pub message: String,
    /// The answer and the output around that place, unless only blanks differ.
    pub excerpts: Option<[String; 2]>,
}

/// A file to compare. It is taken as a trait object, so that the loops over its bytes are compiled
/// here, where they are fully optimised.
pub trait Text: Read + Seek {}

impl<T: Read + Seek> Text for T {}

/// Returns `None` if the output is right.
pub fn compare<'a>(
    how: Comparison,
    answer: &'a mut dyn Text,
    output: &'a mut dyn Text,
) -> io::Result<Option<Difference>> {
    let mut answer = BufReader::new(answer);
    let mut output = BufReader::new(output);
    if identical(&mut answer, &mut output)? {
        return Ok(None);
    }
    let mut compare_with = |of_answer, of_output| {
        answer.rewind()?;
        output.rewind()?;
        let streams = [Stream::new(&mut answer, of_answer), Stream::new(&mut output, of_output)];
        match how {
            Comparison::Tokens(rules) => by_tokens(streams, rules),
            _ => by_bytes(streams, how == Comparison::Exact),
        }
    };
    match how {
        Comparison::Exact => compare_with(Spacing::Exact, Spacing::Exact),
        Comparison::Tokens(rules) if rules.exact_spacing => {
            compare_with(Spacing::Exact, Spacing::Exact)
        }
        Comparison::Tokens(_) => compare_with(Spacing::Tokens, Spacing::Tokens),
        Comparison::WhiteDiff => compare_with(Spacing::Lines, Spacing::Lines),
        // The output may have all of the answer's empty lines, or none of them.
        Comparison::TidyWhiteDiff => match compare_with(Spacing::Lines, Spacing::Lines)? {
            Some(Difference { excerpts: Some([expected, _]), .. }) if expected == EMPTY_LINE => {
                compare_with(Spacing::FullLines, Spacing::Lines)
            }
            found => Ok(found),
        },
    }
}

/// `None` stands for a file that has ended.
fn rejected(line: u64, [expected, got]: [Option<String>; 2]) -> Option<Difference> {
    let message = match (&expected, &got) {
        (None, _) => format!("line {line}: the output goes on after the answer has ended"),
        (_, None) => format!("line {line}: the output ends too soon"),
        _ => format!("line {line} differs"),
    };
    let shown = |text: Option<String>| match text {
        None => "(nothing more)".to_owned(),
        Some(text) if text.is_empty() => EMPTY_LINE.to_owned(),
        Some(text) => text,
    };
    Some(Difference { message, excerpts: Some([expected, got].map(shown)) })
}

/// Whether the two have the very same bytes. That is the usual case, and is much faster to check.
fn identical(a: &mut impl BufRead, b: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let (left, right) = (a.fill_buf()?, b.fill_buf()?);
        let length = left.len().min(right.len());
        if length == 0 || left[..length] != right[..length] {
            return Ok(left.is_empty() && right.is_empty());
        }
        a.consume(length);
        b.consume(length);
    }
}

fn by_bytes<R: Read>(mut streams: [Stream<R>; 2], exact: bool) -> io::Result<Option<Difference>> {
    // The end of what the two have had in common on this line.
    let mut common = Vec::with_capacity(PIECE);
    let mut bytes = loop {
        match [streams[0].next()?, streams[1].next()?] {
            [None, None] => return Ok(None),
            [Some(b'\n'), Some(b'\n')] => common.clear(),
            [Some(a), Some(b)] if a == b => {
                if common.len() == PIECE {
                    common.drain(..PIECE - BEFORE - 1);
                }
                common.push(a);
            }
            bytes => break bytes,
        }
    };
    let longer = usize::from(bytes[0].is_none());
    // If one file has ended, the other's next line that is not empty is the one to show.
    while !exact && bytes[1 - longer].is_none() && bytes[longer] == Some(b'\n') {
        common.clear();
        bytes[longer] = streams[longer].next()?;
    }
    let line = streams[longer].line;
    let is_cut = common.len() > BEFORE;
    common.drain(..common.len().saturating_sub(BEFORE));
    if is_cut {
        // The word that was cut is dropped, since its end would look like another word.
        let whole = common.iter().position(|&byte| byte == b' ').unwrap_or(0);
        common.splice(..whole, "…".bytes());
    }
    let [answer, output] = &mut streams;
    Ok(rejected(
        line,
        [
            rest_of_line(&common, bytes[0], answer, exact)?,
            rest_of_line(&common, bytes[1], output, exact)?,
        ],
    ))
}

fn rest_of_line(
    common: &[u8],
    first: Option<u8>,
    stream: &mut Stream<impl Read>,
    exact: bool,
) -> io::Result<Option<String>> {
    if common.is_empty() && first.is_none() {
        return Ok(None);
    }
    let mut text = common.to_vec();
    let mut next = first;
    while let Some(byte) = next.filter(|&byte| byte != b'\n') {
        let room = if byte == b' ' { AFTER } else { AFTER + LONGEST_WORD };
        if text.len() >= common.len() + room {
            break;
        }
        text.push(byte);
        next = stream.next()?;
    }
    let end = match next {
        Some(b'\n') if exact => "⏎",
        Some(b'\n') | None => "",
        Some(b' ') => " …",
        Some(_) => "…",
    };
    Ok(Some(format!("{}{end}", String::from_utf8_lossy(&text))))
}

fn by_tokens<R: Read>(
    mut streams: [Stream<R>; 2],
    rules: TokenRules,
) -> io::Result<Option<Difference>> {
    let mut expected = Vec::new();
    let mut got = Vec::new();
    let mut mid_token = false;
    loop {
        let (_, after_expected) = read_piece(&mut streams[0], &mut expected)?;
        let (line, after_got) = read_piece(&mut streams[1], &mut got)?;
        if expected.is_empty() && got.is_empty() && after_expected.or(after_got).is_none() {
            return Ok(None);
        }
        let is_same = expected == got || rules.ignore_case && expected.eq_ignore_ascii_case(&got);
        let whole = !mid_token && expected.len().max(got.len()) < PIECE;
        if !(is_same || whole && is_close(&expected, &got, rules)) {
            let shown = |token: &[u8]| {
                (mid_token || !token.is_empty())
                    .then(|| String::from_utf8_lossy(&token[..token.len().min(AFTER)]).into())
            };
            return Ok(rejected(line, [shown(&expected), shown(&got)]));
        }
        if rules.exact_spacing && after_expected != after_got {
            let message = format!("line {line}: the whitespace differs");
            return Ok(Some(Difference { message, excerpts: None }));
        }
        mid_token = expected.len() == PIECE;
    }
}

/// Returns the line on which the piece starts, and the blank that has ended it, if one has.
fn read_piece(
    stream: &mut Stream<impl Read>,
    piece: &mut Vec<u8>,
) -> io::Result<(u64, Option<u8>)> {
    piece.clear();
    let mut line = stream.line;
    while piece.len() < PIECE {
        match stream.next()? {
            Some(byte) if !is_blank(byte) => piece.push(byte),
            end => return Ok((line, end)),
        }
        line = stream.line;
    }
    Ok((line, None))
}

fn is_close(expected: &[u8], got: &[u8], rules: TokenRules) -> bool {
    let number =
        |token| str::from_utf8(token).ok()?.parse::<f64>().ok().filter(|number| number.is_finite());
    let (Some(expected), Some(got)) = (number(expected), number(got)) else { return false };
    let relative = rules.relative_tolerance.map(|share| share * expected.abs());
    let allowed = [rules.absolute_tolerance, relative];
    // Decimal numbers that are exactly the tolerance apart may be slightly further apart in binary.
    let slack = |allowed: f64| (expected.abs().max(got.abs()) * f64::EPSILON).min(allowed / 100.0);
    allowed.into_iter().flatten().any(|allowed| (expected - got).abs() <= allowed + slack(allowed))
}

#[cfg(test)]
mod tests;
