//! A task as plain data, the same whichever layout it was loaded from.

mod check;
mod group;
mod jury;
mod program;
mod protocol;
mod rule;
mod scoring;
mod test;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use serde::Serialize;

pub use grader_base::compare::{Comparison, TokenRules};
pub use group::{Group, Member};
pub use jury::{Claim, DerivedTimeLimit, Expected, Jury, JurySolution, Stress};
pub use program::{Call, Helper, Include, Stub, Surroundings};
pub use protocol::{KattisProtocol, Protocol};
pub use rule::*;
pub use scoring::{Combine, Rejection, Scoring, TestScores, Units, Worth};
pub use test::{Generated, Source, Test, TestId};

use grader_base::error::{Error, Result};
use grader_base::limits::Limits;
use grader_base::paths::Root;
use grader_base::precision::Precision;
use grader_base::text::{Whitespace, first_number, is_example_name, suggest};
use grader_base::units::Bytes;
use grader_engine::language::{Interface, Languages};

/// A report's `rules_hash` is taken over [the serialised task](Self::rules_with). So a field is skipped only if it
/// cannot change a score, or if it is a path, whose file is then hashed instead. Reports of different
/// releases are merged by that hash, so a new field must be skipped while it has its default.
#[derive(Debug, Serialize)]
pub struct Task {
    #[serde(skip)]
    pub name: String,
    #[serde(skip)]
    pub limits: Limits,
    /// The CPU time of one run of a checker, validator, generator or manager.
    pub helper_time: Duration,
    #[serde(flatten)]
    pub allowed: Allowed,
    pub precision: Precision,
    /// How far test files are cleaned before a program sees them.
    pub whitespace: Whitespace,
    /// A first line that is left out of each stored answer that has it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub answer_header: Option<String>,
    /// Never empty. A test that is new to the task gets [`DEFAULT_RULE`].
    pub rules: Vec<Rule>,
    /// In the order in which they run.
    pub tests: Vec<Test>,
    /// The top groups of tests, whose scores add up to the total.
    pub subtasks: Vec<Group>,
    pub languages: Languages,
    /// The only languages that a solution may be in, if the task limits them.
    pub allowed_languages: Option<Vec<String>>,
    /// The form that a solution must have, if the task allows only one.
    pub interface: Option<Interface>,
    pub stubs: Vec<Stub>,
    pub includes: Vec<Include>,
    /// What each `{{NAME}}` stands for in the sources that belong to the task.
    pub constants: BTreeMap<String, String>,
    #[serde(skip)]
    pub jury: Jury,
    #[serde(skip)]
    pub package: Package,
}

/// What a solution may do or be, besides keeping to the limits of a run.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Allowed {
    /// Whether it may make files in its working folder.
    #[serde(rename = "allows_scratch_files")]
    pub scratch_files: bool,
    /// Whether it may start processes, as a script always may.
    #[serde(rename = "allows_processes")]
    pub processes: bool,
    /// The largest size of all its source files together.
    #[serde(rename = "source_limit")]
    pub source_size: Option<Bytes>,
}

/// Where a task was loaded from, and what the loader noticed there.
#[derive(Debug, Default)]
pub struct Package {
    pub root: Root,
    /// The file that describes the task, or its folder if there is none.
    pub manifest: PathBuf,
    /// The folder to which tests can be added. It is absent if the package is only ever read.
    pub tests_folder: Option<PathBuf>,
    /// True if the folder is the cache's copy of an archive.
    pub is_unpacked: bool,
    /// The other files that the loader has read.
    pub more_files: Vec<PathBuf>,
    /// The statement's files, and those that contestants get with it, each with its path from there.
    pub statement: Vec<(String, PathBuf)>,
    pub attachments: Vec<(String, PathBuf)>,
    /// Remarks on files that were passed over, but may have been meant as tests.
    pub warnings: Vec<String>,
    /// What the package does not say, and the loader has assumed.
    pub guesses: Vec<Remark>,
    /// What the package does not say, and the loader dares not assume. The user must set it.
    pub questions: Vec<Remark>,
    /// A file outside the task that may be its checker.
    pub possible_checker: Option<PathBuf>,
    /// Whether its format has Unix line ends, so that any others come from the copy.
    pub has_unix_tests: bool,
    /// Why nothing can be graded yet, as when a subtask is empty. Tests can still be added.
    pub unfinished: Option<String>,
}

/// A sentence about a setting. It no longer holds once the user has set that key.
#[derive(Debug)]
pub struct Remark {
    /// A key of subtasks.toml, such as `manager.processes`.
    pub key: &'static str,
    pub text: String,
}

impl Package {
    pub fn new(root: &Root, manifest: &str) -> Self {
        Self { root: root.clone(), manifest: root.join(manifest), ..Self::default() }
    }

    pub fn guess(&mut self, key: &'static str, text: impl Into<String>) {
        self.guesses.push(Remark { key, text: text.into() });
    }

    pub fn has_guessed(&self, key: &str) -> bool {
        self.guesses.iter().any(|guess| guess.key == key)
    }

    pub fn ask(&mut self, key: &'static str, text: impl Into<String>) {
        self.questions.push(Remark { key, text: text.into() });
    }
}

impl Task {
    /// A task with CMS's defaults and no tests, for a layout to fill in.
    pub fn new(package: Package, name: &str, cpu: Duration, memory: Bytes) -> Result<Self> {
        Ok(Self {
            name: name.to_owned(),
            limits: Limits { cpu, memory, output: Bytes::mib(64) },
            helper_time: Duration::from_secs(10),
            allowed: Allowed::default(),
            precision: Precision(2),
            whitespace: Whitespace::Raw,
            answer_header: None,
            rules: Vec::new(),
            tests: Vec::new(),
            subtasks: Vec::new(),
            languages: Languages::built_in()?,
            allowed_languages: None,
            interface: None,
            stubs: Vec::new(),
            includes: Vec::new(),
            constants: BTreeMap::new(),
            jury: Jury::default(),
            package,
        })
    }

    /// All that decides a score, if the time limit is `cpu`.
    pub fn rules_with(&self, cpu: Duration) -> impl Serialize {
        #[derive(Serialize)]
        struct Rules<'a> {
            name: &'a str,
            limits: Limits,
            #[serde(flatten)]
            rest: &'a Task,
        }
        Rules { name: &self.name, limits: Limits { cpu, ..self.limits }, rest: self }
    }

    pub fn max_score(&self) -> f64 {
        self.precision.total(self.subtasks.iter().map(|subtask| subtask.points))
    }

    /// The limits of one run of a helper, which are CMS's.
    pub fn helper_limits(&self) -> Limits {
        let output = self.limits.output.max(Bytes::mib(64));
        Limits { cpu: self.helper_time, memory: Bytes::gib(4), output }
    }

    /// The larger of a helper's and a contestant's limits, so that even a slow model can answer.
    pub fn generous_limits(&self) -> Limits {
        let helper = self.helper_limits();
        let solution = self.limits;
        let cpu = helper.cpu.max(solution.cpu);
        let memory = helper.memory.max(solution.memory);
        Limits { cpu, memory, output: grader_base::bounds::TEST_FILE }
    }

    pub fn takes_output_files(&self) -> bool {
        self.rules.iter().any(|rule| rule.output_file() != OutputFile::Refused)
    }

    /// The index of a subtask, or a message that suggests another name.
    pub fn subtask_named(&self, name: &str) -> Result<usize, String> {
        let names = self.subtasks.iter().map(|subtask| subtask.name.as_str());
        match names.clone().position(|known| known == name) {
            Some(index) => Ok(index),
            None => Err(format!("unknown subtask `{name}`; {}", suggest(name, names))),
        }
    }

    /// As [`Self::subtask_named`], but on the command line `3` may stand for `subtask3`. If no name
    /// has a number, it is the third subtask with points.
    pub fn subtask_meant(&self, word: &str) -> Result<usize, String> {
        let (Err(unknown), Ok(wanted)) = (self.subtask_named(word), word.parse::<usize>()) else {
            return self.subtask_named(word);
        };
        let number = |index: usize| first_number(&self.subtasks[index].name)?.parse::<usize>().ok();
        let mut indices: Vec<_> = (0..self.subtasks.len()).collect();
        if indices.iter().any(|&index| number(index).is_some()) {
            indices.retain(|&index| number(index) == Some(wanted));
            return if let [only] = indices[..] { Ok(only) } else { Err(unknown) };
        }
        indices.retain(|&index| self.subtasks[index].points > 0.0);
        indices.get(wanted.wrapping_sub(1)).copied().ok_or(unknown)
    }

    /// The tests that the statement shows, as far as the package or their names tell.
    pub fn examples(&self) -> Vec<TestId> {
        let mut examples: Vec<_> = (0..self.tests.len()).collect();
        examples.retain(|&id| self.tests[id].is_example || is_example_name(&self.tests[id].name));
        for subtask in &self.subtasks {
            if subtask.points == 0.0 && is_example_name(&subtask.name) {
                examples.extend(subtask.tests());
            }
        }
        examples.sort_unstable();
        examples.dedup();
        examples
    }

    /// For each test, whether it is an example beyond doubt. `sample-large` may well be secret.
    pub fn public_tests(&self) -> Vec<bool> {
        let is_plain_example = |name: &str| {
            let mut parts =
                name.split('/').map(|part| part.trim_matches(|c: char| !c.is_alphabetic()));
            is_example_name(name)
                && parts.any(|part| is_example_name(part) && part.chars().all(char::is_alphabetic))
        };
        let mut is_public: Vec<_> =
            self.tests.iter().map(|test| test.is_example || is_plain_example(&test.name)).collect();
        for subtask in &self.subtasks {
            if subtask.points == 0.0 && is_plain_example(&subtask.name) {
                subtask.tests().into_iter().for_each(|id| is_public[id] = true);
            }
        }
        is_public
    }

    /// Whether the model is asked for the answer to a new input.
    pub fn asks_model(&self) -> bool {
        let rule = self.default_rule();
        rule.needs_answer() || rule.can_use_models_answer() && self.jury.model.is_some()
    }

    pub fn has_validator(&self) -> bool {
        self.subtasks.iter().any(|subtask| !subtask.validators.is_empty())
    }

    /// The checkers, managers and group graders that a score depends on.
    pub fn judging_calls(&self) -> Vec<&Call> {
        let mut calls: Vec<_> = self.rules.iter().flat_map(Rule::calls).collect();
        for group in self.subtasks.iter().flat_map(Group::with_inner_groups) {
            calls.extend(group.scoring.program());
        }
        calls
    }

    /// `text` with the value of each constant in the place of its name.
    pub fn with_constants(&self, text: Vec<u8>) -> Vec<u8> {
        if self.constants.is_empty() {
            return text;
        }
        let mut text = match String::from_utf8(text) {
            Ok(text) => text,
            Err(not_text) => return not_text.into_bytes(),
        };
        for (name, value) in &self.constants {
            text = text.replace(&["{{", name, "}}"].concat(), value);
        }
        text.into_bytes()
    }

    /// Keeps only these tests, in the order in which each is first named. They must include all that
    /// the subtasks use.
    pub fn keep_tests(&mut self, order: &[TestId]) {
        let mut old: Vec<_> = std::mem::take(&mut self.tests).into_iter().map(Some).collect();
        let mut new_ids = vec![None; old.len()];
        for &id in order {
            if let Some(test) = old[id].take() {
                new_ids[id] = Some(self.tests.len());
                self.tests.push(test);
            }
        }
        for subtask in &mut self.subtasks {
            subtask.change_tests(&mut |id| *id = new_ids[*id].unwrap_or_default());
        }
        let mut lists = Vec::new();
        for claim in self.jury.solutions.iter_mut().flat_map(|solution| &mut solution.claims) {
            if let Claim::Tests { tests, .. } = claim {
                lists.push(tests);
            }
        }
        lists.extend(
            self.jury.time_limit.iter_mut().flat_map(|rule| &mut rule.runs).map(|run| &mut run.1),
        );
        for list in lists {
            *list = list.iter().filter_map(|&id| new_ids[id]).collect();
            list.sort_unstable();
        }
    }

    /// Adds a test, and returns its index.
    pub fn add_test(&mut self, test: Test) -> Result<TestId> {
        self.tests.push(test);
        grader_base::bounds::TESTS.check("the task has", self.tests.len()).map_err(Error::task)?;
        Ok(self.tests.len() - 1)
    }

    pub fn default_rule(&self) -> &Rule {
        &self.rules[DEFAULT_RULE]
    }
}
