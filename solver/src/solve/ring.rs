//! The ring that an express line closes: the one bound that binary search cannot find.
//!
//! Steps i < j are `j.right - i.left` apart along the main line, and at least
//! `girth - (j.left - i.right)` apart the other way round, where the girth is the span plus c.
//! The ring's diameter is the largest, over all such pairs, of the smaller of the two.

use std::ops::Range;

use super::search::scattered;
use super::stairs::{Climber, FAR, Stairs};
use super::window::Interval;

/// Into how many arcs, at most, the steps are cut.
const ARCS: usize = 128;

/// Ranges of `i.right` that together hold every step, in a scattered order.
pub fn arcs(stairs: &Stairs) -> impl Iterator<Item = Interval> {
    let flights = stairs.landings.len() - 1;
    let count = flights.min(ARCS);
    let border = move |arc: usize| stairs.landings[arc * flights / count].right;
    scattered(count)
        .map(move |arc| Interval::new(border(arc) + 1, border(arc + 1)))
        .filter(|arc| !arc.is_empty())
}

/// A walk through the pairs of steps. No pair that either climber has passed is above the limit.
pub struct Ring<'a> {
    girth: i64,
    i: Climber<'a>,
    j: Climber<'a>,
}

impl<'a> Ring<'a> {
    pub fn new(stairs: &'a Stairs, span: i64) -> Self {
        let girth = span + i64::from(stairs.network.express);
        Self { girth, i: Climber::new(stairs), j: Climber::new(stairs) }
    }

    /// Whether a pair that starts in `arc` is above `limit`, which must be above the floor.
    pub fn exceeds(mut self, arc: Interval, limit: i64) -> bool {
        self.next_above(arc, limit).is_some()
    }

    /// The diameter, which must not be below `range`; `None` if it is beyond.
    pub fn diameter_in(mut self, range: Range<i64>) -> Option<i64> {
        let mut diameter = range.start;
        while diameter < range.end {
            match self.next_above(Interval::new(1 - FAR, FAR), diameter) {
                Some(distance) => diameter = distance,
                None => return Some(diameter),
            }
        }
        None
    }

    /// The distance of the next pair that is more than `limit` apart both ways round.
    ///
    /// The climbers leapfrog: j to the first step too far from i along the main line, then i to the
    /// first step too far from j the other way. The more room the ring has, the longer the leaps.
    fn next_above(&mut self, arc: Interval, limit: i64) -> Option<i64> {
        let mut passed = arc.min - 1;
        while passed < arc.max {
            let i = self.i.pass(passed)?;
            let j = self.j.pass(i.left + limit)?;
            let round = self.girth - (j.left - i.right);
            if round > limit {
                return Some(round.min(j.right - i.left));
            }
            passed = j.left + limit - self.girth;
        }
        None
    }
}
