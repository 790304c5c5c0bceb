//! Runs the task's programs that write test files.

use std::fs::File;
use std::path::Path;

use crate::bounds;
use crate::context::Context;
use crate::error::{Blame, Cannot, Error, Result};
use crate::files::folder_of;
use crate::program::Program;
use crate::sandbox::{Cell, Limits, machine};
use crate::task::Call;
use crate::text::Whitespace;

/// What the generator prints, cleaned as a stored input would be.
pub fn input(context: &Context, args: &[String], to: &Path) -> Result<()> {
    let mut cell = context.workshop.sandbox.cell()?;
    let raw = cell.file("raw-output");
    raw_input(context, args, &raw)?;
    clean(context.task.whitespace, &raw, to)
}

pub fn raw_input(context: &Context, args: &[String], to: &Path) -> Result<()> {
    let Context { task, workshop, .. } = context;
    let generator =
        task.generator.as_ref().ok_or_else(|| Error::task("the task has no `generator`"))?;
    let program = workshop.helper(task, &generator.with_args(args))?;
    write(context, &mut workshop.sandbox.cell()?, ("generator", &program), None, to)
}

/// The model's output, cleaned as a stored answer would be.
pub fn answer(context: &Context, input: &Path, to: &Path) -> Result<()> {
    let Context { task, workshop, .. } = context;
    let model = workshop.model_program(task)?;
    let mut cell = workshop.sandbox.cell()?;
    let raw = cell.file("raw-output");
    write(context, &mut cell, ("model", &model), Some(input), &raw)?;
    clean(task.whitespace.for_answers(), &raw, to)
}

fn clean(mode: Whitespace, from: &Path, to: &Path) -> Result<()> {
    let copy = || mode.clean(File::open(from)?, &mut File::create(to)?);
    copy().cannot(Blame::Machine, "write", to)
}

/// The shrinker's simpler form number `index` of an input; empty once there are no more.
pub fn simpler(
    context: &Context,
    shrinker: &Call,
    input: &Path,
    index: usize,
    to: &Path,
) -> Result<()> {
    let Context { task, workshop, .. } = context;
    let program = workshop.helper(task, &shrinker.with_args(&[index.to_string()]))?;
    write(context, &mut workshop.sandbox.cell()?, ("shrinker", &program), Some(input), to)
}

fn write(
    context: &Context,
    cell: &mut Cell,
    (what, program): (&str, &Program),
    from: Option<&Path>,
    to: &Path,
) -> Result<()> {
    // Never less than a contestant has, so that a slow model can still give its answers.
    let (helper, own) = (context.task.helper_limits(), context.task.limits);
    let limits = Limits {
        cpu: helper.cpu.max(own.cpu),
        memory: helper.memory.max(own.memory),
        output: bounds::TEST_FILE,
    };
    let mut spec = program.spec(cell.folder("helper")?, limits);
    (spec.stdin, spec.stdout) = (from.map(Path::to_owned), Some(to.to_owned()));
    let run = cell.run(spec)?;
    // A program that ignores a failed write leaves a short file and no other sign.
    machine::check_disk_room(folder_of(to))?;
    match run.succeeded() {
        true => Ok(()),
        false => Err(Error::task(format!("the {what} ({}) {}", program.title, run.explain()))),
    }
}
