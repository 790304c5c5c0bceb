//! Mutation test of the test data: each subtask's own tests catch every slip in the textbook
//! solution that can give a wrong answer at that subtask's sizes.
//!
//! The solution is compiled with numbers whose operators know their place in the source, and makes
//! one slip at a time. A wrong answer, a read out of bounds or an endless loop catches it.

mod harmless;
mod mutant;

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use crate::suite::{self, MAX_N, Test};
use harmless::HARMLESS;
use mutant::Mutant;
use rayon::prelude::*;
use solver::Network;

/// Whether the mutant is argued to be right on every network of `n` or more stations.
fn is_harmless(mutant: Mutant, n: usize) -> bool {
    HARMLESS.iter().any(|entry| entry.covers(mutant) && n >= entry.from_n)
}

fn check(subtasks: RangeInclusive<usize>) {
    // Each mutant, with the name of the test that caught it in the subtask before.
    let mut mutants: Vec<_> = Mutant::all().into_iter().map(|each| (each, String::new())).collect();
    for subtask in subtasks {
        let least_n = if subtask == 1 { 2 } else { MAX_N[subtask - 2] + 1 };
        let all = mutants.len();
        mutants.retain(|&(mutant, _)| !is_harmless(mutant, least_n));
        println!("subtask{subtask}: {} of {all} mutants can be wrong", mutants.len());

        let tests = suite::own_tests(subtask);
        let tests: Vec<_> = tests.iter().map(|test| (test, OnceLock::new())).collect();
        let survives = |(mutant, catcher): &mut (Mutant, String)| {
            let found = find_catcher(*mutant, &tests, catcher);
            found.map(|name| *catcher = name).is_none().then_some(*mutant)
        };
        let alive: Vec<_> = mutants.par_iter_mut().with_max_len(1).filter_map(survives).collect();
        assert!(alive.is_empty(), "these pass subtask{subtask}'s own tests: {alive:#?}");
    }
}

/// The name, without its subtask, of a test that the mutant fails.
fn find_catcher(
    mutant: Mutant,
    tests: &[(&Test, OnceLock<Network>)],
    likely: &str,
) -> Option<String> {
    let name = |test: &Test| test.name.split_once('/').unwrap().1.to_owned();
    // The order only saves time. The sharp tests are small and catch the most.
    let mut tests = Vec::from_iter(tests);
    tests.sort_by_key(|(test, _)| {
        (name(test) != likely, !test.name.contains("sharp"), !test.name.contains("ceiling"))
    });
    let (test, _) = tests.into_iter().find(|(test, network)| {
        mutant.answer(network.get_or_init(|| test.network())) != Some(test.answer)
    })?;
    Some(name(test))
}

#[test]
fn the_small_subtasks_catch_every_wrong_mutant() {
    check(1..=5);
}

#[test]
#[ignore = "exhaustive"]
fn the_large_subtasks_catch_every_wrong_mutant() {
    // Subtask 5 shows cheaply which test is likely to catch each mutant.
    check(5..=8);
}

#[test]
#[ignore = "slow"]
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
