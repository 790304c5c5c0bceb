//! Reads the verdict of a checker that speaks testlib's protocol.
//!
//! The verdict is the exit code together with a line of standard error, since partial scores reuse
//! the codes of other verdicts. The checker may log anything before that line, and the line may go
//! on to quote the contestant.

use super::{Judgement, judged, scored};
use grader_base::text::abridge;
use grader_sandbox::Run;
use grader_task::Protocol;

/// What a line of standard error announces.
#[derive(Clone, Copy)]
enum Announced<'a> {
    Accepted,
    Rejected,
    /// The checker's own failure.
    Failed,
    /// `_pc(n)`.
    Partial(&'a str),
    /// `quitp(x)`.
    Points(&'a str),
}

const PARTIAL: &str = Protocol::TESTLIB_PARTIAL;

/// An `Err` says how the checker itself failed, as the rest of a sentence that starts with its
/// name.
pub fn verdict(run: &Run, scale: Option<f64>) -> Result<Judgement, String> {
    let Some(code) = run.exit_code() else { return Err(run.explain()) };
    let mut start = run.stderr.len();
    let mut disagreeing = None;
    // The announcements that agree with the code, the last one first.
    let mut agreeing = Vec::new();
    for line in run.stderr.split_inclusive('\n').rev() {
        start -= line.len();
        let Some((column, announced)) = find_announcement(line.trim_end(), code) else { continue };
        if agrees(announced, code) {
            agreeing.push((announced, &run.stderr[start + column..]));
        } else {
            disagreeing = disagreeing.or(Some(line[column..].trim()));
        }
    }
    // A rejection may quote an output that looks like a partial score with the same code.
    let rejection = agreeing.iter().find(|(announced, _)| matches!(announced, Announced::Rejected));
    if let Some(&(announced, message)) = rejection.or(agreeing.first()) {
        return match announced {
            Announced::Accepted => Ok(judged(1.0, message)),
            Announced::Rejected => Ok(judged(0.0, message)),
            Announced::Failed => Err(format!("{}: {}", run.describe(), abridge(message.trim()))),
            Announced::Partial(count) => scored(count, scale.unwrap_or(100.0), message),
            Announced::Points(points) => scored(points, scale.unwrap_or(1.0), message),
        };
    }
    if let Some(line) = disagreeing {
        return Err(format!("{}, but said: {}", run.describe(), abridge(line)));
    }
    match code {
        0 => Ok(judged(1.0, &run.stderr)),
        _ if is_rejection(code) && !run.stderr.lines().any(is_crash_report) => {
            Ok(judged(0.0, &run.stderr))
        }
        _ => Err(run.explain()),
    }
}

/// The lines that a runtime writes when its program crashes or cannot start: how each starts, and
/// a phrase in it. Most runtimes then exit with 1 or 2, as a rejection does.
pub const CRASH_REPORTS: [(&str, &str); 19] = [
    // Python.
    ("", "Traceback (most"),
    ("  File \"", "\", line "),
    // Java and Kotlin.
    ("", "Exception in thread"),
    ("", "Could not find or load main class"),
    ("", "Error occurred during initialization of VM"),
    // Mono.
    ("", "Unhandled Exception:"),
    ("", "FATAL UNHANDLED EXCEPTION"),
    // Node.
    ("", "--trace-uncaught"),
    ("Node.js v", ""),
    ("    at ", ".js:"),
    // Go, and Pascal.
    ("goroutine ", "]:"),
    ("Runtime error ", " at $"),
    // dash, and bash.
    ("", ": Syntax error: "),
    ("", ": Bad substitution"),
    ("", ": parameter not set"),
    ("", ": syntax error near unexpected token"),
    ("", ": syntax error: unexpected end of file"),
    ("", ": unexpected EOF while looking for matching"),
    ("", ": unbound variable"),
];

fn is_crash_report(line: &str) -> bool {
    CRASH_REPORTS.iter().any(|(start, phrase)| line.starts_with(start) && line.contains(phrase))
}

fn is_rejection(code: i32) -> bool {
    Protocol::Testlib { scale: None }.rejection_codes().contains(&code)
}

/// A verdict in `line`, and where it starts. That is the line's start, except for a score that
/// follows a log which did not end its line.
fn find_announcement(line: &str, code: i32) -> Option<(usize, Announced<'_>)> {
    if let Some(announced) = announcement(line) {
        return Some((0, announced));
    }
    let marker = if code == 7 && line.contains("points ") { "points " } else { PARTIAL };
    let column = line.find(marker)?;
    Some((column, announcement(&line[column..])?))
}

fn announcement(text: &str) -> Option<Announced<'_>> {
    if let Some(rest) = text.strip_prefix(PARTIAL) {
        return Some(Announced::Partial(rest.split(')').next()?));
    }
    let mut words = text.split(' ');
    match (words.next()?, words.next()) {
        ("ok", _) => Some(Announced::Accepted),
        ("wrong", Some("answer" | "output")) | ("unexpected", Some("eof")) => {
            Some(Announced::Rejected)
        }
        ("FAIL", _) => Some(Announced::Failed),
        ("points", Some(points)) if points.parse::<f64>().is_ok() => {
            Some(Announced::Points(points))
        }
        _ => None,
    }
}

fn agrees(announced: Announced, code: i32) -> bool {
    match announced {
        Announced::Accepted => code == 0,
        Announced::Rejected => is_rejection(code),
        Announced::Failed => code == 3,
        Announced::Points(_) => code == 7,
        // The code is n, or 50 + n in a build with -DTESTSYS, cut to one byte.
        Announced::Partial(count) => {
            count
                .parse::<u8>()
                .is_ok_and(|n| [n, n.wrapping_add(50)].map(i32::from).contains(&code))
                || count.parse::<i32>().is_ok_and(|n| n % 256 == code)
        }
    }
}
