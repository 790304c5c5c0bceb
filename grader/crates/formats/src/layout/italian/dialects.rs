//! What task-maker has beyond the layout that CMS reads.

use super::names::*;
use super::{ORIGINAL, find_program, score_type};
use crate::layout::read::{fault_in, source_text};
use crate::layout::yaml::Yaml;
use grader_base::error::Result;
use grader_base::files::name_of;
use grader_base::paths::Root;
use grader_task::Task;

pub const CASES: &str = "gen/cases.gen";
const TOML: [&str; 2] = ["task.toml", "gen/gen.toml"];
/// A file with this word was written by task-maker.
const WRITTEN_MARK: &str = "tm-allow-delete";

/// The file that describes the task. Without a gen/GEN, only the task.yaml that task-maker has
/// written has the subtasks of its other dialects.
pub fn manifest(root: &Root) -> &'static str {
    let has = |name: &str| root.join(name).exists();
    let needs_written = has(MANIFEST) && !has(GEN) && TOML.into_iter().chain([CASES]).any(has);
    if has(ORIGINAL) && !needs_written { ORIGINAL } else { MANIFEST }
}

/// Fails on a dialect that cannot be read, and names the parts of one that are not.
pub fn check(task: &mut Task, yaml: &Yaml) -> Result<()> {
    if let Some(controller) = find_program(task, &["check/controller", "cor/controller"])? {
        let cause = "task-maker's interactive tasks, which have a controller, are not supported";
        return Err(fault_in(&controller.helper.source, cause));
    }
    let root = &task.package.root;
    // What task-maker writes from another dialect is complete without it.
    let is_built = root.join(input_file(0)).exists()
        && (root.join(GEN).exists() || score_type::is_stated(yaml));
    for path in [CASES, TOML[0], TOML[1]].map(|name| root.join(name)) {
        let name = name_of(&path);
        if path.exists() && !is_built {
            let cause = format!(
                "the {name} dialect is not supported; let task-maker write input/, output/ and gen/GEN first"
            );
            return Err(fault_in(&path, cause));
        } else if path.exists() {
            task.jury
                .unchecked
                .push(format!("the validators and constraints of {name} are not run"));
        }
    }
    let other = root.join(MANIFEST);
    if task.package.manifest != other
        && other.exists()
        && !source_text(&other).contains(WRITTEN_MARK)
    {
        let warning =
            format!("{MANIFEST} is ignored for {ORIGINAL}, as in task-maker; CMS would read it");
        task.package.warnings.push(warning);
    }
    Ok(())
}

/// The subtasks that each one of gen/cases.gen depends on. The gen/GEN that task-maker writes from
/// that file lacks them.
pub fn dependencies(cases: &str) -> Vec<Vec<String>> {
    let mut of_each: Vec<Vec<String>> = Vec::new();
    for command in cases.lines().filter_map(|line| line.strip_prefix(':')) {
        let mut words = command.split('#').next().unwrap_or_default().split_whitespace();
        match (words.next(), of_each.last_mut()) {
            (Some("SUBTASK"), _) => of_each.push(Vec::new()),
            (Some("STDEP"), Some(last)) => last.extend(words.map(String::from)),
            _ => {}
        }
    }
    of_each
}
