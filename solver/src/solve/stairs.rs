//! The stations in an order that can be searched by either end of their reach, with no sort.
//!
//! Station k becomes a *step* that reaches as far right as any station up to k, and as far left as
//! any station from k on. Both ends of the steps rise, and the pairs of steps have the same
//! diameter as the pairs of stations. Only a *landing* every few steps is stored; the *flight*
//! between two landings is worked out when a search gets there.

use std::ops::Range;

use super::search::seek;
use crate::network::Network;

/// Beyond any position, sum or span, yet safe to add to one.
pub const FAR: i64 = 1 << 60;

/// Stations between two landings. Few under test, so that small networks have many flights.
const FLIGHT: usize = if cfg!(test) { 3 } else { 128 };

/// How far the spur of a station would reach if it were laid along the main line, either way.
///
/// Without the express line, the spur ends of stations i < j are `j.right - i.left` apart.
#[derive(Clone, Copy)]
pub struct Reach {
    /// x - d
    pub left: i64,
    /// x + d
    pub right: i64,
}

impl Reach {
    const NOWHERE: Self = Self { left: FAR, right: -FAR };

    fn new(x: i64, spur: u32) -> Self {
        Self { left: x - i64::from(spur), right: x + i64::from(spur) }
    }

    fn join(self, other: Self) -> Self {
        Self { left: self.left.min(other.left), right: self.right.max(other.right) }
    }
}

pub struct Stairs<'a> {
    pub network: &'a Network,
    /// The station with the longest spur. It is kept out of the steps.
    giant: usize,
    /// The two longest spurs together. Every diameter is above this.
    pub floor: i64,
    /// The steps before the first flight, between flights, and after the last.
    pub landings: Vec<Reach>,
}

impl<'a> Stairs<'a> {
    pub fn new(network: &'a Network) -> Self {
        let (giant, floor) = two_longest(&network.spurs);
        let mut stairs = Self { network, giant, floor, landings: Vec::new() };
        let flights = 0..network.stations().div_ceil(FLIGHT);
        let hull = |flight| {
            let Range { start, end } = stairs.stations(flight);
            let before = stairs.reaches(start..giant.clamp(start, end));
            let after = stairs.reaches((giant + 1).clamp(start, end)..end);
            before.chain(after).fold(Reach::NOWHERE, Reach::join)
        };
        // A flight's hull counts for the left end of the landing below, and the right end above.
        let mut landings = vec![Reach::NOWHERE; flights.end + 1];
        for flight in flights {
            let Reach { left, right } = hull(flight);
            (landings[flight].left, landings[flight + 1].right) = (left, right);
        }
        make_rise(&mut landings);
        stairs.landings = landings;
        stairs
    }

    pub fn giant(&self) -> Reach {
        Reach::new(self.network.positions[self.giant], self.network.spurs[self.giant])
    }

    pub fn first(&self) -> Reach {
        self.landings[0]
    }

    pub fn last(&self) -> Reach {
        self.landings[self.landings.len() - 1]
    }

    /// The diameter with no express line.
    pub fn plain_diameter(&self) -> i64 {
        let (first, last, giant) = (self.first(), self.last(), self.giant());
        // If the first term pairs a station with itself, it is within the floor and does not count.
        (last.right - first.left).max(last.right - giant.left).max(giant.right - first.left)
    }

    /// The last step that is `before`, and the first that is not.
    pub fn split(&self, before: impl Fn(&Reach) -> bool) -> (Option<Reach>, Option<Reach>) {
        match self.landings.partition_point(&before) {
            0 => (None, Some(self.first())),
            landing if landing == self.landings.len() => (Some(self.last()), None),
            landing => {
                let mut steps = UNBUILT;
                self.build_flight(landing - 1, &mut steps);
                let at = steps.partition_point(before);
                (Some(steps[at - 1]), Some(steps[at]))
            }
        }
    }

    fn build_flight(&self, flight: usize, steps: &mut Flight) {
        let stations = self.stations(flight);
        steps[0] = self.landings[flight];
        steps[1..].iter_mut().zip(self.reaches(stations.clone())).for_each(|(step, r)| *step = r);
        steps[1 + stations.len()..].fill(self.landings[flight + 1]);
        if stations.contains(&self.giant) {
            steps[1 + self.giant - stations.start] = Reach::NOWHERE;
        }
        make_rise(steps);
    }

    fn stations(&self, flight: usize) -> Range<usize> {
        flight * FLIGHT..self.network.stations().min((flight + 1) * FLIGHT)
    }

    fn reaches(&self, stations: Range<usize>) -> impl Iterator<Item = Reach> {
        let positions = self.network.positions[stations.clone()].iter();
        positions.zip(&self.network.spurs[stations]).map(|(&x, &spur)| Reach::new(x, spur))
    }
}

/// The steps from one landing to the next, both included.
type Flight = [Reach; FLIGHT + 2];
const UNBUILT: Flight = [Reach::NOWHERE; FLIGHT + 2];

/// A place on the stairs that only moves up.
pub struct Climber<'a> {
    stairs: &'a Stairs<'a>,
    flight: usize,
    steps: Flight,
    at: usize,
}

impl<'a> Climber<'a> {
    pub fn new(stairs: &'a Stairs) -> Self {
        Self { stairs, flight: 0, steps: UNBUILT, at: 0 }
    }

    /// Climbs to the first step that reaches past `right`, unless it is there or higher already.
    #[inline(always)]
    pub fn pass(&mut self, right: i64) -> Option<Reach> {
        let before = |step: &Reach| step.right <= right;
        if before(&self.steps[FLIGHT + 1]) {
            let landing = seek(&self.stairs.landings, self.flight + 1, before);
            self.stairs.landings.get(landing)?;
            (self.flight, self.at) = (landing - 1, 0);
            self.stairs.build_flight(self.flight, &mut self.steps);
        }
        self.at = seek(&self.steps, self.at, before);
        Some(self.steps[self.at])
    }
}

/// Turns reaches into steps: running maxima of the right ends, and backwards minima of the left.
fn make_rise(reaches: &mut [Reach]) {
    let Reach { mut left, mut right } = Reach::NOWHERE;
    for reach in reaches.iter_mut() {
        right = right.max(reach.right);
        reach.right = right;
    }
    for reach in reaches.iter_mut().rev() {
        left = left.min(reach.left);
        reach.left = left;
    }
}

/// A station with the longest spur, and that spur's length plus the runner-up's.
fn two_longest(spurs: &[u32]) -> (usize, i64) {
    let (mut station, mut longest, mut second) = (0, 0, 0);
    for (batch, start) in spurs.chunks(FLIGHT).zip((0..).step_by(FLIGHT)) {
        // This test is vectorised, and few batches pass it.
        if batch.iter().fold(false, |any, &spur| any | (spur > second)) {
            for (&spur, index) in batch.iter().zip(start..) {
                second = second.max(spur.min(longest));
                if spur > longest {
                    (station, longest) = (index, spur);
                }
            }
        }
    }
    (station, i64::from(longest) + i64::from(second))
}
