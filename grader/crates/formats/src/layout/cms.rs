//! What the layouts that are made for CMS have in common: its types of batch task, and its stubs.

use std::path::{Path, PathBuf};

use super::read::{existing, fault_in, has_stem, source_text};
use grader_base::error::Result;
use grader_base::files::name_of;
use grader_engine::language::Interface;
use grader_task::{Batch, Checker, OutputFile, Protocol, Rule, RuleId, Stub, Task, Wiring};

#[derive(Clone, Copy)]
pub enum BatchType {
    Batch,
    OutputOnly,
    BatchAndOutput,
}

/// The rule of the tests for which only a submitted file counts. A `Batch` task has no such rule.
pub const FILES_ONLY_RULE: RuleId = 1;
/// The rule of the tests of a `BatchAndOutput` task for which only the program counts.
pub const PROGRAM_ONLY_RULE: RuleId = 2;

pub fn batch_rules(kind: BatchType, batch: &Batch) -> Vec<Rule> {
    let output_files: &[_] = match kind {
        BatchType::Batch => &[OutputFile::Refused],
        BatchType::OutputOnly => &[OutputFile::Optional, OutputFile::Required],
        BatchType::BatchAndOutput => {
            &[OutputFile::Optional, OutputFile::Required, OutputFile::Refused]
        }
    };
    let mut rules = Vec::new();
    for &output_file in output_files {
        let mut checker = batch.checker.clone();
        // In this type, CMS tells the checker which of the two kinds of test it has.
        if matches!(kind, BatchType::BatchAndOutput)
            && let Checker::Program(call, Protocol::Cms) = &mut checker
        {
            let mode = if output_file == OutputFile::Required { "outputonly" } else { "batch" };
            call.args.insert(0, mode.into());
        }
        rules.push(Rule::Batch(Batch { checker, output_file, ..batch.clone() }));
    }
    rules
}

pub const STD_IO: &str = "std_io";
pub const FIFO_IO: &str = "fifo_io";

pub fn wiring_named(word: &str) -> Option<Wiring> {
    match word {
        STD_IO => Some(Wiring::Stdio),
        FIFO_IO => Some(Wiring::Fifo),
        _ => None,
    }
}

/// Makes a stub of `files` for each language that has a file with one of the names `mains`. Of the
/// `spare` files it takes the headers that `files` lack.
pub fn add_stubs(
    task: &mut Task,
    files: &[PathBuf],
    mains: &[&str],
    spare: &[PathBuf],
) -> Result<()> {
    let root = &task.package.root;
    for language in task.languages.iter() {
        let main = mains
            .iter()
            .find_map(|stem| files.iter().find(|file| language.owns(file) && has_stem(file, stem)));
        let Some(main) = main else { continue };
        let mut stub = Stub { language: language.name.clone(), files: vec![existing(root, main)?] };
        // The manager's source is left out, since a solution could read it through the compiler.
        let others = files.iter().filter(|file| *file != main && !has_stem(file, "manager"));
        let sources = others.filter(|file| language.owns(file) || language.is_header(file));
        for file in sources.chain(spare.iter().filter(|file| language.is_header(file))) {
            if stub.files.iter().any(|own| own.file_name() == file.file_name()) {
                continue;
            }
            match existing(root, file) {
                Ok(file) if file.is_file() => stub.files.push(file),
                Err(error) if is_named_in(&stub, file) => return Err(error),
                _ => {}
            }
        }
        task.stubs.push(stub);
    }
    if task.stubs.is_empty() {
        let cause = format!("the task links a {}, but the package has none", mains[0]);
        return Err(fault_in(&task.package.manifest, cause));
    }
    task.interface = Some(Interface::Function);
    Ok(())
}

fn is_named_in(stub: &Stub, file: &Path) -> bool {
    stub.files.iter().any(|own| source_text(own).contains(&name_of(file)))
}
