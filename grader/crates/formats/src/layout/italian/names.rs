//! The names of the files and keys of an Italian package that are both read and written.

use grader_base::verdict::Verdict::*;
use grader_task::{Expected, TestId};

// Files. A program may have any extension.
pub const MANIFEST: &str = "task.yaml";
pub const GEN: &str = "gen/GEN";
pub const SOLUTIONS: &str = "sol";
pub const MODEL: &str = "solution";
pub const CHECKER: &str = "check/checker";
pub const MANAGER: &str = "check/manager";
pub const VALIDATOR: &str = "gen/validator";

// The keys of task.yaml, and their values.
pub const NAME: &str = "name";
pub const TIME_LIMIT: &str = "time_limit";
pub const MEMORY_LIMIT: &str = "memory_limit";
pub const PRECISION: &str = "score_precision";
pub const INFILE: &str = "infile";
pub const OUTFILE: &str = "outfile";
pub const PROCESSES: &str = "num_processes";
pub const USER_IO: &str = "user_io";
pub const OUTPUT_ONLY: &str = "output_only";
pub const OUTPUT_ONLY_TESTS: &str = "output_only_testcases";
pub const OUTPUT_OPTIONAL_TESTS: &str = "output_optional_testcases";
pub const TEST_COUNT: &str = "n_input";
pub const SCORE_TYPE: &str = "score_type";
pub const PARAMETERS: &str = "score_type_parameters";
pub const GROUP_MIN: &str = "GroupMin";
pub const GROUP_MUL: &str = "GroupMul";
pub const SUM: &str = "Sum";

// A comment by which a solution states its result starts with this, and goes on with a check.
pub const CHECK_MARK: &str = "@check-";
pub const CHECKS: [Expected; 8] = [
    Expected::ACCEPTED,
    Expected::new("partial-score", &[Partial]),
    Expected::new("wrong-answer", &[WrongAnswer]),
    Expected::new("time-limit-exceeded", &[TimeLimit]),
    Expected::new("wall-time-limit-exceeded", &[TimeLimit]),
    Expected::new("memory-limit-exceeded", &[MemoryLimit]),
    Expected::new("runtime-error", &[RuntimeError, MemoryLimit]),
    Expected::new("zero", &[WrongAnswer, TimeLimit, MemoryLimit, OutputLimit, RuntimeError]),
];

pub fn input_file(test: TestId) -> String {
    format!("input/input{test}.txt")
}

pub fn output_file(test: TestId) -> String {
    format!("output/output{test}.txt")
}

pub fn test_name(test: TestId) -> String {
    format!("{test:03}")
}

pub fn subtask_name(number: usize) -> String {
    format!("subtask{number}")
}

/// The name of a stub's main file in sol/.
pub fn stub_name(has_manager: bool) -> &'static str {
    if has_manager { "stub" } else { "grader" }
}
