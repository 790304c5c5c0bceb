//! Runs one of the task's own programs.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::Pass;
use crate::context::Context;
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::limits::Limits;
use grader_base::units::Bytes;
use grader_base::{bounds, files, text};
use grader_engine::Program;
use grader_sandbox::{Run, Spec, Workspace, machine};
use grader_task::Call;

/// How much is read of a file that a helper wrote, and of the end of its standard error. A verdict
/// comes after any log, and testlib's can be 32,000 bytes long.
const REPLY: Bytes = Bytes::kib(64);

/// A run of a helper that has not started yet. The caller sets the fields that it needs.
pub struct HelperJob {
    /// As in "the checker (check.cpp)".
    title: String,
    program: Program,
    /// Its empty working folder.
    pub folder: PathBuf,
    /// Its first arguments, all of which it may read.
    pub paths: Vec<PathBuf>,
    /// The files outside its folder that it may write.
    pub writes: Vec<PathBuf>,
    pub stdin: Option<PathBuf>,
    pub stdout: PathBuf,
    pub limits: Limits,
}

pub struct HelperRun {
    pub job: HelperJob,
    pub run: Run,
}

impl HelperJob {
    /// A job with an empty folder. `role` is a word such as "checker".
    pub fn new(
        context: &Context,
        workspace: &mut Workspace,
        role: &str,
        call: &Call,
    ) -> Result<Self> {
        Self::for_pass(context, workspace, role, call, Pass::first(Path::new(""), None))
    }

    /// A job for one pass of a test. After the first pass, its folder keeps what it has left there.
    pub fn for_pass(
        context: &Context,
        workspace: &mut Workspace,
        role: &str,
        call: &Call,
        pass: Pass,
    ) -> Result<Self> {
        let mut program = context.helper(call)?;
        program.environment.extend(call.surroundings.environment.clone());
        let folder = if pass.number == 0 { workspace.folder(role)? } else { workspace.path(role) };
        for (name, file) in &call.surroundings.files {
            let copy = folder.join(name);
            files::create_folder(files::folder_of(&copy))?;
            files::write_disposable(&copy, |out| files::copy_into(file, out))?;
        }
        Ok(Self {
            title: format!("the {role} ({})", program.title),
            program,
            folder,
            paths: Vec::new(),
            writes: Vec::new(),
            stdin: None,
            stdout: workspace.file(&format!("{role}-stdout")),
            limits: context.task.helper_limits(),
        })
    }

    pub fn run(self, workspace: &mut Workspace) -> Result<HelperRun> {
        Ok(HelperRun { run: workspace.run(self.spec())?, job: self })
    }

    pub(super) fn spec(&self) -> Spec {
        let mut spec = self.program.spec(&self.paths, self.folder.clone(), self.limits);
        spec.reads.extend_from_slice(&self.paths);
        spec.writes.extend_from_slice(&self.writes);
        spec.stderr_tail = REPLY;
        Spec { stdin: self.stdin.clone(), stdout: Some(self.stdout.clone()), ..spec }
    }
}

impl HelperRun {
    /// The start of its standard output.
    pub fn printed(&self) -> String {
        read_start(&self.job.stdout).unwrap_or_default()
    }

    /// The start of a file that it left in its folder.
    pub fn wrote(&self, name: &str) -> Option<String> {
        read_start(&self.job.folder.join(name))
    }

    /// The error for a helper that misbehaved. `how` goes after its name, as in "exited with code
    /// 3".
    pub fn fault(&self, how: impl Display) -> Error {
        match machine::check_disk_room(&self.job.folder) {
            Ok(()) => Error::task(format!("{} {how}", self.job.title)),
            Err(full_disk) => full_disk,
        }
    }

    pub fn check_success(&self) -> Result<()> {
        if self.run.succeeded() { Ok(()) } else { Err(self.fault(self.run.explain())) }
    }
}

/// What a helper, which must succeed, prints for a short `input`.
pub fn printed(context: &Context, role: &str, call: &Call, input: &str) -> Result<String> {
    let mut workspace = context.workspace()?;
    let stdin = workspace.file("stdin");
    std::fs::write(&stdin, input).cannot(Blame::Machine, "write", &stdin)?;
    let job =
        HelperJob { stdin: Some(stdin), ..HelperJob::new(context, &mut workspace, role, call)? };
    let helper = job.run(&mut workspace)?;
    helper.check_success()?;
    let printed = text::read(&helper.job.stdout, bounds::MANIFEST);
    printed.map_err(|error| helper.fault(format!("printed what cannot be read: {error}")))
}

fn read_start(path: &Path) -> Option<String> {
    // Following a link could copy one of the user's files into a report.
    if path.is_symlink() {
        return None;
    }
    Some(String::from_utf8_lossy(&files::read_head(path, REPLY).ok()?).into_owned())
}
