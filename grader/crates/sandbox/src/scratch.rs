//! Scratch folders. Each is locked while its owner lives, so an unlocked one is abandoned.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

const PREFIX: &str = "grader-scratch-";

pub struct Scratch {
    folder: TempDir,
    _lock: File,
}

impl Scratch {
    pub fn new() -> io::Result<Self> {
        let parent = std::env::temp_dir();
        Self::inside(&parent).map_err(|error| {
            let place = parent.display();
            io::Error::other(format!("cannot make a scratch folder in {place} (TMPDIR): {error}"))
        })
    }

    pub(crate) fn inside(parent: &Path) -> io::Result<Self> {
        let parent: PathBuf = parent.canonicalize()?;
        loop {
            let mut builder = tempfile::Builder::new();
            builder.prefix(PREFIX).permissions(Permissions::from_mode(0o700));
            let folder = builder.tempdir_in(&parent)?;
            // Another grader may remove the folder as abandoned before it is locked.
            match File::open(folder.path()) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                opened => {
                    let lock = opened?;
                    // Where locks are unsupported, no other grader can lock and remove it either.
                    let _ = lock.lock();
                    if folder.path().exists() {
                        return Ok(Self { folder, _lock: lock });
                    }
                }
            }
        }
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }
}

/// Removes what this user's killed graders left behind.
pub fn remove_abandoned() {
    let user = rustix::process::geteuid().as_raw();
    for entry in fs::read_dir(std::env::temp_dir()).into_iter().flatten().flatten() {
        if entry.file_name().as_encoded_bytes().starts_with(PREFIX.as_bytes())
            && entry.metadata().is_ok_and(|found| found.is_dir() && found.uid() == user)
            && let Ok(folder) = File::open(entry.path())
            && folder.try_lock().is_ok()
        {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}

pub fn empty(folder: &Path) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_type()?.is_dir() {
            fs::remove_dir_all(entry.path())?;
        } else {
            fs::remove_file(entry.path())?;
        }
    }
    Ok(())
}
