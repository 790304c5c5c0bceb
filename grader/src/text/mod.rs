//! Text as people save it, and as it may safely be shown.

mod printable;

pub use printable::{printable, printable_line};
