//! Cleans, validates and answers a new test, without changing the task.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::NewInput;
use super::entries::{Entry, GivenAnswer};
use super::place::{ChosenSubtask, place};
use crate::validate;
use grader_base::error::{Error, Result};
use grader_base::text::{self, Whitespace, excerpt};
use grader_base::{bounds, files, hash, stand_ins};
use grader_grading::check::check;
use grader_grading::context::Context;
use grader_grading::testset::{ReadyTest, produce};
use grader_task::Checker;

/// A new test that has passed all checks.
pub struct DraftTest {
    pub subtask: String,
    pub test: ReadyTest,
    /// Whether the given answer was read without its first line.
    pub had_header: bool,
}

/// What all drafts of one request share.
pub struct Drafter<'a> {
    pub context: &'a Context,
    /// It gets the files of the drafts.
    pub folder: &'a Path,
    /// The subtask that the user wants.
    pub subtask: Option<&'a str>,
    /// A line that is left out where a given answer starts with it, and the model's does not.
    pub header: Option<&'a str>,
}

impl Drafter<'_> {
    /// Each entry of a request has its own `number`.
    pub fn make(&self, entry: &Entry, number: usize) -> Result<DraftTest> {
        let context = self.context;
        let task = &context.task;
        let mut workspace = context.workspace()?;
        let original = workspace.file("original");
        let input = self.folder.join(format!("{number}.in"));
        match &entry.input {
            NewInput::File(path, _) => {
                copy_and_clean(task.whitespace, path, &original, &input).map_err(Error::usage)?
            }
            NewInput::Recipe(args) => generate_twice(context, &args.0, &original, &input)?,
        }
        let subtask = match place(context, &input, self.subtask)? {
            ChosenSubtask::In(subtask) => task.subtasks[subtask].name.clone(),
            ChosenSubtask::Nowhere(why) => {
                return Err(Error::usage(validate::in_original_lines(context, &why, &original)));
            }
        };
        let answer = self.answer(entry, &input, &original, number)?;
        let test = ReadyTest::new("new", input, answer)?;
        let mut had_header = false;
        if let Some(expected) = &entry.expected
            && let Some(checker) = task.default_rule().answer_checker()
            && task.jury.model.is_some()
        {
            had_header = self.check_expected(checker, &test, expected)?;
        }
        Ok(DraftTest { subtask, test, had_header })
    }

    /// The answer to store, if the task needs one. `spare` is a path that may be written.
    fn answer(
        &self,
        entry: &Entry,
        input: &Path,
        spare: &Path,
        number: usize,
    ) -> Result<Option<PathBuf>> {
        let task = &self.context.task;
        let rule = task.default_rule();
        let has_model = task.jury.model.is_some();
        let answer = self.folder.join(format!("{number}.out"));
        // The model does not replace an answer that the user gives for a manager.
        let is_from_model = has_model && rule.answer_checker().is_some();
        match (&entry.expected, &entry.input) {
            (Some(_), _) if !rule.reads_answer() => {
                let cause = "--expected cannot be used: the manager judges without an answer";
                return Err(Error::usage(cause));
            }
            (None, _) if !rule.needs_answer() => return Ok(None),
            (None, _) if !has_model => {
                let advice = "the task has no `model` to write the answer; give it with --expected";
                return Err(Error::usage(advice));
            }
            (Some(expected), NewInput::File(..)) if !is_from_model => {
                copy_and_clean(task.whitespace.for_answers(), &expected.path, spare, &answer)
                    .map_err(|error| Error::usage(error).within(&expected.label))?;
            }
            (Some(_), NewInput::Recipe(_)) if has_model && !is_from_model => {
                let cause = "in a communication task, --expected goes only with a file";
                return Err(Error::usage(cause));
            }
            _ => produce::answer(self.context, rule, input, &answer)?,
        }
        Ok(Some(answer))
    }

    /// Fails unless the task's checker accepts the user's answer, given the model's. Returns whether
    /// a header was left out for that.
    fn check_expected(
        &self,
        checker: &Checker,
        test: &ReadyTest,
        expected: &GivenAnswer,
    ) -> Result<bool> {
        let context = self.context;
        let mut workspace = context.workspace()?;
        let mut output = workspace.file("expected");
        copy_and_clean(
            context.task.whitespace,
            &expected.path,
            &workspace.file("original"),
            &output,
        )
        .map_err(|error| Error::usage(error).within(&expected.label))?;
        let pass = test.first_pass();
        let starts_with_header = |file: &Path| {
            self.header.is_some_and(|line| text::header_of(file).is_some_and(|own| own == line))
        };
        let has_header = starts_with_header(&output) && !starts_with_header(pass.answer);
        if has_header {
            let whole = std::mem::replace(&mut output, workspace.file("without-header"));
            files::write_disposable(&output, |out| text::copy_without_first_line(&whole, out))?;
        }
        let judgement = check(context, &mut workspace, checker, pass, &output)?;
        if judgement.outcome >= 1.0 {
            return Ok(has_header);
        }
        let [model, given] =
            judgement.difference.unwrap_or_else(|| [pass.answer, &output].map(excerpt));
        Err(Error::usage(format!(
            "{} disagrees with the model: {}\n  model:    {model}\n  expected: {given}",
            expected.label, judgement.message
        )))
    }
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
    if let Some(lack) = stand_ins::pointer(path) {
        return Err(io::Error::other(format!("it {lack}")));
    }
    let source: Box<dyn Read> = match path.to_str() {
        Some("-") => Box::new(io::stdin()),
        _ if path.metadata()?.is_file() => Box::new(files::open(path, bounds::TEST_FILE)?),
        _ => Box::new(File::open(path)?),
    };
    io::copy(&mut source.take(bounds::TEST_FILE.0 + 1), &mut File::create(original)?)?;
    mode.clean(files::open(original, bounds::TEST_FILE)?, &mut File::create(clean)?)
}
