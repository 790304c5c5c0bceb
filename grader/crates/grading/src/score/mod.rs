//! From the results of tests to the result of a group.

mod kattis;
mod stretches;

pub use stretches::stretches;

use serde::{Deserialize, Serialize};

use grader_base::error::{Error, Result};
use grader_base::verdict::Verdict;
use grader_task::{Call, Combine, Group, Member};

/// The result of a test or of a group.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Score {
    pub verdict: Verdict,
    /// The share of the points earned, from 0 to 1. It means nothing after a judge error.
    pub share: f64,
    /// Present if a Kattis checker has accepted the test and given it a score.
    pub raw: Option<RawScore>,
}

/// A test's score in the task's own unit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct RawScore {
    pub value: f64,
    /// False if no scale is known, so that the test's share says nothing of it.
    pub has_scale: bool,
}

impl Score {
    fn nothing(verdict: Verdict) -> Self {
        Self { verdict, share: 0.0, raw: None }
    }

    /// An output that is accepted with a score of 0 earns nothing either, but is not rejected.
    pub fn is_rejected(self) -> bool {
        self.verdict.is_zero() && self.raw.is_none()
    }
}

/// Scores the groups of one submission.
pub struct Scorer<'a> {
    /// A score for each test of the task.
    pub tests: &'a [Score],
    /// Runs a group's grader on an input, and returns what it prints.
    pub run_grader: &'a dyn Fn(&Call, &str) -> Result<String>,
}

impl Scorer<'_> {
    /// An error is a fault of a grader, or a score that the task does not allow.
    pub fn group(&self, group: &Group) -> Result<Score> {
        if group.tests().iter().any(|&test| self.tests[test].verdict == Verdict::JudgeError) {
            return Ok(Score::nothing(Verdict::JudgeError));
        }
        let mut is_unknown = false;
        for &test in &group.requires {
            match self.tests[test] {
                Score { verdict: Verdict::Accepted, .. } | Score { raw: Some(_), .. } => {}
                Score { verdict: Verdict::Skipped, .. } => is_unknown = true,
                Score { verdict: Verdict::Partial, .. } => {
                    return Ok(Score::nothing(Verdict::WrongAnswer));
                }
                Score { verdict, .. } => return Ok(Score::nothing(verdict)),
            }
        }
        let score = match &group.combine {
            Combine::Kattis(scoring) => self.kattis_group(group, scoring)?,
            Combine::Min => self.members(group, least)?,
            Combine::Product => self.members(group, product)?,
            Combine::Sum => self.members(group, weighted_mean)?,
        };
        let needs_the_unknown = is_unknown && !score.verdict.is_zero();
        Ok(if needs_the_unknown { Score::nothing(Verdict::Skipped) } else { score })
    }

    fn members(&self, group: &Group, combine: fn(&[Weighted]) -> f64) -> Result<Score> {
        let mut verdicts = Vec::new();
        let mut shares = Vec::new();
        for member in &group.members {
            let (Score { verdict, share, raw }, weight) = match member {
                Member::Test(test) | Member::Included(test) => (self.tests[*test], 1.0),
                Member::Group(inner) => (self.group(inner)?, inner.points),
            };
            if group.points > 0.0 && raw.is_some_and(|raw| !raw.has_scale) {
                let name = &group.name;
                return Err(Error::task(format!(
                    "the checker gives scores, so `{name}` needs a `points_scale`"
                )));
            }
            verdicts.push(verdict);
            shares.push(Weighted { share, weight });
        }
        let share = combine(&shares);
        let verdict = match verdicts.iter().find(|verdict| verdict.is_zero()) {
            Some(&failure) if share <= 0.0 => failure,
            _ if verdicts.contains(&Verdict::Skipped) => Verdict::Skipped,
            _ if verdicts.iter().all(|&verdict| verdict == Verdict::Accepted) => Verdict::Accepted,
            _ => Verdict::Partial,
        };
        Ok(Score { verdict, share, raw: None })
    }
}

/// A member's share, and how much it counts in a sum.
struct Weighted {
    share: f64,
    weight: f64,
}

fn least(members: &[Weighted]) -> f64 {
    members.iter().map(|member| member.share).fold(1.0, f64::min)
}

fn product(members: &[Weighted]) -> f64 {
    members.iter().map(|member| member.share).product()
}

fn weighted_mean(members: &[Weighted]) -> f64 {
    let worth: f64 = members.iter().map(|member| member.weight).sum();
    if worth <= 0.0 {
        return least(members);
    }
    members.iter().map(|member| member.share * member.weight).sum::<f64>() / worth
}

#[cfg(test)]
mod tests {
    use super::*;
    use Combine::*;
    use Verdict::*;

    fn group(combine: Combine, points: f64, tests: std::ops::Range<usize>) -> Group {
        Group { combine, points, members: tests.map(Member::Test).collect(), ..Group::default() }
    }

    fn score(group: &Group, tests: &[(Verdict, f64)]) -> (Verdict, f64) {
        let tests: Vec<_> =
            tests.iter().map(|&(verdict, share)| Score { verdict, share, raw: None }).collect();
        let no_grader = &|_: &Call, _: &str| unreachable!();
        let Score { verdict, share, .. } =
            Scorer { tests: &tests, run_grader: no_grader }.group(group).unwrap();
        (verdict, share)
    }

    #[test]
    fn each_rule_combines_outcomes_its_own_way() {
        let tests = [(Partial, 0.5), (Accepted, 1.0), (Partial, 0.25), (Accepted, 1.0)];
        for (combine, share) in [(Min, 0.25), (Product, 0.125), (Sum, 0.6875)] {
            assert_eq!(score(&group(combine, 1.0, 0..4), &tests), (Partial, share));
        }
    }

    #[test]
    fn the_first_zero_names_the_verdict_unless_a_judge_error_does() {
        let two = group(Min, 1.0, 0..2);
        assert_eq!(score(&two, &[(TimeLimit, 0.0), (WrongAnswer, 0.0)]), (TimeLimit, 0.0));
        assert_eq!(score(&two, &[(Accepted, 1.0), (Skipped, 0.0)]), (Skipped, 0.0));
        assert_eq!(score(&two, &[(WrongAnswer, 0.0), (JudgeError, 0.0)]).0, JudgeError);
    }

    #[test]
    fn inner_groups_weigh_as_much_as_their_points() {
        let inner = [group(Min, 10.0, 0..2), group(Min, 30.0, 2..3)];
        let members = inner.map(|inner| Member::Group(Box::new(inner))).into();
        let outer = Group { combine: Sum, members, ..Group::default() };
        let tests = [(Accepted, 1.0), (WrongAnswer, 0.0), (Accepted, 1.0)];
        assert_eq!(score(&outer, &tests), (Partial, 0.75));
        let stopping = |group| {
            Vec::from_iter(
                stretches(group).into_iter().filter(|each| each.stops).map(|each| each.tests),
            )
        };
        assert_eq!(stopping(&outer), [vec![0, 1], vec![2]]);
        let outer = Group {
            combine: Min,
            members: vec![Member::Test(4), Member::Test(3)],
            ..Group::default()
        };
        assert_eq!(stopping(&outer), [vec![3, 4]]);
    }
}
