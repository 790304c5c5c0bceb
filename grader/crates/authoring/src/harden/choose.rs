//! Keeps few of the inputs that were found, which together catch all that any of them catches.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;

use super::candidate::Candidate;
use super::finder::FoundTest;
use super::session::Session;
use crate::search::Deadline;
use grader_grading::judge::Judged;

/// An input that is kept, with the candidates that it catches.
pub struct Finding {
    pub test: FoundTest,
    pub catches: Vec<Catch>,
}

impl Finding {
    /// Each candidate that it catches, paired with each subtask in which it does.
    fn caught_pairs(&self) -> BTreeSet<(usize, usize)> {
        let mut pairs = BTreeSet::new();
        for catch in &self.catches {
            pairs.extend(catch.subtasks.iter().map(|&subtask| (catch.candidate, subtask)));
        }
        pairs
    }
}

pub struct Catch {
    /// An index into the candidates.
    pub candidate: usize,
    pub result: Arc<Judged>,
    /// The subtasks that it earns now, and in which this input lowers its score.
    pub subtasks: Vec<usize>,
}

/// The inputs to keep, of `all` that were found. Past the deadline, nothing is run and only the
/// failures that are already known count.
pub fn choose(
    session: &Session,
    candidates: &[Candidate],
    all: &[FoundTest],
    deadline: Deadline,
) -> Vec<Finding> {
    let mut findings: Vec<_> = all
        .par_iter()
        .map(|found| Finding {
            test: found.clone(),
            catches: catches(session, candidates, found, deadline),
        })
        .collect();
    // Of two inputs that catch as much, the smaller is kept.
    findings.sort_by_key(|finding| finding.test.input.size);
    let sets: Vec<_> = findings.iter().map(Finding::caught_pairs).collect();
    let mut findings: Vec<_> = findings.into_iter().map(Some).collect();
    cover(&sets).into_iter().filter_map(|index| findings[index].take()).collect()
}

fn catches(
    session: &Session,
    candidates: &[Candidate],
    found: &FoundTest,
    deadline: Deadline,
) -> Vec<Catch> {
    let all = candidates.par_iter().enumerate().filter_map(|(index, candidate)| {
        let mut result = candidate.known_failure(&found.input);
        let may_lose =
            candidate.is_caught() && !candidate.lost(session, found.home, 0.0).is_empty();
        if result.is_none() && may_lose && !deadline.has_passed() {
            // The input has its answer already, and an error here only keeps one more input.
            result = candidate.failure(session, &found.input).ok()?;
        }
        let result = result?;
        let subtasks = candidate.lost(session, found.home, result.outcome);
        (!subtasks.is_empty()).then_some(Catch { candidate: index, result, subtasks })
    });
    all.collect()
}

/// The indices of few sets that together hold every item. It takes the set that adds the most,
/// again and again, and then drops each set that the later ones have made needless.
fn cover<T: Ord + Copy>(sets: &[BTreeSet<T>]) -> Vec<usize> {
    let mut chosen = Vec::new();
    let mut missing = BTreeSet::from_iter(sets.iter().flatten().copied());
    while !missing.is_empty()
        && let Some(best) =
            (0..sets.len()).min_by_key(|&i| Reverse(sets[i].intersection(&missing).count()))
    {
        missing.retain(|item| !sets[best].contains(item));
        chosen.push(best);
    }
    for index in chosen.clone() {
        let is_elsewhere =
            |item| chosen.iter().any(|&other| other != index && sets[other].contains(item));
        if sets[index].iter().all(is_elsewhere) {
            chosen.retain(|&other| other != index);
        }
    }
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_set_is_dropped_if_the_others_hold_all_of_it() {
        let sets = [vec![1, 2, 3, 4], vec![1, 2, 5], vec![3, 4, 6], vec![5], vec![]];
        assert_eq!(cover(&sets.map(BTreeSet::from_iter)), [1, 2]);
    }
}
