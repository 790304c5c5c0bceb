//! Finds the inputs and answers below a folder, and pairs them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::naming::{FileRole, classify};
use crate::layout::read::{fault_in, has_extension};
use grader_base::error::{Error, Result};
use grader_base::paths::{Root, is_hidden_or_backup};
use grader_base::text::natural_order;
use grader_base::units::Bytes;
use grader_base::{bounds, files, hash, stand_ins};
use grader_task::{Source, Test};

const DEEPEST: usize = 6;

/// The files of one test, whose names may differ in letter case.
#[derive(Default)]
struct Pair {
    name: String,
    inputs: Vec<PathBuf>,
    answers: Vec<PathBuf>,
}

/// Whether it is neither hidden nor a tool's own folder.
pub fn may_hold_tests(path: &Path) -> bool {
    !is_hidden_or_backup(path)
        && !path.ends_with("node_modules")
        && !path.join("CACHEDIR.TAG").exists()
}

/// All the tests below `root`, in natural order, without the files that are `left_out`. Those with
/// a missing or ambiguous file are among them, and say so.
pub fn find_tests(root: &Root, left_out: &BTreeSet<PathBuf>) -> Result<Vec<Test>> {
    let mut pairs = BTreeMap::<String, Pair>::new();
    let walk =
        WalkDir::new(root).min_depth(1).max_depth(DEEPEST).follow_links(true).sort_by_file_name();
    let is_wanted = |entry: &walkdir::DirEntry| {
        let is_foreign = entry.file_type().is_dir()
            && entry.path_is_symlink()
            && root.inside(entry.path()).is_err();
        may_hold_tests(entry.path()) && !is_foreign
    };
    for (count, entry) in walk.into_iter().filter_entry(is_wanted).enumerate() {
        bounds::TEST_FILES.check("it has", count).map_err(|cause| fault_in(root, cause))?;
        let path = match entry {
            Ok(entry) if entry.file_type().is_dir() => continue,
            Ok(entry) => entry.into_path(),
            // Passing over a folder would leave out its tests unnoticed.
            Err(error) if error.path().is_none_or(Path::is_dir) => return Err(Error::task(error)),
            Err(error) => error.path().unwrap_or(root).to_owned(),
        };
        stand_ins::refuse_link_to_folder(&path).map_err(Error::task)?;
        let Some((role, name)) = classify(&root.name_of(&path)) else { continue };
        if left_out.contains(&path) || is_hidden_or_backup(&path) || is_compiled(&path) {
            continue;
        }
        let pair = pairs.entry(name.to_lowercase()).or_default();
        if role == FileRole::Input || pair.inputs.is_empty() {
            pair.name = name;
        }
        match role {
            FileRole::Input => pair.inputs.push(path),
            FileRole::Answer => pair.answers.push(path),
        }
    }
    let mut tests: Vec<_> = pairs.into_values().map(|pair| test(root, &pair)).collect();
    tests.sort_by(|a, b| natural_order(&a.name, &b.name));
    Ok(tests)
}

/// The files beside `file` that play the same part in the same test, as `1.ans` does beside `1.out`.
pub fn twins(root: &Root, file: &Path) -> Vec<PathBuf> {
    let own = classify(&root.name_of(file));
    let beside = files::entries(files::folder_of(file));
    beside
        .filter(|other| own.is_some() && other != file && classify(&root.name_of(other)) == own)
        .collect()
}

/// Whether the file is a compiler's `a.out` or a library, whose names look like those of answers.
fn is_compiled(path: &Path) -> bool {
    (path.ends_with("a.out") || has_extension(path, "a"))
        && files::read_head(path, Bytes(4)).is_ok_and(|head| head == b"\x7fELF" || head == b"!<ar")
}

fn test(root: &Root, pair: &Pair) -> Test {
    let orphan = || Source::Missing(format!("{} has no input", root.name_of(&pair.answers[0])));
    let input = source(root, &pair.inputs, "input").unwrap_or_else(orphan);
    Test::new(&pair.name, input, source(root, &pair.answers, "answer"))
}

/// One of `files`, provided that they all have the same content.
fn source(root: &Root, files: &[PathBuf], role: &str) -> Option<Source> {
    let (first, others) = files.split_first()?;
    let content = |file| hash::of_file(file, bounds::TEST_FILE).ok();
    if let Some(other) = others.iter().find(|other| content(other) != content(first)) {
        let [first, other] = [first, other].map(|file| root.name_of(file));
        return Some(Source::Missing(format!(
            "{first} and {other} could each be the {role} of one test"
        )));
    }
    Some(match root.inside(first) {
        Ok(file) if has_extension(&file, "gz") => Source::Gzipped(file),
        Ok(file) => Source::File(file),
        Err(cause) => Source::Missing(cause),
    })
}
