//! The command line.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::process::ExitCode;
use std::{env, fmt};

use crate::error::argument;
use crate::explain::{Explanation, MAX_DRAWN};
use crate::generate::{SHAPES, generate};
use crate::network::{MAX_STATIONS, Network};
use crate::solve::find_shortcut;
use crate::{input, os, shrink};

const HELP: &str = "\
Solves IOI 2016 \"Shortcut\": reads a network on standard input, prints its least diameter.

Usage: solver [COMMAND] < INPUT

Commands:
  explain [--line A B] [--svg]
                         Show the best express line, or the one from A to B, and the
                         farthest pair; with --svg, as a picture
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
  solver explain --svg < testdata/subtask1/example-2.in > example-2.svg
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
            validate(number("--max-n", max_n, 2, MAX_STATIONS as usize)? as u32, out)?;
        }
        ["generate", "--list"] => {
            for shape in SHAPES {
                writeln!(out, "{:9} {}", shape.name, shape.about)?;
            }
        }
        ["generate", recipe @ ..] => {
            generate(&recipe.join(" ")).map_err(usage)?.write(&mut *out)?
        }
        ["shrink", index] => {
            let index = number("K", index, 0, u32::MAX as usize)?;
            if let Some(simpler) = shrink::candidate(&read(MAX_STATIONS)?, index) {
                simpler.write(&mut *out)?;
            }
        }
        ["explain", options @ ..] => explain(options, out)?,
        ["validate", ..] => return Err(usage("usage: solver validate [--max-n N] < INPUT")),
        ["shrink", ..] => return Err(usage("usage: solver shrink K < INPUT")),
        [other, ..] => {
            return Err(usage(format!(
                "there is no command {other:?}; give an input as `solver < FILE`, or see `solver --help`"
            )));
        }
    }
    Ok(out.flush()?)
}

fn explain(options: &[&str], out: &mut dyn Write) -> Result<(), Failure> {
    let (picture, options) = match options {
        ["--svg", rest @ ..] | [rest @ .., "--svg"] => (true, rest),
        _ => (false, options),
    };
    let line = match *options {
        [] => None,
        ["--line", a, b] => Some((a, b)),
        _ => return Err(usage("usage: solver explain [--line A B] [--svg] < INPUT")),
    };
    let network = read(MAX_STATIONS)?;
    let n = network.stations();
    let line = match line {
        Some((a, b)) => {
            let (a, b) = (number("A", a, 0, n - 1)?, number("B", b, 0, n - 1)?);
            if a == b {
                return Err(usage("an express line joins two different stations"));
            }
            Some((a.min(b), a.max(b)))
        }
        None => None,
    };
    if picture && n > MAX_DRAWN {
        return Err(Failure::Input(format!(
            "{n} stations are too many to draw; --svg takes at most {MAX_DRAWN}"
        )));
    }
    let explanation = Explanation::new(&network, line);
    Ok(if picture { explanation.draw(out) } else { explanation.describe(out) }?)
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

fn number(name: &str, text: &str, min: usize, max: usize) -> Result<usize, Failure> {
    Ok(argument(name, text, min as u64..=max as u64).map_err(usage)? as usize)
}

fn usage(message: impl fmt::Display) -> Failure {
    Failure::Usage(message.to_string())
}

/// Unlike `eprintln!`, does not panic if standard error is closed.
fn note(message: impl fmt::Display) {
    let _ = writeln!(io::stderr(), "{message}");
}
