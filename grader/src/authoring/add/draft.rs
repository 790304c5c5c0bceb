//! Cleans, validates, places and answers a new test, without touching the task.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use blake3::Hash;

use super::{Input, Request};
use crate::authoring::validate;
use crate::check::{self, Checker, Evidence};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::sandbox::Cell;
use crate::testset::produce;
use crate::text::{Whitespace, excerpt};
use crate::{bounds, digest, files};

/// A checked test, in scratch.
pub struct Draft<'a> {
    pub from: &'a Input,
    pub subtask: String,
    pub input: PathBuf,
    pub hash: Hash,
    pub answer: Option<PathBuf>,
}

pub fn draft<'a>(
    context: &Context,
    cell: &mut Cell,
    request: &'a Request,
    index: usize,
) -> Result<Draft<'a>> {
    let from = &request.inputs[index];
    let (original, input) = (cell.file("original"), cell.file(&format!("input-{index}")));
    match from {
        Input::File(path, _) => take_in(context.task.whitespace, path, &original, &input)?,
        Input::Recipe(args) => generate_twice(context, &args.0, &original, &input)?,
    }
    let subtask = place(context, &input, request.subtask.as_deref())?.map_err(|complaint| {
        Error::usage(validate::in_original_lines(context, &complaint, &original))
    })?;
    let answer = cell.file(&format!("answer-{index}"));
    let answer = context
        .task
        .needs_answers()
        .then(|| make_answer(context, cell, request, &input, &answer).map(|()| answer));
    let hash = digest::of_made_test(&input)?;
    Ok(Draft { from, subtask, input, hash, answer: answer.transpose()? })
}

/// A recipe that cannot be repeated would break the task once it was pinned.
fn generate_twice(context: &Context, args: &[String], first: &Path, second: &Path) -> Result<()> {
    produce::input(context, args, first)?;
    produce::input(context, args, second)?;
    let fault = "the generator gave two different inputs; it must take its seed from its arguments";
    let same = digest::of_made_test(first)? == digest::of_made_test(second)?;
    if same { Ok(()) } else { Err(Error::task(fault)) }
}

/// Copies a user's file, which may be a pipe, to `original`, and cleans that into `clean`.
fn take_in(mode: Whitespace, path: &Path, original: &Path, clean: &Path) -> Result<()> {
    let copy = || {
        let source: Box<dyn Read> = match path.to_str() {
            Some("-") => Box::new(io::stdin()),
            _ if path.metadata()?.is_file() => Box::new(files::open(path, bounds::TEST_FILE)?),
            _ => Box::new(File::open(path)?),
        };
        io::copy(&mut source.take(bounds::TEST_FILE.0 + 1), &mut File::create(original)?)?;
        mode.clean(files::open(original, bounds::TEST_FILE)?, &mut File::create(clean)?)
    };
    copy().map_err(Error::usage)
}

/// The smallest subtask that can take the input, or the validator's complaint.
fn place(context: &Context, input: &Path, wanted: Option<&str>) -> Result<Result<String, String>> {
    let subtasks = &context.task.subtasks;
    let wanted =
        wanted.map(|name| context.task.subtask_named(name)).transpose().map_err(Error::usage)?;
    if wanted.is_none() && subtasks.len() > 1 && !context.task.has_validator() {
        return Err(Error::usage(
            "the task has no `validator` to choose a subtask; name one with --subtask",
        ));
    }
    let validity = subtasks
        .iter()
        .map(|subtask| validate::for_subtask(context, subtask, input))
        .collect::<Result<Vec<_>>>()?;
    // A test is also a test of every subtask that includes its own.
    let complaint = |index: usize| {
        let includers =
            (0..subtasks.len()).filter(|&other| subtasks[other].includes.contains(&index));
        [index]
            .into_iter()
            .chain(includers)
            .find_map(|user| Some((user, validity[user].as_ref().err()?)))
    };
    let open =
        |index: &usize| wanted.map_or(!subtasks[*index].only_includes, |wanted| wanted == *index);
    let mut fitting: Vec<_> =
        (0..subtasks.len()).filter(open).filter(|&index| complaint(index).is_none()).collect();
    // A test in a subtask of examples would be worth nothing.
    if fitting.iter().any(|&index| subtasks[index].points > 0.0) {
        fitting.retain(|&index| subtasks[index].points > 0.0);
    }
    let smallest = fitting
        .iter()
        .find(|&&index| !fitting.iter().any(|other| subtasks[index].includes.contains(other)));
    Ok(match (smallest, (0..subtasks.len()).rfind(open).and_then(complaint)) {
        (Some(&index), _) => Ok(subtasks[index].name.clone()),
        (None, Some((user, why))) if wanted.is_some() => {
            Err(format!("{why} (for subtask `{}`)", subtasks[user].name))
        }
        (None, complaint) => {
            Err(complaint.map_or("no subtask takes tests of its own", |(_, why)| why).to_owned())
        }
    })
}

fn make_answer(
    context: &Context,
    cell: &mut Cell,
    request: &Request,
    input: &Path,
    answer: &Path,
) -> Result<()> {
    let (task, raw) = (&context.task, cell.file("raw-answer"));
    let take_expected = |mode, path: &PathBuf, to: &Path| {
        take_in(mode, path, &raw, to).map_err(|error| error.within(path.display()))
    };
    let is_recipe = matches!(request.inputs[0], Input::Recipe(_));
    match &request.expected {
        Some(expected) if task.model.is_none() && !is_recipe => {
            return take_expected(task.whitespace.for_answers(), expected, answer);
        }
        None if task.model.is_none() => {
            return Err(Error::usage(
                "the task has no `model` to write the answer; give it with --expected",
            ));
        }
        _ => produce::answer(context, input, answer)?,
    }
    let Some(path) = &request.expected else { return Ok(()) };
    let output = cell.file("expected");
    take_expected(task.whitespace, path, &output)?;
    let judgement = Checker::build(task, &context.workshop)?.check(
        cell,
        &Evidence { input, answer, output: &output, mode: check::mode(task, false) },
    )?;
    if judgement.outcome < 1.0 {
        let [model, given] = judgement.difference.unwrap_or_else(|| [answer, &output].map(excerpt));
        return Err(Error::usage(format!(
            "{} disagrees with the model, so nothing was added: {}\n  \
             model:    {model}\n  expected: {given}",
            path.display(),
            judgement.message
        )));
    }
    Ok(())
}
