//! The kinds of input, each as a name and a predicate.
//!
//! Every kind is wanted both as it is written and in mirror image. So "the first two stations" also
//! asks for the last two, and a tie in x + d also asks for a tie in x - d.

use std::cmp::Ordering::{Equal, Greater, Less};

use super::facts::{Facts, MAX_SPAN, MAX_SUM, MIN_SPAN, MIN_SUM, Pair, UNBOUNDED};
use crate::suite::MAX_N;

const MAX: i64 = 1_000_000_000;
const OVER_I32: i64 = 1 << 31;
const OVER_U32: i64 = 1 << 32;

pub struct Kind {
    pub name: String,
    pub holds: Box<dyn Fn(&Facts) -> bool + Sync>,
}

type OfInput = (&'static str, fn(&Facts) -> bool);
type OfPair = (&'static str, fn(&Facts, Pair) -> bool);

const ANY_INPUT: &[OfInput] = &[
    ("the answer is below c", |f| f.answer < f.c),
    ("the answer is c, and no line helps", |f| f.answer == f.c && !f.line_helps()),
    ("c is longer than the main line", |f| f.total < f.c && f.c < f.answer),
    ("c is as long as the main line", |f| f.c == f.total),
    ("c is shorter than the main line, but no line helps", |f| f.c < f.total && !f.line_helps()),
    ("c is shorter than a length, but no line helps", |f| {
        !f.line_helps() && f.l.iter().any(|&l| f.c < l)
    }),
    ("the answer is the main line and two largest spurs", |f| f.answer == f.total + 2 * MAX),
    ("the answer is the two longest spurs and 1", |f| {
        f.answer == f.top_spurs[0] + f.top_spurs[1] + 1
    }),
    ("the answer is below the two longest spurs and c", |f| {
        f.c < f.total && f.answer < f.top_spurs[0] + f.top_spurs[1] + f.c
    }),
    ("one spur reaches farthest both ways, and no line helps", |f| {
        !f.line_helps() && f.reach[1] - f.reach[0] > f.plain
    }),
    ("every value is the least", |f| f.c == 1 && f.plain == f.n as i64 - 1),
    ("every value is the largest", |f| {
        f.c == MAX && f.l.iter().chain(&f.d).all(|&value| value == MAX)
    }),
    ("the main line fits 31 bits, and the answer does not", |f| {
        f.total < OVER_I32 && f.answer >= OVER_I32
    }),
    ("two spurs and c overflow 31 bits, and the answer does not", |f| {
        f.top_spurs[0] + f.top_spurs[1] + f.c >= OVER_I32 && f.answer < OVER_I32
    }),
];

/// These count only where the express line lowers the diameter.
const WHEN_THE_LINE_HELPS: &[OfInput] = &[
    ("by exactly 1", |f| f.answer == f.plain - 1),
    ("by more than half", |f| 2 * f.answer < f.plain),
    ("c is 1", |f| f.c == 1),
    ("c is the largest", |f| f.c == MAX),
    ("c is below every length", |f| f.l.iter().all(|&l| f.c < l)),
    ("c is above every length", |f| f.l.iter().all(|&l| f.c > l)),
    ("c is over half of the main line", |f| 2 * f.c > f.total),
    ("the answer is c", |f| f.answer == f.c),
    ("the answer is below a length", |f| f.l.iter().any(|&l| f.answer < l)),
    ("the answer is below half of the main line", |f| 2 * f.answer < f.total),
    ("the answer is above the main line", |f| f.answer > f.total),
    ("the answer is below twice the longest spur", |f| f.answer < 2 * f.top_spurs[0]),
    ("the answer is the two longest spurs and c", |f| {
        f.top_spurs[1] > 0 && f.answer == f.top_spurs[0] + f.top_spurs[1] + f.c
    }),
    ("n is even and the answer is even", |f| f.n % 2 == 0 && f.answer % 2 == 0),
    ("n is even and the answer is odd", |f| f.n % 2 == 0 && f.answer % 2 == 1),
    ("n is odd and the answer is even", |f| f.n % 2 == 1 && f.answer % 2 == 0),
    ("n is odd and the answer is odd", |f| f.n % 2 == 1 && f.answer % 2 == 1),
    ("the answer needs all 32 bits", |f| (OVER_I32..OVER_U32).contains(&f.answer)),
    // An odd number of this size is also too long for a float. A double holds every sum exactly.
    ("the answer is odd and overflows 32 bits", |f| f.answer > OVER_U32 && f.answer % 2 == 1),
    ("the main line overflows 31 bits, and the answer does not", |f| {
        f.total >= OVER_I32 && f.answer < OVER_I32
    }),
    ("there is no spur", |f| f.top_spurs[0] == 0),
    ("there is one spur", |f| f.top_spurs[0] > 0 && f.top_spurs[1] == 0),
    ("the longest spur occurs twice", |f| f.top_spurs[1] > 0 && f.top_spurs[0] == f.top_spurs[1]),
    ("one spur reaches farthest both ways", |f| f.reach[1] - f.reach[0] > f.plain),
    ("exactly two lines are best", |f| f.best_lines.len() == 2),
    ("three or more lines are best", |f| f.best_lines.len() > 2),
    ("the bounds allow a lower answer, but only between stations", |f| {
        let bounds = f.bounds_below;
        bounds[MIN_SUM] + bounds[MAX_SUM] < 0 && bounds[MIN_SPAN] + bounds[MAX_SPAN] < 0
    }),
];

/// What the only best line (a, b) is like.
const ONLY_BEST_LINE: &[OfPair] = &[
    ("joins the first two stations", |f, line| f.n > 3 && line == (0, 1)),
    ("joins the first and the last station", |f, line| f.n > 3 && line == (0, f.n - 1)),
    ("joins the first and an inner station", |f, (a, b)| a == 0 && b > 1 && b < f.n - 1),
    ("joins inner neighbours", |f, (a, b)| a > 0 && b == a + 1 && b < f.n - 1),
    ("joins inner stations that are not neighbours", |f, (a, b)| a > 0 && b > a + 1 && b < f.n - 1),
    ("lies within the first half of the stations", |f, (_, b)| 2 * b < f.n - 1),
    ("lies within the first half of the main line", |f, (_, b)| 2 * f.x[b] < f.total),
    ("starts at a station with no spur", |f, (a, _)| f.d[a] == 0 && f.top_spurs[1] > 0),
    ("avoids the two longest spurs", |f, (a, b)| f.d[a].max(f.d[b]) < f.top_spurs[1]),
    ("starts at a station that an earlier spur reaches past", |f, (a, _)| {
        (0..a).any(|i| f.right(i) > f.right(a))
    }),
    ("leaves out the longest length", |f, (a, b)| f.l[a..b].iter().max() < f.l.iter().max()),
    ("saves exactly 1 between its ends", |f, (a, b)| f.x[b] - f.x[a] == f.c + 1),
    ("saves more between its ends than the diameter falls", |f, (a, b)| {
        f.x[b] - f.x[a] - f.c > f.plain - f.answer
    }),
    ("wins by 1 among huge values", |f, _| {
        f.answer > MAX && f.lines_within(f.bounds_for(f.answer + 1, f.n)).len() > 1
    }),
];

/// Pairs of stations (i, j) without which the answer would be lower.
const DECIDING_PAIRS: &[OfPair] = &[
    ("the first and the last station", |f, pair| f.n > 3 && pair == (0, f.n - 1)),
    ("the first two stations", |f, pair| f.n > 3 && pair == (0, 1)),
    ("inner neighbours", |f, (i, j)| i > 0 && j == i + 1 && j < f.n - 1),
    ("stations that tie in x + d", |f, (i, j)| f.right(i) == f.right(j)),
    ("stations that tie in x + d, the second with a spur below half the answer", |f, (i, j)| {
        f.right(i) == f.right(j) && 2 * f.d[j] < f.answer
    }),
    ("stations that miss a tie in x + d by 1", |f, (i, j)| (f.right(i) - f.right(j)).abs() == 1),
    ("stations where the first reaches past the second", |f, (i, j)| f.right(i) > f.right(j)),
    ("stations with equal spurs", |f, (i, j)| f.d[i] > 0 && f.d[i] == f.d[j]),
    ("a station with no spur and one with a spur", |f, (i, j)| f.d[i] == 0 && f.d[j] > 0),
    ("stations with no spur, though others have one", |f, (i, j)| {
        f.d[i] + f.d[j] == 0 && f.top_spurs[0] > 0
    }),
    ("stations that do not reach farthest either way", |f, (i, j)| {
        f.left(i) > f.reach[0] && f.right(j) < f.reach[1]
    }),
    ("stations other than the two with the longest spurs", |f, (i, j)| {
        f.d[i].max(f.d[j]) < f.top_spurs[1]
    }),
    ("stations where the first has a spur of over half the answer", |f, (i, _)| {
        2 * f.d[i] > f.answer
    }),
    ("stations exactly the answer apart along the main line", |f, (i, j)| {
        f.right(j) - f.left(i) == f.answer
    }),
];

/// Where a deciding pair (i, j) lies, compared with the only best line (a, b).
type Place = (&'static str, fn(Pair, Pair) -> bool);
const BEFORE: Place = ("before the line", |(_, j), (a, _)| j <= a);
const BEFORE_AND_UNDER: Place =
    ("before and under the line", |(i, j), (a, b)| i <= a && a < j && j < b);
const BEFORE_AND_AFTER: Place = ("before and after the line", |(i, j), (a, b)| i <= a && j >= b);
const UNDER: Place = ("under the line", |(i, j), (a, b)| a < i && j < b);

/// The kinds that the own tests of this subtask, counted from 1, must cover.
pub fn kinds(subtask: usize) -> Vec<Kind> {
    let mut list = List(Vec::new());
    list.add_general_kinds();
    list.add_bounds();
    if subtask == 1 {
        list.add_smallest_networks();
        list.add_routes();
    } else {
        list.add_sizes(MAX_N[subtask - 2] + 1, MAX_N[subtask - 1]);
    }
    list.0
}

struct List(Vec<Kind>);

impl List {
    fn add(&mut self, name: String, holds: impl Fn(&Facts) -> bool + Sync + 'static) {
        self.0.push(Kind { name, holds: Box::new(holds) });
    }

    fn add_general_kinds(&mut self) {
        for &(name, holds) in ANY_INPUT {
            self.add(name.into(), holds);
        }
        for &(name, holds) in WHEN_THE_LINE_HELPS {
            self.add(format!("the line helps: {name}"), move |f| f.line_helps() && holds(f));
        }
        for &(name, holds) in ONLY_BEST_LINE {
            self.add(format!("the only best line {name}"), move |f| {
                f.only_best_line().is_some_and(|line| holds(f, line))
            });
        }
        for &(name, holds) in DECIDING_PAIRS {
            self.add(format!("decided by {name}"), move |f| f.pairs_decide(|pair| holds(f, pair)));
        }
        for (name, holds) in [BEFORE, BEFORE_AND_UNDER, BEFORE_AND_AFTER, UNDER] {
            self.add(format!("decided by stations {name}"), move |f| {
                f.only_best_line().is_some_and(|line| f.pairs_decide(|pair| holds(pair, line)))
            });
        }
    }

    /// The mirror image of the least sum is the greatest sum, so three bounds stand for all four.
    fn add_bounds(&mut self) {
        for (name, bound) in
            [("least sum", MIN_SUM), ("least span", MIN_SPAN), ("greatest span", MAX_SPAN)]
        {
            self.add(format!("only the {name} forbids a lower answer"), move |f| {
                let mut bounds = f.bounds_below;
                bounds[bound] = UNBOUNDED;
                f.some_line_meets(bounds)
            });
            self.add(format!("only the {name} forbids a lower answer, and by 1"), move |f| {
                let mut bounds = f.bounds_below;
                bounds[bound] -= 1;
                f.some_line_meets(bounds)
            });
            self.add(format!("every best line meets the {name} exactly"), move |f| {
                let mut bounds = f.bounds;
                bounds[bound] += 1;
                !f.some_line_meets(bounds)
            });
        }
    }

    /// The ends of the subtask's range, and a border of a block whose size is a power of 2.
    fn add_sizes(&mut self, least: usize, most: usize) {
        for n in [least, most] {
            self.add(format!("n = {n}, and the last station decides"), move |f| {
                f.n == n && f.last_station_decides()
            });
        }
        for extra in [0, 1] {
            self.add(
                format!("n is a power of 2 plus {extra}, and the last station decides"),
                move |f| (f.n - extra).is_power_of_two() && f.last_station_decides(),
            );
        }
    }

    fn add_smallest_networks(&mut self) {
        for n in 2..=MAX_N[0] {
            self.add(format!("n = {n}, and the last station decides"), move |f| {
                f.n == n && f.line_helps() && f.last_station_decides()
            });
        }
        for n in 2..=4 {
            self.add(format!("n = {n}, and no line helps"), move |f| f.n == n && !f.line_helps());
            self.add(format!("n = {n}, and the answer is below c"), move |f| {
                f.n == n && f.answer < f.c
            });
            self.add(format!("n = {n}, and the answer overflows 31 bits"), move |f| {
                f.n == n && f.answer >= OVER_I32
            });
            for line in (0..n).flat_map(|b| (0..b).map(move |a| (a, b))) {
                self.add(format!("n = {n}, and the only best line is {line:?}"), move |f| {
                    f.n == n && f.only_best_line() == Some(line)
                });
            }
        }
        for n in 2..=3 {
            self.add_orders(n);
        }
        self.add_strict_orders(2, &[0, 1, 2, 3], &[]);
        // The six values of n = 3 have 720 orders, so c and the lengths are ordered apart from the spurs.
        self.add_strict_orders(3, &[0, 1, 2], &[]);
        self.add_strict_orders(3, &[3, 4, 5], &[]);
        for k in 1..MAX_N[0] {
            self.add(format!("the only best line ends at station {k}"), move |f| {
                f.n > 4 && f.only_best_line().is_some_and(|(_, b)| b == k)
            });
            self.add(format!("the only best line passes {k} lengths"), move |f| {
                f.n > 4 && f.only_best_line().is_some_and(|(a, b)| b - a == k)
            });
        }
    }

    /// Each two of the 2n values, in each of their three orders.
    fn add_orders(&mut self, n: usize) {
        let mut names = vec!["c".to_owned()];
        names.extend((0..n - 1).map(|i| format!("l[{i}]")));
        names.extend((0..n).map(|i| format!("d[{i}]")));
        for (p, q) in (0..2 * n).flat_map(|q| (0..q).map(move |p| (p, q))) {
            for (order, sign) in [(Less, '<'), (Equal, '='), (Greater, '>')] {
                self.add(format!("n = {n}, and {} {sign} {}", names[p], names[q]), move |f| {
                    f.n == n && value(f, p).cmp(&value(f, q)) == order
                });
            }
        }
    }

    /// Each order in which the values at `chosen` rise, and then those at `rest` in any order.
    fn add_strict_orders(&mut self, n: usize, rest: &[usize], chosen: &[usize]) {
        for &next in rest {
            let others: Vec<usize> = rest.iter().copied().filter(|&index| index != next).collect();
            self.add_strict_orders(n, &others, &[chosen, &[next]].concat());
        }
        if rest.is_empty() {
            let order = chosen.to_vec();
            self.add(format!("n = {n}, and the values number {order:?} rise"), move |f| {
                f.n == n && order.is_sorted_by(|&p, &q| value(f, p) < value(f, q))
            });
        }
    }

    /// Deciding pairs whose two routes, by the express line and by the main line, differ by 0 or 1.
    fn add_routes(&mut self) {
        for (name, holds) in [BEFORE_AND_UNDER, UNDER] {
            for longer in -1..=1 {
                let name = format!("decided by stations {name}, whose routes differ by {longer}");
                self.add(name, move |f| {
                    let Some((a, b)) = f.only_best_line() else { return false };
                    f.pairs_decide(|(i, j)| {
                        let express = (f.x[i] - f.x[a]).abs() + f.c + (f.x[j] - f.x[b]).abs();
                        holds((i, j), (a, b)) && express == f.x[j] - f.x[i] + longer
                    })
                });
            }
        }
    }
}

/// The value at this index, when c, the lengths and the spurs stand in one row.
fn value(facts: &Facts, index: usize) -> i64 {
    match index {
        0 => facts.c,
        _ if index < facts.n => facts.l[index - 1],
        _ => facts.d[index - facts.n],
    }
}
