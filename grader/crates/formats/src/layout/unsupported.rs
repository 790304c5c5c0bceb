//! The layouts that are known by name, but not read.

use std::path::{Path, PathBuf};

use regex::Regex;

use super::read::{has_extension, list_two_levels, source_text};
use super::{Request, detect, plain};
use grader_base::error::{Error, Result};
use grader_base::files::{entries, name_of, shorten};
use grader_base::paths::Root;
use grader_task::{Remark, Task};

/// Each with a file, a pattern that some line of the file starts with, and its name. The first row
/// that fits counts.
const LAYOUTS: [(&str, &str, &str); 15] = [
    ("problem.yaml", "(pid|nSubmit):", "a Hydro problem"),
    ("task.yaml", "max_score:", "a task for Terry"),
    ("problem.xml", " *<fps", "a FreeProblemSet file"),
    ("problem.xml", r"\s*<script +type", "a PCMS problem"),
    ("task.toml", "", "task-maker's task.toml dialect"),
    ("init.yml", "", "a DMOJ problem"),
    ("problem.conf", "", "a UOJ problem"),
    ("problem.rbx.yml", "", "an rbx problem"),
    ("info.toml", "", "a Library Checker problem"),
    ("config.yml", r#"\S+\.in["']? *:"#, "a Luogu problem"),
    ("config.yml", "", "a Sinol package"),
    ("config.yaml", "", "a Hydro problem"),
    ("testdata/config.yaml", "", "a Hydro problem"),
    ("data.yml", "", "a SYZOJ problem"),
    ("problem.cfg", "", "an ejudge problem"),
];

/// The file by which the folder is recognised, and the name of its layout.
pub fn recognise(folder: &Path) -> Option<(&'static str, &'static str)> {
    let fits = |&(file, line, _): &(&str, &str, &str)| {
        let path = folder.join(file);
        // Beside the manifest of a layout that is read, only that manifest itself can say otherwise.
        path.exists()
            && (detect::is_manifest(&path) || !detect::is_package(folder))
            && (file != "task.yaml" || folder.join("managers").is_dir())
            && Regex::new(&format!("(?m)^{line}"))
                .is_ok_and(|line| line.is_match(&source_text(&path)))
    };
    LAYOUTS.into_iter().find(fits).map(|(file, _, name)| (file, name))
}

/// Loads its tests as a bare folder, but asks first, since that loses its checker and its points.
pub fn load(request: &Request) -> Result<Task> {
    let (file, name) = recognise(&request.root).unwrap_or_default();
    let file = shorten(&request.root.join(file)).display().to_string();
    let refusal = format!("{file} shows that this is {name}, which is not supported");
    let mut task = plain::load(request).map_err(|_| Error::task(&refusal))?;
    let text = format!(
        "{refusal}: its limits, points and checker are not read. \
         To grade its tests alone, give their time limit, as in --set time_limit=1s"
    );
    task.package.questions.insert(0, Remark { key: "time_limit", text });
    Ok(task)
}

/// A warning for each file near a bare folder's tests that may hold its settings.
pub fn unread_settings(root: &Root) -> Vec<String> {
    const STEMS: &str = "task problem config settings contest tester grade init data";
    const EXTENSIONS: &str = "cfg conf ini yml yaml toml xml json properties";
    const LISTS: &str = "subtasks points scores scoring limits groups";
    let is_settings = |path: &PathBuf| {
        let name = name_of(path).to_lowercase();
        let (stem, extension) = name.rsplit_once('.').unwrap_or((&name, ""));
        let is_in = |words: &str, word: &str| words.split(' ').any(|known| known == word);
        is_in(STEMS, stem) && is_in(EXTENSIONS, extension)
            || is_in(LISTS, stem) && (extension == "txt" || is_in(EXTENSIONS, extension))
            || extension == "cdf"
    };
    let mut files = list_two_levels(root, "");
    files.retain(is_settings);
    // Lemon has one file for a whole contest, and early CMS had NAME.yaml beside a task's folder.
    let above = root.ancestors().skip(1).take(2).flat_map(entries);
    let beside = root.with_file_name(format!("{}.yaml", name_of(root)));
    files.extend(above.filter(|path| has_extension(path, "cdf") || *path == beside));
    // Themis has one more in the folder of each test.
    files.dedup_by_key(|path| name_of(path));
    let warning = |path: &PathBuf| {
        let system = match name_of(path).to_lowercase().as_str() {
            "settings.cfg" => ", as in Themis",
            name if name.ends_with(".cdf") => ", as in Lemon",
            _ => "",
        };
        let file = shorten(path).display().to_string();
        format!("{file} may state the points and limits{system}, but they were not read from it")
    };
    files.iter().map(warning).collect()
}
