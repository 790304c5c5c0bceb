//! Says why a network with an express line has the diameter that it has.

mod farthest;
mod svg;

use std::io::{self, Write};

use crate::network::Network;
use crate::solve::find_shortcut;
pub use farthest::farthest_pair;
use farthest::{Pair, farthest_on_line};
pub use svg::MAX_DRAWN;

pub struct Explanation<'a> {
    network: &'a Network,
    line: (usize, usize),
    farthest: Pair,
    /// The diameter with the best express line, and with none.
    least: i64,
    plain: i64,
}

/// A part of the way between the farthest pair.
#[derive(Clone, Copy)]
enum Leg {
    Spur(usize),
    Main(usize, usize),
    Express,
}

impl<'a> Explanation<'a> {
    /// Explains the express line between stations a < b, or else the best one.
    pub fn new(network: &'a Network, line: Option<(usize, usize)>) -> Self {
        let best = find_shortcut(network);
        let line = line.unwrap_or(best.stations);
        Self {
            network,
            line,
            farthest: farthest_pair(network, line),
            least: best.diameter,
            plain: farthest_on_line(network, 0..network.stations()).distance,
        }
    }

    pub fn describe(&self, out: &mut dyn Write) -> io::Result<()> {
        let (a, b) = self.line;
        let Pair { distance, from, to } = self.farthest;
        writeln!(out, "express line   {a} to {b}, {}", self.judgement())?;
        writeln!(out, "diameter       {distance} ({} with no express line)", self.plain)?;
        writeln!(out, "farthest pair  {} and {}", self.end(from), self.end(to))?;
        for leg in self.route() {
            let name = match leg {
                Leg::Spur(station) => format!("spur of {station}"),
                Leg::Main(from, to) => format!("main line from {from} to {to}"),
                Leg::Express => format!("express line from {a} to {b}"),
            };
            writeln!(out, "{:>13}  {name}", self.length(leg))?;
        }
        Ok(())
    }

    fn judgement(&self) -> String {
        if self.farthest.distance > self.least {
            format!("not the best, which gives {}", self.least)
        } else if self.least == self.plain {
            "though none helps".into()
        } else {
            "one of the best".into()
        }
    }

    fn end(&self, station: usize) -> String {
        match self.network.spurs[station] {
            0 => format!("station {station}"),
            _ => format!("the spur end of {station}"),
        }
    }

    /// A shortest way between the farthest pair, without its empty legs.
    fn route(&self) -> Vec<Leg> {
        let ((a, b), Pair { from, to, distance }) = (self.line, self.farthest);
        let mut route = vec![Leg::Spur(from), Leg::Main(from, to), Leg::Spur(to)];
        if route.iter().map(|&leg| self.length(leg)).sum::<i64>() > distance {
            route.splice(1..2, [Leg::Main(from, a), Leg::Express, Leg::Main(b, to)]);
        }
        route.retain(|&leg| self.length(leg) > 0);
        route
    }

    fn length(&self, leg: Leg) -> i64 {
        let Network { positions, spurs, express } = self.network;
        match leg {
            Leg::Spur(station) => spurs[station].into(),
            Leg::Main(from, to) => (positions[to] - positions[from]).abs(),
            Leg::Express => (*express).into(),
        }
    }
}
