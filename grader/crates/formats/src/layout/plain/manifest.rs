//! Writes down the guesses about a bare folder as a subtasks.toml, for the user to correct.

use std::fmt::Write;
use std::path::Path;

use toml::Value;

use crate::layout::native::{matching, pattern_for};
use crate::layout::{Request, load_with_questions};
use grader_base::error::{Error, Result};
use grader_base::paths::Root;
use grader_task::{Port, Task, TestId};

const HEADER: &str = "\
# Guessed from the names of the tests. Check the limits and the points against the statement.
";

const CHECKER: &str = "
# If several outputs are right, the task needs its checker:
# [checker]
# kind = \"testlib\"  # or \"cms\", or \"kattis\"
# program = \"checker.cpp\"
";

/// The manifest for the tests in `folder`, with the task that it describes. `None` if it has none.
pub fn manifest(folder: &Path) -> Result<Option<(String, Task)>> {
    let Ok(folder) = folder.canonicalize() else { return Ok(None) };
    let run = &|_, _: &_| Err(Error::usage("nothing is run here"));
    let task = match load_with_questions(&Request { root: Root::new(&folder), overrides: &[], run })
    {
        Ok(task) if task.package.manifest == folder => task,
        _ => return Ok(None),
    };
    let mut text = String::new();
    write(&task, &mut text).map_err(Error::machine)?;
    Ok(Some((text, task)))
}

fn write(task: &Task, out: &mut String) -> std::fmt::Result {
    writeln!(out, "{HEADER}name = {}", Value::from(task.name.as_str()))?;
    writeln!(out, "time_limit = \"{}s\"", task.limits.cpu.as_secs_f64())?;
    writeln!(out, "memory_limit = \"{}MiB\"", task.limits.memory.whole_mib())?;
    for (key, port) in ["input_file", "output_file"].iter().zip(task.default_rule().ports()) {
        if let Port::File(names) = port {
            writeln!(out, "{key} = {}", Value::from(names.clone()))?;
        }
    }
    out.push_str(CHECKER);
    let all = crate::layout::plain::find_tests(&task.package.root, &Default::default())
        .unwrap_or_default();
    for subtask in &task.subtasks {
        writeln!(out, "\n[[subtask]]\nname = {}", Value::from(subtask.name.as_str()))?;
        writeln!(out, "points = {}", subtask.points)?;
        if subtask.scoring.shares_out_points() {
            writeln!(
                out,
                "scoring = \"sum\"  # an equal share for each test; \"min\" is all or nothing"
            )?;
        }
        let names: Vec<_> =
            subtask.tests().iter().map(|&id| task.tests[id].name.as_str()).collect();
        let is_exact = |pattern: &String| {
            let found: Vec<TestId> =
                matching(&task.package.root, &all, pattern).unwrap_or_default();
            found.len() == names.len()
                && found.iter().all(|&id| names.contains(&all[id].name.as_str()))
        };
        match candidates(&subtask.name, &names).into_iter().find(is_exact) {
            Some(pattern) => writeln!(out, "tests = [{}]", Value::from(pattern))?,
            None => {
                writeln!(out, "tests = [")?;
                for name in names {
                    writeln!(out, "  {},", Value::from(pattern_for(name)))?;
                }
                writeln!(out, "]")?;
            }
        }
    }
    Ok(())
}

/// Patterns that may choose exactly the subtask's tests, which have these `names`, from the
/// shortest on.
fn candidates(subtask: &str, names: &[&str]) -> Vec<String> {
    let mut start = names.first().map_or(String::new(), |name| (*name).to_owned());
    while !names.iter().all(|name| name.starts_with(&start)) {
        start.pop();
    }
    // A start that ends within a number would leave out tests that are added later.
    let whole = pattern_for(start.trim_end_matches(|c: char| c.is_ascii_digit()));
    let start = pattern_for(&start);
    let digit = subtask.trim_start_matches("subtask");
    vec![
        format!("{whole}*"),
        format!("{whole}*/*"),
        format!("{start}*"),
        format!("{start}[!0-9]*"),
        format!("{whole}*-*{}*", pattern_for(digit)),
    ]
}
