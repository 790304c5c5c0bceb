//! Finds the submissions among the files and folders that the user names.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::entry::{Entry, output_file_name};
use crate::bounds;
use crate::context::Context;
use crate::error::{Blame, Cannot, Error, Result};
use crate::files::folder_of;
use crate::program::{Choice, is_runnable};
use crate::task::is_litter;
use crate::text::{abridge, natural_order, spelled};

type FilesByFolder = BTreeMap<PathBuf, Vec<PathBuf>>;

/// The entries in `paths`, in natural order.
pub fn find_entries(context: &Context, paths: &[PathBuf], choice: &Choice) -> Result<Vec<Entry>> {
    let finder = Finder::new(context, choice);
    let (folders, files): (Vec<_>, Vec<_>) = paths.iter().cloned().partition(|path| path.is_dir());
    if let Some((file, error)) = files.iter().find_map(|file| Some((file, file.metadata().err()?)))
    {
        return Err(error).cannot(Blame::Usage, "read", file);
    }
    let mut entries = finder.entries(files, None);
    let found =
        folders.iter().map(|top| finder.files_by_folder(top)).collect::<Result<Vec<_>>>()?;
    // Several folders are contestants, as in `class/*`, unless all hold only folders: classes do.
    let holds_files = |(top, found): (&PathBuf, &FilesByFolder)| found.contains_key(top);
    let are_contestants = folders.len() > 1 && folders.iter().zip(&found).any(holds_files);
    for (top, found) in folders.iter().zip(found) {
        entries.extend(finder.entries_below(
            top,
            top.file_name().filter(|_| are_contestants),
            found,
        ));
    }
    entries.sort_by(|a, b| natural_order(&a.path, &b.path));
    entries.dedup_by(|a, b| a.path == b.path);
    if entries.is_empty() {
        let named: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
        return Err(Error::usage(format!(
            "there is no source file or executable in {}",
            named.join(", ")
        )));
    }
    Ok(entries)
}

struct Finder<'a> {
    context: &'a Context,
    choice: &'a Choice,
    /// The test for each name that an output file may have.
    tests: BTreeMap<String, &'a str>,
}

impl<'a> Finder<'a> {
    fn new(context: &'a Context, choice: &'a Choice) -> Self {
        let tests = context.task.tests.iter().filter(|_| context.task.takes_output_files());
        Self {
            context,
            choice,
            tests: tests.map(|test| (output_file_name(&test.name), &*test.name)).collect(),
        }
    }

    fn test_of(&self, file: &Path) -> Option<&'a str> {
        self.tests.get(file.file_name()?.to_str()?).copied()
    }

    /// Each file is an entry, unless some are outputs: those make one entry with at most one source.
    fn entries(&self, files: Vec<PathBuf>, folder: Option<&Path>) -> Vec<Entry> {
        let (outputs, sources): (Vec<_>, Vec<_>) =
            files.into_iter().partition(|file| self.test_of(file).is_some());
        let mut entries: Vec<_> =
            sources.iter().map(|source| Entry::file(source, self.choice)).collect();
        if let Some(first) = outputs.first() {
            let place = spelled(folder.unwrap_or_else(|| folder_of(first)));
            if entries.len() != 1 {
                // With no source, or no telling which, the outputs stand alone.
                entries.push(Entry::default());
            }
            if let Some(entry) = entries.last_mut() {
                entry.outputs = outputs
                    .iter()
                    .filter_map(|file| Some((self.test_of(file)?.to_owned(), file.clone())))
                    .collect();
                if folder.is_some() || entry.path.is_empty() {
                    entry.path = place;
                }
            }
        }
        entries
    }

    /// What lies in a subfolder belongs to the contestant of that name.
    fn entries_below(
        &self,
        top: &Path,
        own_name: Option<&OsStr>,
        found: FilesByFolder,
    ) -> Vec<Entry> {
        let mut entries = Vec::new();
        for (folder, files) in found {
            let subfolder = folder.strip_prefix(top).ok().and_then(|below| below.iter().next());
            let contestant = own_name.or(subfolder).map(spelled);
            let found = self.entries(files, Some(&folder)).into_iter();
            entries.extend(found.map(|entry| Entry { contestant: contestant.clone(), ..entry }));
        }
        entries
    }

    fn files_by_folder(&self, top: &Path) -> Result<FilesByFolder> {
        let (mut found, mut passed_over) = (FilesByFolder::new(), Vec::new());
        let walk = WalkDir::new(top).min_depth(1).sort_by_file_name().into_iter();
        for (count, entry) in walk.filter_entry(|entry| !is_litter(entry.file_name())).enumerate() {
            if count >= bounds::SUBMISSIONS {
                return Err(format!("it holds more than {count} files, which is the limit"))
                    .cannot(Blame::Usage, "grade", top);
            }
            match entry {
                Err(error) => self.context.warn(format!("not graded: {error}")),
                Ok(entry) if entry.file_type().is_dir() => {}
                // Never a link, which could hand in the model solution or one of the user's own files.
                Ok(entry) if entry.file_type().is_file() && self.is_submission(entry.path()) => {
                    found
                        .entry(folder_of(entry.path()).to_owned())
                        .or_default()
                        .push(entry.into_path());
                }
                Ok(entry) => passed_over.push(entry.path().display().to_string()),
            }
        }
        if !passed_over.is_empty() {
            let names = abridge(&passed_over.join(", "));
            self.context.warn(format!(
                "not graded, being links, or neither source nor executable ({}): {names}",
                passed_over.len()
            ));
        }
        Ok(found)
    }

    fn is_submission(&self, file: &Path) -> bool {
        self.context.task.languages.of_file(file).is_some()
            || self.test_of(file).is_some()
            || is_runnable(file)
    }
}
