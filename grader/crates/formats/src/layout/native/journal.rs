//! Makes adding or removing several files one step. While the journal exists, the files that it
//! lists are not part of the task.

use std::path::{Path, PathBuf};
use std::{collections::BTreeSet, fs};

use super::TESTDATA;
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::paths::Root;
use grader_base::{bounds, files};

pub struct Journal {
    root: Root,
}

impl Journal {
    pub fn of(root: &Root) -> Self {
        Self { root: root.clone() }
    }

    fn path(&self) -> PathBuf {
        self.root.join(TESTDATA).join(".adding")
    }

    /// The files of an add or a removal that has not finished.
    pub fn unfinished(&self) -> Result<BTreeSet<PathBuf>> {
        let path = self.path();
        if !path.exists() {
            return Ok(BTreeSet::new());
        }
        let text = files::read(&path, bounds::MANIFEST).cannot(Blame::Task, "read", &path)?;
        let listed: Vec<PathBuf> =
            serde_json::from_slice(&text).cannot(Blame::Task, "read", &path)?;
        listed.iter().map(|file| self.root.place(file).map_err(Error::task)).collect()
    }

    /// Copies each file to a place that must be free: all of them, or none.
    pub fn add(&self, copies: &[(&Path, PathBuf)]) -> Result<()> {
        if let Some((_, taken)) = copies.iter().find(|(_, to)| to.symlink_metadata().is_ok()) {
            return Err(Error::usage(format!("{} already exists", taken.display())));
        }
        let path = self.path();
        self.list(copies.iter().map(|(_, to)| to))?;
        for (from, to) in copies {
            if let Err(error) = write(to, |out| files::copy_into(from, out)) {
                self.roll_back()?;
                return Err(error);
            }
        }
        fs::remove_file(&path).cannot(Blame::Machine, "remove", &path)
    }

    pub fn remove(&self, files: &[PathBuf]) -> Result<()> {
        self.list(files)?;
        self.roll_back()
    }

    fn list<'a>(&self, files: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
        let listed: Vec<_> =
            files.into_iter().flat_map(|file| file.strip_prefix(&self.root)).collect();
        write(&self.path(), |out| Ok(serde_json::to_writer(out, &listed)?))
    }

    /// Removes the files that are listed.
    pub fn roll_back(&self) -> Result<()> {
        for file in self.unfinished()?.into_iter().chain([self.path()]) {
            if file.symlink_metadata().is_ok() {
                fs::remove_file(&file).cannot(Blame::Machine, "remove", &file)?;
            }
        }
        Ok(())
    }
}

fn write(path: &Path, fill: impl files::Fill) -> Result<()> {
    files::create_folder(files::folder_of(path))?;
    files::write_atomically(path, fill)
}
