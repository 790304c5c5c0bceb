//! Sources that need other files of their folder, as in a project of an IDE.

use std::path::{Path, PathBuf};

use super::sort::submitted;
use super::task_names::{source_name, stem};
use super::tree::Entry;
use super::{Code, Submitted};
use crate::context::{BuildOptions, Context, mentions};
use grader_base::error::{Blame, Cannot, Result};
use grader_base::{bounds, files, hash, text};
use grader_engine::cache::Section;

/// Comparing every two files of a larger folder would take long. Its sources are graded one by one.
const MOST_FILES: usize = 100;

#[derive(Clone, Copy)]
pub struct HandedInSource<'a> {
    pub file: &'a Entry,
    pub language: &'a str,
}

pub struct Project<'a> {
    main: HandedInSource<'a>,
    /// The other files that it is built from.
    pub parts: Vec<&'a Entry>,
}

/// A file of the folder, with its text.
struct FileText<'a> {
    file: &'a Entry,
    text: Vec<u8>,
}

impl FileText<'_> {
    fn has_main(&self) -> bool {
        let mut calls =
            self.text.split(|&byte| byte == b'(').rev().skip(1).map(<[u8]>::trim_ascii_end);
        calls.any(|before| {
            let mut words = before.rsplit(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_');
            words.next().is_some_and(|name| name.eq_ignore_ascii_case(b"main"))
        })
    }
}

/// The programs among the `sources` that one folder has for a task. A program may take in other
/// files, also from the `spare` ones, which fit no task.
pub fn programs<'a>(
    context: &Context,
    options: &BuildOptions,
    sources: &[HandedInSource<'a>],
    spare: &[&'a Entry],
) -> Vec<Project<'a>> {
    let task = &context.task;
    let mut programs =
        Vec::from_iter(sources.iter().map(|&main| Project { main, parts: Vec::new() }));
    let all: Vec<_> =
        sources.iter().map(|source| source.file).chain(spare.iter().copied()).collect();
    // A function is one file, and the headers beside it are copies of the task's own.
    if !task.stubs.is_empty() || !task.includes.is_empty() || !(2..=MOST_FILES).contains(&all.len())
    {
        return programs;
    }
    for program in &mut programs {
        let Ok(language) = task.languages.named(program.main.language) else { continue };
        let is_usable = |file: &Entry| {
            let name = Path::new(&file.name);
            file.shown != program.main.file.shown
                && (language.is_header(name) || language.owns(name))
        };
        let mut others: Vec<_> =
            all.iter().filter(|file| is_usable(file)).map(|file| read(file)).collect();
        let main = read(program.main.file);
        if !language.import_words.is_empty() {
            program.parts = parts_of(main, others, &language.import_words);
        } else if main.has_main() {
            // A mention is weak evidence, and a needless file could break the build.
            others.retain(|other| !other.has_main());
            let parts = parts_of(main, others, &[]);
            if !parts.is_empty() && !program.compiles_alone(context, options) {
                program.parts = parts;
            }
        }
    }
    // An imported file may be a solution too, but one that is linked in has no `main`.
    let mut linked = Vec::new();
    for program in &programs {
        if task.languages.named(program.main.language).is_ok_and(|row| row.import_words.is_empty())
        {
            linked.extend(program.parts.iter().map(|part| part.shown.clone()));
        }
    }
    programs.retain(|program| !linked.contains(&program.main.file.shown));
    programs
}

fn read(file: &Entry) -> FileText<'_> {
    FileText { file, text: text::read_bytes(&file.path, bounds::SOURCE).unwrap_or_default() }
}

/// The `others` that `main` mentions by name, directly or through each other. If there are
/// `import_words`, only the lines with one of them count.
fn parts_of<'a>(
    main: FileText<'a>,
    mut others: Vec<FileText<'a>>,
    import_words: &[String],
) -> Vec<&'a Entry> {
    let (mut parts, mut unread) = (Vec::new(), vec![main]);
    while let Some(FileText { text, .. }) = unread.pop() {
        let is_import = |line: &&[u8]| {
            import_words.is_empty() || import_words.iter().any(|word| mentions(line, word))
        };
        let lines: Vec<_> = text.split(|&byte| byte == b'\n').filter(is_import).collect();
        let is_needed =
            |other: &mut FileText| lines.iter().any(|line| mentions(line, stem(&other.file.name)));
        for part in others.extract_if(.., is_needed) {
            parts.push(part.file);
            unread.push(part);
        }
    }
    parts
}

impl Project<'_> {
    /// The language is stated, since a name such as `sum.cpp.txt` does not give it.
    fn options(&self, given: &BuildOptions) -> BuildOptions {
        let language = given.language.clone().or(Some(self.main.language.to_owned()));
        BuildOptions { language, ..given.clone() }
    }

    fn compiles_alone(&self, context: &Context, options: &BuildOptions) -> bool {
        let build = context.build_solution(&self.main.file.path, &self.options(options));
        build.is_ok_and(|build| build.log.ok)
    }

    pub fn submitted(&self, context: &Context, options: &BuildOptions) -> Result<Submitted> {
        let options = self.options(options);
        let alone = submitted(self.main.file, options.clone());
        if self.parts.is_empty() {
            return Ok(alone);
        }
        let entry = Some(source_name(&self.main.file.name).to_owned());
        let code = Code::File(self.copy_to_cache(context)?, BuildOptions { entry, ..options });
        Ok(Submitted { code, ..alone })
    }

    /// A folder with this program's files and no others.
    fn copy_to_cache(&self, context: &Context) -> Result<PathBuf> {
        let mut contents = Vec::new();
        for file in self.parts.iter().chain([&self.main.file]) {
            contents.push((source_name(&file.name), read(file).text));
        }
        let entry = context.engine.cache.entry(Section::Packages, hash::of_value(&contents));
        let _lock = files::lock_folder(&entry).cannot(Blame::Machine, "lock", &entry)?;
        let folder = entry.join("project");
        files::create_folder(&folder)?;
        for (name, content) in contents {
            if !files::read(&folder.join(name), bounds::SOURCE).is_ok_and(|old| old == content) {
                files::write_disposable(&folder.join(name), |out| out.write_all(&content))?;
            }
        }
        Ok(folder)
    }
}
