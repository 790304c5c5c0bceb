//! The folder for what can be made again. All that is read from it is checked first.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{Blame, Cannot, Error, Result};
use crate::sandbox::Scratch;
use crate::{bounds, digest, files};

const DAY: Duration = Duration::from_secs(24 * 60 * 60);

#[derive(Clone, Copy)]
pub enum Shelf {
    Builds,
    /// Cleaned copies, and the generated tests of read-only tasks.
    Tests,
    /// The hashes of large tests.
    Stamps,
    /// Finished submissions, for `--resume`.
    Results,
}

impl Shelf {
    const ALL: [Self; 4] = [Self::Builds, Self::Tests, Self::Stamps, Self::Results];

    fn name(self) -> &'static str {
        match self {
            Self::Builds => "builds",
            Self::Tests => "tests",
            Self::Stamps => "stamps",
            Self::Results => "results",
        }
    }
}

pub struct Cache {
    root: PathBuf,
    /// Stands in, for one run, when the user's cache folder cannot be used.
    temporary: Option<Scratch>,
}

impl Cache {
    pub fn open(chosen: Option<&Path>) -> Result<Self> {
        if let Some(root) = chosen {
            return Self::at(root).cannot(Blame::Machine, "use the cache folder", root);
        }
        let variable =
            |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
        let home = variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")));
        if let Some(Ok(cache)) = home.map(|home| Self::at(&home.join("grader"))) {
            return Ok(cache);
        }
        let scratch = Scratch::new().map_err(Error::machine)?;
        let cache = Self::at(scratch.path()).cannot(Blame::Machine, "use", scratch.path())?;
        Ok(Self { temporary: Some(scratch), ..cache })
    }

    fn at(root: &Path) -> io::Result<Self> {
        for shelf in Shelf::ALL {
            let folder = root.join(shelf.name());
            fs::create_dir_all(&folder)?;
            if !files::is_writable(&folder) {
                return Err(io::ErrorKind::PermissionDenied.into());
            }
        }
        let cache = Self { root: root.canonicalize()?, temporary: None };
        cache.prune();
        Ok(cache)
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn is_temporary(&self) -> bool {
        self.temporary.is_some()
    }

    pub fn entry(&self, shelf: Shelf, key: blake3::Hash) -> PathBuf {
        self.root.join(shelf.name()).join(key.to_string())
    }

    /// The entry that belongs to a file or folder of the user's.
    pub fn entry_for(&self, shelf: Shelf, owner: &Path) -> PathBuf {
        self.entry(shelf, digest::of_path_name(owner))
    }

    /// Once a day, removes what nobody has touched for a month.
    fn prune(&self) {
        let age = |path: &Path| {
            let metadata = path.symlink_metadata().ok()?;
            SystemTime::now()
                .duration_since(metadata.modified().ok()?.max(metadata.accessed().ok()?))
                .ok()
        };
        let marker = self.root.join("pruned");
        if age(&marker).is_some_and(|age| age < DAY) || File::create(&marker).is_err() {
            return;
        }
        let entries =
            Shelf::ALL.into_iter().flat_map(|shelf| self.root.join(shelf.name()).read_dir());
        for entry in entries.flatten().flatten() {
            // The user chose the folder, and may keep other things in it.
            let is_ours = blake3::Hash::from_hex(entry.file_name().as_encoded_bytes()).is_ok();
            if is_ours && age(&entry.path()).is_some_and(|age| age > 30 * DAY) {
                let _ = files::remove(&entry.path());
            }
        }
    }
}

/// Writes a value and then its hash, so that damage cannot pass for another value.
pub fn store(path: &Path, value: &impl Serialize) -> Result<()> {
    let written = files::write_disposable(path, |out| {
        serde_json::to_writer(&mut *out, value)?;
        out.write_all(digest::of_value(value).as_bytes())
    });
    written.cannot(Blame::Machine, "write", path)
}

/// What [`store`] wrote, unless it is missing or damaged.
pub fn recall<T: DeserializeOwned>(path: &Path) -> Option<T> {
    let stored = files::read(path, bounds::REPORT).ok()?;
    let (json, hash) = stored.split_last_chunk()?;
    (blake3::hash(json).as_bytes() == hash).then(|| serde_json::from_slice(json).ok())?
}
