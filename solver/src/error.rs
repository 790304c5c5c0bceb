//! Why an input or a recipe is not a network.

use std::ops::RangeInclusive;
use std::{error, fmt};

/// An input or a recipe that breaks the format or the constraints, or cannot be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError {
    line: Option<usize>,
    cause: String,
}

impl InputError {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self { line: None, cause: cause.into() }
    }

    pub(crate) fn out_of_range(name: &str, value: impl fmt::Display, min: u64, max: u64) -> Self {
        Self::new(format!("{name} = {value}, but it must be a whole number from {min} to {max}"))
    }

    pub(crate) fn on_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.cause)
    }
}

impl error::Error for InputError {}

/// Parses a number on the command line or in a recipe.
pub fn argument(name: &str, text: &str, range: RangeInclusive<u64>) -> Result<u64, InputError> {
    text.parse().ok().filter(|value| range.contains(value)).ok_or_else(|| {
        InputError::out_of_range(name, format_args!("{text:?}"), *range.start(), *range.end())
    })
}
