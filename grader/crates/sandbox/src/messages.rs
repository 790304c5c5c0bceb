//! What the grader and a supervisor say to each other: one line of JSON a message.

use std::io::{self, BufRead, Write};
use std::path::PathBuf;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::run::{EarlyEnd, Run, Transcript};
use super::spec::{Channel, Spec};

/// The first message to a supervisor, which answers with a [`Ready`].
#[derive(Clone, Serialize, Deserialize)]
pub struct Setup {
    /// Where it makes its scratch folder, if not among the temporary files.
    pub scratch_parent: Option<PathBuf>,
    pub system: Vec<PathBuf>,
    pub newest_landlock: Option<u32>,
    /// The processors that programs may use.
    pub cpus: Vec<usize>,
}

#[derive(Serialize, Deserialize)]
pub struct Ready {
    pub scratch: PathBuf,
    pub protection: Protection,
}

/// Every later message. The supervisor answers with a [`JobResult`].
#[derive(Serialize, Deserialize)]
pub struct Job {
    /// They start together. With channels, the last is the manager of the others.
    pub programs: Vec<Spec>,
    pub channels: Vec<Channel>,
}

#[derive(Serialize, Deserialize)]
pub struct JobResult {
    pub runs: Vec<Run>,
    pub early_end: Option<EarlyEnd>,
    pub transcript: Transcript,
    /// What went wrong on the machine meanwhile, if anything did. The runs then prove nothing.
    pub machine_fault: Option<String>,
}

/// What this kernel lets the sandbox enforce.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Protection {
    pub landlock_abi: u32,
    pub seccomp: bool,
}

impl Protection {
    /// A warning for each protection that the kernel lacks. An old version of Landlock needs none,
    /// since seccomp makes up for it.
    pub fn missing(self) -> Vec<String> {
        let mut missing = Vec::new();
        if self.landlock_abi == 0 {
            missing.push(
                "no Landlock: programs can read any file that you can, answers included, \
                 and compilers and the task's programs can change your files",
            );
        }
        if !self.seccomp {
            missing.push(
                "no seccomp: programs can use the network, start and signal processes, \
                 and change the metadata of your files",
            );
        }
        missing.into_iter().map(String::from).collect()
    }
}

pub fn send(to: &mut impl Write, message: &impl Serialize) -> io::Result<()> {
    let mut line = serde_json::to_vec(message)?;
    line.push(b'\n');
    to.write_all(&line)?;
    to.flush()
}

pub fn receive<T: DeserializeOwned>(from: &mut impl BufRead) -> io::Result<T> {
    let mut line = String::new();
    if from.read_line(&mut line)? == 0 {
        return Err(io::Error::new(
            io::ErrorKind::UnexpectedEof,
            "its supervisor process has ended",
        ));
    }
    Ok(serde_json::from_str(&line)?)
}
