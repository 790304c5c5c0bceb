//! The solutions in sol/, and the `@check-` comments in which they state their results.

use super::names::*;
use std::path::Path;

use globset::Glob;

use crate::layout::read::{fault_at, has_extension, has_stem, inside, list, program, source_text};
use grader_base::error::Result;
use grader_base::files::name_of;
use grader_base::verdict::Verdict::*;
use grader_task::{Expected, JurySolution, Task};

/// What is expected where a solution has no `@check-` comment. It may even fail to compile.
const UNSTATED: Expected = Expected::new(
    "any",
    &[
        Accepted,
        Partial,
        WrongAnswer,
        TimeLimit,
        MemoryLimit,
        OutputLimit,
        RuntimeError,
        CompileError,
    ],
);

pub fn add(task: &mut Task) -> Result<()> {
    let root = task.package.root.clone();
    for path in list(&root, SOLUTIONS) {
        let is_source = task.languages.of_file(&path).is_some() || has_extension(&path, "sh");
        let is_support =
            ["grader", "stub", "__init__", "constraints"].iter().any(|stem| has_stem(&path, stem));
        if !is_source || is_support || name_of(&path).starts_with("template") {
            continue;
        }
        let is_model = task.jury.model.as_ref().is_some_and(|model| model.helper.source == path);
        let mut each =
            vec![if is_model { Expected::ACCEPTED } else { UNSTATED }; task.subtasks.len()];
        let path = inside(&root, path)?;
        read_checks(task, &path, &mut each)?;
        task.jury.solutions.push(JurySolution {
            language: program(path.clone()).helper.language.clone(),
            path,
            each,
            strict: true,
            ..JurySolution::default()
        });
    }
    Ok(())
}

/// Reads lines such as `// @check-accepted: samples small*`.
fn read_checks(task: &Task, path: &Path, each: &mut [Expected]) -> Result<()> {
    for (number, line) in (1..).zip(source_text(path).lines()) {
        let Some((_, check)) = line.split_once(CHECK_MARK) else { continue };
        let Some((name, patterns)) = check.split_once(':') else { continue };
        let Some(&expected) = CHECKS.iter().find(|check| check.name == name) else {
            return Err(fault_at(path, number, format!("there is no check `{name}`")));
        };
        for pattern in patterns.split_whitespace().take_while(|word| *word != "*/") {
            let glob = Glob::new(pattern)
                .map_err(|error| fault_at(path, number, error))?
                .compile_matcher();
            for (subtask, stated) in task.subtasks.iter().zip(&mut *each) {
                if glob.is_match(&subtask.name) {
                    *stated = expected;
                }
            }
        }
    }
    Ok(())
}
