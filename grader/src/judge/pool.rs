//! Shares the tests of all submissions among the threads of the rayon pool.
//!
//! Each thread takes whole submissions while any are left, and then helps with the others' tests.
//! Helping may run a test that an earlier zero turns out to make needless. Its result is dropped,
//! so the report is the one that a single thread would have given.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, OnceLock};

use blake3::Hash;

use super::entry::{Code, Entrant, Entry};
use super::plan::{Findings, Plan, Stop};
use super::{Judge, Saved};
use crate::error::{Error, Result};
use crate::program::{Build, COMPILE_LIMITS};
use crate::report::{Compile, Submission, TestResult};
use crate::sync::Locked;
use crate::verdict::Verdict;

/// The entries' results in their order, each with the error that kept it from being judged, if any.
pub fn grade(
    judge: &Judge,
    plan: &Plan,
    entries: &[Entry],
    saved: Option<&Saved>,
) -> Vec<(Submission, Option<Error>)> {
    judge.context.stage("Grading", entries.len() * plan.cases.len());
    let jobs: Vec<_> = entries
        .iter()
        .map(|entry| Job {
            judge,
            plan,
            saved,
            entry,
            running: OnceLock::new(),
            done: OnceLock::new(),
        })
        .collect();
    let next = AtomicUsize::new(0);
    rayon::broadcast(|_| {
        while let Some(job) = jobs.get(next.fetch_add(1, SeqCst)) {
            job.work();
        }
        // The latest first: it has the most left, and nobody is then kept waiting on an early build.
        jobs.iter().rev().for_each(Job::work);
    });
    jobs.into_iter().filter_map(|job| job.done.into_inner()).collect()
}

struct Job<'a> {
    judge: &'a Judge<'a>,
    plan: &'a Plan<'a>,
    saved: Option<&'a Saved<'a>>,
    entry: &'a Entry,
    /// Empty if there was nothing to run.
    running: OnceLock<Option<Running>>,
    done: OnceLock<(Submission, Option<Error>)>,
}

struct Running {
    entrant: Entrant,
    key: Option<Hash>,
    next_case: AtomicUsize,
    cases_left: AtomicUsize,
    stops: Stops,
    /// Taken by the thread that finishes the last case.
    findings: Mutex<Option<Findings>>,
}

impl Job<'_> {
    fn work(&self) {
        let Some(running) = self.running.get_or_init(|| self.start()) else { return };
        loop {
            let index = running.next_case.fetch_add(1, SeqCst);
            let Some(case) = self.plan.cases.get(index) else { return };
            let wanted = || running.stops.wants(self.plan, index);
            if wanted() {
                let result = self.judge.test(&running.entrant, case, wanted);
                running.stops.note(self.plan, index, result.verdict);
                if let Some(findings) = running.findings.locked().as_mut() {
                    findings.results[index] = result;
                }
            }
            self.judge.context.advance(1, &self.entry.path);
            if running.cases_left.fetch_sub(1, SeqCst) == 1
                && let Some(mut findings) = running.findings.locked().take()
            {
                let needless = (0..findings.results.len())
                    .filter(|&index| !running.stops.wants(self.plan, index));
                for index in needless {
                    findings.results[index] =
                        TestResult::unrun(&self.plan.cases[index].name, Verdict::Skipped);
                }
                self.finish(Ok(findings), running.key);
            }
        }
    }

    fn start(&self) -> Option<Running> {
        // Any error here comes again, in its place, from the build.
        let key = self.saved.and_then(|saved| saved.key(self.entry).ok());
        let (findings, key) =
            match self.saved.zip(key).and_then(|(saved, key)| saved.recall(self.entry, key)) {
                Some(findings) => (Ok(findings), None),
                None => match self.build() {
                    Ok((findings, entrant))
                        if findings.compile.ok || !entrant.outputs.is_empty() =>
                    {
                        return Some(self.ready(findings, entrant, key));
                    }
                    built => (built.map(|(findings, _)| findings), key),
                },
            };
        self.judge.context.advance(self.plan.cases.len(), &self.entry.path);
        self.finish(findings, key);
        None
    }

    fn build(&self) -> Result<(Findings, Entrant)> {
        let (context, entry) = (self.judge.context, self.entry);
        context.advance(0, &entry.path);
        let _pass = self.judge.gate.enter(COMPILE_LIMITS.memory);
        let build = match &entry.code {
            Code::None => None,
            Code::Model => Some(context.workshop.model(&context.task)?),
            Code::File(path, choice) => {
                Some(context.workshop.solution(&context.task, path, choice)?)
            }
        };
        let source_hash = entry.hash(build.as_ref().map(|build| build.source_hash))?.to_string();
        let (language, compile, program) = match build {
            Some(Build { language, compile, program, .. }) => (language, compile, program),
            None => (
                entry.language(&context.task).to_owned(),
                Compile { ok: true, ..Compile::default() },
                None,
            ),
        };
        let entrant =
            Entrant { program, outputs: entry.outputs.clone(), compile_error: !compile.ok };
        Ok((Findings { language, source_hash, compile, results: Vec::new() }, entrant))
    }

    fn ready(&self, findings: Findings, entrant: Entrant, key: Option<Hash>) -> Running {
        let cases = &self.plan.cases;
        let results =
            cases.iter().map(|case| TestResult::unrun(&case.name, Verdict::Skipped)).collect();
        Running {
            entrant,
            key,
            next_case: AtomicUsize::new(0),
            cases_left: AtomicUsize::new(cases.len()),
            stops: Stops(
                self.judge
                    .context
                    .task
                    .subtasks
                    .iter()
                    .map(|_| AtomicUsize::new(usize::MAX))
                    .collect(),
            ),
            findings: Mutex::new(Some(Findings { results, ..findings })),
        }
    }

    fn finish(&self, findings: Result<Findings>, key: Option<Hash>) {
        if let (Some(saved), Some(key), Ok(findings)) = (self.saved, key, &findings) {
            saved.keep(self.entry, key, findings);
        }
        let error = findings.as_ref().err().cloned();
        let _ = self.done.set((self.plan.submission(self.entry, findings), error));
    }
}

/// For each subtask, the earliest case known to have settled it. A needless case cannot move one:
/// all its subtasks were settled before it.
struct Stops(Vec<AtomicUsize>);

impl Stops {
    fn wants(&self, plan: &Plan, case: usize) -> bool {
        plan.wanted_by[case].iter().any(|&subtask| case <= self.0[subtask].load(SeqCst))
    }

    fn note(&self, plan: &Plan, case: usize, verdict: Verdict) {
        if plan.stop != Stop::Never && (verdict.is_zero() || verdict == Verdict::JudgeError) {
            for &subtask in &plan.wanted_by[case] {
                self.0[subtask].fetch_min(case, SeqCst);
            }
        }
    }
}
