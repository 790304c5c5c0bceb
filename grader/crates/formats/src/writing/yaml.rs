//! The text of a YAML file, written by the dotted keys that the readers use.

use std::fmt::{Display, Write};

#[derive(Default)]
pub struct YamlText {
    pub text: String,
    /// The key under which the last one was written, if any.
    parent: Option<&'static str>,
}

impl YamlText {
    /// `value` is written as it is. Keys with the same parent must follow each other.
    pub fn set(&mut self, key: &'static str, value: impl Display) {
        let Some((parent, key)) = key.split_once('.') else {
            self.parent = None;
            _ = writeln!(self.text, "{key}: {value}");
            return;
        };
        if self.parent.replace(parent) != Some(parent) {
            _ = writeln!(self.text, "{parent}:");
        }
        _ = writeln!(self.text, "  {key}: {value}");
    }

    pub fn set_text(&mut self, key: &'static str, text: &str) {
        self.set(key, quoted(text));
    }
}

/// A string as YAML, JSON and Python all read it.
pub fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
