//! Runs a solution that reads an input and writes an output.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use super::solution::Starting;
use grader_base::error::{Blame, Cannot, Result};
use grader_base::files;
use grader_base::units::Bytes;
use grader_sandbox::{Limit, Run, Spec, Workspace};
use grader_task::{Batch, Port};

pub struct BatchRun<'a> {
    pub rule: &'a Batch,
    pub run: Run,
    pub stdout: PathBuf,
    /// The output, or else why there is none, as the rest of a sentence about the solution.
    pub output: Result<PathBuf, String>,
}

pub(super) fn run<'a>(
    starting: &Starting,
    workspace: &mut Workspace,
    rule: &'a Batch,
) -> Result<BatchRun<'a>> {
    let input = starting.pass.input;
    let stdout = workspace.kept_file("standard-output")?;
    let mut spec = starting.spec(workspace, "solution", &[], &rule.extras)?;
    spec.stdout = Some(stdout.clone());
    match &rule.input {
        Port::Standard => spec.stdin = Some(input.to_owned()),
        Port::File(names) => {
            let copy = workspace.file("named-input");
            let copied = File::create(&copy).and_then(|mut to| files::copy_into(input, &mut to));
            copied.cannot(Blame::Machine, "copy", input)?;
            link_as(&mut spec, &copy, names)?;
        }
    }
    let Port::File(names) = &rule.output else {
        return Ok(BatchRun {
            rule,
            run: workspace.run(spec)?,
            output: Ok(stdout.clone()),
            stdout,
        });
    };
    // Opening the file for writing changes this time, even if nothing is then written.
    let output = workspace.file("named-output");
    let created = File::create(&output).and_then(|file| file.set_modified(UNIX_EPOCH));
    created.cannot(Blame::Machine, "create", &output)?;
    link_as(&mut spec, &output, names)?;
    let folder = spec.workdir.clone();
    let mut run = workspace.run(spec)?;

    let written =
        collect_output(&folder, names, &output).cannot(Blame::Machine, "read", &output)?;
    if written.is_some_and(|size| size > run.limits.output) {
        run.exceeded = Some(Limit::Output);
    }
    let output = match written {
        Some(_) => Ok(output),
        None if stdout.metadata().is_ok_and(|file| file.len() > 0) => {
            Err(format!("wrote to standard output, but this task wants the file {}", names[0]))
        }
        None => Err(format!("did not write {}", names[0])),
    };
    Ok(BatchRun { rule, run, stdout, output })
}

/// Lets the solution open `file` under each of the `names`. The file itself stays outside its
/// folder, where it would count as memory.
fn link_as(spec: &mut Spec, file: &Path, names: &[String]) -> Result<()> {
    for link in names.iter().map(|name| spec.workdir.join(name)) {
        let linked = files::remove(&link).and_then(|()| symlink(file, &link));
        linked.cannot(Blame::Machine, "create", &link)?;
    }
    // C++'s `fstream` opens a file both ways unless it is told otherwise.
    spec.reads.push(file.to_owned());
    spec.writes.push(file.to_owned());
    Ok(())
}

/// Moves the solution's output file to `output`. Returns its size, if the solution has written one.
fn collect_output(folder: &Path, names: &[String], output: &Path) -> io::Result<Option<Bytes>> {
    for path in names.iter().map(|name| folder.join(name)) {
        // It has removed the link, and made a file in its place.
        if path.symlink_metadata().is_ok_and(|file| file.is_file()) {
            fs::rename(path, output)?;
        }
    }
    let file = output.metadata()?;
    Ok((file.modified()? != UNIX_EPOCH).then_some(Bytes(file.len())))
}
