//! The folder sol/: the stubs, and the jury solutions with their expected results.

use super::subtasks::{Part, is_sum};
use crate::layout::italian::names::*;
use crate::writing::draft::Content;
use crate::writing::solutions::{self, Solution};
use crate::writing::{Draft, Original, java, stubs};
use grader_base::error::Result;
use grader_base::verdict::Verdict::*;

/// The languages that both CMS and this grader have.
const LANGUAGES: [&str; 7] = ["c", "cpp", "csharp", "java", "pascal", "python", "rust"];

/// `stub` is the name that CMS wants for a stub's main file.
pub fn put(original: Original, draft: &mut Draft, stub: &str, parts: &[Part]) -> Result<()> {
    let task = original.task;
    if !task.includes.is_empty() {
        draft.refuse("files are included with every solution");
    }
    let stubs = put_stubs(original, draft, stub)?;
    let solutions = solutions::usable(original, draft, &stubs, |solution| {
        let name = solution.language.name.as_str();
        if !LANGUAGES.contains(&name) || !stubs.is_empty() && !stubs.contains(&name) {
            return Some("are in a language that CMS cannot build");
        }
        solution.path.is_dir().then_some("have several files")
    });
    let is_accepted =
        |solution: &Solution| solution.each.iter().all(|each| each.verdicts == [Accepted]);
    let model = solutions.iter().position(is_accepted);
    // These names have a meaning of their own in this folder.
    let mut taken =
        [MODEL, "soluzione", "grader", "stub", "constraints"].map(String::from).to_vec();
    for (position, solution) in solutions.iter().enumerate() {
        let name =
            if model == Some(position) { MODEL.into() } else { solution.free_name(&mut taken) };
        let path = format!("{SOLUTIONS}/{name}.{}", solution.language.extension());
        let mut text = solution.text(original)?;
        // CMS saves a submission under the task's name, and runs the class of that name.
        if solution.language.name == "java"
            && stubs.is_empty()
            && let Some(class) = java::main_class(&text)
        {
            if task.name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
                text = java::rename_class(&text, &class, &task.name);
            } else {
                draft.note("CMS can run Java only if the task's name is one that a class may have");
            }
        }
        // Comments from an earlier Italian package name that one's subtasks.
        if let Ok(old) = str::from_utf8(&text) {
            text = old.replace(CHECK_MARK, "check-").into();
        }
        if !is_sum(task, parts) {
            text.extend(checks(solution, parts).into_bytes());
        }
        draft.put(&path, text);
        draft.solutions.push((solution.index, path));
    }
    if solutions.is_empty() && stubs.is_empty() {
        // CMS's importer lists this folder.
        draft.put(format!("{SOLUTIONS}/.keep"), "");
    }
    Ok(())
}

/// Returns the languages that got one.
fn put_stubs<'a>(original: Original<'a>, draft: &mut Draft, name: &str) -> Result<Vec<&'a str>> {
    let all = stubs::first_of_each(original, draft)?;
    let mut written = Vec::new();
    for stub in &all {
        let language = stub.language.name.as_str();
        let fits = |other: &grader_engine::build::SourceFile| match draft
            .files
            .get(&format!("{SOLUTIONS}/{}", other.name))
        {
            Some(Content::Bytes(there)) => *there == other.content,
            _ => other.name.ends_with(".h") || other.name.ends_with("lib.pas"),
        };
        // CMS compiles the stub and the solution both, and gives them only headers besides.
        if !LANGUAGES.contains(&language)
            || stub.includes_a_source()
            || !stub.others.iter().all(fits)
        {
            draft.note(format!(
                "the stub for {} is left out: CMS cannot build it",
                stub.language.title
            ));
            continue;
        }
        let mut main = stub.main.content.clone();
        if language == "java" {
            main = java::rename_class(&main, stub.main.stem(), name);
        }
        draft.put(format!("{SOLUTIONS}/{name}.{}", stub.language.extension()), main);
        for other in &stub.others {
            draft.put(format!("{SOLUTIONS}/{}", other.name), other.content.clone());
        }
        written.push(language);
    }
    if written.is_empty() && !all.is_empty() {
        draft.refuse("none of the stubs can be built with a solution");
    } else if !written.is_empty() {
        draft.note(format!("CMS can grade only the stubs' languages: {}", written.join(", ")));
    }
    Ok(written)
}

/// Comments such as `@check-accepted: subtask1`, as task-maker and `grader verify` read them.
fn checks(solution: &Solution, parts: &[Part]) -> String {
    let mut comments = String::new();
    let start = if solution.language.name == "python" { "#" } else { "//" };
    for verdict in [Accepted, Partial, WrongAnswer, TimeLimit, RuntimeError] {
        let Some(check) = CHECKS.iter().find(|check| check.verdicts[0] == verdict) else {
            continue;
        };
        let mut names = String::new();
        for (number, part) in (1..).zip(parts) {
            // Of a part of a subtask, only success follows from the subtask's verdict.
            let is_whole = parts.iter().filter(|other| other.subtask == part.subtask).count() == 1;
            if solution.each[part.subtask].verdicts == [verdict]
                && (is_whole || verdict == Accepted)
            {
                names += &format!(" {}", subtask_name(number));
            }
        }
        if !names.is_empty() {
            comments += &format!("\n{start} {CHECK_MARK}{}:{names}", check.name);
        }
    }
    comments + "\n"
}
