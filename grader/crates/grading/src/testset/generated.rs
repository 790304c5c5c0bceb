//! The folder of the test files that are not stored, but made. A file in it is used only if it has
//! the hash that the task pins, or that it had when it was made.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, Weak};

use blake3::Hash;

use super::known_hashes::KnownHashes;
use super::{TestFile, Trust};
use crate::context::Context;
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files::{self, folder_of, name_of};
use grader_base::paths::Root;
use grader_base::sync::Locked;
use grader_engine::cache::{self, Cache, Section};
use grader_task::Package;

pub struct GeneratedFiles<'a> {
    package: &'a Package,
    pub known: KnownHashes,
    trust: Trust,
    cache: &'a Cache,
    /// The folder in the task if it can have one, and then the one in the cache.
    folders: Vec<PathBuf>,
    /// The one of them that is written to, with its lock, for as long as any thread writes.
    writable: Mutex<Weak<(PathBuf, File)>>,
}

/// What tells whether a file that was made earlier is the right one.
#[derive(Clone, Copy)]
pub enum RecipeIdentity {
    /// The hash of its content.
    Pinned(Hash),
    /// The hash of all that it is made from.
    MadeFrom(Hash),
}

impl<'a> GeneratedFiles<'a> {
    pub fn new(context: &'a Context, trust: Trust) -> Self {
        let known = KnownHashes::load(context, trust);
        let package = &context.task.package;
        let cache = &context.engine.cache;
        let mut folders =
            Vec::from_iter(package.tests_folder.iter().map(|own| own.join(".generated")));
        folders.push(cache.entry_for(Section::Tests, &package.root));
        Self { package, known, trust, cache, folders, writable: Mutex::default() }
    }

    /// The file `name`, which is an input or an answer as `what` says. If it is missing or has
    /// changed, `make` writes it to the path that it is given, and returns its hash.
    pub fn get(
        &self,
        name: &str,
        what: &str,
        identity: RecipeIdentity,
        make: impl FnOnce(&Path) -> Result<Hash>,
    ) -> Result<TestFile> {
        if let Some(file) = self.find(name, identity) {
            return Ok(file);
        }
        let (folder, _) = &*self.lock()?;
        // Another grader may have made it while this one waited for the lock.
        if let Some(file) = self.find(name, identity) {
            return Ok(file);
        }
        let path = folder.join(name);
        files::create_folder(folder_of(&path))?;
        Root::new(folder).place(folder_of(&path)).map_err(Error::task)?;
        // The lock makes a fixed name safe, so the next run replaces what an interrupted one left.
        // The file is created here, as the sandbox has no right to create one in another's folder.
        let draft = folder.join(format!("{name}.part"));
        let created = files::remove(&draft).and_then(|()| File::create_new(&draft));
        created.cannot(Blame::Machine, "write", &draft)?;
        let made = make(&draft).and_then(|hash| self.accept(hash, what, identity));
        let hash = made.inspect_err(|_| _ = files::remove(&draft))?;
        fs::rename(&draft, &path).cannot(Blame::Machine, "write", &path)?;
        self.known.record(&path, hash);
        Ok(TestFile { path, hash })
    }

    fn find(&self, name: &str, identity: RecipeIdentity) -> Option<TestFile> {
        let hash = match identity {
            RecipeIdentity::Pinned(_) if self.trust == Trust::Nothing => return None,
            RecipeIdentity::Pinned(pin) => pin,
            RecipeIdentity::MadeFrom(key) => cache::load(&self.cache.entry(Section::Hashes, key))?,
        };
        let mut paths = self.folders.iter().map(|folder| folder.join(name));
        let path = paths.find(|path| self.known.has_hash(path, hash))?;
        Some(TestFile { path, hash })
    }

    /// Checks the hash of a new file against its pin. Without a pin, the hash is remembered.
    fn accept(&self, hash: Hash, what: &str, identity: RecipeIdentity) -> Result<Hash> {
        match identity {
            RecipeIdentity::Pinned(pin) if pin != hash => {
                return Err(Error::task(format!(
                    "the {what} came out with the hash {hash}, but {} pins {pin}; \
                     if the change is meant, run `grader generate --update`",
                    name_of(&self.package.manifest)
                )));
            }
            RecipeIdentity::Pinned(_) => {}
            RecipeIdentity::MadeFrom(key) => {
                cache::save(&self.cache.entry(Section::Hashes, key), &hash)?
            }
        }
        Ok(hash)
    }

    fn lock(&self) -> Result<Arc<(PathBuf, File)>> {
        let mut writable = self.writable.locked();
        if let Some(held) = writable.upgrade() {
            return Ok(held);
        }
        let is_usable = |own: &PathBuf| {
            self.package.root.place(folder_of(own)).is_ok()
                && !own.is_symlink()
                && fs::create_dir_all(own).is_ok()
                && files::is_writable(own)
        };
        let folder = match &self.folders[..] {
            [own, _] if is_usable(own) => own,
            folders => &folders[folders.len() - 1],
        };
        let lock = files::lock_folder(folder).cannot(Blame::Machine, "lock", folder)?;
        files::write_disposable(&folder.join(".gitignore"), |out| out.write_all(b"*\n"))?;
        let held = Arc::new((folder.canonicalize().cannot(Blame::Machine, "read", folder)?, lock));
        *writable = Arc::downgrade(&held);
        Ok(held)
    }
}
