//! Programs of several files: a folder, or a solution with the files that its task includes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use grader_base::paths::Root;
use grader_engine::build::{BuildInputs, SourceFile};
use grader_engine::language::{Language, SCRIPTS_ROW};
use grader_task::Task;

/// The content of each file, by its path in the build's folder.
pub type Files = BTreeMap<String, Vec<u8>>;

/// The files of a folder that is one program. No link may lead out of it, or out of its task.
pub fn list(task: &Task, folder: &Path) -> Result<Vec<(String, PathBuf)>, String> {
    let real = folder.canonicalize().map_err(|error| error.to_string())?;
    if real.starts_with(&task.package.root) {
        return task.package.root.files_below(&real);
    }
    Root::new(&real).files_below(&real)
}

/// The language of a folder's sources.
pub fn language<'a>(task: &'a Task, folder: &Path) -> Result<&'a Language, String> {
    let files = list(task, folder)?;
    if files.iter().any(|(name, _)| name == "build" || name == "run") {
        return task.languages.named(SCRIPTS_ROW);
    }
    let rows = files.iter().filter_map(|(_, path)| task.languages.of_file(path));
    let names = BTreeSet::from_iter(rows.map(|row| row.name.as_str()));
    match Vec::from_iter(names)[..] {
        [] => Err("it holds no source file in a known language".into()),
        [name] => task.languages.named(name),
        ref several => Err(format!("it mixes languages: {}", several.join(", "))),
    }
}

/// The name of the source that is called `main`, in any letter case. The least deep one is taken.
pub fn main_file<'a>(files: &'a Files, language: &Language) -> Option<&'a String> {
    let is_main = |name: &&String| {
        let stem = Path::new(name).file_stem().unwrap_or_default();
        is_source(name, language) && (stem.eq_ignore_ascii_case("main") || stem == "__main__")
    };
    files.keys().filter(is_main).min_by_key(|name| name.matches('/').count())
}

/// A build of all the `files`. It starts at `entry`, or else at the source that looks the most like
/// the main one.
pub fn inputs(
    mut files: Files,
    language: &Language,
    entry: Option<&str>,
) -> Result<BuildInputs, String> {
    let name = match entry {
        Some(entry) => entry_named(&files, language, entry)?,
        None => likely_entry(&files, language).ok_or("it holds no source file")?,
    };
    let content = files.remove(&name).unwrap_or_default();
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_./".contains(c);
    let source = if name.chars().all(is_plain) && name.matches('.').count() <= 1 {
        SourceFile { name, content }
    } else {
        SourceFile::named("solution", language, content)
    };
    let mut inputs = BuildInputs::whole_program(source, language);
    for (name, content) in files {
        if is_source(&name, language) {
            inputs.other_sources.push(name.clone());
        }
        inputs.companions.push(SourceFile { name, content });
    }
    Ok(inputs)
}

/// `entry` is a file, or a class in a file of its name.
fn entry_named(files: &Files, language: &Language, entry: &str) -> Result<String, String> {
    let of_class = format!("{}.{}", entry.replace('.', "/"), language.extension());
    let found = [entry.to_owned(), of_class].into_iter().find(|name| files.contains_key(name));
    found.ok_or_else(|| format!("it has no entry point `{entry}`"))
}

fn likely_entry(files: &Files, language: &Language) -> Option<String> {
    if language.name == SCRIPTS_ROW {
        let script = ["run", "build"].into_iter().find(|name| files.contains_key(*name));
        return script.map(String::from).or(files.keys().next().cloned());
    }
    let sources: Vec<_> = files.keys().filter(|name| is_source(name, language)).collect();
    let mentions_main = |name: &&&String| mentions(&files[**name], "main");
    let likely = sources.iter().find(mentions_main).or(sources.first()).copied();
    main_file(files, language).or(likely).cloned()
}

/// Whether `word` is a whole word of `text`.
pub fn mentions(text: &[u8], word: &str) -> bool {
    let mut words = text.split(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_');
    words.any(|each| each == word.as_bytes())
}

fn is_source(name: &str, language: &Language) -> bool {
    let path = Path::new(name);
    language.owns(path) || path.extension().is_some_and(|own| own == language.extension())
}
