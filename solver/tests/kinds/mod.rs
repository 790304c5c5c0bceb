//! Each subtask's own tests cover every kind of input in `list.rs`.

mod facts;
mod list;

use std::ops::RangeInclusive;

use crate::reference::graph;
use crate::suite::{self, MAX_N};
use facts::Facts;

/// The names of the kinds that none of the subtask's own tests has.
fn missing_kinds(subtask: usize) -> Vec<String> {
    let kinds = list::kinds(subtask);
    println!("subtask{subtask}: {} kinds, each also mirrored", kinds.len());
    let mut missing: [Vec<_>; 2] = [kinds.iter().collect(), kinds.iter().collect()];

    // The order only saves time: the tests that were chosen for their kinds cover the most.
    let mut tests = suite::own_tests(subtask);
    tests.sort_by_key(|test| !test.name.contains("kinds"));
    for test in tests {
        if missing.iter().all(Vec::is_empty) {
            break;
        }
        let network = test.network();
        if subtask > 1 && network.stations() <= MAX_N[subtask - 2] {
            continue;
        }
        for (missing, facts) in missing.iter_mut().zip(Facts::both_ways(&network, test.answer)) {
            missing.retain(|kind| !(kind.holds)(&facts));
        }
    }

    let mut names = Vec::new();
    for (missing, direction) in missing.iter().zip(["", ", mirrored"]) {
        for kind in missing {
            names.push(format!("subtask{subtask}{direction}: {}", kind.name));
        }
    }
    names
}

fn check(subtasks: RangeInclusive<usize>) {
    let missing: Vec<String> = subtasks.flat_map(missing_kinds).collect();
    assert!(missing.is_empty(), "no test is of these kinds:\n{}", missing.join("\n"));
}

#[test]
fn the_small_subtasks_cover_every_kind() {
    check(1..=5);
}

#[test]
#[ignore = "exhaustive"]
fn the_large_subtasks_cover_every_kind() {
    check(6..=8);
}

#[test]
fn the_facts_agree_with_brute_force() {
    for seed in 0..300 {
        let network = solver::generate(&format!("mixed {} {seed}", 2 + seed % 6)).unwrap();
        let (n, answer) = (network.stations(), graph::least_diameter(&network));
        let [facts, _] = Facts::both_ways(&network, answer);

        let mut best_lines = Vec::new();
        // The least diameter when the last station's distances do not count.
        let mut without_last = i64::MAX;
        for line in graph::lines(&network) {
            if graph::diameter(&network, line) == answer {
                best_lines.push(line);
            }
            let distances = graph::distances(&network, line);
            let pairs = graph::lines(&network).filter(|&(_, j)| j < n - 1);
            let farthest = pairs.map(|(i, j)| distances[n + i][n + j]).max();
            without_last = without_last.min(farthest.unwrap_or(0));
        }
        best_lines.sort_unstable();
        best_lines.truncate(3);
        assert_eq!(facts.best_lines, best_lines, "{network:?}");
        assert_eq!(facts.last_station_decides(), without_last < answer, "{network:?}");
        assert_eq!(facts.pairs_decide(|(_, j)| j == n - 1), without_last < answer, "{network:?}");
    }
}
