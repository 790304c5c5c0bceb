//! subtasks.toml as it is read and written. docs/tasks.md describes the keys.

use std::collections::BTreeMap;

use blake3::Hash;
use serde::{Deserialize, Serialize};
use toml::{Spanned, Table, Value};

use grader_base::precision::Precision;
use grader_base::text::{Whitespace, Words, suggest};
use grader_base::verdict::Verdict::*;
use grader_engine::language::{Interface, Language};
use grader_task::{
    Checker, Combine, Comparison, Expected, Protocol, Scoring, Stress, TestScores, Wiring,
};

pub type Named<T> = BTreeMap<Spanned<String>, T>;

/// Every key may be absent, since `--set` lays such a manifest over a task of another layout.
#[derive(Serialize, Deserialize)]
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
    pub scoring: Option<ScoringWord>,
    pub score_precision: Option<Precision>,
    pub whitespace: Option<Whitespace>,
    pub answer_header: Option<String>,
    pub interface: Option<Interface>,
    pub model: Option<Spanned<Words>>,
    pub validator: Option<Spanned<Words>>,
    pub generator: Option<Spanned<Words>>,
    pub shrinker: Option<Spanned<Words>>,
    pub statement: Option<Vec<Spanned<String>>>,
    pub attachments: Option<Vec<Spanned<String>>>,
    pub checker: Option<Spanned<CheckerTable>>,
    pub manager: Option<Spanned<ManagerTable>>,
    pub stress: Option<Spanned<Stress>>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub program: Named<ProgramTable>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub language: Named<Table>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub subtask: Vec<GroupTable>,
    pub stub: Option<Vec<StubTable>>,
    pub include: Option<Vec<IncludeTable>>,
    pub submission: Option<Vec<SubmissionTable>>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub constants: BTreeMap<String, Value>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub recipes: Named<Recipe>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TaskType {
    Batch,
    Communication,
    OutputOnly,
    BatchAndOutput,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a file's name, or a list of names for one file")]
pub enum FileNames {
    One(String),
    Several(Vec<String>),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ScoringWord {
    Min,
    Product,
    Sum,
}

impl From<ScoringWord> for Scoring {
    fn from(scoring: ScoringWord) -> Self {
        Self::from(match scoring {
            ScoringWord::Min => Combine::Min,
            ScoringWord::Product => Combine::Product,
            ScoringWord::Sum => Combine::Mean,
        })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CheckerTable {
    pub kind: Option<CheckerKind>,
    pub ignore_case: Option<bool>,
    pub exact_spacing: Option<bool>,
    pub program: Option<Spanned<Words>>,
    pub absolute_tolerance: Option<f64>,
    pub relative_tolerance: Option<f64>,
    pub points_scale: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CheckerKind {
    WhiteDiff,
    Exact,
    Tokens,
    Cms,
    Testlib,
    Kattis,
}

impl From<Protocol> for CheckerKind {
    fn from(protocol: Protocol) -> Self {
        match protocol {
            Protocol::Cms => Self::Cms,
            Protocol::Testlib { .. } => Self::Testlib,
            Protocol::Kattis(_) => Self::Kattis,
        }
    }
}

impl From<&Checker> for CheckerKind {
    fn from(checker: &Checker) -> Self {
        match checker {
            Checker::Compare(Comparison::WhiteDiff | Comparison::TidyWhiteDiff) => Self::WhiteDiff,
            Checker::Compare(Comparison::Exact) => Self::Exact,
            Checker::Compare(Comparison::Tokens(_)) => Self::Tokens,
            Checker::Program(_, protocol) => (*protocol).into(),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ManagerTable {
    pub kind: Option<CheckerKind>,
    pub program: Option<Spanned<Words>>,
    pub points_scale: Option<f64>,
    pub processes: Option<usize>,
    pub io: Option<Wiring>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProgramTable {
    pub source: Spanned<String>,
    pub language: Option<Spanned<String>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<Spanned<String>>,
    pub flags: Option<Words>,
    pub installed: Option<Spanned<String>>,
}

/// A subtask, or a group inside one.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GroupTable {
    pub name: Spanned<String>,
    pub points: Option<Spanned<f64>>,
    pub tests: Option<Vec<Spanned<String>>>,
    pub scoring: Option<ScoringWord>,
    pub kattis: Option<Spanned<KattisTable>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub group: Vec<GroupTable>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub includes: Vec<Spanned<String>>,
    pub requires: Option<Vec<Spanned<String>>>,
    pub only_includes: Option<bool>,
    pub output_only: Option<Spanned<bool>>,
    pub program_only: Option<Spanned<bool>>,
    pub validator_args: Option<Spanned<Words>>,
    pub checker_args: Option<Spanned<Words>>,
    pub points_scale: Option<Spanned<f64>>,
    pub solution_args: Option<Words>,
    pub solution_files: Option<Spanned<String>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct KattisTable {
    pub grader: Option<Spanned<Words>>,
    pub flags: Option<Words>,
    pub accept_score: Option<f64>,
    pub reject_score: Option<f64>,
    pub stop_at_reject: Option<bool>,
    pub full_score: Option<f64>,
    pub test_scores: Option<TestScores>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct IncludeTable {
    pub language: Option<Spanned<String>>,
    pub files: Vec<Spanned<String>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StubTable {
    pub language: Spanned<String>,
    pub files: Vec<Spanned<String>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SubmissionTable {
    pub path: Spanned<String>,
    pub expect: Expectation,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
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
#[derive(Serialize, Deserialize)]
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

#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Pin(pub Hash);

impl From<Pin> for String {
    fn from(pin: Pin) -> Self {
        pin.0.to_string()
    }
}

impl TryFrom<String> for Pin {
    type Error = &'static str;

    fn try_from(digits: String) -> Result<Self, Self::Error> {
        Hash::from_hex(digits).map(Self).map_err(|_| "a BLAKE3 hash is 64 hexadecimal digits")
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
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

/// The name of the narrowest result that allows all that is expected.
impl From<Expectation> for String {
    fn from(Expectation(expected): Expectation) -> Self {
        let covers =
            |known: &&Expected| expected.verdicts.iter().all(|&verdict| known.allows(verdict));
        let narrowest = EXPECTATIONS.iter().filter(covers).min_by_key(|known| known.verdicts.len());
        narrowest.unwrap_or(&Expected::ANY).name.into()
    }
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
