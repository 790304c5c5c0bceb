//! Derives a time limit from the jury's solutions, for a package that states none.

use std::time::Duration;

use blake3::Hash;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::selection::what_is_missing;
use crate::context::Context;
use crate::judge::{Built, Judge};
use crate::submissions::Submitted;
use crate::testset::{self, ReadyTest, Trust};
use grader_base::error::{Error, Result};
use grader_base::text::counted;
use grader_base::units::{Bytes, millis, show_duration};
use grader_base::verdict::Verdict;
use grader_base::{bounds, hash};
use grader_engine::cache::{self, Section};
use grader_task::{DerivedTimeLimit, TestId};

/// The most that one run may take while there is no limit yet.
const LONGEST_RUN: Duration = Duration::from_secs(60);

/// What was measured. It is remembered, so that the limit does not move from run to run.
#[derive(Default, Serialize, Deserialize)]
struct Slowest {
    cpu: Duration,
    solution: String,
    /// How many solutions could not be built here.
    left_out: usize,
}

/// Makes the task's limits final. Those that the user gives go before its own.
pub fn settle_limits(
    context: &mut Context,
    time: Option<Duration>,
    memory: Option<Bytes>,
    debug: bool,
) -> Result<()> {
    if let Some(limit) = memory {
        context.task.limits.memory = limit;
        context.task.package.guesses.retain(|guess| guess.key != "memory_limit");
    }
    if let Some(limit) = time {
        context.task.limits.cpu = limit;
        context.task.package.guesses.retain(|guess| guess.key != "time_limit");
    } else if let Some(rule) = context.task.jury.time_limit.take() {
        let (limit, how) = derive_time_limit(context, &rule)?;
        context.task.limits.cpu = limit;
        context.task.package.guess("time_limit", how);
    }
    let limits = &mut context.task.limits;
    if debug {
        // Checks make a program several times as slow and as large.
        limits.cpu = time.unwrap_or(limits.cpu * 10);
        limits.memory = memory.unwrap_or(Bytes(3 * limits.memory.0 + Bytes::mib(256).0));
    }
    Ok(())
}

/// Turns the judge's time limit into this machine's.
pub fn apply_time_factor(context: &mut Context) -> Result<()> {
    let factor = context.engine.time_factor;
    if factor != 1.0 {
        let scaled =
            Duration::from_millis((millis(context.task.limits.cpu) * factor).round() as u64);
        let fault = |cause| Error::usage(cause).within(format!("with a time factor of {factor}"));
        context.task.limits.cpu = bounds::time_limit(scaled).map_err(fault)?;
    }
    Ok(())
}

/// The limit, and a sentence that says how it came about.
fn derive_time_limit(context: &Context, rule: &DerivedTimeLimit) -> Result<(Duration, String)> {
    let task = &context.task;
    let mut ids: Vec<_> = (0..task.tests.len()).collect();
    ids.retain(|&id| what_is_missing(task, &task.tests[id]).is_none());
    let whole: Vec<_> = ids.iter().map(|&id| &task.tests[id]).collect();
    let tests: Vec<_> =
        ids.into_iter().zip(testset::prepare(context, &whole, Trust::Unchanged)?).collect();

    let entry = context.engine.cache.entry(Section::Results, key(context, rule, &tests));
    let slowest = match cache::load(&entry) {
        Some(slowest) => slowest,
        None => {
            let slowest = measure(context, rule, &tests)?;
            cache::save(&entry, &slowest)?;
            slowest
        }
    };
    // The limit is the judge's, on which the run would take this long.
    let factor = context.engine.time_factor;
    let on_judge = slowest.cpu.div_f64(factor);
    let steps = (on_judge.as_secs_f64() * rule.multiplier / rule.step.as_secs_f64()).ceil();
    let limit = Duration::try_from_secs_f64(steps.max(1.0) * rule.step.as_secs_f64());
    let limit = bounds::time_limit(limit.unwrap_or(Duration::MAX)).map_err(ask_for_limit)?;
    let mut how = format!(
        "a time limit of {}, which is {} times the {} that {} takes here{}, rounded up",
        show_duration(limit),
        rule.multiplier,
        show_duration(slowest.cpu),
        slowest.solution,
        if factor == 1.0 { "" } else { ", divided by the time factor to give the judge's" }
    );
    if slowest.left_out > 0 {
        how += &format!(
            " (leaving out {} that cannot be built)",
            counted(slowest.left_out, "solution")
        );
    }
    Ok((limit, how))
}

/// A hash of the tests, the solutions and their compilers.
fn key(context: &Context, rule: &DerivedTimeLimit, tests: &[(TestId, ReadyTest)]) -> Hash {
    let inputs: Vec<_> = tests.iter().map(|(id, test)| (id, test.input.hash)).collect();
    let mut solutions = Vec::new();
    for (index, tests) in &rule.runs {
        let solution = &context.task.jury.solutions[*index];
        solutions.push((context.solution_key(&solution.path, &solution.into()).ok(), tests));
    }
    hash::of_value(&("time limit", &context.task.rules, inputs, solutions))
}

fn measure(
    context: &Context,
    rule: &DerivedTimeLimit,
    tests: &[(TestId, ReadyTest)],
) -> Result<Slowest> {
    let task = &context.task;
    let judge = Judge::new(context)?;
    context.progress().stage("Building the solutions that set the time limit", 0);
    let build = |(index, _): &(usize, _)| {
        let submitted = Submitted::jury(&task.jury.solutions[*index]);
        let program = submitted.build(context).ok()??.program?;
        Some(Built { program: Some(program), ..Built::default() })
    };
    let builds: Vec<_> = rule.runs.par_iter().with_max_len(1).map(build).collect();

    let mut slowest = Slowest::default();
    let mut runs = Vec::new();
    for ((index, wanted), built) in rule.runs.iter().zip(&builds) {
        let name = task.package.root.name_of(&task.jury.solutions[*index].path);
        let Some(built) = built else {
            slowest.left_out += 1;
            continue;
        };
        for (_, test) in tests.iter().filter(|(id, _)| wanted.binary_search(id).is_ok()) {
            runs.push((name.clone(), built, test));
        }
    }
    context.progress().stage("Finding the time limit", runs.len());
    let times = runs.par_iter().with_max_len(1).map(|(name, built, test)| {
        let judged = judge.test_within(
            built,
            test,
            LONGEST_RUN.mul_f64(context.engine.time_factor.max(1.0)),
        );
        context.progress().advance(1, name);
        if matches!(judged.verdict, Verdict::TimeLimit | Verdict::JudgeError) {
            return Err(ask_for_limit(format!("{name} on {}: {}", test.name, judged.message)));
        }
        Ok((judged.cpu, name))
    });
    let Some((cpu, name)) = times.collect::<Result<Vec<_>>>()?.into_iter().max() else {
        return Err(ask_for_limit("none of its accepted solutions can be run here".into()));
    };
    (slowest.cpu, slowest.solution) = (cpu, name.clone());
    Ok(slowest)
}

fn ask_for_limit(cause: String) -> Error {
    Error::task(format!(
        "the package states no time limit, and none can be derived: {cause}; \
         give one, as in --set time_limit=2s"
    ))
}
