//! The layouts in which tasks are stored: [`layout`] reads them, and [`export`] writes them.

pub mod export;
pub mod layout;

#[cfg(test)]
#[path = "../../../tests/support/seeded.rs"]
mod testing;
