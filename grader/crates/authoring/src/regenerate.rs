//! Runs the generators and the model again, to find out whether a task's tests are still theirs.

use std::path::Path;

use blake3::Hash;
use rayon::prelude::*;

use super::validate::{self, Validity};
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::text::Whitespace;
use grader_base::{files, hash};
use grader_engine::cache::{self, Section};
use grader_formats::layout::native::{Editor, Pins};
use grader_grading::check::check;
use grader_grading::context::Context;
use grader_grading::run::Pass;
use grader_grading::testset::{self, ReadyTest, Trust, produce};
use grader_sandbox::Workspace;
use grader_task::{Source, Test, TestId};

/// A recipe, as today's programs make it.
pub struct Remade {
    pub id: TestId,
    pins: Pins,
    pub input: TestChange,
    pub answer: TestChange,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TestChange {
    None,
    /// It had no pin.
    Pinned,
    /// The new answer is another text, but the checker takes it for the pinned one.
    Equivalent,
    Different,
}

impl Remade {
    pub fn is_different(&self) -> bool {
        self.input == TestChange::Different || self.answer == TestChange::Different
    }

    fn needs_new_pins(&self) -> bool {
        self.input != TestChange::None || self.answer != TestChange::None
    }
}

/// The pinned recipes that today's programs no longer give. They are run only if one has changed.
pub fn stale_recipes(context: &Context) -> Result<Vec<Remade>> {
    let ids = recipes(context, |test| test.sources().any(|source| source.pin().is_some()));
    if ids.is_empty() {
        return Ok(Vec::new());
    }
    let entry = context.engine.cache.entry(Section::Hashes, programs_and_pins(context, &ids)?);
    if cache::load(&entry) == Some(true) {
        return Ok(Vec::new());
    }
    let mut stale = remake_all(context, &ids, false)?;
    stale.retain(Remade::is_different);
    if stale.is_empty() {
        cache::save(&entry, &true)?;
    }
    Ok(stale)
}

/// Pins every recipe to what today's programs give, or none. Returns those that have changed.
pub fn update_recipes(context: &Context) -> Result<Vec<Remade>> {
    let task = &context.task;
    Editor::check_possible(task)?;
    let mut changed = remake_all(context, &recipes(context, |_| true), true)?;
    changed.retain(Remade::needs_new_pins);
    let pins: Vec<_> =
        changed.iter().map(|each| (task.tests[each.id].name.as_str(), &each.pins)).collect();
    Editor::start(&task.package.root)?.pin(&pins)?;
    Ok(changed)
}

fn recipes(context: &Context, is_wanted: impl Fn(&Test) -> bool) -> Vec<TestId> {
    let tests = &context.task.tests;
    (0..tests.len())
        .filter(|&id| matches!(tests[id].input, Source::Generated(_)) && is_wanted(&tests[id]))
        .collect()
}

/// A hash of all that decides whether the recipes `ids` still give what they have pinned.
fn programs_and_pins(context: &Context, ids: &[TestId]) -> Result<Hash> {
    let task = &context.task;
    let mut recipes = Vec::new();
    for test in ids.iter().map(|&id| &task.tests[id]) {
        if let Source::Generated(made) = &test.input {
            let pins: Vec<_> = test.sources().map(Source::pin).collect();
            recipes.push((context.helper(&made.call)?.sources, &made.call.args, pins));
        }
    }
    let mut model = None;
    if task.jury.model.is_some() {
        let (_, program) = context.model()?;
        model = Some((program.sources, program.args));
    }
    Ok(hash::of_value(&(recipes, model, task.whitespace)))
}

fn remake_all(context: &Context, ids: &[TestId], will_pin: bool) -> Result<Vec<Remade>> {
    context.progress().stage("Running the generator and the model", ids.len());
    let remade = ids.par_iter().with_max_len(1).map(|&id| {
        let name = &context.task.tests[id].name;
        context.progress().advance(1, name);
        remake(context, id, will_pin).map_err(|error| error.within(format!("recipe `{name}`")))
    });
    // Collected first, so that the error is the first recipe's whatever the order of the threads.
    remade.collect::<Vec<_>>().into_iter().collect()
}

fn remake(context: &Context, id: TestId, will_pin: bool) -> Result<Remade> {
    let task = &context.task;
    let test = &context.task.tests[id];
    let mut workspace = context.workspace()?;
    let input = workspace.file("input");
    let answer = workspace.file("answer");
    produce::cleaned(context, &test.input, task.whitespace, &input)?;
    let input_change = compare(test.input.pin(), hash::of_made_test(&input)?);
    if will_pin && input_change != TestChange::None {
        check_new_input(context, &mut workspace, id, &input)?;
    }
    let mut remade =
        Remade { id, pins: Pins::of(&input, None)?, input: input_change, answer: TestChange::None };
    let Some(old_answer) = &test.answer else { return Ok(remade) };
    if task.jury.model.is_none() {
        if will_pin && input_change == TestChange::Different {
            return Err(Error::task(
                "its input has changed, but the task has no `model` to answer it",
            ));
        }
        return Ok(remade);
    }
    if !will_pin && input_change == TestChange::Different {
        return Ok(remade);
    }
    produce::answer(context, &task.rules[test.rule], &input, &answer)?;
    remade.pins = Pins::of(&input, Some(&answer))?;
    remade.answer = compare(old_answer.pin(), hash::of_made_test(&answer)?);
    if remade.answer == TestChange::Different && matches!(old_answer, Source::Text(_)) {
        let pinned = workspace.file("pinned");
        produce::cleaned(context, old_answer, Whitespace::Raw, &pinned)?;
        let pass = Pass::first(&input, Some(&pinned));
        if !will_pin && is_accepted(context, &mut workspace, test, pass, &answer)? {
            remade.answer = TestChange::Equivalent;
        }
    }
    Ok(remade)
}

fn compare(pin: Option<Hash>, hash: Hash) -> TestChange {
    match pin {
        None => TestChange::Pinned,
        Some(pin) if pin == hash => TestChange::None,
        Some(_) => TestChange::Different,
    }
}

/// Fails unless the generator repeats it, and it is valid wherever it is used.
fn check_new_input(
    context: &Context,
    workspace: &mut Workspace,
    id: TestId,
    input: &Path,
) -> Result<()> {
    let task = &context.task;
    let again = workspace.file("again");
    produce::cleaned(context, &task.tests[id].input, task.whitespace, &again)?;
    if hash::of_made_test(input)? != hash::of_made_test(&again)? {
        return Err(Error::task(produce::NOT_REPEATABLE));
    }
    for subtask in task.subtasks.iter().filter(|subtask| subtask.member_tests().contains(&id)) {
        if let Validity::Invalid(why) = validate::for_subtask(context, subtask, input)? {
            let name = &subtask.name;
            return Err(Error::task(format!(
                "it is not valid for `{name}`, so nothing was changed: {why}"
            )));
        }
    }
    Ok(())
}

fn is_accepted(
    context: &Context,
    workspace: &mut Workspace,
    test: &Test,
    pass: Pass,
    output: &Path,
) -> Result<bool> {
    let Some(checker) = context.task.rules[test.rule].answer_checker() else { return Ok(true) };
    Ok(check(context, workspace, checker, pass, output)?.outcome >= 1.0)
}

/// The names of the stored tests whose answers the model no longer agrees with. With `rewrite`,
/// each is given the model's.
pub fn stored_answers(context: &Context, rewrite: bool) -> Result<Vec<String>> {
    let task = &context.task;
    let is_answered_by_model = |test: &&Test| {
        let has_file = matches!(test.answer, Some(Source::File(_)));
        has_file && task.jury.model.is_some() && task.rules[test.rule].runs_program()
    };
    let tests: Vec<_> = task.tests.iter().filter(is_answered_by_model).collect();
    let ready = testset::prepare(context, &tests, Trust::Unchanged)?;
    let mut workspace = context.workspace()?;
    let folder = workspace.folder("answers")?;
    context.progress().stage("Running the model on the stored tests", tests.len());
    let differing = tests.par_iter().zip(&ready).enumerate().map(|(index, (test, ready))| {
        context.progress().advance(1, &test.name);
        let output = folder.join(index.to_string());
        let agrees = model_agrees(context, test, ready, &output)
            .map_err(|error| error.within(&test.name))?;
        Ok((!agrees).then_some((test, output)))
    });
    let differing: Vec<_> = differing.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    for (test, output) in &differing {
        if rewrite && let Some(Source::File(answer)) = &test.answer {
            files::write_atomically(answer, |out| files::copy_into(output, out))?;
        }
    }
    Ok(differing.iter().map(|(test, _)| test.name.clone()).collect())
}

/// Whether the checker accepts the model's output, which is left at `output` only if it does not.
fn model_agrees(context: &Context, test: &Test, ready: &ReadyTest, output: &Path) -> Result<bool> {
    produce::answer(context, &context.task.rules[test.rule], &ready.input.path, output)?;
    let agrees =
        match is_accepted(context, &mut context.workspace()?, test, ready.first_pass(), output) {
            // A checker may well fail on an answer that is out of date.
            Err(error) if error.blame == Blame::Task => false,
            result => result?,
        };
    if agrees {
        files::remove(output).cannot(Blame::Machine, "remove", output)?;
    }
    Ok(agrees)
}
