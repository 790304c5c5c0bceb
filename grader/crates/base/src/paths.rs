//! Which names and paths a task may use.

use std::ops::Deref;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, OnceLock};

use walkdir::WalkDir;

use crate::files::folder_of;
use crate::text::quote;
use crate::{bounds, stand_ins};

/// Whether an editor or an operating system left this file, or it is hidden.
pub fn is_hidden_or_backup(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_autosave = name.starts_with('#') && name.ends_with('#');
    name.starts_with('.') || name.ends_with('~') || is_autosave || name == "__MACOSX"
}

/// Fails unless `name` can be the name of a file that is not hidden or a backup.
pub fn check_name(name: &str) -> Result<(), String> {
    let bad = |c: char| c == '/' || c == '\\' || c.is_control();
    if name.is_empty()
        || name.len() > 200
        || name.contains(bad)
        || name.starts_with('.')
        || is_hidden_or_backup(name.as_ref())
    {
        return Err(format!(
            "`{name}` cannot be a name: it needs 1 to 200 bytes, no slash or control character, \
             and may not look hidden or like a backup"
        ));
    }
    Ok(())
}

/// `path` with each `..` taken back, as if it had no links.
pub fn without_steps_up(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::ParentDir => _ = plain.pop(),
            part => plain.push(part),
        }
    }
    plain
}

/// A task's folder. Every path of the task stays in it, or in a folder that the user has allowed.
#[derive(Clone, Debug, Default)]
pub struct Root {
    /// Canonical, as are the others.
    pub path: PathBuf,
    /// The other folders that its links may lead to.
    pub linked: Vec<PathBuf>,
    /// The first link that was found written as text.
    pub text_link: Arc<OnceLock<PathBuf>>,
}

impl Root {
    pub fn new(path: &Path) -> Self {
        Self { path: path.to_owned(), ..Self::default() }
    }

    /// The file to read for `relative`, unless that leads out of the folder. It need not exist.
    pub fn inside(&self, relative: impl AsRef<Path>) -> Result<PathBuf, String> {
        self.place(self.through_text_links(relative))
    }

    /// Where `relative` leads, if it or a folder above it is a link that is written as text.
    pub fn through_text_links(&self, relative: impl AsRef<Path>) -> PathBuf {
        const LONGEST_CHAIN: usize = 8;
        let mut path = self.join(relative);
        for _ in 0..LONGEST_CHAIN {
            let existing = path.ancestors().find_map(|part| Some((part, part.metadata().ok()?)));
            let Some((link, metadata)) = existing else { break };
            let Some(mut target) = stand_ins::link_target(link, &metadata) else { break };
            // A link to a file that the copy lacks still leads into a folder of the task.
            let is_in_task = target.starts_with(self) && folder_of(&target).is_dir();
            if !target.exists() && !is_in_task {
                break;
            }
            self.text_link.get_or_init(|| link.to_owned());
            target.extend(path.components().skip(link.components().count()));
            path = target;
        }
        path
    }

    /// What to say if any link was found written as text.
    pub fn warning_of_text_links(&self) -> Option<String> {
        Some(format!(
            "{} holds only a path, as a link does after Git for Windows has written it, so each \
             such file is read as a link. If it is none, end it with a newline",
            self.name_of(self.text_link.get()?)
        ))
    }

    /// As [`Self::inside`], but for a file to write or remove, whose content does not matter.
    pub fn place(&self, relative: impl AsRef<Path>) -> Result<PathBuf, String> {
        let path = self.join(&relative);
        let refusal = format!("{} leads out of the task's folder", self.name_of(&path));
        let Ok(real) = path.canonicalize() else {
            return if without_steps_up(&path).starts_with(self) { Ok(path) } else { Err(refusal) };
        };
        if real.starts_with(self) || self.linked.iter().any(|folder| real.starts_with(folder)) {
            return Ok(path);
        }
        let folder = if real.is_dir() { &real } else { folder_of(&real) };
        let folder = quote(&folder.to_string_lossy());
        Err(format!("{refusal}; if you trust the package, add --allow-links {folder}"))
    }

    /// As [`Self::inside`], for a file that must exist.
    pub fn existing(&self, relative: impl AsRef<Path>) -> Result<PathBuf, String> {
        let path = self.inside(&relative)?;
        let Err(error) = path.metadata() else { return Ok(path) };
        let name = self.name_of(&path);
        Err(match path.read_link() {
            Ok(target) => format!("cannot read {name}, a link to {}: {error}", target.display()),
            Err(_) => format!("cannot read {name}: {error}"),
        })
    }

    /// A path of the task as the package itself would write it.
    pub fn name_of(&self, path: &Path) -> String {
        path.strip_prefix(self).unwrap_or(path).to_string_lossy().into_owned()
    }

    /// The files at any depth in one of the task's folders, each with its path from that folder.
    pub fn files_below(&self, folder: &Path) -> Result<Vec<(String, PathBuf)>, String> {
        let mut files = Vec::new();
        let top = Self::new(&self.existing(folder)?);
        let walk = WalkDir::new(&top).follow_links(true).sort_by_file_name();
        let is_wanted = |path: &Path| !is_hidden_or_backup(path) && !path.ends_with("__pycache__");
        let entries =
            walk.into_iter().filter_entry(|entry| entry.depth() == 0 || is_wanted(entry.path()));
        for (count, entry) in entries.enumerate() {
            bounds::PROGRAM_FILES.check(&format!("{} has", self.name_of(folder)), count)?;
            let entry = entry.map_err(|error| error.to_string())?;
            stand_ins::refuse_link_to_folder(entry.path())?;
            let path = self.inside(entry.path())?;
            if entry.file_type().is_file() {
                files.push((top.name_of(entry.path()), path));
            }
        }
        Ok(files)
    }
}

impl Deref for Root {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.path
    }
}

impl AsRef<Path> for Root {
    fn as_ref(&self) -> &Path {
        &self.path
    }
}
