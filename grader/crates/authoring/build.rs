//! Builds the task folders of `grader init` into the executable. This table is all that the grader
//! knows of any one task.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use walkdir::WalkDir;

/// A file or folder, and its place in what `grader init` writes.
type TaskPart = (&'static str, &'static str);

/// Each task's name and its parts.
const TASKS: &[(&str, &[TaskPart])] = &[
    ("template", &[("new-tasks/batch", "")]),
    ("interactive", &[("new-tasks/interactive", "")]),
    (
        "shortcut",
        &[
            ("../../../subtasks.toml", "subtasks.toml"),
            ("../../../testdata", "testdata"),
            ("../../../solver/practice", ""),
            ("../../../solver/stubs", "solver/stubs"),
            ("../../../solver/submissions", ".spoilers"),
        ],
    ),
];

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let mut code = String::from("&[");
    for (name, parts) in TASKS {
        write!(code, "({name:?}, &[")?;
        for (from, to) in *parts {
            let from = Path::new(from).canonicalize()?;
            for mut file in files(&from)? {
                let place: PathBuf =
                    Path::new(to).iter().chain(file.strip_prefix(&from)?).collect();
                if *to == "subtasks.toml" {
                    let manifest = with_places(fs::read_to_string(&file)?, parts);
                    file = out.join(format!("{name}.toml"));
                    fs::write(&file, manifest)?;
                }
                write!(code, "({place:?}, include_bytes!({file:?})),")?;
            }
        }
        code += "]),";
    }
    fs::write(out.join("bundled.rs"), code + "]")?;
    Ok(())
}

/// The repository's manifest, with each path changed to the place that its part gets.
fn with_places(mut manifest: String, parts: &[TaskPart]) -> String {
    for (from, to) in parts {
        let to = if to.is_empty() { String::new() } else { format!("{to}/") };
        manifest =
            manifest.replace(&format!("\"{}/", from.trim_start_matches("../")), &format!("\"{to}"));
    }
    manifest
}

/// The files in `part`, less hidden ones such as generated tests.
fn files(part: &Path) -> Result<Vec<PathBuf>, walkdir::Error> {
    let mut files = Vec::new();
    let is_wanted = |name: &[u8]| !name.starts_with(b".") && name != b"__pycache__";
    let walk = WalkDir::new(part).sort_by_file_name().into_iter();
    for entry in walk
        .filter_entry(|entry| entry.depth() == 0 || is_wanted(entry.file_name().as_encoded_bytes()))
    {
        let entry = entry?;
        // Watching the top folder would rebuild the grader whenever it generates a test there.
        if entry.depth() == 1 || entry.depth() == 0 && entry.file_type().is_file() {
            println!("cargo::rerun-if-changed={}", entry.path().display());
        }
        if entry.file_type().is_file() {
            files.push(entry.into_path());
        }
    }
    Ok(files)
}
