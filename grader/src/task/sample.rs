//! A task's sample submissions, and what each should score.

use std::path::PathBuf;

use serde::de::{Deserialize, Deserializer, Error};

use crate::text::suggest;
use crate::verdict::Verdict::{self, *};

#[derive(Debug)]
pub struct Sample {
    pub path: PathBuf,
    /// One for each subtask.
    pub each: Vec<Expected>,
    /// What at least one subtask should show, where that is all that a label tells.
    pub somewhere: Option<Expected>,
    /// Whether a surprise is a fault of the task. A package's labels are too loose for that.
    pub binding: bool,
}

/// A named set of verdicts.
#[derive(Clone, Copy, Debug)]
pub struct Expected {
    pub name: &'static str,
    verdicts: &'static [Verdict],
}

const FAILURES: &[Verdict] =
    &[Partial, WrongAnswer, TimeLimit, MemoryLimit, OutputLimit, RuntimeError];

const OWN: &[Expected] = &[
    Expected::ACCEPTED,
    Expected::ANY,
    Expected::new("partial", &[Partial]),
    Expected::new("wrong_answer", &[WrongAnswer]),
    Expected::new("time_limit", &[TimeLimit]),
    Expected::new("memory_limit", &[MemoryLimit]),
    Expected::new("output_limit", &[OutputLimit]),
    Expected::new("runtime_error", &[RuntimeError]),
    Expected::new("compile_error", &[CompileError]),
    Expected::new("any_failure", FAILURES),
    Expected::new("either", &[Accepted, TimeLimit]),
];

/// TPS's labels. Authors say `incorrect` of anything that fails, and TPS cannot see a memory limit.
const TPS: &[Expected] = &[
    Expected::new("model_solution", &[Accepted]),
    Expected::new("correct", &[Accepted]),
    Expected::new("incorrect", FAILURES),
    Expected::new("failed", FAILURES),
    Expected::new("partially_correct", &[Partial]),
    Expected::new("time_limit", &[TimeLimit]),
    Expected::new("runtime_error", &[RuntimeError, MemoryLimit]),
    Expected::new("memory_limit", &[RuntimeError, MemoryLimit]),
    Expected::new("time_limit_and_runtime_error", &[TimeLimit, RuntimeError, MemoryLimit]),
    Expected::new("protocol_violation", &[WrongAnswer, RuntimeError]),
];

impl Expected {
    pub const ACCEPTED: Self = Self::new("accepted", &[Accepted]);
    pub const ANY: Self = Self::new(
        "any",
        &[Accepted, Partial, WrongAnswer, TimeLimit, MemoryLimit, OutputLimit, RuntimeError],
    );

    const fn new(name: &'static str, verdicts: &'static [Verdict]) -> Self {
        Self { name, verdicts }
    }

    /// An unknown label promises nothing.
    pub(super) fn of_tps_label(label: &str) -> Self {
        TPS.iter().copied().find(|known| known.name == label).unwrap_or(Self::ANY)
    }

    pub fn allows(self, verdict: Verdict) -> bool {
        self.verdicts.contains(&verdict)
    }
}

impl<'de> Deserialize<'de> for Expected {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        OWN.iter().copied().find(|known| known.name == name.replace(' ', "_")).ok_or_else(|| {
            let hint = suggest(&name, OWN.iter().map(|known| known.name));
            D::Error::custom(format!("unknown result `{name}`; {hint}"))
        })
    }
}
