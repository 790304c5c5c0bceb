//! How much the grader takes. docs/limits.md states the same figures.

use std::ops::RangeInclusive;
use std::time::Duration;

use crate::error::{Error, Result};
use crate::units::{Bytes, show_duration};

pub const SOURCE: Bytes = Bytes::mib(16);
pub const EXECUTABLE: Bytes = Bytes::gib(1);
pub const TEST_FILE: Bytes = Bytes::gib(4);
pub const MANIFEST: Bytes = Bytes::mib(4);
pub const REPORT: Bytes = Bytes::gib(1);
pub const TESTS: usize = 100_000;
pub const SUBTASKS: usize = 1_000;
/// A test counts once for each subtask that uses it.
pub const MEMBERSHIPS: usize = 2_000_000;
pub const SUBMISSIONS: usize = 100_000;

pub fn processes(count: usize) -> Result<usize, String> {
    let refusal = || format!("a solution has from 1 to 64 processes, not {count}");
    (1..=64).contains(&count).then_some(count).ok_or_else(refusal)
}

pub fn points(points: f64) -> Result<f64, String> {
    let refusal = || format!("points are from 0 to 1000000, not {points}");
    (0.0..=1e6).contains(&points).then_some(points).ok_or_else(refusal)
}

pub fn time_limit(limit: Duration) -> Result<Duration, String> {
    let allowed = Duration::from_millis(1)..=Duration::from_secs(3600);
    let refusal = || format!("a time limit is from 1 ms to 1 hour, not {}", show_duration(limit));
    allowed.contains(&limit).then_some(limit).ok_or_else(refusal)
}

pub fn memory_limit(limit: Bytes) -> Result<Bytes, String> {
    size_limit("a memory limit", limit, Bytes::mib(4)..=Bytes::gib(1024))
}

pub fn output_limit(limit: Bytes) -> Result<Bytes, String> {
    size_limit("an output limit", limit, Bytes(1)..=TEST_FILE)
}

fn size_limit(what: &str, limit: Bytes, allowed: RangeInclusive<Bytes>) -> Result<Bytes, String> {
    let refusal =
        || format!("{what} is from {} to {}, not {limit}", allowed.start(), allowed.end());
    allowed.contains(&limit).then_some(limit).ok_or_else(refusal)
}

pub fn check_count(what: &str, count: usize, most: usize) -> Result<()> {
    if count > most {
        return Err(Error::task(format!(
            "the task has more than {most} {what}, which is the limit"
        )));
    }
    Ok(())
}
