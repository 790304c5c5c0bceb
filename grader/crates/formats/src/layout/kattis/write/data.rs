//! The folders under data/: a group of tests each, with the settings that score it.

use crate::layout::kattis::names::*;
use std::collections::HashMap;

use super::{ValidatedBy, Validation, put_program};
use crate::layout::kattis::flags;
use crate::writing::adapter::Counting;
use crate::writing::draft::{Content, plain_name};
use crate::writing::judging::{Judging, Sources};
use crate::writing::validators::Validators;
use crate::writing::yaml::YamlText;
use crate::writing::{Draft, Original};
use grader_base::error::Result;
use grader_engine::language::Interface;
use grader_task::{Combine, Comparison, Group, Member, Scoring, TestId};

/// Graders print six decimals.
fn rounded(score: f64) -> f64 {
    grader_base::precision::Precision(6).round(score)
}

pub struct Data<'a, 'd> {
    original: Original<'a>,
    draft: &'d mut Draft,
    validation: Validation,
    validators: Validators<'a>,
    /// The path, without an extension, at which each test was first written.
    written: HashMap<TestId, String>,
}

/// How a folder is scored.
struct Payment {
    /// It has units only if it is the task's own.
    scoring: Scoring,
    /// What the folder earns at best.
    worth: f64,
    /// What an accepted test in it earns.
    of_test: f64,
    counting: Counting,
}

impl Payment {
    fn least(worth: f64) -> Self {
        let scoring = Scoring { stops_at_rejection: true, ..Scoring::default() };
        Self { scoring, worth, of_test: worth, counting: Counting::Share }
    }

    /// Each member earns its part, whatever happens to the others.
    fn in_parts(worth: f64, combine: Combine, of_test: f64) -> Self {
        let scoring = Scoring { passes_with_any: true, ..combine.into() };
        Self { scoring, worth, of_test, counting: Counting::Share }
    }

    /// How much the task's own scores are scaled.
    fn factor(&self) -> f64 {
        self.scoring.units().filter(|own| own.full > 0.0).map_or(1.0, |own| self.worth / own.full)
    }

    fn worth_of(&self, inner: &Group) -> f64 {
        match (self.scoring.units(), inner.scoring.units()) {
            (Some(_), Some(own)) if inner.requires.is_empty() => own.full * self.factor(),
            (Some(_), _) => inner.points * self.factor(),
            (None, _) if self.scoring.takes_least() => self.worth,
            (None, _) => inner.points * self.of_test,
        }
    }
}

impl<'a, 'd> Data<'a, 'd> {
    pub fn new(original: Original<'a>, draft: &'d mut Draft, validation: Validation) -> Self {
        let validators = Validators::new(original);
        Self { original, draft, validation, validators, written: HashMap::new() }
    }

    /// Returns the input validators that the folders call for.
    pub fn put(mut self, is_scoring: bool) -> Result<Validators<'a>> {
        if is_scoring {
            self.put_scored()?;
        } else {
            self.put_pass_fail();
        }
        Ok(self.validators)
    }

    /// The examples, unless they are in the form that a secret stub reads.
    fn samples(&mut self) -> Vec<TestId> {
        let task = self.original.task;
        let is_public = self.original.task.public_tests();
        let samples = Vec::from_iter((0..task.tests.len()).filter(|&id| is_public[id]));
        if samples.is_empty() {
            return samples;
        }
        if task.interface == Some(Interface::Function) {
            self.draft.note(
                "the examples stay secret, since they are in the form that the secret stub reads",
            );
            return Vec::new();
        }
        if self.validation.is_interactive {
            self.draft.note(
                "Kattis shows an interactive example only from a file data/sample/NAME.interaction",
            );
        }
        samples
    }

    fn put_pass_fail(&mut self) {
        let samples = self.samples();
        let mut secret = Vec::from_iter(0..self.original.tests.len());
        if samples.len() < secret.len() {
            secret.retain(|id| !samples.contains(id));
        }
        for (folder, tests) in [(SAMPLE_FOLDER, samples), (SECRET_FOLDER, secret)] {
            let payment = Payment::least(1.0);
            let number = self.validators.add(&tests);
            for (path, run) in self.divide_by_flags(folder, &tests, &payment) {
                self.put_with_flags(
                    &path,
                    YamlText::default(),
                    &payment,
                    Some(run[0]),
                    Some(number),
                );
                for (position, &id) in run.iter().enumerate() {
                    self.put_test(&path, position, run.len(), id);
                }
            }
        }
    }

    fn put_scored(&mut self) -> Result<()> {
        let task = self.original.task;
        let samples = self.samples();
        let total = task.subtasks.iter().map(|subtask| rounded(subtask.points)).sum();
        let secret = Payment::in_parts(total, Combine::Sum, 0.0);
        self.put_settings(SECRET_FOLDER, &secret, None, None);
        let scoring = Scoring { counts_only_last: true, ..Combine::Sum.into() };
        self.put_settings(DATA, &Payment { scoring, ..secret }, None, None);
        if !samples.is_empty() {
            let payment = Payment { scoring: Scoring::default(), ..Payment::least(0.0) };
            self.put_tests(SAMPLE_FOLDER, &samples, &payment);
        }
        let mut subtasks = Vec::from_iter(&task.subtasks);
        if subtasks.len() > 1 {
            subtasks.retain(|one| {
                one.points > 0.0 || !one.tests().iter().all(|id| samples.contains(id))
            });
        }
        // Kattis runs the folders in the order of their names.
        let names: Vec<_> = subtasks.iter().map(|subtask| plain_name(&subtask.name)).collect();
        let is_in_order = names.is_sorted_by(|a, b| a < b);
        for (position, (subtask, name)) in subtasks.iter().zip(&names).enumerate() {
            let name =
                if is_in_order { name.clone() } else { numbered(position, names.len(), name) };
            self.put_group(&format!("{SECRET_FOLDER}/{name}"), subtask, subtask.points)?;
        }
        Ok(())
    }

    fn put_group(&mut self, path: &str, group: &Group, worth: f64) -> Result<()> {
        if group.requires.is_empty() {
            return self.put_members(path, group, worth);
        }
        self.put_settings(path, &Payment::least(worth), None, None);
        self.put_tests(
            &format!("{path}/1-required"),
            &group.requires,
            &Payment { counting: Counting::Gate, ..Payment::least(worth) },
        );
        self.put_members(&format!("{path}/2-own"), group, worth)
    }

    fn put_members(&mut self, path: &str, group: &Group, worth: f64) -> Result<()> {
        let tests = group.direct_tests();
        let mut weight = tests.len() as f64;
        for member in &group.members {
            if let Member::Group(inner) = member {
                weight += inner.points;
            }
        }
        let has_only_tests = tests.len() == group.members.len();
        let payment = match (group.scoring.units(), &group.scoring.combine) {
            (Some(units), _) => self.own_payment(group, units.accepted, worth)?,
            (None, Combine::Mean) if has_only_tests => {
                Payment::in_parts(worth, Combine::Mean, worth)
            }
            (None, Combine::Mean) if weight > 0.0 => {
                Payment::in_parts(worth, Combine::Sum, worth / weight)
            }
            (None, Combine::Product) if self.validation.has_scores || !has_only_tests => {
                self.draft.refuse(format!("`{}` multiplies its tests' outcomes", group.name));
                return Ok(());
            }
            (None, _) => Payment::least(worth),
        };
        if has_only_tests {
            self.put_tests(path, &tests, &payment);
            return Ok(());
        }
        if self.divide_by_flags(path, &tests, &payment).len() > 1 {
            self.refuse_mixed_flags(path);
        }
        let number = self.validators.add(&group.member_tests());
        self.put_settings(path, &payment, tests.first().copied(), Some(number));
        let mut sum_so_far = 0.0;
        for (position, member) in group.members.iter().enumerate() {
            match member {
                Member::Test(id) | Member::Included(id) => {
                    self.put_test(path, position, group.members.len(), *id)
                }
                Member::Group(inner) => {
                    let name = inner.name.rsplit('/').next().unwrap_or_default();
                    let name = numbered(position, group.members.len(), &plain_name(name));
                    let mut worth = payment.worth_of(inner);
                    if group.scoring.shares_out_points() && !payment.scoring.takes_least() {
                        // Shares that were rounded one by one could add up to more than the range.
                        let before = rounded(sum_so_far);
                        sum_so_far += worth;
                        worth = rounded(rounded(sum_so_far) - before);
                    }
                    self.put_group(&format!("{path}/{name}"), inner, worth)?;
                }
            }
        }
        Ok(())
    }

    /// For a group that counts in units, as Kattis does.
    fn own_payment(&mut self, group: &Group, accepted: f64, worth: f64) -> Result<Payment> {
        let scoring = &group.scoring;
        let mut payment = Payment {
            scoring: scoring.clone(),
            worth,
            of_test: accepted,
            counting: Counting::Score,
        };
        payment.of_test *= payment.factor();
        if payment.factor() != 1.0 && (self.validation.has_scores || scoring.program().is_some())
            || scoring.counts_only_last
        {
            self.draft
                .refuse(format!("the grader of `{}` cannot be used in this place", group.name));
        }
        if let Some(grader) = scoring.program() {
            let folder = format!("{GRADERS}/grader");
            let sources = Sources::of(self.original, &grader.helper)?;
            let is_first = !self.draft.files.keys().any(|path| path.starts_with(&folder));
            let is_same = |name: &str| self.draft.has(&format!("{folder}/{name}"));
            if !is_first && !is_same(&sources.main.name) && !is_same("run") {
                self.draft.refuse("the groups have different graders");
            }
            put_program(&sources, self.draft, &folder);
        }
        Ok(payment)
    }

    /// A folder of tests alone.
    fn put_tests(&mut self, path: &str, tests: &[TestId], payment: &Payment) {
        let number = self.validators.add(tests);
        let runs = self.divide_by_flags(path, tests, payment);
        if runs.len() > 1 {
            if !payment.scoring.takes_least() || payment.scoring.units().is_some() {
                self.refuse_mixed_flags(path);
            }
            self.put_settings(path, payment, None, Some(number));
        }
        for (path, run) in runs {
            self.put_settings(&path, payment, Some(run[0]), Some(number));
            for (position, &id) in run.iter().enumerate() {
                self.put_test(&path, position, run.len(), id);
            }
        }
    }

    fn refuse_mixed_flags(&mut self, path: &str) {
        self.draft.refuse(format!("the tests of {path} are checked in different ways"));
    }

    /// The validator's flags belong to a folder, so tests with other flags get a subfolder.
    fn divide_by_flags(
        &mut self,
        path: &str,
        tests: &[TestId],
        payment: &Payment,
    ) -> Vec<(String, Vec<TestId>)> {
        let flags: Vec<_> = tests.iter().map(|&id| (self.output_flags(id, payment), id)).collect();
        let runs: Vec<_> = flags.chunk_by(|a, b| a.0 == b.0).collect();
        let mut folders = Vec::new();
        for (position, run) in runs.iter().enumerate() {
            let mut path = path.to_owned();
            if runs.len() > 1 {
                path += &format!("/{}", numbered(position, runs.len(), "part"));
            }
            folders.push((path, run.iter().map(|&(_, id)| id).collect()));
        }
        folders
    }

    fn output_flags(&mut self, id: TestId, payment: &Payment) -> String {
        let task = self.original.task;
        let judging = Judging::of(task, &task.rules[task.tests[id].rule]);
        if let Some(Comparison::Tokens(rules)) = judging.comparison
            && self.validation.by == ValidatedBy::Default
        {
            return flags::of_token_rules(rules).join(" ");
        }
        if let Some(arg) = judging.args.iter().find(|arg| arg.split_whitespace().ne([arg.as_str()]))
        {
            self.draft.refuse(format!("the checker's argument `{arg}` is not one word"));
        }
        let mut flags = Vec::new();
        if self.validation.by == ValidatedBy::Adapter && self.validation.has_scores {
            flags.push(payment.counting.args(payment.of_test, judging.protocol));
        }
        flags.extend(judging.args);
        flags.join(" ")
    }

    /// Every key is written, since a folder inherits those that it lacks.
    fn put_settings(
        &mut self,
        path: &str,
        payment: &Payment,
        first_test: Option<TestId>,
        number: Option<usize>,
    ) {
        let Payment { scoring, worth, of_test, .. } = payment;
        // The task's own validator may give a test of the sample any score.
        let is_open = path == SAMPLE_FOLDER
            && self.validation.by == ValidatedBy::OwnProgram
            && self.validation.has_scores;
        let mut yaml = YamlText::default();
        yaml.set(ON_REJECT, if scoring.stops_at_rejection { BREAK } else { CONTINUE });
        yaml.set(GRADING, GRADINGS[usize::from(scoring.program().is_some())]);
        yaml.set_text(GRADER_FLAGS, &flags::of_scoring(scoring).join(" "));
        yaml.set(ACCEPT_SCORE, of_test);
        yaml.set(REJECT_SCORE, scoring.units().map_or(0.0, |own| own.rejected * payment.factor()));
        yaml.set(RANGE, format!("0 {}", if is_open { f64::INFINITY } else { rounded(*worth) }));
        self.put_with_flags(path, yaml, payment, first_test, number);
    }

    /// Writes a folder's settings, with the flags for its validators.
    fn put_with_flags(
        &mut self,
        path: &str,
        mut yaml: YamlText,
        payment: &Payment,
        first_test: Option<TestId>,
        number: Option<usize>,
    ) {
        if let Some(number) = number {
            yaml.set_text(INPUT_FLAGS, &number.to_string());
        }
        if let Some(id) = first_test {
            yaml.set_text(OUTPUT_FLAGS, &self.output_flags(id, payment));
        }
        self.draft.put(format!("{path}/{GROUP_FILE}"), yaml.text);
    }

    /// A test that is already in another folder becomes a link, so that it runs only once.
    fn put_test(&mut self, folder: &str, position: usize, count: usize, id: TestId) {
        let test = &self.original.tests[id];
        let name = plain_name(test.name.rsplit('/').next().unwrap_or_default());
        let path = format!("{folder}/{}", numbered(position, count, &name));
        let first = self.written.entry(id).or_insert(path.clone());
        for (extension, file) in [("in", Some(&test.input)), ("ans", test.answer.as_ref())] {
            let content = match file {
                _ if *first != path => Content::Link(format!("{first}.{extension}")),
                Some(file) => Content::Joined(Vec::new(), vec![file.path.clone()]),
                None => Content::Bytes(Vec::new()),
            };
            self.draft.files.insert(format!("{path}.{extension}"), content);
        }
    }
}

/// `name` after its number among `count`, with as many digits as sort rightly.
fn numbered(position: usize, count: usize, name: &str) -> String {
    format!("{:01$}-{name}", position + 1, count.to_string().len())
}
