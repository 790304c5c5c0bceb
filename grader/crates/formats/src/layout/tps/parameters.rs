//! CMS's parameters of a task type, in any of the ways that TPS writes them.

use serde_json::Value;

use crate::layout::cms::wiring_named;
use grader_task::Wiring;

const WORDS: [&str; 8] = ["", "alone", "grader", "stub", "diff", "comparator", "std_io", "fifo_io"];

/// The parameters of a task type. A method returns `None` for a setting that they do not give.
#[derive(Default)]
pub struct Parameters {
    pub processes: Option<usize>,
    words: Vec<String>,
}

impl Parameters {
    /// Reads an array, an object, or either of them inside a string. No value has two meanings, so
    /// neither keys nor order matter.
    pub fn read(written: &Value) -> Result<Self, String> {
        let values: Vec<_> = match written {
            Value::String(text) if !text.trim().is_empty() => {
                let inner = serde_json::from_str(text);
                return Self::read(
                    &inner.map_err(|error| format!("the task type parameters: {error}"))?,
                );
            }
            // `user_managers` lists what a contestant uploads to try out their code in CMS.
            Value::Object(keys) => keys
                .iter()
                .filter(|(key, _)| !key.ends_with("user_managers"))
                .map(|(_, value)| value)
                .collect(),
            Value::Array(values) => values.iter().collect(),
            _ => Vec::new(),
        };
        let mut parameters = Self::default();
        for value in values {
            match value {
                Value::Number(count) => {
                    parameters.processes = Some(count.as_u64().unwrap_or(0) as usize)
                }
                Value::String(count) if count.parse::<usize>().is_ok() => {
                    parameters.processes = count.parse().ok()
                }
                Value::String(word) if WORDS.contains(&word.as_str()) => {
                    parameters.words.push(word.clone())
                }
                Value::Array(files) if files.iter().all(|file| file == "") => {}
                // Ignoring a parameter, such as a named input file, could give a wrong score.
                other => return Err(format!("the task type parameter {other} is not supported")),
            }
        }
        Ok(parameters)
    }

    pub fn has_stub(&self) -> Option<bool> {
        self.words.iter().find_map(|word| match word.as_str() {
            "grader" | "stub" => Some(true),
            "alone" => Some(false),
            _ => None,
        })
    }

    pub fn has_checker(&self) -> Option<bool> {
        self.words.iter().find_map(|word| match word.as_str() {
            "comparator" => Some(true),
            "diff" => Some(false),
            _ => None,
        })
    }

    pub fn wiring(&self) -> Option<Wiring> {
        self.words.iter().find_map(|word| wiring_named(word))
    }
}
