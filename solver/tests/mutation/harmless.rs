//! The mutants that no test can catch, each with the reason.

use super::mutant::Mutant;
use super::mutant::Operator::{self, Add, Compare, Extreme, Sub, Value};

pub struct Harmless {
    /// A piece of the source, with `@` where the operation starts.
    pub code: &'static str,
    operator: Operator,
    slips: &'static [&'static str],
    /// Smaller networks can still catch it.
    pub from_n: usize,
}

impl Harmless {
    pub fn covers(&self, Mutant { site, slip }: Mutant) -> bool {
        let (before, from) = self.code.split_once('@').unwrap();
        site.operator == self.operator
            && self.slips.contains(&slip.0)
            && site.code().0.ends_with(before)
            && site.code().1.starts_with(from)
    }
}

const fn always(code: &'static str, operator: Operator, slips: &'static [&str]) -> Harmless {
    Harmless { code, operator, slips, from_n: 2 }
}

const MORE: &[&str] = &["one more"];
const LESS: &[&str] = &["one less"];
const MORE_OR_LESS: &[&str] = &["one more", "one less"];

pub const HARMLESS: &[Harmless] = &[
    // Moving every station to the right changes no distance, and only raises the ceiling.
    always("vec![@int(0)]", Value, MORE),
    // Station numbers are only compared with each other.
    always("number: @int", Value, MORE_OR_LESS),
    // The bisection may start wider, and may round its midpoint up.
    always("too_low = @int(0)", Value, LESS),
    always("enough = @x[", Add, MORE),
    always("@int(2_000_000_000)", Value, MORE),
    always("@(too_low + enough)", Add, MORE),
    // Infinity has room to spare.
    always("@int(FAR)", Value, MORE_OR_LESS),
    always("@int(-FAR)", Value, MORE_OR_LESS),
    // A line from a station to itself shortens no way. It fits only if no pair is too far apart,
    // and then every line fits.
    always("min_span = @int(1)", Value, LESS),
    // When two stations reach equally far right, either may be called the better.
    always("@i.right() > ", Compare, &["tie reversed"]),
    // Indices fit 32 bits.
    always("@taken += ", Add, &["32 bits"]),
    always("@by_span += ", Add, &["32 bits"]),
    always("@a += ", Add, &["32 bits"]),
    always("@by_sum -", Sub, &["32 bits"]),
    // The last j reaches farthest right, so it sets the greatest bound, unless it also reaches
    // farthest left. If it is then too far from stations on both sides, the bounds on the sum
    // already contradict each other.
    always("min_span.@max", Extreme, &["second operand"]),
    // b is after a, so it is never 0.
    always("by_span = @int(0)", Value, MORE),
    always("by_sum > @int(0)", Value, MORE),
    // Misses only the answer 1, which needs every two stations to be joined directly.
    Harmless { from_n: 4, ..always("too_low = @int(0)", Value, MORE) },
    // A line that spans 1 never helps, as c >= 1. It is needed only if there is no other.
    Harmless { from_n: 3, ..always("min_span = @int(1)", Value, MORE) },
];
