//! The solutions under submissions/, and what a legacy package expects of them.

use super::names::*;
use std::path::{Path, PathBuf};

use super::expectations::Expectations;
use super::problem::Problem;
use super::validators::is_support;
use crate::layout::read::{
    has_extension, inside, language_of_solution, list, program_in, source_text,
};
use grader_base::error::Result;
use grader_base::files::name_of;
use grader_base::verdict::Verdict::{self, *};
use grader_engine::build::is_runnable;
use grader_task::{Claim, Expected, JurySolution, Task, TestId};

/// In Kattis a test with a part of its score is accepted too.
pub const AC: &[Verdict] = &[Accepted, Partial];
pub const WA: &[Verdict] = &[WrongAnswer, OutputLimit];
pub const TLE: &[Verdict] = &[TimeLimit];
pub const RTE: &[Verdict] = &[RuntimeError, MemoryLimit, OutputLimit];

pub const CODES: [Expected; 4] = [
    Expected::new("AC", AC),
    Expected::new("WA", WA),
    Expected::new("TLE", TLE),
    Expected::new("RTE", RTE),
];

const FAILING_FOLDERS: [Expected; 4] = [
    Expected::new(WRONG_ANSWER, WA),
    Expected::new(TIME_LIMIT_EXCEEDED, TLE),
    Expected::new(RUN_TIME_ERROR, RTE),
    Expected::new("rejected", Expected::FAILURES),
];

/// `names` has every path from data/ under which a test is found.
pub fn add(task: &mut Task, problem: &Problem, names: &[(String, TestId)]) -> Result<()> {
    if problem.takes_answers {
        return Ok(());
    }
    let root = problem.root;
    let expectations = Expectations::read(problem.root, names)?;
    let mut timed = Vec::new();
    let mut models = Vec::new();
    for folder in list(root, SUBMISSIONS).into_iter().filter(|folder| folder.is_dir()) {
        for path in list(root, &folder).into_iter().filter(|path| !is_support(path)) {
            let each = vec![Expected::ANY; task.subtasks.len()];
            let mut solution = JurySolution {
                path: inside(root, path)?,
                each,
                strict: true,
                ..Default::default()
            };
            let label = name_of(&folder);
            let index = task.jury.solutions.len();
            let mut is_suggested = false;
            solution.language = language_of_solution(&solution.path);
            if problem.is_legacy {
                expect_by_folder(task, &mut solution, &label);
                if label == ACCEPTED {
                    timed.push((index, Vec::from_iter(0..task.tests.len())));
                }
            } else {
                let stated = expectations.apply(task, &mut solution, &label)?;
                is_suggested = stated.is_model;
                if !stated.timed.is_empty() {
                    timed.push((index, stated.timed));
                }
            }
            if solution.is_accepted() && solution.entry.is_none() && can_build(task, &solution) {
                models.push((!is_suggested, model_rank(task, &solution.path), index));
            }
            task.jury.solutions.push(solution);
        }
    }
    if let Some(&(.., index)) = models.iter().min() {
        let JurySolution { path, language, .. } = &task.jury.solutions[index];
        task.jury.model = Some(program_in(path.clone(), language.clone()));
    }
    if let Some(rule) = &mut task.jury.time_limit {
        rule.runs = timed;
    }
    Ok(())
}

fn can_build(task: &Task, solution: &JurySolution) -> bool {
    match task.languages.choose(&solution.path, solution.language.as_deref()) {
        Ok(None) => solution.path.is_dir() || is_runnable(&solution.path),
        chosen => chosen.is_ok(),
    }
}

/// The model is run often, so one in a fast language that is sure to be installed goes first.
fn model_rank(task: &Task, path: &Path) -> u8 {
    match task.languages.of_file(path).map(|row| row.name.as_str()) {
        _ if path.is_dir() => 2,
        Some("cpp" | "c") => 0,
        Some(_) => 1,
        None => 3,
    }
}

fn expect_by_folder(task: &Task, solution: &mut JurySolution, folder: &str) {
    if folder == ACCEPTED {
        solution.each.fill(Expected::ACCEPTED);
        return;
    }
    if folder == PARTIALLY_ACCEPTED {
        solution.claims.push(Claim::BelowFullScore);
    }
    solution.somewhere = FAILING_FOLDERS.into_iter().find(|expected| expected.name == folder);
    let first_secret = usize::from(task.subtasks[0].name == SAMPLE);
    let grades = expected_grades(task, &solution.path);
    if grades.len() == task.subtasks.len() - first_secret {
        solution.each.splice(first_secret.., grades);
    }
}

/// The verdicts in a comment such as `@EXPECTED_GRADES@ AC AC TLE`, one for each secret group.
fn expected_grades(task: &Task, path: &Path) -> Vec<Expected> {
    let mut files: Vec<PathBuf> = list(&task.package.root, path);
    files.retain(|file| !has_extension(file, "class"));
    for text in files.iter().map(PathBuf::as_path).chain([path]).map(source_text) {
        if let Some((_, rest)) = text.split_once("@EXPECTED_GRADES@") {
            let words = rest.lines().next().unwrap_or_default().split_whitespace();
            return words
                .map_while(|word| CODES.into_iter().find(|code| code.name == word))
                .collect();
        }
    }
    Vec::new()
}
