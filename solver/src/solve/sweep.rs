//! Finds the express line with the best estimate: the least limit whose window holds it.

use std::ops::Range;

use super::Shortcut;
use super::search::{scattered, seek};
use super::stairs::Stairs;
use super::window::{Interval, Window};

/// How many left ends are tried together. Few under test, so that small networks have many blocks.
const BLOCK: usize = if cfg!(test) { 2 } else { 2048 };

/// The line with one of `spans` whose estimate is least, if that is below `to_beat`.
///
/// Bisecting the limit over all stations would sweep them fifty times. Instead each block is asked
/// once whether it beats the record, and only then is bisected. In a scattered order, few do.
pub fn best_estimate(stairs: &Stairs, spans: Interval, to_beat: i64) -> Option<Shortcut> {
    let x = &stairs.network.positions[..];
    let mut best = None;
    let mut limit = to_beat - 1;
    let mut window = Window::new(stairs, spans, limit)?;

    let candidates = left_ends(x, window);
    for block in scattered(candidates.len().div_ceil(BLOCK)) {
        let start = candidates.start + block * BLOCK;
        let block = start..candidates.end.min(start + BLOCK);
        let Some(mut stations) = find_line(x, block.clone(), window) else {
            continue;
        };
        let mut too_low = stairs.floor;
        while limit - too_low > 1 {
            let middle = too_low.midpoint(limit);
            match Window::new(stairs, spans, middle).and_then(|w| find_line(x, block.clone(), w)) {
                Some(better) => (limit, stations) = (middle, better),
                None => too_low = middle,
            }
        }
        best = Some(Shortcut { diameter: limit, stations });
        limit -= 1;
        match Window::new(stairs, spans, limit) {
            Some(tighter) => window = tighter,
            None => break,
        }
    }
    best
}

/// The stations among `x` at which a line in the window could start: 2 x[a] = sum - span.
fn left_ends(x: &[i64], Window { sum, span }: Window) -> Range<usize> {
    x.partition_point(|&xa| 2 * xa < sum.min - span.max)
        ..x.partition_point(|&xa| 2 * xa <= sum.max - span.min)
}

/// A line in the window whose left end is in `block`.
fn find_line(x: &[i64], block: Range<usize>, window: Window) -> Option<(usize, usize)> {
    let Window { sum, span } = window;
    let ends = left_ends(&x[block.clone()], window);
    let ends = block.start + ends.start..block.start + ends.end;

    // The least x[b] allowed falls as a nears the turn, and rises after it.
    let turn = ends.start + x[ends.clone()].partition_point(|&xa| sum.min - xa > span.min + xa);
    let highest = |xa: i64| (sum.max - xa).min(span.max + xa);
    first_fit(x, (ends.start..turn).rev(), |xa| sum.min - xa, highest)
        .or_else(|| first_fit(x, turn..ends.end, |xa| span.min + xa, highest))
}

/// The first of `ends` with a station from `lowest` to `highest`. `lowest` must rise along `ends`.
fn first_fit(
    x: &[i64],
    ends: impl Iterator<Item = usize> + Clone,
    lowest: impl Fn(i64) -> i64,
    highest: impl Fn(i64) -> i64,
) -> Option<(usize, usize)> {
    let first = ends.clone().next()?;
    let mut b = x.partition_point(|&xb| xb < lowest(x[first]));
    for a in ends {
        let lowest = lowest(x[a]);
        b = seek(x, b, |&xb| xb < lowest);
        if *x.get(b)? <= highest(x[a]) {
            return Some((a, b));
        }
    }
    None
}
