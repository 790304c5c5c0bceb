//! The jury solutions, each in the folder for its result.

use super::include::{BY_FILE_NAME, code_of};
use crate::layout::kattis::names::*;
use crate::writing::solutions::{self, Solution};
use crate::writing::{Draft, Original, java};
use grader_base::error::{Error, Result};
use grader_base::files::name_of;
use grader_base::verdict::Verdict::{self, *};
use grader_engine::language::Interface;
use grader_grading::grade::grade_fully;
use grader_grading::submissions::Submitted;
use grader_task::Task;

/// `stubs` names the languages that have one.
pub fn put(original: Original, draft: &mut Draft, stubs: &[&str], is_scoring: bool) -> Result<()> {
    let task = original.task;
    let solutions = solutions::usable(original, draft, stubs, |solution| {
        let name = solution.language.name.as_str();
        let lacks_stub = task.interface == Some(Interface::Function) && !stubs.contains(&name);
        (code_of(name).is_none() || lacks_stub)
            .then_some("are in a language that Kattis cannot build")
    });
    let (mut taken, mut has_accepted) = (Vec::new(), false);
    for (solution, folder) in solutions.iter().zip(folders(original, &solutions, is_scoring)?) {
        let Some(folder) = folder else {
            let name = name_of(solution.path);
            draft.note(format!("the jury solution {name} is left out: it cannot be graded here"));
            continue;
        };
        has_accepted |= folder == ACCEPTED;
        let mut path = format!("{SUBMISSIONS}/{folder}/{}", solution.free_name(&mut taken));
        let language = solution.language.name.as_str();
        let extension = solution.language.extension();
        if solution.path.is_dir() {
            draft.copy_all(
                &path,
                &task.package.root.files_below(solution.path).map_err(Error::task)?,
            );
        } else {
            let text = solution.text(original)?;
            let is_function = stubs.contains(&language) && BY_FILE_NAME.contains(&language);
            let own_name = solution.path.file_stem().unwrap_or_default().to_string_lossy();
            let stem = match language {
                _ if is_function => Some(task.name.clone()),
                // Kattis compiles a Java file under its own name, which must be its class's.
                "java" => Some(java::main_class(&text).unwrap_or(own_name.into_owned())),
                // An included file may import it by its name.
                _ if !task.includes.is_empty() && !path.ends_with(&format!("/{own_name}")) => {
                    Some(own_name.into())
                }
                _ => None,
            };
            match stem {
                Some(stem) => draft.put(format!("{path}/{stem}.{extension}"), text),
                None => {
                    path += &format!(".{extension}");
                    draft.put(&path, text);
                }
            }
        }
        draft.solutions.push((solution.index, path));
    }
    if !has_accepted {
        draft.note("Kattis wants an accepted solution, and the package has none");
    }
    Ok(())
}

/// The folder of each solution. Those whose result the task does not state are graded for that.
fn folders(
    Original { context, task, .. }: Original,
    solutions: &[Solution],
    is_scoring: bool,
) -> Result<Vec<Option<&'static str>>> {
    let mut folders = Vec::new();
    let mut unknown = Vec::new();
    let mut submissions = Vec::new();
    for (index, solution) in solutions.iter().enumerate() {
        let possible: Vec<_> = solution.each.iter().map(|expected| expected.verdicts).collect();
        folders.push(folder(task, &possible, is_scoring));
        if folders[index].is_none() {
            unknown.push(index);
            submissions.push(Submitted::file(solution.path, &solution.options));
        }
    }
    if unknown.is_empty() {
        return Ok(folders);
    }
    for (index, result) in unknown.into_iter().zip(grade_fully(context, &submissions)?) {
        let verdicts = result.subtasks.iter().map(|subtask| std::slice::from_ref(&subtask.verdict));
        folders[index] = folder(task, &Vec::from_iter(verdicts), is_scoring);
    }
    Ok(folders)
}

/// The folder for a solution that gets one of these verdicts in each subtask, if that settles it.
fn folder(task: &Task, possible: &[&[Verdict]], is_scoring: bool) -> Option<&'static str> {
    let scored = task.subtasks.iter().zip(possible).filter(|(subtask, _)| subtask.points > 0.0);
    let scored: Vec<_> = scored.map(|(_, verdicts)| *verdicts).collect();
    let is_sure = |allowed: &[Verdict]| {
        let allowed = allowed.to_vec();
        move |verdicts: &&[Verdict]| verdicts.iter().all(|verdict| allowed.contains(verdict))
    };
    if scored.iter().all(is_sure(&[Accepted])) {
        return Some(ACCEPTED);
    }
    let is_below_full = scored.iter().any(|verdicts| !verdicts.contains(&Accepted));
    if is_scoring && is_below_full && scored.iter().any(is_sure(&[Accepted, Partial])) {
        return Some(PARTIALLY_ACCEPTED);
    }
    // Kattis's verdict is the worst of the groups'.
    let mut allowed = Vec::new();
    for (name, verdicts) in [
        (WRONG_ANSWER, &[WrongAnswer, OutputLimit][..]),
        (TIME_LIMIT_EXCEEDED, &[TimeLimit]),
        (RUN_TIME_ERROR, &[RuntimeError, MemoryLimit]),
    ] {
        allowed.extend(verdicts);
        if scored.iter().all(is_sure(&allowed)) && scored.iter().any(is_sure(verdicts)) {
            return Some(name);
        }
    }
    None
}
