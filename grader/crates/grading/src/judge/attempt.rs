//! One attempt of a submission at one test.

use std::fs::File;
use std::io;
use std::path::Path;

use super::result::{Judged, Measured};
use super::{Built, OutputNames, Recording};
use crate::check::{Judgement, check};
use crate::context::Context;
use crate::run::{self, BatchRun, Execution, Mode, Pass};
use crate::testset::ReadyTest;
use grader_base::error::{Blame, Cannot, Result};
use grader_base::limits::Limits;
use grader_base::text::Whitespace;
use grader_base::units::Bytes;
use grader_base::verdict::Verdict;
use grader_base::{bounds, files, text};
use grader_engine::Program;
use grader_sandbox::Workspace;
use grader_task::{Checker, Comparison, OutputFile};

pub struct Attempt<'a> {
    pub context: &'a Context,
    pub workspace: Workspace<'a>,
    pub test: &'a ReadyTest,
    pub limits: Limits,
    pub mode: Mode,
    /// Where all that the solution prints is kept, if the user wants to see it.
    pub recording: Option<&'a mut Recording>,
}

impl Attempt<'_> {
    pub fn judge(&mut self, built: &Built, names: &OutputNames) -> Result<Judged> {
        let test = self.test;
        let rule = &self.context.task.rules[self.test.rule];
        let file =
            built.outputs.get(&test.name).filter(|_| rule.output_file() != OutputFile::Refused);
        if let (Some(file), Some(checker)) = (file, rule.answer_checker()) {
            return self.judge_file(checker, file);
        }
        let (verdict, message) = match (rule.output_file(), &built.program) {
            (OutputFile::Refused | OutputFile::Optional, Some(program)) => {
                return self.judge_program(program);
            }
            (OutputFile::Refused | OutputFile::Optional, None) if built.compile_error => {
                (Verdict::CompileError, String::new())
            }
            (OutputFile::Refused, None) => (
                Verdict::WrongAnswer,
                "this test takes no output file, and no program was submitted".into(),
            ),
            _ => (Verdict::WrongAnswer, format!("no {} was submitted", names.of(&test.name))),
        };
        Ok(Measured { test, runs: &[], program: None }.zero(verdict, message))
    }

    /// The result of the last pass, with the largest time and memory of any.
    fn judge_program(&mut self, program: &Program) -> Result<Judged> {
        let mut judged = self.judge_pass(program, self.test.first_pass())?;
        let mut number = 0;
        while let Some(written) = judged.next_input.take() {
            number += 1;
            let input = self.workspace.file("next-input");
            std::fs::rename(&written, &input).cannot(Blame::Machine, "move", &written)?;
            let pass = Pass { input: &input, number, ..self.test.first_pass() };
            let Judged { cpu, wall, memory, .. } = judged;
            judged = self.judge_pass(program, pass)?;
            judged.cpu = judged.cpu.max(cpu);
            judged.wall = judged.wall.max(wall);
            judged.memory = judged.memory.max(memory);
        }
        if number > 0 && judged.verdict != Verdict::Accepted {
            judged.message = format!("in pass {}: {}", number + 1, judged.message);
        }
        Ok(judged)
    }

    fn judge_pass(&mut self, program: &Program, pass: Pass) -> Result<Judged> {
        let (context, limits) = (self.context, self.limits);
        let rule = &context.task.rules[self.test.rule];
        let execution =
            run::solution(context, &mut self.workspace, rule, program, pass, limits, self.mode)?;
        let judged = match &execution {
            Execution::Batch(batch) => self.judge_batch(program, batch, pass),
            Execution::Interactive(talk) => self.judge_conversation(program, talk, pass),
        };
        if let Some(recording) = &mut self.recording {
            recording.add(execution, program)?;
        }
        Ok(judged)
    }

    fn judge_batch(&mut self, program: &Program, batch: &BatchRun, pass: Pass) -> Judged {
        let measured = Measured {
            test: self.test,
            runs: std::slice::from_ref(&batch.run),
            program: Some(program),
        };
        if !batch.run.succeeded() {
            return measured.failed(0);
        }
        match &batch.output {
            // The user's own input may have no answer to check against.
            Ok(_) if self.test.answer.is_none() => {
                measured.checked(Ok(Judgement { outcome: 1.0, ..Judgement::default() }), None)
            }
            Ok(output) => {
                measured.checked(self.check(&batch.rule.checker, pass, output), Some(output))
            }
            Err(why) => measured.zero(Verdict::WrongAnswer, why.clone()),
        }
    }

    fn judge_file(&mut self, checker: &Checker, file: &Path) -> Result<Judged> {
        let measured = Measured { test: self.test, runs: &[], program: None };
        let most = self.context.task.limits.output;
        if Bytes(file.metadata().cannot(Blame::Usage, "read", file)?.len()) > most {
            return Ok(
                measured.zero(Verdict::OutputLimit, format!("the file is larger than {most}"))
            );
        }
        let output = self.workspace.file("output");
        let size = copy(file, &output, false).cannot(Blame::Machine, "copy", file)?;
        let mut judgement = self.check(checker, self.test.first_pass(), &output);
        // A file that PowerShell has written is UTF-16, which no checker reads. But an output may
        // also be binary and only look like UTF-16, so it is decoded only if it fails as it is.
        let is_exact = matches!(checker, Checker::Compare(Comparison::Exact))
            && self.context.task.whitespace == Whitespace::Raw;
        if !is_exact
            && !judgement.as_ref().is_ok_and(|judgement| judgement.score().is_accepted())
            && copy(file, &output, true).cannot(Blame::Machine, "copy", file)? != size
        {
            judgement = self.check(checker, self.test.first_pass(), &output);
        }
        Ok(measured.checked(judgement, Some(&output)))
    }

    pub(super) fn check(
        &mut self,
        checker: &Checker,
        pass: Pass,
        output: &Path,
    ) -> Result<Judgement> {
        check(self.context, &mut self.workspace, checker, pass, output)
    }
}

/// Returns the size of the copy.
fn copy(from: &Path, to: &Path, as_utf8: bool) -> io::Result<u64> {
    let mut source = files::open(from, bounds::TEST_FILE)?;
    let mut target = File::create(to)?;
    if as_utf8 {
        return io::copy(&mut text::decoded(source)?, &mut target);
    }
    io::copy(&mut source, &mut target)
}
