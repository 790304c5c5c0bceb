//! The macros that a task's flags define, such as `EVAL`, which another judge's flags may not.

use std::fmt::Write;

use grader_engine::language::Language;
use grader_grading::context::mentions;

/// Lines of C that define each macro of `flags` that is wanted.
pub fn definitions(flags: &[String], is_wanted: impl Fn(&str) -> bool) -> String {
    let mut lines = String::new();
    for definition in flags.iter().filter_map(|flag| flag.strip_prefix("-D")) {
        let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
        if is_wanted(name) {
            _ = writeln!(lines, "#ifndef {name}\n#define {name} {value}\n#endif");
        }
    }
    lines
}

/// A C or C++ source that itself defines the macros which it mentions. Any other is unchanged.
pub fn define_in(source: Vec<u8>, language: &Language) -> Vec<u8> {
    if !["c", "cpp"].contains(&language.name.as_str()) {
        return source;
    }
    let start = definitions(&language.flags.0, |name| mentions(&source, name));
    [start.into_bytes(), source].concat()
}
