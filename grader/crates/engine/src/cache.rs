//! The folder for what can be made again. All that is read from it is checked first.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::pruning;
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::units::Bytes;
use grader_base::{bounds, files, hash};
use grader_sandbox::{Scratch, machine};

#[derive(Clone, Copy, PartialEq)]
pub enum Section {
    Builds,
    /// Precompiled headers.
    Headers,
    /// Cleaned copies, and the generated tests of packages that are only read.
    Tests,
    /// The hashes of large tests, and of those that were generated without a pin.
    Hashes,
    /// Finished submissions, for `--resume`, and the runs that a time limit was derived from.
    Results,
    /// Unpacked archives.
    Packages,
}

impl Section {
    pub(super) const ALL: [Self; 6] =
        [Self::Builds, Self::Headers, Self::Tests, Self::Hashes, Self::Results, Self::Packages];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Builds => "builds",
            Self::Headers => "headers",
            Self::Tests => "tests",
            Self::Hashes => "hashes",
            Self::Results => "results",
            Self::Packages => "packages",
        }
    }
}

pub struct Cache {
    root: PathBuf,
    /// The folder of a cache that lasts for one run, when the user's own cannot be used.
    temporary: Option<Scratch>,
    /// A shared lock, which keeps other graders from pruning what this one may be using.
    _in_use: File,
}

impl Cache {
    /// If no other grader is using it, it is first pruned to `limit`.
    pub fn open(chosen: Option<&Path>, limit: Bytes) -> Result<Self> {
        if let Some(root) = chosen {
            return Self::at(root, limit).cannot(Blame::Machine, "use the cache folder", root);
        }
        let home = path_in("XDG_CACHE_HOME").or(path_in("HOME").map(|home| home.join(".cache")));
        if let Some(home) = home
            && let Ok(cache) = Self::at(&home.join("grader"), limit)
        {
            return Ok(cache);
        }
        let scratch = Scratch::new().map_err(Error::machine)?;
        let cache =
            Self::at(scratch.path(), limit).cannot(Blame::Machine, "use", scratch.path())?;
        Ok(Self { temporary: Some(scratch), ..cache })
    }

    fn at(root: &Path, limit: Bytes) -> io::Result<Self> {
        for section in Section::ALL {
            let folder = root.join(section.name());
            fs::create_dir_all(&folder)?;
            if !files::is_writable(&folder) {
                return Err(io::ErrorKind::PermissionDenied.into());
            }
        }
        if machine::forbids_programs(root) {
            return Err(io::Error::other(
                "its disk is mounted with `noexec`, so no program can run from it; \
                 name a folder on another disk with --cache-dir",
            ));
        }
        let in_use = root.join("in-use");
        if in_use.is_dir() {
            files::remove(&in_use)?;
        }
        // It is open both ways, since NFS needs that for the two kinds of lock.
        let lock = File::options().create(true).read(true).append(true).open(in_use)?;
        if lock.try_lock().is_ok() {
            pruning::prune(root, limit);
        }
        files::unless_unsupported(lock.lock_shared())?;
        Ok(Self { root: root.canonicalize()?, temporary: None, _in_use: lock })
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn is_temporary(&self) -> bool {
        self.temporary.is_some()
    }

    pub fn entry(&self, section: Section, key: blake3::Hash) -> PathBuf {
        self.root.join(section.name()).join(key.to_string())
    }

    /// The entry that belongs to a file or folder of the user's.
    pub fn entry_for(&self, section: Section, owner: &Path) -> PathBuf {
        self.entry(section, hash::of_path_name(owner))
    }
}

fn path_in(variable: &str) -> Option<PathBuf> {
    std::env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute())
}

/// Writes a value and then its hash, so that damage cannot pass for another value.
pub fn save(path: &Path, value: &impl Serialize) -> Result<()> {
    files::write_disposable(path, |out| {
        serde_json::to_writer(&mut *out, value)?;
        out.write_all(hash::of_value(value).as_bytes())
    })
}

/// What [`save`] wrote, unless it is missing or damaged.
pub fn load<T: DeserializeOwned>(path: &Path) -> Option<T> {
    let stored = files::read(path, bounds::REPORT).ok()?;
    let (json, hash) = stored.split_last_chunk()?;
    if blake3::hash(json).as_bytes() != hash {
        return None;
    }
    serde_json::from_slice(json).ok()
}

/// Marks an entry as just used, so that it is among the last to be pruned.
pub fn touch(entry: &Path) {
    let _ = File::open(entry).and_then(|entry| entry.set_modified(std::time::SystemTime::now()));
}
