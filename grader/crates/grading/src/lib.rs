//! Grades submissions on a task: finds them, builds them, runs them on the tests, and scores them.
//!
//! The way of a submission leads through [`submissions`], [`grade`], [`judge`] and [`run`]. A
//! [`context::Context`] joins the task with the engine, and [`testset`] makes its tests ready.

pub mod check;
pub mod context;
pub mod grade;
pub mod hints;
pub mod judge;
pub mod run;
pub mod score;
pub mod submissions;
pub mod testset;

#[cfg(test)]
#[path = "../../../tests/support/seeded.rs"]
mod testing;

#[cfg(test)]
#[path = "../../../tests/support/engine.rs"]
mod test_engine;
