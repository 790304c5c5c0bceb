//! Finds a task's folder, and tells which layout it has.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::{Request, italian, kattis, native, plain, polygon, tps, unsupported};
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files::{self, shorten};
use grader_base::paths::{Root, is_hidden_or_backup};
use grader_base::text::abridge;
use grader_task::Task;

type Loader = fn(&Request) -> Result<Task>;

/// The layouts other than this grader's own, each with the file by which it is recognised.
const FOREIGN: [(&str, Loader); 6] = [
    (tps::MANIFEST, tps::load),
    (kattis::MANIFEST, kattis::load),
    (kattis::DOMJUDGE, kattis::load),
    (polygon::MANIFEST, polygon::load),
    (italian::MANIFEST, italian::load),
    (italian::ORIGINAL, italian::load),
];

/// How many levels down a folder is searched for the tasks of a contest.
const CONTEST_DEPTH: usize = 4;

const LOOKED_FOR: &str = "looked for:
  subtasks.toml                          this grader's own layout
  problem.json                           TPS, in which the IOI publishes its tasks
  problem.yaml, problem.xml, task.yaml   a Kattis, Polygon or Italian package
  inputs and answers, as 1.in and 1.out  a bare folder of tests
Name a folder or an archive with --task, or start a task with `grader init DIR`.";

fn manifests() -> impl Iterator<Item = &'static str> {
    FOREIGN.iter().map(|layout| layout.0).chain([native::MANIFEST])
}

/// Whether the folder has the manifest of a layout that can be loaded.
pub fn is_package(folder: &Path) -> bool {
    manifests().any(|manifest| folder.join(manifest).exists())
}

/// Whether `file` has a name under which some layout describes its task.
pub fn is_manifest(file: &Path) -> bool {
    manifests().any(|manifest| file.ends_with(manifest)) || tps::is_description(file)
}

/// The canonical path that was given; or else the nearest package upward; or else the current
/// folder, which may hold bare tests.
pub fn find(given: Option<&Path>) -> Result<PathBuf> {
    let path = given.unwrap_or(Path::new("."));
    let path = path.canonicalize().cannot(Blame::Usage, "open the task", path)?;
    if given.is_none()
        && let Some(package) = path.ancestors().find(|folder| is_package(folder))
    {
        return Ok(package.to_owned());
    }
    Ok(path)
}

/// The loader for a folder that has no subtasks.toml.
pub(super) fn loader(root: &Root) -> Result<Loader> {
    if unsupported::recognise(root).is_some() {
        return Ok(unsupported::load);
    }
    if let Some((_, load)) = FOREIGN.iter().find(|(manifest, _)| root.join(manifest).exists()) {
        return Ok(*load);
    }
    let shown = shorten(root).display().to_string();
    let inner: Vec<_> = packages_below(root).iter().map(|path| root.name_of(path)).collect();
    if !inner.is_empty() {
        let inner = abridge(&inner.join(", "));
        return Err(Error::usage(format!(
            "there is no task in {shown} itself; name one of those in it with --task: {inner}"
        )));
    }
    Ok(plain::load)
}

pub(super) fn packages_below(root: &Path) -> Vec<PathBuf> {
    let walk = WalkDir::new(root).min_depth(1).max_depth(CONTEST_DEPTH).sort_by_file_name();
    let mut walk = walk.into_iter().filter_entry(|entry| plain::may_hold_tests(entry.path()));
    let mut found = Vec::new();
    for _ in 0..grader_base::bounds::TEST_FILES.most {
        let Some(entry) = walk.next() else { break };
        if let Some(folder) = entry.ok().filter(|entry| entry.file_type().is_dir())
            && is_package(folder.path())
        {
            found.push(folder.into_path());
            walk.skip_current_dir();
        }
    }
    found
}

/// The folder itself, or the one inside it if it holds nothing else, and so on.
pub fn without_wrappers(mut folder: PathBuf) -> PathBuf {
    loop {
        let entries: Vec<_> =
            files::entries(&folder).filter(|path| !is_hidden_or_backup(path)).collect();
        let inner: Vec<_> =
            entries.iter().filter(|path| path.is_dir() && !path.is_symlink()).collect();
        match inner[..] {
            // A README beside the one package does not make it a contest.
            [only] if entries.len() == 1 || is_package(only) && !is_package(&folder) => {
                folder = only.clone();
            }
            _ => return folder,
        }
    }
}

pub(super) fn no_task(place: impl Display) -> Error {
    Error::usage(format!("there is no task in {place}; {LOOKED_FOR}"))
}
