//! The sums and spans of the express lines that might bring the diameter within a limit.

use super::stairs::{FAR, Reach, Stairs};

/// The integers from `min` to `max`, both included.
#[derive(Clone, Copy)]
pub struct Interval {
    pub min: i64,
    pub max: i64,
}

impl Interval {
    pub fn new(min: i64, max: i64) -> Self {
        Self { min, max }
    }

    pub fn is_empty(self) -> bool {
        self.min > self.max
    }

    fn narrow(&mut self, min: i64, max: i64) {
        *self = Self::new(self.min.max(min), self.max.min(max));
    }
}

/// Bounds on x[a] + x[b] and x[b] - x[a]. They only tighten as the limit falls.
#[derive(Clone, Copy)]
pub struct Window {
    pub sum: Interval,
    pub span: Interval,
}

impl Window {
    /// What the pairs that are more than `limit` apart ask of an express line with one of `spans`.
    ///
    /// Exact, but for the cap that two inner steps may put on the span: that is left to the ring.
    /// `None` if no line can do.
    pub fn new(stairs: &Stairs, spans: Interval, limit: i64) -> Option<Self> {
        if limit <= stairs.floor {
            return None;
        }
        let mut window = Self { sum: Interval::new(-FAR, FAR), span: spans };
        let slack = limit - i64::from(stairs.network.express);
        let (first, last) = (stairs.first(), stairs.last());

        // Of the steps too far from one station, the nearest and the farthest speak for all.
        for i in [first, stairs.giant()] {
            if let (_, Some(nearest)) = stairs.split(|j| j.right - i.left <= limit) {
                window.serve(i, nearest, slack);
                window.serve(i, last, slack);
            }
        }
        for j in [last, stairs.giant()] {
            if let (Some(nearest), _) = stairs.split(|i| j.right - i.left > limit) {
                window.serve(nearest, j, slack);
                window.serve(first, j, slack);
            }
        }
        (!window.sum.is_empty() && !window.span.is_empty()).then_some(window)
    }

    /// Demands d[i] + |x[i] - x[a]| + |x[b] - x[j]| + d[j] <= slack, under each choice of signs.
    fn serve(&mut self, i: Reach, j: Reach, slack: i64) {
        self.sum.narrow(i.right + j.right - slack, i.left + j.left + slack);
        self.span.narrow(j.right - i.left - slack, j.left - i.right + slack);
    }
}
