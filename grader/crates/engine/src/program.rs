//! A built program, ready for the sandbox.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use blake3::Hash;

use super::SourceName;
use super::build::Toolchain;
use grader_base::limits::Limits;
use grader_base::text::fill;
use grader_base::units::Bytes;
use grader_sandbox::{Role, Run, Spec};

/// About how much memory a managed runtime needs besides its heap.
const RUNTIME_MEMORY: Bytes = Bytes::mib(48);

/// How much of the end of standard error is kept of a program that may print a long trace.
const STACK_TRACE: Bytes = Bytes::kib(64);

const HEAP: &str = "{heap_mib}";

/// How much of the memory limit a managed runtime is told to use for its heap.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Heap {
    /// So many eighths of the limit less what the runtime itself needs.
    Eighths(u64),
    /// More than the limit, so that only the sandbox bounds it.
    Larger,
}

impl Heap {
    pub const USUAL: Self = Self::Eighths(8);
}

#[derive(Clone)]
pub struct Program {
    /// Its file's name, for messages.
    pub title: String,
    pub source_name: SourceName,
    /// The hash of what it was built from. The compiler is left out, as machines differ in that.
    pub sources: Hash,
    /// The last arguments of every run.
    pub args: Vec<String>,
    pub role: Role,
    /// Its command, which may still hold the placeholders that depend on the limits.
    pub command: Vec<String>,
    pub reads: Vec<PathBuf>,
    /// Its values may hold the same placeholders.
    pub environment: BTreeMap<String, String>,
    /// False for a static executable, which is spared the cost of what runtimes may read.
    pub has_runtime: bool,
    pub heap: Heap,
    /// Absent if it was not built from source.
    pub toolchain: Option<Arc<Toolchain>>,
    /// The words with which its runtime says that it is out of memory.
    pub out_of_memory: Vec<String>,
}

impl Program {
    /// A run with no input, and its output in the log. `paths` are arguments before its own.
    pub fn spec(&self, paths: &[PathBuf], workdir: PathBuf, limits: Limits) -> Spec {
        let size = |word: &String| fill_sizes(word, limits.memory, self.heap);
        let mut argv: Vec<_> = self.command.iter().map(size).collect();
        argv.extend(paths.iter().map(|path| path.to_string_lossy().into_owned()));
        argv.extend_from_slice(&self.args);
        let mut spec = Spec::new(argv, workdir, self.role, limits);
        for (name, value) in &self.environment {
            spec.environment.insert(name.clone(), size(value));
        }
        if self.has_runtime {
            spec.stderr_tail = STACK_TRACE;
        }
        // Endless recursion then overflows the stack, which a sanitizer explains, before it passes
        // the memory limit.
        spec.stack = self.is_debug().then_some(Bytes(limits.memory.0 / 2));
        Spec { reads: self.reads.clone(), has_runtime: self.has_runtime, ..spec }
    }

    /// `limits` with the time that a solution in its language gets.
    pub fn scaled(&self, limits: Limits) -> Limits {
        match &self.toolchain {
            Some(toolchain) => toolchain.language.scaled(limits),
            None => limits,
        }
    }

    pub fn is_debug(&self) -> bool {
        self.toolchain.as_ref().is_some_and(|toolchain| toolchain.language.is_debug)
    }

    /// Whether the size of its heap is set from the memory limit.
    pub fn has_sized_heap(&self) -> bool {
        self.command.iter().chain(self.environment.values()).any(|word| word.contains(HEAP))
    }

    /// The words with which its runtime said that a failed run was out of memory, if it did.
    pub fn out_of_memory(&self, run: &Run) -> Option<&String> {
        // Only the last lines count, since an earlier one may be the program's own debugging. A
        // stack trace after the words can have any length.
        let mut lines_left = 8;
        for line in run.stderr.lines().rev() {
            let found = self.out_of_memory.iter().find(|words| line.contains(*words));
            lines_left -= u32::from(!is_stack_frame(line));
            if found.is_some() || lines_left == 0 {
                return found;
            }
        }
        None
    }
}

/// Whether a line is indented, or is a number and an address as in `12: 0xb78db3`.
fn is_stack_frame(line: &str) -> bool {
    let after_number = line.trim_start_matches(|letter: char| letter.is_ascii_digit());
    line.starts_with([' ', '\t']) || after_number.starts_with(": 0x")
}

/// `word` with the sizes that a managed runtime gets under a memory limit.
pub fn fill_sizes(word: &str, memory: Bytes, heap: Heap) -> String {
    let memory = memory.whole_mib();
    let usual = memory.saturating_sub(RUNTIME_MEMORY.whole_mib()).max(memory / 2);
    let heap = match heap {
        Heap::Eighths(eighths) => usual * eighths / 8,
        // A runtime keeps a part of its heap for young objects, which one large array cannot use.
        Heap::Larger => memory + memory / 4,
    };
    // The JVM refuses a larger stack.
    let stack = memory.min(1024);
    fill(word, &[(HEAP, &heap.to_string()), ("{stack_mib}", &stack.to_string())])
}
