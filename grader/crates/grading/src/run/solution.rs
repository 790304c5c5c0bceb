//! Runs a solution, a contestant's or the model, on one input in the way that a [`Rule`] says.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use super::{BatchRun, Conversation, batch, conversation};
use crate::context::Context;
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files::{self, folder_of};
use grader_base::limits::Limits;
use grader_base::units::Bytes;
use grader_engine::Program;
use grader_sandbox::{Role, Spec, Workspace};
use grader_task::{Extras, Rule};

/// What happened, with the rule that it happened under. Its files last as long as the workspace.
pub enum Execution<'a> {
    Batch(Box<BatchRun<'a>>),
    Interactive(Box<Conversation<'a>>),
}

/// The files for one run of a solution on a test. Most tests have one pass.
#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub input: &'a Path,
    /// An empty file if the test has none.
    pub answer: &'a Path,
    /// From 0.
    pub number: usize,
}

impl<'a> Pass<'a> {
    pub fn first(input: &'a Path, answer: Option<&'a Path>) -> Self {
        Self { input, answer: answer.unwrap_or(Path::new("/dev/null")), number: 0 }
    }
}

/// What a run is for, as far as that changes how it is made.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Plain,
    /// Other programs may run beside it, so it gets [overtime](Spec::has_overtime).
    BesideOthers,
    /// The user wants to see all that it prints, and its conversation.
    Recorded,
}

/// A solution that is about to run.
pub(super) struct Starting<'a> {
    pub context: &'a Context,
    pub program: &'a Program,
    pub pass: Pass<'a>,
    pub limits: Limits,
    pub mode: Mode,
}

pub fn solution<'a>(
    context: &Context,
    workspace: &mut Workspace,
    rule: &'a Rule,
    program: &Program,
    pass: Pass,
    limits: Limits,
    mode: Mode,
) -> Result<Execution<'a>> {
    let starting = Starting { context, program, pass, limits, mode };
    Ok(match rule {
        Rule::Batch(rule) => Execution::Batch(batch::run(&starting, workspace, rule)?.into()),
        Rule::Interactive(rule) => {
            Execution::Interactive(conversation::run(&starting, workspace, rule)?.into())
        }
    })
}

impl Starting<'_> {
    /// One of its processes, in a working folder of the given name. `paths` are its first arguments.
    pub fn spec(
        &self,
        workspace: &mut Workspace,
        name: &str,
        paths: &[PathBuf],
        extras: &Extras,
    ) -> Result<Spec> {
        let task = &self.context.task;
        let mut spec = self.program.spec(paths, workspace.folder(name)?, self.limits);
        spec.argv.extend_from_slice(&extras.args);
        spec.may_make_files = task.allowed.scratch_files;
        spec.has_overtime = self.mode == Mode::BesideOthers;
        if self.mode == Mode::Recorded {
            spec.stderr_tail = Bytes::mib(4);
        }
        if task.allowed.processes {
            spec.role = Role::Script;
        }
        let Some(folder) = &extras.folder else { return Ok(spec) };
        // It gets links to copies, which neither lead to the task nor count as its own files.
        let copies = workspace.folder(&format!("{name}-files"))?;
        for (name, file) in task.package.root.files_below(folder).map_err(Error::task)? {
            let copy = copies.join(&name);
            let link = spec.workdir.join(&name);
            files::create_folder(folder_of(&copy))?;
            files::create_folder(folder_of(&link))?;
            fs::copy(&file, &copy).cannot(Blame::Machine, "copy", &file)?;
            symlink(&copy, &link).cannot(Blame::Machine, "create", &link)?;
        }
        spec.reads.push(copies);
        Ok(spec)
    }
}
