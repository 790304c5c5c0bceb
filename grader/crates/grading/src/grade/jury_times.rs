//! Times the jury's solutions, from which a package that states no time limit derives one.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use blake3::Hash;
use serde::{Deserialize, Serialize};

use super::selection::what_is_missing;
use crate::context::Context;
use crate::judge::{Built, Judge};
use crate::submissions::Submitted;
use crate::testset::{TestSet, Trust};
use grader_base::error::{Error, Result};
use grader_base::limits::{Limits, TimeLimit};
use grader_base::sync::Locked;
use grader_base::text::counted;
use grader_base::units::show_duration;
use grader_base::verdict::Verdict;
use grader_base::{bounds, hash};
use grader_engine::cache::{self, Section};
use grader_task::{DerivedTimeLimit, TestId};

/// The most that one run may take while there is no limit yet.
const LONGEST_RUN: Duration = Duration::from_secs(60);

/// The index of a jury solution, and a test for it.
type JuryRun = (usize, TestId);

pub struct JuryTimes<'a> {
    context: &'a Context,
    rule: &'a DerivedTimeLimit,
    tests: TestSet<'a>,
    measured: Measured,
}

/// What is known so far. It is remembered, so that the limit does not move from run to run.
#[derive(Default, Serialize, Deserialize)]
struct Measured {
    /// The runs that have yet to be made, with the next one last.
    waiting: Vec<JuryRun>,
    /// The time of the slowest run, and the name of its solution.
    slowest: Option<(Duration, String)>,
    /// The solutions that cannot be built here.
    left_out: BTreeSet<usize>,
    /// A solution that has crashed or passed another limit, and so may have ended too soon.
    cut_short: Option<String>,
}

impl<'a> JuryTimes<'a> {
    /// What earlier commands have measured. If there were none, this reads no test and no solution.
    pub fn remembered(context: &'a Context, rule: &'a DerivedTimeLimit) -> Result<Self> {
        let task = &context.task;
        let is_whole: Vec<_> =
            task.tests.iter().map(|test| what_is_missing(task, test).is_none()).collect();
        let mut waiting = Vec::new();
        for (solution, tests) in &rule.runs {
            waiting.extend(tests.iter().map(|&test| (*solution, test)));
        }
        waiting.retain(|&(_, test)| is_whole[test]);
        let tests = TestSet::new(context, &Vec::from_iter(&task.tests), Trust::Unchanged);
        let measured = Measured { waiting, ..Measured::default() };
        let mut times = Self { context, rule, tests, measured };
        if let Some((key, saved)) = times.saved()
            && key == times.key()?
        {
            times.measured = saved;
        }
        Ok(times)
    }

    /// What the cache holds, with the [key](Self::key) under which it was measured.
    fn saved(&self) -> Option<(Hash, Measured)> {
        cache::load(&self.cache_entry())
    }

    /// The judge's limit, as far as the runs so far tell it.
    pub fn limit(&self) -> Result<TimeLimit> {
        let is_exact = self.measured.waiting.is_empty();
        if is_exact && self.measured.slowest.is_none() {
            return Err(ask_for_limit("none of its accepted solutions can be run here".into()));
        }
        let cpu = bounds::time_limit(self.limit_given(&self.measured)).map_err(ask_for_limit)?;
        Ok(TimeLimit { cpu, is_exact })
    }

    fn limit_given(&self, measured: &Measured) -> Duration {
        let here = measured.slowest.as_ref().map_or(Duration::ZERO, |(cpu, _)| *cpu);
        self.rule.given(here.div_f64(self.context.engine.time_factor))
    }

    /// The limit and how it came about, as the end of a sentence.
    pub fn explain(&self) -> Result<String> {
        let limit = self.limit()?;
        let mut how = format!("a time limit of {}{}", limit.prefix(), show_duration(limit.cpu));
        let Some((slowest, solution)) = &self.measured.slowest else {
            return Ok(how + "; the accepted solutions are timed only if a run needs more");
        };
        let (multiplier, slowest) = (self.rule.multiplier, show_duration(*slowest));
        how += &format!(", which is {multiplier} times the {slowest} that {solution} takes here");
        if self.context.engine.time_factor != 1.0 {
            how += ", divided by the time factor to give the judge's";
        }
        how += ", rounded up";
        if !self.measured.left_out.is_empty() {
            let solutions = counted(self.measured.left_out.len(), "solution");
            how += &format!(" (leaving out {solutions} that cannot be built)");
        }
        if let Some(solution) = &self.measured.cut_short {
            how += &format!(" (it may be too short, since {solution} does not always finish here)");
        }
        Ok(how)
    }

    /// Makes runs until none is left, or until the judge's limit `is_enough`. Those on `slow_tests`
    /// go first, and then those with the largest inputs, which are the likeliest to be the slowest.
    pub fn measure(
        &mut self,
        slow_tests: &[TestId],
        is_enough: impl Fn(Duration) -> bool + Sync,
    ) -> Result<()> {
        if self.measured.waiting.is_empty() {
            return Ok(());
        }
        let key = self.key()?;
        let judge = Judge::new(self.context)?;
        let mut measured = std::mem::take(&mut self.measured);
        measured.waiting.sort_by_cached_key(|&(solution, test)| {
            let input = self.tests.get(test).ok().and_then(|test| test.input.path.metadata().ok());
            (slow_tests.contains(&test), input.map(|file| file.len()), test, Reverse(solution))
        });
        self.context.progress().stage("Finding the time limit", measured.waiting.len());
        let builds: Vec<_> =
            self.context.task.jury.solutions.iter().map(|_| OnceLock::new()).collect();
        let (measured, fault) = (Mutex::new(measured), OnceLock::new());
        let next_run = || {
            let mut measured = measured.locked();
            if fault.get().is_some() || is_enough(self.limit_given(&measured)) {
                return None;
            }
            measured.waiting.pop()
        };
        rayon::broadcast(|_| {
            while let Some((solution, test)) = next_run() {
                let Some(built) = builds[solution].get_or_init(|| self.build(solution)) else {
                    self.context.progress().advance(1, "");
                    measured.locked().left_out.insert(solution);
                    continue;
                };
                if let Err(error) = self.time(&judge, built, (solution, test), &measured) {
                    let _ = fault.set(error);
                }
            }
        });
        fault.into_inner().map_or(Ok(()), Err)?;
        self.measured = std::mem::take(&mut measured.locked());
        // Another grader with this cache may have found the exact limit meanwhile. That one stays.
        if let Some((saved_key, saved)) = self.saved()
            && saved_key == key
            && saved.waiting.is_empty()
        {
            self.measured = saved;
        }
        self.limit()?;
        cache::save(&self.cache_entry(), &(key, &self.measured))
    }

    fn build(&self, solution: usize) -> Option<Built> {
        let submitted = Submitted::jury(&self.context.task.jury.solutions[solution]);
        let program = submitted.build(self.context).ok()??.program?;
        Some(Built { program: Some(program), ..Built::default() })
    }

    /// Makes one run, and adds it to what is `measured`.
    fn time(
        &self,
        judge: &Judge,
        built: &Built,
        (solution, test): JuryRun,
        measured: &Mutex<Measured>,
    ) -> Result<()> {
        let Context { task, engine, .. } = self.context;
        let name = task.package.root.name_of(&task.jury.solutions[solution].path);
        let test = self.tests.get(test)?;
        let limits = Limits {
            cpu: LONGEST_RUN.mul_f64(engine.time_factor.max(1.0)),
            memory: task.limits.memory.max(self.rule.limits.memory),
            output: task.limits.output.max(self.rule.limits.output),
        };
        let judged = judge.test_under(built, test, limits);
        engine.progress.advance(1, &name);
        if matches!(judged.verdict, Verdict::TimeLimit | Verdict::JudgeError) {
            return Err(ask_for_limit(format!("{name} on {}: {}", test.name, judged.message)));
        }
        let mut measured = measured.locked();
        if judged.verdict.is_zero() && judged.verdict != Verdict::WrongAnswer {
            measured.cut_short = Some(name.clone());
        }
        measured.slowest = measured.slowest.take().max(Some((judged.cpu, name)));
        Ok(())
    }

    /// It is named by what is known without reading a file, so that finding none costs nothing.
    fn cache_entry(&self) -> PathBuf {
        let (task, DerivedTimeLimit { runs, limits, .. }) = (&self.context.task, self.rule);
        let name = ("jury times", &task.name, &task.rules, &task.tests, runs, limits);
        self.context.engine.cache.entry(Section::Results, hash::of_value(&name))
    }

    /// A hash of the inputs, the solutions and their compilers.
    fn key(&self) -> Result<Hash> {
        let (context, task) = (self.context, &self.context.task);
        self.tests.prepare(|test| what_is_missing(task, test).is_none())?;
        let inputs: Vec<_> = self.tests.ready().map(|test| (&test.name, test.input.hash)).collect();
        let mut solutions = Vec::new();
        for (index, _) in &self.rule.runs {
            let solution = &task.jury.solutions[*index];
            solutions.push(context.solution_key(&solution.path, &solution.into()).ok());
        }
        Ok(hash::of_value(&(inputs, solutions)))
    }
}

fn ask_for_limit(cause: String) -> Error {
    Error::task(format!(
        "the package states no time limit, and none can be derived: {cause}; \
         give one, as in --set time_limit=2s"
    ))
}
