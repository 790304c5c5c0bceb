//! A test whose output is checked once it is complete: a program's, or a submitted file.

use std::fs::File;
use std::io;
use std::path::Path;

use super::entry::output_file_name;
use super::result::Measured;
use super::{Entrant, Judge};
use crate::check::{self, Evidence};
use crate::error::{Blame, Cannot, Result};
use crate::report::TestResult;
use crate::sandbox::Cell;
use crate::task::Task;
use crate::testset::Case;
use crate::units::Bytes;
use crate::verdict::Verdict;
use crate::{bounds, files, text};

pub fn judge(judge: &Judge, cell: &mut Cell, entrant: &Entrant, case: &Case) -> Result<TestResult> {
    let task = &judge.context.task;
    let files_only = is_output_only(task, &case.name);
    let output = cell.file("output");
    let runs = match (entrant.outputs.get(&case.name), &entrant.program) {
        (Some(submitted), _) => {
            if Bytes(submitted.metadata().cannot(Blame::Usage, "read", submitted)?.len())
                > task.limits.output
            {
                let message = format!("the file is larger than {}", task.limits.output);
                return Ok(Measured::new(case, &[]).zero(Verdict::OutputLimit, message));
            }
            copy_submitted(submitted, &output)?;
            Vec::new()
        }
        (None, Some(program)) if !files_only => {
            let mut spec = program.spec(cell.folder("solution")?, task.limits);
            (spec.stdin, spec.stdout) = (Some(case.input.path.clone()), Some(output.clone()));
            let runs = vec![cell.run(spec)?];
            if !runs[0].succeeded() {
                return Ok(Measured::new(case, &runs).failed(program, &runs[0], ""));
            }
            runs
        }
        _ if entrant.compile_error && !files_only => {
            return Ok(Measured::new(case, &[]).zero(Verdict::CompileError, String::new()));
        }
        _ => {
            let message = format!("no {} was submitted", output_file_name(&case.name));
            return Ok(Measured::new(case, &[]).zero(Verdict::WrongAnswer, message));
        }
    };
    let mode = check::mode(task, files_only);
    let judgement = judge.checker.check(cell, &Evidence { mode, ..Evidence::new(case, &output) });
    Ok(Measured::new(case, &runs).judged(judgement, Some(&output)))
}

fn is_output_only(task: &Task, test: &str) -> bool {
    let subtasks = task.subtasks.iter().filter(|subtask| subtask.output_only);
    subtasks.flat_map(|subtask| &subtask.own_tests).any(|&index| task.tests[index].name == test)
}

/// A file that PowerShell has written is UTF-16, which no checker reads.
fn copy_submitted(from: &Path, to: &Path) -> Result<()> {
    let copy = || {
        let mut source = text::decoded(files::open(from, bounds::TEST_FILE)?)?;
        io::copy(&mut source, &mut File::create(to)?).map(drop)
    };
    copy().cannot(Blame::Machine, "copy", from)
}
