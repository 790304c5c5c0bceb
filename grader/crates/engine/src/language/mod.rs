//! The language table: how a source file becomes a program.

mod table;

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use serde::{Deserialize, Serialize};

pub use table::Languages;

use grader_base::bounds;
use grader_base::limits::Limits;
use grader_base::text::Words;
use grader_base::units::{Bytes, parse_duration};

/// CMS's limits for each command of a contestant's build.
pub const COMPILE_LIMITS: Limits =
    Limits { cpu: Duration::from_secs(10), memory: Bytes::mib(512), output: Bytes::mib(512) };

/// The row for a script that cannot be run as it is, and for a folder with `build` or `run`.
pub const SCRIPTS_ROW: &str = "run_script";

/// The row that claims no extension, since a file must say that it is in Python 2.
pub const PYTHON2_ROW: &str = "python2";

/// Scripts that a row's commands can call by name.
const SCRIPTS: [(&str, &str); 11] = [
    ("CompileJava.java", include_str!("CompileJava.java")),
    ("check_stub.sh", include_str!("check_stub.sh")),
    ("compile_csharp.sh", include_str!("compile_csharp.sh")),
    ("compile_javascript.cjs", include_str!("compile_javascript.cjs")),
    ("compile_kotlin.sh", include_str!("compile_kotlin.sh")),
    ("compile_python.py", include_str!("compile_python.py")),
    ("compile_python2.sh", include_str!("compile_python2.sh")),
    ("compile_scripts.sh", include_str!("compile_scripts.sh")),
    ("javascript_has_main.cjs", include_str!("javascript_has_main.cjs")),
    ("python_has_main.py", include_str!("python_has_main.py")),
    ("python_start.py", include_str!("python_start.py")),
];

/// Whether a solution is run as it is, or called by the task's stub.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Interface {
    /// Link it with the task's stub, ignoring any `main` of its own
    Function,
    /// Run its own `main`
    Program,
}

impl Interface {
    pub fn name(self) -> &'static str {
        match self {
            Self::Function => "function",
            Self::Program => "program",
        }
    }
}

/// One row. docs/languages.md describes the fields.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Language {
    #[serde(skip_deserializing)]
    pub name: String,
    pub like: String,
    pub title: String,
    pub extensions: Vec<String>,
    /// The extension that its tools want, when it claims none of its own.
    #[serde(skip)]
    inherited_extension: String,
    /// True if it is left out of a task's hash. See [`Languages::leave_unhashed`].
    #[serde(skip)]
    is_unhashed: bool,
    pub headers: Vec<String>,
    pub import_words: Vec<String>,
    pub tool: String,
    pub install: String,
    pub reads: Vec<String>,
    pub environment: BTreeMap<String, String>,
    compile_time_limit: Option<String>,
    compile_memory_limit: Option<String>,
    time_multiplier: Option<f64>,
    pub version: Words,
    pub flags: Words,
    pub retry_flags: Vec<Words>,
    pub compile: Vec<Words>,
    pub precompile: String,
    pub compile_stub: Vec<Words>,
    pub has_main: Words,
    pub program: Vec<Words>,
    pub function: Vec<Words>,
    pub check_stub: Vec<Words>,
    pub run: Words,
    pub main_name: String,
    pub out_of_memory: Vec<String>,
    pub debug: DebugChanges,
    /// True in the row that [`Self::for_debugging`] makes.
    #[serde(skip_deserializing, skip_serializing_if = "std::ops::Not::not")]
    pub is_debug: bool,
    /// A trivial program, which is built and run to find out whether the tools work.
    pub sample: String,
    /// A trivial stub, which is linked with `sample` for the same purpose.
    pub sample_stub: String,
}

/// What `--debug` changes in a row.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct DebugChanges {
    pub add_flags: Words,
    pub drop_flags: Words,
    pub environment: BTreeMap<String, String>,
}

impl Language {
    /// The row that builds a solution for `--debug`.
    pub fn for_debugging(&self) -> Self {
        let mut row = Self { is_debug: true, ..self.clone() };
        row.flags.0.retain(|flag| !self.debug.drop_flags.0.contains(flag));
        row.flags.0.extend_from_slice(&self.debug.add_flags.0);
        row.environment.extend(self.debug.environment.clone());
        row.compile_time_limit = Some("120s".into());
        row.compile_memory_limit = Some("2GiB".into());
        row
    }

    pub fn owns(&self, file: &Path) -> bool {
        has_extension(file, &self.extensions)
    }

    pub fn extension(&self) -> &str {
        self.extensions.first().unwrap_or(&self.inherited_extension)
    }

    pub fn is_header(&self, file: &Path) -> bool {
        has_extension(file, &self.headers)
    }

    /// The built-in scripts that its commands name.
    pub fn scripts(&self) -> Vec<(&'static str, &'static str)> {
        let words: Vec<_> = self.steps().chain([&self.has_main]).flat_map(|step| &step.0).collect();
        SCRIPTS.into_iter().filter(|(name, _)| words.iter().any(|word| word == name)).collect()
    }

    /// The limits of each command of a contestant's build.
    pub fn compile_limits(&self) -> Limits {
        // The row was checked when it was read.
        self.parse_compile_limits().unwrap_or(COMPILE_LIMITS)
    }

    /// A task's `limits`, with the time that a solution in this language gets.
    pub fn scaled(&self, limits: Limits) -> Limits {
        let cpu = self.time_multiplier.map_or(limits.cpu, |factor| limits.cpu.mul_f64(factor));
        Limits { cpu, ..limits }
    }

    fn parse_compile_limits(&self) -> Result<Limits, String> {
        let mut limits = COMPILE_LIMITS;
        if let Some(time) = &self.compile_time_limit {
            limits.cpu = bounds::time_limit(parse_duration(time)?)?;
        }
        if let Some(size) = &self.compile_memory_limit {
            limits.memory = bounds::memory_limit(size.parse()?)?;
        }
        Ok(limits)
    }

    fn check(&self) -> Result<(), String> {
        let has_empty_step = self.steps().any(|step| step.0.is_empty());
        if self.tool.is_empty() || self.run.0.is_empty() || has_empty_step {
            let name = &self.name;
            return Err(format!(
                "language `{name}` needs a `tool`, a `run` command and no empty command"
            ));
        }
        // A task must not open the user's own files to its programs.
        for path in &self.reads {
            if !(path.starts_with("/opt/") || path.starts_with("/etc/")) || path.contains("..") {
                return Err(format!(
                    "`reads` may add only what is under /opt/ or /etc/, not {path}"
                ));
            }
        }
        for (name, value) in self.environment.iter().chain(&self.debug.environment) {
            if name.is_empty() || name.contains(['=', '\0']) || value.contains('\0') {
                return Err(format!("`environment` cannot set the variable {name:?}"));
            }
        }
        if let Some(factor) = self.time_multiplier
            && !(0.1..=100.0).contains(&factor)
        {
            return Err(format!("`time_multiplier` is from 0.1 to 100, not {factor}"));
        }
        self.parse_compile_limits().map(drop)
    }

    fn steps(&self) -> impl Iterator<Item = &Words> {
        [&self.compile, &self.compile_stub, &self.program, &self.function, &self.check_stub]
            .into_iter()
            .flatten()
    }
}

fn has_extension(file: &Path, extensions: &[String]) -> bool {
    file.extension().is_some_and(|own| extensions.iter().any(|known| own == known.as_str()))
}
