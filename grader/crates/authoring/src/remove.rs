//! Removes tests from a task.

use std::collections::BTreeSet;

use grader_base::error::{Error, Result};
use grader_base::files;
use grader_base::text::abridge;
use grader_formats::layout::native::Editor;
use grader_grading::grade::matching_tests;
use grader_task::{Task, Test};

/// Removes all the tests that the `patterns` name, or none. Returns their names.
pub fn remove(task: &Task, patterns: &[String]) -> Result<Vec<String>> {
    Editor::check_possible(task)?;
    let editor = Editor::start(&task.package.root)?;
    let task = &editor.task;
    let mut ids = BTreeSet::new();
    for pattern in patterns {
        ids.extend(named(task, pattern)?);
    }
    let tests: Vec<_> = ids.iter().map(|&id| &task.tests[id]).collect();
    let removed: BTreeSet<_> = tests.iter().flat_map(|test| test.files()).collect();
    for kept in task.tests.iter().flat_map(Test::files).filter(|file| !removed.contains(file)) {
        if kept.is_symlink() && removed.contains(&files::resolve(kept)) {
            let link = task.package.root.name_of(kept);
            return Err(Error::usage(format!(
                "{link} is a link to one of these tests; remove it too"
            )));
        }
    }
    editor.remove(&tests)?;
    Ok(tests.iter().map(|test| test.name.clone()).collect())
}

/// A pattern is a test's name, the path of one of its files, or has a wildcard.
fn named(task: &Task, pattern: &str) -> Result<Vec<usize>> {
    let path =
        files::resolve(files::folder_of(pattern.as_ref())).join(files::name_of(pattern.as_ref()));
    if let Some(id) = task.tests.iter().position(|test| test.files().any(|file| *file == path)) {
        return Ok(vec![id]);
    }
    let ids = matching_tests(task, pattern)?;
    if ids.len() > 1 && !pattern.contains(['*', '?', '[', '{']) {
        let names: Vec<_> = ids.iter().map(|&id| task.tests[id].name.as_str()).collect();
        let names = abridge(&names.join(", "));
        return Err(Error::usage(format!(
            "`{pattern}` fits several tests, so none was removed: {names}"
        )));
    }
    Ok(ids)
}
