//! The two layouts of TPS, the IOI's task preparation system, and what they have in common.

mod export;
mod gen_data;
mod labels;
mod parameters;
mod source;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::path::Path;

use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use super::Request;
use super::cms::{BatchType, FILES_ONLY_RULE, PROGRAM_ONLY_RULE, batch_rules};
use super::known::Known;
use super::read::{existing, fault_in, read_text, seconds};
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files::{self, shorten};
use grader_base::paths::{self, Root};
use grader_base::text::without_middle;
use grader_base::units::Bytes;
use grader_task::{
    Batch, Call, Checker, Comparison, DEFAULT_RULE, Group, Member, Package, Protocol, Rule, Source,
    Task, Test,
};

pub const MANIFEST: &str = "problem.json";
const CHECKER: &str = "checker/checker.cpp";

pub fn load(request: &Request) -> Result<Task> {
    let root = &request.root;
    if root.join(source::SUBTASKS).exists() {
        return source::load(request);
    }
    if root.join(export::SUBTASKS).is_dir() {
        return export::load(root);
    }
    let cause = "beside it there must be subtasks/ (a TPS export) \
                 or subtasks.json (a TPS source folder)";
    Err(manifest_error(root, cause))
}

/// Whether `file` is one of the files beside a problem.json that describe its task further.
pub fn is_description(file: &Path) -> bool {
    let folder = files::folder_of(file);
    if folder.ends_with(export::SUBTASKS) {
        return folder.with_file_name(MANIFEST).exists();
    }
    [source::SUBTASKS, source::SOLUTIONS].iter().any(|name| file.ends_with(name))
        && folder.join(MANIFEST).exists()
}

fn manifest_error(root: &Path, cause: impl Display) -> Error {
    fault_in(&root.join(MANIFEST), cause)
}

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let parsed = serde_json::from_str(&read_text(path)?);
    let parsed = parsed.map_err(|error| without_middle(&error.to_string()));
    parsed.cannot(Blame::Task, "read", &shorten(path))
}

/// The keys of a JSON object that its type has no field for.
type OtherKeys = BTreeMap<String, IgnoredAny>;

/// The keys of a task or a subtask that cannot change a score.
const HARMLESS: Known = Known(
    "name code title description text tps_web_url web_url score_mode feedback_level cpp_enabled \
     java_enabled pascal_enabled python_enabled go_enabled",
);

fn warn_of_unknown(task: &mut Task, file: impl AsRef<Path>, keys: &OtherKeys) {
    let warnings = HARMLESS.warnings(&task.package.root.join(file), keys.keys());
    task.package.warnings.extend(warnings);
    task.package.warnings.dedup();
}

fn new_task(root: &Root, name: &str, time_limit: f64, memory: Bytes) -> Result<Task> {
    let mut task = Task::new(Package::new(root, MANIFEST), name, seconds(time_limit), memory)?;
    // This is the largest file that CMS lets a solution write.
    task.limits.output = Bytes::gib(1);
    Ok(task)
}

fn batch_task_rules(root: &Root, task_type: &str, has_checker: bool) -> Result<Vec<Rule>> {
    let batch_type = match task_type.to_lowercase().as_str() {
        "batch" => BatchType::Batch,
        "outputonly" => BatchType::OutputOnly,
        "batchandoutput" => BatchType::BatchAndOutput,
        _ => {
            let known = "Batch, Communication, OutputOnly and BatchAndOutput are";
            let cause = format!("the task type `{task_type}` is not supported; {known}");
            return Err(manifest_error(root, cause));
        }
    };
    let checker =
        if has_checker { checker(root)? } else { Checker::Compare(Comparison::WhiteDiff) };
    Ok(batch_rules(batch_type, &Batch::new(checker)))
}

fn checker(root: &Root) -> Result<Checker> {
    Ok(Checker::Program(Call::of(existing(root, CHECKER)?), Protocol::Cms))
}

/// Whether the tests of a subtask take submitted outputs.
#[derive(Clone, Copy, Deserialize)]
struct OutputFlags {
    output_only: Option<bool>,
    output_optional: Option<bool>,
}

/// Adds the subtasks, each given with the names of its tests. Those that are not `generated` are
/// stored. A missing file is noticed only when it is needed, so that the complete subtasks of an
/// incomplete copy can still be graded.
fn add_subtasks(
    task: &mut Task,
    subtasks: Vec<(Group, Vec<String>, OutputFlags)>,
    mut generated: BTreeMap<String, Source>,
) -> Result<()> {
    let flags: Vec<_> = subtasks.iter().map(|&(.., flags)| flags).collect();
    let mut ids = BTreeMap::new();
    for (mut subtask, names, _) in subtasks {
        let mut tests = BTreeSet::new();
        for name in names {
            if !ids.contains_key(&name) {
                let test = test(task, &name, generated.remove(&name))
                    .map_err(|cause| Error::task(format!("subtask `{}`: {cause}", subtask.name)))?;
                ids.insert(name.clone(), task.add_test(test)?);
            }
            tests.insert(ids[&name]);
        }
        subtask.members = tests.into_iter().map(Member::Test).collect();
        task.subtasks.push(subtask);
    }
    assign_rules(task, &flags);
    Ok(())
}

/// As in CMS, a test takes a file only if one of its subtasks says so, and then needs one if any of
/// them says that. A package that has neither key in any subtask takes files for every test.
fn assign_rules(task: &mut Task, flags: &[OutputFlags]) {
    let has_marks = flags.iter().any(|flags| flags.output_only.or(flags.output_optional).is_some());
    if has_marks && task.rules.len() > PROGRAM_ONLY_RULE {
        task.tests.iter_mut().for_each(|test| test.rule = PROGRAM_ONLY_RULE);
    }
    for (subtask, flags) in task.subtasks.iter().zip(flags) {
        for id in subtask.tests() {
            let rule = &mut task.tests[id].rule;
            if flags.output_only == Some(true) && task.rules.len() > FILES_ONLY_RULE {
                *rule = FILES_ONLY_RULE;
            } else if flags.output_optional == Some(true) && *rule == PROGRAM_ONLY_RULE {
                *rule = DEFAULT_RULE;
            }
        }
    }
}

fn test(task: &Task, name: &str, generated: Option<Source>) -> Result<Test, String> {
    paths::check_name(name)?;
    let needs_answer = task.default_rule().needs_answer();
    if let Some(input) = generated {
        let has_answer = task.default_rule().can_use_models_answer();
        return Ok(Test::new(name, input, has_answer.then_some(Source::FromModel { pin: None })));
    }
    let input = task.package.root.inside(format!("tests/{name}.in"))?;
    let answer = task.package.root.inside(format!("tests/{name}.out"))?;
    let answer = (needs_answer || answer.exists()).then_some(Source::File(answer));
    Ok(Test::new(name, Source::File(input), answer))
}
