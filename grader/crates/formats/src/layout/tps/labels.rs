//! The labels that TPS gives to the jury's solutions.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::layout::read::{language_of_solution, program_in};
use grader_base::verdict::Verdict::*;
use grader_task::{Expected, JurySolution, Task};

/// Authors say `incorrect` of anything that fails, and TPS cannot see a memory limit.
const LABELS: &[Expected] = &[
    Expected::new("model_solution", &[Accepted]),
    Expected::new("correct", &[Accepted]),
    Expected::new("incorrect", Expected::FAILURES),
    Expected::new("failed", Expected::FAILURES),
    Expected::new("partially_correct", &[Partial]),
    Expected::new("time_limit", &[TimeLimit]),
    Expected::new("runtime_error", &[RuntimeError, MemoryLimit]),
    Expected::new("memory_limit", &[RuntimeError, MemoryLimit]),
    Expected::new("time_limit_and_runtime_error", &[TimeLimit, RuntimeError, MemoryLimit]),
    Expected::new("protocol_violation", &[WrongAnswer, RuntimeError]),
];

/// An unknown label allows any verdict.
fn expected(label: &str) -> Expected {
    LABELS.iter().copied().find(|known| known.name == label).unwrap_or(Expected::ANY)
}

/// Adds a jury solution. `except` has the labels of single subtasks. A label for failure says only
/// that the solution fails somewhere.
pub fn add_solution(
    task: &mut Task,
    path: PathBuf,
    label: &str,
    except: &BTreeMap<String, String>,
) {
    let is_model = label == "model_solution";
    let (elsewhere, somewhere) = match label {
        "model_solution" | "correct" => (expected(label), None),
        _ => (Expected::ANY, Some(expected(label))),
    };
    let mut each = Vec::new();
    for subtask in &task.subtasks {
        each.push(except.get(&subtask.name).map_or(elsewhere, |label| expected(label)));
    }
    let language = language_of_solution(&path);
    if is_model && task.jury.model.is_none() {
        task.jury.model = Some(program_in(path.clone(), language.clone()));
    }
    let solution =
        JurySolution { path, language, each, somewhere, strict: is_model, ..Default::default() };
    task.jury.solutions.push(solution);
}

/// Makes the first solution that should pass everything the model, if none is labelled as that.
pub fn choose_model(task: &mut Task) {
    if task.jury.model.is_none()
        && let Some(right) = task.jury.solutions.iter().find(|solution| solution.is_accepted())
    {
        task.jury.model = Some(program_in(right.path.clone(), right.language.clone()));
        let name = task.package.root.name_of(&right.path);
        task.package.guess("model", format!("{name} as the model solution"));
    }
}
