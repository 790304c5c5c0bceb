//! Each mistake in the tables beside this file is caught by the smallest subtask that its proof
//! fits. `MISTAKES=FILE` checks that one table instead; the path is from the repository's root.
//!
//! If a mistake survives, add its proof as a test, and add the kind of input that it needs to
//! `kinds/list.rs`. That suite then names the subtasks that lack the kind. Recipes of the shape
//! `padded` are the usual way to fill them.

mod program;
mod table;

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs, process};

use crate::reference::{graph, textbook};
use crate::suite::{self, MAX_N, Test};
use program::{Program, Source};
use rayon::prelude::*;
use solver::Network;
use table::Mistake;

enum Outcome {
    Caught,
    Survived {
        subtask: usize,
    },
    /// The entry shows no mistake, for this reason.
    Invalid(String),
}

/// Writes past the test runner's capture, so that a passing run shows the text too.
fn say(text: &str) {
    io::stderr().write_all(format!("{text}\n").as_bytes()).unwrap();
}

fn right_answer(network: &Network) -> i64 {
    if network.stations() <= MAX_N[0] {
        graph::least_diameter(network)
    } else {
        textbook::least_diameter(network)
    }
}

/// The tests of subtask 1 and some random inputs, with their answers.
fn inputs_for_bases() -> Vec<(Network, i64)> {
    let mut networks: Vec<Network> = suite::own_tests(1).iter().map(Test::network).collect();
    for seed in 0..200 {
        networks.push(solver::generate(&format!("mixed {} {seed}", 2 + seed % 15)).unwrap());
    }
    let answers: Vec<i64> = networks.iter().map(right_answer).collect();
    networks.into_iter().zip(answers).collect()
}

fn judge(mistake: &Mistake, wrong: &Program, base: &Program, tests: &[Vec<Test>]) -> Outcome {
    let answer = right_answer(&mistake.proof);
    if base.answer(&mistake.proof) != Some(answer) {
        return Outcome::Invalid(format!("the base does not answer {answer} to the proof"));
    }
    if wrong.answer(&mistake.proof) == Some(answer) {
        return Outcome::Invalid(format!("it gives the right answer, {answer}, to its proof"));
    }
    let subtask = 1 + MAX_N.partition_point(|&max_n| max_n < mistake.proof.stations());
    for test in tests[..subtask].iter().flatten() {
        let network = test.network();
        if wrong.answer(&network) == Some(test.answer) {
            continue;
        }
        // A test on which the base runs out of time shows nothing about the mistake.
        match base.answer(&network) {
            Some(answer) if answer == test.answer => return Outcome::Caught,
            Some(_) => return Outcome::Invalid(format!("the base is wrong on {}", test.name)),
            None => {}
        }
    }
    Outcome::Survived { subtask }
}

/// Prints how many of the table's mistakes are caught, and returns what is wrong.
fn check_table(path: &Path, folder: &Path, inputs: &[(Network, i64)]) -> Vec<String> {
    let (mut mistakes, mut problems) = (Vec::new(), Vec::new());
    for entry in table::read(path) {
        match entry {
            Ok(mistake) => mistakes.push(mistake),
            Err(cause) => problems.push(format!("invalid: {cause}")),
        }
    }

    let bases = Vec::from_iter(BTreeSet::from_iter(mistakes.iter().map(|mistake| &mistake.base)));
    let mut sources = Vec::new();
    for base in &bases {
        let text = fs::read_to_string(base).unwrap();
        sources.push(Source { name: base.display().to_string(), text });
    }
    for mistake in &mistakes {
        sources.push(Source { name: mistake.name.clone(), text: mistake.text.clone() });
    }
    let programs = program::compile(&sources, folder);
    let (base_programs, wrong_programs) = programs.split_at(bases.len());

    for (base, program) in bases.iter().zip(base_programs) {
        let failure =
            inputs.par_iter().find_first(|(input, right)| program.answer(input) != Some(*right));
        if let Some((input, _)) = failure {
            problems.push(format!("invalid: the base {} fails {input:?}", base.display()));
        }
    }

    let tests: Vec<Vec<Test>> = (1..=MAX_N.len()).map(suite::own_tests).collect();
    let outcomes: Vec<Outcome> = (mistakes.par_iter().zip(wrong_programs))
        .map(|(mistake, wrong)| {
            let base = &base_programs[bases.binary_search(&&mistake.base).unwrap()];
            judge(mistake, wrong, base, &tests)
        })
        .collect();
    let (mut caught, mut survived) = (0, 0);
    for (Mistake { name, .. }, outcome) in mistakes.iter().zip(outcomes) {
        match outcome {
            Outcome::Caught => caught += 1,
            Outcome::Survived { subtask } => {
                survived += 1;
                problems.push(format!("survives subtask{subtask}: {name}"));
            }
            Outcome::Invalid(cause) => problems.push(format!("invalid: {name}: {cause}")),
        }
    }
    let file = path.file_name().unwrap().display();
    say(&format!("{file}: {caught} of {} caught", caught + survived));
    problems.iter().map(|problem| format!("{file}: {problem}")).collect()
}

fn tables() -> Vec<PathBuf> {
    let solver = Path::new(env!("CARGO_MANIFEST_DIR"));
    if let Some(path) = env::var_os("MISTAKES") {
        return vec![solver.join("..").join(path)];
    }
    let mut tables = Vec::new();
    for entry in fs::read_dir(solver.join("tests/mistakes")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "toml") {
            tables.push(path);
        }
    }
    assert!(!tables.is_empty(), "solver/tests/mistakes has no table");
    tables.sort();
    tables
}

#[test]
#[ignore = "exhaustive"]
fn every_mistake_is_caught_by_the_smallest_subtask_that_can() {
    if !program::has_compiler() {
        assert!(env::var_os("CI").is_none(), "g++ is missing, and CI must have it");
        say("SKIPPED: the tables of mistakes need g++");
        return;
    }
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("mistakes-{}", process::id()));
    fs::create_dir_all(&folder).unwrap();
    let inputs = inputs_for_bases();
    let mut problems = Vec::new();
    for table in tables() {
        problems.extend(check_table(&table, &folder, &inputs));
    }
    fs::remove_dir_all(folder).unwrap();
    assert!(problems.is_empty(), "\n{}", problems.join("\n"));
}
