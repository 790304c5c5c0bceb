//! The ring that an express line closes: the one bound that binary search cannot find.
//!
//! Steps i < j are `j.right - i.left` apart along the main line, and at least
//! `girth - (j.left - i.right)` apart the other way round, where the girth is the span plus c.
//! The ring's diameter is the largest, over all such pairs, of the smaller of the two.

use super::seek;
use super::stairs::Stairs;

/// Whether the ring's diameter is above `limit`, which must be above the floor.
pub fn exceeds(stairs: &Stairs, span: i64, limit: i64) -> bool {
    Walk::new(stairs, span).next_above(limit).is_some()
}

/// The ring's diameter, given that it is at least `low`; `None` if it is `high` or more.
pub fn diameter_between(stairs: &Stairs, span: i64, low: i64, high: i64) -> Option<i64> {
    let mut walk = Walk::new(stairs, span);
    let mut diameter = low;
    while diameter < high {
        match walk.next_above(diameter) {
            Some(distance) => diameter = distance,
            None => return Some(diameter),
        }
    }
    None
}

/// Two cursors on the steps. No pair that either has passed is above the limit.
struct Walk<'a> {
    stairs: &'a Stairs<'a>,
    girth: i64,
    i: usize,
    j: usize,
}

impl<'a> Walk<'a> {
    fn new(stairs: &'a Stairs, span: i64) -> Self {
        Self { stairs, girth: span + stairs.express, i: 0, j: 0 }
    }

    /// The distance of the next pair that is more than `limit` apart both ways round.
    ///
    /// The cursors leapfrog: j to the first step too far from i along the main line, then i to the
    /// first step too far from j the other way. The more room the ring has, the longer the leaps.
    fn next_above(&mut self, limit: i64) -> Option<i64> {
        let Self { stairs, girth, .. } = *self;
        let steps = &stairs.steps[..];
        loop {
            let i = stairs.reach(*steps.get(self.i)?);
            self.j = seek::forward(steps, self.j, |&j| stairs.reach(j).right - i.left <= limit);
            let j = stairs.reach(*steps.get(self.j)?);

            let round = |right: i64| girth - (j.left - right);
            if round(i.right) > limit {
                return Some(round(i.right).min(j.right - i.left));
            }
            self.i = seek::forward(steps, self.i + 1, |&i| round(stairs.reach(i).right) <= limit);
        }
    }
}
