//! Cleans, validates and answers a new test, without changing the task.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::place::{ChosenSubtask, place};
use super::{AddRequest, NewInput};
use crate::validate;
use grader_base::error::{Error, Result};
use grader_base::text::{Whitespace, excerpt};
use grader_base::{bounds, files, hash};
use grader_grading::check::check;
use grader_grading::context::Context;
use grader_grading::testset::{ReadyTest, produce};
use grader_sandbox::Workspace;

/// A new test that has passed all checks. Its files are in the workspace.
pub struct DraftTest {
    pub subtask: String,
    pub test: ReadyTest,
}

/// The draft of the request's input number `index`.
pub fn make(
    context: &Context,
    workspace: &mut Workspace,
    request: &AddRequest,
    index: usize,
) -> Result<DraftTest> {
    let task = &context.task;
    let source = &request.inputs[index];
    let original = workspace.file("original");
    let input = workspace.file(&format!("input-{index}"));
    match source {
        NewInput::File(path, _) => {
            copy_and_clean(task.whitespace, path, &original, &input).map_err(Error::usage)?
        }
        NewInput::Recipe(args) => generate_twice(context, &args.0, &original, &input)?,
    }
    let subtask = match place(context, &input, request.subtask.as_deref())? {
        ChosenSubtask::In(subtask) => task.subtasks[subtask].name.clone(),
        ChosenSubtask::Nowhere(why) => {
            return Err(Error::usage(validate::in_original_lines(context, &why, &original)));
        }
    };
    let rule = task.default_rule();
    if request.expected.is_some() && !rule.reads_answer() {
        return Err(Error::usage(
            "--expected cannot be used: the manager judges without an answer",
        ));
    }
    if request.expected.is_none() && !rule.needs_answer() {
        return Ok(DraftTest { subtask, test: ReadyTest::new("new", input, None)? });
    }
    let has_model = task.jury.model.is_some();
    // The model does not replace an answer that the user gives for a manager.
    let uses_model = has_model && (rule.answer_checker().is_some() || request.expected.is_none());
    let answer = workspace.file(&format!("answer-{index}"));
    if uses_model {
        produce::answer(context, rule, &input, &answer)?;
    } else {
        let Some(expected) = &request.expected else {
            let advice = "the task has no `model` to write the answer; give it with --expected";
            return Err(Error::usage(advice));
        };
        match source {
            NewInput::File(..) => {
                copy_and_clean(task.whitespace.for_answers(), expected, &original, &answer)
                    .map_err(|error| Error::usage(error).within(expected.display()))?;
            }
            NewInput::Recipe(_) if has_model => {
                return Err(Error::usage(
                    "in a communication task, --expected goes only with a file",
                ));
            }
            // A recipe's answer comes from the model, so this fails for the lack of one.
            NewInput::Recipe(_) => produce::answer(context, rule, &input, &answer)?,
        }
    }
    let test = ReadyTest::new("new", input, Some(answer.clone()))?;
    if uses_model && let Some(expected) = &request.expected {
        check_expected(context, workspace, &test, &answer, expected)?;
    }
    Ok(DraftTest { subtask, test })
}

/// Fails if the generator does not repeat itself: pinning such a recipe would break the task.
fn generate_twice(context: &Context, args: &[String], first: &Path, second: &Path) -> Result<()> {
    let Some(generator) = &context.task.jury.generator else {
        return Err(Error::task("the task has no `generator`"));
    };
    produce::input(context, &generator.with_args(args), first)?;
    produce::input(context, &generator.with_args(args), second)?;
    if hash::of_made_test(first)? != hash::of_made_test(second)? {
        return Err(Error::task(produce::NOT_REPEATABLE));
    }
    Ok(())
}

/// Copies a user's file, which may be a pipe, to `original`, and cleans that into `clean`.
fn copy_and_clean(mode: Whitespace, path: &Path, original: &Path, clean: &Path) -> io::Result<()> {
    let source: Box<dyn Read> = match path.to_str() {
        Some("-") => Box::new(io::stdin()),
        _ if path.metadata()?.is_file() => Box::new(files::open(path, bounds::TEST_FILE)?),
        _ => Box::new(File::open(path)?),
    };
    io::copy(&mut source.take(bounds::TEST_FILE.0 + 1), &mut File::create(original)?)?;
    mode.clean(files::open(original, bounds::TEST_FILE)?, &mut File::create(clean)?)
}

/// Fails unless the task's checker accepts the user's `expected` output, given the model's
/// `answer`.
fn check_expected(
    context: &Context,
    workspace: &mut Workspace,
    test: &ReadyTest,
    answer: &Path,
    expected: &Path,
) -> Result<()> {
    let Some(checker) = context.task.default_rule().answer_checker() else { return Ok(()) };
    let output = workspace.file("expected");
    copy_and_clean(context.task.whitespace, expected, &workspace.file("original"), &output)
        .map_err(|error| Error::usage(error).within(expected.display()))?;
    let judgement = check(context, workspace, checker, test.first_pass(), &output)?;
    if judgement.outcome >= 1.0 {
        return Ok(());
    }
    let [model, given] = judgement.difference.unwrap_or_else(|| [answer, &output].map(excerpt));
    Err(Error::usage(format!(
        "{} disagrees with the model, so nothing was added: {}\n  \
         model:    {model}\n  expected: {given}",
        expected.display(),
        judgement.message
    )))
}
