//! A task's groups as CMS's flat list of subtasks.

use super::list;
use crate::layout::italian::names::*;
use crate::writing::Draft;
use crate::writing::judging::Judging;
use crate::writing::yaml::YamlText;
use grader_task::{Combine, Group, Member, Protocol, Task, TestId, Units};

/// One of CMS's subtasks.
pub struct Part {
    /// The index of the task's subtask that it is, or is a part of.
    pub subtask: usize,
    pub points: f64,
    pub tests: Vec<TestId>,
    /// Whether its tests' outcomes are multiplied, where the least one would give another score.
    is_product: bool,
}

struct Flattener<'a> {
    task: &'a Task,
    draft: &'a mut Draft,
    has_scores: bool,
    parts: Vec<Part>,
    /// The checker's scores that stand for a perfect output, in the parts that have points.
    scales: Vec<Option<f64>>,
}

/// The parts, and the one scale that the checker's scores have.
pub fn flatten(task: &Task, draft: &mut Draft, has_scores: bool) -> (Vec<Part>, Option<f64>) {
    let mut flattener =
        Flattener { task, draft, has_scores, parts: Vec::new(), scales: Vec::new() };
    for (index, subtask) in task.subtasks.iter().enumerate() {
        flattener.add(index, subtask, subtask.points, &[]);
    }
    let Flattener { parts, mut scales, .. } = flattener;
    scales.dedup();
    if has_scores && scales.len() > 1 {
        draft.refuse("the checker's scores have another scale in each group");
    }
    (parts, scales.first().copied().flatten())
}

impl Flattener<'_> {
    /// `gates` are the tests that the groups around it require.
    fn add(&mut self, subtask: usize, group: &Group, points: f64, gates: &[TestId]) {
        let gates = [gates, &group.requires].concat();
        let has_gates = group.with_inner_groups().iter().any(|each| !each.requires.is_empty());
        if has_gates && self.has_scores && points > 0.0 {
            return self.draft.refuse(format!(
                "`{}` requires other tests to be passed in full, and the checker may give partial scores",
                group.name
            ));
        }
        let is_product = group.scoring.combine == Combine::Product;
        if points == 0.0 || self.is_least(group, is_product) {
            if points > 0.0 {
                for each in group.with_inner_groups() {
                    self.add_scales(each, |own| own.full);
                }
            }
            let tests = [gates, group.tests()].concat();
            return self.push(subtask, points, tests, is_product && self.has_scores);
        }
        self.add_scales(group, |own| own.accepted);
        let weight = match group.scoring.units() {
            None if group.scoring.shares_out_points() => 1.0,
            Some(own) if adds_up(own, group) => own.accepted,
            _ => {
                return self.draft.refuse(format!(
                    "`{}` combines its tests in a way that CMS has not",
                    group.name
                ));
            }
        };
        let weigh =
            |member: &Member| if let Member::Group(inner) = member { inner.points } else { weight };
        let total: f64 = group.members.iter().map(weigh).sum();
        for member in &group.members {
            let points = points * weigh(member) / total;
            match member {
                Member::Group(inner) => self.add(subtask, inner, points, &gates),
                Member::Test(id) | Member::Included(id) => {
                    self.push(subtask, points, [&gates[..], &[*id]].concat(), false);
                }
            }
        }
    }

    /// Whether its score is its points times the least of all its tests' outcomes, or their product.
    fn is_least(&self, group: &Group, is_product: bool) -> bool {
        group.with_inner_groups().into_iter().all(|Group { scoring, members, .. }| {
            let is_worth = |points: f64, member: &Member| matches!(member, Member::Group(inner) if inner.points == points);
            match (scoring.units(), &scoring.combine) {
                (None, Combine::Mean) => members.len() == 1 || members.iter().all(|member| is_worth(0.0, member)),
                (None, combine) => (*combine == Combine::Product) == is_product || !self.has_scores,
                (Some(own), _) => {
                    let is_worth_all = |member: &Member| match member {
                        Member::Group(_) => is_worth(own.full, member),
                        Member::Test(id) | Member::Included(id) => {
                            own.accepted == own.full || self.protocol(*id).keeps_score()
                        }
                    };
                    (scoring.takes_least() || scoring.is_plain() && members.len() == 1)
                        && members.iter().all(is_worth_all)
                }
            }
        })
    }

    fn protocol(&self, test: TestId) -> Protocol {
        Judging::of(self.task, &self.task.rules[self.task.tests[test].rule]).protocol
    }

    /// Records the scale of each test directly in `group`. If the group takes the checker's own
    /// scores, `of_perfect_test` gives it.
    fn add_scales(&mut self, group: &Group, of_perfect_test: fn(&Units) -> f64) {
        for test in group.direct_tests() {
            let protocol = self.protocol(test);
            let own = group.scoring.units().filter(|_| protocol.keeps_score());
            self.scales.push(own.map(of_perfect_test).or(protocol.scale()));
        }
    }

    fn push(&mut self, subtask: usize, points: f64, mut tests: Vec<TestId>, is_product: bool) {
        tests.sort_unstable();
        tests.dedup();
        self.parts.push(Part { subtask, points, tests, is_product });
    }
}

/// Whether each member earns its own part of the group's full score.
fn adds_up(own: &Units, Group { scoring, members, .. }: &Group) -> bool {
    let worth = |member: &Member| match member {
        Member::Group(inner) => (inner.points, 1.0),
        Member::Test(_) | Member::Included(_) => (own.accepted, 1.0),
    };
    let best = scoring.total(&Vec::from_iter(members.iter().map(worth)));
    scoring.is_plain()
        && !scoring.stops_at_rejection
        && matches!(scoring.combine, Combine::Sum | Combine::Mean)
        && best.is_some_and(|best| (best - own.full).abs() < 1e-6)
}

/// Adds the keys of task.yaml that give the scores.
pub fn add_keys(task: &Task, parts: &[Part], yaml: &mut YamlText, draft: &mut Draft) {
    let is_public = task.public_tests();
    yaml.set(TEST_COUNT, task.tests.len());
    yaml.set_text("public_testcases", &list((0..task.tests.len()).filter(|&id| is_public[id])));
    // A contestant's best result on each part could add up to more than their best on the subtask.
    let is_divided = parts.len() > task.subtasks.len();
    let is_one = task.subtasks.iter().filter(|subtask| subtask.points > 0.0).count() == 1;
    yaml.set("score_mode", if is_divided && is_one { "max" } else { "max_subtask" });
    if is_divided && !is_one {
        draft.note("a subtask that pays by test becomes one for each test, and CMS keeps a contestant's best on each");
    }
    if is_sum(task, parts) {
        yaml.set(SCORE_TYPE, SUM);
        return yaml.set(PARAMETERS, format!("{:?}", parts[0].points));
    }
    let with_several = parts.iter().filter(|part| part.points > 0.0 && part.tests.len() > 1);
    let products: Vec<_> = with_several.map(|part| part.is_product).collect();
    if products.contains(&true) && products.contains(&false) {
        draft.refuse("some subtasks multiply their outcomes, and others take the least");
    }
    yaml.set(SCORE_TYPE, if products.contains(&true) { GROUP_MUL } else { GROUP_MIN });
    let mut rows = String::new();
    for part in parts {
        let names = Vec::from_iter(part.tests.iter().copied().map(test_name));
        rows += &format!("\n  - [{}, \"({})$\"]", part.points, names.join("|"));
    }
    yaml.set(PARAMETERS, rows);
}

/// Whether it is one subtask, in which every test earns the same on its own.
pub fn is_sum(task: &Task, parts: &[Part]) -> bool {
    let is_alike =
        |(id, part): (usize, &Part)| part.tests == [id] && part.points == parts[0].points;
    task.subtasks.len() == 1
        && parts.len() == task.tests.len()
        && parts.iter().enumerate().all(is_alike)
}
