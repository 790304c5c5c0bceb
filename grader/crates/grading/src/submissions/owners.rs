//! Tells whose each part of the tree is.

use std::collections::{BTreeMap, BTreeSet};

use super::hand_ins::Tasks;
use super::platforms::{Platform, as_first_uploaded};
use super::task_names::{TaskSet, stem};
use super::tree::{Entry, Kind};

/// A file, folder or archive of one contestant. One contestant may have several.
pub struct HandIn {
    /// `None` for a stray file.
    pub owner: Option<String>,
    /// Its name is only what the owner chose to call it, and may be empty.
    pub entry: Entry,
    /// The tasks that the folder around it is named for. It is empty if that names none.
    pub tasks: TaskSet,
    pub identity: Option<Identity>,
}

/// What tells people of one name apart: a platform's number, or the folder of their class.
pub struct Identity {
    /// The folder within which one person has one label. It is empty if they always have the same.
    pub scope: String,
    pub label: String,
}

/// Without a `depth`, the contestants are found by the tree's shape, and a note says how.
pub fn divide(tasks: &Tasks, mut top: Entry, depth: Option<u8>) -> Vec<HandIn> {
    let mut divider = Divider { tasks, hand_ins: Vec::new(), platform: None };
    let progress = &tasks.engine.progress;
    if let Some(depth) = depth {
        divider.add_at_depth(top, depth, "");
        return divider.finish();
    }
    let named = top.shown.clone();
    let is_packed = top.kind == Kind::Archive;
    while let Some(index) = tasks.wrapper_in(&top, is_packed) {
        let inner = top.children.remove(index);
        divider.add_strays(top.children);
        top = inner;
    }
    let shown = top.shown.clone();
    if tasks.is_by_task(&top) {
        progress.note(&format!(
            "the folders in {shown} are taken for tasks, and what is in them for contestants"
        ));
        for folder in Vec::from_iter(top.children.extract_if(.., |child| !child.is_file())) {
            divider.add_task_folder(folder);
        }
    } else if shown != named && !tasks.is_download(&top) {
        progress.note(&format!(
            "each entry of {shown} is taken for a contestant; --depth says otherwise"
        ));
    }
    divider.add_class(top, &TaskSet::new());
    divider.finish()
}

struct Divider<'a> {
    tasks: &'a Tasks<'a>,
    hand_ins: Vec<HandIn>,
    /// The last platform whose names were met.
    platform: Option<Platform>,
}

impl Divider<'_> {
    fn add_strays(&mut self, entries: Vec<Entry>) {
        for entry in entries {
            self.hand_ins.push(HandIn {
                owner: None,
                entry,
                tasks: TaskSet::new(),
                identity: None,
            });
        }
    }

    /// `class` is the path to `folder` from the top, without the folders that name tasks.
    fn add_at_depth(&mut self, folder: Entry, depth: u8, class: &str) {
        if depth == 1 {
            let first = self.hand_ins.len();
            let named = self.tasks.names.exactly(&folder.name);
            self.add_class(folder, &named);
            for hand_in in &mut self.hand_ins[first..] {
                hand_in
                    .identity
                    .get_or_insert(Identity { scope: String::new(), label: class.into() });
            }
            return;
        }
        let (strays, folders) =
            folder.children.into_iter().partition(|child| child.is_file() || child.fault.is_some());
        self.add_strays(strays);
        for inner in folders {
            let is_task = !self.tasks.names.exactly(&inner.name).is_empty();
            let class = if is_task { class.into() } else { format!("{class} {}", inner.name) };
            self.add_at_depth(inner, depth - 1, class.trim_start());
        }
    }

    /// Adds a folder or an archive that holds many people's hand-ins, and may be named for a task.
    fn add_task_folder(&mut self, mut folder: Entry) {
        let mut named = self.tasks.names.within(&folder.name);
        while let [only] = &folder.children[..]
            && !only.is_file()
            && (only.name == folder.name || self.tasks.is_download(only))
        {
            folder = folder.children.remove(0);
            if named.is_empty() {
                named = self.tasks.names.within(&folder.name);
            }
        }
        if folder.fault.is_some() {
            return self.add_strays(vec![folder]);
        }
        self.add_class(folder, &named);
    }

    /// Adds a folder in which each entry is one person's. It is named for the tasks in `named`.
    fn add_class(&mut self, class: Entry, named: &TaskSet) {
        let with_several = self.with_an_archive_for_each_task(&class);
        for mut entry in class.children {
            let mut identity = None;
            let stem = entry.stem().to_owned();
            // The owner's name is taken out of the entry's, so that it cannot be read as a task's.
            let (owner, rest) = if let Some(name) = self.tasks.platform_name(&entry) {
                let scope = if name.platform == Platform::Moodle {
                    class.shown.clone()
                } else {
                    String::new()
                };
                (identity, self.platform) =
                    (Some(Identity { scope, label: name.number }), Some(name.platform));
                let is_canvas = name.platform == Platform::Canvas;
                (
                    name.person,
                    if is_canvas { self.as_uploaded(name.file, &entry) } else { name.file },
                )
            } else if self.tasks.is_download(&entry) {
                self.add_task_folder(entry);
                continue;
            } else if entry.is_file() && !self.is_someones(&entry, named) {
                self.add_strays(vec![entry]);
                continue;
            } else {
                let split = self.tasks.split_name(&stem, named);
                let split =
                    split.filter(|(owner, _)| entry.is_file() || with_several.contains(*owner));
                let (owner, rest) = split.unwrap_or((&stem, "_"));
                (owner.to_owned(), format!("{rest}{}", &entry.name[stem.len()..]))
            };
            entry.name = rest;
            self.hand_ins.push(HandIn {
                owner: Some(owner),
                entry,
                tasks: named.clone(),
                identity,
            });
        }
    }

    /// The name that a file from Canvas had, unless its number is a part of a task's name.
    fn as_uploaded(&self, name: String, entry: &Entry) -> String {
        let Some(first) = as_first_uploaded(&name) else { return name };
        let names = &self.tasks.names;
        let [with, without] = [&name, &first].map(|name| names.within(stem(name)));
        // `task1-1` is `task11` only if its hyphen is ignored.
        let is_by_chance = !without.is_empty() && !names.has_words_of(stem(&name));
        if with.is_empty() || with == without || is_by_chance {
            return first;
        }
        if !without.is_empty() {
            let [with, without] = [with, without].map(|tasks| names.list(&tasks));
            self.tasks.engine.progress.warn(&format!(
                "{} is taken to be for {with}; if it is a second upload for {without}, rename it",
                entry.shown
            ));
        }
        name
    }

    /// Whether a file outside any contestant's folder has its owner's name. `sum.cpp` has not.
    fn is_someones(&self, file: &Entry, named: &TaskSet) -> bool {
        let is_task = self.tasks.names.exactly(file.stem()).len() == 1;
        self.tasks.is_source(file) && (!is_task || !named.is_empty() || self.tasks.is_one_for_all)
    }

    /// Those who have entries such as `bo_sum.zip` and `bo_max.zip`. One alone may be a full name.
    fn with_an_archive_for_each_task(&self, class: &Entry) -> BTreeSet<String> {
        let mut seen = BTreeSet::new();
        let mut twice = BTreeSet::new();
        for entry in &class.children {
            if let Some((owner, _)) = self.tasks.split_name(entry.stem(), &TaskSet::new())
                && !seen.insert(owner)
            {
                twice.insert(owner.to_owned());
            }
        }
        twice
    }

    /// Adds its label to each name that two people have.
    fn finish(mut self) -> Vec<HandIn> {
        if let Some(platform) = self.platform {
            self.tasks
                .engine
                .progress
                .note(&format!("the names are read as those of {platform:?}"));
        }
        let mut labels: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for HandIn { owner, identity, .. } in &self.hand_ins {
            if let (Some(owner), Some(Identity { scope, label })) = (owner, identity) {
                labels.entry((owner.clone(), scope)).or_default().insert(label);
            }
        }
        labels.retain(|_, of_name| of_name.len() > 1);
        let shared: BTreeSet<_> = labels.into_keys().map(|(name, _)| name).collect();
        for HandIn { owner, identity, .. } in &mut self.hand_ins {
            if let (Some(name), Some(identity)) = (owner, identity)
                && shared.contains(name)
            {
                *name = format!("{name} ({})", identity.label);
            }
        }
        self.hand_ins
    }
}
