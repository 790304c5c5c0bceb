//! Grades many submissions on many tests: which tests run, on which thread, and what they add up
//! to.

mod jury_times;
mod plan;
pub mod practice;
mod queue;
mod reports;
mod resume;
mod selection;
mod time_limit;
mod to_report;

use serde::{Deserialize, Serialize};

pub use plan::{Plan, Stop};
pub use queue::{grade, grade_fully};
pub use reports::Grading;
pub use selection::{Selection, matching_tests, what_is_missing};
pub use time_limit::{Timing, apply_time_factor, raise_time_limit, settle_limits};

use crate::judge::Judged;
use grader_engine::build::BuildLog;

/// All that was found out about one submission, before it is scored.
#[derive(Default, Serialize, Deserialize)]
struct Graded {
    language: String,
    source_hash: String,
    build: BuildLog,
    /// A result for each test of the plan, or `None` if it was skipped. Empty if nothing could run.
    results: Vec<Option<Judged>>,
}
