use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What became of a test or a subtask.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Accepted,
    /// An outcome strictly between 0 and 1.
    Partial,
    WrongAnswer,
    TimeLimit,
    MemoryLimit,
    OutputLimit,
    RuntimeError,
    CompileError,
    /// Not run: it was not selected, or could no longer change the score.
    Skipped,
    /// The task's programs, the grader or the machine failed. It says nothing of the solution.
    JudgeError,
}

impl Verdict {
    /// The verdict of a run that ended normally and earned `outcome`.
    #[doc(hidden)]
    pub fn of_outcome(outcome: f64) -> Self {
        match outcome {
            1.0.. => Self::Accepted,
            ..=0.0 => Self::WrongAnswer,
            _ => Self::Partial,
        }
    }

    /// Whether the test was run, and has not earned all that it could.
    #[doc(hidden)]
    pub fn is_failure(self) -> bool {
        !matches!(self, Self::Accepted | Self::Skipped)
    }

    /// Whether the solution is at fault and earns nothing.
    pub fn is_zero(self) -> bool {
        !matches!(self, Self::Accepted | Self::Partial | Self::Skipped | Self::JudgeError)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Accepted => "accepted",
            Self::Partial => "partial",
            Self::WrongAnswer => "wrong answer",
            Self::TimeLimit => "time limit",
            Self::MemoryLimit => "memory limit",
            Self::OutputLimit => "output limit",
            Self::RuntimeError => "runtime error",
            Self::CompileError => "compile error",
            Self::Skipped => "skipped",
            Self::JudgeError => "judge error",
        })
    }
}
