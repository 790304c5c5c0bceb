//! Names checked tests, and writes those that the task does not have yet.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use super::draft::Draft;
use super::{Input, Outcome, Request};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::task::{Editing, Journal, Recipe, TESTDATA, Task, manifest};
use crate::text::{Words, excerpt};
use crate::units::Bytes;
use crate::{bounds, digest, files, testset};

/// The longest answer that a recipe spells out.
const SHORT_ANSWER: Bytes = Bytes(100);

pub fn store(
    context: &Context,
    editing: &Editing,
    request: &Request,
    drafts: &[Draft],
) -> Result<Vec<Outcome>> {
    let task = &editing.task;
    let mut known: HashMap<_, _> = testset::input_hashes(context, task)?
        .into_iter()
        .zip(task.tests.iter().map(|test| test.name.clone()))
        .rev()
        .collect();
    // Some file systems, and the pairing of files, ignore letter case.
    let mut taken: HashSet<_> = task.tests.iter().map(|test| test.name.to_lowercase()).collect();
    let (mut outcomes, mut copies, mut recipes) = (Vec::new(), Vec::new(), Vec::new());
    for draft in drafts {
        let (input, answer) = (draft.from.label(), draft.answer.as_deref().map(excerpt));
        if let Some(twin) = known.get(&draft.hash) {
            outcomes.push(Outcome { input, test: twin.clone(), duplicate: true, answer });
            continue;
        }
        let test = free_name(draft, request.name.as_deref(), &mut taken)?;
        known.insert(draft.hash, test.clone());
        match draft.from {
            Input::File(..) => copies.extend(places(task, &test, draft)),
            Input::Recipe(args) => recipes.push((test.clone(), recipe(args, draft)?)),
        }
        outcomes.push(Outcome { input, test, duplicate: false, answer });
    }
    if taken.len() > bounds::TESTS {
        return Err(Error::usage(format!(
            "the task would have more than {} tests, which is the limit",
            bounds::TESTS
        )));
    }
    if !copies.is_empty() {
        Journal::of(&task.root).add(&copies)?;
    }
    if !recipes.is_empty() {
        manifest::add_recipes(editing, &recipes)?;
    }
    Ok(outcomes)
}

/// A name that the user chose must be free; any other gets a number if it is not.
fn free_name(draft: &Draft, chosen: Option<&str>, taken: &mut HashSet<String>) -> Result<String> {
    let base = format!(
        "{}/{}",
        draft.subtask,
        chosen.map_or_else(|| draft.from.default_name(), String::from)
    );
    let numbered = (2..).map(|number| format!("{base}-{number}")).take_while(|_| chosen.is_none());
    let free =
        [base.clone()].into_iter().chain(numbered).find(|name| taken.insert(name.to_lowercase()));
    free.ok_or_else(|| Error::usage(format!("there is already a test named `{base}`")))
}

fn places(task: &Task, test: &str, draft: &Draft) -> Vec<(PathBuf, PathBuf)> {
    let files = [("in", Some(&draft.input)), ("out", draft.answer.as_ref())];
    let to = |extension| task.root.join(TESTDATA).join(format!("{test}.{extension}"));
    files.into_iter().filter_map(|(extension, from)| Some((from?.clone(), to(extension)))).collect()
}

fn recipe(args: &Words, draft: &Draft) -> Result<Recipe> {
    let mut recipe =
        Recipe { args: args.clone(), answer: None, answer_blake3: None, blake3: draft.hash };
    if let Some(path) = &draft.answer {
        let short =
            files::read(path, SHORT_ANSWER).ok().and_then(|bytes| String::from_utf8(bytes).ok());
        recipe.answer = short
            .and_then(|text| Some(text.strip_suffix('\n')?.to_owned()))
            .filter(|line| !line.contains('\n'));
        if recipe.answer.is_none() {
            recipe.answer_blake3 = Some(digest::of_made_test(path)?);
        }
    }
    Ok(recipe)
}
