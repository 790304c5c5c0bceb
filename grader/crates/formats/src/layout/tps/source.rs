//! The folder in which a TPS task is written, with its tests or without them.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use serde_json::Value;

use super::gen_data::{self, Tests};
use super::labels::{add_solution, choose_model};
use super::parameters::Parameters;
use super::{
    CHECKER, MANIFEST, OtherKeys, OutputFlags, add_subtasks, batch_task_rules, checker,
    manifest_error, new_task, read_json, warn_of_unknown,
};
use crate::layout::Request;
use crate::layout::cms::{add_stubs, wiring_named};
use crate::layout::read::{
    amend_languages, existing, fault_at, inside, list, list_two_levels, program, read_text,
};
use grader_base::bounds;
use grader_base::error::{Error, Result};
use grader_base::paths::Root;
use grader_base::precision::Precision;
use grader_base::text::{Whitespace, Words, fill};
use grader_base::units::Bytes;
use grader_task::{Call, Group, Interactive, Protocol, Rule, Task};

pub const SUBTASKS: &str = "subtasks.json";
pub const SOLUTIONS: &str = "solutions.json";
const MAPPING: &str = "tests/mapping";

/// A source folder does not say which C++ it was written for. 2017 had C++14, and 2022 had C++17.
const OLDER_CPP: &str = r#"cpp.retry_flags = ["-std=gnu++17", "-std=gnu++14"]"#;

#[derive(Deserialize)]
struct SourceProblem {
    name: String,
    #[serde(rename = "type")]
    kind: String,
    time_limit: f64,
    /// In MiB.
    memory_limit: u32,
    score_precision: Option<Precision>,
    has_grader: Option<bool>,
    has_checker: Option<bool>,
    has_manager: Option<bool>,
    grader_name: Option<String>,
    num_processes: Option<usize>,
    user_io: Option<String>,
    /// CMS's parameters, which go before the keys above. `type_params` is their older form.
    task_type_parameters: Option<Value>,
    type_params: Option<Value>,
    #[serde(flatten)]
    other: OtherKeys,
}

#[derive(Deserialize)]
struct Subtasks {
    #[serde(default)]
    global_validators: Vec<Words>,
    #[serde(default)]
    subtask_sensitive_validators: Vec<Words>,
    subtasks: BTreeMap<String, SubtaskEntry>,
    #[serde(flatten)]
    other: OtherKeys,
}

#[derive(Deserialize)]
struct SubtaskEntry {
    index: i64,
    score: f64,
    #[serde(default)]
    validators: Vec<Words>,
    #[serde(flatten)]
    flags: OutputFlags,
    #[serde(flatten)]
    other: OtherKeys,
}

#[derive(Deserialize)]
struct ListedSolution {
    verdict: String,
    #[serde(default)]
    except: BTreeMap<String, String>,
}

pub fn load(request: &Request) -> Result<Task> {
    let root = &request.root;
    let problem: SourceProblem = read_json(&root.join(MANIFEST))?;
    let written = problem.task_type_parameters.as_ref().or(problem.type_params.as_ref());
    let parameters = Parameters::read(written.unwrap_or(&Value::Null))
        .map_err(|cause| manifest_error(root, cause))?;
    let memory = Bytes::mib(problem.memory_limit.into());
    let mut task = new_task(root, &problem.name, problem.time_limit, memory)?;
    warn_of_unknown(&mut task, MANIFEST, &problem.other);
    task.precision = problem.score_precision.unwrap_or(task.precision);
    task.rules = rules(root, &problem, &parameters)?;
    task.package.more_files = [SUBTASKS, SOLUTIONS, MAPPING].map(|name| root.join(name)).into();
    let is_output_only = problem.kind.eq_ignore_ascii_case("OutputOnly");
    if parameters.has_stub().or(problem.has_grader).unwrap_or(!is_output_only) {
        let files: Vec<_> =
            list(root, "grader").iter().flat_map(|folder| list(root, folder)).collect();
        let main = problem.grader_name.as_deref().unwrap_or("grader");
        add_stubs(&mut task, &files, &[main], &list_two_levels(root, "public"))?;
    }
    amend_languages(&mut task, OLDER_CPP)?;
    let written: Subtasks = read_json(&root.join(SUBTASKS))?;
    bounds::SUBTASKS.check("the task has", written.subtasks.len()).map_err(Error::task)?;
    for other in written.subtasks.values().map(|entry| &entry.other).chain([&written.other]) {
        warn_of_unknown(&mut task, SUBTASKS, other);
    }
    let tests = if root.join(MAPPING).exists() {
        Tests { of_subtasks: mapping(root, &written)?, inputs: BTreeMap::new() }
    } else {
        // TPS passes each input through dos2unix.
        task.whitespace = Whitespace::Keep;
        let subtasks: Vec<_> = written.subtasks.keys().map(String::as_str).collect();
        gen_data::read(request, &subtasks, is_output_only)?
    };
    add_subtasks(&mut task, subtasks(root, &written, tests.of_subtasks)?, tests.inputs)?;
    let solutions = root.join(SOLUTIONS);
    if solutions.exists() {
        let solutions: BTreeMap<String, ListedSolution> = read_json(&solutions)?;
        for (name, ListedSolution { verdict, except }) in solutions {
            let path = inside(root, Path::new("solution").join(name))?;
            add_solution(&mut task, path, &verdict, &except);
        }
    }
    choose_model(&mut task);
    Ok(task)
}

fn rules(root: &Root, problem: &SourceProblem, parameters: &Parameters) -> Result<Vec<Rule>> {
    let is_communication = problem.kind.eq_ignore_ascii_case("Communication");
    if problem.has_manager.is_some_and(|has_manager| has_manager != is_communication) {
        let cause = "`has_manager` must be true in a Communication task, and false in any other";
        return Err(manifest_error(root, cause));
    }
    if !is_communication {
        let has_checker = parameters.has_checker().or(problem.has_checker).unwrap_or(true);
        return batch_task_rules(root, &problem.kind, has_checker);
    }
    // Before TPS had `has_checker`, a manager did without testlib and left judging to the checker.
    let is_old =
        root.join(CHECKER).exists() && root.join("grader/testlib.h").symlink_metadata().is_err();
    let has_checker = problem.has_checker.unwrap_or(is_old);
    let mut wiring = parameters.wiring();
    if wiring.is_none()
        && let Some(word) = &problem.user_io
    {
        let unknown = format!("`user_io` is `std_io` or `fifo_io`, not `{word}`");
        wiring = Some(wiring_named(word).ok_or(manifest_error(root, unknown))?);
    }
    let manager = Call::of(existing(root, "grader/manager.cpp")?);
    Ok(vec![Rule::Interactive(Interactive {
        processes: parameters.processes.or(problem.num_processes).unwrap_or(1),
        wiring,
        then: if has_checker { Some(checker(root)?) } else { None },
        ..Interactive::new(manager, Protocol::Cms)
    })])
}

fn subtasks(
    root: &Root,
    written: &Subtasks,
    mut mapping: BTreeMap<String, Vec<String>>,
) -> Result<Vec<(Group, Vec<String>, OutputFlags)>> {
    let mut entries = Vec::from_iter(&written.subtasks);
    entries.sort_by_key(|(_, entry)| entry.index);
    let mut subtasks = Vec::new();
    for (name, entry) in entries {
        let mut subtask = Group { name: name.clone(), points: entry.score, ..Group::default() };
        let commands =
            [&written.global_validators, &written.subtask_sensitive_validators, &entry.validators];
        for command in commands.into_iter().flatten() {
            subtask.validators.push(validator(root, command, name)?);
        }
        subtasks.push((subtask, mapping.remove(name).unwrap_or_default(), entry.flags));
    }
    Ok(subtasks)
}

/// The tests of each subtask.
fn mapping(root: &Root, written: &Subtasks) -> Result<BTreeMap<String, Vec<String>>> {
    let path = root.join(MAPPING);
    let mut mapping = BTreeMap::<_, Vec<_>>::new();
    for (number, line) in (1..).zip(read_text(&path)?.lines()) {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [] => {}
            [subtask, test] if written.subtasks.contains_key(subtask) => {
                mapping.entry(subtask.to_owned()).or_default().push(test.to_owned());
            }
            _ => {
                let cause = format!("expected a subtask of {SUBTASKS} and a test");
                return Err(fault_at(&path, number, cause));
            }
        }
    }
    Ok(mapping)
}

fn validator(root: &Root, words: &Words, subtask: &str) -> Result<Call> {
    let mut words = words.0.iter().map(|word| fill(word, &[("{subtask}", subtask)]));
    let source = inside(root, Path::new("validator").join(words.next().unwrap_or_default()))?;
    Ok(program(source).with_args(&words.collect::<Vec<_>>()))
}
