//! Mutation test of the test data: each subtask's own tests catch every slip in the textbook
//! solution that can give a wrong answer at that subtask's sizes.

mod harmless;
mod mutant;

use std::ops::RangeInclusive;

use crate::suite::{self, MAX_N};
use harmless::HARMLESS;
use mutant::Mutant;
use rayon::prelude::*;

/// Whether the mutant is argued to be right on every network of `n` or more stations.
fn is_harmless(mutant: Mutant, n: usize) -> bool {
    HARMLESS.iter().any(|entry| entry.covers(mutant) && n >= entry.from_n)
}

fn check(subtasks: RangeInclusive<usize>) {
    for subtask in subtasks {
        let least_n = if subtask == 1 { 2 } else { MAX_N[subtask - 2] + 1 };
        let mut alive = Mutant::all();
        let all = alive.len();
        alive.retain(|&mutant| !is_harmless(mutant, least_n));
        println!("subtask{subtask}: {} of {all} mutants can be wrong", alive.len());

        // The order only saves time: the sharp tests are small and catch the most.
        let mut tests = suite::own_tests(subtask);
        tests.sort_by_key(|test| (!test.name.contains("sharp"), !test.name.contains("ceiling")));
        for test in tests {
            if !alive.is_empty() {
                let network = test.network();
                let passes = |mutant: &Mutant| mutant.answer(&network) == Some(test.answer);
                alive = alive.into_par_iter().filter(passes).collect();
            }
        }
        assert!(alive.is_empty(), "these pass subtask{subtask}'s own tests: {alive:#?}");
    }
}

#[test]
fn the_small_subtasks_catch_every_wrong_mutant() {
    check(1..=5);
}

#[test]
#[ignore = "exhaustive"]
fn the_large_subtasks_catch_every_wrong_mutant() {
    check(6..=8);
}

#[test]
fn no_mutant_that_is_called_harmless_is_seen_to_fail() {
    let mutants = Mutant::all();
    for entry in HARMLESS {
        assert!(mutants.iter().any(|&mutant| entry.covers(mutant)), "{} is stale", entry.code);
    }
    let tests = (1..=3).flat_map(suite::own_tests).map(|test| test.network());
    let random = (0..3000).map(|seed| solver::generate(&format!("any {} {seed}", 2 + seed % 9)));
    let harmless: Vec<_> = mutants.into_iter().filter(|&m| is_harmless(m, usize::MAX)).collect();
    for network in tests.chain(random.map(Result::unwrap)) {
        let answer = solver::find_shortcut(&network).diameter;
        for mutant in harmless.iter().filter(|&&mutant| is_harmless(mutant, network.stations())) {
            assert_eq!(mutant.answer(&network), Some(answer), "{mutant:?} on {network:?}");
        }
    }
}
