//! The largest inputs that the grader takes. docs/limits.md states the same figures.

use std::time::Duration;

use crate::units::{Bytes, show_duration};

pub const SOURCE: Bytes = Bytes::mib(16);
pub const EXECUTABLE: Bytes = Bytes::gib(1);
pub const TEST_FILE: Bytes = Bytes::gib(4);
/// What `grader try` takes on standard input, which it holds in memory.
pub const TYPED_INPUT: Bytes = Bytes::mib(256);
pub const MANIFEST: Bytes = Bytes::mib(4);
/// All the files of an archive together, once they are unpacked.
pub const ARCHIVE: Bytes = Bytes::gib(8);
/// An archive among the hand-ins, with all the archives in it, once they are unpacked.
pub const HAND_IN: Bytes = Bytes::gib(1);
/// As much of a source as a report holds.
pub const SHOWN_SOURCE: Bytes = Bytes::kib(64);
pub const REPORT: Bytes = Bytes::gib(1);

pub const TESTS: Count = Count { most: 100_000, of: "tests" };
pub const SUBTASKS: Count = Count { most: 1_000, of: "subtasks" };
pub const TEST_USES: Count = Count { most: 2_000_000, of: "uses of a test by a subtask" };
pub const TEST_FILES: Count = Count { most: 3 * TESTS.most, of: "files among its tests" };
pub const ARCHIVE_FILES: Count = Count::of_files(TEST_FILES.most);
pub const PROGRAM_FILES: Count = Count::of_files(1_000);
pub const GROUP_DEPTH: Count = Count { most: 16, of: "levels of groups" };
pub const PASSES: Count = Count { most: 1_000, of: "passes" };
pub const SUBMISSIONS: Count = Count::of_files(100_000);
pub const HAND_IN_FILES: Count = Count::of_files(50_000);
pub const HAND_IN_DEPTH: Count = Count { most: 32, of: "levels of folders and archives" };

/// A limit on the number of something.
pub struct Count {
    pub most: usize,
    of: &'static str,
}

impl Count {
    pub const fn of_files(most: usize) -> Self {
        Self { most, of: "files" }
    }

    /// `subject` starts the message, as in "the task has".
    pub fn check(&self, subject: &str, count: usize) -> Result<(), String> {
        if count > self.most {
            return Err(format!(
                "{subject} more than {} {}, which is the limit",
                self.most, self.of
            ));
        }
        Ok(())
    }
}

pub fn processes(count: usize) -> Result<usize, String> {
    match count {
        1..=64 => Ok(count),
        _ => Err(format!("a solution has from 1 to 64 processes, not {count}")),
    }
}

pub fn points(points: f64) -> Result<f64, String> {
    match points {
        0.0..=1e6 => Ok(points),
        _ => Err(format!("points are from 0 to 1000000, not {points}")),
    }
}

pub fn time_limit(limit: Duration) -> Result<Duration, String> {
    if limit < Duration::from_millis(1) || limit > Duration::from_secs(3600) {
        return Err(format!("a time limit is from 1 ms to 1 hour, not {}", show_duration(limit)));
    }
    Ok(limit)
}

pub fn memory_limit(limit: Bytes) -> Result<Bytes, String> {
    size_limit("a memory limit", limit, Bytes::mib(4), Bytes::gib(1024))
}

pub fn output_limit(limit: Bytes) -> Result<Bytes, String> {
    size_limit("an output limit", limit, Bytes(1), TEST_FILE)
}

fn size_limit(what: &str, limit: Bytes, least: Bytes, most: Bytes) -> Result<Bytes, String> {
    if limit < least || limit > most {
        return Err(format!("{what} is from {least} to {most}, not {limit}"));
    }
    Ok(limit)
}
