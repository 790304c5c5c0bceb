//! A package's YAML file, read as leniently as the Python tools that it was written for do.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use serde_json::{Map, Value};

use super::read::{fault_at, fault_in, read_text};
use grader_base::error::{Error, Result};
use grader_base::text::suggest;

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
        // JSON's value, unlike YAML's, lets a repeated key replace the earlier one.
        let keys = match yaml_serde::from_str(&text).map_err(|error| fault_in(path, error))? {
            Value::Object(keys) => keys,
            Value::Null => Map::new(),
            _ => return Err(fault_in(path, "expected lines of the form `key: value`")),
        };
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

    /// Fails on a key that is not among the words of `known`, since it might change a score.
    pub fn refuse_unknown(&self, known: &str) -> Result<()> {
        let known = known.split_whitespace();
        match self.keys.keys().find(|key| !known.clone().any(|name| name == *key)) {
            Some(key) => Err(self.reject(key, format!("unknown key; {}", suggest(key, known)))),
            None => Ok(()),
        }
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
