//! Finds a task's statement and attachments, in the places where the layouts keep them.

use std::path::PathBuf;

use super::read::{has_stem, list, source_text};
use grader_base::files::name_of;
use grader_base::paths::Root;
use grader_task::Package;

const STATEMENT_FOLDERS: [&str; 4] = ["statement", "statements", "problem_statement", "testo"];
const ATTACHMENT_FOLDERS: [&str; 3] = ["attachments", "att", "public"];

/// Fills in what the package's manifest has not named.
pub fn add(package: &mut Package) {
    if package.statement.is_empty() {
        package.statement = in_first_of(&package.root, &STATEMENT_FOLDERS);
    }
    if package.statement.is_empty() {
        package.statement = at_the_top(&package.root);
    }
    if package.attachments.is_empty() {
        package.attachments = in_first_of(&package.root, &ATTACHMENT_FOLDERS);
    }
}

fn in_first_of(root: &Root, folders: &[&str]) -> Vec<(String, PathBuf)> {
    let folder = folders.iter().map(|name| root.join(name)).find(|folder| folder.is_dir());
    folder.and_then(|folder| root.files_below(&folder).ok()).unwrap_or_default()
}

/// The files called `statement`, and the pictures beside them that they name.
fn at_the_top(root: &Root) -> Vec<(String, PathBuf)> {
    let mut files = list(root, "");
    files.retain(|file| file.is_file() && root.inside(file).is_ok());
    let mut text = String::new();
    for file in files.iter().filter(|file| has_stem(file, "statement")) {
        text += &source_text(file);
    }
    let is_picture = |name: &str| {
        [".svg", ".png", ".jpg", ".jpeg", ".pdf"].iter().any(|end| name.ends_with(end))
    };
    files.retain(|file| {
        has_stem(file, "statement") || is_picture(&name_of(file)) && text.contains(&name_of(file))
    });
    files.into_iter().map(|file| (name_of(&file), file)).collect()
}
