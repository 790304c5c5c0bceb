//! The JSON report. Fields may be added, with a default; none is renamed or removed.

use std::collections::BTreeMap;
use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use grader_base::text::Excerpts;
pub use grader_base::units::Bytes;
pub use grader_base::verdict::Verdict;

pub const SCHEMA_VERSION: u32 = 1;

/// The scores of one or more submissions on one task.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Report {
    pub schema_version: u32,
    #[serde(default)]
    pub grader_version: String,
    /// When the grading ended, as in `2026-03-14T09:30:00Z`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub date: Option<String>,
    pub task: TaskSummary,
    #[serde(default)]
    pub isolation: Isolation,
    /// Present when the report holds one part of a run that `--shard` divided.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<Shard>,
    /// In natural order of their paths.
    pub submissions: Vec<Submission>,
    /// The IOI's totals, when submissions came in a folder for each contestant.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub contestants: Vec<Contestant>,
    /// The files that were not graded. In a contest, they are listed by the contest instead.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub passed_over: Vec<PassedOver>,
}

/// The scores of many contestants on several tasks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Contest {
    pub schema_version: u32,
    /// One for each task.
    pub reports: Vec<Report>,
    /// Everyone, best first.
    pub standings: Vec<Standing>,
    /// The files that were not graded.
    #[serde(default)]
    pub passed_over: Vec<PassedOver>,
}

/// A contestant's result in a contest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Standing {
    pub name: String,
    /// Equal scores share a rank, as in 1, 2, 2, 4. Null if the score is.
    pub rank: Option<usize>,
    /// The sum of the tasks' totals. Null if one of those is.
    pub score: Option<f64>,
    /// The total on each task, by its name. Null when a judge error may have hidden a better result.
    pub tasks: BTreeMap<String, Option<f64>>,
    /// Why nothing of theirs was graded, if nothing was.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// A file or a folder among the submissions that was not graded.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct PassedOver {
    pub path: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub contestant: Option<String>,
    pub reason: String,
}

/// The task, with the limits that were in force.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct TaskSummary {
    pub name: String,
    pub max_score: f64,
    pub time_limit_ms: u64,
    /// Whether `time_limit_ms` is only the least that a derived limit can be. No run needed more, so
    /// every verdict is that of the true limit too.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub time_limit_may_be_longer: bool,
    /// The `--time-factor`, which `time_limit_ms` already includes. Absent if it was 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time_factor: Option<f64>,
    pub memory_limit_bytes: Bytes,
    #[serde(default)]
    pub output_limit_bytes: Bytes,
    /// The number of decimals that scores keep.
    #[serde(default = "two_decimals")]
    pub score_precision: u8,
    /// Whether some of the task's tests were left out, as by `--subtask` or `--test`.
    #[serde(default)]
    pub partial: bool,
    /// Whether it was a `--debug` run, whose flags and limits are not the contest's.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub debug: bool,
    /// BLAKE3 of the selected tests: their names, inputs and answers.
    #[serde(default)]
    pub tests_hash: String,
    /// BLAKE3 of the rest that decides a score: limits, subtasks, stubs, checker and manager.
    #[serde(default)]
    pub rules_hash: String,
    /// The same without the time limit.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub untimed_rules_hash: String,
}

fn two_decimals() -> u8 {
    2
}

/// The protection that solutions ran under; in a merged report, the weakest of its parts.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Isolation {
    /// The version of Landlock in use; 0 for none.
    pub landlock_abi: u32,
    pub seccomp: bool,
    /// A sentence for each protection that was missing.
    pub missing: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Shard {
    /// From 1 to `count`.
    pub index: usize,
    pub count: usize,
    /// BLAKE3 of the paths of all the submissions that were divided.
    pub submissions_hash: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Submission {
    pub path: String,
    /// The name of the contestant's folder.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub contestant: Option<String>,
    /// A row of the language table, `executable`, `outputs` or `unknown`.
    pub language: String,
    /// BLAKE3 of the source or executable, and of any submitted outputs.
    #[serde(default)]
    pub source_hash: String,
    /// Null after a judge error, which must not pass for a zero.
    pub score: Option<f64>,
    /// Why the submission could not be judged at all, as when its compiler is missing.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    pub compile: Compile,
    pub subtasks: Vec<SubtaskResult>,
    /// Every test of the task, once, in the task's order.
    pub tests: Vec<TestResult>,
    /// Sentences about well-known slips that it shows signs of.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub hints: Vec<String>,
    /// Its source code, up to 64 KiB of it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Compile {
    pub ok: bool,
    pub log: String,
    /// `function` when the solution was linked with a stub, else `program`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub interface: Option<String>,
    /// The first line of the compiler's version text.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub compiler: Option<String>,
    /// The commands that built it, with their flags.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub commands: Vec<String>,
    /// Where the compiler could not do as the task's flags ask, as with a standard that it lacks.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub remarks: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct SubtaskResult {
    pub name: String,
    pub points: f64,
    /// Null after a judge error.
    pub score: Option<f64>,
    pub verdict: Verdict,
    /// The names of its tests, those of included subtasks too.
    pub tests: Arc<[String]>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct TestResult {
    pub name: String,
    /// Whether it is one of the statement's examples, which contestants may see.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub example: bool,
    pub verdict: Verdict,
    /// From 0 to 1.
    pub outcome: f64,
    /// User and system time together.
    pub cpu_ms: f64,
    pub wall_ms: f64,
    /// Peak resident memory.
    pub memory_bytes: Bytes,
    pub message: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exit_code: Option<i32>,
    /// The signal that ended the solution, as in `SIGSEGV`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub signal: Option<String>,
    /// Whether a run near the time limit, beside other runs, was replaced by this one, made alone.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub remeasured: bool,
    /// Present when the test ran and was not accepted.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub excerpts: Option<Box<Excerpts>>,
}

/// A contestant's best result on each subtask, over all their submissions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Contestant {
    pub name: String,
    /// Null when a judge error may have hidden a better result.
    pub score: Option<f64>,
    pub subtasks: Vec<BestResult>,
    /// Why nothing of theirs was graded, if nothing was. The score is then 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct BestResult {
    pub name: String,
    pub score: Option<f64>,
    /// The path of the first submission that earned it. Empty if the contestant has none.
    pub submission: String,
}
