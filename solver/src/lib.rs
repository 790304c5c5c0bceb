//! IOI 2016 "Shortcut": where to build one express line so that the diameter is least.
//!
//! ```
//! use solver::{Network, find_shortcut};
//!
//! let network = Network::new(&[10, 20, 20], &[0, 40, 0, 30], 10)?;
//! let best = find_shortcut(&network);
//! assert_eq!((best.diameter, best.stations), (80, (1, 3)));
//! # Ok::<(), solver::InputError>(())
//! ```

mod cli;
mod error;
mod explain;
mod generate;
mod input;
mod network;
mod os;
mod shrink;
mod solve;

pub use cli::main;
pub use error::InputError;
pub use generate::generate;
pub use input::read_network;
pub use network::Network;
pub use solve::{Shortcut, find_shortcut};

// The unit tests share the reference solutions, which know this crate by its name.
#[cfg(test)]
extern crate self as solver;
#[cfg(test)]
#[path = "../tests/reference/mod.rs"]
mod reference;
