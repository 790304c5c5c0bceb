//! The folders under data/: a group of tests each, with the settings that score it.

use std::collections::HashMap;

use super::{Validation, put_program};
use crate::export::draft::{Content, plain_name, quoted};
use crate::export::judging::{Judging, Sources};
use crate::export::validators::Validators;
use crate::export::{Draft, Original};
use grader_base::error::Result;
use grader_engine::language::Interface;
use grader_task::{Combine, Comparison, Group, KattisScoring, Member, Rule, TestId};

/// Graders print six decimals.
fn rounded(score: f64) -> f64 {
    grader_base::precision::Precision(6).round(score)
}

pub struct Data<'a, 'd> {
    original: Original<'a>,
    draft: &'d mut Draft,
    validation: Validation,
    has_scores: bool,
    pub validators: Validators<'a>,
    /// The path, without an extension, at which each test was first written.
    written: HashMap<TestId, String>,
}

/// How a folder combines the results in it.
struct Scoring<'a> {
    /// What the folder earns at best.
    worth: f64,
    /// What an accepted test in it earns.
    of_test: f64,
    /// The adapter's word for how a test's outcome counts.
    mode: &'static str,
    flags: String,
    stops: bool,
    /// The task's own settings, if it has them in Kattis's form.
    own: Option<&'a KattisScoring>,
}

impl Scoring<'_> {
    fn least(worth: f64, mode: &'static str) -> Self {
        Self { worth, of_test: worth, mode, flags: "min".into(), stops: true, own: None }
    }

    fn sum(worth: f64, flag: &str, of_test: f64) -> Self {
        let flags = format!("{flag} accept_if_any_accepted");
        Self { worth, of_test, mode: "share", flags, stops: false, own: None }
    }
}

impl<'a, 'd> Data<'a, 'd> {
    pub fn new(
        original: Original<'a>,
        draft: &'d mut Draft,
        validation: Validation,
        has_scores: bool,
    ) -> Self {
        let validators = Validators::new(original);
        let written = HashMap::new();
        Self { original, draft, validation, has_scores, validators, written }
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
        if let Rule::Interactive(_) = task.default_rule() {
            self.draft.note(
                "Kattis shows an interactive example only from a file data/sample/NAME.interaction",
            );
        }
        samples
    }

    pub fn put_pass_fail(&mut self) {
        let samples = self.samples();
        let mut secret = Vec::from_iter(0..self.original.tests.len());
        if samples.len() < secret.len() {
            secret.retain(|id| !samples.contains(id));
        }
        for (folder, tests) in [("data/sample", samples), ("data/secret", secret)] {
            let scoring = Scoring::least(1.0, "share");
            let number = self.validators.add(&tests);
            for (path, run) in self.divide_by_flags(folder, &tests, &scoring) {
                let flags = quoted(&self.output_flags(run[0], &scoring));
                let yaml = format!(
                    "input_validator_flags: \"{number}\"\noutput_validator_flags: {flags}\n"
                );
                self.draft.put(format!("{path}/testdata.yaml"), yaml);
                for (position, &id) in run.iter().enumerate() {
                    self.put_test(&path, position, run.len(), id);
                }
            }
        }
    }

    pub fn put_scored(&mut self) -> Result<()> {
        let task = self.original.task;
        let samples = self.samples();
        let total = task.subtasks.iter().map(|subtask| rounded(subtask.points)).sum();
        let top = Scoring { flags: "ignore_sample".into(), ..Scoring::sum(total, "sum", 0.0) };
        self.put_settings("data", &top, None, None);
        self.put_settings("data/secret", &Scoring::sum(total, "sum", 0.0), None, None);
        if !samples.is_empty() {
            let scoring = Scoring { stops: false, ..Scoring::least(0.0, "share") };
            self.put_tests("data/sample", &samples, &scoring);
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
            self.put_group(&format!("data/secret/{name}"), subtask, subtask.points)?;
        }
        Ok(())
    }

    fn put_group(&mut self, path: &str, group: &Group, worth: f64) -> Result<()> {
        if group.requires.is_empty() {
            return self.put_members(path, group, worth);
        }
        self.put_settings(path, &Scoring::least(worth, "share"), None, None);
        self.put_tests(
            &format!("{path}/1-required"),
            &group.requires,
            &Scoring::least(worth, "gate"),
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
        let scoring = match &group.combine {
            Combine::Sum if has_only_tests => Scoring::sum(worth, "avg", worth),
            Combine::Sum if weight > 0.0 => Scoring::sum(worth, "sum", worth / weight),
            Combine::Kattis(own) => self.own_scoring(group, own, worth)?,
            Combine::Product if self.has_scores || !has_only_tests => {
                self.draft.refuse(format!("`{}` multiplies its tests' outcomes", group.name));
                return Ok(());
            }
            Combine::Min | Combine::Product | Combine::Sum => Scoring::least(worth, "share"),
        };
        if has_only_tests {
            self.put_tests(path, &tests, &scoring);
            return Ok(());
        }
        if self.divide_by_flags(path, &tests, &scoring).len() > 1 {
            self.refuse_mixed_flags(path);
        }
        let number = self.validators.add(&group.member_tests());
        self.put_settings(path, &scoring, tests.first().copied(), Some(number));
        let mut sum_so_far = 0.0;
        for (position, member) in group.members.iter().enumerate() {
            match member {
                Member::Test(id) | Member::Included(id) => {
                    self.put_test(path, position, group.members.len(), *id)
                }
                Member::Group(inner) => {
                    let name = inner.name.rsplit('/').next().unwrap_or_default();
                    let name = numbered(position, group.members.len(), &plain_name(name));
                    let mut worth = scoring.worth_of(inner);
                    if matches!(group.combine, Combine::Sum) && !scoring.stops {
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

    fn own_scoring<'g>(
        &mut self,
        group: &Group,
        own: &'g KattisScoring,
        worth: f64,
    ) -> Result<Scoring<'g>> {
        let factor = if own.full_score > 0.0 { worth / own.full_score } else { 1.0 };
        if factor != 1.0 && (self.has_scores || own.grader.is_some())
            || own.has_flag("ignore_sample")
        {
            self.draft
                .refuse(format!("the grader of `{}` cannot be used in this place", group.name));
        }
        let mut flags = own.flags.clone();
        if let Some(grader) = &own.grader {
            let sources = Sources::of(self.original, &grader.helper)?;
            let is_first = !self.draft.files.keys().any(|path| path.starts_with("graders/"));
            let is_same = |name: &str| self.draft.has(&format!("graders/grader/{name}"));
            if !is_first && !is_same(&sources.main.name) && !is_same("run") {
                self.draft.refuse("the groups have different graders");
            }
            put_program(&sources, self.draft, "graders/grader");
            flags.splice(..0, grader.args.clone());
        }
        let of_test = own.accept_score * factor;
        let flags = flags.join(" ");
        Ok(Scoring {
            worth,
            of_test,
            mode: "score",
            flags,
            stops: own.stops_at_reject,
            own: Some(own),
        })
    }

    /// A folder of tests alone.
    fn put_tests(&mut self, path: &str, tests: &[TestId], scoring: &Scoring) {
        let number = self.validators.add(tests);
        let runs = self.divide_by_flags(path, tests, scoring);
        if runs.len() > 1 {
            if scoring.flags != "min" || scoring.own.is_some() {
                self.refuse_mixed_flags(path);
            }
            self.put_settings(path, scoring, None, Some(number));
        }
        for (path, run) in runs {
            self.put_settings(&path, scoring, Some(run[0]), Some(number));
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
        scoring: &Scoring,
    ) -> Vec<(String, Vec<TestId>)> {
        let flags: Vec<_> = tests.iter().map(|&id| (self.output_flags(id, scoring), id)).collect();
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

    fn output_flags(&mut self, id: TestId, scoring: &Scoring) -> String {
        let task = self.original.task;
        let judging = Judging::of(task, &task.rules[task.tests[id].rule]);
        if let (Validation::Default, Some(Comparison::Tokens(rules))) =
            (self.validation, judging.comparison)
        {
            let mut flags = Vec::new();
            flags.extend((!rules.ignore_case).then(|| "case_sensitive".to_owned()));
            flags.extend(rules.exact_spacing.then(|| "space_change_sensitive".to_owned()));
            flags.extend(
                rules.absolute_tolerance.map(|most| format!("float_absolute_tolerance {most:e}")),
            );
            flags.extend(
                rules.relative_tolerance.map(|most| format!("float_relative_tolerance {most:e}")),
            );
            return flags.join(" ");
        }
        if let Some(arg) = judging.args.iter().find(|arg| arg.split_whitespace().ne([arg.as_str()]))
        {
            self.draft.refuse(format!("the checker's argument `{arg}` is not one word"));
        }
        let mut flags = Vec::new();
        if self.validation == Validation::Adapted && self.has_scores {
            let scale =
                judging.scale().filter(|_| !judging.keeps_score() || scoring.mode == "share");
            flags.push(format!("{} {} {}", scoring.mode, scoring.of_test, scale.unwrap_or(-1.0)));
        }
        flags.extend(judging.args);
        flags.join(" ")
    }

    /// Every key is written, since a folder inherits those that it lacks.
    fn put_settings(
        &mut self,
        path: &str,
        scoring: &Scoring,
        first_test: Option<TestId>,
        number: Option<usize>,
    ) {
        let own = scoring.own;
        let reject_score = own.map_or(0.0, |own| own.reject_score * scoring.factor());
        // The task's own validator may give a test of the sample any score.
        let is_open =
            path == "data/sample" && self.validation == Validation::Unchanged && self.has_scores;
        let mut yaml = format!(
            "on_reject: {}\ngrading: {}\ngrader_flags: {}\naccept_score: {}\nreject_score: {reject_score}\nrange: 0 {}\n",
            if scoring.stops { "break" } else { "continue" },
            if own.is_some_and(|own| own.grader.is_some()) { "custom" } else { "default" },
            quoted(&scoring.flags),
            scoring.of_test,
            if is_open { f64::INFINITY } else { rounded(scoring.worth) },
        );
        if let Some(number) = number {
            yaml += &format!("input_validator_flags: \"{number}\"\n");
        }
        if let Some(id) = first_test {
            yaml +=
                &format!("output_validator_flags: {}\n", quoted(&self.output_flags(id, scoring)));
        }
        self.draft.put(format!("{path}/testdata.yaml"), yaml);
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

impl Scoring<'_> {
    /// How much the task's own scores are scaled.
    fn factor(&self) -> f64 {
        self.own.filter(|own| own.full_score > 0.0).map_or(1.0, |own| self.worth / own.full_score)
    }

    fn worth_of(&self, inner: &Group) -> f64 {
        match (self.own, &inner.combine) {
            (Some(_), Combine::Kattis(own)) if inner.requires.is_empty() => {
                own.full_score * self.factor()
            }
            (Some(_), _) => inner.points * self.factor(),
            (None, _) if self.stops => self.worth,
            (None, _) => inner.points * self.of_test,
        }
    }
}

/// `name` after its number among `count`, with as many digits as sort rightly.
fn numbered(position: usize, count: usize, name: &str) -> String {
    format!("{:01$}-{name}", position + 1, count.to_string().len())
}
