//! What was handed in for grading.
//!
//! Every folder is read in the same way: [`tree`] lists its files, and [`sort`] tells what each is and
//! for which task. Whose they are is told by [`folders`] for the folders that the user names, and by
//! [`owners`] for hand-ins as they come. Whatever is not graded is put on the [`Roster`].

mod doubts;
mod find;
mod folders;
pub mod hand_ins;
mod outputs;
mod owners;
mod platforms;
mod projects;
mod roster;
mod shapes;
mod sort;
mod task_names;
#[cfg(test)]
mod tests;
mod tree;

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};

use blake3::Hash;

pub use find::find;
pub use folders::FolderKind;
pub use roster::Roster;

use crate::context::{BuildOptions, Context};
use grader_base::error::{Blame, Cannot, Result};
use grader_base::files::{self, name_of, shorten};
use grader_base::text::{self, escape_non_utf8};
use grader_base::units::Bytes;
use grader_base::{bounds, hash};
use grader_engine::build::Build;
use grader_task::{JurySolution, Task};

/// A submission before its build.
#[derive(Clone, Default)]
pub struct Submitted {
    /// The path that the report shows.
    pub path: String,
    pub contestant: Option<String>,
    pub code: Code,
    /// Its output files, by the name of their test.
    pub outputs: BTreeMap<String, PathBuf>,
}

#[derive(Clone, Default)]
pub enum Code {
    /// There are only output files.
    #[default]
    None,
    Model,
    File(PathBuf, BuildOptions),
}

impl Submitted {
    pub fn model(task: &Task) -> Option<Self> {
        let helper = &task.jury.model.as_ref()?.helper;
        let mut path = shorten(&helper.source).display().to_string();
        if task.package.is_unpacked {
            path = task.package.root.name_of(&helper.source);
        }
        let path = helper.name.clone().unwrap_or(path);
        Some(Self { path, code: Code::Model, ..Self::default() })
    }

    pub fn file(path: &Path, options: &BuildOptions) -> Self {
        let code = Code::File(path.to_owned(), options.clone());
        Self { path: escape_non_utf8(path), code, ..Self::default() }
    }

    pub fn jury(solution: &JurySolution) -> Self {
        Self::file(&shorten(&solution.path), &solution.into())
    }

    /// The files that it consists of.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        let source = if let Code::File(path, _) = &self.code { Some(path) } else { None };
        source.into_iter().chain(self.outputs.values())
    }

    pub fn build(&self, context: &Context) -> Result<Option<Build>> {
        match &self.code {
            Code::None => Ok(None),
            Code::Model => {
                let (build, program) = context.model()?;
                Ok(Some(Build { program: Some(program), ..build }))
            }
            Code::File(path, options) => context.build_solution(path, options).map(Some),
        }
    }

    /// The name of its language, as far as that can be told without building it.
    pub fn language<'a>(&self, context: &'a Context) -> &'a str {
        match &self.code {
            Code::None => "outputs",
            Code::Model => "unknown",
            Code::File(path, options) => match context.language_of(path, options) {
                Ok(Some(language)) => &language.name,
                _ => "unknown",
            },
        }
    }

    /// `message` with the path that the user knows, in the place of a copy's in the cache.
    pub fn with_own_path(&self, message: &str) -> String {
        match &self.code {
            Code::File(copy, _) if self.outputs.is_empty() && *copy != Path::new(&self.path) => {
                let message = message.replace(&*copy.to_string_lossy(), &self.path);
                let short = shorten(copy);
                if self.path.ends_with(&*short.to_string_lossy()) {
                    return message;
                }
                message.replace(&*short.to_string_lossy(), &self.path)
            }
            _ => message.to_owned(),
        }
    }

    /// Its source code for a report. That of a folder has each file below its name.
    pub fn source(&self, context: &Context) -> Option<String> {
        let Code::File(path, options) = &self.code else { return None };
        let language = context.language_of(path, options).ok()??;
        let read = |file: &Path| {
            let mut start = Vec::new();
            let decoded = text::decoded(files::open(file, bounds::SOURCE).ok()?).ok()?;
            decoded.take(bounds::SHOWN_SOURCE.0 + 1).read_to_end(&mut start).ok()?;
            Some(String::from_utf8_lossy(&start).replace("\r\n", "\n"))
        };
        if !path.is_dir() {
            return Some(shown_part(read(path)?));
        }
        let mut parts: Vec<_> = files::entries(path).collect();
        parts
            .retain(|file| !file.is_symlink() && (language.owns(file) || language.is_header(file)));
        // The main file comes first, so that its lines keep their numbers.
        parts.sort_by_key(|file| (Some(name_of(file)) != options.entry, file.clone()));
        let mut source = read(parts.first()?)?;
        for file in &parts[1..] {
            source += &format!("\n==> {} <==\n{}", name_of(file), read(file)?);
        }
        Some(shown_part(source))
    }

    /// One hash for its `code` and its output files.
    pub fn hash(&self, code: Option<Hash>) -> Result<Hash> {
        let mut outputs = Vec::new();
        for (test, path) in &self.outputs {
            let content =
                hash::of_file(path, bounds::TEST_FILE).cannot(Blame::Usage, "read", path)?;
            outputs.push((test, content));
        }
        match code {
            Some(code) if outputs.is_empty() => Ok(code),
            _ => Ok(hash::of_value(&(code, outputs))),
        }
    }
}

fn shown_part(mut source: String) -> String {
    if Bytes(source.len() as u64) > bounds::SHOWN_SOURCE {
        while Bytes(source.len() as u64) > bounds::SHOWN_SOURCE {
            source.pop();
        }
        source.push('…');
    }
    source
}

fn is_compiled(file: &Path) -> bool {
    files::read_head(file, Bytes(4)).is_ok_and(|head| head == b"\x7fELF")
}
