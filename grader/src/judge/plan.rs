//! The tests of a run, when a subtask stops, and how the results add up.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::selection::{Selection, check_present};
use super::{Entry, Judge};
use crate::context::Context;
use crate::digest;
use crate::error::{Blame, Error, Result};
use crate::report::{Compile, Submission, SubtaskResult, TaskSummary, TestResult};
use crate::task::Task;
use crate::testset::{self, Case, Trust};
use crate::verdict::Verdict;

/// When a subtask's remaining tests are skipped.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
pub enum Stop {
    AtFirstZero,
    /// A zero in a subtask that it includes does not stop it.
    AtOwnZero,
    Never,
}

pub struct Plan<'a> {
    task: &'a Task,
    pub stop: Stop,
    /// The selected tests, in the task's order.
    pub cases: Vec<Case>,
    /// For each case, its index among the task's tests.
    indices: Vec<usize>,
    /// For each case, the subtasks that it is run for.
    pub wanted_by: Vec<Vec<usize>>,
    /// Shared by all submissions.
    test_names: Vec<Arc<[String]>>,
}

/// All that is found out about one entry.
#[derive(Serialize, Deserialize)]
pub struct Findings {
    pub language: String,
    pub source_hash: String,
    pub compile: Compile,
    /// One for each case; none if there was nothing to judge.
    pub results: Vec<TestResult>,
}

impl Findings {
    fn unbuilt(task: &Task, entry: &Entry, log: String) -> Self {
        Self {
            language: entry.language(task).to_owned(),
            source_hash: String::new(),
            compile: Compile { log, ..Compile::default() },
            results: Vec::new(),
        }
    }
}

impl<'a> Plan<'a> {
    pub fn new(
        context: &'a Context,
        selection: &Selection,
        stop: Stop,
        trust: Trust,
    ) -> Result<Self> {
        let task = &context.task;
        task.check_no_empty_subtask()?;
        let (subtasks, tests) = (selection.subtasks(context)?, selection.tests(task)?);
        let mut wanted_by = vec![Vec::new(); task.tests.len()];
        for index in subtasks {
            let subtask = &task.subtasks[index];
            let own_only = stop == Stop::AtOwnZero;
            for &test in (if own_only { &subtask.own_tests } else { &subtask.tests })
                .iter()
                .filter(|&&test| tests[test])
            {
                wanted_by[test].push(index);
            }
        }
        let (indices, wanted_by): (Vec<_>, Vec<_>) =
            wanted_by.into_iter().enumerate().filter(|(_, by)| !by.is_empty()).unzip();
        if indices.is_empty() {
            return Err(Error::usage("the selection leaves no test to run"));
        }
        let selected: Vec<_> = indices.iter().map(|&index| &task.tests[index]).collect();
        check_present(&selected)?;
        let names =
            |tests: &[usize]| tests.iter().map(|&test| task.tests[test].name.clone()).collect();
        Ok(Self {
            task,
            stop: if task.scoring.stops_at_zero() { stop } else { Stop::Never },
            cases: testset::prepare(context, &selected, trust)?,
            indices,
            wanted_by,
            test_names: task.subtasks.iter().map(|subtask| names(&subtask.tests)).collect(),
        })
    }

    /// The case of the task's test number `test`, if that is selected.
    pub fn case(&self, test: usize) -> Option<&Case> {
        self.indices.binary_search(&test).ok().map(|index| &self.cases[index])
    }

    pub fn summary(&self, judge: &Judge) -> TaskSummary {
        let task = self.task;
        let hashes = self.cases.iter().map(|case| {
            (&case.name, case.input.hash, case.answer.as_ref().map(|answer| answer.hash))
        });
        TaskSummary {
            name: task.name.clone(),
            max_score: task.max_score(),
            time_limit_ms: task.limits.cpu.as_millis() as u64,
            memory_limit_bytes: task.limits.memory,
            output_limit_bytes: task.limits.output,
            score_precision: task.precision.0,
            partial: self.cases.len() < task.tests.len(),
            tests_hash: digest::of_value(&hashes.collect::<Vec<_>>()).to_string(),
            rules_hash: judge.rules_hash().to_string(),
        }
    }

    /// Scores an entry. One that could not be judged has no score, rather than a zero.
    pub fn submission(&self, entry: &Entry, findings: Result<Findings>) -> Submission {
        let task = self.task;
        let (findings, error) = match findings {
            Ok(findings) => (findings, None),
            Err(error) if error.blame == Blame::Submission => {
                (Findings::unbuilt(task, entry, error.message), None)
            }
            Err(error) => (Findings::unbuilt(task, entry, String::new()), Some(error.message)),
        };
        let Findings { language, source_hash, compile, results } = findings;
        let overall = match error {
            Some(_) => Some((Verdict::JudgeError, None)),
            None => results.is_empty().then_some((Verdict::CompileError, Some(0.0))),
        };
        let mut tests: Vec<_> =
            task.tests.iter().map(|test| TestResult::unrun(&test.name, Verdict::Skipped)).collect();
        for (&index, result) in self.indices.iter().zip(results) {
            tests[index] = result;
        }
        let subtasks = task.subtasks.iter().zip(&self.test_names).map(|(subtask, names)| {
            let outcomes: Vec<_> = subtask
                .tests
                .iter()
                .map(|&test| (tests[test].verdict, tests[test].outcome))
                .collect();
            let (verdict, share) = overall.unwrap_or_else(|| task.scoring.subtask(&outcomes));
            let score = share.map(|share| task.precision.round(share * subtask.points));
            SubtaskResult {
                name: subtask.name.clone(),
                points: subtask.points,
                score,
                verdict,
                tests: Arc::clone(names),
            }
        });
        let subtasks: Vec<_> = subtasks.collect();
        let scores: Option<Vec<_>> = subtasks.iter().map(|subtask| subtask.score).collect();
        let (path, contestant) = (entry.path.clone(), entry.contestant.clone());
        let score = scores.map(|scores| task.precision.total(scores));
        Submission {
            path,
            contestant,
            language,
            source_hash,
            score,
            error,
            compile,
            subtasks,
            tests,
        }
    }
}
