//! Finds the submissions among the files and folders that the user names.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::folders::{self, Folder, FolderKind};
use super::outputs::{OutputFiles, add_outputs};
use super::roster::{BUILD_PRODUCT, LINK, NOT_SOURCE, TOOLS_FOLDER};
use super::{Code, Roster, Submitted, is_compiled, is_tools_folder};
use crate::context::{BuildOptions, Context};
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files::{folder_of, name_of};
use grader_base::paths::is_hidden_or_backup;
use grader_base::text::{abridge, escape_non_utf8, natural_order};
use grader_base::{bounds, files};
use grader_engine::archive;
use grader_engine::build::is_runnable;

/// The names of the folders in which IDEs and build tools put what they compile.
const BUILD_FOLDERS: [&str; 6] =
    ["bin", "build", "out", "target", "cmake-build-debug", "cmake-build-release"];

/// The submissions in `paths`, in natural order. `kind` is found out if it is not given.
pub fn find(
    context: &Context,
    paths: &[PathBuf],
    kind: Option<FolderKind>,
    options: &BuildOptions,
) -> Result<(Vec<Submitted>, Roster)> {
    if kind == Some(FolderKind::HandIns) {
        return Err(Error::usage("--folders hand-ins is for `grader run` with one folder"));
    }
    let finder = Finder { context, options, outputs: OutputFiles::of(&context.task) };
    let (mut files, mut folders) = (Vec::new(), Vec::new());
    for path in paths {
        let is_folder = path.metadata().cannot(Blame::Usage, "read", path)?.is_dir();
        if is_folder && kind != Some(FolderKind::Programs) && !finder.is_jury_solution(path) {
            folders.push(finder.read_folder(path)?);
        } else {
            finder.outputs.check_name(&name_of(path)).cannot(Blame::Usage, "grade", path)?;
            files.push(path.clone());
        }
    }
    let (kind, remark) = match kind {
        Some(kind) => (kind, None),
        None => folders::find_out_kind(&folders)?,
    };
    if let Some(remark) = remark {
        context.progress().warn(&remark);
    }
    let mut all = Vec::new();
    let mut roster = Roster::default();
    for top in &folders {
        for (folder, files) in &top.files {
            let contestant = top.contestant(kind, &folders, folder);
            for submitted in finder.submissions(files, Some(folder)) {
                all.push(Submitted { contestant: contestant.clone(), ..submitted });
            }
        }
        for folder in top.all_subfolders.iter().chain([&top.path]) {
            roster.contestants.extend(top.contestant(kind, &folders, folder));
        }
        for (path, reason) in &top.passed_over {
            let folder = if top.all_subfolders.contains(path) { path } else { folder_of(path) };
            let contestant = top.contestant(kind, &folders, folder);
            roster.pass_over(&escape_non_utf8(path), contestant.as_deref(), reason);
        }
    }
    finder.leave_out_build_products(&mut all, &mut roster);
    all.extend(finder.submissions(&files, None));
    all.sort_by(|a, b| natural_order(&a.path, &b.path));
    all.dedup_by(|a, b| a.path == b.path);
    roster.sort();
    if all.is_empty() {
        let named: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
        let mut message = format!("there is no source file or executable in {}", named.join(", "));
        for file in roster.passed_over.iter().take(5) {
            message += &format!("\n  {}: {}", abridge(&file.path), file.reason);
        }
        return Err(Error::usage(message));
    }
    Ok((all, roster))
}

struct Finder<'a> {
    context: &'a Context,
    options: &'a BuildOptions,
    outputs: OutputFiles<'a>,
}

impl<'a> Finder<'a> {
    fn test_of(&self, file: &Path) -> Option<&'a str> {
        self.outputs.test_of(file.file_name()?.to_str()?)
    }

    /// The submissions among the files of one `folder`, or else of the command line.
    fn submissions(&self, files: &[PathBuf], folder: Option<&Path>) -> Vec<Submitted> {
        let mut found = Vec::new();
        let mut outputs = BTreeMap::new();
        let mut outputs_folder = None;
        for file in files {
            if let Some(test) = self.test_of(file) {
                outputs_folder.get_or_insert_with(|| escape_non_utf8(folder_of(file)));
                outputs.insert(test.to_owned(), file.clone());
            } else {
                found.push(Submitted::file(file, self.options));
            }
        }
        let path = match &found[..] {
            [only] if folder.is_none() => only.path.clone(),
            _ => outputs_folder.unwrap_or_default(),
        };
        add_outputs(&mut found, outputs, path);
        found
    }

    fn read_folder(&self, top: &Path) -> Result<Folder> {
        let mut folder = Folder { path: top.to_owned(), ..Folder::default() };
        let mut walk = WalkDir::new(top)
            .min_depth(1)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(|entry| !is_hidden_or_backup(entry.path()));
        let mut count = 0;
        while let Some(entry) = walk.next() {
            count += 1;
            bounds::SUBMISSIONS.check("it holds", count).cannot(Blame::Usage, "grade", top)?;
            let (depth, kind, path) = match entry {
                Ok(entry) => (entry.depth(), entry.file_type(), entry.into_path()),
                Err(error) => {
                    let path = error.path().unwrap_or(top).to_owned();
                    let cause = error.io_error().map(ToString::to_string).unwrap_or_default();
                    folder.passed_over.push((path, format!("it cannot be read: {cause}")));
                    continue;
                }
            };
            if kind.is_dir() && is_tools_folder(&path) {
                folder.passed_over.push((path, TOOLS_FOLDER.into()));
                walk.skip_current_dir();
            } else if kind.is_dir() && self.is_jury_solution(&path) {
                folder.add_file(path);
                walk.skip_current_dir();
            } else if kind.is_file() && self.is_gradable(&path) {
                folder.add_file(path);
            } else {
                if depth == 1 && path.is_dir() {
                    folder.all_subfolders.insert(path.clone());
                }
                if !kind.is_dir() {
                    let reason = self.why_not_gradable(&path);
                    folder.passed_over.push((path, reason));
                }
            }
        }
        for files in folder.files.values_mut() {
            if files.iter().any(|file| self.is_source(file)) {
                let products =
                    files.extract_if(.., |file| self.test_of(file).is_none() && is_compiled(file));
                folder.passed_over.extend(products.map(|path| (path, BUILD_PRODUCT.into())));
            }
        }
        Ok(folder)
    }

    fn why_not_gradable(&self, file: &Path) -> String {
        if file.is_symlink() {
            return LINK.into();
        }
        if archive::is_archive(file) {
            return "it is an archive, which only --folders hand-ins opens".into();
        }
        self.outputs.check_name(&name_of(file)).err().unwrap_or(NOT_SOURCE.into())
    }

    /// Leaves out the compiled programs of everyone who has handed in source code, since they may
    /// be older than it. Those that lie beside their source are gone already.
    fn leave_out_build_products(&self, all: &mut Vec<Submitted>, roster: &mut Roster) {
        let mut has_source = HashSet::new();
        let mut has_loose_source = false;
        for submitted in all.iter() {
            match (&submitted.code, &submitted.contestant) {
                (Code::File(path, _), Some(name)) if self.is_source(path) => {
                    _ = has_source.insert(name.clone())
                }
                (Code::File(path, _), None) if self.is_source(path) => has_loose_source = true,
                _ => {}
            }
        }
        // If one person's project was named, its `bin` folder has been taken for a contestant.
        let is_in_project = |name: &str| BUILD_FOLDERS.contains(&name) && has_loose_source;
        roster.contestants.retain(|name| !is_in_project(name));
        all.retain(|submitted| {
            let (Code::File(path, _), Some(name)) = (&submitted.code, &submitted.contestant) else {
                return true;
            };
            let is_product = (has_source.contains(name) || is_in_project(name))
                && submitted.outputs.is_empty()
                && is_compiled(path);
            if is_product {
                roster.pass_over(&submitted.path, Some(name), BUILD_PRODUCT);
            }
            !is_product
        });
    }

    /// The task knows of such a folder that it is one program.
    fn is_jury_solution(&self, folder: &Path) -> bool {
        let real = files::resolve(folder);
        self.context.task.jury.solutions.iter().any(|solution| solution.path == real)
    }

    fn is_source(&self, file: &Path) -> bool {
        self.context.task.languages.of_file(file).is_some()
    }

    fn is_gradable(&self, file: &Path) -> bool {
        self.is_source(file) || self.test_of(file).is_some() || is_runnable(file)
    }
}
