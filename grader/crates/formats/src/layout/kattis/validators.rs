//! Finds a Kattis package's validators.

use super::names::*;
use std::path::Path;

use super::problem::Problem;
use crate::layout::read::{existing, fault_in, has_extension, inside, list, program};
use grader_base::error::Result;
use grader_base::files::name_of;
use grader_task::{Call, Task};

pub fn output_validator(problem: &Problem) -> Result<Option<Call>> {
    let root = problem.root;
    if problem.is_legacy && !problem.needs_validator {
        return Ok(None);
    }
    if root.join("output_validator").is_dir() {
        let entries = list(root, "output_validator");
        let folder = match &entries[..] {
            [only] if only.is_dir() => only.clone(),
            _ => root.join("output_validator"),
        };
        return Ok(Some(program(existing(root, folder)?)));
    }
    let mut all = list(root, OUTPUT_VALIDATORS);
    all.retain(|path| !is_support(path));
    let folder = root.join(OUTPUT_VALIDATORS);
    match &all[..] {
        [only] => Ok(Some(program(existing(root, only)?))),
        [] if problem.needs_validator => {
            Err(fault_in(&folder, "the package needs an output validator, but has none"))
        }
        [] => Ok(None),
        _ => Err(fault_in(&folder, "more than one output validator is not supported")),
    }
}

/// The warning for a legacy package that has an output validator, and does not ask for it.
pub fn unused_output_validator(Problem { root, .. }: &Problem) -> Option<String> {
    let mut all =
        [OUTPUT_VALIDATORS, "output_validator"].into_iter().flat_map(|name| list(root, name));
    let unused = root.name_of(&all.find(|path| !is_support(path))?);
    Some(format!("{unused} is not used, since {MANIFEST} does not say `{VALIDATION}: custom`"))
}

/// Whether a file in a folder of programs is not a program, but a header, a README or the like.
pub fn is_support(path: &Path) -> bool {
    let is_text = ["h", "hpp", "md", "txt"].iter().any(|extension| has_extension(path, extension));
    is_text || path.ends_with("__pycache__") || name_of(path).to_lowercase().starts_with("readme")
}

pub fn input_validators(task: &mut Task) -> Result<Vec<Call>> {
    let root = &task.package.root;
    let mut validators = Vec::new();
    for path in
        [INPUT_VALIDATORS, "input_format_validators"].iter().flat_map(|folder| list(root, folder))
    {
        if has_extension(&path, "ctd") || has_extension(&path, "viva") {
            let name = root.name_of(&path);
            task.jury.unchecked.push(format!(
                "{name} is not run: the languages of checktestdata and Viva are not supported"
            ));
        } else if !is_support(&path) {
            validators.push(program(inside(root, path)?));
        }
    }
    Ok(validators)
}
