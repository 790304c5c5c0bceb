//! Writes a built-in task to a folder.

use std::fs;
use std::path::{Path, PathBuf};

use super::bundled::{Files, TASKS};
use crate::error::{Blame, Cannot, Error, Result};
use crate::files::{self, folder_of};
use crate::task::manifest;
use crate::text::suggest;

pub fn is_bundled(name: &Path) -> bool {
    TASKS[1..].iter().any(|(known, _)| name == Path::new(known))
}

/// Writes the task `name`, or the template. Nothing is overwritten, and a failure leaves nothing.
pub fn init(name: Option<&str>, folder: &Path) -> Result<()> {
    let name = name.unwrap_or(TASKS[0].0);
    let unknown = || {
        format!(
            "there is no built-in task `{name}`; {}",
            suggest(name, TASKS.iter().map(|task| task.0))
        )
    };
    let (_, files) =
        TASKS.iter().find(|task| task.0 == name).ok_or_else(|| Error::usage(unknown()))?;
    let mut paths = files.iter().map(|(file, _)| folder.join(file));
    if let Some(taken) = paths.find(|path| path.symlink_metadata().is_ok()) {
        return Err(Error::usage(format!(
            "{} already exists, so nothing was written",
            taken.display()
        )));
    }
    let mut made = Vec::new();
    write(files, folder, &mut made)
        .inspect_err(|_| made.iter().rev().for_each(|path| _ = files::remove(path)))
}

fn write(files: Files, folder: &Path, made: &mut Vec<PathBuf>) -> Result<()> {
    // The manifest comes last: until it is there, the folder is no task.
    let (manifest, rest): (Vec<_>, Vec<_>) =
        files.iter().partition(|(file, _)| *file == manifest::FILE);
    for (file, content) in rest.into_iter().chain(manifest) {
        let path = folder.join(file);
        let is_new =
            |path: &&Path| !path.as_os_str().is_empty() && path.symlink_metadata().is_err();
        made.extend(path.ancestors().take_while(is_new).last().map(Path::to_owned));
        fs::create_dir_all(folder_of(&path))
            .and_then(|()| files::write_disposable(&path, |out| out.write_all(content)))
            .cannot(Blame::Machine, "write", &path)?;
    }
    Ok(())
}
