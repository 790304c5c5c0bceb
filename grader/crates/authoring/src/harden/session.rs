//! What all parts of one `harden` share: the search, the task's tests and the clock.

use std::time::{Duration, Instant};

use super::HardenRequest;
use super::placement::Placement;
use crate::search::{Deadline, SMALL, Search};
use grader_base::error::Result;
use grader_base::units::Bytes;
use grader_base::verdict::Verdict;
use grader_engine::Permit;
use grader_engine::language::COMPILE_LIMITS;
use grader_grading::context::Context;
use grader_grading::grade::{Plan, Selection, Stop};
use grader_grading::judge::{Built, Judged};
use grader_grading::testset::{ReadyTest, Trust};

pub struct Session<'a> {
    pub context: &'a Context,
    pub request: &'a HardenRequest,
    pub search: Search<'a>,
    pub placement: Placement,
    /// The tests of the subtasks that matter, from the smallest input to the largest.
    pub tests: Vec<TaskTest>,
    /// For each subtask, how many of `tests` must have run before its score is known.
    pub known_after: Vec<usize>,
}

pub struct TaskTest {
    pub ready: ReadyTest,
    pub size: Bytes,
    /// The subtasks whose score depends on it.
    pub subtasks: Vec<usize>,
}

impl<'a> Session<'a> {
    pub fn new(
        context: &'a Context,
        request: &'a HardenRequest,
        placement: Placement,
    ) -> Result<Self> {
        let task = &context.task;
        let homes = placement.homes.iter().map(|&home| (home, placement.counts_for[home].clone()));
        let end = Deadline::after(request.start, request.time);
        let search = Search::new(context, homes.collect(), request.seed, || end)?;
        let mut selection = Selection::default();
        let mut used_by = vec![Vec::new(); task.tests.len()];
        for (index, subtask) in task.subtasks.iter().enumerate() {
            if placement.matters[index] {
                selection.subtasks.push(subtask.name.clone());
                for test in subtask.tests() {
                    used_by[test].push(index);
                }
            }
        }
        used_by.retain(|subtasks| !subtasks.is_empty());
        let plan = Plan::new(context, &selection, Stop::Never, Trust::Unchanged)?;
        context.engine.expect_builds(usize::MAX);
        let mut tests = Vec::new();
        for (ready, subtasks) in plan.tests.into_ready()?.into_iter().zip(used_by) {
            let size = Bytes(ready.input.path.metadata().map_or(0, |file| file.len()));
            tests.push(TaskTest { ready, size, subtasks });
        }
        tests.sort_by_key(|test| test.size);
        let mut known_after = vec![0; task.subtasks.len()];
        for (index, test) in tests.iter().enumerate() {
            for &subtask in &test.subtasks {
                known_after[subtask] = index + 1;
            }
        }
        Ok(Self { context, request, search, placement, tests, known_after })
    }

    /// How many of `tests` are small.
    pub fn small_tests(&self) -> usize {
        self.tests.partition_point(|test| test.size <= SMALL)
    }

    /// The task's time limit for the language of `built`.
    pub fn time_limit(&self, built: &Built) -> Duration {
        built.scaled(self.context.task.limits).cpu
    }

    /// Judges a test as grading does. `None` if `--time` is over before there is a verdict.
    pub fn judge_in_time(&self, built: &Built, test: &ReadyTest) -> Option<Judged> {
        // The judge cannot be interrupted, and may run for the whole limit twice. So near the end,
        // it gets only what has been seen to stop by itself.
        let limit = self.time_limit(built);
        let is_near_end = self.time_left() < 2 * limit;
        if is_near_end {
            let judged = self.run_in_time(built, test, limit)?;
            if matches!(judged.verdict, Verdict::Accepted | Verdict::TimeLimit) {
                return Some(judged);
            }
        }
        let is_wanted = || is_near_end || !self.search.end.has_passed();
        let judged = self.search.judge.test(built, test, is_wanted);
        is_wanted().then_some(judged)
    }

    /// One run with `cpu` as its limit. `None` if it is stopped earlier, because `--time` is over.
    pub fn run_in_time(&self, built: &Built, test: &ReadyTest, cpu: Duration) -> Option<Judged> {
        let left = self.time_left();
        if left.is_zero() {
            return None;
        }
        let judged = self.search.judge.test_within(built, test, cpu.min(left));
        (judged.verdict != Verdict::TimeLimit || cpu <= left).then_some(judged)
    }

    /// Waits until the memory budget has room for one build.
    pub fn reserve_for_build(&self) -> Permit<'a> {
        self.context.engine.reserve(COMPILE_LIMITS.memory, COMPILE_LIMITS.output)
    }

    /// The moment at which this share of the time that is left now is over.
    pub fn deadline_from_now(&self, share: f64) -> Deadline {
        Deadline::after(Instant::now(), self.time_left().mul_f64(share))
    }

    fn time_left(&self) -> Duration {
        self.request.time.saturating_sub(self.request.start.elapsed())
    }

    /// Shows what is being done, and how much of the time is left.
    pub fn show(&self, doing: &str) {
        let left = self.time_left().as_secs();
        self.context.progress().advance(0, &format!("{left} s left; {doing}"));
    }
}
