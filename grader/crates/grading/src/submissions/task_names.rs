//! Which tasks the name of a file or a folder stands for.

use std::collections::BTreeSet;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

/// The indices of some tasks.
pub type TaskSet = BTreeSet<usize>;

/// A shorter name, such as `a` or `2`, occurs in other names by chance.
const SHORTEST_PART: usize = 3;

#[derive(Default)]
pub struct TaskNames {
    /// What each task is called in reports.
    titles: Vec<String>,
    /// Each of the tasks' names as words, with its task.
    names: Vec<(Vec<String>, usize)>,
}

impl TaskNames {
    /// Adds the next task, which also goes by `other_names`.
    pub fn push(&mut self, title: &str, other_names: &[String]) {
        for name in other_names.iter().map(String::as_str).chain([title]) {
            self.names.push((words(name), self.titles.len()));
        }
        self.names.retain(|(words, _)| !words.is_empty());
        self.titles.push(title.to_owned());
    }

    /// The tasks that have this very name, but for letter case, punctuation and a word like "task".
    pub(super) fn exactly(&self, name: &str) -> TaskSet {
        let name = words(without_copy_number(name)).concat();
        for prefix in ["", "task", "problem"] {
            let is_it = |own: &[String]| name.strip_prefix(prefix) == Some(&own.concat());
            let found = self.names.iter().filter(|(own, _)| is_it(own)).map(|&(_, task)| task);
            let found = TaskSet::from_iter(found);
            if !found.is_empty() {
                return found;
            }
        }
        TaskSet::new()
    }

    /// The tasks that are named in `name`, as `sum` is in `sum_v2` but not in `summary`.
    pub(super) fn within(&self, name: &str) -> TaskSet {
        let exact = self.exactly(name);
        if !exact.is_empty() {
            return exact;
        }
        let name = words(without_copy_number(name));
        let mut matches = Vec::new();
        for (own, task) in &self.names {
            for (start, window) in name.windows(own.len()).enumerate() {
                if window == own && own.concat().chars().count() >= SHORTEST_PART {
                    matches.push((start..start + own.len(), *task));
                }
            }
        }
        // In `two_sum_v2`, the task `two_sum` hides the task `sum`.
        let hides =
            |a: &Range<usize>, b: &Range<usize>| a != b && a.start <= b.start && b.end <= a.end;
        let mut found = TaskSet::new();
        for (range, task) in &matches {
            if !matches.iter().any(|(other, _)| hides(other, range)) {
                found.insert(*task);
            }
        }
        found
    }

    /// As [`Self::within`], for a name that a contestant chose. The `max` in Max Mohr's own name is
    /// not that task.
    pub(super) fn within_own(&self, name: &str, owner: &str) -> TaskSet {
        let mut rest = words(without_copy_number(name));
        let owner_words = words(owner);
        let found = rest.windows(owner_words.len().max(1)).position(|window| window == owner_words);
        let Some(start) = found else { return self.within(name) };
        rest.drain(start..start + owner_words.len());
        let tasks = self.within(&rest.join(" "));
        // For someone who is only called Max, `max.cpp` is still for that task.
        if tasks.is_empty() && !self.exactly(owner).is_empty() { self.within(name) } else { tasks }
    }

    /// Whether a task has these very words, as `ex1_1` has those of `ex1-1`, and `ex11` has not.
    pub(super) fn has_words_of(&self, name: &str) -> bool {
        let name = words(name);
        self.names.iter().any(|(own, _)| name.ends_with(own))
    }

    pub(super) fn list(&self, tasks: &TaskSet) -> String {
        Vec::from_iter(tasks.iter().map(|&task| self.titles[task].as_str())).join(", ")
    }
}

/// A file's name without what editors and browsers add: `sum.cpp` for `sum.cpp (1).txt`.
pub fn source_name(name: &str) -> &str {
    let name = without_copy_number(name);
    match name.rsplit_once('.') {
        Some((rest, last)) if last.eq_ignore_ascii_case("txt") && rest.contains('.') => {
            without_copy_number(rest)
        }
        _ => name,
    }
}

/// `sum` for `sum.cpp` and for `sum.cpp.txt`.
pub fn stem(file_name: &str) -> &str {
    let name = source_name(file_name);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

/// `sum` for `sum (1)`.
pub fn without_copy_number(name: &str) -> &str {
    match name.strip_suffix(')').and_then(|rest| rest.rsplit_once('(')) {
        Some((start, number)) if number.parse::<u32>().is_ok() => start.trim_end(),
        _ => name,
    }
}

/// `Max Value` for `MaxValue`.
pub fn split_at_capitals(name: &str) -> String {
    let mut split = String::new();
    for letter in name.chars() {
        if letter.is_uppercase() && split.ends_with(char::is_lowercase) {
            split.push(' ');
        }
        split.push(letter);
    }
    split
}

/// The runs of letters and of digits, in lower case.
pub fn words(name: &str) -> Vec<String> {
    let letters: Vec<char> = name.to_lowercase().nfc().collect();
    let is_same_word = |a: &char, b: &char| {
        a.is_alphanumeric() && b.is_alphanumeric() && a.is_numeric() == b.is_numeric()
    };
    let runs = letters.chunk_by(is_same_word).filter(|run| run[0].is_alphanumeric());
    runs.map(String::from_iter).collect()
}
