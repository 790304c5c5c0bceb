//! submissions.yaml, in which a package of the version 2025-09 states what each solution gets.

use super::names::*;
use std::path::Path;

use globset::{GlobBuilder, GlobMatcher};
use serde_json::Value;

use super::languages;
use super::solutions::CODES;
use crate::layout::read::inside;
use crate::layout::yaml::Yaml;
use grader_base::error::Result;
use grader_base::files::name_of;
use grader_base::paths::Root;
use grader_base::verdict::Verdict;
use grader_task::{Claim, Expected, JurySolution, Task, TestId};

const PATH: &str = "submissions/submissions.yaml";

/// What the folders mean, unless the file says otherwise under a folder's very name.
const USUAL: &str = "
accepted: {permitted: [AC]}
rejected: {required: [RTE, TLE, WA]}
wrong_answer: {permitted: [AC, WA], required: [WA]}
time_limit_exceeded: {permitted: [AC, TLE], required: [TLE]}
run_time_error: {permitted: [AC, RTE], required: [RTE]}
brute_force: {permitted: [AC, RTE, TLE], required: [RTE, TLE]}
";

/// Any other key is a pattern for tests.
const KEYS: [&str; 9] = [
    "language",
    "entrypoint",
    "authors",
    "model_solution",
    "permitted",
    "required",
    "score",
    "message",
    "use_for_time_limit",
];

pub struct Expectations<'a> {
    /// Each pattern for solutions, with its keys.
    entries: Vec<(String, Yaml)>,
    names: &'a [(String, TestId)],
}

/// What is stated of a solution besides its results.
#[derive(Default)]
pub struct Stated {
    pub is_model: bool,
    /// The tests that it must finish within the time limit, in order.
    pub timed: Vec<TestId>,
}

impl<'a> Expectations<'a> {
    pub fn read(root: &Root, names: &'a [(String, TestId)]) -> Result<Self> {
        let mut file = Yaml::read(&inside(root, PATH)?)?;
        for (folder, usual) in Yaml::parse(Path::new(PATH), USUAL.into())?.keys {
            let mut keys = usual.as_object().cloned().unwrap_or_default();
            keys.extend(file.part(&folder)?.keys);
            file.keys.insert(folder, Value::Object(keys));
        }
        let mut entries = Vec::new();
        for pattern in file.keys.keys() {
            entries.push((pattern.clone(), file.part(pattern)?));
        }
        Ok(Self { entries, names })
    }

    pub fn apply(&self, task: &Task, solution: &mut JurySolution, folder: &str) -> Result<Stated> {
        let name = format!("{folder}/{}", name_of(&solution.path));
        let mut stated = Stated::default();
        for (for_solutions, keys) in &self.entries {
            if !Pattern::new(for_solutions).matches(&name) {
                continue;
            }
            // The extension already tells which Python it gets.
            if let Some(code) = keys.text("language")?.filter(|code| !code.starts_with("python3")) {
                solution.language = Some(languages::rows(task, &code).pop().unwrap_or(code));
            }
            solution.entry = keys.text("entrypoint")?.or(solution.entry.take());
            stated.is_model |= keys.flag("model_solution")?;
            self.add_claims(task, solution, &mut stated, keys, None)?;
            for pattern in keys.keys.keys().filter(|key| !KEYS.contains(&key.as_str())) {
                self.add_claims(task, solution, &mut stated, &keys.part(pattern)?, Some(pattern))?;
            }
        }
        stated.timed.sort_unstable();
        stated.timed.dedup();
        Ok(stated)
    }

    /// `pattern` chooses the tests that the `keys` are about. Without one they are about all.
    fn add_claims(
        &self,
        task: &Task,
        solution: &mut JurySolution,
        stated: &mut Stated,
        keys: &Yaml,
        pattern: Option<&str>,
    ) -> Result<()> {
        let of_tests = Pattern::new(pattern.unwrap_or("*"));
        let chosen = self.names.iter().filter(|(name, _)| of_tests.matches(name));
        let tests: Vec<_> = chosen.map(|(_, id)| *id).collect();
        let timing = keys.text("use_for_time_limit")?.unwrap_or_default();
        let permitted = verdicts(keys, "permitted")?;
        let required =
            if timing == "upper" { vec![Verdict::TimeLimit] } else { verdicts(keys, "required")? };
        if timing == "lower" || timing != "false" && !permitted.contains(&Verdict::TimeLimit) {
            stated.timed.extend(&tests);
        }
        if keys.has("score") {
            solution.claims.extend(score_claim(task, keys, pattern)?);
        }
        let message = keys.text("message")?.unwrap_or_default();
        if pattern.is_none()
            && keys.words("permitted")? == ["AC"]
            && !keys.has("score")
            && folder_is_accepted(solution)
        {
            solution.each.fill(Expected::ACCEPTED);
        }
        if keys.has("permitted") || keys.has("required") || timing == "upper" || !message.is_empty()
        {
            let pattern = pattern.unwrap_or_default().to_owned();
            solution.claims.push(Claim::Tests { pattern, tests, permitted, required, message });
        }
        Ok(())
    }
}

/// Whether the solution is in accepted/. In another folder, it may be accepted on every test and
/// still get only a part of the score.
fn folder_is_accepted(solution: &JurySolution) -> bool {
    solution.path.parent().is_some_and(|folder| folder.ends_with(ACCEPTED))
}

/// What the key `score` claims. `None` for a group that is not one of the subtasks, since its score
/// is not reported.
fn score_claim(task: &Task, keys: &Yaml, group: Option<&str>) -> Result<Option<Claim>> {
    let ends: Result<Vec<f64>, _> = keys.words("score")?.iter().map(|end| end.parse()).collect();
    let (least, most) = match ends.as_deref() {
        Ok(&[score]) => (score, score),
        Ok(&[least, most]) => (least, most),
        _ => return Err(keys.reject("score", "expected a number, or a list of two")),
    };
    let subtask = match group {
        None | Some(SECRET) => None,
        Some(group) => match task.subtask_named(group.trim_start_matches("secret/")) {
            Ok(index) => Some(index),
            Err(_) => return Ok(None),
        },
    };
    Ok(Some(Claim::Score { subtask, least, most }))
}

/// The verdicts that `key` lists. An absent key stands for every verdict.
fn verdicts(keys: &Yaml, key: &str) -> Result<Vec<Verdict>> {
    let mut words = keys.words(key)?;
    if words.is_empty() {
        words = CODES.map(|code| code.name.to_owned()).into();
    }
    let mut verdicts = Vec::new();
    for word in words {
        let Some(code) = CODES.iter().find(|code| code.name == word) else {
            return Err(keys.reject(key, "expected a list of AC, WA, TLE and RTE"));
        };
        verdicts.extend(code.verdicts);
    }
    Ok(verdicts)
}

/// A pattern for solutions or tests. One that is malformed matches nothing.
struct Pattern(Option<GlobMatcher>);

impl Pattern {
    /// Blanks mean nothing in it, as in `{1, 2}`.
    fn new(text: &str) -> Self {
        let glob = GlobBuilder::new(&text.replace(' ', ""))
            .literal_separator(true)
            .empty_alternates(true)
            .build();
        Self(glob.ok().map(|glob| glob.compile_matcher()))
    }

    /// Whether it matches the path, or a folder above it.
    fn matches(&self, path: &str) -> bool {
        let Some(glob) = &self.0 else { return false };
        Path::new(&path.replace(' ', "")).ancestors().any(|part| glob.is_match(part))
    }
}
