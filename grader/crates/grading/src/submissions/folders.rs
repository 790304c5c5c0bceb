//! Whose submissions the folders on the command line hold.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use grader_base::error::{Error, Result};
use grader_base::files::{self, folder_of};
use grader_base::paths::is_hidden_or_backup;
use grader_base::text::escape_non_utf8;

/// What each named folder stands for.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum FolderKind {
    /// Each folder is one contestant
    Contestants,
    /// Each folder has a subfolder for each contestant
    Classes,
    /// Each folder is one program of several files
    Programs,
    /// The folder is read as by `grader contest`: with archives, and Moodle's or Canvas's names
    HandIns,
}

/// A folder that the user named, with the files below it that can be graded.
#[derive(Default)]
pub struct Folder {
    pub path: PathBuf,
    /// By the folder that they are in.
    pub files: BTreeMap<PathBuf, Vec<PathBuf>>,
    /// Those with nothing to grade too.
    pub all_subfolders: BTreeSet<PathBuf>,
    /// Each with the reason.
    pub passed_over: Vec<(PathBuf, String)>,
}

impl Folder {
    pub fn add_file(&mut self, file: PathBuf) {
        self.files.entry(folder_of(&file).to_owned()).or_default().push(file);
    }

    /// The subfolder that `folder` is in, or is.
    fn subfolder<'a>(&self, folder: &'a Path) -> Option<&'a OsStr> {
        folder.strip_prefix(&self.path).ok()?.iter().next()
    }

    fn subfolders(&self) -> BTreeSet<&OsStr> {
        self.files.keys().filter_map(|folder| self.subfolder(folder)).collect()
    }

    fn has_subfolder(&self, name: &OsStr) -> bool {
        let path = self.path.join(name);
        self.files.range(path.clone()..).next().is_some_and(|(first, _)| first.starts_with(&path))
    }

    /// If it has only one subfolder: the first folder down from there that has several.
    fn wrapped_class(&self) -> Option<PathBuf> {
        let mut path = self.path.clone();
        loop {
            let below = self.files.keys().filter_map(|folder| folder.strip_prefix(&path).ok());
            let mut names = below.filter_map(|rest| rest.iter().next());
            let first = names.next()?;
            if names.any(|name| name != first) {
                return (path != self.path).then_some(path);
            }
            path.push(first);
        }
    }

    fn has_own_files(&self) -> bool {
        self.files.contains_key(&self.path)
    }

    /// The contestant whose files are in `folder`. `all` are the folders that the user named.
    pub fn contestant(&self, kind: FolderKind, all: &[Folder], folder: &Path) -> Option<String> {
        if kind == FolderKind::Classes {
            // Subfolders of one name in two classes are two people.
            let name = self.subfolder(folder)?;
            let is_shared =
                all.iter().any(|other| other.path != self.path && other.has_subfolder(name));
            let path = self.path.join(name);
            return Some(escape_non_utf8(if is_shared { path.as_os_str() } else { name }));
        }
        // Two folders of one name, as in `a/kim` and `b/kim`, are two people.
        let name = self.path.file_name();
        let is_shared =
            all.iter().any(|other| other.path != self.path && other.path.file_name() == name);
        Some(escape_non_utf8(name.filter(|_| !is_shared).unwrap_or(self.path.as_os_str())))
    }
}

/// What the folders stand for, if their shapes leave no doubt. The second value is a remark for the
/// user, where another reading would give other totals.
pub fn find_out_kind(folders: &[Folder]) -> Result<(FolderKind, Option<String>)> {
    if folders.len() <= 1 {
        let remark = folders.first().and_then(Folder::wrapped_class).map(|class| {
            format!(
                "everything in {} is taken for one contestant's; \
                 if its subfolders are people, name that folder instead",
                class.display()
            )
        });
        return Ok((FolderKind::Classes, remark));
    }
    // Only a folder with several subfolders can hold several people.
    let Some(divided) = folders.iter().find(|folder| folder.subfolders().len() > 1) else {
        return Ok((FolderKind::Contestants, None));
    };
    let divided = divided.path.display();
    if folders.iter().any(|folder| folder.has_own_files() && folder.subfolders().len() <= 1) {
        let remark = format!(
            "each folder is taken for one contestant, {divided} too; \
             if its subfolders are people, add --folders classes"
        );
        return Ok((FolderKind::Contestants, Some(remark)));
    }
    let mut names = BTreeSet::new();
    let all_differ = folders.iter().flat_map(Folder::subfolders).all(|name| names.insert(name));
    if all_differ && !folders.iter().any(Folder::has_own_files) && !are_all_of_one_folder(folders) {
        let remark = format!(
            "each subfolder is taken for one contestant; \
             if {divided} is one person, add --folders contestants"
        );
        return Ok((FolderKind::Classes, Some(remark)));
    }
    Err(Error::usage(format!(
        "{divided} may be one contestant or a class of them; \
         say which with --folders contestants or --folders classes"
    )))
}

/// Whether these are all the subfolders of some folder, as a shell gives them for `class/*`.
fn are_all_of_one_folder(folders: &[Folder]) -> bool {
    let named: BTreeSet<_> = folders.iter().map(|folder| files::resolve(&folder.path)).collect();
    let mut siblings = files::entries(folder_of(&folders[0].path));
    siblings.all(|path| {
        !path.is_dir() || is_hidden_or_backup(&path) || named.contains(&files::resolve(&path))
    })
}
