//! TPS's export for CMS, in which the IOI has published its tasks since 2025.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use super::labels::{add_solution, choose_model};
use super::parameters::Parameters;
use super::{
    MANIFEST, OtherKeys, OutputFlags, add_subtasks, batch_task_rules, manifest_error, new_task,
    read_json, warn_of_unknown,
};
use crate::layout::cms::add_stubs;
use crate::layout::read::{existing, has_extension, has_stem, inside, list, list_two_levels};
use grader_base::bounds;
use grader_base::error::{Error, Result};
use grader_base::paths::Root;
use grader_base::precision::Precision;
use grader_base::units::Bytes;
use grader_task::{Call, Group, Interactive, Protocol, Rule, Task};

pub const SUBTASKS: &str = "subtasks";
/// The names that a stub's main file can have.
const MAINS: [&str; 2] = ["grader", "stub"];

#[derive(Deserialize)]
struct ExportedProblem {
    protocol_version: Option<u32>,
    code: String,
    time_limit: f64,
    memory_limit: Bytes,
    score_precision: Option<Precision>,
    task_type: String,
    #[serde(default)]
    task_type_params: Value,
    #[serde(flatten)]
    other: OtherKeys,
}

#[derive(Deserialize)]
struct SubtaskFile {
    score: f64,
    testcases: Vec<String>,
    #[serde(flatten)]
    flags: OutputFlags,
    #[serde(flatten)]
    other: OtherKeys,
}

pub fn load(root: &Root) -> Result<Task> {
    let problem: ExportedProblem = read_json(&root.join(MANIFEST))?;
    if let Some(version @ (0 | 3..)) = problem.protocol_version {
        let cause = format!("protocol_version {version} is not supported; 1 and 2 are");
        return Err(manifest_error(root, cause));
    }
    let parameters =
        Parameters::read(&problem.task_type_params).map_err(|cause| manifest_error(root, cause))?;
    let mut task = new_task(root, &problem.code, problem.time_limit, problem.memory_limit)?;
    warn_of_unknown(&mut task, MANIFEST, &problem.other);
    task.precision = problem.score_precision.unwrap_or(task.precision);
    task.rules = rules(root, &problem.task_type, &parameters)?;
    let graders = list(root, "graders");
    let has_main = graders.iter().any(|file| MAINS.iter().any(|stem| has_stem(file, stem)));
    if parameters.has_stub().unwrap_or(has_main) {
        add_stubs(&mut task, &graders, &MAINS, &list_two_levels(root, "attachments"))?;
    }
    read_subtasks(root, &mut task)?;
    for folder in list(root, "solutions") {
        let label = folder.file_name().unwrap_or_default().to_string_lossy();
        for path in list(root, &folder) {
            if task.languages.of_file(&path).is_some() {
                add_solution(&mut task, inside(root, path)?, &label, &BTreeMap::new());
            }
        }
    }
    choose_model(&mut task);
    if task.default_rule().is_interactive() && parameters.processes.is_none() {
        task.package.guess("manager.processes", "one process for a solution, as in CMS");
    }
    Ok(task)
}

fn rules(root: &Root, task_type: &str, parameters: &Parameters) -> Result<Vec<Rule>> {
    if task_type.eq_ignore_ascii_case("Communication") {
        let manager = Call::of(existing(root, "graders/manager.cpp")?);
        return Ok(vec![Rule::Interactive(Interactive {
            processes: parameters.processes.unwrap_or(1),
            wiring: parameters.wiring(),
            ..Interactive::new(manager, Protocol::Cms)
        })]);
    }
    let has_checker = parameters.has_checker().unwrap_or(root.join("checker").exists());
    batch_task_rules(root, task_type, has_checker)
}

fn read_subtasks(root: &Root, task: &mut Task) -> Result<()> {
    let mut subtasks = Vec::new();
    let mut uses = 0;
    for path in list(root, SUBTASKS) {
        if !has_extension(&path, "json") {
            continue;
        }
        let file: SubtaskFile = read_json(&inside(root, &path)?)?;
        warn_of_unknown(task, &path, &file.other);
        uses += file.testcases.len();
        bounds::TEST_USES.check("the task has", uses).map_err(Error::task)?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        subtasks.push((
            Group { name, points: file.score, ..Group::default() },
            file.testcases,
            file.flags,
        ));
        task.package.more_files.push(path);
    }
    add_subtasks(task, subtasks, BTreeMap::new())
}
