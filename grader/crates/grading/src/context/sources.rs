//! Reads the files that a solution or a helper is built from.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use blake3::Hash;

use super::folder::{self, Files};
use super::{BuildOptions, companions};
use grader_base::error::{Blame, Cannot, Error, Result, read_or_blame};
use grader_base::files::{self, folder_of, name_of, shorten};
use grader_base::limits::Limits;
use grader_base::units::Bytes;
use grader_base::{bounds, hash, text};
use grader_engine::build::{BuildInputs, SourceFile};
use grader_engine::language::{COMPILE_LIMITS, Interface, Language};
use grader_task::{Helper, Include, Task};

/// A helper's build gets more than a contestant's, since testlib.h alone takes much of that.
const HELPER_LIMITS: Limits =
    Limits { cpu: Duration::from_secs(120), memory: Bytes::gib(2), ..COMPILE_LIMITS };

/// A source as UTF-8, and the hash of the very bytes that it was decoded from.
pub fn read(task: &Task, path: &Path, blame: Blame) -> Result<(Vec<u8>, Hash)> {
    let raw = read_or_blame(files::read(path, bounds::SOURCE), blame, &shorten(path))?;
    let mut content = Vec::new();
    let decoded = text::decoded(&raw[..]).and_then(|mut text| text.read_to_end(&mut content));
    read_or_blame(decoded, blame, &shorten(path))?;
    Ok((with_constants(task, path, content), blake3::hash(&raw)))
}

/// Files that need not be text, each under its name in the build's folder.
fn read_all(task: &Task, named: &[(String, PathBuf)], blame: Blame) -> Result<Files> {
    let (mut files, mut total) = (Files::new(), 0);
    for (name, path) in named {
        let content = read_or_blame(files::read(path, bounds::SOURCE), blame, &shorten(path))?;
        total += content.len() as u64;
        if Bytes(total) > bounds::SOURCE {
            let cause =
                format!("with it, the program's files come to more than {}", bounds::SOURCE);
            return Err(Error::cannot(blame, "read", &shorten(path), cause));
        }
        files.insert(name.clone(), with_constants(task, path, content));
    }
    Ok(files)
}

/// Only the package's own files may use its constants.
fn with_constants(task: &Task, path: &Path, content: Vec<u8>) -> Vec<u8> {
    if task.constants.is_empty() || !files::resolve(path).starts_with(&task.package.root) {
        return content;
    }
    task.with_constants(content)
}

pub fn of_solution(
    task: &Task,
    path: &Path,
    language: &Language,
    options: &BuildOptions,
) -> Result<BuildInputs> {
    let mut stubs = stubs(task, language)?;
    if options.first_stub_only {
        stubs.truncate(1);
    }
    let interface = options.interface.or(task.interface);
    if interface == Some(Interface::Function) && (stubs.is_empty() || path.is_dir()) {
        let title = if path.is_dir() { "a folder" } else { &language.title };
        let cause = format!("the task has no stub for {title}, so it cannot call a function");
        return Err(Error::new(Blame::Submission, cause).within(path.display()));
    }
    let included = match include(task, language) {
        Some(include) => read_all(task, &include.files, Blame::Task)?,
        None => Files::new(),
    };
    if path.is_dir() {
        let listed = folder::list(task, path).cannot(Blame::Submission, "build", path)?;
        let own = read_all(task, &listed, Blame::Submission)?;
        check_size(task, path, own.values().map(Vec::len).sum())?;
        let hashes = own.iter().map(|(name, content)| (name, blake3::hash(content)));
        let source_hash = hash::of_value(&Vec::from_iter(hashes));
        let inputs = with_included(own, included, language, options.entry.as_deref());
        return Ok(BuildInputs { source_hash, ..inputs.cannot(Blame::Submission, "build", path)? });
    }
    let (content, source_hash) = read(task, path, Blame::Submission)?;
    check_size(task, path, content.len())?;
    if stubs.is_empty() && !included.is_empty() {
        let source =
            SourceFile::named(stem_among(&included, task, path, language), language, content);
        let own = Files::from([(source.name.clone(), source.content)]);
        let inputs = with_included(own, included, language, Some(&source.name));
        return Ok(BuildInputs { source_hash, ..inputs.cannot(Blame::Task, "build", path)? });
    }
    // A stub refers to the solution by the task's name.
    let stem = if stubs.is_empty() { "solution" } else { &task.name };
    let mut inputs =
        BuildInputs::whole_program(SourceFile::named(stem, language, content), language);
    inputs
        .companions
        .extend(included.into_iter().map(|(name, content)| SourceFile { name, content }));
    if !stubs.is_empty() {
        (inputs.interface, inputs.stubs) = (interface, stubs);
    }
    Ok(BuildInputs { source_hash, ..inputs })
}

/// The stubs of the language, or else of the nearest one that it is like.
pub fn stubs(task: &Task, language: &Language) -> Result<Vec<Vec<SourceFile>>> {
    let mut names = task.languages.lineage(language).map(|row| &row.name);
    let stub_language = names.find(|name| task.stubs.iter().any(|stub| stub.language == **name));
    let mut stubs = Vec::new();
    for stub in task.stubs.iter().filter(|stub| Some(&stub.language) == stub_language) {
        let mut files = Vec::new();
        for file in &stub.files {
            files.push(SourceFile {
                name: name_of(file),
                content: read(task, file, Blame::Task)?.0,
            });
        }
        stubs.push(files);
    }
    Ok(stubs)
}

fn include<'a>(task: &'a Task, language: &Language) -> Option<&'a Include> {
    let names = task.languages.lineage(language).map(|row| Some(&row.name));
    let of = |name| task.includes.iter().find(|include| include.language.as_ref() == name);
    names.chain([None]).find_map(of)
}

/// An included `main` is run in the place of the solution's `entry`.
fn with_included(
    mut own: Files,
    included: Files,
    language: &Language,
    entry: Option<&str>,
) -> Result<BuildInputs, String> {
    let main = folder::main_file(&included, language).cloned();
    own.extend(included);
    folder::inputs(own, language, main.as_deref().or(entry))
}

/// What to call a solution of one file, so that an included `main` finds it and nothing replaces it.
fn stem_among<'a>(
    included: &Files,
    task: &'a Task,
    path: &'a Path,
    language: &Language,
) -> &'a str {
    let Some(main) = folder::main_file(included, language) else { return "solution" };
    let own = path.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default();
    let is_free = |stem: &str| !included.contains_key(&format!("{stem}.{}", language.extension()));
    let mut stems = [task.name.as_str(), own].into_iter();
    stems
        .find(|stem| is_free(stem) && folder::mentions(&included[main], stem))
        .unwrap_or("solution")
}

fn check_size(task: &Task, path: &Path, size: usize) -> Result<()> {
    match task.allowed.source_size {
        Some(most) if Bytes(size as u64) > most => {
            let cause = format!("it is {}, and the task's limit is {most}", Bytes(size as u64));
            Err(Error::cannot(Blame::Submission, "grade", path, cause))
        }
        _ => Ok(()),
    }
}

pub fn of_helper(task: &Task, helper: &Helper, language: &Language) -> Result<BuildInputs> {
    let path = &helper.source;
    let mut inputs;
    if path.is_dir() {
        let files = read_all(task, &folder::list(task, path).map_err(Error::task)?, Blame::Task)?;
        inputs = folder::inputs(files, language, None).cannot(Blame::Task, "build", path)?;
    } else {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let (content, source_hash) = read(task, path, Blame::Task)?;
        inputs = BuildInputs::whole_program(SourceFile::named(&stem, language, content), language);
        inputs.source_hash = source_hash;
        let mut named = Vec::new();
        for file in companions::of(&task.package.root, helper, language)? {
            let beside = file.strip_prefix(folder_of(path));
            named.push((beside.map_or(name_of(&file), |name| name.to_string_lossy().into()), file));
        }
        for (name, content) in read_all(task, &named, Blame::Task)? {
            inputs.companions.push(SourceFile { name, content });
        }
    }
    inputs.limits.cpu = inputs.limits.cpu.max(HELPER_LIMITS.cpu);
    inputs.limits.memory = inputs.limits.memory.max(HELPER_LIMITS.memory);
    inputs.flags.extend_from_slice(&helper.flags);
    Ok(inputs)
}
