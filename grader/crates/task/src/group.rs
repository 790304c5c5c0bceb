//! Tests that are scored together.

use serde::Serialize;

use super::{Call, Scoring, TestId};

/// A subtask, or a part of one.
#[derive(Debug, Default, Serialize)]
pub struct Group {
    pub name: String,
    pub points: f64,
    #[serde(rename = "combine")]
    pub scoring: Scoring,
    pub members: Vec<Member>,
    /// The tests that must be accepted for the group to earn anything. They add nothing to it.
    pub requires: Vec<TestId>,
    /// The indices of the subtasks whose tests this one has too, directly or through others.
    #[serde(skip)]
    pub includes: Vec<usize>,
    /// True if it only collects the tests of other subtasks, and is given none of its own.
    #[serde(skip)]
    pub only_includes: bool,
    /// The programs that must accept every input of the group.
    #[serde(skip)]
    pub validators: Vec<Call>,
}

#[derive(Debug, Serialize)]
pub enum Member {
    /// One of the group's own tests.
    Test(TestId),
    /// A test of a subtask that this one includes.
    Included(TestId),
    Group(Box<Group>),
}

impl Group {
    /// A group whose score is its points times the least outcome of `tests`.
    pub fn of_tests(name: &str, points: f64, tests: impl IntoIterator<Item = TestId>) -> Self {
        let members = tests.into_iter().map(Member::Test).collect();
        Self { name: name.to_owned(), points, members, ..Self::default() }
    }

    /// All the tests that its score depends on, in the order in which they run.
    pub fn tests(&self) -> Vec<TestId> {
        let required = self.with_inner_groups().into_iter().flat_map(|group| &group.requires);
        sorted(required.copied().chain(self.member_tests()).collect())
    }

    /// Its own tests and those that it includes, but not those that it only requires.
    pub fn member_tests(&self) -> Vec<TestId> {
        self.collect_tests(true)
    }

    /// Its tests, without those of other subtasks.
    pub fn own_tests(&self) -> Vec<TestId> {
        self.collect_tests(false)
    }

    /// The tests among its members, in their order and with any repeats.
    pub fn direct_tests(&self) -> Vec<TestId> {
        let mut tests = Vec::new();
        for member in &self.members {
            if let Member::Test(test) | Member::Included(test) = member {
                tests.push(*test);
            }
        }
        tests
    }

    /// The group itself, and all the groups inside it.
    pub fn with_inner_groups(&self) -> Vec<&Self> {
        let mut groups = vec![self];
        for member in &self.members {
            if let Member::Group(inner) = member {
                groups.extend(inner.with_inner_groups());
            }
        }
        groups
    }

    /// Whether it earns nothing as soon as any of its tests is rejected.
    pub fn is_zero_after_any_rejection(&self) -> bool {
        self.with_inner_groups().iter().all(|group| group.scoring.is_zero_after_a_rejection())
    }

    /// Calls `change` on every test that it names, at any depth.
    pub fn change_tests(&mut self, change: &mut dyn FnMut(&mut TestId)) {
        self.requires.iter_mut().for_each(&mut *change);
        for member in &mut self.members {
            match member {
                Member::Test(test) | Member::Included(test) => change(test),
                Member::Group(inner) => inner.change_tests(change),
            }
        }
    }

    fn collect_tests(&self, with_included: bool) -> Vec<TestId> {
        let mut tests = Vec::new();
        for member in self.with_inner_groups().into_iter().flat_map(|group| &group.members) {
            match member {
                Member::Test(test) => tests.push(*test),
                Member::Included(test) if with_included => tests.push(*test),
                Member::Included(_) | Member::Group(_) => {}
            }
        }
        sorted(tests)
    }
}

fn sorted(mut tests: Vec<TestId>) -> Vec<TestId> {
    tests.sort_unstable();
    tests.dedup();
    tests
}
