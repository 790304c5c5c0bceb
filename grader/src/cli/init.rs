//! `grader init`.

use std::path::Path;

use super::Status;
use super::args::InitArgs;
use super::console::Console;
use grader_authoring::init;
use grader_base::error::{Error, Result};
use grader_base::text::{printable_line, quote};
use grader_engine::Progress;
use grader_engine::build::find_installed;
use grader_formats::layout::native::MANIFEST;
use grader_task::Task;

pub fn init(console: &Console, args: &InitArgs) -> Result<Status> {
    let (name, folder) = match &args.words[..] {
        [name, folder] => (Some(name.to_string_lossy()), folder.as_path()),
        [folder] if folder == Path::new("shortcut") => {
            return Err(Error::usage("name the folder too: grader init NAME DIR"));
        }
        [folder] => (None, folder.as_path()),
        _ => (None, Path::new(".")),
    };
    if folder.is_file() {
        return Err(Error::usage(format!(
            "{} is no folder; unpack an archive first",
            folder.display()
        )));
    }
    let shown = printable_line(&quote(&folder.to_string_lossy()));
    if name.is_none()
        && let Some(task) = init::describe_tests(folder)?
    {
        return show_guesses(console, &task, &folder.join(MANIFEST));
    }
    if args.words.is_empty() {
        return Err(Error::usage(
            "there are no bare tests here; for a new task, name its folder: grader init DIR",
        ));
    }
    init::init(name.as_deref(), folder)?;
    if name.is_none() && folder == Path::new("interactive") {
        console.note(
            "this is a batch task; for an interactive one, use `grader init interactive DIR`",
        );
    }
    let is_shortcut = name.as_deref() == Some("shortcut");
    if is_shortcut && find_installed("solver").is_none() {
        console.warn(
            "this task needs the command `solver` for its large tests; \
             install it beside the grader or on the PATH",
        );
    }
    console.say(|out| {
        if is_shortcut {
            writeln!(
                out,
                "Wrote the task to {shown}. Read statement.md there, and fill in a starter:"
            )?;
            return writeln!(out, "  cd {shown}\n  grader run starter/shortcut.cpp --watch");
        }
        writeln!(out, "Wrote a task to {shown}. Score a solution with:")?;
        writeln!(out, "  grader run SOLUTION --task {shown}")
    })?;
    Ok(Status::Success)
}

fn show_guesses(console: &Console, task: &Task, manifest: &Path) -> Result<Status> {
    let manifest = manifest.strip_prefix(".").unwrap_or(manifest).display().to_string();
    console.say(|out| {
        writeln!(out, "Wrote {}, with these guesses for you to check:", printable_line(&manifest))?;
        task.package
            .guesses
            .iter()
            .try_for_each(|guess| writeln!(out, "  {}", printable_line(&guess.text)))
    })?;
    task.package.warnings.iter().for_each(|warning| console.warn(warning));
    for question in &task.package.questions {
        let doubt = question.text.split(". ").next().unwrap_or_default();
        console.warn(&format!("{doubt}; see `{}` in the manifest", question.key));
    }
    Ok(Status::Success)
}
