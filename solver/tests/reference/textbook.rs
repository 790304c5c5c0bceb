//! The textbook solution: sort once, bisect the diameter, check each guess in linear time.
//!
//! It gets its numbers from the module above it, so that the mutation test can swap them. That test
//! tells operations apart by where they start, so no expression chains the same operator twice.

use solver::Network;

use super::{Int, at, either, int, plain};

#[derive(Clone, Copy)]
struct Station {
    number: Int,
    left: Int,
    right: Int,
}

impl Station {
    #[track_caller]
    fn left(self) -> Int {
        either(self.left, self.right)
    }

    #[track_caller]
    fn right(self) -> Int {
        either(self.right, self.left)
    }
}

/// Bounds on x[a] + x[b] and on x[b] - x[a].
struct Bounds {
    min_sum: Int,
    max_sum: Int,
    min_span: Int,
    max_span: Int,
}

pub fn least_diameter(network: &Network) -> i64 {
    let c = int(network.express().into());
    let mut x = vec![int(0)];
    for length in network.lengths() {
        x.push(x[x.len() - 1] + int(length.into()));
    }
    let mut by_left = Vec::new();
    for (number, (&x, &spur)) in x.iter().zip(network.spurs()).enumerate() {
        let d = int(spur.into());
        by_left.push(Station { number: int(number as i64), left: x - d, right: x + d });
    }
    let mut by_right = by_left.clone();
    by_left.sort_unstable_by_key(|station| plain(station.left()));
    by_right.sort_unstable_by_key(|station| plain(station.right()));

    let mut too_low = int(0);
    let mut enough = x[x.len() - 1] + int(2_000_000_000);
    while enough - too_low > int(1) {
        let limit = (too_low + enough) / int(2);
        if some_line_fits(&x, bounds(&by_left, &by_right, limit, c)) {
            enough = limit;
        } else {
            too_low = limit;
        }
    }
    plain(enough)
}

/// What the pairs that are more than `limit` apart ask of the express line.
fn bounds(by_left: &[Station], by_right: &[Station], limit: Int, c: Int) -> Bounds {
    const FAR: i64 = 1 << 60;
    let mut min_sum = int(-FAR);
    let mut max_sum = int(FAR);
    let mut min_span = int(1);
    let mut max_span = int(FAR);
    let slack = limit - c;

    // Among the stations too far from j, the two that reach farthest right: one may be j itself.
    let (mut best, mut second) = (None::<Station>, None::<Station>);
    let mut taken = int(0);
    for &j in by_right {
        while taken < int(by_left.len() as i64) && j.right() - at(by_left, taken).left() > limit {
            let i = at(by_left, taken);
            if best.is_none_or(|best| i.right() > best.right()) {
                (best, second) = (Some(i), best);
            } else if second.is_none_or(|second| i.right() > second.right()) {
                second = Some(i);
            }
            taken += int(1);
        }
        let is_j = |station: Station| station.number == j.number;
        let Some(rightmost) = (if best.is_some_and(is_j) { second } else { best }) else {
            continue;
        };
        let is_first = by_left[0].number == j.number;
        let leftmost = at(by_left, if is_first { int(1) } else { int(0) });

        min_sum = min_sum.max(j.right() + rightmost.right() - slack);
        max_sum = max_sum.min(j.left() + (leftmost.left() + slack));
        min_span = min_span.max(j.right() - (leftmost.left() + slack));
        max_span = max_span.min(j.left() - rightmost.right() + slack);
    }
    Bounds { min_sum, max_sum, min_span, max_span }
}

fn some_line_fits(x: &[Int], Bounds { min_sum, max_sum, min_span, max_span }: Bounds) -> bool {
    let n = int(x.len() as i64);
    // The first b that each lower bound allows.
    let mut by_sum = n;
    let mut by_span = int(0);
    let mut a = int(0);
    while a < n {
        while by_sum > int(0) && at(x, a) + at(x, by_sum - int(1)) >= min_sum {
            by_sum -= int(1);
        }
        while by_span < n && at(x, by_span) - at(x, a) < min_span {
            by_span += int(1);
        }
        let b = by_sum.max(by_span);
        if b < n && at(x, a) + at(x, b) <= max_sum && at(x, b) - at(x, a) <= max_span {
            return true;
        }
        a += int(1);
    }
    false
}
