//! The task folders that are built into the grader. build.rs lists their files.

pub type Files = &'static [(&'static str, &'static [u8])];

/// Each task's name and files; the first is the template.
pub const TASKS: &[(&str, Files)] = include!(concat!(env!("OUT_DIR"), "/bundled.rs"));
