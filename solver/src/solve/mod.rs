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
//! is the answer. If not, the span is bisected against just the arc of the ring that is too long.

mod ring;
mod search;
mod stairs;
mod sweep;
mod window;

use crate::network::Network;
use ring::Ring;
use stairs::Stairs;
use window::Interval;

/// An express line and the diameter of the network that has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shortcut {
    pub diameter: i64,
    /// The two ends, the lower number first.
    pub stations: (usize, usize),
}

/// The line with the best estimate among those that span at most `longest`.
#[derive(Clone, Copy)]
struct Record {
    line: Shortcut,
    longest: i64,
}

/// Finds an express line that makes the diameter least.
pub fn find_shortcut(network: &Network) -> Shortcut {
    let x = &network.positions;
    let stairs = Stairs::new(network);
    let span = |line: Shortcut| x[line.stations.1] - x[line.stations.0];
    let ring = |line: Shortcut| Ring::new(&stairs, span(line));

    // No express line makes the diameter worse, so any will do until a better one is found.
    let any_line = Shortcut { diameter: stairs.plain_diameter(), stations: (0, 1) };
    let whole = Interval::new(1, x[x.len() - 1]);
    let Some(line) = sweep::best_estimate(&stairs, whole, any_line.diameter) else {
        return any_line;
    };

    // Ever longer lines with ever better estimates, none refuted by an arc looked at so far.
    let mut records = vec![Record { line, longest: whole.max }];
    let none = Record { line: any_line, longest: 0 };
    // The shortest line whose ring is known to be larger than its estimate.
    let mut refuted = None;

    for arc in ring::arcs(&stairs) {
        let refutes = |line: Shortcut| ring(line).exceeds(arc, line.diameter);
        while let Some(record) = records.pop_if(|record| refutes(record.line)) {
            refuted = Some(record.line);
        }
        // Bisect the spans between the last record and the refuted line.
        while let Some(too_long) = refuted.map(span)
            && let last = *records.last().unwrap_or(&none)
            && last.longest + 1 < too_long
        {
            let longest = last.longest.midpoint(too_long);
            let spans = Interval::new(last.longest + 1, longest);
            match sweep::best_estimate(&stairs, spans, last.line.diameter) {
                Some(line) if refutes(line) => refuted = Some(line),
                found => records.push(Record { line: found.unwrap_or(last.line), longest }),
            }
        }
    }

    // Longer lines than the refuted one close larger rings, so it is the only rival.
    let best = records.last().unwrap_or(&none).line;
    let rival = refuted.and_then(|line| {
        let diameter = ring(line).diameter_in(line.diameter..best.diameter)?;
        Some(Shortcut { diameter, ..line })
    });
    rival.unwrap_or(best)
}

#[cfg(test)]
mod tests;
