//! Settles a task's limits. A time limit that the package does not state starts as the least that it
//! can be, and grows as the jury's solutions are timed.

use std::time::Duration;

use super::jury_times::JuryTimes;
use crate::context::Context;
use grader_base::bounds;
use grader_base::error::{Error, Result};
use grader_base::limits::TimeLimit;
use grader_base::sync::Locked;
use grader_base::units::{Bytes, millis};
use grader_task::TestId;

/// When the jury's solutions are timed, for a package that states no time limit.
#[derive(Clone, Copy, PartialEq)]
pub enum Timing {
    Now,
    /// Only if a run is too slow for the limit so far. See [`raise_time_limit`].
    WhenNeeded,
}

/// Sets the judge's limits. Those that the user gives go before the task's own.
pub fn settle_limits(
    context: &mut Context,
    time: Option<Duration>,
    memory: Option<Bytes>,
    debug: bool,
    timing: Timing,
) -> Result<()> {
    if let Some(limit) = memory {
        context.task.limits.memory = limit;
        context.task.package.guesses.retain(|guess| guess.key != "memory_limit");
    }
    if let Some(limit) = time {
        context.task.limits.cpu = limit;
        context.task.jury.time_limit = None;
        context.task.package.guesses.retain(|guess| guess.key != "time_limit");
    } else if let Some(rule) = &context.task.jury.time_limit {
        let mut times = JuryTimes::remembered(context, rule)?;
        if timing == Timing::Now {
            times.measure(&[], |_| false)?;
        }
        let (limit, how) = (times.limit()?, times.explain()?);
        context.task.limits.cpu = limit.cpu;
        if limit.is_exact {
            context.task.jury.time_limit = None;
        }
        context.task.package.guess("time_limit", how);
    }
    if debug {
        // Checks make a program several times as slow and as large.
        context.time_multiple = if time.is_some() { 1 } else { 10 };
        let limits = &mut context.task.limits;
        limits.cpu *= context.time_multiple;
        limits.memory = memory.unwrap_or(Bytes(3 * limits.memory.0 + Bytes::mib(256).0));
    }
    Ok(())
}

/// Turns the judge's time limit into this machine's.
pub fn apply_time_factor(context: &mut Context) -> Result<()> {
    context.task.limits.cpu = on_this_machine(context, context.task.limits.cpu)?;
    Ok(())
}

fn on_this_machine(context: &Context, limit: Duration) -> Result<Duration> {
    let factor = context.engine.time_factor;
    if factor == 1.0 {
        return Ok(limit);
    }
    let scaled = Duration::from_millis((millis(limit) * factor).round().max(1.0) as u64);
    let fault = |cause| Error::usage(cause).within(format!("with a time factor of {factor}"));
    bounds::time_limit(scaled).map_err(fault)
}

/// Times the jury's solutions, first on the `slow_tests`, until the limit is exact or has doubled.
/// Doubling keeps an endless loop from being run again for each small step.
pub fn raise_time_limit(context: &Context, slow_tests: &[TestId]) -> Result<()> {
    let before = context.time_limit();
    let Some(rule) = context.task.jury.time_limit.as_ref().filter(|_| !before.is_exact) else {
        return Ok(());
    };
    let scaled = |limit: Duration| on_this_machine(context, limit * context.time_multiple);
    let mut times = JuryTimes::remembered(context, rule)?;
    times.measure(slow_tests, |limit| scaled(limit).is_ok_and(|cpu| cpu >= 2 * before.cpu))?;
    let limit = times.limit()?;
    // Another grader with the same cache may have measured less.
    let cpu = scaled(limit.cpu)?.max(before.cpu);
    *context.raised_limit.locked() = Some(TimeLimit { cpu, ..limit });
    if limit.is_exact {
        let (name, how) = (&context.task.name, times.explain()?);
        context.progress().note(&format!("for {name}, assuming {how}"));
    }
    Ok(())
}
