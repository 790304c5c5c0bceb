//! How a solution is run on a test, and how the run is judged.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::{Call, Comparison, Protocol};

/// An index into [`Task::rules`](super::Task::rules).
pub type RuleId = usize;

pub const DEFAULT_RULE: RuleId = 0;

/// Match it without a wildcard, so that the compiler finds each place that a new variant concerns.
#[derive(Clone, Debug, Serialize)]
pub enum Rule {
    Batch(Batch),
    Interactive(Interactive),
}

/// The solution reads the input and writes an output, which is then checked.
#[derive(Clone, Debug, Serialize)]
pub struct Batch {
    pub checker: Checker,
    pub output_file: OutputFile,
    pub input: Port,
    pub output: Port,
    pub extras: Extras,
}

/// Where a solution reads its input, or writes its output.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub enum Port {
    #[default]
    Standard,
    /// One file in its working folder, which has all of these names.
    File(Vec<String>),
}

/// What a solution is given besides its input.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Extras {
    pub args: Vec<String>,
    /// A folder whose files it finds in its working folder.
    #[serde(skip)]
    pub folder: Option<PathBuf>,
}

/// Whether a contestant can submit a test's output as a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum OutputFile {
    Refused,
    /// If there is one, it is checked, and the program is not run.
    Optional,
    /// The program is never run.
    Required,
}

/// The solution's processes talk to a manager, which reads the input.
#[derive(Clone, Debug, Serialize)]
pub struct Interactive {
    pub manager: Call,
    /// With any other than CMS's, the manager talks to one process, on its own standard streams.
    pub protocol: Protocol,
    pub processes: usize,
    /// Absent if the package does not say. It is then found out from the solution's stub.
    pub wiring: Option<Wiring>,
    /// If set, the manager writes a transcript, which this checker judges.
    pub then: Option<Checker>,
    pub extras: Extras,
}

/// How a process of the solution reaches its manager.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Wiring {
    /// On its standard input and output.
    #[default]
    Stdio,
    /// Through two named pipes, whose paths are its arguments.
    Fifo,
    /// The same, but both sides take the two paths in the opposite order, as in early CMS tasks.
    ReversedFifo,
}

#[derive(Clone, Debug, Serialize)]
pub enum Checker {
    Compare(Comparison),
    Program(Call, Protocol),
}

impl Batch {
    /// A solution on the standard streams, whose output cannot be submitted as a file.
    pub fn new(checker: Checker) -> Self {
        Self {
            checker,
            output_file: OutputFile::Refused,
            input: Port::Standard,
            output: Port::Standard,
            extras: Extras::default(),
        }
    }
}

impl Interactive {
    /// One process on its standard streams, which the manager itself judges.
    pub fn new(manager: Call, protocol: Protocol) -> Self {
        let wiring = Some(Wiring::Stdio);
        let extras = Extras::default();
        Self { manager, protocol, processes: 1, wiring, then: None, extras }
    }
}

impl Rule {
    pub fn is_interactive(&self) -> bool {
        match self {
            Self::Batch(_) => false,
            Self::Interactive(_) => true,
        }
    }

    /// Where the solution reads and writes. It talks to a manager through no file of its own.
    pub fn ports(&self) -> [&Port; 2] {
        match self {
            Self::Batch(batch) => [&batch.input, &batch.output],
            Self::Interactive(_) => [&Port::Standard; 2],
        }
    }

    /// The checker that compares a solution's own output with the test's answer.
    pub fn answer_checker(&self) -> Option<&Checker> {
        match self {
            Self::Batch(batch) => Some(&batch.checker),
            Self::Interactive(_) => None,
        }
    }

    /// Whether each test must have an answer, which is then what the model solution produces.
    pub fn needs_answer(&self) -> bool {
        match self {
            Self::Batch(_) => true,
            Self::Interactive(rule) => {
                matches!(rule.protocol, Protocol::Testlib { .. }) && rule.then.is_some()
            }
        }
    }

    /// Whether a checker may compare with the model's output, even if a stored test can do without.
    pub fn can_use_models_answer(&self) -> bool {
        match self {
            Self::Batch(_) => true,
            Self::Interactive(rule) => rule.then.is_some(),
        }
    }

    /// Whether any program is given the test's answer, if it has one.
    pub fn reads_answer(&self) -> bool {
        match self {
            Self::Batch(_) => true,
            Self::Interactive(rule) => rule.protocol != Protocol::Cms || rule.then.is_some(),
        }
    }

    pub fn extras(&self) -> &Extras {
        match self {
            Self::Batch(rule) => &rule.extras,
            Self::Interactive(rule) => &rule.extras,
        }
    }

    pub fn extras_mut(&mut self) -> &mut Extras {
        match self {
            Self::Batch(rule) => &mut rule.extras,
            Self::Interactive(rule) => &mut rule.extras,
        }
    }

    /// The program that gives the verdict, with its protocol, unless a built-in comparison does.
    pub fn judge_mut(&mut self) -> Option<(&mut Call, &mut Protocol)> {
        let checker = match self {
            Self::Batch(batch) => &mut batch.checker,
            Self::Interactive(Interactive { then: Some(checker), .. }) => checker,
            Self::Interactive(rule) => return Some((&mut rule.manager, &mut rule.protocol)),
        };
        match checker {
            Checker::Program(call, protocol) => Some((call, protocol)),
            Checker::Compare(_) => None,
        }
    }

    pub fn output_file(&self) -> OutputFile {
        match self {
            Self::Batch(batch) => batch.output_file,
            Self::Interactive(_) => OutputFile::Refused,
        }
    }

    /// False if only a submitted file counts.
    pub fn runs_program(&self) -> bool {
        self.output_file() != OutputFile::Required
    }

    /// How many copies of the solution run at once.
    pub fn processes(&self) -> usize {
        match self {
            Self::Batch(_) => 1,
            Self::Interactive(interactive) => interactive.processes,
        }
    }

    /// The helpers that judging needs.
    pub fn calls(&self) -> Vec<&Call> {
        let (mut calls, checker) = match self {
            Self::Batch(batch) => (Vec::new(), Some(&batch.checker)),
            Self::Interactive(rule) => (vec![&rule.manager], rule.then.as_ref()),
        };
        if let Some(Checker::Program(call, _)) = checker {
            calls.push(call);
        }
        calls
    }
}
