//! The generated inputs that solutions are tried on, in an order that the seed decides.
//!
//! Inputs come in rounds, each from small to large.

use std::collections::{HashSet, VecDeque};
use std::sync::Arc;

use blake3::Hash;
use rayon::prelude::*;

use super::{Deadline, Input, Search};
use grader_base::error::{Error, Result};
use grader_base::hash;
use grader_base::text::{Words, fill};
use grader_task::Stress;

/// How many inputs are made at a time.
const BATCH: usize = 16;
/// The same for large inputs, which take much time and disk.
const LARGE_BATCH: usize = 4;

/// The last round of the brief search, which every new candidate starts with.
const LAST_BRIEF_ROUND: u64 = 1;
/// The round after which every size has had all its tries once.
pub const LAST_DOUBLING_ROUND: u64 = 7;

pub type Inputs = Vec<Arc<Input>>;

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    /// Each round has all the tries of every size, so the first failure is a small one. An input
    /// may come again, which finds a solution that fails only at times.
    SmallFirst,
    /// Round 0 has one input of every size, so that even a short search sees them all. Each later
    /// round doubles the number, until a size has had all its tries. Then it goes on as above.
    EverySizeFirst,
}

pub struct Pool<'a> {
    search: &'a Search<'a>,
    order: Order,
    /// The sizes of which one input has been looked at, from small to large.
    sizes: Vec<Size>,
    further_sizes: VecDeque<u64>,
    /// The inputs of the brief search, kept with their answers.
    brief: Vec<Inputs>,
    /// The inputs that are tests, or that were given out before.
    seen: HashSet<Hash>,
    /// How many inputs have been made for the search.
    pub generated: u64,
    /// It ends when it has made this many.
    pub most_inputs: u64,
}

/// What the first input of a size showed.
struct Size {
    size: u64,
    is_large: bool,
    /// The homes that it fits.
    fits: Vec<usize>,
    /// True if it is the same as a test or an earlier input, and so is not tried.
    is_repeat: bool,
    /// The input itself, until it is given out.
    first: Option<Input>,
    /// How many inputs of this size have been given out.
    given: u64,
}

/// An input that has been chosen for the next batch.
struct Pick {
    /// An index into the pool's `sizes`.
    size_index: usize,
    /// Its number among the inputs of that size.
    number: u64,
    /// Absent until it has been generated.
    input: Option<Input>,
}

impl Size {
    /// The round that its next input belongs to.
    fn round(&self, order: Order) -> u64 {
        let tries = tries(self.size).max(if self.is_large { 1 } else { 2 });
        if order == Order::SmallFirst {
            self.given / tries
        } else if self.given < tries {
            self.given.checked_ilog2().map_or(0, |log| u64::from(log) + 1)
        } else {
            LAST_DOUBLING_ROUND + self.given / tries
        }
    }
}

impl<'a> Pool<'a> {
    /// It never gives out an input with one of the hashes in `known`.
    pub fn new(
        search: &'a Search<'a>,
        order: Order,
        max_size: Option<u64>,
        known: HashSet<Hash>,
    ) -> Self {
        let stress = &search.context.task.jury.stress;
        let max_size = max_size.map_or(stress.max_size, |most| most.min(stress.max_size));
        Self {
            search,
            order,
            sizes: Vec::new(),
            further_sizes: sizes(stress.min_size, max_size).into(),
            brief: Vec::new(),
            seen: known,
            generated: 0,
            most_inputs: u64::MAX,
        }
    }

    /// From now on it has only smaller sizes.
    pub fn end_below(&mut self, size: u64) {
        self.sizes.retain(|smaller| smaller.size < size);
        self.further_sizes.clear();
    }

    /// The batch number `index` of the brief search, which has only small inputs.
    pub fn brief_batch(&mut self, index: usize, deadline: Deadline) -> Result<Option<Inputs>> {
        if index == self.brief.len() && !deadline.has_passed() {
            let is_small = |pool: &Self, index: usize| !pool.sizes[index].is_large;
            let batch = self.next_batch(is_small, LAST_BRIEF_ROUND)?;
            self.brief.extend(batch);
        }
        Ok(self.brief.get(index).cloned())
    }

    /// The next new inputs, of the sizes that may fit the `wanted` homes. `None` after `last_round`,
    /// or once it has made `most_inputs`.
    pub fn next(&mut self, wanted: &[usize], last_round: u64) -> Result<Option<Inputs>> {
        self.next_batch(|pool, index| !pool.is_past_all(index, wanted), last_round)
    }

    /// Inputs of the earliest unfinished round, from the sizes before the first that is not useful.
    fn next_batch(
        &mut self,
        is_useful: impl Fn(&Self, usize) -> bool,
        last_round: u64,
    ) -> Result<Option<Inputs>> {
        let most = (self.most_inputs - self.generated).min(BATCH as u64) as usize;
        if most == 0 {
            return Ok(None);
        }
        let count_useful =
            |pool: &Self| (0..pool.sizes.len()).take_while(|&i| is_useful(pool, i)).count();
        if count_useful(self) == self.sizes.len()
            && self.sizes.iter().all(|size| size.round(self.order) > 0)
        {
            self.look_at_next_size()?;
        }
        let useful = count_useful(self);
        let earliest = self.sizes[..useful].iter().map(|size| size.round(self.order)).min();
        let Some(round) = earliest.filter(|&round| round <= last_round) else { return Ok(None) };
        let mut picked = Vec::new();
        for (index, size) in self.sizes[..useful].iter_mut().enumerate() {
            let most = if size.is_large { most.min(LARGE_BATCH) } else { most };
            while size.round(self.order) == round && picked.len() < most {
                picked.push(Pick {
                    size_index: index,
                    number: size.given,
                    input: size.first.take(),
                });
                size.given += 1;
            }
        }
        self.make(picked).map(Some)
    }

    /// Generates the picked inputs that do not exist yet, and returns those that are new.
    fn make(&mut self, mut picked: Vec<Pick>) -> Result<Inputs> {
        picked.par_iter_mut().try_for_each(|Pick { size_index, number, input }| {
            if input.is_none() && !self.search.end.has_passed() {
                *input = Some(self.generate(self.sizes[*size_index].size, *number)?);
            }
            Ok::<_, Error>(())
        })?;
        let mut batch = Vec::new();
        for Pick { size_index, number, input } in picked {
            let Some(input) = input else { continue };
            self.generated += 1;
            if self.order == Order::SmallFirst || self.seen.insert(input.hash) {
                batch.push(Arc::new(input));
            } else if number == 0 {
                self.sizes[size_index].is_repeat = true;
            }
        }
        Ok(batch)
    }

    /// Whether the inputs from `sizes[index]` on are large, and too large for every `wanted` home.
    fn is_past_all(&self, index: usize, wanted: &[usize]) -> bool {
        let (done, rest) = self.sizes.split_at(index);
        let Some(here) = rest.first() else { return false };
        let is_past = |home| {
            done.iter().any(|size| size.fits.contains(home))
                && !rest.iter().any(|size| size.fits.contains(home))
        };
        here.is_large && wanted.iter().all(is_past)
    }

    /// Adds the next size to `sizes`. Before it goes the largest size of each subtask that ends
    /// below it, since many mistakes show only at a subtask's bound.
    fn look_at_next_size(&mut self) -> Result<()> {
        let Some(size) = self.further_sizes.pop_front() else { return Ok(()) };
        let mut new = vec![self.look_at(size)?];
        if let Some(last) = self.sizes.last() {
            for &home in &last.fits {
                if !new[0].fits.contains(&home) {
                    let bound = self.largest_that_fits(home, last.size, size)?;
                    if bound > last.size && new.iter().all(|other| other.size != bound) {
                        new.push(self.look_at(bound)?);
                    }
                }
            }
        }
        new.sort_by_key(|size| size.size);
        self.sizes.extend(new);
        Ok(())
    }

    fn look_at(&self, size: u64) -> Result<Size> {
        let input = self.generate(size, 0)?;
        let mut fits = Vec::new();
        for home in self.search.homes() {
            if input.fits(self.search, home)? {
                fits.push(home);
            }
        }
        let is_large = input.is_large();
        Ok(Size { size, is_large, fits, is_repeat: false, first: Some(input), given: 0 })
    }

    /// Searches between a size that `fits` and one that is `too_large`.
    fn largest_that_fits(&self, home: usize, mut fits: u64, mut too_large: u64) -> Result<u64> {
        while too_large - fits > 1 && !self.search.end.has_passed() {
            let size = roundest_between(fits, too_large);
            let input = self.generate(size, 0)?;
            if input.rejection(self.search, home)?.is_some() {
                too_large = size;
                continue;
            }
            // Bounds are usually round, so this ends most searches after a few inputs.
            let next = self.generate(size + 1, 0)?;
            if next.rejection(self.search, home)?.is_some() {
                return Ok(size);
            }
            fits = size + 1;
        }
        Ok(fits)
    }

    fn generate(&self, size: u64, number: u64) -> Result<Input> {
        let stress = &self.search.context.task.jury.stress;
        let seed = self.search.seed;
        let args = args(stress, seed, size, size.rotate_left(32) ^ number);
        Input::generate(self.search, args, size)
    }

    /// Fails with the validator's reason for the smallest input, for a search that had no input.
    pub fn explain_no_valid_input(&self) -> Result<()> {
        let Some(first) = self.sizes.first() else { return Ok(()) };
        let Some(home) = self.search.homes().next_back() else { return Ok(()) };
        if !self.further_sizes.is_empty() || self.sizes.iter().any(|size| !size.fits.is_empty()) {
            return Ok(());
        }
        let input = self.generate(first.size, 0)?;
        let why = input.rejection(self.search, home)?.unwrap_or_default();
        let args = &input.args;
        Err(Error::task(format!(
            "the generator made no valid input; see [stress]. `{args}`: {why}"
        )))
    }

    /// The largest size up to `most` whose first input is new and fits `home`.
    pub fn largest_for(&self, home: usize, most: u64) -> Option<u64> {
        let mut sizes = self.sizes.iter().rev().filter(|size| size.size <= most && !size.is_repeat);
        sizes.find(|size| size.fits.contains(&home)).map(|size| size.size)
    }

    /// The size that a finished search of `home` comes to. `None` if no size fits it.
    pub fn goal_for(&self, home: usize) -> Option<u64> {
        let largest = self.largest_for(home, u64::MAX);
        let is_past =
            largest.is_some() && self.sizes.last().is_some_and(|last| !last.fits.contains(&home));
        if is_past { largest } else { self.further_sizes.back().copied().or(largest) }
    }

    /// A home that even the largest input fits, although another home includes it.
    pub fn home_that_holds_every_size(&self) -> Option<usize> {
        if !self.further_sizes.is_empty() {
            return None;
        }
        let last = self.sizes.last()?;
        let is_included = |home: &usize| {
            let is_home = |other: &usize| self.search.homes().any(|home| home == *other);
            self.search.homes.iter().any(|(own, all)| own == home && all[1..].iter().any(is_home))
        };
        last.fits.iter().copied().find(is_included)
    }
}

/// The number strictly between `low` and `high` that ends in the most zeros, near their middle.
fn roundest_between(low: u64, high: u64) -> u64 {
    let middle = low.midpoint(high);
    for zeros in (1..=middle.max(1).ilog10()).rev() {
        let step = 10u64.pow(zeros);
        let below = middle / step * step;
        for size in [below, below.saturating_add(step)] {
            if low < size && size < high {
                return size;
            }
        }
    }
    middle
}

/// Every size up to 10, and then half as much again each time, ending on the largest.
fn sizes(min_size: u64, max_size: u64) -> Vec<u64> {
    let mut sizes = Vec::new();
    let mut size = min_size;
    while size < max_size {
        sizes.push(size);
        size = if size < 10 { size + 1 } else { size.saturating_add(size / 2) };
    }
    sizes.push(max_size);
    sizes
}

/// How many inputs of a size one round has. Small inputs get more tries: they are cheap, and their
/// failures are easy to read.
fn tries(size: u64) -> u64 {
    (1000 / size.max(1)).clamp(1, 100)
}

/// The generator's arguments for the input `number` of the search with this `seed`.
fn args(stress: &Stress, seed: u64, size: u64, number: u64) -> Words {
    let [a, b, c, d, ..] = *hash::of_value(&(seed, number)).as_bytes();
    let size = size.to_string();
    // The seed has 31 bits, so that it fits any generator's `int`.
    let seed = (u32::from_le_bytes([a, b, c, d]) >> 1).to_string();
    let values = [("{size}", &*size), ("{seed}", &*seed)];
    Words(stress.args.0.iter().map(|word| fill(word, &values)).collect())
}
