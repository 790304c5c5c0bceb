//! Starts a task's programs in the sandbox. What their results are worth is decided elsewhere.

mod batch;
mod conversation;
mod helper;
mod solution;
mod wiring;

pub use batch::BatchRun;
pub use conversation::Conversation;
pub use helper::{HelperJob, HelperRun, printed};
pub use solution::{Execution, Mode, Pass, solution};
pub use wiring::of_task as wiring_of_task;
