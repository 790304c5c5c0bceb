//! Hints for a wrong answer whose cause may be the task, or what was assumed about it.

use crate::check::NearMiss;
use crate::judge::Judged;
use grader_base::files::{folder_of, shorten};
use grader_base::text::{header_of, quote};
use grader_base::verdict::Verdict;
use grader_task::{Checker, Task};

pub fn of(task: &Task, results: &[&Judged]) -> Vec<String> {
    let wrong = results.iter().filter(|result| result.verdict == Verdict::WrongAnswer);
    let misses = Vec::from_iter(wrong.map(|result| result.near_miss));
    let compares = matches!(task.default_rule().answer_checker(), Some(Checker::Compare(_)));
    if misses.is_empty() || !compares {
        return Vec::new();
    }
    let mut hints = Vec::new();
    if misses.contains(&Some(NearMiss::NoFirstLine)) {
        hints.extend(shared_header(task));
    }
    if task.package.has_guessed("checker") {
        hints.extend(misses.contains(&Some(NearMiss::Rounding)).then(|| TOLERANCE.to_owned()));
        hints.extend(possible_checker(task));
    }
    hints
}

const TOLERANCE: &str = "The output differs from the answer only in the last digits of its \
    fractions. If the statement allows an error, say how much, as in --set checker.kind=tokens \
    --set checker.absolute_tolerance=1e-6 --set checker.relative_tolerance=1e-6";

fn shared_header(task: &Task) -> Option<String> {
    let mut answers = task.tests.iter().filter_map(|test| test.answer.as_ref()?.file());
    let line = header_of(answers.next()?)?;
    if answers.any(|answer| answer.exists() && header_of(answer).as_ref() != Some(&line)) {
        return None;
    }
    // As a TOML string, since the line may look like a number.
    let setting = format!("answer_header={line:?}");
    Some(format!(
        "Every answer starts with the line {line:?}, and the output is right but for that line. \
         If solutions need not print it, add --set {}",
        quote(&setting)
    ))
}

fn possible_checker(task: &Task) -> Option<String> {
    let file = task.package.possible_checker.as_ref()?;
    Some(format!(
        "Outputs were compared with the answers, but {} may be this task's checker. To use it, add \
         --allow-links {} --set {} --set checker.kind=testlib (or cms, or kattis)",
        shorten(file).display(),
        quote(&folder_of(file).to_string_lossy()),
        quote(&format!("checker.program={}", quote(&file.to_string_lossy()))),
    ))
}
