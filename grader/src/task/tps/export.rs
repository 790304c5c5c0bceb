//! TPS's export for CMS, in which the IOI has published its tasks since 2025.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::Value;

use super::{
    FILE, add_solution, add_stubs, add_subtasks, checker, helper, list, new_task, plain_kind,
    problem_error, read_json,
};
use crate::bounds;
use crate::error::Result;
use crate::task::{Io, Kind, Manager, Subtask, Task};
use crate::units::Bytes;

pub const SUBTASKS: &str = "subtasks";

#[derive(Deserialize)]
struct Problem {
    protocol_version: Option<u32>,
    code: String,
    time_limit: f64,
    memory_limit: Bytes,
    score_precision: Option<u8>,
    task_type: String,
    #[serde(default)]
    task_type_params: Value,
}

#[derive(Deserialize)]
struct SubtaskFile {
    score: f64,
    testcases: Vec<String>,
    #[serde(default)]
    output_only: bool,
}

/// CMS's parameters of a task type, whichever way they were written.
#[derive(Default)]
struct Parameters {
    processes: Option<usize>,
    words: Vec<String>,
}

pub fn load(root: &Path) -> Result<Task> {
    let problem: Problem = read_json(&root.join(FILE))?;
    let bad = |cause| problem_error(root, cause);
    let parameters = Parameters::read(&problem).map_err(bad)?;
    let says = |word: &str| parameters.words.iter().any(|said| said == word);
    let mut task = new_task(
        root,
        problem.code,
        problem.time_limit,
        problem.memory_limit,
        problem.score_precision,
    )?;
    if problem.task_type == "Communication" {
        task.kind = Kind::Communication(Manager {
            call: helper(root, "graders/manager.cpp")?,
            processes: bounds::processes(parameters.processes.unwrap_or(1)).map_err(bad)?,
            io: if says("fifo_io") { Io::Fifo } else { Io::Stdio },
            writes_transcript: false,
        });
    } else {
        task.kind = plain_kind(&problem.task_type).map_err(bad)?;
        if says("comparator") || !says("diff") && root.join("checker").exists() {
            task.checker = checker(root)?;
        }
    }
    let graders = list(root, "graders")?;
    if says("grader") || says("stub") || !says("alone") && graders.iter().any(|file| is_entry(file))
    {
        add_stubs(&mut task, &graders, &ENTRIES)?;
    }
    add_subtasks(&mut task, subtasks(root)?)?;
    for folder in list(root, "solutions")? {
        for path in list(root, &folder)? {
            if task.languages.of_file(&path).is_some() {
                let label = folder.file_name().unwrap_or_default().to_string_lossy();
                add_solution(&mut task, path, &label, &BTreeMap::new());
            }
        }
    }
    Ok(task)
}

const ENTRIES: [&str; 2] = ["grader", "stub"];

fn is_entry(file: &Path) -> bool {
    file.file_stem().is_some_and(|stem| ENTRIES.iter().any(|entry| stem == *entry))
}

fn subtasks(root: &Path) -> Result<Vec<(Subtask, Vec<String>)>> {
    let mut files = list(root, SUBTASKS)?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "json"));
    bounds::check_count("subtasks", files.len(), bounds::SUBTASKS)?;
    let mut memberships = 0;
    let subtask = |file: PathBuf| {
        let SubtaskFile { score, testcases, output_only } = read_json(&file)?;
        memberships += testcases.len();
        bounds::check_count("uses of a test by a subtask", memberships, bounds::MEMBERSHIPS)?;
        let name = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok((Subtask { name, points: score, output_only, ..Subtask::default() }, testcases))
    };
    files.into_iter().map(subtask).collect()
}

impl Parameters {
    /// Protocol 1 has an object inside a string, and protocol 2 an array. Values are unambiguous,
    /// so neither their keys nor their order matter.
    fn read(problem: &Problem) -> Result<Self, String> {
        if let Some(version @ (0 | 3..)) = problem.protocol_version {
            return Err(format!("protocol_version {version} is not supported; 1 and 2 are"));
        }
        let written = match &problem.task_type_params {
            Value::String(text) => {
                serde_json::from_str(text).map_err(|error| format!("task_type_params: {error}"))?
            }
            other => other.clone(),
        };
        let values = match written {
            Value::Object(values) => values.into_values().collect(),
            Value::Array(values) => values,
            _ => Vec::new(),
        };
        let known = ["", "alone", "grader", "stub", "diff", "comparator", "std_io", "fifo_io"];
        let mut parameters = Self::default();
        for value in values {
            match value {
                Value::Number(count) => {
                    parameters.processes = Some(count.as_u64().unwrap_or(0) as usize)
                }
                Value::String(word) if known.contains(&word.as_str()) => {
                    parameters.words.push(word)
                }
                Value::Array(files) if files.iter().all(|file| file == "") => {}
                // Input from a named file, for one: going on would grade the wrong thing.
                other => return Err(format!("the task type parameter {other} is not supported")),
            }
        }
        Ok(parameters)
    }
}
