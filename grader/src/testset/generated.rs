//! Generated tests. A file is used only if it has the hash that the manifest pins.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use blake3::Hash;

use super::stamps::Stamps;
use super::{TestFile, Trust, produce};
use crate::cache::Shelf;
use crate::context::Context;
use crate::digest;
use crate::error::{Blame, Cannot, Error, Result};
use crate::files::{self, folder_of};
use crate::task::{self, Recipe, TESTDATA};

const FOLDER: &str = ".generated";

type Maker<'a> = &'a dyn Fn(&Path) -> Result<()>;

pub struct Generated<'a> {
    context: &'a Context,
    stamps: &'a Stamps,
    trust: Trust,
    /// In the task, and in the cache for a task that is read-only.
    folders: [PathBuf; 2],
    /// The one to write in, locked from the first time that it is needed.
    writing: OnceLock<Result<(PathBuf, File)>>,
}

impl<'a> Generated<'a> {
    pub fn new(context: &'a Context, stamps: &'a Stamps, trust: Trust) -> Self {
        let root = &context.task.root;
        let folders = [
            root.join(TESTDATA).join(FOLDER),
            context.workshop.cache.entry_for(Shelf::Tests, root),
        ];
        Self { context, stamps, trust, folders, writing: OnceLock::new() }
    }

    pub fn test(&self, name: &str, recipe: &Recipe) -> Result<(TestFile, Option<TestFile>)> {
        let within = |error: Error| error.within(format!("recipe `{name}`"));
        // Most generators print clean text, and cleaning takes longer than generating.
        let as_printed = |to: &Path| produce::raw_input(self.context, &recipe.args.0, to);
        let cleaned = |to: &Path| produce::input(self.context, &recipe.args.0, to);
        let input = self
            .file(&format!("{name}.in"), recipe.blake3, "input", &[&as_printed, &cleaned])
            .map_err(within)?;
        let answer = |pin, make: Maker| self.file(&format!("{name}.out"), pin, "answer", &[make]);
        let answer = match &recipe.answer {
            Some(text) => {
                let text = format!("{text}\n");
                let write = |to: &Path| fs::write(to, &text).cannot(Blame::Machine, "write", to);
                Some(answer(blake3::hash(text.as_bytes()), &write))
            }
            None => recipe
                .answer_blake3
                .map(|pin| answer(pin, &|to| produce::answer(self.context, &input.path, to))),
        };
        Ok((input, answer.transpose().map_err(within)?))
    }

    fn file(&self, name: &str, pin: Hash, what: &str, makers: &[Maker]) -> Result<TestFile> {
        let is_whole =
            |path: &PathBuf| self.trust == Trust::Unchanged && self.stamps.confirm(path, pin);
        if let Some(path) = self.folders.iter().map(|folder| folder.join(name)).find(is_whole) {
            return Ok(TestFile { path, hash: pin });
        }
        let (folder, _) =
            self.writing.get_or_init(|| self.lock()).as_ref().map_err(Error::clone)?;
        let path = folder.join(name);
        // Another grader may have made it while this one waited for the lock.
        if !is_whole(&path) {
            let parent = folder_of(&path);
            fs::create_dir_all(parent).cannot(Blame::Machine, "create", parent)?;
            task::inside(folder, parent).map_err(Error::task)?;
            // The lock makes a fixed name safe, so the next run reuses what an interrupted one left.
            let draft = folder.join(format!("{name}.part"));
            let made = make(&draft, pin, makers).and_then(|hash| match hash == pin {
                true => fs::rename(&draft, &path).cannot(Blame::Machine, "write", &path),
                false => Err(Error::task(format!(
                    "the {what} came out with the hash {hash}, but subtasks.toml pins {pin}; \
                     if the change is meant, remove the recipe and add it again"
                ))),
            });
            made.inspect_err(|_| _ = files::remove(&draft))?;
            self.stamps.vouch(&path, pin);
        }
        Ok(TestFile { path, hash: pin })
    }

    fn lock(&self) -> Result<(PathBuf, File)> {
        let [own, spare] = &self.folders;
        let in_task =
            task::inside(&self.context.task.root, folder_of(own)).is_ok() && !own.is_symlink();
        let writable = in_task && fs::create_dir_all(own).is_ok() && files::is_writable(own);
        let folder = if writable { own } else { spare };
        let lock = files::lock_folder(folder).cannot(Blame::Machine, "lock", folder)?;
        let ignore = folder.join(".gitignore");
        files::write_disposable(&ignore, |out| out.write_all(b"*\n")).cannot(
            Blame::Machine,
            "write",
            &ignore,
        )?;
        Ok((folder.canonicalize().cannot(Blame::Machine, "read", folder)?, lock))
    }
}

/// Tries each maker until the file has the hash `pin`. Returns the hash that it ends up with.
fn make(path: &Path, pin: Hash, makers: &[Maker]) -> Result<Hash> {
    let mut hash = blake3::hash(b"");
    for make in makers {
        // Created here, because the sandbox has given up root's right to write in others' folders.
        files::remove(path).and_then(|()| File::create_new(path)).cannot(
            Blame::Machine,
            "write",
            path,
        )?;
        make(path)?;
        hash = digest::of_made_test(path)?;
        if hash == pin {
            break;
        }
    }
    Ok(hash)
}
