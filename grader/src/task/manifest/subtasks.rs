//! The manifest's subtasks, with their tests and what they include.

use std::collections::{BTreeMap, BTreeSet};

use super::schema::{self, Manifest};
use super::source::Source;
use crate::bounds;
use crate::error::{Error, Result};
use crate::task::walk::Walker;
use crate::task::{Call, Origin, Recipe, Subtask, Task, Test, paths};
use crate::text::natural_order;

pub fn add(
    task: &mut Task,
    source: &Source,
    manifest: &Manifest,
    validator: Option<&Call>,
) -> Result<()> {
    if manifest.subtask.is_empty() {
        return Err(source.error("the task has no [[subtask]]"));
    }
    bounds::check_count("subtasks", manifest.subtask.len(), bounds::SUBTASKS)?;
    for written in &manifest.subtask {
        let subtask = subtask(task, source, written, validator)?;
        task.subtasks.push(subtask);
    }
    add_own_tests(task, source, manifest)?;
    add_includes(task, source, &manifest.subtask)
}

fn subtask(
    task: &Task,
    source: &Source,
    written: &schema::Subtask,
    validator: Option<&Call>,
) -> Result<Subtask> {
    let name = written.name.get_ref().clone();
    source.check(&written.name, |name| paths::check_name(name))?;
    if task.subtasks.iter().any(|earlier| earlier.name == name) {
        return Err(source.reject(&written.name, format!("two subtasks are named `{name}`")));
    }
    let args = match &written.validator_args {
        Some(args) if validator.is_none() => {
            return Err(source.reject(args, "the task has no `validator`"));
        }
        Some(args) => &args.get_ref().0[..],
        None => &[],
    };
    let output_only = written.output_only.as_ref().filter(|flag| *flag.get_ref());
    if let Some(flag) = output_only.filter(|_| !task.takes_output_files()) {
        return Err(source.reject(flag, "this needs `type = \"batch_and_output\"`"));
    }
    Ok(Subtask {
        name,
        points: source.check(&written.points, |&points| bounds::points(points))?,
        only_includes: written.only_includes,
        output_only: output_only.is_some(),
        validators: validator.iter().map(|validator| validator.with_args(args)).collect(),
        ..Subtask::default()
    })
}

fn add_own_tests(task: &mut Task, source: &Source, manifest: &Manifest) -> Result<()> {
    let mut recipes = BTreeMap::<usize, Vec<Test>>::new();
    for (name, recipe) in &manifest.recipes {
        let subtask = source.check(name, |name| check_recipe(task, name, recipe))?;
        let test =
            Test { name: name.get_ref().clone(), origin: Origin::Recipe(Box::new(recipe.clone())) };
        recipes.entry(subtask).or_default().push(test);
    }
    let mut walker = Walker::new(task)?;
    for (index, subtask) in task.subtasks.iter_mut().enumerate() {
        let mut tests = walker.tests(&subtask.name)?;
        tests.extend(recipes.remove(&index).unwrap_or_default());
        tests.sort_by(|a, b| natural_order(&a.name, &b.name));
        if let Some(twins) = tests.windows(2).find(|pair| pair[0].name == pair[1].name) {
            return Err(Error::task(format!("two tests are named `{}`", twins[0].name)));
        }
        subtask.own_tests = (task.tests.len()..).take(tests.len()).collect();
        task.tests.extend(tests);
    }
    task.warnings = walker.warnings;
    Ok(())
}

/// Returns the recipe's subtask.
fn check_recipe(task: &Task, name: &str, recipe: &Recipe) -> Result<usize, String> {
    let (subtask, rest) = name.split_once('/').ok_or("a recipe's name is \"SUBTASK/TEST\"")?;
    rest.split('/').try_for_each(paths::check_name)?;
    if task.generator.is_none() {
        return Err("a recipe needs a `generator`".into());
    }
    match (&recipe.answer, &recipe.answer_blake3) {
        (Some(_), Some(_)) => Err("give `answer` or `answer_blake3`, not both".into()),
        (None, None) if task.needs_answers() => {
            Err("the answer is not pinned; `grader add --recipe` does that".into())
        }
        _ => task.subtask_named(subtask),
    }
}

fn add_includes(task: &mut Task, source: &Source, written: &[schema::Subtask]) -> Result<()> {
    let index_of = |name| source.check(name, |name: &String| task.subtask_named(name));
    let direct = written.iter().map(|subtask| subtask.includes.iter().map(index_of).collect());
    let direct: Vec<BTreeSet<usize>> = direct.collect::<Result<_>>()?;
    let mut closed = vec![None; direct.len()];
    let mut memberships = 0;
    for index in 0..direct.len() {
        let includes = close(index, &direct, &mut closed, &mut Vec::new()).map_err(|cycle| {
            let names: Vec<_> =
                cycle.iter().map(|&index| task.subtasks[index].name.as_str()).collect();
            source.reject(
                &written[cycle[0]].name,
                format!("`includes` goes in a cycle: {}", names.join(" -> ")),
            )
        })?;
        let parts = includes.iter().chain([&index]);
        let mut tests: Vec<_> =
            parts.flat_map(|&part| &task.subtasks[part].own_tests).copied().collect();
        tests.sort_unstable();
        memberships += tests.len();
        bounds::check_count("uses of a test by a subtask", memberships, bounds::MEMBERSHIPS)?;
        (task.subtasks[index].tests, task.subtasks[index].includes) = (tests, includes);
    }
    Ok(())
}

/// All that subtask `at` includes, or a cycle that starts and ends with the same subtask.
fn close(
    at: usize,
    direct: &[BTreeSet<usize>],
    closed: &mut [Option<Vec<usize>>],
    path: &mut Vec<usize>,
) -> Result<Vec<usize>, Vec<usize>> {
    if let Some(known) = &closed[at] {
        return Ok(known.clone());
    }
    if let Some(start) = path.iter().position(|&earlier| earlier == at) {
        return Err([&path[start..], &[at]].concat());
    }
    path.push(at);
    let mut reached = vec![false; direct.len()];
    for &part in &direct[at] {
        reached[part] = true;
        close(part, direct, closed, path)?.into_iter().for_each(|inner| reached[inner] = true);
    }
    path.pop();
    Ok(closed[at].insert((0..direct.len()).filter(|&index| reached[index]).collect()).clone())
}
