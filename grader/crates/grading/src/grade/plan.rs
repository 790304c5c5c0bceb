//! The tests of one grading, and when a subtask skips the rest of them.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use serde::Serialize;

use super::selection::{Selection, check_complete};
use crate::context::Context;
use crate::score::{self, Score};
use crate::testset::{ReadyTest, TestSet, Trust};
use grader_base::error::{Error, Result};
use grader_base::verdict::Verdict;
use grader_task::TestId;

/// When a subtask's remaining tests are skipped.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
pub enum Stop {
    AtFirstZero,
    /// At the first zero on a test of its own, whatever happens in the subtasks that it includes.
    AtOwnZero,
    /// The same, but only for running out of time, which is the one failure that is slow.
    AtOwnTimeLimit,
    Never,
}

pub struct Plan<'a> {
    pub stop: Stop,
    /// The selected tests, in the task's order.
    pub tests: TestSet<'a>,
    /// For each of `tests`, its place in the task.
    pub(super) ids: Vec<TestId>,
    /// For each of `tests`, the places for which it is run.
    pub(super) needed_by: Vec<Vec<StretchPlace>>,
    /// For each subtask, the names of its tests. The reports of all submissions share them.
    pub(super) test_names: Vec<Arc<[String]>>,
    /// For each test of the task, whether contestants may see it.
    pub(super) is_public: Vec<bool>,
    /// For each stretch of tests, whether a rejection ends it.
    stops: Vec<bool>,
}

/// A place in one of the subtasks' [stretches](score::stretches) of tests.
#[derive(Clone, Copy, Serialize)]
pub(super) struct StretchPlace {
    stretch: usize,
    position: usize,
}

impl<'a> Plan<'a> {
    /// The stored tests are ready at once. A generated one is made when a submission reaches it.
    pub fn new(
        context: &'a Context,
        selection: &Selection,
        stop: Stop,
        trust: Trust,
    ) -> Result<Self> {
        let task = &context.task;
        if let Some(why) = &task.package.unfinished {
            return Err(Error::task(why));
        }
        let subtasks = selection.subtasks(context)?;
        let mut is_selected = vec![false; task.tests.len()];
        let matches = selection.tests(context)?;
        for test in subtasks.iter().flat_map(|&index| task.subtasks[index].tests()) {
            is_selected[test] = matches[test];
        }
        let mut needed_by = vec![Vec::new(); task.tests.len()];
        let mut stops = Vec::new();
        for (index, subtask) in task.subtasks.iter().enumerate() {
            // A subtask whose tests all run anyway gets its true score, though it was not asked
            // for.
            if !subtasks.contains(&index) && !subtask.tests().iter().all(|&test| is_selected[test])
            {
                continue;
            }
            let tests = match stop {
                Stop::AtOwnZero | Stop::AtOwnTimeLimit => subtask.own_tests(),
                Stop::AtFirstZero | Stop::Never => subtask.tests(),
            };
            for stretch in score::stretches(subtask) {
                for (position, &test) in stretch.tests.iter().enumerate() {
                    if is_selected[test] && tests.binary_search(&test).is_ok() {
                        needed_by[test].reserve_exact(1);
                        needed_by[test].push(StretchPlace { stretch: stops.len(), position });
                    }
                }
                stops.push(stretch.stops);
            }
        }
        let ids: Vec<_> = (0..task.tests.len()).filter(|&id| !needed_by[id].is_empty()).collect();
        needed_by.retain(|places| !places.is_empty());
        if ids.is_empty() {
            return Err(Error::usage("the selection leaves no test to run"));
        }
        let selected: Vec<_> = ids.iter().map(|&id| &task.tests[id]).collect();
        check_complete(task, &selected)?;
        let tests = TestSet::new(context, &selected, trust);
        tests.prepare(|test| !test.is_generated())?;
        let mut test_names = Vec::new();
        for subtask in &task.subtasks {
            test_names
                .push(subtask.tests().iter().map(|&id| task.tests[id].name.clone()).collect());
        }
        Ok(Self { stop, tests, ids, needed_by, test_names, is_public: task.public_tests(), stops })
    }

    /// The task's test number `id`, if it is selected and can be made.
    pub fn test(&self, id: TestId) -> Option<&ReadyTest> {
        self.tests.get(self.ids.binary_search(&id).ok()?).ok()
    }
}

/// Which tests of a plan one submission still needs, as its results come in from several threads.
pub(super) struct Needed<'a> {
    plan: &'a Plan<'a>,
    /// For each stretch, the position of the earliest test known to have ended it.
    ended_at: Vec<AtomicUsize>,
}

impl<'a> Needed<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self { plan, ended_at: plan.stops.iter().map(|_| AtomicUsize::new(usize::MAX)).collect() }
    }

    pub fn contains(&self, index: usize) -> bool {
        let mut places = self.plan.needed_by[index].iter();
        places.any(|place| place.position <= self.ended_at[place.stretch].load(SeqCst))
    }

    /// A test that was not needed changes nothing here: all its stretches ended before it.
    pub fn record(&self, index: usize, score: Score) {
        let ends_stretches = match self.plan.stop {
            Stop::Never => false,
            _ if score.verdict == Verdict::JudgeError => true,
            Stop::AtOwnTimeLimit => score.verdict == Verdict::TimeLimit,
            Stop::AtFirstZero | Stop::AtOwnZero => score.is_rejected(),
        };
        for place in &self.plan.needed_by[index] {
            if ends_stretches && self.plan.stops[place.stretch] {
                self.ended_at[place.stretch].fetch_min(place.position, SeqCst);
            }
        }
    }
}
