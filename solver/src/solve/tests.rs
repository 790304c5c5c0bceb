//! Under test, flights and blocks are tiny, so these small networks cross every seam.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::find_shortcut;
use crate::explain::farthest_pair;
use crate::generate::{SHAPES, generate};
use crate::network::{MAX_VALUE, Network};
use crate::reference::{graph, textbook};

fn check_against_the_graph(network: &Network) {
    let best = find_shortcut(network);
    assert_eq!(best.diameter, graph::least_diameter(network), "{network:?}");
    assert!(best.stations.0 < best.stations.1, "{network:?}");
    assert_eq!(graph::diameter(network, best.stations), best.diameter, "{network:?}");
    assert_eq!(textbook::least_diameter(network), best.diameter, "{network:?}");
}

fn check_against_the_textbook(recipe: &str) {
    let network = generate(recipe).unwrap();
    let best = find_shortcut(&network);
    assert_eq!(best.diameter, textbook::least_diameter(&network), "{recipe}");
    assert_eq!(farthest_pair(&network, best.stations).distance, best.diameter, "{recipe}");
}

#[test]
fn solves_every_network_of_up_to_four_stations_and_small_values() {
    for n in 2..=4 {
        for code in 0..4u32.pow(2 * n) {
            let digit = |place| code / 4u32.pow(place) % 4;
            let spurs: Vec<u32> = (0..n).map(digit).collect();
            let lengths: Vec<u32> = (n..2 * n - 1).map(|place| 1 + digit(place)).collect();
            check_against_the_graph(&Network::new(&lengths, &spurs, 1 + digit(2 * n - 1)).unwrap());
        }
    }
}

fn networks() -> impl Strategy<Value = Network> {
    let scale = || prop::sample::select(vec![1, 3, 10, 40, 1000, MAX_VALUE]);
    (2..=10usize, scale(), scale(), scale())
        .prop_flat_map(|(n, l, d, c)| (vec(1..=l, n - 1), vec(0..=d, n), 1..=c))
        .prop_map(|(l, d, c)| Network::new(&l, &d, c).unwrap())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5000,
        rng_seed: RngSeed::Fixed(2016),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn agrees_with_shortest_paths_in_the_real_graph(network in networks()) {
        check_against_the_graph(&network);
    }

    #[test]
    fn the_farthest_pair_of_any_line_is_as_in_the_real_graph(network in networks()) {
        let n = network.stations();
        for line in graph::lines(&network) {
            let (pair, distances) = (farthest_pair(&network, line), graph::distances(&network, line));
            prop_assert_eq!(pair.distance, distances[n + pair.from][n + pair.to]);
            prop_assert_eq!(Some(pair.distance), distances.into_iter().flatten().max());
        }
    }
}

#[test]
fn agrees_with_the_textbook_on_every_shape() {
    for seed in 0..60_000 {
        check_against_the_textbook(&format!("any {} {seed}", 2 + seed % 60));
    }
    for (shape, seed) in SHAPES.iter().flat_map(|shape| (0..40).map(move |seed| (shape, seed))) {
        check_against_the_textbook(&format!("{} {} {seed}", shape.name, 2 + seed * seed));
    }
}

#[test]
fn agrees_with_the_textbook_when_the_ring_refutes_the_best_estimate() {
    for seed in 0..4000 {
        let (n, spur) = (8 + seed % 200, 10 * (seed % 331));
        let mirror = if seed % 2 == 0 { "" } else { "mirror" };
        check_against_the_textbook(&format!("ring {n} {seed} d={spur} {mirror}"));
    }
}
