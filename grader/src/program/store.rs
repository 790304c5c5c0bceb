//! Finished builds in the cache, named by all that went into them.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use blake3::Hash;
use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use crate::cache::{self, Cache, Shelf};
use crate::error::{Blame, Cannot, Result};
use crate::files::{self, folder_of};
use crate::report::Compile;
use crate::{bounds, digest};

/// One build's place. It is locked, so that graders which start together build it once.
pub struct Slot {
    folder: PathBuf,
    _lock: File,
}

/// Written last, and true of the products only while they are whole.
#[derive(Serialize, Deserialize)]
struct Record {
    compile: Compile,
    products: Hash,
}

impl Slot {
    pub fn lock(cache: &Cache, key: Hash) -> Result<Self> {
        let folder = cache.entry(Shelf::Builds, key);
        if folder.is_file() {
            let _ = fs::remove_file(&folder);
        }
        let lock = files::lock_folder(&folder).cannot(Blame::Machine, "lock", &folder)?;
        // Marks it as in use, against pruning.
        let _ = File::open(&folder).and_then(|folder| folder.set_modified(SystemTime::now()));
        Ok(Self { folder, _lock: lock })
    }

    pub fn products(&self) -> PathBuf {
        self.folder.join("out")
    }

    pub fn recall(&self) -> Option<Compile> {
        let record: Record = cache::recall(&self.folder.join("record"))?;
        (hash_tree(&self.products()).ok()? == record.products).then_some(record.compile)
    }

    pub fn keep(&self, built: &Path, compile: &Compile) -> Result<()> {
        let out = self.products();
        let products = copy_tree(built, &out).and_then(|()| hash_tree(&out)).cannot(
            Blame::Machine,
            "write",
            &out,
        )?;
        cache::store(&self.folder.join("record"), &Record { compile: compile.clone(), products })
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
        fs::copy(from.join(&file), &copy)?;
        // The sandbox lets no linker change a mode.
        fs::set_permissions(&copy, Permissions::from_mode(0o755))?;
    }
    Ok(())
}

fn hash_tree(folder: &Path) -> io::Result<Hash> {
    let entry = |file: PathBuf| {
        let path = folder.join(&file);
        Ok((
            digest::of_path_name(&file),
            super::tools::is_executable(&path),
            digest::of_file(&path, bounds::EXECUTABLE)?,
        ))
    };
    Ok(digest::of_value(
        &files_below(folder)?.into_iter().map(entry).collect::<io::Result<Vec<_>>>()?,
    ))
}
