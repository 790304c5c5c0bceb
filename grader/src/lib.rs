//! A grader for IOI-style tasks.
//!
//! The command line is the interface; [`report`] is for programs that read or render its reports.
//! The work is done by the crates under `crates/`, which docs/architecture.md maps.

mod cli;

pub use cli::main;
pub use grader_base::error::{Blame, Error};

/// The [`Report`](report::Report) on one task, the [`Contest`](report::Contest) of several, and each
/// way to show them. This is the part of `grader_report` that stays the same in later releases.
pub mod report {
    pub use grader_report::model::*;
    pub use grader_report::{csv, feedback, html, json, junit, merge, merge_contests, xlsx};

    /// The report as text with ANSI styles, which the caller strips where they are not wanted.
    pub mod terminal {
        pub use grader_report::terminal::{Repeat, write, write_contest};
    }
}
