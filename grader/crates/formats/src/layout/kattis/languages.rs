//! How Kattis builds solutions: its flags, the languages that a package allows, and include/.

use super::names::*;
use std::fmt::Write;

use super::problem::Problem;
use crate::layout::read::{amend_languages, fault_in, list};
use grader_base::error::{Error, Result};
use grader_base::files::name_of;
use grader_base::units::Bytes;
use grader_engine::build::find_installed;
use grader_task::{Include, Task};

/// Kattis does not define EVAL, under which a solution that came from CMS may open files.
const FLAGS: &str = r#"
cpp.flags = "-std=gnu++20 -O2 -pipe -static -s"
cpp.retry_flags = ["-std=gnu++23"]
c.flags = "-std=gnu17 -O2 -pipe -static -s"
pascal.flags = "-O2 -XSs"
csharp.flags = "-optimize+ -r:System.Numerics"
rust.flags = "-O --edition=2021"
rust.retry_flags = []
"#;

/// The rows for one of Kattis's codes for a language.
pub fn rows(task: &Task, code: &str) -> Vec<String> {
    let names = match code {
        "python3" | "python3numpy" => vec!["python", "pypy"],
        "bash" => vec![grader_engine::language::SCRIPTS_ROW],
        code => vec![code],
    };
    names.into_iter().filter(|name| task.languages.named(name).is_ok()).map(String::from).collect()
}

pub fn add(task: &mut Task, problem: &Problem) -> Result<()> {
    let time = problem.yaml.number("limits.compilation_time")?.unwrap_or(60.0);
    let memory = problem.size("limits.compilation_memory", Bytes::mib(1))?.unwrap_or(Bytes::gib(2));
    let mut keys = FLAGS.to_owned();
    for row in task.languages.iter().filter(|row| row.like.is_empty()) {
        let (name, memory) = (&row.name, memory.whole_mib());
        writeln!(
            keys,
            "{name}.compile_time_limit = '{time}s'\n{name}.compile_memory_limit = '{memory}MiB'"
        )
        .map_err(Error::machine)?;
    }
    if find_installed("pypy3").is_some() {
        keys += "pypy.extensions = ['py', 'py3']";
    } else {
        task.package.guess(
            "language.pypy",
            "CPython for Python, since pypy3, which Kattis uses, is not installed",
        );
    }
    amend_languages(task, &keys)?;
    // Of two rows that claim an extension, the one that was changed last has it.
    amend_languages(task, "pypy = {}")?;

    let codes = problem.yaml.words("languages")?;
    if !codes.is_empty() && codes != ["all"] {
        task.allowed_languages = Some(codes.iter().flat_map(|code| rows(task, code)).collect());
    }
    add_includes(task)
}

fn add_includes(task: &mut Task) -> Result<()> {
    let root = task.package.root.clone();
    for folder in
        list(&root, INCLUDE).into_iter().filter(|folder| root.through_text_links(folder).is_dir())
    {
        let code = name_of(&folder);
        let language = rows(task, &code).into_iter().next();
        if language.is_some() || code == "default" {
            let files = root.files_below(&folder).map_err(|cause| fault_in(&root, cause))?;
            task.includes.push(Include { language, files });
        }
    }
    // An included main often forks, to keep the solution's runs apart.
    task.allowed.processes = !task.includes.is_empty();
    Ok(())
}
