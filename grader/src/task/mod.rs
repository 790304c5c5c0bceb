//! One [`Task`], whichever layout it was loaded from.

#[cfg(test)]
mod fuzz;
mod journal;
mod load;
pub mod manifest;
mod paths;
mod sample;
mod tps;
mod walk;

use std::path::PathBuf;
use std::time::Duration;

use blake3::Hash;
use serde::{Deserialize, Deserializer, Serialize, de};

pub use journal::Journal;
pub use load::{Editing, find, load};
pub use paths::{check_name, inside, is_litter};
pub use sample::{Expected, Sample};

use crate::error::{Error, Result};
use crate::language::{Interface, Languages};
use crate::sandbox::Limits;
use crate::score::{Precision, Scoring};
use crate::text::{Whitespace, Words, suggest};
use crate::units::Bytes;

pub const TESTDATA: &str = "testdata";

#[derive(Debug)]
pub struct Task {
    /// Canonical, like every path below.
    pub root: PathBuf,
    pub name: String,
    pub limits: Limits,
    /// The CPU time of one run of a checker, validator, generator or manager.
    pub helper_time: Duration,
    pub kind: Kind,
    pub checker: Checker,
    pub scoring: Scoring,
    pub precision: Precision,
    pub whitespace: Whitespace,
    pub subtasks: Vec<Subtask>,
    /// In the order in which they run.
    pub tests: Vec<Test>,
    pub languages: Languages,
    /// Set when the task allows only one.
    pub interface: Option<Interface>,
    pub stubs: Vec<Stub>,
    pub model: Option<Call>,
    pub generator: Option<Call>,
    pub shrinker: Option<Call>,
    pub stress: Stress,
    pub samples: Vec<Sample>,
    /// What the loader passed over that may have been meant as a test.
    pub warnings: Vec<String>,
}

#[derive(Debug)]
pub enum Kind {
    Batch,
    OutputOnly,
    BatchAndOutput,
    Communication(Manager),
}

#[derive(Debug)]
pub struct Manager {
    pub call: Call,
    pub processes: usize,
    pub io: Io,
    /// It prints a transcript for the checker to judge, instead of an outcome.
    pub writes_transcript: bool,
}

/// How a solution reaches its manager.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Io {
    #[default]
    Stdio,
    Fifo,
}

#[derive(Debug)]
pub enum Checker {
    Compare(Comparison),
    Program(Call, Protocol),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Comparison {
    WhiteDiff,
    /// The same, but the output may also leave out all the blank lines of the answer.
    TidyWhiteDiff,
    Exact,
    Tokens(Tolerance),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Tolerance {
    pub absolute: Option<f64>,
    pub relative: Option<f64>,
}

/// How a checker is called and gives its verdict. `scale` is the score that stands for outcome 1.
#[derive(Clone, Copy, Debug, Serialize)]
pub enum Protocol {
    Cms,
    Testlib { scale: Option<f64> },
    Kattis { scale: Option<f64> },
}

#[derive(Debug, Default)]
pub struct Subtask {
    pub name: String,
    pub points: f64,
    /// Indices into [`Task::tests`], ascending: its own, and then all that it uses.
    pub own_tests: Vec<usize>,
    pub tests: Vec<usize>,
    /// The subtasks that it includes, directly or not.
    pub includes: Vec<usize>,
    /// Having no tests of its own is meant.
    pub only_includes: bool,
    /// Its tests take only submitted files.
    pub output_only: bool,
    pub validators: Vec<Call>,
}

#[derive(Debug)]
pub struct Test {
    pub name: String,
    pub origin: Origin,
}

#[derive(Debug)]
pub enum Origin {
    /// Only a communication task may lack the answer.
    Files {
        input: PathBuf,
        answer: Option<PathBuf>,
    },
    Recipe(Box<Recipe>),
}

/// A generated test, pinned so that no change to the generator or the model goes unnoticed.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Recipe {
    pub args: Words,
    /// A short answer, without its final newline. A long one is pinned by its hash.
    pub answer: Option<String>,
    #[serde(default, deserialize_with = "some_hex")]
    pub answer_blake3: Option<Hash>,
    #[serde(deserialize_with = "hex")]
    pub blake3: Hash,
}

fn hex<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Hash, D::Error> {
    let digits = String::deserialize(deserializer)?;
    Hash::from_hex(digits).map_err(|_| de::Error::custom("a BLAKE3 hash is 64 hexadecimal digits"))
}

fn some_hex<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Hash>, D::Error> {
    hex(deserializer).map(Some)
}

/// Files that make a function into a program. The first has the `main`.
#[derive(Debug)]
pub struct Stub {
    pub language: String,
    pub files: Vec<PathBuf>,
}

/// One of the task's own programs.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Helper {
    /// Set for a `[program.NAME]`, which is always a whole program.
    pub name: Option<String>,
    pub source: PathBuf,
    pub language: Option<String>,
    /// More files or folders that it is built from.
    pub files: Vec<PathBuf>,
    pub flags: Vec<String>,
    /// A command that stands in when the source or its compiler is absent.
    pub installed: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub helper: Helper,
    pub args: Vec<String>,
}

/// How `grader stress` calls the generator.
#[derive(Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Stress {
    pub args: Words,
    pub min_size: u64,
    pub max_size: u64,
}

impl Default for Stress {
    fn default() -> Self {
        Self { args: Words(vec!["{size}".into(), "{seed}".into()]), min_size: 1, max_size: 1000 }
    }
}

impl Call {
    pub fn of(source: PathBuf) -> Self {
        Self { helper: Helper { source, ..Helper::default() }, args: Vec::new() }
    }

    pub fn with_args(&self, more: &[String]) -> Self {
        Self { helper: self.helper.clone(), args: [&self.args, more].concat() }
    }
}

impl Task {
    /// A batch task with CMS's defaults and no subtasks, for a loader to fill in.
    fn new(root: PathBuf, name: String, time: Duration, memory: Bytes) -> Result<Self> {
        Ok(Self {
            root,
            name,
            limits: Limits { cpu: time, memory, output: Bytes::mib(64) },
            helper_time: Duration::from_secs(10),
            kind: Kind::Batch,
            checker: Checker::Compare(Comparison::WhiteDiff),
            scoring: Scoring::Min,
            precision: Precision(2),
            whitespace: Whitespace::Raw,
            subtasks: Vec::new(),
            tests: Vec::new(),
            languages: Languages::built_in()?,
            interface: None,
            stubs: Vec::new(),
            model: None,
            generator: None,
            shrinker: None,
            stress: Stress::default(),
            samples: Vec::new(),
            warnings: Vec::new(),
        })
    }

    pub fn max_score(&self) -> f64 {
        self.precision.total(self.subtasks.iter().map(|subtask| subtask.points))
    }

    /// CMS's limits for the task's own programs.
    pub fn helper_limits(&self) -> Limits {
        Limits {
            cpu: self.helper_time,
            memory: Bytes::gib(4),
            output: self.limits.output.max(Bytes::mib(64)),
        }
    }

    pub fn subtask_named(&self, name: &str) -> Result<usize, String> {
        let names = || self.subtasks.iter().map(|subtask| subtask.name.as_str());
        let unknown = || format!("unknown subtask `{name}`; {}", suggest(name, names()));
        names().position(|known| known == name).ok_or_else(unknown)
    }

    pub fn has_validator(&self) -> bool {
        self.subtasks.iter().any(|subtask| !subtask.validators.is_empty())
    }

    pub fn generated_tests(&self) -> impl Iterator<Item = &Test> {
        self.tests.iter().filter(|test| matches!(test.origin, Origin::Recipe(_)))
    }

    pub fn needs_answers(&self) -> bool {
        !matches!(self.kind, Kind::Communication(_))
    }

    pub fn takes_output_files(&self) -> bool {
        matches!(self.kind, Kind::OutputOnly | Kind::BatchAndOutput)
    }

    /// Fails for a subtask that would pay for nothing. Only adding tests can go on despite one.
    pub fn check_no_empty_subtask(&self) -> Result<()> {
        let empty = |subtask: &&Subtask| {
            subtask.tests.is_empty() || subtask.own_tests.is_empty() && !subtask.only_includes
        };
        let Some(Subtask { name, tests, .. }) = self.subtasks.iter().find(empty) else {
            return Ok(());
        };
        let folder = crate::files::shorten(&self.root.join(TESTDATA).join(name));
        let other_way = if tests.is_empty() { "" } else { ", or say `only_includes = true`" };
        Err(Error::task(format!(
            "subtask `{name}` has no tests of its own: put NAME.in and NAME.out in {}{other_way}",
            folder.display()
        )))
    }
}
