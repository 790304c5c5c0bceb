//! The task's own tests, from testdata/ and from the recipes in subtasks.toml.

use std::fs;
use std::path::Path;

use solver::Network;

/// The largest n of subtasks 1 to 8, from the statement.
pub const MAX_N: [usize; 8] = [10, 100, 250, 500, 3000, 100_000, 300_000, 1_000_000];

pub struct Test {
    pub name: String,
    pub answer: i64,
    pub source: Source,
}

pub enum Source {
    File(Vec<u8>),
    Recipe { args: String, blake3: String },
}

impl Test {
    pub fn network(&self) -> Network {
        match &self.source {
            Source::File(text) => solver::read_network(&text[..]),
            Source::Recipe { args, .. } => solver::generate(args),
        }
        .unwrap_or_else(|error| panic!("{}: {error}", self.name))
    }
}

/// The tests of one subtask, counted from 1, without those that it includes.
pub fn own_tests(subtask: usize) -> Vec<Test> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let folder = format!("subtask{subtask}/");
    let mut tests = Vec::new();

    for entry in fs::read_dir(root.join("testdata").join(&folder)).into_iter().flatten() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "in") {
            let answer =
                ["out", "ans"].iter().find_map(|e| fs::read_to_string(path.with_extension(e)).ok());
            tests.push(Test {
                name: format!("{folder}{}", path.file_stem().unwrap().display()),
                answer: answer.expect("an input has an answer").trim().parse().unwrap(),
                source: Source::File(fs::read(path).unwrap()),
            });
        }
    }

    let manifest: toml::Table =
        fs::read_to_string(root.join("subtasks.toml")).unwrap().parse().unwrap();
    for (name, recipe) in manifest["recipes"].as_table().unwrap() {
        let field = |key: &str| recipe[key].as_str().unwrap().to_owned();
        if name.starts_with(&folder) {
            tests.push(Test {
                name: name.clone(),
                answer: field("answer").trim().parse().unwrap(),
                source: Source::Recipe { args: field("args"), blake3: field("blake3") },
            });
        }
    }
    tests.sort_by(|a, b| a.name.cmp(&b.name));
    tests
}
