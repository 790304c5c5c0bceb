//! Measures the figures of docs/performance.md. Start it with scripts/benchmark.sh.

mod first_verdict;
mod judging;
mod lab;
mod neighbours;
mod practice;
mod solving;

use lab::{Lab, Result};

type Part = fn(&Lab) -> Result;

const PARTS: [(&str, Part); 8] = [
    ("solver", solving::against_the_textbook),
    ("overhead", judging::overhead),
    ("shortcut", judging::shortcut),
    ("growth", judging::growth),
    ("contest", judging::contest),
    ("practice", practice::practice),
    ("first-verdict", first_verdict::first_verdict),
    ("neighbours", neighbours::slowdown),
];

fn main() -> Result {
    let asked: Vec<_> = std::env::args().skip(1).collect();
    let names = PARTS.map(|(name, _)| name);
    if let Some(unknown) = asked.iter().find(|name| !names.contains(&name.as_str())) {
        return Err(format!("there is no part `{unknown}`; there are {}", names.join(", ")).into());
    }
    let cpuinfo = std::fs::read_to_string("/proc/cpuinfo")?;
    let model = cpuinfo
        .lines()
        .find(|line| line.starts_with("model name"))
        .and_then(|line| line.split(": ").nth(1));
    println!(
        "{}, {} cores",
        model.unwrap_or("unknown processor"),
        std::thread::available_parallelism()?
    );
    let lab = Lab::new()?;
    for (name, part) in PARTS {
        if asked.is_empty() || asked.iter().any(|asked| asked == name) {
            println!("\n## {name}\n");
            part(&lab)?;
        }
    }
    Ok(())
}
