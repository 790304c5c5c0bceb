//! Tries candidates on inputs, and shrinks each input that catches one.
//!
//! Runs are made in parallel, but failures are taken in the order of their inputs. So the number of
//! threads changes nothing but the speed.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::candidate::{Attempted, Candidate};
use super::session::Session;
use crate::search::{Deadline, Input, Order, Pool, shrink};
use grader_base::error::Result;
use grader_base::verdict::Verdict;
use grader_grading::judge::Judged;
use grader_grading::testset;

/// How many simpler inputs are tried for a small input.
const SHRINKER_TRIES: usize = 1000;
/// The same for an input that is still large. It will probably stay so, and each try is slow.
const SHRINKER_TRIES_WHILE_LARGE: usize = 24;

/// An input that the tests lack, and the subtask that it belongs in.
#[derive(Clone)]
pub struct FoundTest {
    pub input: Arc<Input>,
    pub home: usize,
}

impl FoundTest {
    /// Whether it is better stored as the generator's arguments than as a file.
    pub fn is_recipe(&self) -> bool {
        self.input.is_large() && !self.input.is_shrunk
    }
}

pub struct Finder<'a> {
    session: &'a Session<'a>,
    pub pool: Pool<'a>,
    pub found: Vec<FoundTest>,
    /// The hashes of the inputs that the task has.
    existing: HashSet<blake3::Hash>,
}

/// How far one candidate has come in a batch.
#[derive(Default)]
struct Scan {
    next: usize,
    /// Its result on the input `next`, if it has failed that.
    failure: Option<Arc<Judged>>,
}

impl<'a> Finder<'a> {
    pub fn new(session: &'a Session<'a>) -> Result<Self> {
        let Session { context, request, search, .. } = session;
        let existing = HashSet::from_iter(testset::input_hashes(context, &context.task)?);
        let mut pool = Pool::new(search, Order::EverySizeFirst, request.max_size, existing.clone());
        pool.most_inputs = request.most_inputs;
        Ok(Self { session, pool, found: Vec::new(), existing })
    }

    /// A short search on small inputs, for candidates that are new.
    pub fn search_briefly(
        &mut self,
        candidates: &mut [Candidate],
        deadline: Deadline,
    ) -> Result<()> {
        self.try_all_found(candidates, deadline)?;
        let mut index = 0;
        while !deadline.has_passed()
            && !self.open_homes(candidates).is_empty()
            && let Some(batch) = self.pool.brief_batch(index, deadline)?
        {
            self.try_batch(candidates, &batch, deadline)?;
            index += 1;
        }
        Ok(())
    }

    /// Searches until every candidate is caught wherever it earns points, or the pool's round number
    /// `last_round` is over, or the time is.
    pub fn search(
        &mut self,
        candidates: &mut [Candidate],
        last_round: u64,
        deadline: Deadline,
    ) -> Result<()> {
        self.try_all_found(candidates, deadline)?;
        loop {
            let wanted = self.open_homes(candidates);
            if wanted.is_empty() || deadline.has_passed() {
                return Ok(());
            }
            let Some(batch) = self.pool.next(&wanted, last_round)? else { return Ok(()) };
            self.try_batch(candidates, &batch, deadline)?;
            if self.found.is_empty()
                && candidates.iter().all(|candidate| candidate.inputs_tried == 0)
            {
                self.pool.explain_no_valid_input()?;
            }
        }
    }

    fn open_homes(&self, candidates: &[Candidate]) -> Vec<usize> {
        let mut homes: Vec<_> =
            candidates.iter().flat_map(|candidate| candidate.open_homes(self.session)).collect();
        homes.sort();
        homes.dedup();
        homes
    }

    fn try_all_found(&self, candidates: &mut [Candidate], deadline: Deadline) -> Result<()> {
        self.found.iter().try_for_each(|found| self.try_found(candidates, found, deadline))
    }

    /// Records which of the candidates `found` catches.
    fn try_found(
        &self,
        candidates: &mut [Candidate],
        found: &FoundTest,
        deadline: Deadline,
    ) -> Result<()> {
        let session = self.session;
        candidates.par_iter_mut().try_for_each(|candidate| {
            while !candidate.newly_lost(session, found.home, 0.0).is_empty()
                && (!deadline.has_passed() || candidate.known_failure(&found.input).is_some())
                && let Some(judged) = candidate.failure(session, &found.input)?
            {
                if !candidate.is_combined() {
                    candidate.catch(session, found.home, judged.outcome);
                    break;
                }
                candidate.build_alone(session)?;
            }
            Ok(())
        })
    }

    fn try_batch(
        &mut self,
        candidates: &mut [Candidate],
        batch: &[Arc<Input>],
        deadline: Deadline,
    ) -> Result<()> {
        let mut scans: Vec<_> = candidates.iter().map(|_| Scan::default()).collect();
        loop {
            let generated = self.pool.generated;
            let found = self.found.len();
            self.session.show(&format!("{generated} inputs made, {found} found"));
            let pairs = candidates.par_iter_mut().zip(&mut scans).with_max_len(1);
            pairs.try_for_each(|(candidate, scan)| self.scan(candidate, scan, batch, deadline))?;
            let failed_at =
                scans.iter().filter(|scan| scan.failure.is_some()).map(|scan| scan.next);
            let Some(first) = failed_at.min() else { return Ok(()) };
            let mut failing = Vec::new();
            for (candidate, scan) in candidates.iter().zip(&mut scans) {
                if scan.next == first
                    && let Some(judged) = scan.failure.take()
                {
                    failing.push((candidate, judged));
                    scan.next += 1;
                }
            }
            if let Some(found) = self.shrink_and_place(&batch[first], failing, deadline)? {
                self.found.push(found.clone());
                self.try_found(candidates, &found, deadline)?;
            }
        }
    }

    /// Moves `scan` on to the next input that the candidate fails, in a subtask that it earns.
    fn scan(
        &self,
        candidate: &mut Candidate,
        scan: &mut Scan,
        batch: &[Arc<Input>],
        deadline: Deadline,
    ) -> Result<()> {
        let session = self.session;
        let mut homes = candidate.open_homes(self.session);
        if scan.failure.is_some() || homes.is_empty() {
            return Ok(());
        }
        // The widest home is asked first, since it takes the most and needs the fewest validators.
        homes.reverse();
        // For each input that it has got past, whether it was judged on it.
        let was_judged: Vec<_> = batch.iter().map(|_| OnceLock::new()).collect();
        let try_input = |index: usize| -> Result<Option<(usize, Arc<Judged>)>> {
            if !deadline.has_passed()
                && batch[index].fits_any(&session.search, homes.iter().copied())?
            {
                match candidate.try_input(session, &batch[index])? {
                    Attempted::Failed(judged) => return Ok(Some((index, judged))),
                    Attempted::Passed => _ = was_judged[index].set(true),
                    Attempted::LeftOut => _ = was_judged[index].set(false),
                    Attempted::OutOfTime => {}
                }
            }
            Ok(None)
        };
        let indices = (scan.next..batch.len()).into_par_iter();
        let first_failure = indices.find_map_first(|index| try_input(index).transpose());
        match first_failure.transpose()? {
            Some((index, judged)) => *scan = Scan { next: index, failure: Some(judged) },
            None => *scan = Scan { next: batch.len(), failure: None },
        }
        for (input, was_judged) in batch.iter().zip(&was_judged).take(scan.next) {
            if let Some(&was_judged) = was_judged.get() {
                candidate.inputs_tried += usize::from(was_judged);
                candidate.size_reached = candidate.size_reached.max(input.asked_size);
            }
        }
        if candidate.is_combined() && scan.failure.take().is_some() {
            candidate.build_alone(session)?;
            return self.scan(candidate, scan, batch, deadline);
        }
        Ok(())
    }

    /// Shrinks an input, and chooses its home. `None` if it would take no more points from the
    /// candidates that fail it.
    fn shrink_and_place(
        &self,
        input: &Arc<Input>,
        mut failing: Vec<(&Candidate, Arc<Judged>)>,
        deadline: Deadline,
    ) -> Result<Option<FoundTest>> {
        // A task cannot have the same input in two subtasks.
        if self.is_taken(input) {
            return Ok(None);
        }
        let Some(home) = self.best_home(input, &failing)? else { return Ok(None) };
        failing.retain(|(candidate, judged)| {
            !candidate.newly_lost(self.session, home, judged.outcome).is_empty()
        });
        // Shrinking would bring such a run just over its limit, where the verdict is a matter of luck.
        let is_over_a_limit = failing
            .iter()
            .any(|(_, judged)| matches!(judged.verdict, Verdict::TimeLimit | Verdict::MemoryLimit));
        if is_over_a_limit {
            return Ok(Some(FoundTest { input: input.clone(), home }));
        }
        let may_go_on = |best: &Input, tried: usize| {
            let most = if best.is_large() { SHRINKER_TRIES_WHILE_LARGE } else { SHRINKER_TRIES };
            tried < most && !deadline.has_passed()
        };
        let shrunk = shrink(&self.session.search, (input.clone(), ()), may_go_on, |simpler| {
            Ok(self.fails_alike(simpler, home, &failing)?.then_some(()))
        });
        let input = match shrunk {
            Ok(shrunk) if !shrunk.input.is_large() => shrunk.input,
            // Only an input as the generator made it can be stored as a recipe.
            Ok(_) => input.clone(),
            Err(error) => {
                self.session
                    .search
                    .warn_once("shrinking", &format!("an input was not shrunk: {error}"));
                input.clone()
            }
        };
        let home = self.best_home(&input, &failing)?.unwrap_or(home);
        Ok(Some(FoundTest { input, home }))
    }

    fn is_taken(&self, input: &Input) -> bool {
        self.existing.contains(&input.hash)
            || self.found.iter().any(|found| found.input.hash == input.hash)
    }

    /// The home in which the input takes the most subtasks from those that fail it.
    fn best_home(
        &self,
        input: &Input,
        failing: &[(&Candidate, Arc<Judged>)],
    ) -> Result<Option<usize>> {
        let mut best = None;
        let mut most = 0;
        for &home in &self.session.placement.homes {
            let mut lost = 0;
            for (candidate, judged) in failing {
                lost += candidate.newly_lost(self.session, home, judged.outcome).len();
            }
            if lost > most && input.fits(&self.session.search, home)? {
                best = Some(home);
                most = lost;
            }
        }
        Ok(best)
    }

    /// Whether `simpler` can be a test of `home`, and each of `failing` fails it as it did before.
    fn fails_alike(
        &self,
        simpler: &Input,
        home: usize,
        failing: &[(&Candidate, Arc<Judged>)],
    ) -> Result<bool> {
        if self.is_taken(simpler) || simpler.rejection(&self.session.search, home)?.is_some() {
            return Ok(false);
        }
        for (candidate, before) in failing {
            match candidate.failure(self.session, simpler)? {
                Some(now) if now.verdict == before.verdict && now.outcome <= before.outcome => {}
                _ => return Ok(false),
            }
        }
        simpler.fits(&self.session.search, home)
    }
}
