//! Loads a package of TPS, the IOI's task preparation system, as it is.

mod export;
mod source;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::de::DeserializeOwned;

use super::{
    Call, Checker, Expected, Kind, Origin, Protocol, Sample, Stub, Subtask, Task, Test, paths,
};
use crate::bounds;
use crate::error::{Blame, Cannot, Error, Result};
use crate::files::shorten;
use crate::language::Interface;
use crate::score::Precision;
use crate::text::{self, natural_order};
use crate::units::Bytes;

pub const FILE: &str = "problem.json";

pub fn load(root: &Path) -> Result<Task> {
    if root.join(source::SUBTASKS).exists() {
        source::load(root)
    } else if root.join(export::SUBTASKS).is_dir() {
        export::load(root)
    } else {
        Err(problem_error(
            root,
            "beside it there must be subtasks/ (a TPS export) or subtasks.json (a TPS source folder)",
        ))
    }
}

fn problem_error(root: &Path, cause: impl std::fmt::Display) -> Error {
    Error::task(cause).within(shorten(&root.join(FILE)).display())
}

fn read_text(path: &Path) -> Result<String> {
    text::read(path, bounds::MANIFEST).cannot(Blame::Task, "read", &shorten(path))
}

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    serde_json::from_str(&read_text(path)?).cannot(Blame::Task, "read", &shorten(path))
}

fn new_task(
    root: &Path,
    name: String,
    seconds: f64,
    memory: Bytes,
    decimals: Option<u8>,
) -> Result<Task> {
    let bad = |cause| problem_error(root, cause);
    paths::check_name(&name).map_err(bad)?;
    let time = bounds::time_limit(Duration::try_from_secs_f64(seconds).unwrap_or_default())
        .map_err(bad)?;
    let mut task =
        Task::new(root.to_owned(), name, time, bounds::memory_limit(memory).map_err(bad)?)?;
    task.precision = Precision::new(decimals.unwrap_or(2)).map_err(bad)?;
    // What CMS allows a file.
    task.limits.output = Bytes::gib(1);
    Ok(task)
}

fn plain_kind(name: &str) -> Result<Kind, String> {
    match name {
        "Batch" => Ok(Kind::Batch),
        "OutputOnly" => Ok(Kind::OutputOnly),
        "BatchAndOutput" => Ok(Kind::BatchAndOutput),
        _ => Err(format!(
            "the task type `{name}` is not supported; \
             Batch, Communication, OutputOnly and BatchAndOutput are"
        )),
    }
}

fn helper(root: &Path, relative: &str) -> Result<Call> {
    paths::existing(root, relative)
        .map(Call::of)
        .map_err(|cause| Error::task(cause).within(shorten(root).display()))
}

const CHECKER: &str = "checker/checker.cpp";

fn checker(root: &Path) -> Result<Checker> {
    Ok(Checker::Program(helper(root, CHECKER)?, Protocol::Cms))
}

/// What is in a folder of the task, in natural order; nothing if there is no such folder.
fn list(root: &Path, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
    let entries = root.join(folder).read_dir().into_iter().flatten().flatten();
    let entries = entries.filter(|entry| !paths::is_litter(&entry.file_name())).take(bounds::TESTS);
    let mut listed = entries
        .map(|entry| paths::inside(root, entry.path()).map_err(Error::task))
        .collect::<Result<Vec<_>>>()?;
    listed.sort_by(|a, b| natural_order(&a.to_string_lossy(), &b.to_string_lossy()));
    Ok(listed)
}

/// Makes a stub of `files` for each language that has one named as one of `entries`.
fn add_stubs(task: &mut Task, files: &[PathBuf], entries: &[&str]) -> Result<()> {
    let is = |file: &Path, stem: &str| file.file_stem().is_some_and(|own| own == stem);
    for language in task.languages.iter() {
        let named = |stem: &&str| files.iter().find(|file| language.owns(file) && is(file, stem));
        if let Some(entry) = entries.iter().find_map(named) {
            // A solution could read the manager's source through the compiler.
            let secret = |file: &Path| is(file, "manager") || is(file, "testlib");
            let support = files.iter().filter(|&file| file != entry && !secret(file));
            let support = support.filter(|file| language.owns(file) || language.is_header(file));
            let files = [entry].into_iter().chain(support).cloned().collect();
            task.stubs.push(Stub { language: language.name.clone(), files });
        }
    }
    if task.stubs.is_empty() {
        return Err(problem_error(
            &task.root,
            format!("the task links a {}, but the package has none", entries[0]),
        ));
    }
    task.interface = Some(Interface::Function);
    Ok(())
}

/// Adds the subtasks, each with the names of its tests. A missing file is found when it is needed,
/// so that the complete subtasks of an incomplete copy can still be graded.
fn add_subtasks(task: &mut Task, subtasks: Vec<(Subtask, Vec<String>)>) -> Result<()> {
    bounds::check_count("subtasks", subtasks.len(), bounds::SUBTASKS)?;
    if subtasks.is_empty() {
        return Err(problem_error(&task.root, "the task has no subtasks"));
    }
    let mut indices = BTreeMap::new();
    for (mut subtask, names) in subtasks {
        let bad = |cause: String| Error::task(cause).within(format!("subtask `{}`", subtask.name));
        bounds::points(subtask.points).map_err(bad)?;
        let mut tests = BTreeSet::new();
        for name in names {
            if !indices.contains_key(&name) {
                indices.insert(name.clone(), task.tests.len());
                task.tests.push(test(task, &name).map_err(bad)?);
                bounds::check_count("tests", task.tests.len(), bounds::TESTS)?;
            }
            tests.insert(indices[&name]);
        }
        if tests.is_empty() {
            return Err(bad("it has no tests".into()));
        }
        subtask.tests = tests.into_iter().collect();
        subtask.own_tests = subtask.tests.clone();
        task.subtasks.push(subtask);
    }
    Ok(())
}

fn test(task: &Task, name: &str) -> Result<Test, String> {
    paths::check_name(name)?;
    let file = |extension| paths::inside(&task.root, format!("tests/{name}.{extension}"));
    let answer = Some(file("out")?).filter(|answer| task.needs_answers() || answer.exists());
    Ok(Test { name: name.to_owned(), origin: Origin::Files { input: file("in")?, answer } })
}

/// A label for failure says that the solution fails somewhere, and no more.
fn add_solution(task: &mut Task, path: PathBuf, label: &str, except: &BTreeMap<String, String>) {
    let expected = Expected::of_tps_label(label);
    let is_model = label == "model_solution";
    let (elsewhere, somewhere) = match is_model || label == "correct" {
        true => (expected, None),
        false => (Expected::ANY, Some(expected)),
    };
    let own = |subtask: &Subtask| {
        except.get(&subtask.name).map_or(elsewhere, |label| Expected::of_tps_label(label))
    };
    let each = task.subtasks.iter().map(own).collect();
    if is_model && task.model.is_none() {
        task.model = Some(Call::of(path.clone()));
    }
    task.samples.push(Sample { path, each, somewhere, binding: is_model });
}
