//! The command line.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::process::ExitCode;
use std::{env, fmt};

use crate::generate::{SHAPES, generate};
use crate::network::{MAX_STATIONS, Network};
use crate::solve::find_shortcut;
use crate::{input, os, shrink};

const HELP: &str = "\
Solves IOI 2016 \"Shortcut\": reads a network on standard input, prints its least diameter.

Usage: solver [COMMAND] < INPUT

Commands:
  validate [--max-n N]   Check the input against the constraints
  generate SHAPE N SEED [l=MAX] [d=MAX] [c=LENGTH] [mirror]
                         Print an input, the same on every machine
  generate --list        List the shapes
  shrink K               Print the K-th simpler input, from 0; nothing past the last

Options:
  -h, --help             Print this help
  -V, --version          Print the version

Input:
  n c                    2 <= n <= 1000000 stations, an express line of 1 <= c <= 10^9
  l[0] ... l[n-2]        Lengths along the main line, 1 to 10^9
  d[0] ... d[n-1]        Spur lengths, 0 to 10^9

Examples:
  printf '4 10\\n10 20 20\\n0 40 0 30\\n' | solver
  solver generate spikes 1000000 1 | solver
  solver validate --max-n 10 < testdata/subtask1/example-1.in

Exit status: 0 done, 1 bad input, 2 bad usage, 3 the output could not be written.
";

enum Failure {
    Input(String),
    Usage(String),
    Output(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

/// Runs the `solver` program.
pub fn main() -> ExitCode {
    let args: Vec<String> =
        env::args_os().skip(1).map(|arg| arg.to_string_lossy().into_owned()).collect();
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    let (status, message) = match run(&args, &mut io::stdout().lock()) {
        Ok(()) => return ExitCode::SUCCESS,
        // The reader has all it wants, as with `| head`.
        Err(Failure::Output(error)) if error.kind() == ErrorKind::BrokenPipe => {
            return ExitCode::SUCCESS;
        }
        Err(Failure::Input(message)) => (1, message),
        Err(Failure::Usage(message)) => (2, message),
        Err(Failure::Output(error)) => (3, format!("cannot write the output: {error}")),
    };
    note(message);
    ExitCode::from(status)
}

fn run(args: &[&str], out: &mut dyn Write) -> Result<(), Failure> {
    match args {
        [] => writeln!(out, "{}", find_shortcut(&read(MAX_STATIONS)?).diameter)?,
        ["help", ..] | [.., "-h" | "--help"] => out.write_all(HELP.as_bytes())?,
        ["-V" | "--version"] => {
            let version = option_env!("CARGO_PKG_VERSION").unwrap_or("(built without Cargo)");
            writeln!(out, "solver {version}")?;
        }
        ["validate"] => validate(MAX_STATIONS, out)?,
        ["validate", "--max-n", max_n] => {
            validate(number("--max-n", max_n, 2, MAX_STATIONS)?, out)?
        }
        ["generate", "--list"] => {
            for shape in SHAPES {
                writeln!(out, "{:9} {}", shape.name, shape.about)?;
            }
        }
        ["generate", recipe @ ..] => {
            let network = generate(&recipe.join(" ")).map_err(|e| Failure::Usage(e.to_string()))?;
            network.write(&mut *out)?;
        }
        ["shrink", index] => {
            let index = number("K", index, 0, u32::MAX)?;
            if let Some(simpler) = shrink::candidate(&read(MAX_STATIONS)?, index as usize) {
                simpler.write(&mut *out)?;
            }
        }
        _ => return Err(Failure::Usage(misuse(args))),
    }
    Ok(out.flush()?)
}

fn misuse(args: &[&str]) -> String {
    match args[0] {
        "validate" => "usage: solver validate [--max-n N] < INPUT".into(),
        "shrink" => "usage: solver shrink K < INPUT".into(),
        other => format!(
            "there is no command {other:?}; give an input as `solver < FILE`, or see `solver --help`"
        ),
    }
}

fn validate(max_n: u32, out: &mut dyn Write) -> Result<(), Failure> {
    Ok(writeln!(out, "bound n {} {max_n}", read(max_n)?.stations())?)
}

fn read(max_n: u32) -> Result<Network, Failure> {
    let stdin = io::stdin().lock();
    if stdin.is_terminal() {
        note("Type the input and end it with Ctrl-D, or see `solver --help`.");
    }
    os::widen_input_pipe();
    input::read_at_most(stdin, max_n).map_err(|error| Failure::Input(error.to_string()))
}

fn number(name: &str, text: &str, min: u32, max: u32) -> Result<u32, Failure> {
    let value = text.parse().ok().filter(|value| (min..=max).contains(value));
    value.ok_or_else(|| {
        Failure::Usage(format!(
            "{name} is {text:?}, but it must be a whole number from {min} to {max}"
        ))
    })
}

/// Unlike `eprintln!`, does not panic if standard error is closed.
fn note(message: impl fmt::Display) {
    let _ = writeln!(io::stderr(), "{message}");
}
