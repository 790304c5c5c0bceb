//! What every other part of the grader uses: errors, files, hashes, units and text.

pub mod bounds;
pub mod compare;
pub mod error;
pub mod files;
pub mod hash;
pub mod limits;
pub mod paths;
pub mod precision;
pub mod stand_ins;
pub mod sync;
pub mod text;
pub mod units;
pub mod verdict;

#[cfg(test)]
#[path = "../../../tests/support/seeded.rs"]
mod testing;
