//! `grader completions` and `grader man`.

use std::path::Path;

use clap::CommandFactory;

use super::Status;
use super::args::Cli;
use super::console::Console;
use grader_base::error::{Blame, Cannot, Result};

pub fn completions(console: &Console, shell: clap_complete::Shell) -> Result<Status> {
    // Through a buffer, since clap_complete panics if a write fails.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "grader", &mut script);
    console.emit(|out| out.write_all(&script))?;
    Ok(Status::Success)
}

pub fn man(folder: &Path) -> Result<Status> {
    std::fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(Cli::command(), folder))
        .cannot(Blame::Usage, "write to", folder)?;
    Ok(Status::Success)
}
