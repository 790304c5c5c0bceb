//! `grader harden`.

mod summary;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;

use super::add::add_found;
use super::args::{Common, SolutionArgs};
use super::console::Console;
use super::{Status, setup};
use grader_authoring::add::NewInput;
use grader_authoring::harden::{self, Finding, HardenRequest};
use grader_base::error::{Error, Result};
use grader_base::files;
use grader_base::text::printable_line;
use grader_base::units::parse_duration;
use grader_formats::layout::native::Editor;
use grader_grading::context::Context;
use grader_grading::grade::Timing;
use grader_grading::submissions;
use grader_grading::submissions::FolderKind;

#[derive(Args)]
pub struct HardenArgs {
    /// Files, or a class's folder [default: mutants of the accepted C and C++ solutions]
    #[arg(value_name = "SOLUTION")]
    solutions: Vec<PathBuf>,
    /// What the named folders are [default: one is a class, and several are told by their shape]
    #[arg(long, value_name = "KIND")]
    folders: Option<FolderKind>,
    /// How long it may take in all, building included
    #[arg(long, default_value = "1m", value_parser = parse_duration)]
    time: Duration,
    /// The same seed tries the same mutants and inputs, in the same order
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// End the search after this many generated inputs, even if there is time left
    #[arg(long, value_name = "N")]
    inputs: Option<u64>,
    /// Look only for tests of this subtask
    #[arg(long, value_name = "NAME")]
    subtask: Option<String>,
    /// Ask the generator for no size above this one, as for a subtask without a validator
    #[arg(long, value_name = "N")]
    max_size: Option<u64>,
    /// Save the inputs that are found in this folder
    #[arg(long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Add the inputs that are found to the task
    #[arg(long)]
    add: bool,
    #[command(flatten)]
    how: SolutionArgs,
}

pub fn harden(common: &Common, console: &Console, args: &HardenArgs) -> Result<Status> {
    if args.how.debug {
        return Err(Error::usage("--debug is for `run`, `try` and `stress`"));
    }
    let start = Instant::now();
    let folders = args.solutions.iter().filter(|path| path.is_dir()).cloned().collect();
    let context = setup::context(common, console, &args.how, folders, Timing::Now)?;
    if args.add {
        Editor::check_possible(&context.task)?;
    }
    if let Some(folder) = &args.output {
        check_output_folder(&context, folder)?;
    }
    let mut solutions = Vec::new();
    if !args.solutions.is_empty() {
        let options = args.how.build_options();
        let (found, roster) = submissions::find(&context, &args.solutions, args.folders, &options)?;
        for file in roster.passed_over {
            context.progress().warn(&file.sentence());
        }
        solutions = found;
    }
    let request = HardenRequest {
        solutions,
        subtask: args.subtask.clone(),
        max_size: args.max_size,
        seed: args.seed,
        start,
        time: args.time,
        most_inputs: args.inputs.unwrap_or(u64::MAX),
        will_add: args.add,
    };
    let session = harden::start(&context, &request)?;
    let hardened = harden::harden(&session)?;
    console.say(|out| summary::write(&session, &hardened, out))?;
    let findings = &hardened.findings;
    if let Some(folder) = &args.output {
        save(&context, console, findings, folder)?;
    }
    if args.add {
        store(&context, console, findings)?;
    } else if !findings.is_empty() && args.output.is_none() {
        console.say(|out| writeln!(out, "Nothing was stored; use --add, or --output DIR."))?;
    }
    match hardened.error {
        Some(error) => Err(error.within("the search ended early")),
        None if findings.is_empty() || args.add => Ok(Status::Success),
        None => Ok(Status::GradedLower),
    }
}

/// Fails if `--output` cannot be used. This is checked before the search, so that its results are
/// not lost to a mistyped path.
fn check_output_folder(context: &Context, folder: &Path) -> Result<()> {
    let mut ancestors = folder.ancestors().filter(|path| path.exists());
    let existing = ancestors.next().unwrap_or(Path::new("."));
    if let Some(tests) = &context.task.package.tests_folder
        && (files::resolve(existing).starts_with(tests)
            || files::resolve(folder).starts_with(tests))
    {
        return Err(Error::usage("--output may not write among the tests; --add adds them"));
    }
    if !existing.is_dir() || !files::is_writable(existing) {
        let existing = existing.display();
        return Err(Error::usage(format!("--output: {existing} is not a writable folder")));
    }
    Ok(())
}

/// Saves the inputs in `folder`. Each file is named after its content, so it replaces no other input.
fn save(context: &Context, console: &Console, findings: &[Finding], folder: &Path) -> Result<()> {
    for (number, Finding { test, .. }) in (1..).zip(findings) {
        let subtask = context.task.subtasks[test.home].name.replace('/', "-");
        let path = folder.join(format!("{subtask}-{}.in", &test.input.hash.to_hex()[..8]));
        files::create_folder(folder)?;
        files::write_atomically(&path, |out| files::copy_into(&test.input.path, out))?;
        let path = printable_line(&path.display().to_string());
        console.say(|out| writeln!(out, "Saved input {number} as {path}"))?;
    }
    Ok(())
}

fn store(context: &Context, console: &Console, findings: &[Finding]) -> Result<()> {
    for (number, Finding { test, .. }) in (1..).zip(findings) {
        let input = if test.is_recipe() {
            NewInput::Recipe(test.input.args.clone())
        } else {
            NewInput::File(test.input.path.clone(), "harden".into())
        };
        let subtask = Some(context.task.subtasks[test.home].name.clone());
        add_found(context, console, input, subtask, &format!("input {number}"))?;
    }
    Ok(())
}
