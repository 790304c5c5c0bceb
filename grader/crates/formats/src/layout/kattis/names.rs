//! The names of the files and keys of a Kattis package that are both read and written.

// Files and folders.
pub const MANIFEST: &str = "problem.yaml";
pub const DOMJUDGE: &str = "domjudge-problem.ini";
pub const TIME_LIMIT_FILE: &str = ".timelimit";
pub const GROUP_FILE: &str = "testdata.yaml";
pub const DATA: &str = "data";
pub const SAMPLE: &str = "sample";
pub const SECRET: &str = "secret";
pub const SAMPLE_FOLDER: &str = "data/sample";
pub const SECRET_FOLDER: &str = "data/secret";
pub const GRADERS: &str = "graders";
pub const INCLUDE: &str = "include";
pub const INPUT_VALIDATORS: &str = "input_validators";
pub const OUTPUT_VALIDATORS: &str = "output_validators";
pub const SUBMISSIONS: &str = "submissions";
pub const ACCEPTED: &str = "accepted";
pub const PARTIALLY_ACCEPTED: &str = "partially_accepted";
pub const WRONG_ANSWER: &str = "wrong_answer";
pub const TIME_LIMIT_EXCEEDED: &str = "time_limit_exceeded";
pub const RUN_TIME_ERROR: &str = "run_time_error";

// The keys of problem.yaml, and of the file for DOMjudge.
pub const TYPE: &str = "type";
pub const VALIDATION: &str = "validation";
pub const MEMORY: &str = "limits.memory";
pub const OUTPUT: &str = "limits.output";
pub const CODE: &str = "limits.code";
pub const VALIDATION_TIME: &str = "limits.validation_time";
pub const DOMJUDGE_TIME_LIMIT: &str = "timelimit";

// The keys of testdata.yaml, and their values.
pub const ON_REJECT: &str = "on_reject";
pub const BREAK: &str = "break";
pub const CONTINUE: &str = "continue";
pub const GRADING: &str = "grading";
pub const GRADER_FLAGS: &str = "grader_flags";
pub const ACCEPT_SCORE: &str = "accept_score";
pub const REJECT_SCORE: &str = "reject_score";
pub const RANGE: &str = "range";
pub const INPUT_FLAGS: &str = "input_validator_flags";
pub const OUTPUT_FLAGS: &str = "output_validator_flags";
/// Kattis's own grader or validator, and the package's.
pub const GRADINGS: [&str; 2] = ["default", "custom"];
