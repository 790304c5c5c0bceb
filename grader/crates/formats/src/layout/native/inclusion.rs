//! `includes` and `requires`, by which a subtask depends on the tests of others.

use std::collections::{BTreeSet, HashSet};

use toml::Spanned;

use super::schema::GroupTable;
use super::text::ManifestText;
use grader_base::bounds;
use grader_base::error::{Error, Result};
use grader_task::{Group, Member, Task};

/// `indices` has the task's subtask for each that is `written`.
pub fn apply(
    task: &mut Task,
    text: &ManifestText,
    written: &[GroupTable],
    indices: &[usize],
) -> Result<()> {
    let entries: Vec<_> = written.iter().zip(indices.iter().copied()).collect();
    let own_tests: Vec<_> = task.subtasks.iter().map(Group::own_tests).collect();
    let mut uses = 0;
    for (index, parts) in reached(task, text, &entries, "includes", |entry| &entry.includes)? {
        let subtask = &mut task.subtasks[index];
        let mut has: HashSet<_> = subtask.member_tests().into_iter().collect();
        let mut before = Vec::new();
        let mut after = Vec::new();
        for &part in &parts {
            let new = own_tests[part].iter().copied().filter(|&test| has.insert(test));
            let side = if part < index { &mut before } else { &mut after };
            side.extend(new.map(Member::Included));
        }
        subtask.members.splice(..0, before);
        subtask.members.extend(after);
        subtask.includes.extend(parts);
        uses += has.len();
        bounds::TEST_USES.check("the task has", uses).map_err(Error::task)?;
    }
    let required = reached(task, text, &entries, "requires", |entry| {
        entry.requires.as_deref().unwrap_or_default()
    })?;
    for ((index, parts), (entry, _)) in required.into_iter().zip(entries) {
        if entry.requires.is_some() {
            let tests = BTreeSet::from_iter(
                parts.iter().flat_map(|&part| task.subtasks[part].member_tests()),
            );
            uses += tests.len();
            bounds::TEST_USES.check("the task has", uses).map_err(Error::task)?;
            task.subtasks[index].requires = Vec::from_iter(tests);
        }
    }
    Ok(())
}

/// Each entry's subtask, with those that its `key` leads to, directly or not.
fn reached(
    task: &Task,
    text: &ManifestText,
    entries: &[(&GroupTable, usize)],
    key: &str,
    names: fn(&GroupTable) -> &[Spanned<String>],
) -> Result<Vec<(usize, BTreeSet<usize>)>> {
    let mut direct = vec![BTreeSet::new(); task.subtasks.len()];
    for &(entry, index) in entries {
        for name in names(entry) {
            direct[index].insert(text.check(name, |name| task.subtask_named(name))?);
        }
    }
    let mut all = Vec::new();
    for &(entry, index) in entries {
        let parts = reached_from(index, &direct).map_err(|cycle| {
            let names: Vec<_> = cycle.iter().map(|&part| &*task.subtasks[part].name).collect();
            text.reject(&entry.name, format!("`{key}` goes in a cycle: {}", names.join(" -> ")))
        })?;
        all.push((index, parts));
    }
    Ok(all)
}

/// The subtasks that `start` leads to, directly or not. The error is a cycle back to `start`.
fn reached_from(start: usize, direct: &[BTreeSet<usize>]) -> Result<BTreeSet<usize>, Vec<usize>> {
    let mut reached = vec![false; direct.len()];
    let mut paths_to_extend = vec![vec![start]];
    while let Some(path) = paths_to_extend.pop() {
        for &next in &direct[path[path.len() - 1]] {
            if next == start {
                return Err([&path[..], &[start]].concat());
            }
            if !reached[next] {
                reached[next] = true;
                paths_to_extend.push([&path[..], &[next]].concat());
            }
        }
    }
    Ok((0..direct.len()).filter(|&index| reached[index]).collect())
}
