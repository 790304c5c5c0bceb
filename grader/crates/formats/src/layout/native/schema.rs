//! subtasks.toml as it is written. docs/tasks.md describes the keys.

use std::collections::BTreeMap;

use blake3::Hash;
use serde::Deserialize;
use toml::{Spanned, Table, Value};

use grader_base::precision::Precision;
use grader_base::text::{Whitespace, Words, suggest};
use grader_base::verdict::Verdict::*;
use grader_engine::language::{Interface, Language};
use grader_task::{Combine, Expected, Stress, TestScores, Wiring};

pub type Named<T> = BTreeMap<Spanned<String>, T>;

/// Every key may be absent, since `--set` lays such a manifest over a task of another layout.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Manifest {
    pub name: Option<Spanned<String>>,
    pub time_limit: Option<Spanned<Value>>,
    pub memory_limit: Option<Spanned<Value>>,
    pub source_limit: Option<Spanned<Value>>,
    pub output_limit: Option<Spanned<Value>>,
    pub helper_time_limit: Option<Spanned<Value>>,
    #[serde(rename = "type")]
    pub kind: Option<Spanned<TaskType>>,
    pub input_file: Option<Spanned<FileNames>>,
    pub output_file: Option<Spanned<FileNames>>,
    pub passes: Option<Spanned<usize>>,
    pub allow_files: Option<bool>,
    pub allow_processes: Option<bool>,
    pub languages: Option<Vec<Spanned<String>>>,
    pub scoring: Option<Scoring>,
    pub score_precision: Option<Precision>,
    pub whitespace: Option<Whitespace>,
    pub interface: Option<Interface>,
    pub model: Option<Spanned<Words>>,
    pub validator: Option<Spanned<Words>>,
    pub generator: Option<Spanned<Words>>,
    pub shrinker: Option<Spanned<Words>>,
    pub statement: Option<Vec<Spanned<String>>>,
    pub attachments: Option<Vec<Spanned<String>>>,
    pub checker: Option<Spanned<Checker>>,
    pub manager: Option<Spanned<Manager>>,
    pub stress: Option<Spanned<Stress>>,
    #[serde(default)]
    pub program: Named<Program>,
    #[serde(default)]
    pub language: Named<Table>,
    #[serde(default)]
    pub subtask: Vec<Subtask>,
    pub stub: Option<Vec<Stub>>,
    pub include: Option<Vec<Include>>,
    pub submission: Option<Vec<Submission>>,
    #[serde(default)]
    pub constants: BTreeMap<String, Value>,
    #[serde(default)]
    pub recipes: Named<Recipe>,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TaskType {
    Batch,
    Communication,
    OutputOnly,
    BatchAndOutput,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a file's name, or a list of names for one file")]
pub enum FileNames {
    One(String),
    Several(Vec<String>),
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Scoring {
    Min,
    Product,
    Sum,
}

impl From<Scoring> for Combine {
    fn from(scoring: Scoring) -> Self {
        match scoring {
            Scoring::Min => Self::Min,
            Scoring::Product => Self::Product,
            Scoring::Sum => Self::Sum,
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Checker {
    pub kind: Option<CheckerKind>,
    pub ignore_case: Option<bool>,
    pub exact_spacing: Option<bool>,
    pub program: Option<Spanned<Words>>,
    pub absolute_tolerance: Option<f64>,
    pub relative_tolerance: Option<f64>,
    pub points_scale: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CheckerKind {
    WhiteDiff,
    Exact,
    Tokens,
    Cms,
    Testlib,
    Kattis,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Manager {
    pub kind: Option<CheckerKind>,
    pub program: Option<Spanned<Words>>,
    pub points_scale: Option<f64>,
    pub processes: Option<usize>,
    pub io: Option<Wiring>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Program {
    pub source: Spanned<String>,
    pub language: Option<Spanned<String>>,
    #[serde(default)]
    pub files: Vec<Spanned<String>>,
    #[serde(default)]
    pub flags: Words,
    pub installed: Option<Spanned<String>>,
}

/// A subtask, or a group inside one.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Subtask {
    pub name: Spanned<String>,
    pub points: Option<Spanned<f64>>,
    pub tests: Option<Vec<Spanned<String>>>,
    pub scoring: Option<Scoring>,
    pub kattis: Option<Spanned<KattisScoring>>,
    #[serde(default)]
    pub group: Vec<Subtask>,
    #[serde(default)]
    pub includes: Vec<Spanned<String>>,
    pub requires: Option<Vec<Spanned<String>>>,
    #[serde(default)]
    pub only_includes: bool,
    pub output_only: Option<Spanned<bool>>,
    pub program_only: Option<Spanned<bool>>,
    pub validator_args: Option<Spanned<Words>>,
    pub checker_args: Option<Spanned<Words>>,
    pub points_scale: Option<Spanned<f64>>,
    pub solution_args: Option<Words>,
    pub solution_files: Option<Spanned<String>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct KattisScoring {
    pub grader: Option<Spanned<Words>>,
    pub flags: Option<Words>,
    pub accept_score: Option<f64>,
    pub reject_score: Option<f64>,
    pub stop_at_reject: Option<bool>,
    pub full_score: Option<f64>,
    pub test_scores: Option<TestScores>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Include {
    pub language: Option<Spanned<String>>,
    pub files: Vec<Spanned<String>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stub {
    pub language: Spanned<String>,
    pub files: Vec<Spanned<String>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Submission {
    pub path: Spanned<String>,
    pub expect: Expectation,
    #[serde(default)]
    pub except: Named<Expectation>,
    pub language: Option<Spanned<String>>,
    pub entry: Option<String>,
    pub score: Option<f64>,
}

/// The `[language.NAME]` tables alone, read as rows so that a bad key has a place.
#[derive(Deserialize)]
pub struct LanguageKeys {
    #[serde(rename = "language")]
    _rows: Named<Language>,
}

/// A generated test.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Recipe {
    /// In the place of the task's own.
    pub generator: Option<Spanned<Words>>,
    pub args: Words,
    /// A short answer, without its final newline. A long one is pinned by its hash.
    pub answer: Option<String>,
    pub answer_blake3: Option<Pin>,
    pub blake3: Option<Pin>,
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct Pin(pub Hash);

impl TryFrom<String> for Pin {
    type Error = &'static str;

    fn try_from(digits: String) -> Result<Self, Self::Error> {
        Hash::from_hex(digits).map(Self).map_err(|_| "a BLAKE3 hash is 64 hexadecimal digits")
    }
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct Expectation(pub Expected);

const EXPECTATIONS: &[Expected] = &[
    Expected::ACCEPTED,
    Expected::ANY,
    Expected::new("partial", &[Partial]),
    Expected::new("wrong_answer", &[WrongAnswer]),
    Expected::new("time_limit", &[TimeLimit]),
    Expected::new("memory_limit", &[MemoryLimit]),
    Expected::new("output_limit", &[OutputLimit]),
    Expected::new("runtime_error", &[RuntimeError]),
    Expected::new("compile_error", &[CompileError]),
    Expected::new("any_failure", Expected::FAILURES),
    Expected::new("either", &[Accepted, TimeLimit]),
];

/// The name of the narrowest result that allows all of `expected`.
pub fn expectation_for(expected: Expected) -> &'static str {
    let covers = |known: &&Expected| expected.verdicts.iter().all(|&verdict| known.allows(verdict));
    EXPECTATIONS
        .iter()
        .filter(covers)
        .min_by_key(|known| known.verdicts.len())
        .map_or("any", |known| known.name)
}

impl TryFrom<String> for Expectation {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        if let Some(known) = EXPECTATIONS.iter().find(|known| known.name == name.replace(' ', "_"))
        {
            return Ok(Self(*known));
        }
        let hint = suggest(&name, EXPECTATIONS.iter().map(|known| known.name));
        Err(format!("unknown result `{name}`; {hint}"))
    }
}
