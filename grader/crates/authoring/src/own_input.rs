//! Makes a test of the input that the user wants to try.

use std::path::{Path, PathBuf};

use super::validate::{self, Validity};
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::limits::Limits;
use grader_base::{bounds, files};
use grader_engine::Program;
use grader_grading::context::Context;
use grader_grading::grade::{matching_tests, raise_time_limit, what_is_missing};
use grader_grading::judge::{Built, Judge, Judged, Recording};
use grader_grading::testset::{self, ReadyTest, Trust, produce};
use grader_sandbox::Workspace;
use grader_task::{Task, TestId};

pub enum OwnInput {
    File(PathBuf),
    Text(Vec<u8>),
    Test(TestId),
}

impl OwnInput {
    /// The file at `path`, or else the one test of that name.
    pub fn named(task: &Task, path: &Path) -> Result<Self> {
        if path.exists() && !path.is_dir() {
            return Ok(Self::File(path.to_owned()));
        }
        let name = path.to_string_lossy();
        let matching = matching_tests(task, &name)
            .map_err(|error| Error::usage(format!("there is no file {name}, and {error}")))?;
        match matching[..] {
            [first, second, ..] => {
                let first = &task.tests[first].name;
                let second = &task.tests[second].name;
                Err(Error::usage(format!(
                    "`{name}` fits several tests, such as {first} and {second}; name one"
                )))
            }
            _ => Ok(Self::Test(matching[0])),
        }
    }
}

/// The test, whose files go to `folder`. If its result will say nothing of whether the solution is
/// right, the reason comes with it.
fn make_test(
    context: &Context,
    input: &OwnInput,
    folder: &Path,
) -> Result<(ReadyTest, Option<String>)> {
    let task = &context.task;
    let typed = folder.join("typed");
    let clean = folder.join("input");
    match input {
        OwnInput::Test(id) => {
            if let Some(why) = what_is_missing(task, &task.tests[*id]) {
                return Err(Error::task(why));
            }
            let mut ready = testset::prepare(context, &[&task.tests[*id]], Trust::Unchanged)?;
            return Ok((ready.remove(0), None));
        }
        OwnInput::Text(content) => files::write_disposable(&typed, |out| out.write_all(content))?,
        // It may be a pipe, as the shell's `<(...)` is.
        OwnInput::File(path) => {
            let file = std::fs::File::open(path).cannot(Blame::Usage, "read", path)?;
            let mut bounded = std::io::Read::take(file, bounds::TEST_FILE.0 + 1);
            files::write_disposable(&typed, |out| std::io::copy(&mut bounded, out).map(drop))?;
            files::open(&typed, bounds::TEST_FILE).cannot(Blame::Usage, "read", path)?;
        }
    }
    files::write_disposable(&clean, |out| {
        task.whitespace.clean(std::fs::File::open(&typed)?, out)
    })?;
    let rule = task.default_rule();
    let answer = folder.join("answer");
    let mut unchecked = why_invalid(context, &clean, &typed);
    // A manager would only fail on it, and so say nothing of the solution.
    if let Some(why) = &unchecked
        && rule.answer_checker().is_none()
    {
        return Err(Error::usage(why));
    }
    if unchecked.is_none() && task.asks_model() {
        context.progress().stage("Asking the model", 0);
        unchecked =
            produce::answer(context, rule, &clean, &answer).err().map(|error| error.message);
    }
    let answer = (unchecked.is_none() && task.asks_model()).then_some(answer);
    Ok((ReadyTest::new("input", clean, answer)?, unchecked))
}

/// The reason of the last subtask, which usually accepts the most, if none accepts the input.
fn why_invalid(context: &Context, input: &Path, as_typed: &Path) -> Option<String> {
    let mut reason = None;
    for subtask in context.task.subtasks.iter().rev() {
        match validate::for_subtask(context, subtask, input) {
            Ok(Validity::Valid(_)) => return None,
            Ok(Validity::Invalid(why)) => _ = reason.get_or_insert(why),
            Err(error) => {
                context.progress().warn(&format!("the input is not validated: {error}"));
                return None;
            }
        }
    }
    let reason = validate::in_original_lines(context, &reason?, as_typed);
    Some(format!("the input is not valid: {reason}"))
}

/// One run of a solution, with all that it printed.
pub struct Tried<'a> {
    pub judged: Judged,
    pub recording: Recording,
    pub limits: Limits,
    pub has_answer: bool,
    /// Why there is no answer to compare with, if one is needed.
    pub unchecked: Option<String>,
    /// It holds the files of the recording.
    _workspace: Workspace<'a>,
}

pub fn try_program<'a>(judge: &Judge<'a>, program: Program, input: &OwnInput) -> Result<Tried<'a>> {
    let context = judge.context;
    let mut workspace = context.workspace()?;
    let folder = workspace.folder("try")?;
    let (test, unchecked) = make_test(context, input, &folder)?;
    let built = Built { program: Some(program), ..Built::default() };
    let (judged, recording) = loop {
        context.progress().stage("Running", 0);
        let (judged, recording) = judge.record(&built, &test, &folder)?;
        if !judge.is_open(&built, &judged) {
            break (judged, recording);
        }
        raise_time_limit(context, &[])?;
    };
    let limits = built.scaled(context.limits());
    Ok(Tried {
        judged,
        recording,
        limits,
        has_answer: test.answer.is_some(),
        unchecked,
        _workspace: workspace,
    })
}
