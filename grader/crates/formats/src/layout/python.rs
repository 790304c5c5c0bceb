//! Tells which Python a package's own source is written in.

use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;

use super::read::{has_extension, source_text};
use grader_base::files;

/// A `print` without brackets, which Python 3 cannot compile.
static PRINT_STATEMENT: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new(r#"(?m)^[ \t]*print[ \t]+(["'A-Za-z0-9_]|>>)"#).ok());

/// Whether a source, or one in a folder, says that it is in Python 2, or can be in no other.
pub fn is_python2(path: &Path) -> bool {
    let is_one = |file: &Path| {
        has_extension(file, "py2") || has_extension(file, "py") && is_text_of_2(&source_text(file))
    };
    is_one(path) || files::entries(path).any(|file| is_one(&file))
}

fn is_text_of_2(text: &str) -> bool {
    let command = text.lines().next().filter(|line| line.starts_with("#!")).unwrap_or_default();
    if command.contains("python2") || command.contains("pypy2") {
        return true;
    }
    let text = text.replace("'''", r#"""""#);
    let mut outside_long_strings = text.split(r#"""""#).step_by(2);
    let Some(print) = &*PRINT_STATEMENT else { return false };
    !command.contains("python3") && outside_long_strings.any(|code| print.is_match(code))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_line_or_a_print_statement_tells() {
        for text in ["#!/usr/bin/env python2.7\r\nprint(1)", "if n:\n\tprint n, m", "print 'a'"] {
            assert!(is_text_of_2(text), "{text}");
        }
        for text in ["#!/usr/bin/env python\nprint (1)", "'''\nprint the sum\n'''", "# python2"] {
            assert!(!is_text_of_2(text), "{text}");
        }
    }
}
