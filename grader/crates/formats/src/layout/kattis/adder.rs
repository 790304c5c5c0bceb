//! Adds a Kattis package's tests to the task, each with its rule and its input validators.

use super::names::*;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use blake3::Hash;
use serde_json::Value;

use super::data::{Folder, GroupSettings, TestFiles};
use super::flags::token_rules;
use super::problem::Problem;
use super::validators::{input_validators, output_validator, unused_output_validator};
use crate::layout::read::inside;
use crate::layout::yaml;
use grader_base::error::Result;
use grader_base::files::folder_of;
use grader_base::hash;
use grader_base::paths::without_steps_up;
use grader_task::{
    Batch, Call, Checker, Comparison, Extras, Group, Interactive, KattisProtocol, OutputFile,
    Protocol, Rule, RuleId, Source, Task, Test, TestId,
};

const OUTPUT_ARGS: [&str; 2] = ["output_validator_args", OUTPUT_FLAGS];
const INPUT_ARGS: [&str; 2] = ["input_validator_args", INPUT_FLAGS];

pub struct TestAdder<'a> {
    pub task: &'a mut Task,
    pub problem: &'a Problem<'a>,
    /// Every path from data/ under which a test is found.
    pub names: Vec<(String, TestId)>,
    output_validator: Option<Call>,
    input_validators: Vec<Call>,
    rules: HashMap<Hash, RuleId>,
    /// The tests so far, by their real files and by how they are run.
    tests: HashMap<(PathBuf, PathBuf, Hash), TestId>,
}

impl<'a> TestAdder<'a> {
    pub fn new(task: &'a mut Task, problem: &'a Problem) -> Result<Self> {
        let output_validator = output_validator(problem)?;
        if output_validator.is_none() {
            task.package.warnings.extend(unused_output_validator(problem));
        }
        let input_validators = input_validators(task)?;
        Ok(Self {
            task,
            problem,
            names: Default::default(),
            output_validator,
            input_validators,
            rules: Default::default(),
            tests: Default::default(),
        })
    }

    /// Whether a test's score may be other than its group's settings say.
    pub fn has_scores(&self) -> bool {
        self.problem.has_scores && self.output_validator.is_some()
    }

    /// The samples as a subtask that is worth nothing, if there are any.
    pub fn samples(&mut self, data: &Folder) -> Result<Option<Group>> {
        let Some(folder) = data.subfolder(SAMPLE) else { return Ok(None) };
        Ok(Some(Group::of_tests(SAMPLE, 0.0, self.add_all(folder, None)?)))
    }

    pub fn add_all(&mut self, folder: &Folder, scale: Option<f64>) -> Result<Vec<TestId>> {
        folder.all_tests().into_iter().map(|test| self.add(test, scale)).collect()
    }

    /// Adds a test, unless it is a link to an earlier one that is run in the same way. `scale` is
    /// the score that is shown as a full outcome.
    pub fn add(&mut self, files: &TestFiles, scale: Option<f64>) -> Result<TestId> {
        let root = self.problem.root;
        let [input, answer, folder] =
            ["in", "ans", "files"].map(|extension| format!("{DATA}/{}.{extension}", files.name));
        let input = inside(root, input)?;
        let answer = inside(root, answer)?;
        let folder = inside(root, folder)?;
        let extras = Extras {
            args: files.settings.words(&["args"])?,
            folder: folder.is_dir().then_some(folder),
        };
        let mut args = self.problem.yaml.words("validator_flags")?;
        args.extend(files.settings.words(&OUTPUT_ARGS)?);
        let how = hash::of_value(&(
            &args,
            &extras,
            extras.folder.as_deref().map(real).as_deref().map(hash::of_path_name),
        ));

        let key = (real(&input), real(&answer), how);
        let id = match self.tests.get(&key) {
            Some(&id) => id,
            None => {
                let rule = self.rule(
                    &files.settings,
                    &args,
                    extras,
                    how,
                    scale.filter(|scale| *scale > 0.0),
                )?;
                let has_answer =
                    self.task.rules[rule].needs_answer() || answer.symlink_metadata().is_ok();
                let test = Test::new(
                    &files.name,
                    Source::File(input),
                    has_answer.then_some(Source::File(answer)),
                );
                let id = self.task.add_test(Test { rule, ..test })?;
                self.tests.insert(key, id);
                id
            }
        };
        self.add_validators(id, &files.settings)?;
        self.names.push((files.name.clone(), id));
        Ok(id)
    }

    /// The rule for a test, which is added if it is new. `how` is a hash of `args` and `extras`.
    fn rule(
        &mut self,
        settings: &GroupSettings,
        args: &[String],
        extras: Extras,
        how: Hash,
        scale: Option<f64>,
    ) -> Result<RuleId> {
        let problem = self.problem;
        let scale = scale.filter(|_| self.has_scores());
        let key = hash::of_value(&(how, scale));
        if let Some(&id) = self.rules.get(&key) {
            return Ok(id);
        }
        let further_passes = problem.passes - 1;
        let protocol = Protocol::Kattis(KattisProtocol {
            scale,
            keeps_score: problem.has_scores,
            further_passes,
        });
        let output_file =
            if problem.takes_answers { OutputFile::Required } else { OutputFile::Refused };
        let batch = |checker| Rule::Batch(Batch { output_file, ..Batch::new(checker) });
        let mut rule = match self.output_validator.as_ref().map(|call| call.with_args(args)) {
            Some(validator) if problem.is_interactive => {
                Rule::Interactive(Interactive::new(validator, protocol))
            }
            Some(validator) => batch(Checker::Program(validator, protocol)),
            None => {
                let (yaml, key) = match settings.with(&OUTPUT_ARGS) {
                    (yaml, key) if yaml.has(key) => (yaml, key),
                    _ => (&problem.yaml, "validator_flags"),
                };
                let rules = token_rules(args).map_err(|cause| yaml.reject(key, cause))?;
                batch(Checker::Compare(Comparison::Tokens(rules)))
            }
        };
        *rule.extras_mut() = extras;
        let id = self.task.rules.len();
        self.task.rules.push(rule);
        self.rules.insert(key, id);
        Ok(id)
    }

    fn add_validators(&mut self, id: TestId, settings: &GroupSettings) -> Result<()> {
        let (yaml, key) = settings.with(&INPUT_ARGS);
        for validator in &self.input_validators {
            let name = validator.helper.source.file_stem().unwrap_or_default().to_string_lossy();
            let mut args = match yaml.get(key) {
                Some(Value::Object(by_name)) => {
                    let is_named = by_name.get("name").is_some_and(|named| *named == *name);
                    let own = by_name.get(if is_named { "flags" } else { &name });
                    own.and_then(yaml::words).unwrap_or_default()
                }
                _ => yaml.words(key)?,
            };
            args.extend(settings.words(&["args"])?);
            let known = &mut self.task.tests[id].validators;
            let call = validator.with_args(&args);
            if !known.contains(&call) {
                known.push(call);
            }
        }
        Ok(())
    }
}

/// The file that a path leads to, even if the copy of the package lacks it.
fn real(path: &Path) -> PathBuf {
    if let Ok(real) = path.canonicalize() {
        return real;
    }
    match path.read_link() {
        Ok(target) => without_steps_up(&folder_of(path).join(target)),
        Err(_) => path.to_owned(),
    }
}
