//! Reads a table of mistakes. Each is a wrong solution, written as edits to a right one:
//!
//! ```toml
//! [[mistake]]
//! name = "search-starts-at-c"
//! base = "two_pointers.cpp"
//! edits = [["lo = 0", "lo = c"]]
//! proof = "2 2 / 1 / 0 0"
//! ```
//!
//! - `base` is a right C++ function. It lies in `bases/` beside the table or beside this file, or is
//!   a path from `solver/submissions/` or from the repository's root.
//! - `edits` are pairs of old and new text. Each old text occurs exactly once in the base.
//! - `proof` is a valid input that the mistake fails, with `/` between its lines, or a recipe such as
//!   `mixed 40 13`.

use std::fs;
use std::path::{Path, PathBuf};

use solver::Network;
use toml::Value;

pub struct Mistake {
    pub name: String,
    /// The file of the right solution.
    pub base: PathBuf,
    /// The base's text after the edits.
    pub text: String,
    /// An input that the mistake fails.
    pub proof: Network,
}

/// The mistakes of one file. An entry that is not well formed gives its name and the cause.
pub fn read(path: &Path) -> Vec<Result<Mistake, String>> {
    let file = path.display();
    let text = fs::read_to_string(path).unwrap_or_else(|error| panic!("{file}: {error}"));
    let table: toml::Table = text.parse().unwrap_or_else(|error| panic!("{file}: {error}"));
    let Some(entries) = table.get("mistake").and_then(Value::as_array) else {
        panic!("{file} has no [[mistake]]");
    };
    let mut mistakes = Vec::new();
    for (number, entry) in (1..).zip(entries) {
        let name = string(entry, "name").map_or(format!("mistake {number}"), str::to_owned);
        mistakes.push(read_entry(entry, path).map_err(|cause| format!("{name}: {cause}")));
    }
    mistakes
}

fn read_entry(entry: &Value, table: &Path) -> Result<Mistake, String> {
    let base = find_base(string(entry, "base")?, table)?;
    let mut text = fs::read_to_string(&base).map_err(|error| format!("its base: {error}"))?;

    let edits = entry.get("edits").ok_or("it has no `edits`")?.clone();
    let edits: Vec<(String, String)> =
        edits.try_into().map_err(|error| format!("`edits`: {error}"))?;
    let mut places = Vec::new();
    for (old, new) in &edits {
        let starts: Vec<usize> = text.match_indices(old).map(|(start, _)| start).collect();
        let [start] = starts[..] else {
            return Err(format!("{old:?} occurs {} times in the base, not once", starts.len()));
        };
        places.push((start..start + old.len(), new));
    }
    places.sort_by_key(|(range, _)| range.start);
    if places.windows(2).any(|pair| pair[0].0.end > pair[1].0.start) {
        return Err("two edits overlap".into());
    }
    // The last edit goes first, so that the earlier places do not move.
    for (range, new) in places.into_iter().rev() {
        text.replace_range(range, new);
    }

    let proof = string(entry, "proof")?;
    let proof = if proof.contains('/') {
        solver::read_network(proof.replace('/', "\n").as_bytes())
    } else {
        solver::generate(proof)
    };
    let proof = proof.map_err(|error| format!("its proof: {error}"))?;
    Ok(Mistake { name: string(entry, "name")?.into(), base, text, proof })
}

fn string<'a>(entry: &'a Value, key: &str) -> Result<&'a str, String> {
    entry.get(key).and_then(Value::as_str).ok_or(format!("it has no string `{key}`"))
}

fn find_base(name: &str, table: &Path) -> Result<PathBuf, String> {
    let solver = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = [
        table.with_file_name("bases"),
        solver.join("tests/mistakes/bases"),
        solver.join("submissions"),
        solver.join(".."),
    ];
    for folder in folders {
        if folder.join(name).is_file() {
            return Ok(folder.join(name));
        }
    }
    Err(format!("the base {name:?} is not in bases/, solver/submissions/ or the repository's root"))
}
