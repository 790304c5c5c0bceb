//! Finds the submissions among the files and folders that the user names.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::folders::{FolderKind, Folders};
use super::hand_ins::Tasks;
use super::outputs::{OutputFiles, add_outputs};
use super::sort::{NamedTasks, Sorter};
use super::{Roster, Submitted, tree};
use crate::context::{BuildOptions, Context};
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files::{folder_of, name_of};
use grader_base::text::{abridge, escape_non_utf8, natural_order};

/// The submissions in `paths`, in natural order. `kind` is found out if it is not given.
pub fn find(
    context: &Context,
    paths: &[PathBuf],
    kind: Option<FolderKind>,
    options: &BuildOptions,
) -> Result<(Vec<Submitted>, Roster)> {
    if kind == Some(FolderKind::HandIns) {
        return Err(Error::usage("--folders hand-ins is for `grader run` with one folder"));
    }
    let tasks = Tasks::one(context, options.clone(), true);
    let mut sorter = Sorter::new(&tasks);
    let (mut files, mut trees) = (Vec::new(), Vec::new());
    for path in paths {
        let is_folder = path.metadata().cannot(Blame::Usage, "read", path)?.is_dir();
        if is_folder && kind != Some(FolderKind::Programs) && !tasks.is_jury_solution(path) {
            trees.push(tree::read(&tasks, path, None)?);
        } else {
            sorter.outputs[0].check_name(&name_of(path)).cannot(Blame::Usage, "grade", path)?;
            files.push(path);
        }
    }
    for unreadable in trees.iter().filter(|top| top.fault.is_some()) {
        sorter.add_all(None, vec![unreadable], &NamedTasks::default())?;
    }
    let named = of_named_files(&files, &sorter.outputs[0], options);
    let folders = Folders { all: &trees, sorter: &sorter };
    let (kind, remark) = kind.map_or_else(|| folders.find_out_kind(), |kind| Ok((kind, None)))?;
    remark.inspect(|remark| context.progress().warn(remark));
    for (owner, entries) in folders.divide(kind) {
        sorter.add_all(owner.as_deref(), entries, &NamedTasks::default())?;
    }
    let (of_each_task, roster) = sorter.finish();
    let mut all = Vec::from_iter(of_each_task.into_iter().flatten().chain(named));
    all.sort_by(|a, b| natural_order(&a.path, &b.path));
    all.dedup_by(|a, b| a.path == b.path);
    if all.is_empty() {
        let named: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
        let mut message = format!("there is no source file or executable in {}", named.join(", "));
        for file in roster.passed_over.iter().take(5) {
            message += &format!("\n  {}: {}", abridge(&file.path), file.reason);
        }
        return Err(Error::usage(message));
    }
    Ok((all, roster))
}

/// A file that the user names is a solution, whatever it is, unless it has the name of an output.
fn of_named_files(
    files: &[&PathBuf],
    names: &OutputFiles,
    options: &BuildOptions,
) -> Vec<Submitted> {
    let (mut found, mut outputs, mut folder) = (Vec::new(), BTreeMap::new(), None);
    for &file in files {
        if let Some(test) = names.test_of(&name_of(file)) {
            folder.get_or_insert_with(|| escape_non_utf8(folder_of(file)));
            outputs.insert(test.to_owned(), file.clone());
        } else {
            found.push(Submitted::file(file, options));
        }
    }
    let path = if let [only] = &found[..] { only.path.clone() } else { folder.unwrap_or_default() };
    add_outputs(&mut found, outputs, path);
    found
}
