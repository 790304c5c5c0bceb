//! Which lines of a source are compiled, as far as simple conditions tell.

use std::collections::HashSet;

pub struct Line {
    /// From 1.
    pub number: usize,
    /// Without its comments.
    pub text: String,
    /// True if it is compiled only because `ONLINE_JUDGE` is not defined.
    pub is_local_only: bool,
}

/// An `#if`, `#ifdef` or `#ifndef` whose `#endif` has not come yet.
struct Condition {
    /// Absent if it is too complex to tell.
    holds: Option<bool>,
    is_about_online_judge: bool,
}

/// The compiled lines of a C or C++ source. A line under a condition that is not understood is left
/// out, since it may not be compiled.
pub fn compiled_lines(source: &str, flags: &[String]) -> Vec<Line> {
    let text = without_comments(source);
    let mut defined: HashSet<_> =
        flags.iter().filter_map(|flag| flag.strip_prefix("-D")?.split('=').next()).collect();
    let mut open: Vec<Condition> = Vec::new();
    let mut lines = Vec::new();
    for (index, line) in text.lines().enumerate() {
        let directive = line.trim_start().strip_prefix('#').unwrap_or_default();
        let words: Vec<_> =
            directive.split([' ', '\t', '(', ')']).filter(|word| !word.is_empty()).collect();
        let about = |name: &str, must_be_defined: bool| Condition {
            // The compiler defines names of its own, which start with an underscore.
            holds: (!name.starts_with('_')).then(|| defined.contains(name) == must_be_defined),
            is_about_online_judge: name == "ONLINE_JUDGE" && !defined.contains(name),
        };
        let is_compiled = open.iter().all(|condition| condition.holds == Some(true));
        match (&words[..], open.last_mut()) {
            (["ifdef", name] | ["if", "defined", name], _) => open.push(about(name, true)),
            (["ifndef", name] | ["if", "!defined", name], _) => open.push(about(name, false)),
            (["if" | "ifdef" | "ifndef", ..], _) => {
                open.push(Condition { holds: None, is_about_online_judge: false })
            }
            (["elif" | "elifdef" | "elifndef", ..], Some(last)) => last.holds = None,
            (["else"], Some(last)) => last.holds = last.holds.map(|holds| !holds),
            (["endif"], _) => _ = open.pop(),
            _ if is_compiled => {
                if let ["define", name, ..] = words[..] {
                    defined.insert(name);
                }
                let is_local_only = open.iter().any(|condition| condition.is_about_online_judge);
                lines.push(Line { number: index + 1, text: line.to_owned(), is_local_only });
            }
            _ => {}
        }
    }
    lines
}

/// The lines of a source in another language, but for those that are only a comment.
pub fn all_lines(source: &str) -> Vec<Line> {
    let mut lines = Vec::new();
    for (index, line) in source.lines().enumerate() {
        if !line.trim_start().starts_with(['#', '/']) {
            lines.push(Line { number: index + 1, text: line.to_owned(), is_local_only: false });
        }
    }
    lines
}

/// The same lines, with nothing in the place of each comment.
pub fn without_comments(source: &str) -> String {
    let mut code = String::new();
    let mut rest = source;
    while let Some(start) = rest.find(['/', '"']) {
        code += &rest[..start];
        rest = &rest[start..];
        let line_end = rest.find('\n').unwrap_or(rest.len());
        let mut length = 1;
        if rest.starts_with("//") {
            length = line_end;
        } else if let Some(comment) = rest.strip_prefix("/*") {
            length = comment.find("*/").map_or(rest.len(), |end| end + 4);
            code.extend(rest[..length].matches('\n'));
        } else {
            if rest.starts_with('"') {
                length = rest[1..line_end].find('"').map_or(1, |end| end + 2);
            }
            code += &rest[..length];
        }
        rest = &rest[length..];
    }
    code + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_surely_compiled_is_kept() {
        let source = "a // b\n/* c\n*/\"//\"\n#ifdef LOCAL\nd\n#else\ne\n#endif\n#ifndef EVAL\nf\n#endif\n\
                      #if !defined(ONLINE_JUDGE)\ng\n#endif\n#if X > 1\nh\n#else\ni\n#endif";
        let lines = compiled_lines(source, &["-DEVAL".into()]);
        let lines: Vec<_> =
            lines.iter().map(|line| (line.number, line.text.trim(), line.is_local_only)).collect();
        assert_eq!(
            lines,
            [
                (1, "a", false),
                (2, "", false),
                (3, "\"//\"", false),
                (7, "e", false),
                (13, "g", true)
            ]
        );
    }
}
