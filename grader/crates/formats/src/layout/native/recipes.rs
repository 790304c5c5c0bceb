//! The manifest's generated tests, and their pins: the hashes that their files must have.

use std::path::Path;

use blake3::Hash;
use toml_edit::TableLike;

use super::Reading;
use super::schema::Recipe;
use grader_base::error::Result;
use grader_base::units::Bytes;
use grader_base::{files, hash, paths};
use grader_task::{Generated, Source, Task, Test};

/// The longest answer that a recipe holds as text. A longer one is pinned by its hash.
const SHORT_ANSWER: Bytes = Bytes(100);

/// Each recipe's test, with the index of its subtask.
pub(super) fn tests(task: &Task, reading: &Reading) -> Result<Vec<(usize, Test)>> {
    let mut tests = Vec::new();
    for (name, recipe) in &reading.manifest.recipes {
        let generator =
            reading.programs.optional_call(&recipe.generator)?.or(task.jury.generator.clone());
        tests.push(reading.text.check(name, |name| {
            let (subtask, rest) =
                name.split_once('/').ok_or("a recipe's name is \"SUBTASK/TEST\"")?;
            rest.split('/').try_for_each(paths::check_name)?;
            let call = generator.ok_or("a recipe needs a `generator`")?.with_args(&recipe.args.0);
            let pin = recipe.blake3.as_ref().map(|pin| pin.0);
            let input =
                Source::Generated(Box::new(Generated { call, file_names: Vec::new(), pin }));
            Ok((task.subtask_named(subtask)?, Test::new(name, input, answer(task, recipe)?)))
        })?);
    }
    Ok(tests)
}

fn answer(task: &Task, recipe: &Recipe) -> Result<Option<Source>, String> {
    match (&recipe.answer, &recipe.answer_blake3) {
        (Some(_), Some(_)) => Err("give `answer` or `answer_blake3`, not both".into()),
        (Some(line), None) => Ok(Some(Source::Text(format!("{line}\n")))),
        (None, Some(pin)) => Ok(Some(Source::FromModel { pin: Some(Box::new(pin.0)) })),
        (None, None) if !task.default_rule().needs_answer() => Ok(None),
        (None, None) if task.jury.model.is_none() => {
            Err("it has no `answer`, and the task has no `model` to write one".into())
        }
        (None, None) => Ok(Some(Source::FromModel { pin: None })),
    }
}

/// What a recipe records of its files.
pub struct Pins {
    pub input: Hash,
    pub answer: Option<Hash>,
    short_answer: Option<String>,
}

impl Pins {
    pub fn of(input: &Path, answer: Option<&Path>) -> Result<Self> {
        Ok(Self {
            input: hash::of_made_test(input)?,
            answer: answer.map(hash::of_made_test).transpose()?,
            short_answer: answer.and_then(single_short_line),
        })
    }

    /// Without an answer here, the recipe keeps the one that it has.
    pub(super) fn write(&self, recipe: &mut dyn TableLike) {
        if let Some(line) = &self.short_answer {
            recipe.remove("answer_blake3");
            set(recipe, "answer", line.clone());
        } else if let Some(hash) = self.answer {
            recipe.remove("answer");
            set(recipe, "answer_blake3", hash.to_string());
        }
        set(recipe, "blake3", self.input.to_string());
    }
}

/// Sets `key`, keeping a comment after its old value.
fn set(recipe: &mut dyn TableLike, key: &str, text: String) {
    let mut value = toml_edit::Value::from(text);
    if let Some(old) = recipe.get_mut(key).and_then(|item| item.as_value_mut()) {
        *value.decor_mut() = old.decor().clone();
        *old = value;
    } else {
        recipe.insert(key, value.into());
    }
}

fn single_short_line(file: &Path) -> Option<String> {
    let text = String::from_utf8(files::read(file, SHORT_ANSWER).ok()?).ok()?;
    text.strip_suffix('\n').filter(|line| !line.contains('\n')).map(String::from)
}
