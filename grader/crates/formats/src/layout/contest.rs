//! Finds the tasks in a contest's folder.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::detect::{is_package, packages_below};
use super::{plain, unsupported};
use grader_base::files::{self, name_of};
use grader_base::paths::{Root, is_hidden_or_backup};
use grader_base::text::natural_order;
use grader_engine::archive;

/// Where one task of a contest is.
pub struct Place {
    /// A folder or an archive.
    pub path: PathBuf,
    /// The names of the folders that hold this task and no other, the outermost first.
    pub names: Vec<String>,
}

/// The tasks in `folder`, in natural order, and the subfolders that hold none. `except` is not
/// looked into.
pub fn tasks_in(folder: &Path, except: &[PathBuf]) -> (Vec<Place>, Vec<PathBuf>) {
    if is_package(folder) {
        return (vec![Place { path: folder.to_owned(), names: vec![name_of(folder)] }], Vec::new());
    }
    let mut places = Vec::new();
    let mut without_task = Vec::new();
    let mut entries: Vec<_> = files::entries(folder).collect();
    entries.retain(|path| !is_hidden_or_backup(path) && !except.contains(&files::resolve(path)));
    entries.sort_by(|a, b| natural_order(&name_of(a), &name_of(b)));
    for path in entries {
        let name = name_of(&path);
        if let Some(stem) = archive::stem(&name).filter(|_| path.is_file()) {
            places.push(Place { path, names: vec![stem.to_owned()] });
        } else if !path.is_dir() {
            continue;
        } else if is_one_task(&path) {
            places.push(Place { path, names: vec![name] });
        } else if path.is_symlink() {
            // A link is not searched, since it may lead back up.
            without_task.push(path);
        } else {
            let (mut inner, empty) = tasks_in(&path, except);
            match &mut inner[..] {
                [] => without_task.push(path),
                [only] => only.names.insert(0, name),
                _ => without_task.extend(empty),
            }
            places.extend(inner);
        }
    }
    (places, without_task)
}

/// Whether the folder is a single task. A faulty task counts, so that loading it says what is wrong.
fn is_one_task(folder: &Path) -> bool {
    if is_package(folder) || unsupported::recognise(folder).is_some() {
        return true;
    }
    let tests = plain::find_tests(&Root::new(&files::resolve(folder)), &BTreeSet::new());
    packages_below(folder).is_empty() && !tests.is_ok_and(|tests| tests.is_empty())
}
