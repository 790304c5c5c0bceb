//! Finished builds in the cache, named by all that went into them.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use blake3::Hash;
use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use super::{BuildLog, tools};
use crate::cache::{self, Cache, Section};
use grader_base::error::{Blame, Cannot, Result};
use grader_base::files::{self, folder_of};
use grader_base::{bounds, hash};

/// One build's place. It is locked, so that graders which start together build it once.
pub struct CachedBuild {
    folder: PathBuf,
    _lock: File,
}

/// The log of a build and the hash of its products. It is written after them.
#[derive(Serialize, Deserialize)]
struct Record {
    log: BuildLog,
    products: Hash,
}

impl CachedBuild {
    pub fn lock(cache: &Cache, key: Hash) -> Result<Self> {
        let folder = cache.entry(Section::Builds, key);
        if folder.is_file() {
            let _ = fs::remove_file(&folder);
        }
        let lock = files::lock_folder(&folder).cannot(Blame::Machine, "lock", &folder)?;
        cache::touch(&folder);
        Ok(Self { folder, _lock: lock })
    }

    pub fn products(&self) -> PathBuf {
        self.folder.join("out")
    }

    /// The log of the build, if its products are here and undamaged.
    pub fn load(&self) -> Option<BuildLog> {
        let record: Record = cache::load(&self.folder.join("record"))?;
        (hash_tree(&self.products()).ok()? == record.products).then_some(record.log)
    }

    pub fn save(&self, built: &Path, log: &BuildLog) -> Result<()> {
        let out = self.products();
        copy_tree(built, &out).cannot(Blame::Machine, "write", &out)?;
        let products = hash_tree(&out).cannot(Blame::Machine, "read", &out)?;
        cache::save(&self.folder.join("record"), &Record { log: log.clone(), products })
    }

    /// Makes what `fill` writes the only product, at the path `copy`.
    pub fn save_executable(&self, copy: &Path, fill: impl files::Fill) -> Result<()> {
        let out = self.products();
        files::remove(&out).cannot(Blame::Machine, "remove", &out)?;
        files::create_folder(&out)?;
        files::write_disposable(copy, fill)?;
        files::set_mode(copy, 0o755).cannot(Blame::Machine, "write", copy)
    }
}

/// The regular files below `folder`, relative to it. A link is not followed, wherever it leads.
fn files_below(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in WalkDir::new(folder).follow_root_links(false).sort_by_file_name() {
        let entry = entry?;
        if entry.file_type().is_file() {
            found.extend(entry.path().strip_prefix(folder).map(Path::to_owned));
        }
    }
    Ok(found)
}

fn copy_tree(from: &Path, to: &Path) -> io::Result<()> {
    files::remove(to)?;
    fs::create_dir(to)?;
    for file in files_below(from)? {
        let copy = to.join(&file);
        fs::create_dir_all(folder_of(&copy))?;
        files::copy_into(&from.join(&file), &mut File::create(&copy)?)?;
        // The sandbox lets no linker change a mode.
        files::set_mode(&copy, 0o755)?;
    }
    Ok(())
}

fn hash_tree(folder: &Path) -> io::Result<Hash> {
    let mut entries = Vec::new();
    for file in files_below(folder)? {
        let path = folder.join(&file);
        let content = hash::of_file(&path, bounds::EXECUTABLE)?;
        entries.push((hash::of_path_name(&file), tools::is_executable(&path), content));
    }
    Ok(hash::of_value(&entries))
}
