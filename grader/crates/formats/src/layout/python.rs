//! Tells which Python a package's own source is written in.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::read::{has_extension, has_stem, source_text};
use grader_base::files;
use grader_task::{Source, Task};

static STRINGS_AND_COMMENTS: LazyLock<Option<Regex>> = LazyLock::new(|| {
    let strings =
        ["\"\"\"", "'''"].map(|quote| format!(r"{quote}(?:\\.|[^\\])*?{quote}")).join("|");
    Regex::new(&format!(r#"(?s)#[^\n]*|{strings}|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'"#)).ok()
});
/// `print x` and `except Error, name:`, which Python 3 cannot compile.
static OLD_STATEMENTS: LazyLock<Option<Regex>> = LazyLock::new(|| {
    Regex::new(r"(?m)(^|[:;])[ \t]*print[ \t]+(\w|>>)|^[ \t]*except +[\w.]+ *, *[a-z]\w* *:").ok()
});

/// Whether a source says that it is in Python 2, or can be in no other. Of a folder, that must hold
/// for its main file, or for all of its files.
pub fn is_python2(path: &Path) -> bool {
    let is_one = |file: &Path| {
        has_extension(file, "py2") || has_extension(file, "py") && is_text_of_2(&source_text(file))
    };
    let mut sources = Vec::from_iter(files::entries(path));
    sources.retain(|file| {
        ["py", "py2", "c", "cc", "cpp", "java"].iter().any(|own| has_extension(file, own))
    });
    match sources.iter().find(|file| has_stem(file, "main") || has_stem(file, "__main__")) {
        Some(main) => is_one(main),
        None => is_one(path) || !sources.is_empty() && sources.iter().all(|file| is_one(file)),
    }
}

/// Says which of the programs that decide a score get Python 3 although they may be older.
pub fn guess_version(task: &mut Task) {
    let mut calls = task.judging_calls();
    calls.extend(&task.jury.model);
    for source in task.tests.iter().flat_map(|test| test.sources()) {
        if let Source::Generated(made) = source {
            calls.push(&made.call);
        }
    }
    calls.retain(|call| call.helper.language.as_deref() == Some("python"));
    let mut sources = BTreeSet::from_iter(calls.into_iter().map(|call| &call.helper.source));
    sources.retain(|file| command_of(&source_text(file)).trim_end().ends_with("python"));
    let names = Vec::from_iter(sources.into_iter().map(|file| task.package.root.name_of(file)));
    if !names.is_empty() {
        let text =
            format!("Python 3 for {}, where the `#!` line names no version", names.join(" and "));
        task.package.guess("language.python", text);
    }
}

fn command_of(text: &str) -> &str {
    text.lines().next().filter(|line| line.starts_with("#!")).unwrap_or_default()
}

fn is_text_of_2(text: &str) -> bool {
    let command = command_of(text);
    // PyPy for Python 3 is always called pypy3.
    if command.contains("python2") || command.contains("pypy") && !command.contains("pypy3") {
        return true;
    }
    let (Some(skipped), Some(old)) = (&*STRINGS_AND_COMMENTS, &*OLD_STATEMENTS) else {
        return false;
    };
    let code = skipped
        .replace_all(text, |found: &Captures| if found[0].starts_with('#') { "" } else { "text" });
    !command.contains("python3") && old.is_match(&code)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_line_or_a_print_statement_tells() {
        for text in [
            "#!/usr/bin/env python2.7\r\nprint(1)",
            "if n:\n\tprint n, m",
            "if n: print 'a'",
            "#!/usr/bin/env pypy",
        ] {
            assert!(is_text_of_2(text), "{text}");
        }
        for text in [
            "#!/usr/bin/env python\nprint (1)",
            "'''\nprint the sum\n'''",
            "# python2",
            "a = 'b\\\nprint c'",
            "\"\"\"'''\nprint a\n\"\"\"",
            "f = print # x",
        ] {
            assert!(!is_text_of_2(text), "{text}");
        }
    }
}
