//! Walks the syntax tree of C or C++ source, and collects the changes that `rules` proposes.

use std::collections::HashSet;
use std::ops::Range;

use tree_sitter::{Node, Parser, Tree};

use super::change::{Change, Form};
use super::rules::{Proposal, Rules};
use grader_base::error::{Error, Result};
use grader_base::text::first_chars;

/// Nodes in which nothing is changed.
const LEFT_ALONE: &[&str] = &[
    "comment",
    "string_literal",
    "raw_string_literal",
    "concatenated_string",
    "char_literal",
    "preproc_include",
    "preproc_call",
    "static_assert_declaration",
    "attribute_specifier",
    "attribute_declaration",
];

/// Nodes whose values the compiler must know.
const COMPILE_TIME: &[&str] = &[
    "template_argument_list",
    "array_declarator",
    "enumerator",
    "bitfield_clause",
    "sizeof_expression",
    "decltype",
];

/// A list with more values is left alone, since their mutants would crowd out all others.
const TABLE: usize = 32;

/// The most characters that are shown of a piece of code.
const SHOWN: usize = 60;

/// Every change to `source`, in the order of the code.
pub fn changes(source: &str) -> Result<Vec<Change>> {
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_cpp::LANGUAGE.into()).map_err(Error::machine)?;
    let line_starts =
        [0].into_iter().chain(source.match_indices('\n').map(|(at, _)| at + 1)).collect();
    let mut walk = Walk {
        source,
        line_starts,
        parser,
        rules: Rules::default(),
        edits: HashSet::new(),
        changes: Vec::new(),
    };
    walk.visit_all(source, 0)?;
    Ok(walk.changes)
}

struct Walk<'a> {
    source: &'a str,
    line_starts: Vec<usize>,
    parser: Parser,
    rules: Rules,
    /// The bytes that each change really replaces, and with what. Two rules may make the same edit.
    edits: HashSet<(Range<usize>, Vec<u8>)>,
    changes: Vec<Change>,
}

impl Walk<'_> {
    fn parse(&mut self, text: &str) -> Result<Tree> {
        self.parser.parse(text, None).ok_or(Error::machine("the C++ parser failed"))
    }

    /// Collects the changes to `text`, whose first byte would be at `offset` in the source.
    fn visit_all(&mut self, text: &str, offset: isize) -> Result<()> {
        let tree = self.parse(text)?;
        // Each node comes with whether it is evaluated while the program runs.
        let mut waiting = vec![(tree.root_node(), false)];
        while let Some((node, is_run)) = waiting.pop() {
            let is_table = node.kind() == "initializer_list" && node.named_child_count() > TABLE;
            if is_table || LEFT_ALONE.contains(&node.kind()) || Rules::cannot_matter(node, text) {
                continue;
            }
            self.rules.learn_alias(node, text);
            if ["preproc_def", "preproc_function_def"].contains(&node.kind()) {
                self.visit_macro(node, text)?;
                continue;
            }
            for proposal in self.rules.proposals(node, text) {
                self.record(proposal, is_run, text, offset);
            }
            let children: Vec<_> = node.named_children(&mut node.walk()).collect();
            for child in children.into_iter().rev() {
                let is_directive = node.kind().starts_with("preproc_")
                    && node.child_by_field_name("condition") == Some(child);
                if !is_directive {
                    waiting.push((child, is_run_time(node, child, is_run, text)));
                }
            }
        }
        Ok(())
    }

    /// The parser takes the body of a `#define` as plain text, so that is parsed by itself.
    fn visit_macro(&mut self, node: Node, text: &str) -> Result<()> {
        let Some(body) = node.child_by_field_name("value") else { return Ok(()) };
        let code = &text[body.byte_range()];
        let mut wrappers = &[("typedef ", " _;"), ("auto _ = ", ";")][..];
        if node.kind() == "preproc_function_def" {
            // Many solutions start with macros that they never use, and each change costs a build.
            let name = node.child_by_field_name("name").map_or("", |name| &text[name.byte_range()]);
            if self.source.matches(name).count() < 2 {
                return Ok(());
            }
            wrappers = &[("void _(){", ";}")];
        }
        for (before, after) in wrappers {
            let wrapped = format!("{before}{code}\n{after}");
            if !self.parse(&wrapped)?.root_node().has_error() {
                return self
                    .visit_all(&wrapped, body.start_byte() as isize - before.len() as isize);
            }
        }
        Ok(())
    }

    fn record(&mut self, proposal: Proposal, is_run: bool, text: &str, offset: isize) {
        let Proposal { node, kind, mut form, replacement } = proposal;
        if !is_run || node.has_error() || offset != 0 {
            form = Form::Fixed;
        }
        let own = node.byte_range();
        let old = &text[node.byte_range()];
        let range = own.start.wrapping_add_signed(offset)..own.end.wrapping_add_signed(offset);
        if self.source.get(range.clone()) != Some(old) {
            return;
        }
        let same = old.bytes().zip(replacement.bytes()).take_while(|(a, b)| a == b).count();
        let old_rest = &old.as_bytes()[same..];
        let new_rest = &replacement.as_bytes()[same..];
        let same_end =
            old_rest.iter().rev().zip(new_rest.iter().rev()).take_while(|(a, b)| a == b).count();
        let place = range.start + same;
        let edit = (place..range.end - same_end, new_rest[..new_rest.len() - same_end].to_vec());
        if old == replacement || !self.edits.insert(edit) {
            return;
        }
        let line = self.line_starts.partition_point(|&start| start <= place);
        let column = 1 + place - self.line_starts[line - 1];
        let mut around = surroundings(node).byte_range();
        if offset != 0 || around.len() < 4 {
            let rest = self.source[range.end..].lines().next().unwrap_or_default();
            around = self.line_starts[line - 1].min(range.start)..range.end + rest.len();
        }
        let start = &self.source[around.start..range.start];
        let end = &self.source[range.end..around.end];
        let shown = shorten([old, &replacement].map(|middle| [start, middle, end].concat()));
        self.changes.push(Change { kind, form, range, replacement, line, column, shown });
    }
}

/// Whether `child` is evaluated while the program runs, given whether its `parent` is.
fn is_run_time(parent: Node, child: Node, parent_is_run: bool, text: &str) -> bool {
    if is_constant(parent, child, text) {
        return false;
    }
    let field = |name| parent.child_by_field_name(name) == Some(child);
    match parent.kind() {
        "function_definition" | "lambda_expression" => field("body"),
        "case_statement" if field("value") => false,
        kind => parent_is_run && !COMPILE_TIME.contains(&kind),
    }
}

/// Whether a keyword of `parent`, such as `constexpr`, makes `child` a compile-time value.
fn is_constant(parent: Node, child: Node, text: &str) -> bool {
    if !["declaration", "function_definition", "if_statement"].contains(&parent.kind()) {
        return false;
    }
    parent.children(&mut parent.walk()).any(|word| match &text[word.byte_range()] {
        "constexpr" | "consteval" => true,
        "static" => parent.kind() == "declaration",
        "const" => is_plain_number(child),
        _ => false,
    })
}

/// Whether a declarator is as in `N = 100`, so that a `const` one may be the size of an array.
fn is_plain_number(declarator: Node) -> bool {
    declarator.child_by_field_name("value").is_some_and(|value| value.kind() == "number_literal")
}

/// The node itself, or a short piece of code around it if it is too small to be recognised.
fn surroundings(mut node: Node) -> Node {
    while (node.byte_range().len() < 8
        || node.kind().contains("type")
        || node.kind().ends_with("literal")
        || node.kind() == "argument_list")
        && !node.kind().ends_with("statement")
        && let Some(parent) = node.parent()
        && (!parent.kind().ends_with("statement")
            || ["expression_statement", "return_statement"].contains(&parent.kind()))
    {
        node = parent;
    }
    node
}

/// Puts two versions of some code on one line each, and cuts them to where they differ.
fn shorten(versions: [String; 2]) -> [String; 2] {
    let [a, b] = versions.map(|code| Vec::from_iter(code.split_whitespace()).join(" "));
    let same = a.chars().zip(b.chars()).take_while(|(a, b)| a == b).count();
    let skipped = if same > SHOWN * 2 / 3 { same - SHOWN / 3 } else { 0 };
    [a, b].map(|code| {
        let rest = first_chars(&String::from_iter(code.chars().skip(skipped)), SHOWN);
        if skipped > 0 { format!("…{rest}") } else { rest }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mutants(source: &str) -> Vec<String> {
        changes(source).unwrap().iter().map(|change| change.apply(source)).collect()
    }

    #[test]
    fn comments_strings_directives_and_template_brackets_stay() {
        let source = "#include <a+1.h>\n#if 1 < 2\n#endif\n// 1 + 2\n/* a < b */\n\
                      vector<vector<char>> v;\nauto s = \"1 + 2\", r = R\"(a < 1)\";\nchar c = '1';\n\
                      #define NAME \"1 + 2\" // 3\n";
        assert_eq!(mutants(source), [""; 0]);
    }

    #[test]
    fn each_kind_of_mistake_is_made() {
        let source = "#define N 5000 // 7\n#define big long long\nusing ll = long long;\n\
                      ll f(int n) {\n  big s = 1LL;\n  for (int i = 0; i < n; i++)\n    \
                      if (i % 2 && s) s += max(i, n - i * 2);\n  cout << s;\n}";
        let all = mutants(source);
        for (old, new) in [
            ("N 5000", "N 2500"),
            ("big long long", "big int"),
            ("= long long", "= int"),
            ("ll f", "int f"),
            ("big s", "int s"),
            ("1LL", "1"),
            ("i = 0", "i = 1"),
            ("i < n", "i <= n"),
            ("i < n", "i < n - 1"),
            ("i % 2 && s", "s"),
            ("i % 2 && s", "1"),
            ("&&", "||"),
            ("+=", "="),
            ("max", "min"),
            ("i * 2", "(i + 2)"),
            ("s += max(i, n - i * 2);", ";"),
        ] {
            assert!(all.contains(&source.replacen(old, new, 1)), "`{old}` never became `{new}`");
        }
        assert!(all.iter().all(|mutant| mutant.contains("// 7") && !mutant.contains("cout >>")));
    }

    #[test]
    fn a_change_knows_its_place() {
        let all = changes("int f(int a) {\n  // é\n  return a < 3;\n}").unwrap();
        let change = all.iter().find(|change| change.replacement == "a <= 3").unwrap();
        assert_eq!((change.line, change.column, change.form), (3, 13, Form::Value));
    }
}
