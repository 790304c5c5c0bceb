//! A task's groups as CMS's flat list of subtasks.

use std::fmt::Write;

use super::list;
use crate::export::Draft;
use crate::export::judging::Judging;
use grader_task::{Combine, Group, KattisScoring, Member, Task, TestId};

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
        let is_product = matches!(group.combine, Combine::Product);
        if points == 0.0 || self.is_least(group, is_product) {
            if points > 0.0 {
                for each in group.with_inner_groups() {
                    self.add_scales(each, |own| own.full_score);
                }
            }
            let tests = [gates, group.tests()].concat();
            return self.push(subtask, points, tests, is_product && self.has_scores);
        }
        self.add_scales(group, |own| own.accept_score);
        let weight = match &group.combine {
            Combine::Sum => 1.0,
            Combine::Kattis(own) if adds_up(own, group) => own.accept_score,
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
        group.with_inner_groups().into_iter().all(|each| match &each.combine {
            Combine::Min => !is_product || !self.has_scores,
            Combine::Product => is_product || !self.has_scores,
            Combine::Sum => {
                let is_weightless =
                    |member: &Member| matches!(member, Member::Group(inner) if inner.points == 0.0);
                each.members.len() == 1 || each.members.iter().all(is_weightless)
            }
            Combine::Kattis(own) => {
                let is_worth_all = |member: &Member| match member {
                    Member::Group(inner) => inner.points == own.full_score,
                    Member::Test(id) | Member::Included(id) => {
                        own.accept_score == own.full_score || self.judging(*id).keeps_score()
                    }
                };
                let takes_least = own.score_flag() == "min" || each.members.len() == 1;
                is_plain(own) && takes_least && each.members.iter().all(is_worth_all)
            }
        })
    }

    fn judging(&self, test: TestId) -> Judging<'_> {
        Judging::of(self.task, &self.task.rules[self.task.tests[test].rule])
    }

    /// Records the scale of each test directly in `group`. If the group takes the checker's own
    /// scores, `of_perfect_test` gives it.
    fn add_scales(&mut self, group: &Group, of_perfect_test: fn(&KattisScoring) -> f64) {
        for test in group.direct_tests() {
            let judging = self.judging(test);
            let scale = match &group.combine {
                Combine::Kattis(own) if judging.keeps_score() => Some(of_perfect_test(own)),
                _ => judging.scale(),
            };
            self.scales.push(scale);
        }
    }

    fn push(&mut self, subtask: usize, points: f64, mut tests: Vec<TestId>, is_product: bool) {
        tests.sort_unstable();
        tests.dedup();
        self.parts.push(Part { subtask, points, tests, is_product });
    }
}

fn is_plain(own: &KattisScoring) -> bool {
    own.grader.is_none() && own.reject_score == 0.0 && !own.has_flag("ignore_sample")
}

/// Whether each member earns its own part of the group's full score.
fn adds_up(own: &KattisScoring, group: &Group) -> bool {
    let worth = |member: &Member| {
        if let Member::Group(inner) = member { inner.points } else { own.accept_score }
    };
    let best = own.combine(&Vec::from_iter(group.members.iter().map(worth)));
    is_plain(own)
        && !own.stops_at_reject
        && ["sum", "avg"].contains(&own.score_flag())
        && (best - own.full_score).abs() < 1e-6
}

/// The keys of task.yaml that give the scores.
pub fn keys(task: &Task, parts: &[Part], draft: &mut Draft) -> String {
    let is_public = task.public_tests();
    let public = list((0..task.tests.len()).filter(|&id| is_public[id]));
    let mut keys = format!("n_input: {}\npublic_testcases: \"{public}\"\n", task.tests.len());
    // A contestant's best result on each part could add up to more than their best on the subtask.
    let is_divided = parts.len() > task.subtasks.len();
    let is_one = task.subtasks.iter().filter(|subtask| subtask.points > 0.0).count() == 1;
    _ = writeln!(keys, "score_mode: {}", if is_divided && is_one { "max" } else { "max_subtask" });
    if is_divided && !is_one {
        draft.note("a subtask that pays by test becomes one for each test, and CMS keeps a contestant's best on each");
    }
    if is_sum(task, parts) {
        return keys + &format!("score_type: Sum\nscore_type_parameters: {:?}\n", parts[0].points);
    }
    let with_several = parts.iter().filter(|part| part.points > 0.0 && part.tests.len() > 1);
    let products: Vec<_> = with_several.map(|part| part.is_product).collect();
    if products.contains(&true) && products.contains(&false) {
        draft.refuse("some subtasks multiply their outcomes, and others take the least");
    }
    let kind = if products.contains(&true) { "GroupMul" } else { "GroupMin" };
    _ = writeln!(keys, "score_type: {kind}\nscore_type_parameters:");
    for part in parts {
        let names: Vec<_> = part.tests.iter().map(|id| format!("{id:03}")).collect();
        _ = writeln!(keys, "  - [{}, \"({})$\"]", part.points, names.join("|"));
    }
    keys
}

/// Whether it is one subtask, in which every test earns the same on its own.
pub fn is_sum(task: &Task, parts: &[Part]) -> bool {
    let is_alike =
        |(id, part): (usize, &Part)| part.tests == [id] && part.points == parts[0].points;
    task.subtasks.len() == 1
        && parts.len() == task.tests.len()
        && parts.iter().enumerate().all(is_alike)
}
