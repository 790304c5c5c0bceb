//! The layouts in which tasks are stored. [`layout`] has a folder for each, with its reader and any
//! writer, and [`export`] turns a task of one into a package of another.

pub mod export;
pub mod layout;
pub mod open;
mod writing;

#[cfg(test)]
#[path = "../../../tests/support/seeded.rs"]
mod testing;

#[cfg(test)]
#[path = "../../../tests/support/engine.rs"]
mod test_engine;
