//! problem.yaml, and the other files that can hold a Kattis package's limits.

use super::names::*;
use std::collections::BTreeMap;
use std::time::Duration;

use serde_json::Value;

use super::legacy::top_of_range;
use crate::layout::known::Known;
use crate::layout::read::{existing, fault_at, fault_in, folder_name, read_text, seconds};
use crate::layout::yaml::{Yaml, scalar};
use grader_base::bounds;
use grader_base::error::Result;
use grader_base::limits::Limits;
use grader_base::paths::Root;
use grader_base::units::Bytes;
use grader_task::{DerivedTimeLimit, Package, Task};

/// The specification's typical default.
const MEMORY_LIMIT: Bytes = Bytes::gib(2);

const KEYS: Known = Known(
    "problem_format_version type name uuid version author authors credits source source_url \
                    license rights_owner embargo_until embargo-until limits validation validator_flags grading \
                    scoring keywords languages allow_file_writing constants",
);
const LIMITS: Known = Known(
    "time_limit time_multiplier time_multipliers time_safety_margin time_resolution memory \
                      output code compilation_time compilation_memory validation_time validation_memory \
                      validation_output validation_passes visualizer_time generator_time",
);

const GRADING_KEYS: Known =
    Known("objective show_test_data_groups accept_score reject_score range on_reject");
const MULTIPLIERS: Known = Known("ac_to_time_limit time_limit_to_tle");
const DOMJUDGE_KEYS: Known =
    Known("timelimit name probid short-name externalid color points allow_submit allow_judge");

pub struct Problem<'a> {
    pub root: &'a Root,
    pub yaml: Yaml,
    pub is_legacy: bool,
    pub is_scoring: bool,
    pub is_interactive: bool,
    /// Whether outputs are submitted as files.
    pub takes_answers: bool,
    /// Whether the package says that it has an output validator of its own.
    pub needs_validator: bool,
    /// Whether that validator may give scores.
    pub has_scores: bool,
    pub passes: usize,
}

impl<'a> Problem<'a> {
    pub fn read(root: &'a Root) -> Result<Self> {
        let yaml = Yaml::read(&root.join(MANIFEST))?;
        let versions = [
            "legacy",
            "legacy-icpc",
            "2025-09",
            "2025-09-draft",
            "2023-07",
            "2023-07-draft",
            "draft",
        ];
        let is_legacy = yaml.choice("problem_format_version", &versions)?.starts_with("legacy");
        let mut words = Vec::new();
        for (key, known) in [
            (TYPE, ["pass-fail", "scoring", "interactive", "multi-pass", "submit-answer"]),
            (VALIDATION, ["default", "custom", "interactive", "multi-pass", "score"]),
        ] {
            for word in yaml.words(key)? {
                if !known.contains(&word.as_str()) {
                    return Err(yaml.reject_choice(key, &word, &known));
                }
                words.push(word);
            }
        }
        let has = |word: &str| words.iter().any(|own| own == word);
        for key in ["grading.objective", "scoring.objective"] {
            yaml.choice(key, &["max"])?;
        }
        yaml.part("limits")?.refuse_unknown(LIMITS)?;
        if root.join("static_validator").exists() {
            return Err(fault_in(
                &root.join("static_validator"),
                "static validators are not supported",
            ));
        }
        let passes = if has("multi-pass") {
            yaml.number("limits.validation_passes")?.unwrap_or(2.0)
        } else {
            1.0
        };
        let passes = passes.max(1.0) as usize;
        bounds::PASSES
            .check("it has", passes)
            .map_err(|cause| yaml.reject("limits.validation_passes", cause))?;
        Ok(Self {
            root,
            is_legacy,
            is_scoring: has("scoring"),
            is_interactive: has("interactive"),
            takes_answers: has("submit-answer"),
            needs_validator: has("custom") || has("interactive") || has("multi-pass"),
            has_scores: has("score") || has("scoring") && !is_legacy,
            passes,
            yaml,
        })
    }

    /// A task with the package's limits, and no tests yet.
    pub fn task(&self) -> Result<Task> {
        let yaml = &self.yaml;
        let package = Package::new(self.root, MANIFEST);
        let memory = self.size(MEMORY, Bytes::mib(1))?;
        let time_limit = self.time_limit()?;
        let cpu = time_limit.unwrap_or(Duration::from_secs(1));
        let mut task =
            Task::new(package, &folder_name(self.root), cpu, memory.unwrap_or(MEMORY_LIMIT))?;
        if memory.is_none() {
            task.package.guess("memory_limit", format!("a memory limit of {MEMORY_LIMIT}"));
        }
        task.limits.output = self.size(OUTPUT, Bytes::mib(1))?.unwrap_or(Bytes::mib(8));
        if time_limit.is_none() && !self.takes_answers {
            task.jury.time_limit = Some(self.time_limit_rule(task.limits)?);
        }
        task.allowed.source_size = self.size(CODE, Bytes::kib(1))?;
        task.helper_time = seconds(yaml.number(VALIDATION_TIME)?.unwrap_or(60.0));
        let given = task.helper_limits();
        for (key, most) in
            [("limits.validation_memory", given.memory), ("limits.validation_output", given.output)]
        {
            if self.size(key, Bytes::mib(1))?.is_some_and(|wanted| wanted > most) {
                return Err(yaml.reject(key, format!("more than {most} is not supported")));
            }
        }
        task.allowed.scratch_files = yaml.flag("allow_file_writing")?;
        task.constants = self.constants()?;
        task.package.more_files =
            [TIME_LIMIT_FILE, DOMJUDGE].map(|name| self.root.join(name)).into();
        // Judges add keys of their own here, for their catalogues.
        task.package.warnings.extend(yaml.unknown(KEYS));
        for part in [GRADING, "scoring"] {
            task.package.warnings.extend(yaml.part(part)?.unknown(GRADING_KEYS));
        }
        if !self.is_scoring && yaml.has("grading.accept_score") {
            let cause = "it is ignored without `type: scoring`";
            task.package.warnings.push(yaml.reject("grading.accept_score", cause).message);
        }
        let multipliers = yaml.part("limits")?.part("time_multipliers")?;
        task.package.warnings.extend(multipliers.unknown(MULTIPLIERS));
        self.look_through_domjudge_keys(&mut task.package)?;
        Ok(task)
    }

    fn look_through_domjudge_keys(&self, package: &mut Package) -> Result<()> {
        for (number, key, _) in self.lines_of(DOMJUDGE)? {
            let at = |cause| fault_at(&self.root.join(DOMJUDGE), number, cause).message;
            if key.starts_with("special_") {
                package.ask(
                    "checker",
                    at(format!(
                        "`{key}` names a way of judging that only a DOMjudge server has. \
                     Say how outputs are judged, as in --set checker.kind=tokens"
                    )),
                );
            } else if let Some(remark) = DOMJUDGE_KEYS.remark("key", &key) {
                package.warnings.push(at(format!("`{key}`: {remark}")));
            }
        }
        Ok(())
    }

    /// The number, the key and the value of each line of a file that need not exist. A line that is
    /// only a value is a time limit, except in the file for DOMjudge.
    fn lines_of(&self, name: &str) -> Result<Vec<(usize, String, String)>> {
        let mut lines = Vec::new();
        if !self.root.join(name).exists() {
            return Ok(lines);
        }
        for (number, line) in (1..).zip(read_text(&existing(self.root, name)?)?.lines()) {
            let (key, value) = match line.split_once('=') {
                _ if line.trim_start().starts_with([';', '#']) => continue,
                Some(pair) => pair,
                None if name != DOMJUDGE && !line.trim().is_empty() => (DOMJUDGE_TIME_LIMIT, line),
                None => continue,
            };
            lines.push((number, key.trim().into(), value.trim().trim_matches(['\'', '"']).into()));
        }
        Ok(lines)
    }

    /// The settings that early packages have under `grading`. As in problemtools, they replace
    /// those of every group.
    pub fn settings_of_all_groups(&self) -> Result<serde_json::Map<String, Value>> {
        let grading = self.yaml.part(GRADING)?;
        let mut settings = serde_json::Map::new();
        for key in [ACCEPT_SCORE, REJECT_SCORE] {
            settings.extend(grading.number(key)?.map(|score| (key.into(), score.into())));
        }
        top_of_range(&grading)?;
        settings.extend(grading.get(RANGE).map(|range| (RANGE.into(), range.clone())));
        let on_reject = match grading.choice(ON_REJECT, &["worst_error", "first_error", "grade"])? {
            "first_error" => Some(BREAK),
            "grade" => Some(CONTINUE),
            _ => None,
        };
        settings.extend(on_reject.map(|word| (ON_REJECT.into(), word.into())));
        Ok(settings)
    }

    pub fn size(&self, key: &str, unit: Bytes) -> Result<Option<Bytes>> {
        Ok(self.yaml.number(key)?.map(|count| Bytes((count * unit.0 as f64) as u64)))
    }

    fn time_limit(&self) -> Result<Option<Duration>> {
        if let Some(limit) = self.yaml.number("limits.time_limit")? {
            return Ok(Some(seconds(limit)));
        }
        for name in [TIME_LIMIT_FILE, DOMJUDGE] {
            let mut lines = self.lines_of(name)?.into_iter();
            if let Some((number, _, value)) = lines.find(|line| line.1 == DOMJUDGE_TIME_LIMIT) {
                let fault =
                    |_| fault_at(&self.root.join(name), number, "expected a number of seconds");
                return Ok(Some(seconds(value.parse().map_err(fault)?)));
            }
        }
        Ok(None)
    }

    /// How a missing time limit is derived. The runs to measure are added with the solutions.
    fn time_limit_rule(&self, limits: Limits) -> Result<DerivedTimeLimit> {
        let key = self
            .yaml
            .synonym(&["limits.time_multiplier", "limits.time_multipliers.ac_to_time_limit"]);
        let multiplier = self.yaml.number(key)?.unwrap_or(if self.is_legacy { 5.0 } else { 2.0 });
        let step = seconds(self.yaml.number("limits.time_resolution")?.unwrap_or(1.0));
        let step = bounds::time_limit(step)
            .map_err(|cause| self.yaml.reject("limits.time_resolution", cause))?;
        Ok(DerivedTimeLimit { runs: Vec::new(), multiplier, step, limits })
    }

    /// A constant is one value, or a `value` with other spellings that are named `NAME.SPELLING`.
    fn constants(&self) -> Result<BTreeMap<String, String>> {
        let mut constants = BTreeMap::new();
        for (name, written) in &self.yaml.part("constants")?.keys {
            let only = serde_json::Map::from_iter([("value".to_owned(), written.clone())]);
            for (spelling, value) in written.as_object().unwrap_or(&only) {
                let value = scalar(value)
                    .ok_or_else(|| self.yaml.reject(name, "expected a single value"))?;
                if spelling == "value" {
                    constants.insert(name.clone(), value.clone());
                }
                constants.insert(format!("{name}.{spelling}"), value);
            }
        }
        Ok(constants)
    }
}
