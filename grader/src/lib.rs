//! A grader for IOI-style tasks.

mod bounds;
mod error;
mod files;
pub mod report;
mod score;
mod text;
mod units;
mod verdict;
