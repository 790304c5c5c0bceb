//! Reads what a runtime or a sanitizer has printed about a crash.

use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;

use grader_base::bounds;
use grader_base::text::{self, abridge, first_chars};
use grader_engine::SourceName;

/// How runtimes state the cause of a crash. The first that matches wins, and its groups are the cause.
const CAUSES: [&str; 12] = [
    // Pascal's
    r"^(Runtime error \d+|E[A-Z]\w+: .*)",
    // UndefinedBehaviorSanitizer's
    r"^.*:\d+:\d+: runtime error: (.*)",
    // libstdc++'s checks
    r"^Error: ((?:.+\n)+)\nObjects involved",
    r"^.*: (Assertion .* failed)",
    r"^terminate called after (throwing an instance of .*)(?:\n +what\(\)(: .*))?",
    r"^.*ERROR: AddressSanitizer: (attempting [\w-]+|[\w-]+)",
    // Rust's
    r"^thread '.*'.* panicked at (?:.*:\d+:\n(.*)|'(.*)', )",
    // The JVM's, Mono's and Go's
    r#"^Exception in thread ".*?" (.*)"#,
    r"^Unhandled Exception:\n(.*)",
    r"^(?:panic|fatal error): (.*)",
    // Python's and JavaScript's
    r"^Traceback \(most recent call last\):\n(?: .*\n)*(.+)",
    r"^(\w*Error\b.*)",
];

/// Plain words for the short names of some causes.
const MEANINGS: [(&str, &str); 11] = [
    ("heap-buffer-overflow", "an index is outside a vector or an allocated block"),
    ("global-buffer-overflow", "an index is outside a global array"),
    ("stack-buffer-overflow", "an index is outside a local array"),
    ("dynamic-stack-buffer-overflow", "an index is outside a local array"),
    ("heap-use-after-free", "memory is used after it was freed, as when a vector has grown"),
    ("stack-overflow", "the recursion is too deep, or a local array too large"),
    ("SEGV", "an address is invalid"),
    ("FPE", "an integer is divided by zero"),
    ("ABRT", "it called abort"),
    ("Runtime error 201", "an index or a value is out of range"),
    ("Runtime error 215", "an integer overflows"),
];

/// The start of the report of a sanitizer or of libstdc++'s checks.
const REPORT: &str = r"^(?:={20,}$|AddressSanitizer:DEADLYSIGNAL$|.*:\d+:\d+: runtime error: |/.*:\d+:\nIn function:$)";

const MOST_OWN_FRAMES: usize = 6;

static PATTERNS: LazyLock<Vec<Regex>> =
    LazyLock::new(|| CAUSES.into_iter().filter_map(by_lines).collect());

fn by_lines(pattern: &str) -> Option<Regex> {
    Regex::new(&format!("(?m){pattern}")).ok()
}

/// The cause of a crash, after the file and line at which it happened, and then that line.
pub fn diagnose(stderr: &str, source: &SourceName) -> Option<String> {
    let stderr = source.rewrite(stderr);
    let (start, mut cause) = cause(&stderr)?;
    if let Some((_, meaning)) = MEANINGS.iter().find(|(name, _)| *name == cause) {
        cause = format!("{meaning} ({cause})");
    }
    let trace = &stderr[start..];
    let numbers =
        |text: &str| Vec::from_iter(text.lines().filter_map(|line| line_number(line, source)));
    let place = match &numbers(trace)[..] {
        // Python lists the innermost call last, and Node.js may name the place only before the cause.
        [.., last] if trace.starts_with("Traceback") => Some(*last),
        [first, ..] => Some(*first),
        [] => numbers(&stderr).pop(),
    };
    let Some(number) = place else { return Some(cause) };
    let mut message = format!("{}:{number}: {cause}", source.shown);
    let code = text::read_bytes(Path::new(&source.shown), bounds::SOURCE).unwrap_or_default();
    if let Some(line) = String::from_utf8_lossy(&code).lines().nth(number.saturating_sub(1)) {
        message += &format!("\n{number} | {}", first_chars(line.trim(), 200));
    }
    Some(message)
}

/// Where in `stderr` the cause is stated, and the cause on one line.
fn cause(stderr: &str) -> Option<(usize, String)> {
    let found = PATTERNS.iter().find_map(|pattern| pattern.captures_iter(stderr).last())?;
    let cause: String = found.iter().skip(1).flatten().map(|part| part.as_str()).collect();
    let words: Vec<_> = cause.split_whitespace().collect();
    Some((found.get(0)?.start(), abridge(words.join(" ").trim_end_matches('.'))))
}

/// The line of the user's file that a line of a trace names.
fn line_number(line: &str, source: &SourceName) -> Option<usize> {
    let (before, after) = line.rsplit_once(&source.shown).filter(|_| !source.shown.is_empty())?;
    if let Some(before) = before.strip_suffix(" of ") {
        return before.rsplit_once("line ")?.1.parse().ok();
    }
    let after = after.strip_prefix(':').or(after.strip_prefix("\", line "))?;
    after.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

/// `stderr` with the user's file named, and of a sanitizer's report only what concerns that file.
pub fn tidy(stderr: &str, source: &SourceName) -> String {
    static START: LazyLock<Option<Regex>> = LazyLock::new(|| by_lines(REPORT));
    let stderr = source.rewrite(stderr);
    let start = START.as_ref().and_then(|start| start.find(&stderr));
    let Some(start) = start.filter(|_| stderr.contains(" #0 0x") && !source.shown.is_empty())
    else {
        return stderr;
    };
    let (own, report) = stderr.split_at(start.start());
    let mut lines = Vec::new();
    for line in report.lines().map(str::trim) {
        if line.starts_with('#') {
            lines.extend(own_frame(line, source));
        } else if let Some((_, error)) = line.split_once("ERROR: ") {
            lines.push(error.split(" on ").next().unwrap_or(error).to_owned());
        } else if let Some((_, place)) = line.split_once(" is located ") {
            lines.push(format!("the address is {}", place.split(" [0x").next().unwrap_or(place)));
        } else if let Some((event, _)) = line.split_once(" by thread ") {
            lines.push(format!("{event} here:"));
        } else if line.contains(": runtime error: ") {
            lines.push(line.to_owned());
        }
    }
    lines.dedup();
    own.to_owned() + &lines.join("\n")
}

/// A sanitizer's `#2 0x55e3 in solve(int, int) a.cpp:7` as `  at a.cpp:7 in solve`.
fn own_frame(frame: &str, source: &SourceName) -> Option<String> {
    let number = line_number(frame, source)?;
    let function = frame.split_once(" in ")?.1.rsplit_once(&source.shown)?.0;
    let name = function.split(['(', '<']).next()?.trim();
    Some(format!("  at {}:{number} in {name}", source.shown))
}

/// Whether [`shorten`] leaves lines out.
pub fn is_long(stderr: &str) -> bool {
    stderr.trim_end().lines().count() > 8
}

/// A few lines of `stderr`: its start, its end, the cause of a crash and the calls in the user's file.
pub fn shorten(stderr: &str, source: &SourceName) -> String {
    let stderr = tidy(stderr, source);
    let lines: Vec<_> = stderr.trim_end().lines().collect();
    let is_long = is_long(&stderr);
    let mut is_kept: Vec<_> =
        (0..lines.len()).map(|at| !is_long || at < 3 || at + 4 >= lines.len()).collect();
    if let Some((start, _)) = cause(&stderr) {
        let first = stderr[..start].matches('\n').count();
        let mut frames: Vec<_> =
            (first..lines.len()).filter(|&at| line_number(lines[at], source).is_some()).collect();
        frames.dedup_by_key(|at| lines[*at]);
        if stderr[start..].starts_with("Traceback") {
            frames.reverse();
        }
        frames.truncate(MOST_OWN_FRAMES);
        for at in frames.into_iter().chain(first..lines.len().min(first + 2)) {
            is_kept[at] = true;
        }
    }
    let mut kept = Vec::new();
    for (at, line) in lines.iter().enumerate() {
        if is_kept[at] {
            kept.push(abridge(line));
        } else if is_kept[at - 1] {
            kept.push("…".to_owned());
        }
    }
    kept.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pattern_is_valid() {
        assert_eq!(PATTERNS.len(), CAUSES.len());
        assert!(by_lines(REPORT).is_some());
    }

    #[test]
    fn a_trace_in_the_middle_of_much_text_survives() {
        let source =
            SourceName::new(Path::new("Mine.java"), vec!["sum.java".into()], Path::new("/out"));
        let noise = "x\n".repeat(20);
        let library = "\tat java.util.A.b(A.java:1)\n".repeat(20);
        let stderr = format!(
            "{noise}Exception in thread \"main\" Oops\n{library}\tat sum.f(sum.java:7)\n{library}"
        );
        let short = shorten(&stderr, &source);
        assert!(short.contains("\"main\" Oops\n") && short.contains("(Mine.java:7)\n"), "{short}");
        assert!(short.lines().count() < 16);
        assert_eq!(diagnose(&stderr, &source).unwrap(), "Mine.java:7: Oops");
    }
}
