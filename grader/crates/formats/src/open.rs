//! From a path that the user names, which may be an archive, to its task or a contest's tasks.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::layout::{self, Override, Place, Request};
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files::{self, shorten};
use grader_base::paths::Root;
use grader_base::text::suggest;
use grader_engine::{Engine, archive};
use grader_grading::context::Context;
use grader_grading::run;
use grader_task::{Call, Task};

#[derive(Clone, Copy)]
pub struct Opener<'a> {
    pub engine: &'a Arc<Engine>,
    pub overrides: &'a [Override],
    /// The folders outside a task into which its links may lead.
    pub linked: &'a [PathBuf],
}

impl Opener<'_> {
    /// `path` is canonical.
    pub fn task(self, path: &Path) -> Result<Task> {
        let mut root = Root::new(path);
        if root.is_file() && layout::is_manifest(&root) {
            root.path.pop();
        }
        let is_archive = !root.is_dir();
        if is_archive {
            root.path = self.unpack(&root)?;
        }
        for folder in self.linked {
            root.linked.push(folder.canonicalize().cannot(
                Blame::Usage,
                "allow links to",
                folder,
            )?);
        }
        let run = &|task, call: &Call| {
            run::printed(&Context::new(task, self.engine.clone()), "program", call, "")
        };
        let mut task = layout::load(&Request { root, overrides: self.overrides, run })?;
        if is_archive {
            (task.package.is_unpacked, task.package.tests_folder) = (true, None);
        }
        Ok(task)
    }

    /// The folder of the task, or of the tasks, in an archive.
    pub fn unpack(self, path: &Path) -> Result<PathBuf> {
        let unpacked = archive::unpack(self.engine, path, archive::Options::default())?;
        let (folder, _) = unpacked.cannot(Blame::Task, "unpack", &shorten(path))?;
        Ok(layout::without_wrappers(folder))
    }

    /// The tasks in `path`, each with the names of its folders. The `others` are known to be none.
    pub fn contest(self, path: &Path, others: &[PathBuf]) -> Result<Vec<(Task, Vec<String>)>> {
        let places = self.places(path, others)?;
        let mut tasks = Vec::new();
        for Place { path, names } in &places {
            let mut overrides = self.overrides.to_vec();
            overrides.retain(|each| each.task.as_ref().is_none_or(|task| names.contains(task)));
            let task = Opener { overrides: &overrides, ..self }.task(&files::resolve(path));
            tasks.push(task.map_err(|error| error.within(&names[0]))?);
        }
        tell_apart(&mut tasks, &places)?;
        for task in &tasks {
            for warning in &task.package.warnings {
                self.engine.progress.warn(&format!("{}: {warning}", task.name));
            }
        }
        Ok(tasks.into_iter().zip(places.into_iter().map(|place| place.names)).collect())
    }

    fn places(self, path: &Path, others: &[PathBuf]) -> Result<Vec<Place>> {
        let mut folder = files::resolve(path);
        if !folder.is_dir() {
            folder = self.unpack(&folder)?;
        }
        let (places, without_task) = layout::tasks_in(&folder, others);
        if places.is_empty() {
            return Err(Error::usage(format!(
                "there is no task in {}; it needs a folder or an archive for each",
                path.display()
            )));
        }
        for folder in without_task {
            let folder = shorten(&folder);
            self.engine
                .progress
                .warn(&format!("{} holds no task, and is left out", folder.display()));
        }
        let folder_names = places.iter().flat_map(|place| &place.names).map(String::as_str);
        for name in self.overrides.iter().filter_map(|each| each.task.as_ref()) {
            if !folder_names.clone().any(|known| known == name) {
                let hint = suggest(name, folder_names);
                return Err(Error::usage(format!(
                    "--set names no task's folder in `{name}`; {hint}"
                )));
            }
        }
        Ok(places)
    }
}

/// Gives a task its folder's name if it has none of its own, or shares that with another.
fn tell_apart(tasks: &mut [Task], places: &[Place]) -> Result<()> {
    let own_names: Vec<_> = tasks.iter().map(|task| task.name.clone()).collect();
    for (index, place) in places.iter().enumerate() {
        let task = &mut tasks[index];
        // A stub may refer to the solution by the task's name, so such a task keeps it.
        let is_shared = own_names.iter().filter(|name| **name == task.name).count() > 1;
        if task.stubs.is_empty() && (is_shared || task.package.manifest.is_dir()) {
            task.name = place.names[0].clone();
        }
        let name = &tasks[index].name;
        if let Some(twin) = tasks[..index].iter().position(|other| other.name == *name) {
            let [a, b] =
                [&places[twin], place].map(|place| shorten(&place.path).display().to_string());
            return Err(Error::usage(format!("{a} and {b} are both called `{name}`; rename one")));
        }
    }
    Ok(())
}
