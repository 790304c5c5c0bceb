//! Wraps a checker or an interactor in protocol_adapter.h, which explains the settings.

use std::fmt::Write;

use super::judging::{Judging, Sources};
use super::{Draft, macros};
use grader_grading::check::{cms, testlib};
use grader_task::Protocol;

const HEADER: &str = "protocol_adapter.h";

pub struct Adapter<'a> {
    pub judging: &'a Judging<'a>,
    pub sources: &'a Sources,
    pub host: Host,
    pub is_interactive: bool,
}

/// The judge under which the adapter runs.
#[derive(Clone, Copy)]
pub enum Host {
    Cms { is_answer_in_input: bool },
    Kattis { has_scores: bool, has_checker: bool },
}

/// How a test counts in its folder of a Kattis package. `to_kattis` in the header explains each.
#[derive(Clone, Copy, PartialEq)]
pub enum Counting {
    Share,
    Score,
    Gate,
}

impl Counting {
    /// The adapter's first arguments in a package with scores, for a test that is worth `worth`.
    pub fn args(self, worth: f64, protocol: Protocol) -> String {
        let mode = match self {
            Self::Share => "share",
            Self::Score => "score",
            Self::Gate => "gate",
        };
        let scale = protocol.scale().filter(|_| !protocol.keeps_score() || self == Self::Share);
        format!("{mode} {worth} {}", scale.unwrap_or(-1.0))
    }
}

impl Adapter<'_> {
    /// Writes `folder/NAME.cpp`, which is the only file there that is to be compiled.
    pub fn put(&self, draft: &mut Draft, folder: &str, name: &str) {
        let sources = self.sources;
        let is_cpp = sources.is_in("cpp") || sources.is_in("c");
        if !is_cpp && sources.interpreter().is_none() {
            return draft.refuse(format!(
                "{} needs an adapter, which takes only C++, C, or a script of one file",
                sources.main.name
            ));
        }
        let mut text =
            format!("// The task's {name} for this judge. {HEADER} explains how it works.\n");
        // Its macros may choose a variant of a library, as -DCMS does in testlib.
        text += &macros::definitions(&sources.flags, |_| true);
        _ = writeln!(text, "#include \"{HEADER}\"\n\n{}", self.settings());
        if is_cpp {
            // Under other names, since a judge compiles every source in the folder.
            for file in sources.files() {
                let mut name = file.name.clone();
                if name == sources.main.name || sources.other_sources.contains(&name) {
                    name = format!("{name}.h");
                    _ = writeln!(text, "#include \"{name}\"");
                }
                draft.put(format!("{folder}/{name}"), file.content.clone());
            }
        } else {
            text += "int main() {}\n";
        }
        text += "\nstatic const bool adapter_has_started = adapter::start(adapter_settings());\n";
        draft.put(format!("{folder}/{name}.cpp"), text);
        draft.put(format!("{folder}/{HEADER}"), include_str!("protocol_adapter.h"));
        draft.put(format!("{folder}/protocol_replies.h"), include_str!("protocol_replies.h"));
    }

    fn settings(&self) -> String {
        let protocol = self.judging.protocol;
        let (original, table) = match protocol {
            Protocol::Cms => ("Cms", Some(("verdicts", list(cms::VERDICTS.split(' '))))),
            Protocol::Testlib { .. } => {
                let rows = testlib::CRASH_REPORTS.map(|(start, phrase)| list([start, phrase]));
                ("Testlib", Some(("crash_reports", format!("{{{}}}", rows.join(",\n    ")))))
            }
            Protocol::Kattis(_) => ("Kattis", None),
        };
        let codes = Vec::from_iter(protocol.rejection_codes().iter().map(i32::to_string));
        let mut settings = vec![
            ("original", format!("adapter::Protocol::{original}")),
            ("is_interactive", self.is_interactive.to_string()),
            ("keeps_score", protocol.keeps_score().to_string()),
            ("rejection_codes", format!("{{{}}}", codes.join(", "))),
        ];
        settings.extend(table);
        match self.host {
            Host::Cms { is_answer_in_input } => settings.extend([
                ("judge", "adapter::Protocol::Cms".into()),
                ("is_answer_in_input", is_answer_in_input.to_string()),
            ]),
            Host::Kattis { has_scores, has_checker } => settings.extend([
                ("judge", "adapter::Protocol::Kattis".into()),
                ("has_scores", has_scores.to_string()),
                ("has_checker", has_checker.to_string()),
            ]),
        }
        // Kattis passes these to the verdict's program in each group's flags.
        if !matches!(self.host, Host::Kattis { has_checker: false, .. }) {
            settings.extend(protocol.scale().map(|scale| ("scale", format!("{scale:?}"))));
            settings.push(("args", list(&self.judging.args)));
        }
        if let Some(interpreter) = self.sources.interpreter() {
            let lines = self.sources.main.content.split_inclusive(|&byte| byte == b'\n');
            let lines: String = lines.map(|line| format!("\n    {}", literal(line))).collect();
            settings
                .extend([("interpreter", list(&interpreter)), ("script", format!("\"\"{lines}"))]);
        }
        let mut text =
            "static adapter::Settings adapter_settings() {\n  adapter::Settings settings;\n"
                .to_owned();
        for (name, value) in settings {
            _ = writeln!(text, "  settings.{name} = {value};");
        }
        text + "  return settings;\n}\n"
    }
}

fn list(words: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let words = words.into_iter().map(|word| format!("std::string({})", literal(word.as_ref())));
    format!("{{{}}}", Vec::from_iter(words).join(", "))
}

/// A string in C++.
fn literal(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for &byte in bytes {
        match byte {
            b'\n' => text += "\\n",
            b'"' | b'\\' | b'?' => text.extend(['\\', char::from(byte)]),
            b' '..=b'~' => text.push(char::from(byte)),
            _ => _ = write!(text, "\\{byte:03o}"),
        }
    }
    text + "\""
}
