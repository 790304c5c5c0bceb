//! Warns where the hand-ins could be read in another way that gives other totals.

use std::collections::{BTreeMap, BTreeSet};

use super::hand_ins::Tasks;
use super::owners::HandIn;
use super::task_names::{without_copy_number, words};
use grader_base::text::abridge;

pub fn warn(tasks: &Tasks, hand_ins: &[HandIn], has_depth: bool) {
    let classes = if has_depth { Vec::new() } else { like_classes(tasks, hand_ins) };
    for (names, doubt) in [
        (
            classes,
            "each of these is taken for one contestant; if its subfolders are people, add --depth",
        ),
        (
            in_several_downloads(hand_ins),
            "each of these is in several downloads, and is taken for one person",
        ),
        (
            alike(hand_ins),
            "these are taken for different people; if they are one, give their files one name",
        ),
    ] {
        if !names.is_empty() {
            tasks.engine.progress.warn(&format!("{doubt}: {}", abridge(&names.join(", "))));
        }
    }
}

/// The folders that have sources in several subfolders, none of which is named for a task.
fn like_classes(tasks: &Tasks, hand_ins: &[HandIn]) -> Vec<String> {
    let mut paths = Vec::new();
    for HandIn { entry, .. } in hand_ins.iter().filter(|hand_in| hand_in.identity.is_none()) {
        let mut inner = entry;
        while let [only] = &inner.children[..] {
            inner = only;
        }
        let others = inner.folders().filter(|folder| {
            tasks.holds_source(folder)
                && !tasks.is_part_of_project(folder)
                && tasks.names.within(&folder.name).is_empty()
        });
        if others.count() > 1 {
            paths.push(entry.shown.clone());
        }
    }
    paths
}

/// Moodle's downloads that are not named for tasks may be of two days, or of two classes.
fn in_several_downloads(hand_ins: &[HandIn]) -> Vec<String> {
    let mut downloads: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for HandIn { owner, tasks, identity, .. } in hand_ins {
        if let (Some(owner), Some(identity)) = (owner, identity) {
            downloads.entry((owner, tasks)).or_default().insert(&identity.scope);
        }
    }
    downloads.retain(|_, scopes| scopes.len() > 1);
    downloads.into_keys().map(|(owner, _)| owner.clone()).collect()
}

/// The names that differ only in letter case, punctuation or a number in brackets.
fn alike(hand_ins: &[HandIn]) -> Vec<String> {
    let mut by_words: BTreeMap<_, BTreeSet<&str>> = BTreeMap::new();
    for owner in hand_ins.iter().filter_map(|hand_in| hand_in.owner.as_deref()) {
        by_words.entry(words(without_copy_number(owner))).or_default().insert(owner);
    }
    by_words.retain(|words, names| !words.is_empty() && names.len() > 1);
    by_words.into_values().map(|names| Vec::from_iter(names).join(" and ")).collect()
}
