//! Guesses the subtasks of bare tests from their folders, or else from their names.

use std::collections::{BTreeMap, BTreeSet};

use grader_base::text::{abridge, counted, natural_order};
use grader_task::{Combine, Group, Task, TestId};

const SAMPLE_WORDS: [&str; 7] =
    ["sample", "samples", "example", "examples", "dummy", "ocen", "pretest"];
const SUBTASK_WORDS: [&str; 8] = ["subtask", "sub", "st", "s", "group", "g", "batch", "set"];

/// Each subtask's name, with the places of its tests in a list of names.
type Groups = BTreeMap<String, Vec<usize>>;

enum Guess {
    /// The subtasks, and what they were guessed from: "folders", "names" or "letters".
    Subtasks(Groups, &'static str),
    NoSubtasks,
    /// Why either reading could be wrong.
    Unclear(String),
}

pub fn is_sample(name: &str) -> bool {
    tokens(name).iter().any(|token| SAMPLE_WORDS.contains(&token.to_lowercase().as_str()))
}

pub fn add(task: &mut Task) {
    // Inside a subtask's folder, a file's name does not take it out of that subtask.
    let is_example = |name: &str| {
        let (folder, file) = name.rsplit_once('/').unwrap_or(("", name));
        is_sample(folder)
            || is_sample(file) && task.tests.iter().all(|test| test.name.starts_with(folder))
    };
    let (mut samples, mut scored): (Vec<TestId>, Vec<TestId>) =
        (0..task.tests.len()).partition(|&id| is_example(&task.tests[id].name));
    if scored.is_empty() {
        std::mem::swap(&mut samples, &mut scored);
    }
    let names: Vec<_> = scored.iter().map(|&id| task.tests[id].name.as_str()).collect();
    let tests = counted(names.len(), "test");
    let mut subtasks = Vec::new();
    let mut guess = format!("{tests} with equal shares of 100 points");
    match guess_subtasks(&names) {
        Guess::Subtasks(groups, origin) => {
            for (name, places) in groups {
                subtasks.push(Group::of_tests(
                    &name,
                    0.0,
                    places.into_iter().map(|place| scored[place]),
                ));
            }
            subtasks.sort_by(|a, b| natural_order(&a.name, &b.name));
            // A subtask 0 holds the examples.
            if subtasks.len() > 1 && is_numbered_zero(&subtasks[0].name) {
                samples.extend(subtasks.remove(0).tests());
            }
            let count = counted(subtasks.len(), "subtask");
            guess = format!("{count} by the tests' {origin}, with equal shares of 100 points");
        }
        Guess::NoSubtasks => {}
        Guess::Unclear(why) => task.package.ask(
            "subtask",
            format!(
                "the subtasks are unclear: {why}. Name a folder with only one task's tests, \
             or let `grader init` write a manifest, and choose each subtask's tests in it"
            ),
        ),
    }
    if subtasks.is_empty() {
        subtasks
            .push(Group { scoring: Combine::Mean.into(), ..Group::of_tests("all", 0.0, scored) });
    }
    share_points(&mut subtasks);
    if !samples.is_empty() {
        guess += &format!(", and {} worth nothing", counted(samples.len(), "example"));
        subtasks.insert(0, Group::of_tests("samples", 0.0, samples));
    }
    task.subtasks = subtasks;
    task.package.guess("subtask", guess);
    run_in_subtask_order(task);
}

/// Divides 100 points among the subtasks. The shares are whole hundredths, so that the rounded
/// scores still add up to 100.
fn share_points(subtasks: &mut [Group]) {
    let count = subtasks.len();
    let mut left = 10_000;
    for (index, subtask) in subtasks.iter_mut().enumerate() {
        let hundredths = left / (count - index);
        subtask.points = hundredths as f64 / 100.0;
        left -= hundredths;
    }
}

fn run_in_subtask_order(task: &mut Task) {
    let order: Vec<_> = task.subtasks.iter().flat_map(Group::tests).collect();
    task.keep_tests(&order);
}

fn guess_subtasks(names: &[&str]) -> Guess {
    let mut paths: Vec<Vec<&str>> = names.iter().map(|name| name.split('/').collect()).collect();
    while paths.iter().all(|path| path.len() > 1 && path[0] == paths[0][0]) {
        for path in &mut paths {
            path.remove(0);
        }
    }
    let (loose, in_folders): (Vec<_>, Vec<_>) = paths.iter().partition(|path| path.len() == 1);
    match (loose.first(), in_folders.first()) {
        (Some(loose), Some(other)) => Guess::Unclear(format!(
            "the test {} is in no folder, but {} is",
            loose[0],
            other.join("/")
        )),
        (Some(_), None) => by_names(&Vec::from_iter(paths.iter().map(|path| path[0]))),
        (None, _) => by_folders(&paths),
    }
}

fn by_folders(paths: &[Vec<&str>]) -> Guess {
    let groups = group_by(paths.iter().map(|path| [path[0].to_owned()]));
    let are_subtasks = groups.keys().all(|folder| is_subtask_name(folder));
    if groups.len() == paths.len() && !are_subtasks {
        return Guess::NoSubtasks;
    }
    for (folder, places) in &groups {
        if are_subtasks || is_number(folder) {
            continue;
        }
        let names: Vec<_> = places.iter().map(|&place| paths[place][1..].join("/")).collect();
        let inner = guess_subtasks(&Vec::from_iter(names.iter().map(String::as_str)));
        if matches!(inner, Guess::Subtasks(inner, _) if inner.len() > 1) {
            let folders = abridge(&Vec::from_iter(groups.keys().cloned()).join(", "));
            return Guess::Unclear(format!(
                "{folder} has subtasks of its own, so {folders} may be tasks"
            ));
        }
    }
    Guess::Subtasks(groups, "folders")
}

fn by_names(names: &[&str]) -> Guess {
    let mut all: Vec<_> = names.iter().map(|name| tokens(name)).collect();
    drop_common_start(&mut all, names[0]);
    let firsts: Vec<_> =
        all.iter().map(|tokens| tokens.first().copied().and_then(number)).collect();
    let distinct = BTreeSet::from_iter(firsts.iter().flatten()).len();
    let has_repeats = distinct < firsts.iter().flatten().count();
    if let Some(odd) = firsts.iter().position(Option::is_none) {
        if !has_repeats {
            return Guess::NoSubtasks;
        }
        return Guess::Unclear(format!(
            "most names start with a subtask's number, but {} does not",
            names[odd]
        ));
    }
    let starts_with_subtask_word =
        tokens(names[0]).first().is_some_and(|word| word.len() > 2 && is_subtask_word(word));
    if has_repeats || starts_with_subtask_word {
        let groups = group_by(firsts.iter().flatten().map(|first| [format!("subtask{first}")]));
        return Guess::Subtasks(groups, "names");
    }
    if let Some(groups) = by_letters(&all) {
        return Guess::Subtasks(groups, "letters");
    }
    match by_listed_digits(&all) {
        Some(groups) => Guess::Subtasks(groups, "names"),
        None => Guess::NoSubtasks,
    }
}

/// The subtasks of tests that are named as `1sace`: a number, `s` for an example, and a letter for
/// each subtask. If some have no letter, there is one more subtask, which has all the tests.
fn by_letters(all: &[Vec<&str>]) -> Option<Groups> {
    let mut lists = Vec::new();
    for tokens in all {
        let letters = match tokens[..] {
            [_] => "",
            [_, letters] => letters,
            _ => return None,
        };
        let number = |letter: u8| match letter {
            b's' => Some(0),
            b'a'..=b'r' => Some(letter - b'a' + 1),
            _ => None,
        };
        lists.push(letters.bytes().map(number).collect::<Option<Vec<_>>>()?);
    }
    if !lists.iter().all(|list| list.is_sorted_by(|a, b| a < b))
        || lists.iter().all(|list| list.len() < 3)
    {
        return None;
    }
    if lists.iter().any(|list| matches!(list[..], [] | [0])) {
        let last = lists.iter().flatten().max()? + 1;
        lists.iter_mut().for_each(|list| list.push(last));
    }
    Some(group_by(lists.iter().map(|list| list.iter().map(|number| format!("subtask{number}")))))
}

/// The subtasks of tests whose names each list their own, unless all the lists are the same.
fn by_listed_digits(all: &[Vec<&str>]) -> Option<Groups> {
    let mut lists = Vec::new();
    for tokens in all {
        lists.push(listed_subtasks(tokens)?);
    }
    if lists.iter().all(|list| *list == lists[0]) {
        return None;
    }
    let groups = group_by(lists);
    // Numbers that each occur once are more likely seeds or sizes.
    (groups.len() < all.len()).then_some(groups)
}

/// The subtasks of a test that is named as `03p-124`: its number, and a digit for each subtask.
fn listed_subtasks(tokens: &[&str]) -> Option<Vec<String>> {
    let ([_, digits] | [_, "p", digits]) = tokens else { return None };
    let is_list =
        is_number(digits) && !digits.contains('0') && digits.as_bytes().is_sorted_by(|a, b| a < b);
    is_list.then(|| digits.chars().map(|digit| format!("subtask{digit}")).collect())
}

/// Drops the words that all names start with, such as the task's name, which may end in a number.
fn drop_common_start(all: &mut [Vec<&str>], first_name: &str) {
    let mut word = String::new();
    while let Some(&token) = all[0].first()
        && all.iter().all(|tokens| tokens.len() > 1 && tokens[0].eq_ignore_ascii_case(token))
    {
        let ends_name = !word.is_empty()
            && (word.len() == 1 || !is_subtask_word(&word))
            && first_name.contains(&format!("{word}{token}"));
        if is_number(token) && !ends_name {
            return;
        }
        word = token.to_owned();
        for tokens in all.iter_mut() {
            tokens.remove(0);
        }
    }
}

/// `memberships` has the names of each test's subtasks.
fn group_by(memberships: impl IntoIterator<Item = impl IntoIterator<Item = String>>) -> Groups {
    let mut groups = Groups::new();
    for (place, names) in memberships.into_iter().enumerate() {
        for name in names {
            groups.entry(name).or_default().push(place);
        }
    }
    groups
}

/// The runs of digits and the runs of letters in a name.
fn tokens(name: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    for mut part in name.split(|c: char| !c.is_alphanumeric()) {
        while let Some(first) = part.chars().next() {
            let end = part.find(|c: char| c.is_ascii_digit() != first.is_ascii_digit());
            let (token, rest) = part.split_at(end.unwrap_or(part.len()));
            tokens.push(token);
            part = rest;
        }
    }
    tokens
}

fn number(token: &str) -> Option<u64> {
    token.parse().ok()
}

fn is_number(token: &str) -> bool {
    number(token).is_some()
}

fn is_subtask_word(word: &str) -> bool {
    SUBTASK_WORDS.contains(&word.to_lowercase().as_str())
}

fn is_subtask_name(name: &str) -> bool {
    matches!(tokens(name)[..], [word, count, ..] if is_subtask_word(word) && is_number(count))
}

fn is_numbered_zero(name: &str) -> bool {
    tokens(name).into_iter().find_map(number) == Some(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each subtask as its name and its number of tests.
    fn guessed(names: &str) -> String {
        match guess_subtasks(&Vec::from_iter(names.split(' '))) {
            Guess::Subtasks(groups, _) => {
                Vec::from_iter(groups.iter().map(|(name, tests)| format!("{name}:{}", tests.len())))
                    .join(" ")
            }
            Guess::NoSubtasks => "none".into(),
            Guess::Unclear(_) => "unclear".into(),
        }
    }

    #[test]
    fn subtasks_come_from_folders_or_names() {
        for (names, expected) in [
            ("1 2 10", "none"),
            ("only", "none"),
            ("a/1 a/2 b/1", "a:2 b:1"),
            ("tests/a/1 tests/a/2 tests/b/1", "a:2 b:1"),
            ("sub1/1 sub2/1", "sub1:1 sub2:1"),
            ("Test01/T Test02/T", "none"),
            ("01-01 01-02 02-01", "subtask1:2 subtask2:1"),
            ("1-01 1-02", "subtask1:2"),
            ("abc1a abc1b abc2", "subtask1:2 subtask2:1"),
            ("lasers2.01 lasers2.02", "none"),
            ("subtask1_01 subtask2_01", "subtask1:1 subtask2:1"),
            ("f.01p-12 f.02-12 f.03-2", "subtask1:2 subtask2:3"),
            ("1_100 2_250 3_999", "none"),
            ("1sab 2b 3", "subtask0:1 subtask1:1 subtask2:2 subtask3:3"),
            ("1min 2max", "none"),
            ("s1.1-01 s1.1-02 s1.2-01", "subtask1:2 subtask2:1"),
            ("s1.01 s1.02", "none"),
            ("random_1 random_2 max_1", "none"),
            ("1a 1b extra", "unclear"),
            ("loose a/1", "unclear"),
            ("sum/1a sum/1b sum/2a max/1 max/2", "unclear"),
        ] {
            assert_eq!(guessed(names), expected, "{names}");
        }
    }
}
