//! Numbers whose operators know where they are called from, so that any one can be made to slip.

use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::fmt;
use std::ops::{Add, AddAssign, Div, Sub, SubAssign};
use std::panic::{self, Location};

use solver::Network;

#[expect(clippy::duplicate_mod, reason = "this copy computes with the numbers that can slip")]
#[path = "../reference/textbook.rs"]
mod textbook;

const SOURCE: &str = include_str!("../reference/textbook.rs");

/// A name for a slip, and what the operator then returns, given its operands and its true result.
type Slip = (&'static str, fn(i64, i64, i64) -> i64);

const PLUS_ONE: Slip = ("one more", |_, _, right| right.wrapping_add(1));
const MINUS_ONE: Slip = ("one less", |_, _, right| right.wrapping_sub(1));
const FIRST: Slip = ("first operand", |a, _, _| a);
const SECOND: Slip = ("second operand", |_, b, _| b);
const NARROW: Slip = ("32 bits", |_, _, right| (right as i32).into());
const TIE: Slip = ("tie reversed", |a, b, right| right ^ i64::from(a == b));
const NEGATED: Slip = ("negated", |_, _, right| 1 - right);
const ALWAYS: Slip = ("always", |_, _, _| 1);
const NEVER: Slip = ("never", |_, _, _| 0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operator {
    Value,
    End,
    Add,
    Sub,
    Div,
    Extreme,
    Compare,
    Equal,
}

impl Operator {
    fn slips(self) -> &'static [Slip] {
        const ADDED: Slip = ("added", |a, b, _| a.wrapping_add(b));
        const SUBTRACTED: Slip = ("subtracted", |a, b, _| a.wrapping_sub(b));
        match self {
            Self::Value => &[PLUS_ONE, MINUS_ONE],
            Self::End => &[("other end", |_, b, _| b)],
            Self::Add => &[SUBTRACTED, FIRST, SECOND, PLUS_ONE, MINUS_ONE, NARROW],
            Self::Sub => &[ADDED, FIRST, SECOND, PLUS_ONE, MINUS_ONE, NARROW],
            Self::Div => &[FIRST, SECOND, PLUS_ONE, MINUS_ONE, NARROW],
            Self::Extreme => &[("other extreme", |a, b, right| a ^ b ^ right), FIRST, SECOND],
            Self::Compare => &[TIE, NEGATED, ALWAYS, NEVER],
            Self::Equal => &[NEGATED, ALWAYS, NEVER],
        }
    }
}

/// One operator in the textbook solution.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Site {
    line: u32,
    column: u32,
    pub operator: Operator,
}

impl Site {
    /// The line, split where the operation starts.
    pub fn code(self) -> (&'static str, &'static str) {
        SOURCE.lines().nth(self.line as usize - 1).unwrap().split_at(self.column as usize - 1)
    }

    #[inline(always)]
    fn key(self) -> u32 {
        self.line << 16 | self.column << 4 | self.operator as u32
    }
}

#[derive(Clone, Copy)]
pub struct Mutant {
    pub site: Site,
    pub slip: Slip,
}

impl fmt::Debug for Mutant {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (Site { line, operator, .. }, (before, from)) = (self.site, self.site.code());
        write!(
            f,
            "textbook.rs:{line}: {operator:?}, {}: {}@{from}",
            self.slip.0,
            before.trim_start()
        )
    }
}

thread_local! {
    /// The site that slips. With none, every site is noted in `SEEN`.
    static ACTIVE: Cell<u32> = const { Cell::new(0) };
    static SLIP: Cell<Slip> = const { Cell::new(FIRST) };
    static SEEN: RefCell<BTreeSet<Site>> = const { RefCell::new(BTreeSet::new()) };
    /// Stands in for a time limit: how many more slips and bisection steps are allowed.
    static SLIPS_LEFT: Cell<usize> = const { Cell::new(0) };
    static STEPS_LEFT: Cell<usize> = const { Cell::new(0) };
}

impl Mutant {
    /// Every slip of every operator.
    pub fn all() -> Vec<Self> {
        ACTIVE.set(0);
        for seed in 0..20 {
            run(&solver::generate(&format!("digits 10 {seed}")).unwrap());
        }
        let at = |site: Site| site.operator.slips().iter().map(move |&slip| Self { site, slip });
        SEEN.take().into_iter().flat_map(at).collect()
    }

    /// The mutant's answer; `None` if it reads out of bounds or does not end.
    pub fn answer(self, network: &Network) -> Option<i64> {
        ACTIVE.set(self.site.key());
        SLIP.set(self.slip);
        run(network)
    }
}

fn run(network: &Network) -> Option<i64> {
    // Three times what any bisection of 64-bit numbers needs.
    STEPS_LEFT.set(200);
    SLIPS_LEFT.set(200 * 3 * network.stations());
    panic::catch_unwind(|| textbook::least_diameter(network)).ok()
}

/// Ends the run without the message that a panic prints.
fn crash() -> ! {
    panic::resume_unwind(Box::new(()))
}

fn spend(fuel: &Cell<usize>) {
    fuel.set(fuel.get().checked_sub(1).unwrap_or_else(|| crash()));
}

#[track_caller]
#[inline(always)]
fn operate(operator: Operator, a: Int, b: Int, right: i64) -> i64 {
    let caller = Location::caller();
    let site = Site { line: caller.line(), column: caller.column(), operator };
    let active = ACTIVE.get();
    if active == site.key() || active == 0 { slip(site, a.0, b.0, right) } else { right }
}

#[cold]
fn slip(site: Site, a: i64, b: i64, right: i64) -> i64 {
    if ACTIVE.get() == 0 {
        SEEN.with_borrow_mut(|seen| seen.insert(site));
        return right;
    }
    SLIPS_LEFT.with(spend);
    SLIP.get().1(a, b, right)
}

#[derive(Clone, Copy)]
struct Int(i64);

#[track_caller]
#[inline(always)]
fn int(value: i64) -> Int {
    Int(operate(Operator::Value, Int(value), Int(value), value))
}

#[track_caller]
#[inline(always)]
fn either(right: Int, wrong: Int) -> Int {
    Int(operate(Operator::End, right, wrong, right.0))
}

fn plain(value: Int) -> i64 {
    value.0
}

fn at<T: Copy>(items: &[T], index: Int) -> T {
    *items.get(index.0 as usize).unwrap_or_else(|| crash())
}

impl Int {
    #[track_caller]
    fn max(self, other: Self) -> Self {
        Self(operate(Operator::Extreme, self, other, self.0.max(other.0)))
    }

    #[track_caller]
    fn min(self, other: Self) -> Self {
        Self(operate(Operator::Extreme, self, other, self.0.min(other.0)))
    }
}

macro_rules! arithmetic {
    ($operator:ident::$method:ident, $assign:ident::$assign_method:ident, $wrapping:ident) => {
        impl $operator for Int {
            type Output = Self;
            #[track_caller]
            fn $method(self, other: Self) -> Self {
                Self(operate(Operator::$operator, self, other, self.0.$wrapping(other.0)))
            }
        }
        impl $assign for Int {
            #[track_caller]
            fn $assign_method(&mut self, other: Self) {
                *self = $operator::$method(*self, other);
            }
        }
    };
}
arithmetic!(Add::add, AddAssign::add_assign, wrapping_add);
arithmetic!(Sub::sub, SubAssign::sub_assign, wrapping_sub);

impl Div for Int {
    type Output = Self;
    #[track_caller]
    fn div(self, other: Self) -> Self {
        STEPS_LEFT.with(spend);
        Self(operate(Operator::Div, self, other, self.0 / other.0))
    }
}

macro_rules! comparisons {
    ($operator:ident: $($method:ident),*) => {$(
        #[track_caller]
        fn $method(&self, other: &Self) -> bool {
            operate(Operator::$operator, *self, *other, self.0.$method(&other.0).into()) != 0
        }
    )*};
}

impl PartialEq for Int {
    comparisons!(Equal: eq);
}

impl PartialOrd for Int {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.0.partial_cmp(&other.0)
    }
    comparisons!(Compare: lt, le, gt, ge);
}
