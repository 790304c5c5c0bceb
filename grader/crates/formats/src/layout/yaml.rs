//! A package's YAML file, read as leniently as the Python tools that it was written for do.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use serde_json::{Map, Value};

use super::known::Known;
use super::read::{fault_at, fault_in, read_text};
use grader_base::error::{Error, Result};

/// The keys of a YAML file. Dots name a nested key, as in `limits.memory`. A key whose value is
/// empty counts as absent.
#[derive(Default)]
pub struct Yaml {
    path: PathBuf,
    text: String,
    pub keys: Map<String, Value>,
}

impl Yaml {
    /// A file that does not exist has no keys.
    pub fn read(path: &Path) -> Result<Self> {
        let exists = path.symlink_metadata().is_ok();
        Self::parse(path, if exists { read_text(path)? } else { String::new() })
    }

    pub fn parse(path: &Path, text: String) -> Result<Self> {
        check_depth(path, &text)?;
        // JSON's value, unlike YAML's, lets a repeated key replace the earlier one.
        let fail = |error| wrong_blank(path, &text).unwrap_or(error);
        let keys = match yaml_serde::from_str(&text).map_err(|error| fail(fault_in(path, error)))? {
            Value::Object(keys) => keys,
            Value::Null => Map::new(),
            _ => return Err(fail(fault_in(path, "expected lines of the form `key: value`"))),
        };
        if has_broken_key(&keys)
            && let Some(error) = wrong_blank(path, &text)
        {
            return Err(error);
        }
        Ok(Self { path: path.to_owned(), text, keys })
    }

    /// The keys under one of its own, whose name may have dots.
    pub fn part(&self, key: &str) -> Result<Self> {
        let keys = match self.keys.get(key) {
            Some(Value::Object(keys)) => keys.clone(),
            Some(Value::Null) | None => Map::new(),
            Some(_) => return Err(self.reject(key, "expected keys under it")),
        };
        Ok(Self { path: self.path.clone(), text: self.text.clone(), keys })
    }

    pub fn get(&self, key: &str) -> Option<&Value> {
        let mut parts = key.split('.');
        let first = self.keys.get(parts.next()?)?;
        parts.try_fold(first, |value, part| value.get(part)).filter(|value| !value.is_null())
    }

    pub fn has(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    /// Of several names for one key, the one that the file has, or else the first.
    pub fn synonym<'k>(&self, names: &[&'k str]) -> &'k str {
        names.iter().find(|name| self.has(name)).unwrap_or(&names[0])
    }

    pub fn text(&self, key: &str) -> Result<Option<String>> {
        let Some(value) = self.get(key) else { return Ok(None) };
        scalar(value).map(Some).ok_or_else(|| self.reject(key, "expected a single value"))
    }

    /// A finite number from 0 up.
    pub fn number(&self, key: &str) -> Result<Option<f64>> {
        let Some(text) = self.text(key)? else { return Ok(None) };
        match text.trim().parse::<f64>() {
            Ok(number) if number.is_finite() && number >= 0.0 => Ok(Some(number)),
            _ => Err(self.reject(key, format!("expected a number from 0 up, but found `{text}`"))),
        }
    }

    pub fn flag(&self, key: &str) -> Result<bool> {
        match self.text(key)?.map(|text| text.to_lowercase()).as_deref() {
            Some("true" | "yes" | "on") => Ok(true),
            Some("false" | "no" | "off") | None => Ok(false),
            Some(_) => Err(self.reject(key, "expected true or false")),
        }
    }

    /// One of `choices`, of which the first is the default.
    pub fn choice<'c>(&self, key: &str, choices: &[&'c str]) -> Result<&'c str> {
        let Some(text) = self.text(key)? else { return Ok(choices[0]) };
        if let Some(choice) = choices.iter().find(|choice| **choice == text) {
            return Ok(choice);
        }
        Err(self.reject_choice(key, &text, choices))
    }

    /// A list, or the words of one string.
    pub fn words(&self, key: &str) -> Result<Vec<String>> {
        let words = self.get(key).map_or(Some(Vec::new()), words);
        words.ok_or_else(|| self.reject(key, "expected words, as one string or a list"))
    }

    /// Fails on a key that is not known. It is for a place where any key might change a score.
    pub fn refuse_unknown(&self, known: Known) -> Result<()> {
        match self.keys.keys().find(|key| !known.has(key)) {
            Some(key) => Err(self.reject(key, known.refusal(key))),
            None => Ok(()),
        }
    }

    /// A warning for each key that is not known.
    pub fn unknown(&self, known: Known) -> Vec<String> {
        let warning = |key: &String| Some(self.reject(key, known.remark("key", key)?).message);
        self.keys.keys().filter_map(warning).collect()
    }

    /// The error for a value that is not one of `choices`.
    pub fn reject_choice(&self, key: &str, value: &str, choices: &[&str]) -> Error {
        let choices = choices.join(", ");
        self.reject(key, format!("`{value}` is not supported; the choices are {choices}"))
    }

    /// An error at the key's line.
    pub fn reject(&self, key: &str, cause: impl Display) -> Error {
        let cause = format!("`{key}`: {cause}");
        let starts = [key, key.rsplit('.').next().unwrap_or(key)].map(|name| format!("{name}:"));
        let has_key = |line: &str| starts.iter().any(|start| line.trim_start().starts_with(start));
        match self.text.lines().position(has_key) {
            Some(index) => fault_at(&self.path, index + 1, cause),
            None => fault_in(&self.path, cause),
        }
    }
}

/// The parser refuses deep nesting too, but takes a time that grows with its square to do so.
fn check_depth(path: &Path, text: &str) -> Result<()> {
    const DEEPEST: usize = 200;
    let mut depth = 0_usize;
    for (number, line) in (1..).zip(text.lines()) {
        for letter in line.chars() {
            match letter {
                '[' | '{' => depth += 1,
                ']' | '}' => depth = depth.saturating_sub(1),
                _ => {}
            }
            if depth > DEEPEST {
                let cause = format!("more than {DEEPEST} brackets are open here");
                return Err(fault_at(path, number, cause));
            }
        }
    }
    Ok(())
}

const NO_BREAK_SPACE: char = '\u{a0}';

/// Whether a no-break space has become a part of a key, or has hidden one inside a value.
fn has_broken_key(keys: &Map<String, Value>) -> bool {
    keys.iter().any(|(key, value)| match value {
        _ if key.contains(NO_BREAK_SPACE) => true,
        Value::Object(inner) => has_broken_key(inner),
        Value::String(text) => text
            .split_once(":\u{a0}")
            .is_some_and(|(start, _)| start.chars().all(|c| c.is_ascii_lowercase() || c == '_')),
        _ => false,
    })
}

/// The error for the first line in which a blank that YAML needs is a tab or a no-break space.
fn wrong_blank(path: &Path, text: &str) -> Option<Error> {
    for (number, line) in (1..).zip(text.lines()) {
        let content = line.trim_start();
        if content.is_empty() || content.starts_with('#') {
            continue;
        }
        if line[..line.len() - content.len()].contains('\t') {
            let cause = "the line is indented with a tab, but YAML allows only spaces";
            return Some(fault_at(path, number, cause));
        }
        let (key, value) = line.split_once(':').unwrap_or((line, ""));
        if key.contains(NO_BREAK_SPACE) || value.starts_with(NO_BREAK_SPACE) {
            let cause = "the line has a no-break space (U+00A0), as text from a web page may; \
                         type a plain space in its place";
            return Some(fault_at(path, number, cause));
        }
    }
    None
}

pub fn scalar(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string()),
        Value::Null | Value::Array(_) | Value::Object(_) => None,
    }
}

pub fn words(value: &Value) -> Option<Vec<String>> {
    match value {
        Value::Array(items) => items.iter().map(scalar).collect(),
        _ => Some(scalar(value)?.split_whitespace().map(String::from).collect()),
    }
}
