//! A grader for IOI-style tasks.
//!
//! The command line is the interface; [`report`] is for programs that read or render its reports.
//! docs/architecture.md maps the modules.

mod authoring;
mod bounds;
mod cache;
mod check;
mod cli;
mod context;
mod digest;
mod error;
mod files;
mod judge;
mod language;
mod program;
pub mod report;
mod sandbox;
mod score;
mod sync;
mod task;
#[cfg(test)]
mod testing;
mod testset;
mod text;
mod units;
mod verdict;

pub use cli::main;
pub use error::{Blame, Error};
