//! What each contestant may be shown: their own results, with nothing of a secret test.
//!
//! A report, a submission and a secret test's result are built here field by field. So a new field
//! of theirs does not compile until it has been decided whether a contestant may see it.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use super::{
    Contest, Isolation, Report, Submission, SubtaskResult, TaskSummary, TestResult, Verdict, html,
};

/// The page of one contestant.
pub struct Feedback<'a> {
    contest: &'a Contest,
    name: &'a str,
    /// A name for its file that is safe on any system, and unlike the others in any letter case.
    pub file_name: String,
}

/// A page for everyone in the standings.
pub fn pages(contest: &Contest) -> Vec<Feedback<'_>> {
    // By name, so that a page keeps its file when the ranks change.
    let mut names: Vec<_> = contest.standings.iter().map(|standing| &standing.name).collect();
    names.sort_by_key(|name| (file_stem(name) != **name, *name));
    let mut pages = Vec::new();
    let mut taken = HashSet::new();
    for name in names {
        let stem = file_stem(name);
        let mut number = 1;
        let mut file_name = format!("{stem}.html");
        while !taken.insert(file_name.to_lowercase()) {
            number += 1;
            file_name = format!("{stem} ({number}).html");
        }
        pages.push(Feedback { contest, name, file_name });
    }
    pages
}

fn file_stem(name: &str) -> String {
    const MOST_BYTES: usize = 200;
    let is_unsafe = |c: char| "/\\:*?\"<>|".contains(c) || c.is_control();
    let mut stem = name.replace(is_unsafe, "_");
    if stem.is_empty() || stem.starts_with(['.', '-']) {
        stem.insert(0, '_');
    }
    while stem.len() > MOST_BYTES {
        stem.pop();
    }
    stem
}

impl Feedback<'_> {
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let reports = self.contest.reports.iter().map(|report| self.own_part(report)).collect();
        let files = self.contest.passed_over.iter();
        let files = files.filter(|file| file.contestant.as_deref() == Some(self.name));
        html::write_feedback(&Contest::new(reports, files.cloned().collect()), out)
    }

    fn own_part(&self, report: &Report) -> Report {
        let submissions = report.submissions.iter();
        let own = submissions.filter(|one| one.contestant.as_deref() == Some(self.name));
        let totals = report.contestants.iter().filter(|one| one.name == self.name);
        Report {
            schema_version: report.schema_version,
            grader_version: report.grader_version.clone(),
            date: report.date.clone(),
            task: TaskSummary {
                tests_hash: String::new(),
                rules_hash: String::new(),
                untimed_rules_hash: String::new(),
                ..report.task.clone()
            },
            isolation: Isolation::default(),
            shard: report.shard.clone(),
            submissions: own.map(without_secrets).collect(),
            contestants: totals.cloned().collect(),
            passed_over: Vec::new(),
        }
    }
}

fn without_secrets(submission: &Submission) -> Submission {
    let mut tests = Vec::new();
    let mut new_names = HashMap::new();
    for (test, number) in submission.tests.iter().zip(1..) {
        let shown = if test.example && test.verdict != Verdict::JudgeError {
            test.clone()
        } else {
            only_verdict_and_usage(test, number)
        };
        new_names.insert(&test.name, shown.name.clone());
        tests.push(shown);
    }
    let mut subtasks = Vec::new();
    for subtask in &submission.subtasks {
        let tests = subtask.tests.iter().filter_map(|name| new_names.get(name).cloned()).collect();
        let SubtaskResult { points, score, verdict, .. } = *subtask;
        subtasks.push(SubtaskResult { name: subtask.name.clone(), points, score, verdict, tests });
    }
    // A hint may quote the output of any test that ran.
    let has_run = submission.tests.iter().any(|test| test.usage().is_some());
    Submission {
        path: submission.path.clone(),
        contestant: submission.contestant.clone(),
        language: submission.language.clone(),
        source_hash: submission.source_hash.clone(),
        score: submission.score,
        error: submission.error.as_ref().map(|_| JUDGE_FAILED.to_owned()),
        compile: submission.compile.clone(),
        subtasks,
        tests,
        hints: if has_run { Vec::new() } else { submission.hints.clone() },
        source: submission.source.clone(),
    }
}

const JUDGE_FAILED: &str = "the judge could not grade it, which is not your fault";

/// What may be shown of a secret test. Its name is replaced too, since that may say what the test
/// is, or how to generate it.
fn only_verdict_and_usage(test: &TestResult, number: usize) -> TestResult {
    TestResult {
        name: format!("test {number}"),
        example: false,
        verdict: test.verdict,
        outcome: test.outcome,
        cpu_ms: test.cpu_ms,
        wall_ms: test.wall_ms,
        memory_bytes: test.memory_bytes,
        message: if test.verdict == Verdict::JudgeError {
            JUDGE_FAILED.into()
        } else {
            String::new()
        },
        exit_code: None,
        signal: None,
        remeasured: false,
        excerpts: None,
    }
}
