//! Unpacks a zip or tar archive into the cache, once.

mod extract;
mod zip_names;

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use blake3::Hash;
use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

pub use extract::extract;
pub use zip_names::NameEncoding;

use crate::Engine;
use crate::cache::{self, Section};
use grader_base::error::{Blame, Cannot, Result};
use grader_base::files::{self, name_of, shorten};
use grader_base::units::Bytes;
use grader_base::{bounds, hash, paths};
use grader_sandbox::machine;

const EXTENSIONS: [&str; 6] = [".zip", ".tar.gz", ".tar.xz", ".tgz", ".txz", ".tar"];

/// What an archive may hold, and how it is read.
#[derive(Clone, Copy)]
pub struct Options {
    pub most: Amount,
    /// If false, each link is made to lead nowhere, whatever its target.
    pub keeps_links: bool,
    /// The encoding of the names in a zip file that are not UTF-8. It is guessed if absent.
    pub name_encoding: Option<NameEncoding>,
}

impl Default for Options {
    fn default() -> Self {
        let most = Amount { files: bounds::ARCHIVE_FILES.most, size: bounds::ARCHIVE };
        Self { most, keeps_links: true, name_encoding: None }
    }
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Amount {
    pub files: usize,
    pub size: Bytes,
}

/// What was found in an archive.
#[derive(Default, Serialize, Deserialize)]
pub struct Unpacked {
    pub amount: Amount,
    /// The encoding that its names were taken to have, if that was a guess.
    pub guessed_encoding: Option<String>,
}

/// The name without its extension, if that is one of an archive.
pub fn stem(name: &str) -> Option<&str> {
    let lower = name.to_ascii_lowercase();
    let extension = EXTENSIONS.iter().find(|extension| lower.ends_with(*extension))?;
    Some(&name[..name.len() - extension.len()])
}

pub fn is_archive(path: &Path) -> bool {
    stem(&name_of(path)).is_some() && path.is_file()
}

/// The folder with the archive's files. The inner error is a fault of the archive itself.
pub fn unpack(
    engine: &Engine,
    archive: &Path,
    options: Options,
) -> Result<Result<(PathBuf, Unpacked), String>> {
    let shown = shorten(archive);
    let bytes = hash::of_file(archive, bounds::ARCHIVE).cannot(Blame::Usage, "read", &shown)?;
    // A task with no name of its own takes its folder's.
    let name = name_of(archive);
    let name = stem(&name).unwrap_or(&name);
    let name = if paths::check_name(name).is_ok() { name } else { "task" };
    let how = (
        options.most,
        options.keeps_links,
        options.name_encoding.map(|encoding| encoding.to_string()),
    );
    let entry = engine.cache.entry(Section::Packages, hash::of_value(&(bytes, name, how)));
    let _lock = files::lock_folder(&entry).cannot(Blame::Machine, "lock", &entry)?;
    let folder = entry.join(name);
    let record = entry.join(".unpacked");
    if let Some((state, content)) = cache::load::<(Hash, Unpacked)>(&record)
        && state == state_of(&folder)
    {
        return Ok(Ok((folder, content)));
    }
    engine.progress.stage("Unpacking", 0);
    files::remove(&folder).cannot(Blame::Machine, "remove", &folder)?;
    files::create_folder(&folder)?;
    match extract(archive, &folder, options) {
        Ok(content) => {
            cache::save(&record, &(state_of(&folder), &content))?;
            Ok(Ok((folder, content)))
        }
        Err(cause) => {
            let room = machine::check_disk_room(&entry);
            let _ = files::remove(&folder);
            room?;
            Ok(Err(cause.to_string()))
        }
    }
}

/// A hash that changes when a file in the folder does.
fn state_of(folder: &Path) -> Hash {
    let mut states = Vec::new();
    for entry in WalkDir::new(folder).sort_by_file_name().into_iter().flatten() {
        let file = entry.path().symlink_metadata().ok().filter(|file| file.is_file());
        let state = file.map(|file| (file.len(), file.mtime(), file.mtime_nsec()));
        states.push((hash::of_path_name(entry.path()), state));
    }
    hash::of_value(&states)
}
