//! One test: where its files come from, and by which rule it is run.

use std::path::PathBuf;

use blake3::Hash;
use serde::Serialize;

use super::{Call, DEFAULT_RULE, RuleId};

/// An index into [`Task::tests`](super::Task::tests).
pub type TestId = usize;

/// Its files are not serialised, because a report's `tests_hash` covers their contents.
#[derive(Clone, Debug, Serialize)]
pub struct Test {
    /// Unique in the task, as in `subtask1/example-2`.
    pub name: String,
    #[serde(skip)]
    pub input: Source,
    /// If it is absent although the test's rule needs one, the test is incomplete.
    #[serde(skip)]
    pub answer: Option<Source>,
    pub rule: RuleId,
    /// Validators for this test alone, besides those of its groups.
    #[serde(skip)]
    pub validators: Vec<Call>,
    /// True if the package says that the statement shows it.
    #[serde(skip)]
    pub is_example: bool,
}

/// Where a test's input or answer comes from. A `pin` is the hash that the result must have, so
/// that a change to the generator or the model cannot change the test unnoticed.
#[derive(Clone, Debug)]
pub enum Source {
    File(PathBuf),
    Gzipped(PathBuf),
    Text(String),
    Generated(Box<Generated>),
    /// What the model solution prints for the test's input.
    FromModel {
        pin: Option<Box<Hash>>,
    },
    /// These, one after another.
    Joined(Vec<Source>),
    /// There is no file that can be used, for this reason.
    Missing(String),
}

/// What a program prints, or writes to a file.
#[derive(Clone, Debug)]
pub struct Generated {
    pub call: Call,
    /// The names that the file may have, if the program writes one.
    pub file_names: Vec<String>,
    pub pin: Option<Hash>,
}

impl Test {
    pub fn new(name: &str, input: Source, answer: Option<Source>) -> Self {
        Self {
            name: name.to_owned(),
            input,
            answer,
            rule: DEFAULT_RULE,
            validators: Vec::new(),
            is_example: false,
        }
    }

    /// Whether one of the task's programs makes its input or its answer.
    pub fn is_generated(&self) -> bool {
        self.sources().any(|part| matches!(part, Source::Generated(_) | Source::FromModel { .. }))
    }

    /// Its files that the package stores.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.sources().filter_map(Source::file)
    }

    /// All that its input and its answer are made of.
    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.input.parts().iter().chain(self.answer.iter().flat_map(Source::parts))
    }
}

impl Source {
    pub fn printed_by(call: Call) -> Self {
        Self::Generated(Box::new(Generated { call, file_names: Vec::new(), pin: None }))
    }

    pub fn file(&self) -> Option<&PathBuf> {
        match self {
            Self::File(path) | Self::Gzipped(path) => Some(path),
            _ => None,
        }
    }

    pub fn pin(&self) -> Option<Hash> {
        match self {
            Self::Text(text) => Some(blake3::hash(text.as_bytes())),
            Self::Generated(generated) => generated.pin,
            Self::FromModel { pin } => pin.as_deref().copied(),
            Self::File(_) | Self::Gzipped(_) | Self::Joined(_) | Self::Missing(_) => None,
        }
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Joined(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }
}
