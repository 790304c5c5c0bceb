//! What an entry of the tree seems to be, from its name and from what it holds.

use std::path::Path;

use super::hand_ins::Tasks;
use super::platforms::{self, Platform, PlatformName};
use super::task_names::{TaskSet, source_name, stem};
use super::tree::Entry;

/// Names that occur inside one person's project, and are nobody's name.
const PROJECT_NAMES: [&str; 9] =
    ["src", "main", "sol", "solution", "program", "bin", "obj", "out", "build"];
const SEPARATORS: [char; 4] = ['_', '-', ' ', '.'];

fn is_project_name(name: &str) -> bool {
    PROJECT_NAMES.iter().any(|known| name.eq_ignore_ascii_case(known))
}

impl Entry {
    pub fn stem(&self) -> &str {
        if self.is_file() { stem(&self.name) } else { &self.name }
    }
}

impl Tasks<'_> {
    pub(super) fn is_source(&self, entry: &Entry) -> bool {
        let name = Path::new(source_name(&entry.name));
        entry.is_file()
            && self.contexts.iter().any(|context| context.task.languages.of_file(name).is_some())
    }

    pub(super) fn holds_source(&self, entry: &Entry) -> bool {
        self.is_source(entry) || entry.children.iter().any(|child| self.holds_source(child))
    }

    /// Whether it is named as things are in one person's folder: for a task, or `src` and the like.
    pub(super) fn is_part_of_project(&self, entry: &Entry) -> bool {
        is_project_name(entry.stem()) || !self.names.exactly(entry.stem()).is_empty()
    }

    /// `sum_20261221_1430_new.py` has Canvas's form, but a task is no person.
    pub(super) fn platform_name(&self, entry: &Entry) -> Option<PlatformName> {
        let is_task = |name: &PlatformName| !self.names.exactly(&name.person).is_empty();
        platforms::parse(entry).filter(|name| name.platform == Platform::Moodle || !is_task(name))
    }

    /// Whether the folder is a platform's download, or wraps one.
    pub(super) fn is_download(&self, folder: &Entry) -> bool {
        let names: Vec<_> =
            folder.children.iter().filter_map(|child| self.platform_name(child)).collect();
        if names.is_empty() {
            return matches!(&folder.children[..], [only] if self.is_download(only));
        }
        // One contestant's own files may have Canvas's form by chance, but hardly with two names.
        names.iter().any(|name| name.platform == Platform::Moodle)
            || names.len() == folder.children.len()
                && names.iter().any(|name| name.person != names[0].person)
    }

    /// `ana` and the rest, for `ana_sum`, `ana_sum_v2` or `sum-ana`. If `among` has any tasks, the
    /// task must be one of them.
    pub(super) fn split_name<'n>(
        &self,
        name: &'n str,
        among: &TaskSet,
    ) -> Option<(&'n str, &'n str)> {
        let is_task = |part: &str| {
            self.names.exactly(part).iter().any(|task| among.is_empty() || among.contains(task))
        };
        if !self.names.exactly(name).is_empty() {
            return None;
        }
        let mut readings = Vec::new();
        for (at, _) in name.match_indices(SEPARATORS) {
            let before = name[..at].trim_end_matches(SEPARATORS);
            let after = name[at..].trim_start_matches(SEPARATORS);
            let mut starts =
                after.match_indices(SEPARATORS).map(|(end, _)| &after[..end]).chain([after]);
            if starts.any(is_task) {
                readings.push((before, after));
            }
            if is_task(before) {
                readings.push((after, before));
            }
        }
        readings.dedup();
        match readings[..] {
            [(owner, rest)] if !owner.is_empty() => Some((owner, rest)),
            _ => None,
        }
    }

    fn names_its_owner(&self, entry: &Entry) -> bool {
        self.is_source(entry) && self.split_name(entry.stem(), &TaskSet::new()).is_some()
    }

    /// Whether `parent` has a folder for each task, as in `sum/ana.cpp`. A contestant called Max is
    /// not the task `max`, so every folder must name a task, and one must hold mostly people.
    pub(super) fn is_by_task(&self, parent: &Entry) -> bool {
        let named: Vec<_> =
            parent.folders().map(|folder| self.names.within(&folder.name)).collect();
        let are_tasks = parent.folders().all(|folder| !self.names.exactly(&folder.name).is_empty())
            || named.iter().all(|tasks| !tasks.is_empty())
                && named.iter().any(|tasks| *tasks != named[0]);
        let holds_people = |mut folder: &Entry| {
            // An archive usually holds a folder of its own name.
            if let [only] = &folder.children[..]
                && only.name == folder.name
            {
                folder = only;
            }
            let entries =
                folder.children.iter().filter(|child| !child.is_file() || self.is_source(child));
            let (own, people): (Vec<_>, Vec<_>) =
                entries.partition(|child| self.is_part_of_project(child));
            people.len() > own.len() && !own.iter().any(|child| is_project_name(child.stem()))
        };
        are_tasks && parent.folders().any(holds_people)
    }

    /// The index of the only folder in `parent`, if that wraps the class and is not one person's.
    /// An archive usually has such a folder, so if it `is_packed`, one person is a class.
    pub(super) fn wrapper_in(&self, parent: &Entry, is_packed: bool) -> Option<usize> {
        let index = parent.children.iter().position(|child| !child.is_file())?;
        let folder = &parent.children[index];
        let has_people = parent
            .children
            .iter()
            .any(|child| self.names_its_owner(child) || self.platform_name(child).is_some());
        if parent.folders().count() > 1 || has_people || self.is_by_task(parent) {
            return None;
        }
        if self.is_download(folder) || self.is_by_task(folder) {
            return Some(index);
        }
        // A subfolder that is named for a task is a person only beside one that is not.
        let has_other_folders = folder.folders().any(|child| !self.is_part_of_project(child));
        let (mut people, mut own) = (0, 0);
        for child in &folder.children {
            let is_persons_folder =
                !child.is_file() && has_other_folders && !is_project_name(&child.name);
            if is_persons_folder
                || self.names_its_owner(child)
                || self.platform_name(child).is_some()
            {
                people += 1;
            } else if self.is_part_of_project(child) {
                own += 1;
            }
        }
        match (people, own) {
            (1, 0) => (is_packed || self.wrapper_in(folder, is_packed).is_some()).then_some(index),
            _ => (people > own).then_some(index),
        }
    }
}
