//! The result of running a program.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use grader_base::limits::Limits;
use grader_base::units::{Bytes, show_duration};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Run {
    pub ending: Ending,
    /// Takes precedence over the ending, which is then usually the sandbox's own SIGKILL.
    pub exceeded: Option<Limit>,
    /// Whether it used up its overtime too, and so would pass its CPU limit even if it ran alone.
    pub is_clearly_late: bool,
    /// Whether it was given a file on standard input, and read none of it.
    pub ignored_input: bool,
    pub limits: Limits,
    pub cpu: Duration,
    pub wall: Duration,
    pub memory: Bytes,
    /// The start and the end of standard error.
    pub stderr: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ending {
    Exit(i32),
    Signal(i32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Limit {
    Cpu,
    Wall,
    Memory,
    /// It failed after it was refused one block of this size.
    Allocation(Bytes),
    Output,
    Scratch,
    Tasks,
}

/// Why a manager was left waiting for a process that had ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum EarlyEnd {
    /// This process failed, and all the others were then stopped.
    Failed(usize),
    /// It exited normally, and the manager went on to read end-of-file.
    Exited,
}

/// What was said in a conversation, if it was recorded.
#[derive(Default, Serialize, Deserialize)]
pub struct Transcript {
    pub messages: Vec<Message>,
    /// How many bytes were said, and how many of the last of them are not among the messages.
    pub size: usize,
    pub left_out: usize,
}

/// All that one side said before another spoke.
#[derive(Serialize, Deserialize)]
pub struct Message {
    /// The process of the solution that spoke, or was spoken to.
    pub process: usize,
    pub is_from_solution: bool,
    pub text: Vec<u8>,
}

impl Run {
    pub fn succeeded(&self) -> bool {
        self.exit_code() == Some(0)
    }

    /// The exit code of a program that kept to its limits.
    pub fn exit_code(&self) -> Option<i32> {
        self.ending.exit_code().filter(|_| self.exceeded.is_none())
    }

    /// How it ended, as the rest of a sentence that starts with its name.
    pub fn describe(&self) -> String {
        let Limits { cpu, memory, output } = self.limits;
        match (self.exceeded, self.ending) {
            (Some(Limit::Cpu), _) => format!("ran out of CPU time (limit {})", show_duration(cpu)),
            (Some(Limit::Wall), _) => format!(
                "ran out of wall time (limit {}): asleep, deadlocked or waiting for input",
                show_duration(self.limits.wall())
            ),
            (Some(Limit::Memory), _) => format!("used more than {memory} of memory"),
            (Some(Limit::Allocation(size)), _) => {
                format!("asked for {size} of memory at once (limit {memory})")
            }
            (Some(Limit::Output), _) => format!("wrote more than {output} of output"),
            (Some(Limit::Scratch), _) => format!("filled its scratch folder (limit {output})"),
            (Some(Limit::Tasks), _) => format!(
                "started more than {} threads or {} processes",
                Limits::THREADS,
                Limits::PROCESSES
            ),
            (None, Ending::Exit(code)) => format!("exited with code {code}"),
            (None, Ending::Signal(signal)) => format!("was killed by {}", signal_name(signal)),
        }
    }

    /// [`Self::describe`], followed by the start of what the program said about it.
    pub fn explain(&self) -> String {
        match self.stderr.trim() {
            "" => self.describe(),
            // Python names the cause last.
            said if said.starts_with("Traceback") => {
                format!("{}: {}", self.describe(), grader_base::text::without_middle(said))
            }
            said => format!("{}: {}", self.describe(), grader_base::text::abridge(said)),
        }
    }
}

impl Ending {
    pub fn exit_code(self) -> Option<i32> {
        match self {
            Self::Exit(code) => Some(code),
            Self::Signal(_) => None,
        }
    }

    pub fn signal_name(self) -> Option<String> {
        match self {
            Self::Exit(_) => None,
            Self::Signal(signal) => Some(signal_name(signal)),
        }
    }
}

fn signal_name(signal: i32) -> String {
    macro_rules! names {
        ($($name:ident)*) => {
            match signal {
                $(libc::$name => stringify!($name).to_owned(),)*
                _ => format!("signal {signal}"),
            }
        };
    }
    names!(SIGHUP SIGINT SIGQUIT SIGILL SIGTRAP SIGABRT SIGBUS SIGFPE SIGKILL SIGUSR1 SIGSEGV
        SIGUSR2 SIGPIPE SIGALRM SIGTERM SIGXCPU SIGXFSZ SIGVTALRM SIGPROF SIGSYS)
}
