//! Decides what an output is worth.

mod compare;
pub mod protocol;
mod stream;

use std::fs::File;
use std::path::{Path, PathBuf};

use blake3::Hash;

use crate::error::{Blame, Cannot, Error, Result};
use crate::program::{Program, Workshop};
use crate::sandbox::{Cell, Limits, machine};
use crate::task::{self, Comparison, Kind, Protocol, Task};
use crate::testset::Case;
use crate::units::Bytes;
use crate::{digest, files};

/// How much of what a checker or manager writes is looked at.
const REPLY: Bytes = Bytes::kib(4);

#[derive(Debug, Default, PartialEq)]
pub struct Judgement {
    /// From 0 to 1.
    pub outcome: f64,
    pub message: String,
    /// The answer and the output around the place where they first differ.
    pub difference: Option<[String; 2]>,
}

/// The files of one test.
pub struct Evidence<'a> {
    pub input: &'a Path,
    pub answer: &'a Path,
    pub output: &'a Path,
    pub mode: Option<&'static str>,
}

impl<'a> Evidence<'a> {
    pub fn new(case: &'a Case, output: &'a Path) -> Self {
        let answer = case.answer.as_ref().map_or(Path::new("/dev/null"), |answer| &answer.path);
        Self { input: &case.input.path, answer, output, mode: None }
    }
}

/// The fourth argument that CMS gives the checker of a BatchAndOutput task.
pub fn mode(task: &Task, files_only: bool) -> Option<&'static str> {
    matches!(task.kind, Kind::BatchAndOutput).then_some(if files_only {
        "outputonly"
    } else {
        "batch"
    })
}

pub enum Checker {
    Compare(Comparison),
    Program { program: Program, protocol: Protocol, limits: Limits },
}

impl Checker {
    pub fn build(task: &Task, workshop: &Workshop) -> Result<Self> {
        Ok(match &task.checker {
            task::Checker::Compare(comparison) => Self::Compare(*comparison),
            task::Checker::Program(call, protocol) => Self::Program {
                program: workshop.helper(task, call)?,
                protocol: *protocol,
                limits: task.helper_limits(),
            },
        })
    }

    /// Changes whenever its judgements might, and is the same on every machine.
    pub fn identity(&self) -> Hash {
        match self {
            Self::Compare(comparison) => digest::of_value(comparison),
            Self::Program { program, protocol, .. } => {
                digest::of_value(&(program.identity(), protocol))
            }
        }
    }

    /// An error is the checker's or the machine's fault, never the solution's.
    pub fn check(&self, cell: &mut Cell, evidence: &Evidence) -> Result<Judgement> {
        match self {
            Self::Compare(comparison) => {
                let open = |path| File::open(path).cannot(Blame::Machine, "read", path);
                compare::compare(*comparison, open(evidence.answer)?, open(evidence.output)?)
                    .cannot(Blame::Machine, "compare the output with", evidence.answer)
            }
            Self::Program { program, protocol, limits } => {
                run(cell, program, *protocol, *limits, evidence)
            }
        }
    }
}

fn run(
    cell: &mut Cell,
    program: &Program,
    protocol: Protocol,
    limits: Limits,
    evidence: &Evidence,
) -> Result<Judgement> {
    let &Evidence { input, answer, output, mode } = evidence;
    let (workdir, stdout) = (cell.folder("checker")?, cell.file("checker-stdout"));
    // Kattis's checkers append file names to this.
    let feedback = workdir.join("");
    let files = match protocol {
        Protocol::Cms => [input, answer, output],
        Protocol::Testlib { .. } => [input, output, answer],
        Protocol::Kattis { .. } => [input, answer, &feedback],
    };
    let mode = mode.filter(|_| matches!(protocol, Protocol::Cms)).map(Path::new);
    let mut spec = program.spec_with(files.into_iter().chain(mode), workdir.clone(), limits);
    spec.reads.extend([input, answer, output].map(PathBuf::from));
    spec.stdin = matches!(protocol, Protocol::Kattis { .. }).then(|| output.to_owned());
    spec.stdout = Some(stdout.clone());
    let run = cell.run(spec)?;
    let written = |name: &str| reply(&workdir.join(name));
    let judgement = match protocol {
        Protocol::Cms => protocol::cms(&run, &reply(&stdout).unwrap_or_default()),
        Protocol::Testlib { scale } => protocol::testlib(&run, scale),
        Protocol::Kattis { scale } => protocol::kattis(&run, scale, written),
    };
    judgement.or_else(|cause| {
        machine::check_disk_room(&workdir)?;
        Err(Error::task(format!("the checker ({}) {cause}", program.title)))
    })
}

/// The start of a file that a helper wrote. A link could show the user's files in a report.
pub fn reply(path: &Path) -> Option<String> {
    let head = (!path.is_symlink()).then(|| files::read_head(path, REPLY).ok())??;
    Some(String::from_utf8_lossy(&head).into_owned())
}
