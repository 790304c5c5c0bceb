//! The committed answers and hashes are right, so the solver is not scored against itself.

use std::collections::HashMap;

use crate::reference::{graph, textbook};
use crate::suite::{self, MAX_N, Source, Test};
use rayon::prelude::*;

/// Checks one test, and returns its n and the hash of its input.
fn check(test: &Test) -> (usize, blake3::Hash) {
    let (name, network) = (&test.name, test.network());
    assert_eq!(textbook::least_diameter(&network), test.answer, "{name}");
    assert_eq!(solver::find_shortcut(&network).diameter, test.answer, "{name}");
    if network.stations() <= MAX_N[0] {
        assert_eq!(graph::least_diameter(&network), test.answer, "{name}");
    }
    let mut hasher = blake3::Hasher::new();
    network.write(&mut hasher).unwrap();
    if let Source::Recipe { blake3, .. } = &test.source {
        assert_eq!(&hasher.finalize().to_string(), blake3, "{name}");
    }
    (network.stations(), hasher.finalize())
}

#[test]
fn the_small_tests_are_right_distinct_and_within_their_subtasks() {
    check_subtasks_up_to(6);
}

#[test]
#[ignore = "exhaustive"]
fn every_test_is_right_distinct_and_within_its_subtask() {
    check_subtasks_up_to(8);
}

fn check_subtasks_up_to(last: usize) {
    let mut names = HashMap::new();
    for (subtask, max_n) in (1..=last).zip(MAX_N) {
        let tests = suite::own_tests(subtask);
        let checked: Vec<_> = tests.par_iter().map(check).collect();
        assert_eq!(checked.iter().map(|&(n, _)| n).max(), Some(max_n), "subtask{subtask}");
        for (test, (_, hash)) in tests.into_iter().zip(checked) {
            assert_eq!(names.insert(hash, test.name.clone()), None, "{} is a copy", test.name);
        }
    }
    assert!(names.len() >= 150, "only {} tests were found", names.len());
}
