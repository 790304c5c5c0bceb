//! Changes a task's tests, keeping the comments and the order of its manifest.

use std::fs::File;
use std::path::Path;

use toml_edit::{Decor, DocumentMut, InlineTable, Item, TableLike};

use super::journal::Journal;
use super::text::ManifestText;
use super::{MANIFEST, Pins, TESTDATA, pattern_for};
use crate::layout;
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::paths::Root;
use grader_base::text::Words;
use grader_base::units::Bytes;
use grader_base::{bounds, files};
use grader_task::{Task, Test};

/// A task as it is now. No other grader can load or change it until this is dropped.
pub struct Editor {
    pub task: Task,
    _lock: File,
}

pub struct NewTest<'a> {
    /// As in `subtask1/tricky`.
    pub name: String,
    pub input: &'a Path,
    pub answer: Option<&'a Path>,
    /// The generator's arguments. With these, the files are pinned instead of copied.
    pub recipe: Option<&'a Words>,
}

impl Editor {
    pub fn check_possible(task: &Task) -> Result<()> {
        if task.package.tests_folder.is_none() {
            return Err(Error::usage(
                "tests can be changed only in a folder with a subtasks.toml; \
                 for a bare folder of tests, `grader init` writes one",
            ));
        }
        Ok(())
    }

    pub fn start(root: &Root) -> Result<Self> {
        let lock = File::open(root).cannot(Blame::Machine, "lock", root)?;
        files::unless_unsupported(lock.lock()).cannot(Blame::Machine, "lock", root)?;
        Journal::of(root).roll_back()?;
        Ok(Self { task: layout::check(super::load(root, &[])?)?, _lock: lock })
    }

    /// Adds all of the tests or none, provided that they are all files or all recipes.
    pub fn add(&self, tests: &[NewTest]) -> Result<()> {
        let mut copies = Vec::new();
        let mut recipes = Vec::new();
        for test in tests {
            if let Some(args) = test.recipe {
                let mut recipe = InlineTable::from_iter([("args", args.to_string())]);
                Pins::of(test.input, test.answer)?.write(&mut recipe);
                recipes.push((test.name.as_str(), recipe));
                continue;
            }
            let stem = self.task.package.root.join(TESTDATA).join(&test.name).display().to_string();
            copies.push((test.input, format!("{stem}.in").into()));
            if let Some(answer) = test.answer {
                copies.push((answer, format!("{stem}.out").into()));
            }
        }
        if !copies.is_empty() {
            Journal::of(&self.task.package.root).add(&copies)?;
        }
        if recipes.is_empty() {
            return Ok(());
        }
        self.change_manifest(|document| {
            let table = document.entry("recipes").or_insert_with(toml_edit::table);
            for (name, recipe) in recipes {
                table[name] = toml_edit::value(recipe);
            }
        })
    }

    /// Gives each of the named recipes new pins.
    pub fn pin(&self, pins: &[(&str, &Pins)]) -> Result<()> {
        self.change_manifest(|document| {
            for (name, pins) in pins {
                let Some(recipe) = recipes(document).and_then(|all| all.get_mut(name)) else {
                    continue;
                };
                if let Some(keys) = recipe.as_table_like_mut() {
                    pins.write(keys);
                }
                if let Some(inline) = recipe.as_inline_table_mut() {
                    inline.fmt();
                }
            }
        })
    }

    /// Removes the tests' files, their recipes, and the patterns that name only one of them.
    pub fn remove(&self, tests: &[&Test]) -> Result<()> {
        let root = &self.task.package.root;
        if let Some(link) = root.text_link.get() {
            let cause = "it is a link that is written as text, so no test can safely be removed";
            return Err(Error::usage(cause).within(root.name_of(link)));
        }
        let mut files: Vec<_> = tests.iter().flat_map(|test| test.files()).cloned().collect();
        // A second copy of an answer would be left as a test without an input.
        let loose = files.iter().filter(|file| !file.starts_with(root.join(TESTDATA)));
        files.extend(Vec::from_iter(loose.flat_map(|file| layout::plain::twins(root, file))));
        let mut patterns: Vec<_> = tests.iter().map(|test| pattern_for(&test.name)).collect();
        patterns.extend(files.iter().map(|file| pattern_for(&root.name_of(file))));
        self.change_manifest(|document| {
            if let Some(recipes) = recipes(document) {
                tests.iter().for_each(|test| remove_keeping_comments(recipes, &test.name));
            }
            remove_patterns(document.as_table_mut(), "subtask", &patterns);
        })?;
        if !files.is_empty() {
            Journal::of(root).remove(&files)?;
            // The journal may have been all that the folder ever held.
            let _ = std::fs::remove_dir(root.join(TESTDATA));
        }
        let generated = root.join(TESTDATA).join(".generated");
        for test in tests {
            for extension in ["in", "out"] {
                if let Ok(file) = root.place(generated.join(format!("{}.{extension}", test.name))) {
                    // A failure does no harm: a generated file that stays behind is never used.
                    let _ = std::fs::remove_file(file);
                }
            }
        }
        Ok(())
    }

    fn change_manifest(&self, change: impl FnOnce(&mut DocumentMut)) -> Result<()> {
        let root = &self.task.package.root;
        let old = ManifestText::read(root)?;
        let mut document: DocumentMut = old.text.parse().map_err(|error| old.error(error))?;
        let unchanged = document.to_string();
        change(&mut document);
        let mut text = document.to_string();
        if text == unchanged {
            return Ok(());
        }
        if old.text.contains("\r\n") {
            text = text.replace("\r\n", "\n").replace('\n', "\r\n");
        }
        if Bytes(text.len() as u64) > bounds::MANIFEST {
            return Err(old.error(format!("it would grow past the limit of {}", bounds::MANIFEST)));
        }
        files::write_atomically(&root.join(MANIFEST), |out| out.write_all(text.as_bytes()))
    }
}

fn recipes(document: &mut DocumentMut) -> Option<&mut dyn TableLike> {
    document.as_table_mut().get_mut("recipes")?.as_table_like_mut()
}

/// Removes a recipe. The comment lines above it may be about those after it too, so they move to
/// the next one.
fn remove_keeping_comments(recipes: &mut dyn TableLike, name: &str) {
    let comments = recipes.key(name).map(|key| text_above(key.leaf_decor())).unwrap_or_default();
    let next = recipes.iter().map(|(key, _)| key.to_owned()).skip_while(|key| key != name).nth(1);
    recipes.remove(name);
    if let Some(mut next) = next.and_then(|next| recipes.key_mut(&next))
        && comments.contains('#')
    {
        let own = text_above(next.leaf_decor());
        next.leaf_decor_mut().set_prefix(comments + &own);
    }
}

/// The comments and blank lines before the key that has this `decor`.
fn text_above(decor: &Decor) -> String {
    decor.prefix().and_then(|text| text.as_str()).unwrap_or_default().to_owned()
}

/// `key` is that of the subtasks or of the groups in `table`.
fn remove_patterns(table: &mut toml_edit::Table, key: &str, patterns: &[String]) {
    let Some(groups) = table.get_mut(key).and_then(Item::as_array_of_tables_mut) else { return };
    for group in groups.iter_mut() {
        if let Some(list) = group.get_mut("tests").and_then(Item::as_array_mut) {
            list.retain(|pattern| !patterns.iter().any(|gone| pattern.as_str() == Some(gone)));
        }
        remove_patterns(group, "group", patterns);
    }
}
