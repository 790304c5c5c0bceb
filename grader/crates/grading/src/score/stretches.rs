//! Which tests of a group need not run once another has failed.

use grader_task::{Combine, Group, Member, TestId};

/// Tests in the order in which they count.
pub struct Stretch {
    pub tests: Vec<TestId>,
    /// Whether those after a rejected one cannot change the score.
    pub stops: bool,
}

/// Stretches that together hold every test that the group's score depends on.
pub fn stretches(group: &Group) -> Vec<Stretch> {
    if is_zero_after_any_rejection(group) {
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
    let stops = matches!(&group.combine, Combine::Kattis(scoring) if scoring.stops_at_reject);
    all.push(Stretch { tests: direct, stops });
    all
}

pub(super) fn is_zero_after_any_rejection(group: &Group) -> bool {
    group.with_inner_groups().iter().all(|group| match &group.combine {
        Combine::Min | Combine::Product => true,
        Combine::Sum => false,
        Combine::Kattis(scoring) => {
            scoring.rejects_with_any_member()
                && scoring.score_flag() == "min"
                && scoring.reject_score == 0.0
        }
    })
}
