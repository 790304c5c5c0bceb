//! The programs and sources that belong to a task.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use serde::Serialize;

/// One of the task's own programs: a checker, manager, validator, generator, shrinker or model.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct Helper {
    /// The name that the manifest gives it. A model with a name is a whole program.
    pub name: Option<String>,
    /// A file, or a folder that is one program.
    pub source: PathBuf,
    pub language: Option<String>,
    /// More files or folders that it is built from.
    pub files: Vec<PathBuf>,
    pub flags: Vec<String>,
    /// A command that is used instead when the source or its compiler is absent.
    pub installed: Option<String>,
}

/// A helper with its arguments, as in `validator.cpp --max-n 10`.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Call {
    #[serde(skip)]
    pub helper: Arc<Helper>,
    pub args: Vec<String>,
    /// Only generators and validators have any, so no score depends on it.
    #[serde(skip)]
    pub surroundings: Surroundings,
}

/// What a helper finds around it when it runs.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Surroundings {
    /// Each file's name in its working folder, and its path.
    pub files: Vec<(String, PathBuf)>,
    pub environment: BTreeMap<String, String>,
}

impl From<Arc<Helper>> for Call {
    fn from(helper: Arc<Helper>) -> Self {
        Self { helper, args: Vec::new(), surroundings: Surroundings::default() }
    }
}

impl Call {
    pub fn of(source: PathBuf) -> Self {
        Arc::new(Helper { source, ..Helper::default() }).into()
    }

    pub fn with_args(&self, more: &[String]) -> Self {
        Self { args: [&self.args, more].concat(), ..self.clone() }
    }
}

/// The files that make a contestant's function into a program. The first has the `main`.
#[derive(Debug, Serialize)]
pub struct Stub {
    pub language: String,
    #[serde(skip)]
    pub files: Vec<PathBuf>,
}

/// Files that are put beside a solution before it is built, and replace its files of the same name.
#[derive(Debug, Serialize)]
pub struct Include {
    /// If absent, it is for every language that has none of its own.
    pub language: Option<String>,
    /// Each file's name in the build's folder, and its path.
    #[serde(skip)]
    pub files: Vec<(String, PathBuf)>,
}
