//! One [`Report`], and each way to show it.

mod model;

pub use model::*;
