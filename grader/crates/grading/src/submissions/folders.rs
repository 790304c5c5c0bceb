//! Whose submissions the folders on the command line hold.

use std::collections::BTreeSet;

use super::is_compiled;
use super::roster::TOOLS_FOLDER;
use super::sort::Sorter;
use super::tree::Entry;
use grader_base::error::{Error, Result};
use grader_base::files::{self, folder_of};
use grader_base::paths::is_hidden_or_backup;
use grader_base::text::escape_non_utf8;

/// The names of the folders in which IDEs and build tools put what they compile.
const BUILD_FOLDERS: [&str; 6] =
    ["bin", "build", "out", "target", "cmake-build-debug", "cmake-build-release"];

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

/// The folders that the user named.
pub struct Folders<'a, 's> {
    pub all: &'a [Entry],
    pub sorter: &'s Sorter<'s>,
}

impl<'a> Folders<'a, '_> {
    /// Those with something to grade.
    fn subfolders(&self, folder: &'a Entry) -> Vec<&'a Entry> {
        folder.folders().filter(|inner| !self.sorter.gradable(inner).is_empty()).collect()
    }

    /// Those that can be graded, and lie directly in it.
    fn own_files(&self, folder: &'a Entry) -> Vec<&'a Entry> {
        let files = folder.children.iter().filter(|child| child.is_file());
        files.flat_map(|file| self.sorter.gradable(file)).collect()
    }

    /// Each contestant's entries, and those that are nobody's.
    pub fn divide(&self, kind: FolderKind) -> Vec<(Option<String>, Vec<&'a Entry>)> {
        let mut parts = Vec::new();
        for top in self.all {
            let others = self.all.iter().filter(|other| other.path != top.path);
            if kind == FolderKind::Contestants {
                parts.push((Some(name_among(top, others)), top.children.iter().collect()));
                continue;
            }
            let in_other_classes = Vec::from_iter(others.flat_map(|other| self.subfolders(other)));
            let (people, loose): (Vec<_>, _) =
                top.children.iter().partition(|entry| self.is_person(entry, top));
            parts.push((None, loose));
            for person in people {
                parts.push((
                    Some(name_among(person, in_other_classes.iter().copied())),
                    vec![person],
                ));
            }
        }
        parts
    }

    fn is_person(&self, entry: &Entry, class: &'a Entry) -> bool {
        // If the class is in fact one person's project, its `bin` folder holds what they have built.
        let is_build_folder = BUILD_FOLDERS.contains(&entry.name.as_str())
            && self.own_files(class).iter().any(|file| !is_compiled(&file.path))
            && self.sorter.gradable(entry).iter().all(|file| is_compiled(&file.path));
        !entry.is_file() && entry.fault.as_deref() != Some(TOOLS_FOLDER) && !is_build_folder
    }

    /// What the folders stand for, if their shapes leave no doubt. The second value is a remark for
    /// the user, where another reading would give other totals.
    pub fn find_out_kind(&self) -> Result<(FolderKind, Option<String>)> {
        if let [only] = self.all {
            return Ok((FolderKind::Classes, self.remark_on_wrapped_class(only)));
        }
        // Only a folder with several subfolders can hold several people.
        let Some(divided) = self.all.iter().find(|folder| self.subfolders(folder).len() > 1) else {
            return Ok((FolderKind::Contestants, None));
        };
        let divided = &divided.shown;
        let has_own_files = |folder| !self.own_files(folder).is_empty();
        if self.all.iter().any(|folder| has_own_files(folder) && self.subfolders(folder).len() <= 1)
        {
            let remark = format!(
                "each folder is taken for one contestant, {divided} too; \
                 if its subfolders are people, add --folders classes"
            );
            return Ok((FolderKind::Contestants, Some(remark)));
        }
        let mut names = BTreeSet::new();
        let mut subfolders = self.all.iter().flat_map(|folder| self.subfolders(folder));
        let all_differ = subfolders.all(|inner| names.insert(&inner.name));
        if all_differ && !self.all.iter().any(has_own_files) && !self.are_all_of_one_folder() {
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

    /// For a class of only one subfolder, if a folder further down has several.
    fn remark_on_wrapped_class(&self, top: &'a Entry) -> Option<String> {
        let mut class = top;
        while let [only] = self.subfolders(class)[..] {
            class = only;
        }
        (class.path != top.path && !self.subfolders(class).is_empty()).then(|| {
            format!(
                "everything in {} is taken for one contestant's; \
                 if its subfolders are people, name that folder instead",
                class.shown
            )
        })
    }

    /// Whether these are all the subfolders of some folder, as a shell gives them for `class/*`.
    fn are_all_of_one_folder(&self) -> bool {
        let named = BTreeSet::from_iter(self.all.iter().map(|folder| files::resolve(&folder.path)));
        files::entries(folder_of(&self.all[0].path)).all(|path| {
            !path.is_dir() || is_hidden_or_backup(&path) || named.contains(&files::resolve(&path))
        })
    }
}

/// Two folders of one name, as in `a/kim` and `b/kim`, are two people, who go by their paths.
fn name_among<'a>(folder: &Entry, mut others: impl Iterator<Item = &'a Entry>) -> String {
    let name = folder.path.file_name();
    let is_shared = others.any(|other| other.path.file_name() == name);
    escape_non_utf8(name.filter(|_| !is_shared).unwrap_or(folder.path.as_os_str()))
}
