//! Making and checking a task. These functions return what they found; the command line shows it.

pub mod add;
pub mod harden;
pub mod init;
pub mod own_input;
pub mod regenerate;
pub mod remove;
pub mod search;
pub mod stress;
mod validate;
pub mod verify;
