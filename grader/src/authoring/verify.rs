//! Checks a task against itself: its inputs, its answers and its sample submissions.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use rayon::prelude::*;

use super::validate::{self, Bound};
use crate::context::Context;
use crate::error::{Blame, Cannot, Error, Result};
use crate::files::shorten;
use crate::judge::{self, Entry, Judge, Plan, Selection, Stop};
use crate::program::Choice;
use crate::report::Submission;
use crate::task::{Origin, Sample, Task};
use crate::testset::Trust;
use crate::text::counted;
use crate::units::{Bytes, millis, show_millis};
use crate::verdict::Verdict;

/// A model that needs more than this share of a limit leaves little room for a slower machine.
const COMFORTABLE: f64 = 0.5;

#[derive(Default)]
pub struct Findings<'a> {
    /// What was checked and found right.
    pub passed: Vec<String>,
    pub warnings: Vec<String>,
    /// What makes the task unfit to grade with.
    pub faults: Vec<String>,
    pub rows: Vec<Row<'a>>,
}

pub struct Row<'a> {
    pub sample: &'a Sample,
    pub result: Submission,
    /// The subtasks whose verdict is not the expected one.
    pub surprising: Vec<usize>,
    /// No subtask shows what its label promises.
    pub mislabelled: bool,
}

impl Row<'_> {
    pub fn is_surprise(&self) -> bool {
        self.mislabelled || !self.surprising.is_empty()
    }
}

/// With `only`, just those of the sample submissions are run.
pub fn verify<'a>(
    context: &'a Context,
    selection: &Selection,
    only: &[PathBuf],
) -> Result<Findings<'a>> {
    let task = &context.task;
    let samples = choose_samples(task, only)?;
    let mut plan = Plan::new(context, selection, Stop::AtOwnZero, Trust::Nothing)?;
    let judge = Judge::new(context)?;
    let mut findings = Findings::default();
    let recipes = task.tests.iter().filter(|test| matches!(test.origin, Origin::Recipe(_))).count();
    if recipes > 0 {
        findings.passed.push(format!(
            "{} made again, with the pinned hashes",
            counted(recipes, "generated test")
        ));
    }
    findings.check_inputs(context, &plan)?;
    findings.look_for_duplicates(&plan);

    let entries: Vec<_> = samples
        .iter()
        .map(|sample| Entry::file(&shorten(&sample.path), &Choice::default()))
        .collect();
    let results = judge::grade(&judge, &plan, &entries, None);
    for (sample, (result, _)) in samples.into_iter().zip(results) {
        findings.add_row(task, &plan, sample, result);
    }
    match Entry::model(task) {
        Some(model) => {
            plan.stop = Stop::Never;
            for (result, error) in judge::grade(&judge, &plan, &[model], None) {
                error.map_or(Ok(()), Err)?;
                findings.check_model(task, &result);
            }
        }
        None => {
            findings.warnings.push("the task has no `model`, so its answers are unchecked".into())
        }
    }
    Ok(findings)
}

fn choose_samples<'a>(task: &'a Task, only: &[PathBuf]) -> Result<Vec<&'a Sample>> {
    let mut chosen = vec![only.is_empty(); task.samples.len()];
    for path in only {
        let real = path.canonicalize().cannot(Blame::Usage, "read", path)?;
        if !task.samples.iter().any(|sample| sample.path.starts_with(&real)) {
            return Err(Error::usage(format!(
                "{} is none of the task's sample submissions",
                path.display()
            )));
        }
        chosen
            .iter_mut()
            .zip(&task.samples)
            .for_each(|(chosen, sample)| *chosen |= sample.path.starts_with(&real));
    }
    let samples: Vec<_> = task
        .samples
        .iter()
        .zip(chosen)
        .filter_map(|(sample, chosen)| chosen.then_some(sample))
        .collect();
    for sample in &samples {
        sample.path.metadata().cannot(Blame::Task, "read", &shorten(&sample.path))?;
    }
    Ok(samples)
}

impl<'a> Findings<'a> {
    fn check_inputs(&mut self, context: &Context, plan: &Plan) -> Result<()> {
        let task = &context.task;
        if task.subtasks.iter().all(|subtask| subtask.validators.is_empty()) {
            self.warnings.push("the task has no validator, so its inputs are unchecked".into());
            return Ok(());
        }
        let uses = task
            .subtasks
            .iter()
            .flat_map(|subtask| subtask.tests.iter().map(move |test| (subtask, test)));
        let uses: Vec<_> =
            uses.filter_map(|(subtask, &test)| Some((subtask, test, plan.case(test)?))).collect();
        context.stage("Validating", uses.len());
        let validity = uses.par_iter().with_max_len(1).map(|(subtask, _, case)| {
            context.advance(1, &case.name);
            validate::for_subtask(context, subtask, &case.input.path)
        });
        let mut complaints = BTreeMap::new();
        let mut largest = BTreeMap::<_, Bound>::new();
        for (&(subtask, test, case), validity) in
            uses.iter().zip(validity.collect::<Result<Vec<_>>>()?)
        {
            let complaint = match (validity, &task.tests[test].origin) {
                (Ok(bounds), _) => {
                    for bound in bounds {
                        let key = (&subtask.name, bound.name.clone());
                        if largest.get(&key).is_none_or(|most| most.value < bound.value) {
                            largest.insert(key, bound);
                        }
                    }
                    continue;
                }
                (Err(why), Origin::Files { input, .. }) => {
                    validate::in_original_lines(context, &why, input)
                }
                (Err(why), Origin::Recipe(_)) => why,
            };
            complaints.entry(test).or_insert(format!(
                "{} is not valid for `{}`: {complaint}",
                case.name, subtask.name
            ));
        }
        if complaints.is_empty() {
            self.passed.push(format!(
                "{} valid for every subtask that uses them",
                counted(plan.cases.len(), "input")
            ));
        }
        self.faults.extend(complaints.into_values());
        for ((subtask, _), Bound { name, value, limit }) in
            largest.into_iter().filter(|(_, most)| most.value < most.limit)
        {
            self.warnings.push(format!(
                "`{subtask}` never reaches its bound: {name} may be {limit}, but is at most {value}"
            ));
        }
        Ok(())
    }

    fn look_for_duplicates(&mut self, plan: &Plan) {
        let mut seen = HashMap::new();
        for case in &plan.cases {
            let first = *seen.entry(case.input.hash).or_insert(&case.name);
            if *first != case.name {
                self.warnings.push(format!("{} has the same input as {first}", case.name));
            }
        }
    }

    fn check_model(&mut self, task: &Task, model: &Submission) {
        let run = || model.tests.iter().filter(|test| test.verdict != Verdict::Skipped);
        let before = self.faults.len();
        for test in run().filter(|test| test.verdict != Verdict::Accepted) {
            let compared = test.excerpts.as_ref().filter(|shown| !shown.expected.is_empty());
            let compared = compared.map(|shown| {
                format!("; the answer has `{}` and the model `{}`", shown.expected, shown.got)
            });
            let (name, verdict, message) = (&test.name, test.verdict, &test.message);
            self.faults.push(format!(
                "on {name} the model gets {verdict}: {message}{}",
                compared.unwrap_or_default()
            ));
        }
        if self.faults.len() == before {
            self.passed.push(format!("the model passes {}", counted(run().count(), "test")));
        }
        if let Some(test) = run()
            .max_by(|a, b| a.cpu_ms.total_cmp(&b.cpu_ms))
            .filter(|test| test.cpu_ms > COMFORTABLE * millis(task.limits.cpu))
        {
            self.warnings.push(format!(
                "the model is near the time limit: {} on {}",
                show_millis(test.cpu_ms),
                test.name
            ));
        }
        let roomy = Bytes((COMFORTABLE * task.limits.memory.0 as f64) as u64);
        if let Some(test) =
            run().max_by_key(|test| test.memory_bytes).filter(|test| test.memory_bytes > roomy)
        {
            self.warnings.push(format!(
                "the model is near the memory limit: {} on {}",
                test.memory_bytes, test.name
            ));
        }
    }

    fn add_row(&mut self, task: &Task, plan: &Plan, sample: &'a Sample, result: Submission) {
        let verdicts = || result.subtasks.iter().map(|subtask| subtask.verdict);
        // What was not run, or not judged, contradicts nothing.
        let is_known =
            |verdict: Verdict| !matches!(verdict, Verdict::Skipped | Verdict::JudgeError);
        let surprises = verdicts()
            .zip(&sample.each)
            .map(|(verdict, expected)| is_known(verdict) && !expected.allows(verdict));
        let surprising = surprises
            .enumerate()
            .filter_map(|(index, surprise)| surprise.then_some(index))
            .collect();
        let all_run = plan.cases.len() == task.tests.len();
        let mislabelled = sample.somewhere.is_some_and(|label| {
            all_run && verdicts().all(|verdict| is_known(verdict) && !label.allows(verdict))
        });
        let inherited = task.subtasks.iter().zip(verdicts()).zip(&sample.each).filter(
            |((subtask, verdict), expected)| {
                let own_passed = subtask
                    .own_tests
                    .iter()
                    .all(|&test| result.tests[test].verdict == Verdict::Accepted);
                verdict.is_zero()
                    && !expected.allows(Verdict::Accepted)
                    && own_passed
                    && !subtask.own_tests.is_empty()
            },
        );
        let inherited: Vec<_> = inherited.map(|((subtask, _), _)| subtask.name.as_str()).collect();
        if !inherited.is_empty() {
            self.warnings.push(format!(
                "{} passes the own tests of {}, and fails only included ones",
                result.path,
                inherited.join(", ")
            ));
        }
        self.rows.push(Row { sample, result, surprising, mislabelled });
    }
}
