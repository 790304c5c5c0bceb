//! The search of `stress` and `harden`: a [`Pool`] gives out generated inputs, and [`shrink`] makes
//! one that a solution fails simpler.

mod input;
pub(crate) mod pool;
mod shrink;

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::{Duration, Instant};

pub use input::{Input, SMALL};
pub(crate) use pool::{Order, Pool};
pub use shrink::Shrunk;
pub(crate) use shrink::shrink;

use grader_base::error::Result;
use grader_base::sync::Locked;
use grader_grading::context::Context;
use grader_grading::judge::Judge;
use grader_sandbox::Workspace;
use grader_task::{Call, Task};

/// What all parts of one search share. Its inputs last as long as it does.
pub struct Search<'a> {
    pub context: &'a Context,
    pub judge: Judge<'a>,
    pub seed: u64,
    /// When no more inputs are made.
    pub end: Deadline,
    /// The subtasks that inputs are wanted for, each with all the subtasks that they must then be
    /// valid in.
    homes: Vec<(usize, Vec<usize>)>,
    folder: PathBuf,
    names_taken: AtomicUsize,
    warned: Mutex<HashSet<String>>,
    /// It holds `folder`, which goes when the grader ends, however it ends.
    _workspace: Workspace<'a>,
}

impl<'a> Search<'a> {
    /// `end` is asked once the task's checker is built.
    pub fn new(
        context: &'a Context,
        homes: Vec<(usize, Vec<usize>)>,
        seed: u64,
        end: impl FnOnce() -> Deadline,
    ) -> Result<Self> {
        let mut workspace = context.workspace()?;
        Ok(Self {
            context,
            judge: Judge::new(context)?,
            seed,
            end: end(),
            homes,
            folder: workspace.folder("search")?,
            names_taken: AtomicUsize::new(0),
            warned: Mutex::default(),
            _workspace: workspace,
        })
    }

    pub fn homes(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.homes.iter().map(|(home, _)| *home)
    }

    /// An unused path in the scratch folder.
    pub fn new_path(&self) -> PathBuf {
        self.folder.join(self.names_taken.fetch_add(1, SeqCst).to_string())
    }

    /// Gives only the first warning about each `subject`.
    pub fn warn_once(&self, subject: &str, warning: &str) {
        if self.warned.locked().insert(subject.to_owned()) {
            self.context.progress().warn(warning);
        }
    }
}

/// The moment at which some work must stop. It holds `None` if that is too far away for the clock.
#[derive(Clone, Copy)]
pub struct Deadline(Option<Instant>);

impl Deadline {
    pub fn after(start: Instant, time: Duration) -> Self {
        Self(start.checked_add(time))
    }

    pub fn has_passed(self) -> bool {
        self.0.is_some_and(|moment| Instant::now() >= moment)
    }
}

/// The task's generator, if the task has all that a search needs: that, and a model if its tests
/// need answers.
pub fn usable_generator(task: &Task) -> Option<&Call> {
    if task.jury.model.is_none() && task.default_rule().needs_answer() {
        return None;
    }
    task.jury.generator.as_ref()
}
