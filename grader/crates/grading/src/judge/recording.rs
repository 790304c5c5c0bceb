//! One run whose output the user wants to see, for `grader try`.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::{Built, Judge, Judged, crash};
use crate::run::{Execution, Mode};
use crate::testset::ReadyTest;
use grader_base::error::{Blame, Cannot, Result};
use grader_base::files;
use grader_engine::Program;
use grader_sandbox::{Run, Transcript};
use grader_task::Port;

/// All that a solution has printed, over all its passes and processes.
pub struct Recording {
    /// The file that gets its standard output.
    pub stdout: PathBuf,
    /// The file that gets what it writes to the task's named output file.
    pub named_output: PathBuf,
    pub stderr: String,
    /// One for each pass of an interactive task.
    pub transcripts: Vec<Transcript>,
}

impl Recording {
    fn start(folder: &Path) -> Result<Self> {
        let [stdout, named_output] = ["stdout", "named-output"].map(|name| folder.join(name));
        for path in [&stdout, &named_output] {
            File::create(path).cannot(Blame::Machine, "create", path)?;
        }
        Ok(Self { stdout, named_output, stderr: String::new(), transcripts: Vec::new() })
    }

    pub(super) fn add(&mut self, execution: Execution, program: &Program) -> Result<()> {
        let said = |run: &Run| crash::tidy(&run.stderr, &program.source_name);
        match execution {
            Execution::Batch(batch) => {
                self.stderr += &said(&batch.run);
                append(&batch.stdout, &self.stdout)?;
                if let (Port::File(_), Ok(output)) = (&batch.rule.output, &batch.output) {
                    append(output, &self.named_output)?;
                }
            }
            Execution::Interactive(talk) => {
                self.stderr.extend(talk.processes.iter().map(said));
                self.transcripts.push(talk.transcript);
            }
        }
        Ok(())
    }
}

fn append(from: &Path, to: &Path) -> Result<()> {
    let target = File::options().append(true).open(to);
    let copied = target.and_then(|mut target| files::copy_into(from, &mut target));
    copied.cannot(Blame::Machine, "write", to)
}

impl Judge<'_> {
    /// Judges one run, and keeps what it prints in `folder`.
    pub fn record(
        &self,
        built: &Built,
        test: &ReadyTest,
        folder: &Path,
    ) -> Result<(Judged, Recording)> {
        let limits = built.scaled(self.context.limits());
        let mut recording = Recording::start(folder)?;
        let judged = self.attempt_with(built, test, limits, Mode::Recorded, Some(&mut recording));
        if let Some(resized) = built.with_another_heap(&judged) {
            let folder = folder.join("again");
            files::create_folder(&folder)?;
            let (again, recording) = self.record(&resized, test, &folder)?;
            if resized.overturns_memory_limit(&again) {
                return Ok((again, recording));
            }
        }
        Ok((self.confirm_runtime(built, test, judged), recording))
    }
}
