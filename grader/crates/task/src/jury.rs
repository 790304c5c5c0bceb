//! What the jury uses to make and check a task. None of it is needed to score a solution.

use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Call, TestId};
use grader_base::limits::Limits;
use grader_base::text::Words;
use grader_base::verdict::Verdict::{self, *};

#[derive(Debug, Default)]
pub struct Jury {
    /// The solution that writes the answers.
    pub model: Option<Call>,
    pub generator: Option<Call>,
    pub shrinker: Option<Call>,
    pub stress: Stress,
    pub solutions: Vec<JurySolution>,
    /// How to find the time limit, if the package states none. While this is present, the task's
    /// limit is only the least that it can be.
    pub time_limit: Option<DerivedTimeLimit>,
    /// What `grader verify` cannot check of this package, and why.
    pub unchecked: Vec<String>,
}

/// A time limit that is the slowest of some runs, times `multiplier`, rounded up to a `step`.
#[derive(Debug)]
pub struct DerivedTimeLimit {
    /// Each is the index of a jury solution, with the tests that it must finish in time.
    pub runs: Vec<(usize, Vec<TestId>)>,
    pub multiplier: f64,
    pub step: Duration,
    /// The package's own limits. A user's lower ones must not cut the jury's runs short.
    pub limits: Limits,
}

impl DerivedTimeLimit {
    /// The limit if the slowest run takes this long. It may be too long to be allowed.
    pub fn given(&self, slowest: Duration) -> Duration {
        let steps = (slowest.as_secs_f64() * self.multiplier / self.step.as_secs_f64()).ceil();
        let limit = Duration::try_from_secs_f64(steps.max(1.0) * self.step.as_secs_f64());
        limit.unwrap_or(Duration::MAX)
    }
}

impl Jury {
    /// Whether the model is also among the solutions whose results the task states.
    pub fn lists_model(&self) -> bool {
        let Some(model) = &self.model else { return false };
        self.solutions.iter().any(|solution| solution.path == model.helper.source)
    }
}

/// How `grader stress` calls the generator.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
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

/// A right or wrong solution that comes with the task, and what it should get.
#[derive(Debug, Default)]
pub struct JurySolution {
    /// A file, or a folder that is one program.
    pub path: PathBuf,
    pub language: Option<String>,
    /// The file of its folder that is run.
    pub entry: Option<String>,
    /// What it should get in each subtask.
    pub each: Vec<Expected>,
    /// What it should get in at least one subtask, where the package does not say in which.
    pub somewhere: Option<Expected>,
    pub claims: Vec<Claim>,
    /// Whether another result is a fault of the task. Some packages label their solutions loosely.
    pub strict: bool,
}

/// What a package says of a solution, beyond a verdict for each subtask.
#[derive(Clone, Debug)]
pub enum Claim {
    /// Each of the tests has a `permitted` verdict, and at least one has a `required` one.
    Tests {
        /// The tests as the package names them, such as `secret/*-hard`.
        pattern: String,
        tests: Vec<TestId>,
        permitted: Vec<Verdict>,
        required: Vec<Verdict>,
        /// A part of at least one test's message, or empty.
        message: String,
    },
    /// The score of one subtask, or else the total, is in this range.
    Score {
        subtask: Option<usize>,
        least: f64,
        most: f64,
    },
    BelowFullScore,
}

impl JurySolution {
    /// Whether the task says that it passes everything.
    pub fn is_accepted(&self) -> bool {
        let mut expected = self.each.iter().chain(&self.somewhere);
        !expected.any(|each| Expected::FAILURES.iter().any(|&failure| each.allows(failure)))
    }
}

/// A named set of verdicts, such as `any_failure`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Expected {
    pub name: &'static str,
    pub verdicts: &'static [Verdict],
}

impl Expected {
    pub const FAILURES: &[Verdict] =
        &[Partial, WrongAnswer, TimeLimit, MemoryLimit, OutputLimit, RuntimeError];
    pub const ACCEPTED: Self = Self::new("accepted", &[Accepted]);
    pub const ANY: Self = Self::new(
        "any",
        &[Accepted, Partial, WrongAnswer, TimeLimit, MemoryLimit, OutputLimit, RuntimeError],
    );

    pub const fn new(name: &'static str, verdicts: &'static [Verdict]) -> Self {
        Self { name, verdicts }
    }

    pub fn allows(self, verdict: Verdict) -> bool {
        self.verdicts.contains(&verdict)
    }
}
