//! Orders names, reads what they say, and finds the one that was meant.

use super::abridge;

/// Natural order (`2` before `10`), with no two different names equal.
pub fn natural_order(a: &str, b: &str) -> std::cmp::Ordering {
    natord::compare_ignore_case(a, b).then_with(|| a.cmp(b))
}

/// Whether the name of a test or a subtask says that it is one of the statement's examples, as
/// `sample/1`, `small/example-2` and `00-samples` do.
pub fn is_example_name(name: &str) -> bool {
    let says_example = |part: &str| {
        let mut words = part.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
        let first = words.next().unwrap_or_default().to_lowercase();
        matches!(first.trim_end_matches('s'), "example" | "sample")
    };
    !name.starts_with("secret/") && name.split('/').any(says_example)
}

/// The first number in a name: `3` in `subtask3`, and `03` in `03-chain`.
pub fn first_number(name: &str) -> Option<&str> {
    name.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty())
}

/// A hint for a name that is not among `known`: the nearest one, or else all of them.
pub fn suggest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<_> = known.into_iter().collect();
    let name: String = name.chars().take(100).collect();
    let likeness = |other: &str| strsim::jaro_winkler(&name.to_lowercase(), other);
    // Reversed, so that the first of equally near names wins.
    match known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) > 0.7 => format!("did you mean `{nearest}`?"),
        Some(_) => format!("the choices are {}", abridge(&known.join(", "))),
        None => "there are none".to_owned(),
    }
}
