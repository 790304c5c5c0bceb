//! Which tests of a group need not run once another has failed.

use grader_task::{Group, Member, TestId};

/// Tests in the order in which they count.
pub struct Stretch {
    pub tests: Vec<TestId>,
    /// Whether those after a rejected one cannot change the score.
    pub stops: bool,
}

/// Stretches that together hold every test that the group's score depends on.
pub fn stretches(group: &Group) -> Vec<Stretch> {
    if group.is_zero_after_any_rejection() {
        return vec![Stretch { tests: group.tests(), stops: true }];
    }
    let (mut all, mut direct) = (Vec::new(), Vec::new());
    if !group.requires.is_empty() {
        all.push(Stretch { tests: group.requires.clone(), stops: true });
    }
    for member in &group.members {
        match member {
            Member::Test(test) | Member::Included(test) => direct.push(*test),
            Member::Group(inner) => all.extend(stretches(inner)),
        }
    }
    all.push(Stretch { tests: direct, stops: group.scoring.stops_at_rejection });
    all
}
