//! Starts a task in a folder: a built-in one, or one of the tests that are there.

use std::path::{Path, PathBuf};

use grader_base::error::{Error, Result};
use grader_base::files::{self, folder_of};
use grader_base::text::suggest;
use grader_formats::layout::native::MANIFEST;
use grader_formats::layout::{self, plain};
use grader_task::Task;

type TaskFiles = &'static [(&'static str, &'static [u8])];

/// Each built-in task's name and files, as build.rs lists them. The first is the template.
const TASKS: &[(&str, TaskFiles)] = include!(concat!(env!("OUT_DIR"), "/bundled.rs"));

/// Writes a manifest for the bare tests in `folder`, if it has any. Returns the task that they make.
pub fn describe_tests(folder: &Path) -> Result<Option<Task>> {
    let Some((text, task)) = plain::manifest(folder)? else { return Ok(None) };
    files::write_atomically(&folder.join(MANIFEST), |out| out.write_all(text.as_bytes()))?;
    Ok(Some(task))
}

/// Writes the task `name`, or the template. Nothing is overwritten, and a failure leaves nothing.
pub fn init(name: Option<&str>, folder: &Path) -> Result<()> {
    let name = name.unwrap_or(TASKS[0].0);
    let Some((_, files)) = TASKS.iter().find(|task| task.0 == name) else {
        let hint = suggest(name, TASKS.iter().map(|task| task.0));
        return Err(Error::usage(format!("there is no built-in task `{name}`; {hint}")));
    };
    for path in files.iter().map(|(file, _)| folder.join(file)) {
        if path.symlink_metadata().is_ok() {
            let path = path.display();
            return Err(Error::usage(format!("{path} already exists, so nothing was written")));
        }
    }
    if layout::is_package(folder) {
        let folder = folder.display();
        return Err(Error::usage(format!(
            "{folder} is a task already, which `grader run` takes as it is"
        )));
    }
    let mut made = Vec::new();
    let written = write(files, folder, &mut made);
    if written.is_err() {
        for path in made.iter().rev() {
            let _ = files::remove(path);
        }
    }
    written
}

/// Adds to `made` each file or folder that it creates.
fn write(files: TaskFiles, folder: &Path, made: &mut Vec<PathBuf>) -> Result<()> {
    let mut files = files.to_vec();
    // The manifest comes last: until it is there, the folder is no task.
    files.sort_by_key(|(file, _)| *file == MANIFEST);
    for (file, content) in files {
        let path = folder.join(file);
        let parts = path.ancestors().filter(|part| !part.as_os_str().is_empty());
        let outermost_new = parts.take_while(|part| part.symlink_metadata().is_err()).last();
        made.extend(outermost_new.map(Path::to_owned));
        files::create_folder(folder_of(&path))?;
        files::write_disposable(&path, |out| out.write_all(content))?;
    }
    Ok(())
}
