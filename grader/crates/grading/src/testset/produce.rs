//! Runs the programs that write test files.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;

use crate::context::Context;
use crate::run::{self, Execution, HelperJob, Mode, Pass};
use grader_base::bounds;
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files::{self, folder_of, shorten};
use grader_base::text::Whitespace;
use grader_sandbox::{Run, Workspace, machine};
use grader_task::{Call, Generated, Rule, Source};

pub const NOT_REPEATABLE: &str =
    "the generator gave two different inputs; it must take its seed from its arguments";

/// Writes what the generator prints, cleaned as a stored input would be.
pub fn input(context: &Context, generator: &Call, to: &Path) -> Result<()> {
    cleaned(context, &Source::printed_by(generator.clone()), context.task.whitespace, to)
}

pub fn cleaned(context: &Context, source: &Source, mode: Whitespace, to: &Path) -> Result<()> {
    let mut workspace = context.workspace()?;
    let as_made = workspace.file("raw-output");
    raw(context, source, &as_made)?;
    clean(mode, &as_made, to)
}

/// Writes the content of `source` as it is. An answer of the model needs [`answer`] instead.
pub fn raw(context: &Context, source: &Source, to: &Path) -> Result<()> {
    if let Source::Generated(made) = source
        && made.file_names.is_empty()
    {
        return raw_output(context, "generator", &made.call, None, to);
    }
    let mut target = File::create(to).cannot(Blame::Machine, "write", to)?;
    let mut workspace = context.workspace()?;
    for part in source.parts() {
        let mut content: Box<dyn Read> = match part {
            Source::File(path) => Box::new(open(path)?),
            Source::Gzipped(path) => Box::new(MultiGzDecoder::new(open(path)?)),
            Source::Text(text) => Box::new(text.as_bytes()),
            Source::Generated(made) => Box::new(open(&generate(context, &mut workspace, made)?)?),
            Source::Missing(why) => return Err(Error::task(why)),
            Source::FromModel { .. } | Source::Joined(_) => {
                return Err(Error::task("this cannot be a part of a file"));
            }
        };
        let copied = io::copy(&mut (&mut content).take(bounds::TEST_FILE.0 + 1), &mut target);
        machine::check_disk_room(folder_of(to))?;
        copied.cannot(Blame::Task, "read", &shorten(part.file().map_or(to, |path| path)))?;
    }
    let size = target.metadata().and_then(|made| files::check(&made, bounds::TEST_FILE));
    size.map_err(Error::task)
}

fn open(path: &Path) -> Result<File> {
    files::open(path, bounds::TEST_FILE).cannot(Blame::Task, "read", &shorten(path))
}

/// The file in `workspace` that the generator has printed, or written.
fn generate(context: &Context, workspace: &mut Workspace, made: &Generated) -> Result<PathBuf> {
    let mut job = HelperJob::new(context, workspace, "generator", &made.call)?;
    job.limits = context.task.generous_limits();
    let generator = job.run(workspace)?;
    machine::check_disk_room(&generator.job.folder)?;
    generator.check_success()?;
    let Some(first) = made.file_names.first() else { return Ok(generator.job.stdout) };
    let mut paths = made.file_names.iter().map(|name| generator.job.folder.join(name));
    let written = paths.find(|path| path.symlink_metadata().is_ok_and(|file| file.is_file()));
    written.ok_or_else(|| generator.fault(format!("did not write the file `{first}`")))
}

/// Writes what a generator or a shrinker prints, as it is.
pub fn raw_output(
    context: &Context,
    role: &str,
    call: &Call,
    stdin: Option<&Path>,
    to: &Path,
) -> Result<()> {
    let mut workspace = context.workspace()?;
    let mut job = HelperJob::new(context, &mut workspace, role, call)?;
    job.stdin = stdin.map(Path::to_owned);
    job.stdout = to.to_owned();
    job.limits = context.task.generous_limits();
    let helper = job.run(&mut workspace)?;
    // A program that ignores a failed write leaves a short file and no other sign.
    machine::check_disk_room(folder_of(to))?;
    helper.check_success()
}

/// Writes the model's output, cleaned as a stored answer would be.
pub fn answer(context: &Context, rule: &Rule, input: &Path, to: &Path) -> Result<()> {
    let (_, model) = context.model()?;
    let mut workspace = context.workspace()?;
    let mut limits = model.scaled(context.task.generous_limits());
    limits.cpu = limits.cpu.mul_f64(context.engine.time_factor.max(1.0));
    let fault = |how: &str| Error::task(format!("the model ({}) {how}", model.title));
    let pass = Pass::first(input, None);
    let execution =
        run::solution(context, &mut workspace, rule, &model, pass, limits, Mode::Plain)?;
    machine::check_disk_room(&std::env::temp_dir())?;
    let (runs, output) = match execution {
        Execution::Batch(batch) => (vec![batch.run], batch.output),
        Execution::Interactive(conversation) => {
            conversation.manager.check_success()?;
            (conversation.processes, Ok(conversation.output))
        }
    };
    if let Some(failed) = runs.iter().find(|run| !run.succeeded()) {
        let stderr = model.source_name.rewrite(&failed.stderr);
        return Err(fault(&Run { stderr, ..failed.clone() }.explain()));
    }
    let output = output.map_err(|why| fault(&why))?;
    clean(context.task.whitespace.for_answers(), &output, to)
}

fn clean(mode: Whitespace, from: &Path, to: &Path) -> Result<()> {
    let source = File::open(from).cannot(Blame::Machine, "read", from)?;
    let mut target = File::create(to).cannot(Blame::Machine, "write", to)?;
    mode.clean(source, &mut target).cannot(Blame::Machine, "write", to)
}
