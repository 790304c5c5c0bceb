//! The folder in which a TPS task is written, once its tests have been generated.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;

use super::{
    CHECKER, FILE, add_solution, add_stubs, add_subtasks, checker, helper, list, new_task,
    plain_kind, problem_error, read_json, read_text,
};
use crate::bounds;
use crate::error::{Error, Result};
use crate::files::shorten;
use crate::task::{Call, Io, Kind, Manager, Subtask, Task, paths};
use crate::text::Words;
use crate::units::Bytes;

pub const SUBTASKS: &str = "subtasks.json";

#[derive(Deserialize)]
struct Problem {
    name: String,
    #[serde(rename = "type")]
    kind: String,
    time_limit: f64,
    /// In MiB.
    memory_limit: u32,
    score_precision: Option<u8>,
    has_grader: Option<bool>,
    has_checker: Option<bool>,
    grader_name: Option<String>,
    num_processes: Option<usize>,
    user_io: Option<String>,
}

#[derive(Deserialize)]
struct Subtasks {
    #[serde(default)]
    global_validators: Vec<Words>,
    #[serde(default)]
    subtask_sensitive_validators: Vec<Words>,
    subtasks: BTreeMap<String, SubtaskEntry>,
}

#[derive(Deserialize)]
struct SubtaskEntry {
    index: i64,
    score: f64,
    #[serde(default)]
    validators: Vec<Words>,
}

#[derive(Deserialize)]
struct Solution {
    verdict: String,
    #[serde(default)]
    except: BTreeMap<String, String>,
}

pub fn load(root: &Path) -> Result<Task> {
    let problem: Problem = read_json(&root.join(FILE))?;
    let bad = |cause| problem_error(root, cause);
    let memory = Bytes::mib(problem.memory_limit.into());
    let mut task =
        new_task(root, problem.name, problem.time_limit, memory, problem.score_precision)?;
    let communicates = problem.kind == "Communication";
    // Before TPS had `has_checker`, a manager did without testlib and left judging to the checker.
    let is_old = root.join(CHECKER).exists() && !root.join("grader/testlib.h").exists();
    let has_checker = problem.has_checker.unwrap_or(!communicates || is_old);
    if has_checker {
        task.checker = checker(root)?;
    }
    task.kind = match communicates {
        true => Kind::Communication(Manager {
            call: helper(root, "grader/manager.cpp")?,
            processes: bounds::processes(problem.num_processes.unwrap_or(1)).map_err(bad)?,
            io: if problem.user_io.as_deref() == Some("std_io") { Io::Stdio } else { Io::Fifo },
            writes_transcript: has_checker,
        }),
        false => plain_kind(&problem.kind).map_err(bad)?,
    };
    if problem.has_grader.unwrap_or(problem.kind != "OutputOnly") {
        let files = list(root, "grader")?
            .into_iter()
            .map(|folder| list(root, folder))
            .collect::<Result<Vec<_>>>()?;
        add_stubs(
            &mut task,
            &files.concat(),
            &[problem.grader_name.as_deref().unwrap_or("grader")],
        )?;
    }
    add_subtasks(&mut task, subtasks(root)?)?;
    let solutions = root.join("solutions.json");
    if solutions.exists() {
        for (name, Solution { verdict, except }) in
            read_json::<BTreeMap<String, Solution>>(&solutions)?
        {
            let path =
                paths::inside(root, Path::new("solution").join(name)).map_err(Error::task)?;
            add_solution(&mut task, path, &verdict, &except);
        }
    }
    Ok(task)
}

fn subtasks(root: &Path) -> Result<Vec<(Subtask, Vec<String>)>> {
    let written: Subtasks = read_json(&root.join(SUBTASKS))?;
    bounds::check_count("subtasks", written.subtasks.len(), bounds::SUBTASKS)?;
    let mut mapping = mapping(root, &written)?;
    let mut entries: Vec<_> = written.subtasks.iter().collect();
    entries.sort_by_key(|(_, entry)| entry.index);
    let subtask = |(name, entry): (&String, &SubtaskEntry)| {
        let commands =
            [&written.global_validators, &written.subtask_sensitive_validators, &entry.validators];
        let validators = commands.into_iter().flatten().map(|words| validator(root, words, name));
        let validators = validators.collect::<Result<_>>()?;
        let subtask =
            Subtask { name: name.clone(), points: entry.score, validators, ..Subtask::default() };
        Ok((subtask, mapping.remove(name).unwrap_or_default()))
    };
    entries.into_iter().map(subtask).collect()
}

/// The tests of each subtask.
fn mapping(root: &Path, written: &Subtasks) -> Result<BTreeMap<String, Vec<String>>> {
    let path = root.join("tests/mapping");
    let shown = shorten(&path).display().to_string();
    if !path.exists() {
        return Err(Error::task(format!(
            "there is no {shown}: generate the tests with `tps gen` first"
        )));
    }
    let mut mapping = BTreeMap::<_, Vec<_>>::new();
    for (number, line) in (1..).zip(read_text(&path)?.lines()) {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [] => {}
            [subtask, test] if written.subtasks.contains_key(subtask) => {
                mapping.entry(subtask.to_owned()).or_default().push(test.to_owned());
            }
            _ => {
                return Err(Error::task(format!(
                    "{shown}:{number}: expected a subtask of {SUBTASKS} and a test"
                )));
            }
        }
    }
    Ok(mapping)
}

fn validator(root: &Path, words: &Words, subtask: &str) -> Result<Call> {
    let mut words = words.0.iter().map(|word| word.replace("{subtask}", subtask));
    let source = paths::inside(root, Path::new("validator").join(words.next().unwrap_or_default()));
    Ok(Call::of(source.map_err(Error::task)?).with_args(&words.collect::<Vec<_>>()))
}
