//! The algorithm. docs/solver.md proves it.
//!
//! An express line from a to b has a *sum* x[a] + x[b] and a *span* x[b] - x[a]. Its diameter is
//! the larger of two values:
//!
//! - its *estimate*, which a few binary searches decide ([`window`]), and which [`sweep`]
//!   minimises over all express lines in one pass;
//! - the diameter of the *ring* that it closes ([`ring`]), which only grows with the span.
//!
//! The line with the best estimate nearly always closes a ring that is small enough, and then it
//! is the answer. If not, the span is bisected.

mod ring;
mod seek;
mod stairs;
mod sweep;
mod window;

use crate::network::Network;
use stairs::Stairs;
use window::Interval;

/// An express line and the diameter of the network that has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shortcut {
    pub diameter: i64,
    /// The two ends, the lower number first.
    pub stations: (usize, usize),
}

/// Finds an express line that makes the diameter least.
pub fn find_shortcut(network: &Network) -> Shortcut {
    let x = &network.positions;
    let stairs = Stairs::new(network);
    let span = |line: Shortcut| x[line.stations.1] - x[line.stations.0];

    // No express line makes the diameter worse, so any will do until a better one is found.
    let mut best = Shortcut { diameter: stairs.plain_diameter(), stations: (0, 1) };
    // The shortest line met whose ring, and not its estimate, decides its diameter.
    let mut ring_bound = None;

    let mut untried = Interval::new(1, x[x.len() - 1]);
    let mut longest = untried.max;
    while !untried.is_empty() {
        let spans = Interval::new(untried.min, longest);
        match sweep::best_estimate(&stairs, spans, best.diameter) {
            Some(line) if ring::exceeds(&stairs, span(line), line.diameter) => {
                ring_bound = Some(line);
                untried.max = span(line) - 1;
            }
            found => {
                best = found.unwrap_or(best);
                untried.min = longest + 1;
            }
        }
        longest = untried.middle();
    }

    if let Some(line) = ring_bound
        && let Some(diameter) =
            ring::diameter_between(&stairs, span(line), line.diameter, best.diameter)
    {
        best = Shortcut { diameter, ..line };
    }
    best
}
