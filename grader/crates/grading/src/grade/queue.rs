//! Shares the tests of all submissions among the engine's threads.
//!
//! Each thread takes whole submissions while any are left, and then helps with the others' tests.
//! Helping may run a test that an earlier zero turns out to make needless. Its result is dropped,
//! so the report is the one that a single thread would have given.
//!
//! A run that is too slow for a time limit that is not yet exact is put off. All threads then pause,
//! the limit is raised, and they go on from where they were.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, Once, OnceLock};

use blake3::Hash;

use super::Selection;
use super::plan::{Needed, Plan, Stop};
use super::resume::SavedResults;
use super::{Graded, raise_time_limit, to_report};
use crate::context::Context;
use crate::judge::{Built, Judge, Judged};
use crate::submissions::{Code, Submitted};
use crate::testset::Trust;
use grader_base::error::{Error, Result};
use grader_base::sync::Locked;
use grader_engine::language::{COMPILE_LIMITS, Language};
use grader_report::Submission;
use grader_task::TestId;

/// The submissions for one task.
pub struct TaskQueue<'a> {
    pub judge: &'a Judge<'a>,
    pub plan: &'a Plan<'a>,
    pub submissions: &'a [Submitted],
    pub saved: Option<&'a SavedResults<'a>>,
}

/// A submission's result, with any error that kept it from being judged.
pub type Finished = (Submission, Option<Error>);

/// The results of one task's submissions, in their order. They are not saved.
pub fn grade(judge: &Judge, plan: &Plan, submissions: &[Submitted]) -> Vec<Finished> {
    grade_together(&[TaskQueue { judge, plan, submissions, saved: None }]).remove(0)
}

/// The results on the whole task, as far as a score needs them.
pub fn grade_fully(context: &Context, submissions: &[Submitted]) -> Result<Vec<Submission>> {
    let plan = Plan::new(context, &Selection::default(), Stop::AtFirstZero, Trust::Unchanged)?;
    let finished = grade(&Judge::new(context)?, &plan, submissions);
    Ok(finished.into_iter().map(|(result, _)| result).collect())
}

/// For each batch, the results in the order of its submissions.
pub fn grade_together(batches: &[TaskQueue]) -> Vec<Vec<Finished>> {
    let Some(first) = batches.first() else { return Vec::new() };
    let is_paused = &AtomicBool::new(false);
    let mut jobs = Vec::new();
    for &TaskQueue { judge, plan, submissions, saved } in batches {
        for submitted in submissions {
            jobs.push(QueuedSubmission {
                judge,
                plan,
                saved,
                submitted,
                is_paused,
                waits_for_first_test: submissions.len() > 1 && plan.stop != Stop::Never,
                running: OnceLock::new(),
                done: OnceLock::new(),
            });
        }
    }
    let engine = &first.judge.context.engine;
    engine.expect_builds(jobs.len());
    loop {
        engine.progress.stage("Grading", jobs.iter().map(QueuedSubmission::tests_left).sum());
        let next = AtomicUsize::new(0);
        rayon::broadcast(|_| {
            while let Some(job) = jobs.get(next.fetch_add(1, SeqCst)) {
                job.work();
            }
            // The last job is helped first, because it has the most tests left.
            jobs.iter().rev().for_each(QueuedSubmission::work);
        });
        if !is_paused.swap(false, SeqCst) {
            break;
        }
        jobs.chunk_by(|a, b| std::ptr::eq(a.judge, b.judge)).for_each(give_more_time);
    }
    let mut done = jobs.into_iter().filter_map(|job| job.done.into_inner());
    batches.iter().map(|batch| done.by_ref().take(batch.submissions.len()).collect()).collect()
}

/// Raises the time limit of one task's `jobs`, if they still need a test that was put off.
fn give_more_time(jobs: &[QueuedSubmission]) {
    let slow_tests: Vec<_> = jobs.iter().flat_map(QueuedSubmission::tests_put_off).collect();
    if !slow_tests.is_empty()
        && let Err(error) = raise_time_limit(jobs[0].judge.context, &slow_tests)
    {
        let unfinished = jobs.iter().filter(|job| job.done.get().is_none());
        unfinished.for_each(|job| job.finish(Err(error.clone()), None));
    }
}

/// The grading of one submission.
struct QueuedSubmission<'a> {
    judge: &'a Judge<'a>,
    plan: &'a Plan<'a>,
    saved: Option<&'a SavedResults<'a>>,
    submitted: &'a Submitted,
    /// Set while no thread may start a test, of this submission or any other.
    is_paused: &'a AtomicBool,
    /// Whether other threads help only once its first test is over. If that one runs out of time,
    /// their runs would be needless, and would be the last thing that a class waits for.
    waits_for_first_test: bool,
    /// Set by the first thread to arrive; to `None` if there is nothing to run.
    running: OnceLock<Option<Running<'a>>>,
    done: OnceLock<Finished>,
}

struct Running<'a> {
    built: Built,
    /// The key under which the results are saved.
    key: Option<Hash>,
    first_test: Once,
    next_test: AtomicUsize,
    /// The tests that must be run again, with more time.
    put_off: Mutex<BTreeSet<usize>>,
    tests_left: AtomicUsize,
    needed: Needed<'a>,
    graded: Mutex<Graded>,
}

impl<'a> QueuedSubmission<'a> {
    /// Judges tests until none is left to start. The thread that ends the last one finishes the
    /// job.
    fn work(&self) {
        if self.is_paused.load(SeqCst) || self.done.get().is_some() {
            return;
        }
        let Some(running) = self.running.get_or_init(|| self.start()) else { return };
        if self.waits_for_first_test {
            running.first_test.call_once(|| _ = self.judge_next(running));
        }
        while self.judge_next(running) {}
    }

    /// Returns false if no test can be started now.
    fn judge_next(&self, running: &Running) -> bool {
        if self.is_paused.load(SeqCst) {
            return false;
        }
        let put_off = running.put_off.locked().pop_first();
        let index = put_off.unwrap_or_else(|| running.next_test.fetch_add(1, SeqCst));
        if index >= self.plan.tests.count() {
            return false;
        }
        let is_needed = || running.needed.contains(index);
        if is_needed() {
            let judged = match self.plan.tests.get(index) {
                Ok(test) => self.judge.test(&running.built, test, is_needed),
                Err(error) => Judged::judge_error(error),
            };
            if self.judge.is_open(&running.built, &judged) {
                self.is_paused.store(true, SeqCst);
                running.put_off.locked().insert(index);
                return false;
            }
            running.needed.record(index, judged.score());
            running.graded.locked().results[index] = Some(judged);
        }
        self.advance(1);
        if running.tests_left.fetch_sub(1, SeqCst) == 1 {
            self.finish(self.needed_results(running), running.key);
        }
        true
    }

    fn tests_left(&self) -> usize {
        match self.running.get() {
            Some(Some(running)) => running.tests_left.load(SeqCst),
            Some(None) => 0,
            None => self.plan.tests.count(),
        }
    }

    /// The tests that were put off, but for those that an earlier zero has made needless.
    fn tests_put_off(&self) -> Vec<TestId> {
        let Some(Some(running)) = self.running.get().filter(|_| self.done.get().is_none()) else {
            return Vec::new();
        };
        let put_off = running.put_off.locked();
        let needed = put_off.iter().filter(|&&index| running.needed.contains(index));
        needed.map(|&index| self.plan.ids[index]).collect()
    }

    /// Fails if one of the tests that were needed could not be made.
    fn needed_results(&self, running: &Running) -> Result<Graded> {
        let mut graded = std::mem::take(&mut *running.graded.locked());
        for (index, result) in graded.results.iter_mut().enumerate() {
            result.take_if(|_| !running.needed.contains(index));
            if result.is_some() {
                self.plan.tests.get(index)?;
            }
        }
        Ok(graded)
    }

    /// Builds the submission. If it has saved results, or nothing to run, this finishes the job.
    fn start(&self) -> Option<Running<'a>> {
        let count = self.plan.tests.count();
        // An error here is ignored, because the build will meet it again and report it.
        let key = self.saved.and_then(|saved| saved.key(self.submitted).ok());
        if let (Some(saved), Some(key)) = (self.saved, key)
            && let Some(graded) = saved.load(self.submitted, key)
        {
            self.advance(count);
            self.finish(Ok(graded), None);
            return None;
        }
        match self.build() {
            Ok((mut graded, built)) if graded.build.ok || !built.outputs.is_empty() => {
                graded.results.resize_with(count, || None);
                let needed = Needed::new(self.plan);
                let graded = Mutex::new(graded);
                let (next_test, tests_left) = (0.into(), count.into());
                Some(Running {
                    built,
                    key,
                    first_test: Once::new(),
                    next_test,
                    put_off: Mutex::default(),
                    tests_left,
                    needed,
                    graded,
                })
            }
            failed => {
                self.advance(count);
                self.finish(failed.map(|(graded, _)| graded), key);
                None
            }
        }
    }

    fn build(&self) -> Result<(Graded, Built)> {
        let context = self.judge.context;
        let submitted = self.submitted;
        self.advance(0);
        let language = context.task.languages.named(submitted.language(context));
        let limits = language.map_or(COMPILE_LIMITS, Language::compile_limits);
        let _permit = context.engine.reserve(limits.memory, limits.output);
        let build = submitted.build(context)?;
        let source_hash =
            submitted.hash(build.as_ref().map(|build| build.source_hash))?.to_string();
        let mut graded = Graded { source_hash, ..Graded::default() };
        let mut built = Built { outputs: submitted.outputs.clone(), ..Built::default() };
        built.is_model = matches!(submitted.code, Code::Model);
        if let Some(build) = build {
            (built.program, built.compile_error) = (build.program, !build.log.ok);
            (graded.language, graded.build) = (build.language, build.log);
        } else {
            (graded.language, graded.build.ok) = (submitted.language(context).to_owned(), true);
        }
        Ok((graded, built))
    }

    fn finish(&self, graded: Result<Graded>, key: Option<Hash>) {
        if let (Some(saved), Some(key), Ok(graded)) = (self.saved, key, &graded) {
            saved.save(self.submitted, key, graded);
        }
        let error = graded.as_ref().err().cloned();
        let submission =
            to_report::submission(self.judge.context, self.plan, self.submitted, graded);
        let _ = self.done.set((submission, error));
    }

    fn advance(&self, tests: usize) {
        self.judge.context.progress().advance(tests, &self.submitted.path);
    }
}
