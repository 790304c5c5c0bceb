//! Finds the files that a task's program needs beside its source.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files::{self, folder_of, name_of};
use grader_base::paths::{self, Root};
use grader_base::{bounds, text};
use grader_engine::language::Language;
use grader_task::Helper;

/// The headers beside the source, the modules there that it imports, and the files that the task
/// lists for it.
pub fn of(root: &Root, helper: &Helper, language: &Language) -> Result<BTreeSet<PathBuf>> {
    let mut found = imported(&helper.source, language);
    for listed in &helper.files {
        let walk = WalkDir::new(listed).into_iter();
        for entry in walk.filter_entry(|entry| !paths::is_hidden_or_backup(entry.path())) {
            found.insert(entry.cannot(Blame::Task, "read", listed)?.into_path());
        }
    }
    found.retain(|path| path.is_file() && *path != helper.source);
    let real: Result<BTreeSet<_>, _> = found.iter().map(|path| root.inside(path)).collect();
    let mut found = real.map_err(Error::task)?;
    let mut unusable = Vec::new();
    for path in files::entries(folder_of(&helper.source)).filter(|path| language.is_header(path)) {
        match root.existing(&path) {
            Ok(path) if path.is_file() => _ = found.insert(path),
            Ok(_) => {}
            Err(cause) => unusable.push((name_of(&path), cause)),
        }
    }
    // A link that cannot be followed matters only if something includes it.
    for (name, cause) in unusable {
        if found.iter().chain([&helper.source]).any(|file| read(file).contains(&name)) {
            return Err(Error::task(cause));
        }
    }
    Ok(found)
}

fn read(file: &Path) -> String {
    String::from_utf8_lossy(&text::read_bytes(file, bounds::SOURCE).unwrap_or_default()).into()
}

/// The sources beside `source` that a line with one of the language's `import_words` names, and so
/// on from those. Taking all of them would make a checker's hash depend on the solutions beside it.
fn imported(source: &Path, language: &Language) -> BTreeSet<PathBuf> {
    let mut found = BTreeSet::new();
    let mut unread = vec![source.to_owned()];
    if language.import_words.is_empty() {
        return found;
    }
    let folder = folder_of(source);
    let extension = language.extension();
    while let Some(file) = unread.pop() {
        for line in read(&file).lines() {
            let words: Vec<_> =
                line.split(|c: char| !c.is_alphanumeric() && !"_-".contains(c)).collect();
            if !language.import_words.iter().any(|word| words.contains(&word.as_str())) {
                continue;
            }
            for word in words.into_iter().filter(|word| !word.is_empty()) {
                // A module is one file, or a folder of them.
                let in_folder = WalkDir::new(folder.join(word)).into_iter().flatten();
                let paths = in_folder.map(|entry| entry.into_path());
                for path in paths.chain([folder.join(format!("{word}.{extension}"))]) {
                    if path.extension().is_some_and(|own| own == extension)
                        && path.is_file()
                        && found.insert(path.clone())
                    {
                        unread.push(path);
                    }
                }
            }
        }
    }
    found
}
