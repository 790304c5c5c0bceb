//! Looks for inputs that a task's tests lack.
//!
//! A *candidate* is a given solution, or a mutant of an accepted one. It is *caught* by a valid
//! input that it fails, in a subtask that it earns. The subtask that such an input would be stored
//! in is its *home*. The cheap work is done first:
//!
//! 1. Candidates are built a group at a time, and run on the small tests and a few small inputs.
//! 2. They are tried on a few inputs of every size, and then on more and more.
//! 3. Those that are left run on the large tests.
//! 4. The search goes on, with inputs of all sizes.
//! 5. The inputs that others make needless are dropped.

mod candidate;
mod choose;
mod finder;
mod mutants;
mod placement;
mod reach;
mod session;
mod solutions;

use std::time::{Duration, Instant};

use rayon::prelude::*;

pub use candidate::{Candidate, CandidateStanding, SLOWDOWN};
pub use choose::{Catch, Finding};
pub use mutants::MutantCounts;
pub use reach::Reach;
pub use session::Session;
pub use solutions::SolutionCounts;

use super::search::{self, Deadline, pool};
use finder::Finder;
use grader_base::error::{Error, Result};
use grader_grading::context::Context;
use grader_grading::submissions::Submitted;
use mutants::Mutants;
use placement::Placement;
use solutions::Solutions;

/// The most that each step may take of the time that is left when it starts.
const NEW_CANDIDATES: f64 = 0.7;
const BRIEF_SEARCH: f64 = 0.5;
const FIRST_SEARCH: f64 = 0.3;
const LARGE_TESTS: f64 = 0.65;
/// The share of the time in which all the searching is done.
const SEARCH: f64 = 0.97;

pub struct HardenRequest {
    /// If there are none, the accepted solutions are mutated.
    pub solutions: Vec<Submitted>,
    /// The only subtask to look for tests of.
    pub subtask: Option<String>,
    /// It lowers the `max_size` of the task.
    pub max_size: Option<u64>,
    pub seed: u64,
    pub start: Instant,
    pub time: Duration,
    /// The search ends when it has generated this many inputs.
    pub most_inputs: u64,
    /// True if what is found will be stored, so that its subtask must not be a guess.
    pub will_add: bool,
}

pub struct Hardened {
    /// Those that the tests did not leave without points.
    pub candidates: Vec<Candidate>,
    /// For each candidate, how far the search came.
    pub reaches: Vec<Reach>,
    pub findings: Vec<Finding>,
    pub counts: Counts,
    /// How many inputs were generated.
    pub generated: u64,
    /// Each subtask that can be given a test, with the largest size that was tried and fits it.
    pub sizes: Vec<(usize, Option<u64>)>,
    /// What ended the search early. The findings up to then still hold.
    pub error: Option<Error>,
}

/// What became of all that never was a candidate.
pub enum Counts {
    Solutions(SolutionCounts),
    Mutants(MutantCounts),
}

/// Where candidates come from.
trait Supply {
    /// The next few, which have run on the small tests. `None` if there are no more.
    fn next_group(&mut self, deadline: Deadline) -> Result<Option<Vec<Candidate>>>;
    /// Counts and removes those for which there is nothing to look for.
    fn drop_settled(&mut self, candidates: &mut Vec<Candidate>);
    fn counts(&self) -> Counts;
}

/// Checks the request, and prepares the task's tests. The inputs that are found last as long as
/// the session.
pub fn start<'a>(context: &'a Context, request: &'a HardenRequest) -> Result<Session<'a>> {
    let task = &context.task;
    let Some(generator) = search::usable_generator(task) else {
        return Err(Error::task("`grader harden` needs a `generator` and a `model` in the task"));
    };
    let min_size = task.jury.stress.min_size;
    if request.max_size.is_some_and(|size| size < min_size) {
        return Err(Error::usage(format!("--max-size is below the task's `min_size`, {min_size}")));
    }
    let placement = Placement::new(task, request.subtask.as_deref(), request.max_size)?;
    if request.will_add
        && let Some(why) = &placement.why_not_add
    {
        return Err(Error::usage(why));
    }
    for assumption in &placement.assumptions {
        context.progress().warn(assumption);
    }
    context.progress().stage("Building the task's programs", 0);
    let mut helpers = vec![generator];
    helpers.extend(task.subtasks.iter().flat_map(|subtask| &subtask.validators));
    helpers.dedup_by_key(|call| call.helper.clone());
    let (helpers, model) = rayon::join(
        || helpers.par_iter().try_for_each(|call| context.helper(call).map(drop)),
        || task.jury.model.as_ref().map_or(Ok(()), |_| context.model().map(drop)),
    );
    helpers.and(model)?;
    Session::new(context, request, placement)
}

pub fn harden<'a>(session: &'a Session<'a>) -> Result<Hardened> {
    let mut supply: Box<dyn Supply> = if session.request.solutions.is_empty() {
        Box::new(Mutants::new(session)?)
    } else {
        Box::new(Solutions::new(session))
    };
    let mut finder = Finder::new(session)?;
    let mut candidates = Vec::new();
    let error = match run_steps(session, &mut *supply, &mut finder, &mut candidates) {
        Err(error) if finder.found.is_empty() => return Err(error),
        result => result.err(),
    };
    if session.request.max_size.is_none()
        && let Some(home) = finder.pool.home_that_holds_every_size()
    {
        let name = &session.context.task.subtasks[home].name;
        session.context.progress().warn(&format!(
            "even the largest generated input fits `{name}`; \
             to search the larger subtasks, raise `max_size` under [stress]"
        ));
    }
    supply.drop_settled(&mut candidates);
    session.context.progress().stage("Choosing inputs", 0);
    let findings = choose::choose(session, &candidates, &finder.found, session.search.end);
    let pool = &finder.pool;
    let mut homes = session.placement.homes.clone();
    homes.sort();
    let reached = candidates.iter().map(|candidate| candidate.size_reached).max().unwrap_or(0);
    let sizes = homes.into_iter().map(|home| (home, pool.largest_for(home, reached))).collect();
    let reaches = candidates.iter().map(|each| Reach::of(session, pool, each)).collect();
    Ok(Hardened {
        candidates,
        reaches,
        findings,
        counts: supply.counts(),
        generated: pool.generated,
        sizes,
        error,
    })
}

fn run_steps(
    session: &Session,
    supply: &mut dyn Supply,
    finder: &mut Finder,
    candidates: &mut Vec<Candidate>,
) -> Result<()> {
    let progress = session.context.progress();
    let end = session.deadline_from_now(SEARCH);

    progress.stage("Small tests", 0);
    let deadline = session.deadline_from_now(NEW_CANDIDATES);
    while !deadline.has_passed()
        && let Some(mut group) = supply.next_group(deadline)?
    {
        let searched = finder.search_briefly(&mut group, session.deadline_from_now(BRIEF_SEARCH));
        candidates.append(&mut group);
        searched?;
    }
    progress.stage("Searching", 0);
    finder.search(
        candidates,
        pool::LAST_DOUBLING_ROUND,
        session.deadline_from_now(FIRST_SEARCH),
    )?;

    loop {
        progress.stage("Large tests", 0);
        let deadline = session.deadline_from_now(LARGE_TESTS);
        run_large_tests(session, candidates, deadline)?;
        let was_cut_short = deadline.has_passed();
        supply.drop_settled(candidates);
        progress.stage("Searching", 0);
        finder.search(candidates, u64::MAX, end)?;
        // A search that ends early leaves its time to the remaining tests.
        if !was_cut_short || end.has_passed() {
            return Ok(());
        }
    }
}

fn run_large_tests(
    session: &Session,
    candidates: &mut [Candidate],
    deadline: Deadline,
) -> Result<()> {
    // A mutant that passes all so far may be the original's executable, which needs no more runs.
    candidates.iter_mut().par_bridge().try_for_each(|candidate| {
        let has_failed = candidate.standing(session) == CandidateStanding::FailsSome;
        if candidate.is_combined() && !has_failed && !deadline.has_passed() {
            candidate.build_alone(session)?;
        }
        Ok(())
    })?;
    // One subtask is finished for all candidates before the next, which is slower, starts.
    let mut counts = session.known_after.clone();
    counts.sort();
    for count in counts {
        let in_order = candidates.iter_mut().par_bridge();
        in_order.for_each(|candidate| candidate.run_tests(session, count, deadline));
    }
    Ok(())
}
