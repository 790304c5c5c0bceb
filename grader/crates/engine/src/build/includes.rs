//! Finds the `#include` with which a C or C++ source starts.

/// The `<name>` or `"name"` that `source` includes, if only comments come before that, and the rest.
pub fn leading_include(mut source: &str) -> Option<(&str, &str)> {
    loop {
        source = source.trim_ascii_start();
        let (comment, rest) = match source.split_at_checked(2)? {
            ("//", rest) => rest.split_once(['\n', '\r'])?,
            ("/*", rest) => rest.split_once("*/")?,
            _ => break,
        };
        let is_block = source.starts_with("/*");
        if has_joined_end(comment, is_block) {
            return None;
        }
        source = rest;
    }
    let blanks = [' ', '\t'];
    let directive = source.strip_prefix('#')?.trim_start_matches(blanks);
    let include = directive.strip_prefix("include")?.trim_start_matches(blanks);
    let end = include.strip_prefix(['<', '"'])?.find(['>', '"'])?;
    Some(include.split_at(end + 2))
}

/// Whether a backslash joins two lines in a way that may move the end of `comment`.
fn has_joined_end(comment: &str, is_block: bool) -> bool {
    for line in comment.split(['\n', '\r']).map(str::trim_end) {
        // A backslash at the end of a line joins the next one to it. `??/` is its trigraph.
        if let Some(joined) = line.strip_suffix('\\').or(line.strip_suffix("??/"))
            && (!is_block || joined.ends_with('*'))
        {
            return true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_comments_may_come_before_the_include() {
        let first = |source| leading_include(source).map(|(include, _)| include);
        assert_eq!(first("#include <a>\n"), Some("<a>"));
        assert_eq!(first(" // é\r\n/* \\\n*/\n # include\"a.h\" // x"), Some("\"a.h\""));
        for source in [
            "#define A\n#include <a>",
            "#pragma GCC optimize(3)\n#include <a>",
            "int a;\n#include <a>",
            "// a \\\n#include <a>",
            "/* *\\\n/ int a; /* */\n#include <a>",
            "// a\r#define A\n#include <a>",
            "/* #include <a>",
            "#include NAME",
            "é",
            "",
        ] {
            assert_eq!(first(source), None, "{source}");
        }
    }
}
