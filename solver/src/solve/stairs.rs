//! The stations that can be an end of the diameter.

use crate::network::Network;
use crate::os;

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

/// A network, less the stations whose reach lies within that of another.
pub struct Stairs<'a> {
    pub positions: &'a [i64],
    spurs: &'a [u32],
    pub express: i64,
    /// The longest spur. It is set aside, and hides no other station.
    pub giant: Reach,
    /// The other stations that are left. Both ends of their reaches rise. Never empty.
    pub steps: Vec<u32>,
    /// The two longest spurs together. Every diameter is above this.
    pub floor: i64,
}

impl<'a> Stairs<'a> {
    pub fn new(network: &'a Network) -> Self {
        let (positions, spurs) = (&network.positions[..], &network.spurs[..]);
        let (giant, floor) = two_longest(spurs);
        let mut stairs = Self {
            positions,
            spurs,
            express: network.express.into(),
            giant: Reach { left: 0, right: 0 },
            steps: Vec::new(),
            floor,
        };
        stairs.giant = stairs.reach(giant as u32);
        stairs.steps = stairs.uncovered(giant);
        stairs
    }

    #[inline(always)]
    pub fn reach(&self, station: u32) -> Reach {
        let x = self.positions[station as usize];
        let d = i64::from(self.spurs[station as usize]);
        Reach { left: x - d, right: x + d }
    }

    #[inline(always)]
    pub fn step(&self, index: usize) -> Reach {
        self.reach(self.steps[index])
    }

    pub fn first(&self) -> Reach {
        self.step(0)
    }

    pub fn last(&self) -> Reach {
        self.step(self.steps.len() - 1)
    }

    /// The diameter with no express line.
    pub fn plain_diameter(&self) -> i64 {
        let (first, last, giant) = (self.first(), self.last(), self.giant);
        // With one step only, the first term is twice its spur, which is below the floor.
        (last.right - first.left).max(last.right - giant.left).max(giant.right - first.left)
    }

    /// Two passes that always write and sometimes advance: a stack would mispredict its branches.
    fn uncovered(&self, giant: usize) -> Vec<u32> {
        let n = self.spurs.len();
        let mut steps = os::large_vec(n);
        steps.resize(n, 0);

        let (mut end, mut rightmost) = (0, i64::MIN);
        for others in [0..giant, giant + 1..n] {
            for station in others {
                let right = self.reach(station as u32).right;
                steps[end] = station as u32;
                end += usize::from(right > rightmost);
                rightmost = rightmost.max(right);
            }
        }

        let (mut start, mut leftmost) = (end, i64::MAX);
        for index in (0..end).rev() {
            let station = steps[index];
            let left = self.reach(station).left;
            steps[start - 1] = station;
            start -= usize::from(left < leftmost);
            leftmost = leftmost.min(left);
        }
        steps.truncate(end);
        steps.drain(..start);
        steps
    }
}

/// A station with the longest spur, and that spur's length plus the runner-up's.
fn two_longest(spurs: &[u32]) -> (usize, i64) {
    let (mut station, mut longest, mut second) = (0, 0, 0);
    for (index, &spur) in spurs.iter().enumerate() {
        if spur > second {
            second = spur.min(longest);
            if spur > longest {
                (station, longest) = (index, spur);
            }
        }
    }
    (station, i64::from(longest) + i64::from(second))
}
