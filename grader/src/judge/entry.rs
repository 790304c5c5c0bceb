//! What was submitted.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use blake3::Hash;

use crate::error::{Blame, Cannot, Result};
use crate::files::shorten;
use crate::program::{Choice, Program};
use crate::task::Task;
use crate::text::spelled;
use crate::{bounds, digest};

#[derive(Clone, Default)]
pub struct Entry {
    /// As the report shows it.
    pub path: String,
    pub contestant: Option<String>,
    pub code: Code,
    /// Submitted output files, by the name of their test.
    pub outputs: BTreeMap<String, PathBuf>,
}

#[derive(Clone, Default)]
pub enum Code {
    #[default]
    None,
    Model,
    File(PathBuf, Choice),
}

/// An entry that is built.
#[derive(Default)]
pub struct Entrant {
    pub program: Option<Program>,
    /// Its output files still count.
    pub compile_error: bool,
    pub outputs: BTreeMap<String, PathBuf>,
}

impl Entry {
    pub fn model(task: &Task) -> Option<Self> {
        let helper = &task.model.as_ref()?.helper;
        let path =
            helper.name.clone().unwrap_or_else(|| shorten(&helper.source).display().to_string());
        Some(Self { path, code: Code::Model, ..Self::default() })
    }

    pub fn file(path: &Path, choice: &Choice) -> Self {
        Self {
            path: spelled(path),
            code: Code::File(path.to_owned(), choice.clone()),
            ..Self::default()
        }
    }

    /// As far as it can be told without building.
    pub fn language<'a>(&self, task: &'a Task) -> &'a str {
        match &self.code {
            Code::None => "outputs",
            Code::Model => "unknown",
            Code::File(path, choice) => {
                let row = task.languages.choose(path, choice.language.as_deref()).ok().flatten();
                row.map_or("unknown", |row| &row.name)
            }
        }
    }

    /// One hash for the code's hash and the output files.
    pub fn hash(&self, code: Option<Hash>) -> Result<Hash> {
        let hashed = |(test, path)| {
            Ok((test, digest::of_file(path, bounds::TEST_FILE).cannot(Blame::Usage, "read", path)?))
        };
        let outputs = self
            .outputs
            .iter()
            .map(|(test, path)| hashed((test, path.as_path())))
            .collect::<Result<Vec<_>>>()?;
        Ok(code
            .filter(|_| outputs.is_empty())
            .unwrap_or_else(|| digest::of_value(&(code, outputs))))
    }
}

/// CMS's name for a test's output file.
pub fn output_file_name(test: &str) -> String {
    format!("output_{}.txt", test.replace('/', "_"))
}
