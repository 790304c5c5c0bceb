//! The subtasks of an Italian task: CMS's score type if task.yaml states one, or else gen/GEN's.

use super::names::*;
use serde_json::Value;

use super::ORIGINAL;
use super::gen_file::GenFile;
use crate::layout::yaml::Yaml;
use grader_base::bounds;
use grader_base::error::Result;
use grader_task::{Combine, Group, Task, TestId};

/// Whether task.yaml states a score type as CMS needs it: with its parameters and `n_input`.
pub fn is_stated(yaml: &Yaml) -> bool {
    [SCORE_TYPE, PARAMETERS, TEST_COUNT].iter().all(|key| yaml.has(key))
}

pub fn add_subtasks(task: &mut Task, yaml: &Yaml, gen_file: Option<&GenFile>) -> Result<()> {
    // Without a gen/GEN, nothing else could say what the subtasks are.
    if is_stated(yaml) || gen_file.is_none() && yaml.has(SCORE_TYPE) && yaml.has(PARAMETERS) {
        task.subtasks = stated(task, yaml)?;
        return Ok(());
    }
    if let Some(gen_file) = gen_file {
        task.subtasks = gen_file.subtasks(&task.package.root)?;
    }
    let is_divided = !task.subtasks.is_empty();
    if !is_divided {
        task.subtasks = vec![all_tests(task, yaml.number("total_value")?.unwrap_or(100.0))];
    }
    let is_task_makers = task.package.manifest.ends_with(ORIGINAL);
    if yaml.has(PARAMETERS) {
        let cause =
            format!("as in CMS, it is ignored without `{SCORE_TYPE}` and `{TEST_COUNT}` beside it");
        task.package.warnings.push(yaml.reject(PARAMETERS, cause).message);
    } else if yaml.has(SCORE_TYPE) {
        // Only task-maker reads a score type that stands alone.
        let kind = yaml.choice(SCORE_TYPE, &[GROUP_MIN, GROUP_MUL, SUM, "min", "sum"])?;
        task.subtasks.iter_mut().for_each(|subtask| subtask.scoring = combine(kind).into());
    } else if let [only] = &mut task.subtasks[..] {
        if is_task_makers {
            only.scoring = Combine::Mean.into();
        } else if is_divided && only.members.len() > 1 {
            let text =
                "that the only subtask pays all or nothing, as in CMS; task-maker pays by test";
            task.package.guess("scoring", text);
        }
    }
    if !is_task_makers && task.subtasks.iter().any(|subtask| !subtask.includes.is_empty()) {
        let warning = format!(
            "#STDEP is followed here, but CMS ignores it, and task-maker needs a {ORIGINAL} for it"
        );
        task.package.warnings.push(warning);
    }
    Ok(())
}

fn combine(kind: &str) -> Combine {
    match kind {
        GROUP_MUL => Combine::Product,
        SUM | "sum" => Combine::Mean,
        _ => Combine::Min,
    }
}

fn all_tests(task: &Task, points: f64) -> Group {
    Group { scoring: Combine::Mean.into(), ..Group::of_tests("all", points, 0..task.tests.len()) }
}

fn stated(task: &Task, yaml: &Yaml) -> Result<Vec<Group>> {
    let kind = yaml.choice(SCORE_TYPE, &[GROUP_MIN, GROUP_MUL, SUM])?;
    if kind == SUM {
        let each = yaml.number(PARAMETERS)?.unwrap_or_default();
        return Ok(vec![all_tests(task, each * task.tests.len() as f64)]);
    }
    let reject = |cause: String| yaml.reject(PARAMETERS, cause);
    let rows = yaml.get(PARAMETERS).and_then(Value::as_array);
    let rows = rows.ok_or_else(|| reject("expected a list of subtasks".into()))?;
    bounds::SUBTASKS.check("the task has", rows.len()).map_err(reject)?;
    let mut subtasks = Vec::new();
    let mut next = 0;
    for (number, row) in (1..).zip(rows) {
        let (points, tests) = match row {
            Value::Object(_) => (&row["max_score"], &row["testcases"]),
            _ => (&row[0], &row[1]),
        };
        let points =
            points.as_f64().ok_or_else(|| reject(format!("subtask {number} has no points")))?;
        let tests = chosen(task, tests, &mut next)
            .map_err(|cause| reject(format!("subtask {number}: {cause}")))?;
        subtasks.push(Group {
            scoring: combine(kind).into(),
            ..Group::of_tests(&subtask_name(number), points, tests)
        });
    }
    Ok(subtasks)
}

/// The tests that a count, a regular expression or a list of names stands for. A count takes them
/// from `next` on.
fn chosen(task: &Task, written: &Value, next: &mut usize) -> Result<Vec<TestId>, String> {
    let ids = 0..task.tests.len();
    if let Some(count) = written.as_u64() {
        let start = *next;
        *next = next.saturating_add(count as usize);
        if *next > ids.end {
            return Err("it needs more tests than `n_input`".into());
        }
        return Ok((start..*next).collect());
    }
    if let Some(pattern) = written.as_str() {
        let pattern =
            regex::Regex::new(&format!("^(?:{pattern})")).map_err(|error| error.to_string())?;
        return Ok(ids.filter(|&id| pattern.is_match(&task.tests[id].name)).collect());
    }
    let mut tests = Vec::new();
    for name in written.as_array().ok_or("expected a count, a pattern or a list of tests")? {
        let found = task.tests.iter().position(|test| *name == test.name);
        tests.push(found.ok_or(format!("there is no test {name}"))?);
    }
    Ok(tests)
}
