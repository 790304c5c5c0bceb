//! How far the search came. One that barely ran must not look like one that found nothing.

use super::candidate::Candidate;
use super::session::Session;
use crate::search::Pool;

/// How far the search came for one candidate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Nothing that was generated can be a test of a subtask that it earns.
    NoInputFits,
    NotStarted,
    /// It was not tried on the sizes above `reached`, which go on to `goal`.
    Short {
        reached: u64,
        goal: u64,
    },
    EverySize,
}

impl Reach {
    pub(super) fn of(session: &Session, pool: &Pool, candidate: &Candidate) -> Self {
        let homes = session.placement.homes.iter();
        let homes = homes.filter(|&&home| candidate.may_be_caught_in(session, home));
        let goal = homes.filter_map(|&home| pool.goal_for(home)).max();
        if candidate.inputs_tried == 0 {
            return if goal.is_none() { Self::NoInputFits } else { Self::NotStarted };
        }
        let reached = candidate.size_reached;
        match goal {
            Some(goal) if reached < goal => Self::Short { reached, goal },
            _ => Self::EverySize,
        }
    }
}
