//! Tests that are scored together.

use serde::{Deserialize, Serialize};

use super::{Call, TestId};

/// A subtask, or a part of one.
#[derive(Debug, Default, Serialize)]
pub struct Group {
    pub name: String,
    pub points: f64,
    pub combine: Combine,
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

/// How a group makes one outcome of its members' outcomes.
#[derive(Clone, Debug, Default, Serialize)]
pub enum Combine {
    #[default]
    Min,
    Product,
    /// The mean, in which a test weighs 1 and an inner group as much as its points.
    Sum,
    Kattis(Box<KattisScoring>),
}

/// Kattis's way to score a group. Each member has a verdict and a score in any unit, and a *grader*
/// makes one such pair of them all.
#[derive(Clone, Debug, Serialize)]
pub struct KattisScoring {
    /// The task's own grader. Without one, `flags` set up Kattis's default grader.
    pub grader: Option<Call>,
    /// The grader's arguments, such as `min` and `first_error`.
    pub flags: Vec<String>,
    /// The score of an accepted test to which the checker gives none.
    pub accept_score: f64,
    pub reject_score: f64,
    /// Whether the members after the first rejected one are left out.
    pub stops_at_reject: bool,
    pub test_scores: TestScores,
    /// The grader's score that earns all the group's points.
    pub full_score: f64,
}

/// Which scores the checker may give to a test of a group. Any other is a judge error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TestScores {
    #[default]
    Any,
    UpToAcceptScore,
    None,
}

impl KattisScoring {
    /// Kattis's defaults.
    pub fn new(full_score: f64) -> Self {
        Self {
            grader: None,
            flags: Vec::new(),
            accept_score: 1.0,
            reject_score: 0.0,
            stops_at_reject: true,
            test_scores: TestScores::Any,
            full_score,
        }
    }

    /// Of `sum`, `avg`, `min` and `max`, the one that the default grader takes.
    pub fn score_flag(&self) -> &str {
        let mut flags = self.flags.iter().rev().map(String::as_str);
        flags.find(|flag| ["sum", "avg", "min", "max"].contains(flag)).unwrap_or("sum")
    }

    /// Of `worst_error`, `first_error` and `always_accept`, the one that the default grader takes.
    pub fn verdict_flag(&self) -> &str {
        let mut flags = self.flags.iter().rev().map(String::as_str);
        let modes = ["worst_error", "no_errors", "first_error", "always_accept"];
        flags.find(|flag| modes.contains(flag)).unwrap_or("worst_error")
    }

    pub fn has_flag(&self, flag: &str) -> bool {
        self.flags.iter().any(|own| own == flag)
    }

    /// Whether the group is known to be rejected exactly when one of its members is.
    pub fn rejects_with_any_member(&self) -> bool {
        self.grader.is_none()
            && self.verdict_flag() != "always_accept"
            && !self.has_flag("accept_if_any_accepted")
            && !self.has_flag("ignore_sample")
    }

    /// What the default grader makes of these scores.
    pub fn combine(&self, scores: &[f64]) -> f64 {
        let skipped = if self.has_flag("ignore_sample") { scores.len().max(1) - 1 } else { 0 };
        let scores = scores[skipped..].iter().copied();
        match self.score_flag() {
            "min" => scores.reduce(f64::min).unwrap_or(0.0),
            "max" => scores.reduce(f64::max).unwrap_or(0.0),
            "avg" => scores.clone().sum::<f64>() / scores.len().max(1) as f64,
            _ => scores.sum(),
        }
    }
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
