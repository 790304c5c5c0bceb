//! The solutions that the user gave, as candidates.

use rayon::prelude::*;

use super::candidate::Candidate;
use super::session::Session;
use super::{Counts, Supply};
use crate::search::Deadline;
use grader_base::error::{Blame, Error, Result};
use grader_grading::submissions::Submitted;

/// How many solutions are built before a short search.
const GROUP: usize = 32;

#[derive(Clone, Default)]
pub struct SolutionCounts {
    pub all: usize,
    /// For each that has no program to run, a message that names it and says why.
    pub not_built: Vec<String>,
    pub without_points: usize,
    pub not_reached: usize,
}

pub struct Solutions<'a> {
    session: &'a Session<'a>,
    groups: std::slice::Chunks<'a, Submitted>,
    counts: SolutionCounts,
}

impl<'a> Solutions<'a> {
    pub fn new(session: &'a Session<'a>) -> Self {
        let all = session.request.solutions.len();
        let counts = SolutionCounts { all, not_reached: all, ..SolutionCounts::default() };
        Self { session, groups: session.request.solutions.chunks(GROUP), counts }
    }
}

impl Supply for Solutions<'_> {
    fn next_group(&mut self, deadline: Deadline) -> Result<Option<Vec<Candidate>>> {
        let Some(group) = self.groups.next() else { return Ok(None) };
        let session = self.session;
        let results: Vec<_> = (group.par_iter().with_max_len(1))
            .map(|submitted| (!deadline.has_passed()).then(|| start(session, submitted, deadline)))
            .collect();
        let mut candidates = Vec::new();
        for result in results.into_iter().flatten() {
            self.counts.not_reached -= 1;
            match result {
                Ok(candidate) => candidates.push(candidate),
                // A bad file stops the search only if there is no other.
                Err(error) if error.blame == Blame::Task || self.counts.all == 1 => {
                    return Err(error);
                }
                Err(error) => self.counts.not_built.push(error.message),
            }
        }
        self.drop_settled(&mut candidates);
        Ok(Some(candidates))
    }

    fn drop_settled(&mut self, candidates: &mut Vec<Candidate>) {
        let before = candidates.len();
        candidates.retain(Candidate::may_earn_something);
        self.counts.without_points += before - candidates.len();
    }

    fn counts(&self) -> Counts {
        Counts::Solutions(self.counts.clone())
    }
}

/// Builds a solution, and runs it on the small tests.
fn start(session: &Session, submitted: &Submitted, deadline: Deadline) -> Result<Candidate> {
    let path = &submitted.path;
    session.show(&format!("building {path}"));
    let permit = session.reserve_for_build();
    let Some(build) = submitted.build(session.context)? else {
        return Err(Error::usage(format!("{path} has only output files, and no program to run")));
    };
    drop(permit);
    let Some(program) = build.program else {
        let messages = build.log.messages.trim_end();
        return Err(Error::usage(format!("{path} does not compile\n{messages}")));
    };
    let mut candidate = Candidate::new(session, path.clone(), Some(program));
    candidate.run_tests(session, session.small_tests(), deadline);
    Ok(candidate)
}
