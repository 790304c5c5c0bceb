//! Everything that goes into a build, read into memory so that what is hashed is what is compiled.

use std::path::{Path, PathBuf};
use std::time::Duration;

use blake3::Hash;
use walkdir::WalkDir;

use super::file_name;
use super::toolchain::COMPILE_LIMITS;
use crate::error::{Blame, Cannot, Error, Result, read_or_blame};
use crate::files::{self, folder_of, shorten};
use crate::language::{Interface, Language};
use crate::sandbox::Limits;
use crate::task::{Helper, Task, inside, is_litter};
use crate::units::Bytes;
use crate::{bounds, digest, text};

/// testlib.h alone takes much of what a contestant is allowed.
const HELPER_LIMITS: Limits =
    Limits { cpu: Duration::from_secs(120), memory: Bytes::gib(2), ..COMPILE_LIMITS };

pub struct Order {
    /// Under the name that the commands know it by.
    pub source: SourceFile,
    /// Beside the source in every attempt.
    pub companions: Vec<SourceFile>,
    /// Alternatives, each with its entry first.
    pub stubs: Vec<Vec<SourceFile>>,
    pub flags: Vec<String>,
    /// Found out from the code when absent.
    pub interface: Option<Interface>,
    pub limits: Limits,
}

#[derive(PartialEq)]
pub struct SourceFile {
    pub name: String,
    pub content: Vec<u8>,
}

impl SourceFile {
    fn read(path: &Path, name: String, blame: Blame) -> Result<Self> {
        let content = read_or_blame(text::read_bytes(path, bounds::SOURCE), blame, &shorten(path))?;
        Ok(Self { name, content })
    }

    pub fn stem(&self) -> &str {
        self.name.split('.').next().unwrap_or_default()
    }
}

impl Order {
    fn whole_program(source: SourceFile, language: &Language) -> Self {
        Self {
            source,
            companions: Vec::new(),
            stubs: Vec::new(),
            flags: language.flags.0.clone(),
            interface: Some(Interface::Program),
            limits: COMPILE_LIMITS,
        }
    }

    /// The row's own smallest program, which shows whether its tools work.
    pub fn sample(language: &Language) -> Self {
        let source = SourceFile {
            name: staged_name("sample", language),
            content: language.sample.clone().into(),
        };
        Self::whole_program(source, language)
    }

    pub fn solution(
        task: &Task,
        path: &Path,
        language: &Language,
        interface: Option<Interface>,
    ) -> Result<Self> {
        let of =
            |name: &str| task.stubs.iter().filter(|stub| stub.language == name).collect::<Vec<_>>();
        let stubs = Some(of(&language.name))
            .filter(|own| !own.is_empty())
            .unwrap_or_else(|| of(&language.like));
        let read = |file: &PathBuf| SourceFile::read(file, file_name(file), Blame::Task);
        let stubs = stubs
            .iter()
            .map(|stub| stub.files.iter().map(read).collect())
            .collect::<Result<Vec<_>>>()?;
        let interface = interface.or(task.interface);
        if stubs.is_empty() && interface == Some(Interface::Function) {
            let cause = format!(
                "the task has no stub for {}, so it cannot call a function",
                language.title
            );
            return Err(Error::new(Blame::Submission, cause).within(path.display()));
        }
        // A stub refers to the solution by the task's name.
        let name = staged_name(if stubs.is_empty() { "solution" } else { &task.name }, language);
        Ok(Self {
            interface: interface.or(stubs.is_empty().then_some(Interface::Program)),
            stubs,
            ..Self::whole_program(SourceFile::read(path, name, Blame::Submission)?, language)
        })
    }

    /// A helper is built with the headers beside it and with its own `files`.
    pub fn helper(task: &Task, helper: &Helper, language: &Language) -> Result<Self> {
        let stem = helper.source.file_stem().unwrap_or_default().to_string_lossy();
        let source = SourceFile::read(&helper.source, staged_name(&stem, language), Blame::Task)?;
        let mut order = Self { limits: HELPER_LIMITS, ..Self::whole_program(source, language) };
        order.flags.extend_from_slice(&helper.flags);
        let home = folder_of(&helper.source);
        let beside = home.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let mut paths: Vec<_> =
            beside.filter(|path| language.is_header(path) && path.is_file()).collect();
        for named in &helper.files {
            for entry in
                WalkDir::new(named).into_iter().filter_entry(|entry| !is_litter(entry.file_name()))
            {
                paths.extend(
                    Some(entry.cannot(Blame::Task, "read", named)?.into_path())
                        .filter(|path| path.is_file()),
                );
            }
        }
        paths.sort();
        paths.dedup();
        let mut total = 0;
        for path in paths.iter().filter(|&path| *path != helper.source) {
            inside(&task.root, path).map_err(Error::task)?;
            let name = path
                .strip_prefix(home)
                .map_or_else(|_| file_name(path), |rest| rest.to_string_lossy().into());
            let content =
                files::read(path, bounds::SOURCE).cannot(Blame::Task, "read", &shorten(path))?;
            total += content.len() as u64;
            if Bytes(total) > bounds::SOURCE {
                return Err(Error::task(format!(
                    "the files of {stem} come to more than {}",
                    bounds::SOURCE
                )));
            }
            order.companions.push(SourceFile { name, content });
        }
        Ok(order)
    }

    pub fn hash(&self) -> Hash {
        let hashed = |files: &[SourceFile]| -> Vec<_> {
            files.iter().map(|file| (file.name.clone(), blake3::hash(&file.content))).collect()
        };
        let stubs: Vec<_> = self.stubs.iter().map(|stub| hashed(stub)).collect();
        let files = (hashed(std::slice::from_ref(&self.source)), hashed(&self.companions), stubs);
        digest::of_value(&(files, &self.flags, self.interface, self.limits))
    }
}

/// A file name that every language accepts as the name of a module, and no command as a flag.
fn staged_name(stem: &str, language: &Language) -> String {
    let mut name = stem.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        name.insert(0, '_');
    }
    format!("{name}.{}", language.extension())
}
