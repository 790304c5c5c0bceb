//! What all loaders need to read a package's files.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::python::is_python2;
use grader_base::bounds;
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files::{self, name_of, shorten};
use grader_base::paths::{self, Root};
use grader_base::text::{self, natural_order};
use grader_engine::language::{PYTHON2_ROW, SCRIPTS_ROW};
use grader_task::{Call, Helper, Task};

/// An error in one of a package's files.
pub fn fault_in(file: &Path, cause: impl Display) -> Error {
    Error::task(text::without_middle(&cause.to_string())).within(shorten(file).display())
}

pub fn fault_at(file: &Path, line: usize, cause: impl Display) -> Error {
    let place = format!("{}:{line}", shorten(file).display());
    Error::task(text::without_middle(&cause.to_string())).within(place)
}

pub fn read_text(path: &Path) -> Result<String> {
    text::read(path, bounds::MANIFEST).cannot(Blame::Task, "read", &shorten(path))
}

/// A source file, as far as it is text, to look for comments in.
pub fn source_text(path: &Path) -> String {
    String::from_utf8_lossy(&text::read_bytes(path, bounds::SOURCE).unwrap_or_default()).into()
}

/// What is in a folder of the task, in natural order; nothing if there is no such folder. Its links
/// are not checked, so that only one that is used can be refused.
pub fn list(root: &Root, folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let entries = files::entries(&root.through_text_links(folder)).take(bounds::TEST_FILES.most);
    let mut listed: Vec<_> = entries.filter(|path| !paths::is_hidden_or_backup(path)).collect();
    listed.sort_by(|a, b| natural_order(&a.to_string_lossy(), &b.to_string_lossy()));
    listed
}

/// What is in a folder of the task, and then what is in its subfolders.
pub fn list_two_levels(root: &Root, folder: &str) -> Vec<PathBuf> {
    let top = list(root, folder);
    let below = top.iter().flat_map(|inner| list(root, inner));
    top.iter().cloned().chain(below).collect()
}

/// A path of the task, which need not exist.
pub fn inside(root: &Root, relative: impl AsRef<Path>) -> Result<PathBuf> {
    root.inside(relative).map_err(|cause| fault_in(root, cause))
}

pub fn existing(root: &Root, relative: impl AsRef<Path>) -> Result<PathBuf> {
    root.existing(relative).map_err(|cause| fault_in(root, cause))
}

pub fn has_stem(file: &Path, stem: &str) -> bool {
    file.file_stem().is_some_and(|own| own == stem)
}

pub fn has_extension(file: &Path, extension: &str) -> bool {
    file.extension().is_some_and(|own| own == extension)
}

/// One of the package's programs. A shell script need not be executable, since archives lose that.
pub fn program(source: PathBuf) -> Call {
    let language = match source.extension().and_then(|extension| extension.to_str()) {
        _ if is_python2(&source) => Some(PYTHON2_ROW.to_owned()),
        Some("sh") if source.is_file() => Some(SCRIPTS_ROW.to_owned()),
        // The package may give its solutions PyPy, which is slower to start.
        Some("py") if source.is_file() => Some("python".to_owned()),
        _ => None,
    };
    program_in(source, language)
}

/// A program in the given language, or else in the one that its extension tells.
pub fn program_in(source: PathBuf, language: Option<String>) -> Call {
    Arc::new(Helper { source, language, ..Helper::default() }).into()
}

/// The language of a jury solution, where its extension does not tell it.
pub fn language_of_solution(source: &Path) -> Option<String> {
    is_python2(source).then(|| PYTHON2_ROW.to_owned())
}

/// The name of a task that has none but its folder's.
pub fn folder_name(root: &Path) -> String {
    let name = name_of(root);
    if paths::check_name(&name).is_ok() { name } else { "task".into() }
}

/// A time in seconds. A number that is negative or too large becomes zero, which the check of the
/// task then refuses.
pub fn seconds(count: f64) -> Duration {
    Duration::try_from_secs_f64(count).unwrap_or_default()
}

/// Lays rows, written as under `[language]` in subtasks.toml, over the task's language table.
pub fn amend_languages(task: &mut Task, rows: &str) -> Result<()> {
    let rows: BTreeMap<_, _> = toml::from_str(rows).map_err(Error::machine)?;
    task.languages.amend(&rows).map_err(|bad| fault_in(&task.package.manifest, bad.cause))
}
