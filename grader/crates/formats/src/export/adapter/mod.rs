//! Wraps a checker or an interactor in protocol_adapter.h, which explains the settings.

use std::fmt::Write;

use super::judging::{Judging, Sources};
use super::{Draft, macros};
use grader_task::Protocol;

const HEADER: &str = "protocol_adapter.h";

pub struct Adapter<'a> {
    pub judging: &'a Judging<'a>,
    pub sources: &'a Sources,
    /// `Cms` or `Kattis`.
    pub judge: &'static str,
    /// The names of the settings that are true.
    pub flags: Vec<&'static str>,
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
    }

    fn settings(&self) -> String {
        let original = match self.judging.protocol {
            Protocol::Cms => "Cms",
            Protocol::Testlib { .. } => "Testlib",
            Protocol::Kattis(_) => "Kattis",
        };
        let mut settings = vec![
            ("original", format!("adapter::Protocol::{original}")),
            ("judge", format!("adapter::Protocol::{}", self.judge)),
        ];
        let flags = self.flags.iter().chain(self.judging.keeps_score().then_some(&"keeps_score"));
        settings.extend(flags.map(|&flag| (flag, "true".to_owned())));
        // Kattis passes the verdict's program these in each group's flags.
        if self.judge == "Cms" || self.flags.contains(&"has_checker") {
            settings.extend(self.judging.scale().map(|scale| ("scale", format!("{scale:?}"))));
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

fn list(words: &[String]) -> String {
    let words = words.iter().map(|word| format!("std::string({})", literal(word.as_bytes())));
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
