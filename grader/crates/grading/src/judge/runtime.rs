//! Makes sure that a zero comes from the solution, and not from its language's runtime.

use super::{Built, Judge, Judged};
use crate::testset::ReadyTest;
use grader_base::verdict::Verdict;
use grader_engine::build::RunConditions;
use grader_engine::{Heap, Program};
use grader_sandbox::Ending;

impl Built {
    /// The program with the heap to try next, if the size of this one may have caused a memory limit.
    /// A heap can be full while the process is within the limit, and garbage in a heap that is not
    /// yet full can take the process past the limit.
    pub(super) fn with_another_heap(&self, judged: &Judged) -> Option<Self> {
        let program = self.program.as_ref()?;
        if !program.has_sized_heap() || judged.score().is_accepted() {
            return None;
        }
        let is_memory_limit = judged.verdict == Verdict::MemoryLimit;
        // A run that the sandbox has stopped has no ending.
        let is_too_large = is_memory_limit && judged.ending.is_none();
        let heap = match program.heap {
            Heap::USUAL if !is_memory_limit => return None,
            Heap::USUAL if !is_too_large => Heap::Larger,
            // A binary search: from 8 to 4, then to 2 or 6, and last to an odd number.
            Heap::Eighths(eighths) if eighths.is_multiple_of(2) => {
                let step = (1 << eighths.trailing_zeros()) / 2;
                Heap::Eighths(if is_too_large { eighths - step } else { eighths + step })
            }
            Heap::Eighths(_) | Heap::Larger => return None,
        };
        Some(Self { program: Some(Program { heap, ..program.clone() }), ..Self::default() })
    }

    /// Whether its result with another heap replaces the memory limit. Too small a heap can show as
    /// any failure, so a smaller one must earn points.
    pub(super) fn overturns_memory_limit(&self, again: &Judged) -> bool {
        if self.program.as_ref().is_some_and(|program| program.heap == Heap::Larger) {
            again.verdict != Verdict::MemoryLimit
        } else {
            again.score().is_accepted()
        }
    }
}

impl Judge<'_> {
    pub(super) fn confirm_out_of_memory(
        &self,
        built: &Built,
        test: &ReadyTest,
        judged: Judged,
        is_wanted: impl Fn() -> bool,
    ) -> Judged {
        let Some(resized) = built.with_another_heap(&judged) else { return judged };
        let again = self.measure(&resized, test, &is_wanted);
        let again = self.confirm_out_of_memory(&resized, test, again, is_wanted);
        if resized.overturns_memory_limit(&again) { again } else { judged }
    }

    /// `judged` as it is, or as a judge error if even a trivial program fails in its language.
    pub(super) fn confirm_runtime(
        &self,
        built: &Built,
        test: &ReadyTest,
        judged: Judged,
    ) -> Judged {
        let Some(program) = &built.program else { return judged };
        let has_run = !judged.wall.is_zero();
        if !has_run || !judged.verdict.is_zero() || judged.ending == Some(Ending::Exit(0)) {
            return judged;
        }
        let task = &self.context.task;
        let may_make_files = task.allowed.scratch_files && task.rules[test.rule].processes() == 1;
        let conditions = RunConditions { memory: task.limits.memory, may_make_files };
        let stderr = judged.excerpts.as_ref().map_or("", |excerpts| &excerpts.stderr);
        match self.context.engine.check_runtime(program, conditions, stderr) {
            Ok(()) => judged,
            Err(error) => Judged { verdict: Verdict::JudgeError, message: error.message, ..judged },
        }
    }
}
