//! What version 1.0.0 promised: the same bytes for the same recipe, and the library's interface.
//!
//! The text files here are frozen. If a test fails, mend the solver, not the hashes.

use std::io;
use std::process::ExitCode;

use solver::{InputError, Network, Shortcut, find_shortcut, generate, read_network};

/// Checks each line of a file of hashes, and returns how many there are. shapes.txt has the format.
fn check_hashes(file: &str) -> usize {
    let mut count = 0;
    for line in file.lines().filter(|line| !line.starts_with('#')) {
        let words: Vec<&str> = line.split(' ').collect();
        let [hash, shape, sizes, seeds, ref options @ ..] = words[..] else { panic!("{line}") };
        let (first, last) = seeds.split_once('-').unwrap_or((seeds, seeds));
        let mut hasher = blake3::Hasher::new();
        for n in sizes.split(',') {
            for seed in first.parse::<u64>().unwrap()..=last.parse().unwrap() {
                let recipe = format!("{shape} {n} {seed} {}", options.join(" "));
                generate(&recipe).unwrap().write(&mut hasher).unwrap();
            }
        }
        assert_eq!(hasher.finalize().to_string(), hash, "{line}");
        count += 1;
    }
    count
}

#[test]
fn every_released_recipe_gives_the_same_bytes() {
    assert_eq!(check_hashes(include_str!("recipes.txt")), 95);
}

#[test]
fn every_released_shape_and_option_gives_the_same_bytes() {
    assert_eq!(check_hashes(include_str!("shapes.txt")), 184);
}

const _: fn() -> ExitCode = solver::main;
const _: fn(&str) -> Result<Network, InputError> = generate;

#[test]
fn code_that_uses_the_released_library_works() {
    // The statement's first example.
    let text = "4 10\n10 20 20\n0 40 0 30\n";
    let (lengths, spurs): (&[u32], &[u32]) = (&[10, 20, 20], &[0, 40, 0, 30]);
    let network: Network = Network::new(lengths, spurs, 10_u32).unwrap();
    assert_eq!(read_network(io::Cursor::new(text)), Ok(network.clone()));
    assert_eq!((network.stations(), network.express()), (4_usize, 10_u32));
    assert_eq!(network.lengths().collect::<Vec<u32>>(), lengths);
    assert_eq!(network.spurs(), spurs);

    let mut written = Vec::new();
    let result: io::Result<()> = network.write(&mut written);
    result.unwrap();
    assert_eq!(written, text.as_bytes());

    let best = Shortcut { diameter: 80_i64, stations: (1_usize, 3_usize) };
    assert_eq!([find_shortcut(&network); 2], [best; 2]);

    let error: InputError = read_network("2 1\n0\n0 0\n".as_bytes()).unwrap_err();
    assert_ne!(Network::new(&[], &[0], 1).unwrap_err(), error.clone());
    let error: Box<dyn std::error::Error + Send + Sync> = error.into();
    assert!(error.to_string().starts_with("line 2: "), "{error}");
}
