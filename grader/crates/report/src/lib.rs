//! The [`Report`] on one task, the [`Contest`] of several, and each way to show them.

mod assemble;
mod columns;
mod contest;
pub mod csv;
pub mod feedback;
pub mod html;
pub mod json;
pub mod junit;
pub mod markup;
mod merge;
pub mod model;
mod scoreboard;
mod summary;
pub mod table;
pub mod terminal;
pub mod xlsx;

pub use contest::NOTHING_FOR_TASK;
pub use merge::{can_compare_rules, merge, merge_contests};
pub use model::*;
