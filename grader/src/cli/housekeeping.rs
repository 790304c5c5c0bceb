//! The commands that only write files: `init`, `generate`, `completions` and `man`.

use std::path::Path;

use clap::CommandFactory;

use super::args::{Cli, Common, InitArgs, SolutionArgs};
use super::console::Console;
use super::{Status, setup};
use crate::authoring::init;
use crate::error::{Blame, Cannot, Error, Result};
use crate::files::shorten;
use crate::testset::{self, Trust};
use crate::text::{counted, printable_line, quote};

pub fn init(console: &Console, args: &InitArgs) -> Result<Status> {
    let (name, folder) = match &args.words[..] {
        [name, folder] => (Some(name.to_string_lossy()), folder),
        [folder] if !init::is_bundled(folder) => (None, folder),
        _ => return Err(Error::usage("name the folder too: grader init NAME DIR")),
    };
    init::init(name.as_deref(), folder)?;
    let folder = printable_line(&quote(&folder.to_string_lossy()));
    console.say(|out| {
        writeln!(out, "Wrote a task to {folder}. Score a solution with:")?;
        writeln!(out, "  grader run SOLUTION --task {folder}")
    })?;
    Ok(Status::Success)
}

pub fn generate(common: &Common, console: &Console) -> Result<Status> {
    let context = setup::context(common, console, &SolutionArgs::default(), Vec::new())?;
    let recipes: Vec<_> = context.task.generated_tests().collect();
    let cases = testset::prepare(&context, &recipes, Trust::Unchanged)?;
    let folder = cases
        .first()
        .and_then(|case| case.input.path.ancestors().nth(case.name.split('/').count()));
    let place =
        folder.map(|folder| format!(" in {}", shorten(folder).display())).unwrap_or_default();
    console.say(|out| {
        writeln!(
            out,
            "{} up to date{}",
            counted(cases.len(), "generated test"),
            printable_line(&place)
        )
    })?;
    Ok(Status::Success)
}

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
