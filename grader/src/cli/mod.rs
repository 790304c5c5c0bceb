//! The command line: turns arguments into calls, and results into text and an exit status.

mod add;
mod args;
mod console;
mod contest;
mod doctor;
mod export;
mod formats;
mod generate;
mod grading;
mod harden;
mod init;
mod manuals;
mod report;
mod run;
mod setup;
mod stress;
mod targets;
mod try_once;
mod verify;
mod watch;

use std::process::ExitCode;

use args::{Cli, Command};
use console::Console;
use grader_base::error::{Blame, Result};
use grader_sandbox::supervisor;

/// Ordered so that the worst of several is the greatest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success = 0,
    GradedLower = 1,
    BadUsageOrTask = 2,
    JudgingFailed = 3,
}

/// The whole of the `grader` executable. The sandbox starts that executable again for its own
/// purposes, so this must be what its `main` calls.
pub fn main() -> ExitCode {
    if std::env::args_os().nth(1).is_some_and(|first| first == supervisor::ARGUMENT) {
        return supervisor::main();
    }
    grader_base::text::screen::measure();
    let cli = Cli::from_command_line();
    let console = Console::new(cli.common.quiet);
    let status = dispatch(&cli, &console).unwrap_or_else(|error| {
        console.error(&error.message);
        if error.blame == Blame::Machine { Status::JudgingFailed } else { Status::BadUsageOrTask }
    });
    console.end_progress();
    ExitCode::from(status as u8)
}

fn dispatch(Cli { common, command }: &Cli, console: &Console) -> Result<Status> {
    match command {
        Command::Run(args) => run::run(common, console, args),
        Command::Contest(args) => contest::contest(common, console, args),
        Command::Try(args) => try_once::try_once(common, console, args),
        Command::Add(args) => add::add(common, console, args),
        Command::Generate(args) => generate::generate(common, console, args),
        Command::Remove(args) => generate::remove(common, console, args),
        Command::Verify(args) => verify::verify(common, console, args),
        Command::Stress(args) => stress::stress(common, console, args),
        Command::Harden(args) => harden::harden(common, console, args),
        Command::Export(args) => export::export(common, console, args),
        Command::Report(args) => report::report(console, args),
        Command::Init(args) => init::init(console, args),
        Command::Doctor => doctor::doctor(common, console),
        Command::Completions { shell } => manuals::completions(console, *shell),
        Command::Man { folder } => manuals::man(folder),
    }
}
