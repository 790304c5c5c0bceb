//! What every command that works on a task has at hand.

use crate::program::Workshop;
use crate::task::Task;

/// News from long work. The command line decides how it is shown.
#[derive(Clone, Copy)]
pub enum Event<'a> {
    /// A new stretch of work; no steps means that its length is unknown.
    Stage {
        title: &'a str,
        steps: usize,
    },
    Advance {
        steps: usize,
        latest: &'a str,
    },
    Warning(&'a str),
}

pub struct Context {
    pub task: Task,
    pub workshop: Workshop,
    pub tell: Box<dyn Fn(Event) + Send + Sync>,
}

impl Context {
    pub fn stage(&self, title: &str, steps: usize) {
        (self.tell)(Event::Stage { title, steps });
    }

    pub fn advance(&self, steps: usize, latest: &str) {
        (self.tell)(Event::Advance { steps, latest });
    }

    pub fn warn(&self, warning: impl AsRef<str>) {
        (self.tell)(Event::Warning(warning.as_ref()));
    }
}
