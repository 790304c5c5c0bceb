//! The program as it ships, against the textbook solution, at sizes up to a million.

use assert_cmd::Command;
use rayon::prelude::*;

use crate::reference::textbook;

/// `solver explain` measures the line that the solver returns, with code of its own.
fn check(recipe: &str) {
    let network = solver::generate(recipe).unwrap();
    let expected = textbook::least_diameter(&network);
    assert_eq!(solver::find_shortcut(&network).diameter, expected, "{recipe}");

    let mut input = Vec::new();
    network.write(&mut input).unwrap();
    let mut explain = Command::new(env!("CARGO_BIN_EXE_solver"));
    let output = explain.arg("explain").write_stdin(input).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(text.contains(&format!("diameter       {expected} (")), "{recipe}:\n{text}");
}

#[test]
fn the_line_returned_has_the_textbook_diameter() {
    check_sizes([(10_000, 60), (1000, 200)]);
}

#[test]
#[ignore = "exhaustive"]
fn the_line_returned_has_the_textbook_diameter_at_the_largest_sizes() {
    check_sizes([(1_000_000, 2), (100_000, 10)]);
}

/// Each size comes with its number of seeds.
fn check_sizes(sizes: [(usize, usize); 2]) {
    let cases =
        sizes.into_iter().flat_map(|(n, seeds)| (0..seeds).map(move |seed| (n - seed, seed)));
    let recipes: Vec<String> = cases
        .flat_map(|(n, seed)| ["any", "ring"].map(|shape| format!("{shape} {n} {seed}")))
        .collect();
    recipes.par_iter().for_each(|recipe| check(recipe));
}
