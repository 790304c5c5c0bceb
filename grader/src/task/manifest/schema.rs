//! subtasks.toml as it is written. docs/tasks.md describes the keys.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::{Spanned, Table, Value};

use crate::language::{Interface, Language};
use crate::score::Scoring;
use crate::task::{Expected, Io, Recipe, Stress};
use crate::text::{Whitespace, Words};

pub type Named<T> = BTreeMap<Spanned<String>, T>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Manifest {
    pub name: Spanned<String>,
    pub time_limit: Spanned<Value>,
    pub memory_limit: Spanned<Value>,
    pub output_limit: Option<Spanned<Value>>,
    pub helper_time_limit: Option<Spanned<Value>>,
    #[serde(rename = "type")]
    pub kind: Option<Spanned<Kind>>,
    #[serde(default)]
    pub scoring: Scoring,
    pub score_precision: Option<Spanned<u8>>,
    pub whitespace: Option<Whitespace>,
    pub interface: Option<Interface>,
    pub model: Option<Spanned<Words>>,
    pub validator: Option<Spanned<Words>>,
    pub generator: Option<Spanned<Words>>,
    pub shrinker: Option<Spanned<Words>>,
    pub checker: Option<Spanned<Checker>>,
    pub manager: Option<Spanned<Manager>>,
    pub stress: Option<Spanned<Stress>>,
    #[serde(default)]
    pub program: Named<Program>,
    #[serde(default)]
    pub language: Named<Table>,
    #[serde(default)]
    pub subtask: Vec<Subtask>,
    #[serde(default)]
    pub stub: Vec<Stub>,
    #[serde(default)]
    pub submission: Vec<Submission>,
    #[serde(default)]
    pub recipes: Named<Recipe>,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Batch,
    Communication,
    OutputOnly,
    BatchAndOutput,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Checker {
    pub kind: CheckerKind,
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
    pub program: Spanned<Words>,
    pub processes: Option<usize>,
    #[serde(default)]
    pub io: Io,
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

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Subtask {
    pub name: Spanned<String>,
    pub points: Spanned<f64>,
    #[serde(default)]
    pub includes: Vec<Spanned<String>>,
    #[serde(default)]
    pub only_includes: bool,
    pub output_only: Option<Spanned<bool>>,
    pub validator_args: Option<Spanned<Words>>,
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
    pub expect: Expected,
    #[serde(default)]
    pub except: Named<Expected>,
}

/// The `[language.NAME]` tables alone, read as rows so that a bad key has a place.
#[derive(Deserialize)]
pub struct LanguageKeys {
    #[serde(rename = "language")]
    _rows: Named<Language>,
}
