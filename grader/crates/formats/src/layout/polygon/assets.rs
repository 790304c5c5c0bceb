//! A Polygon package's programs and solutions. They are built from source, since its binaries are
//! for Windows.

use std::path::PathBuf;
use std::sync::Arc;

use super::xml::Element;
use crate::layout::read::{has_extension, program_in};
use grader_base::error::Result;
use grader_base::files::name_of;
use grader_base::verdict::Verdict::*;
use grader_engine::language::PYTHON2_ROW;
use grader_task::{Call, Expected, Helper, Include, JurySolution, Task};

/// Each tag for a wrong solution, with the verdicts of which it should get one somewhere.
const FAILURES: [Expected; 6] = [
    Expected::new("rejected", Expected::FAILURES),
    Expected::new("wrong-answer", &[WrongAnswer, Partial]),
    Expected::new("presentation-error", &[WrongAnswer]),
    Expected::new("time-limit-exceeded", &[TimeLimit]),
    Expected::new("memory-limit-exceeded", &[MemoryLimit]),
    Expected::new("time-limit-exceeded-or-memory-limit-exceeded", &[TimeLimit, MemoryLimit]),
];
const MAYBE_SLOW: Expected =
    Expected::new("time-limit-exceeded-or-accepted", &[Accepted, TimeLimit]);

/// The program of an element with a `<source>`. It is built with the package's headers.
pub fn helper(problem: &Element, element: &Element) -> Result<Call> {
    let source = element.child("source")?;
    let mut files = Vec::new();
    for file in problem.all("files/resources/file") {
        let path = path(&file)?;
        let is_header = ["h", "hpp", "pas"].iter().any(|extension| has_extension(&path, extension));
        if is_header && path.exists() {
            files.push(path);
        }
    }
    let helper =
        Helper { source: path(&source)?, language: language(&source), files, ..Helper::default() };
    Ok(Arc::new(helper).into())
}

fn path(source: &Element) -> Result<PathBuf> {
    source.file(source.required("path")?)
}

/// The language, where the file's extension does not tell it.
fn language(source: &Element) -> Option<String> {
    let row = match source.attribute("type")? {
        "python.2" | "python.pypy2" => PYTHON2_ROW,
        "pas.dpr" => "delphi",
        kind if kind.contains("pypy") => "pypy",
        kind if kind.starts_with("cpp") && kind.ends_with("++23") => "cpp23",
        _ => return None,
    };
    Some(row.into())
}

/// A resource that is marked for solutions, such as a grader, is built with them.
pub fn add_includes(task: &mut Task, problem: &Element) -> Result<()> {
    for file in problem.all("files/resources/file") {
        if !file.all("assets/asset").iter().any(|asset| asset.attribute("name") == Some("solution"))
        {
            continue;
        }
        if file.all("stages/stage").iter().any(|stage| stage.attribute("name") != Some("compile")) {
            return Err(
                file.reject("a resource that solutions need while they run is not supported")
            );
        }
        let path = path(&file)?;
        let types = file.required("for-types")?;
        let family = types.split(['.', '*', ';']).next().unwrap_or_default();
        let language = match family.trim_end_matches(|c: char| c.is_ascii_digit()) {
            "" => None,
            "cpp" => Some("cpp".to_owned()),
            _ => {
                return Err(
                    file.reject(format!("resources for solutions in `{types}` are not supported"))
                );
            }
        };
        match task.includes.iter_mut().find(|include| include.language == language) {
            Some(include) => include.files.push((name_of(&path), path)),
            None => task.includes.push(Include { language, files: vec![(name_of(&path), path)] }),
        }
    }
    Ok(())
}

pub fn add_solutions(task: &mut Task, problem: &Element) -> Result<()> {
    for solution in problem.all("assets/solutions/solution") {
        let tag = solution.required("tag")?;
        let source = solution.child("source")?;
        let path = path(&source)?;
        let language = language(&source);
        let everywhere = match tag {
            // A solution that is tagged `failed` is there to make the checker fail.
            "do-not-run" | "failed" => continue,
            "main" | "accepted" => Expected::ACCEPTED,
            _ if tag == MAYBE_SLOW.name => MAYBE_SLOW,
            _ => Expected::ANY,
        };
        if tag == "main" {
            task.jury.model = Some(program_in(path.clone(), language.clone()));
        }
        task.jury.solutions.push(JurySolution {
            path,
            language,
            each: vec![everywhere; task.subtasks.len()],
            somewhere: FAILURES.into_iter().find(|failure| failure.name == tag),
            strict: true,
            ..JurySolution::default()
        });
    }
    Ok(())
}
