//! The mistakes that are made in C and C++ code.

use std::collections::HashSet;

use tree_sitter::Node;

use super::change::{ChangeKind, Form};

/// Each operator, with those that replace it.
const OPERATORS: &[(&str, &[&str])] = &[
    ("+", &["-"]),
    ("-", &["+"]),
    ("*", &["+"]),
    ("/", &["*"]),
    ("%", &["/"]),
    ("<", &["<=", ">"]),
    ("<=", &["<", "=="]),
    (">", &[">=", "<"]),
    (">=", &[">", "=="]),
    ("==", &["!=", "<=", ">="]),
    ("!=", &["==", "<", ">"]),
    ("&&", &["||"]),
    ("||", &["&&"]),
    ("&", &["|"]),
    ("|", &["&", "^"]),
    ("^", &["|"]),
    ("<<", &[">>"]),
    (">>", &["<<"]),
    ("+=", &["-=", "="]),
    ("-=", &["+=", "="]),
    ("*=", &["+=", "="]),
    ("/=", &["*="]),
    ("|=", &["&=", "="]),
    ("&=", &["|=", "="]),
    ("^=", &["|=", "="]),
    ("++", &["--"]),
    ("--", &["++"]),
];

/// Functions that are mistaken for each other.
const FUNCTIONS: &[[&str; 2]] = &[
    ["min", "max"],
    ["min_element", "max_element"],
    ["lower_bound", "upper_bound"],
    ["floor", "ceil"],
    ["front", "back"],
];

const WIDE_TYPES: &[&str] = &["long", "int64_t", "uint64_t", "__int128", "__int128_t"];

/// A statement with one of these words only checks, logs or speeds up the program.
const HARMLESS_WORDS: &[&str] =
    &["assert", "cerr", "stderr", "sync_with_stdio", "cin.tie", "cout.tie"];

pub struct Proposal<'t> {
    pub node: Node<'t>,
    pub kind: ChangeKind,
    pub form: Form,
    pub replacement: String,
}

#[derive(Default)]
pub struct Rules {
    /// The source's own names for wide integer types, such as `ll`.
    aliases: HashSet<String>,
}

impl Rules {
    pub fn cannot_matter(node: Node, text: &str) -> bool {
        if node.kind() != "expression_statement" {
            return false;
        }
        let start = text[node.byte_range()].split(['"', ' ', '{', '[']).next().unwrap_or_default();
        let mut names = start.split(['(', ':', '<', ',']);
        names.any(|name| HARMLESS_WORDS.contains(&name))
    }

    /// Remembers the name that a `typedef`, `using` or `#define` gives to a wide type.
    pub fn learn_alias(&mut self, node: Node, text: &str) {
        let fields = match node.kind() {
            "type_definition" => ["declarator", "type"],
            "alias_declaration" => ["name", "type"],
            "preproc_def" => ["name", "value"],
            _ => return,
        };
        if let [Some(name), Some(meaning)] = fields.map(|field| node.child_by_field_name(field))
            && self.is_wide(&text[meaning.byte_range()])
        {
            self.aliases.insert(text[name.byte_range()].to_owned());
        }
    }

    fn is_wide(&self, name: &str) -> bool {
        let words = name.trim_start_matches("std::").split_whitespace();
        let mut words =
            words.filter(|word| !["unsigned", "signed", "int"].contains(word)).peekable();
        words.peek().is_some()
            && words.all(|word| WIDE_TYPES.contains(&word) || self.aliases.contains(word))
    }

    pub fn proposals<'t>(&self, node: Node<'t>, text: &str) -> Vec<Proposal<'t>> {
        let mut found = Proposals { node, text, all: Vec::new() };
        let code = &text[node.byte_range()];
        match node.kind() {
            "binary_expression" => found.of_binary(),
            "assignment_expression" | "update_expression" => found.of_operator(),
            "unary_expression" if code.starts_with(['-', '!', '~']) => {
                found.add(ChangeKind::Operator, Form::Value, &code[1..]);
            }
            "comma_expression" => {
                for side in ["left", "right"] {
                    if let Some(operand) = node.child_by_field_name(side) {
                        found.add(ChangeKind::Statement, Form::Value, &text[operand.byte_range()]);
                    }
                }
            }
            "call_expression" => found.of_call(),
            "number_literal" => found.of_number(),
            "true" => found.add(ChangeKind::Constant, Form::Value, "false"),
            "false" => found.add(ChangeKind::Constant, Form::Value, "true"),
            "expression_statement" if code != ";" => {
                found.add(ChangeKind::Statement, Form::Statement, ";")
            }
            "break_statement" | "continue_statement" => {
                found.add(ChangeKind::Statement, Form::Statement, ";");
                let other = if code.starts_with("break") { "continue;" } else { "break;" };
                found.add(ChangeKind::Statement, Form::Statement, other);
            }
            "while_statement" => {
                found.add(ChangeKind::Statement, Form::Statement, &code.replacen("while", "if", 1));
            }
            "if_statement" | "conditional_expression" => found.of_condition(),
            "sized_type_specifier"
            | "primitive_type"
            | "type_identifier"
            | "qualified_identifier"
                if is_whole_type(node) =>
            {
                if self.is_wide(code) {
                    let is_unsigned = code.contains("unsigned") || code.contains("uint");
                    found.add(
                        ChangeKind::Type,
                        Form::Fixed,
                        if is_unsigned { "unsigned" } else { "int" },
                    );
                } else if code.ends_with("double") {
                    found.add(ChangeKind::Type, Form::Fixed, "float");
                }
            }
            _ => {}
        }
        found.all
    }
}

/// Whether a node is the type of something, and not a part of a type or a name being defined.
fn is_whole_type(node: Node) -> bool {
    node.parent().is_some_and(|parent| {
        parent.kind() != "sized_type_specifier" && parent.child_by_field_name("type") == Some(node)
    })
}

/// The proposals for one node.
struct Proposals<'t, 's> {
    node: Node<'t>,
    text: &'s str,
    all: Vec<Proposal<'t>>,
}

impl<'t, 's> Proposals<'t, 's> {
    fn add(&mut self, kind: ChangeKind, form: Form, replacement: &str) {
        self.all.push(Proposal {
            node: self.node,
            kind,
            form,
            replacement: replacement.to_owned(),
        });
    }

    fn code(&self, node: Node) -> &'s str {
        &self.text[node.byte_range()]
    }

    fn field(&self, name: &str) -> Option<Node<'t>> {
        self.node.child_by_field_name(name)
    }

    /// The node's code with one `part` of it replaced.
    fn with(&self, part: Node, replacement: &str) -> String {
        let before = &self.text[self.node.start_byte()..part.start_byte()];
        [before, replacement, &self.text[part.end_byte()..self.node.end_byte()]].concat()
    }

    fn of_operator(&mut self) {
        let Some(operator) = self.field("operator") else { return };
        let old = self.code(operator);
        let is_operand = self.node.parent().is_some_and(|up| up.kind() == "binary_expression");
        for new in OPERATORS.iter().filter(|(known, _)| *known == old).flat_map(|(_, new)| *new) {
            let mut code = self.with(operator, new);
            // These get another precedence, which must not regroup the code around them.
            if is_operand && ["*", "&&", "||", "&", "|", "^", "==", "!="].contains(&old) {
                code = format!("({code})");
            }
            let is_bound = old.trim_end_matches('=') == new.trim_end_matches('=');
            self.add(
                if is_bound { ChangeKind::Bound } else { ChangeKind::Operator },
                Form::Value,
                &code,
            );
        }
    }

    fn of_binary(&mut self) {
        let Some(left) = self.field("left") else { return };
        let Some(operator) = self.field("operator") else { return };
        let Some(right) = self.field("right") else { return };
        match self.code(operator) {
            "<<" | ">>" if self.is_stream() => return,
            "&&" | "||" | "and" | "or" => {
                self.add(ChangeKind::Condition, Form::Condition, self.code(left));
                self.add(ChangeKind::Condition, Form::Condition, self.code(right));
            }
            "+" | "-" | "*" | "/" | "%" => {
                self.add(ChangeKind::Operator, Form::Value, self.code(left))
            }
            // A number has changes of its own.
            "<" | "<=" | ">" | ">=" if right.kind() != "number_literal" => {
                let step = if ["<", ">="].contains(&self.code(operator)) { "-" } else { "+" };
                let bound = format!("{} {step} 1", self.code(right));
                self.add(ChangeKind::Bound, Form::Value, &self.with(right, &bound));
            }
            _ => {}
        }
        self.of_operator();
    }

    /// Whether a `<<` or `>>` reads or writes. A shift's result is used, and a stream's seldom is.
    fn is_stream(&self) -> bool {
        let mut top = self.node;
        while let Some(parent) =
            top.parent().filter(|up| up.child_by_field_name("left") == Some(top))
        {
            top = parent;
        }
        let first = self.code(self.node).split(['<', '>']).next().unwrap_or_default().trim();
        top.parent().is_some_and(|parent| parent.kind() == "expression_statement")
            || ["cin", "cout"].contains(&first.trim_start_matches("std::"))
    }

    fn of_call(&mut self) {
        let Some(function) = self.field("function") else { return };
        let Some(arguments) = self.field("arguments") else { return };
        let path = self.code(function);
        let name = path.rsplit([':', '.', '>']).next().unwrap_or(path);
        for pair in FUNCTIONS {
            if let Some(index) = pair.iter().position(|known| *known == name) {
                let other = [&path[..path.len() - name.len()], pair[1 - index]].concat();
                self.add(ChangeKind::Operator, Form::Value, &self.with(function, &other));
            }
        }
        if ["min", "max", "abs", "llabs", "fabs"].contains(&name) {
            for argument in arguments.named_children(&mut arguments.walk()) {
                match argument.kind() {
                    "comment" | "initializer_list" => {}
                    "identifier" => {
                        self.add(ChangeKind::Condition, Form::Value, self.code(argument))
                    }
                    _ => self.add(
                        ChangeKind::Condition,
                        Form::Value,
                        &format!("({})", self.code(argument)),
                    ),
                }
            }
        }
    }

    fn of_number(&mut self) {
        let code = self.code(self.node).replace('\'', "");
        let digits = code.trim_end_matches(['u', 'U', 'l', 'L']);
        let suffix = &code[digits.len()..];
        let number = match digits.strip_prefix("0x") {
            Some(hex) => i128::from_str_radix(hex, 16),
            None => digits.parse(),
        };
        let Ok(number) = number else {
            if let Ok(real) = digits.parse::<f64>() {
                let is_tolerance = real.abs() < 0.01;
                let other = if is_tolerance { real * 1000.0 } else { real / 2.0 };
                self.add(ChangeKind::Constant, Form::Value, &format!("{other:e}{suffix}"));
            }
            return;
        };
        // A large number is a size or an infinity, which is seldom wrong by only one.
        let others = match number.unsigned_abs() {
            0..16 => vec![number + 1, number - 1],
            16..1000 => vec![number + 1, number - 1, number / 2],
            _ => vec![number / 2, number / 100],
        };
        // This ending stands for both `unary_expression` and `binary_expression`.
        let is_operand = self.node.parent().is_some_and(|up| up.kind().ends_with("ary_expression"));
        for other in others {
            let code = if other < 0 && is_operand {
                format!("({other}{suffix})")
            } else {
                format!("{other}{suffix}")
            };
            self.add(ChangeKind::Constant, Form::Value, &code);
        }
        if suffix.contains(['l', 'L']) {
            // Choosing between the two at run time would give both the wider type.
            self.add(ChangeKind::Type, Form::Fixed, digits);
        }
    }

    fn of_condition(&mut self) {
        let Some(mut node) = self.field("condition") else { return };
        if node.kind() == "condition_clause" {
            let Some(value) = node.child_by_field_name("value") else { return };
            node = value;
        }
        for replacement in ["1", "0"].map(String::from) {
            let form = if node.kind() == "declaration" { Form::Fixed } else { Form::Condition };
            self.all.push(Proposal { node, kind: ChangeKind::Condition, form, replacement });
        }
    }
}
