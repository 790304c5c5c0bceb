//! From test outcomes to points, as CMS computes them. All rounding is here.

use serde::{Deserialize, Serialize};

use crate::verdict::Verdict;

/// How a subtask combines the outcomes of its tests.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Scoring {
    #[default]
    Min,
    Product,
    /// Each test is worth an equal share of the points.
    Sum,
}

/// The number of decimals that scores keep.
#[derive(Clone, Copy, Debug)]
pub struct Precision(pub u8);

impl Precision {
    pub fn new(decimals: u8) -> Result<Self, String> {
        let refusal = || format!("scores keep at most 6 decimals, not {decimals}");
        (decimals <= 6).then_some(Self(decimals)).ok_or_else(refusal)
    }

    /// Python's `round`: ties go to even, on the exact binary value. Formatting does the same.
    pub fn round(self, value: f64) -> f64 {
        format!("{value:.*}", usize::from(self.0)).parse().unwrap_or(value)
    }

    /// Rounds each subtask's score, adds them, and rounds again.
    pub fn total(self, scores: impl IntoIterator<Item = f64>) -> f64 {
        self.round(scores.into_iter().fold(0.0, |sum, score| sum + self.round(score)))
    }
}

impl Scoring {
    /// Whether one zero settles the subtask, so that its other tests need not run.
    pub fn stops_at_zero(self) -> bool {
        self != Self::Sum
    }

    /// A subtask's verdict and the share of its points earned, from each test's verdict and outcome.
    /// After a judge error the share is unknown.
    pub fn subtask(self, tests: &[(Verdict, f64)]) -> (Verdict, Option<f64>) {
        let verdicts = || tests.iter().map(|&(verdict, _)| verdict);
        if verdicts().any(|verdict| verdict == Verdict::JudgeError) {
            return (Verdict::JudgeError, None);
        }
        let outcomes = tests.iter().map(|&(_, outcome)| outcome);
        let share = match self {
            Self::Min => outcomes.fold(1.0, f64::min),
            Self::Product => outcomes.product(),
            Self::Sum => outcomes.sum::<f64>() / tests.len() as f64,
        };
        let verdict = match verdicts().find(|verdict| verdict.is_zero()) {
            Some(failure) if share <= 0.0 => failure,
            _ if verdicts().any(|verdict| verdict == Verdict::Skipped) => Verdict::Skipped,
            _ if verdicts().all(|verdict| verdict == Verdict::Accepted) => Verdict::Accepted,
            _ => Verdict::Partial,
        };
        (verdict, Some(share))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Verdict::*;

    #[test]
    fn rounding_matches_python() {
        assert_eq!([2.5, 3.5, 0.5].map(|x| Precision(0).round(x)), [2.0, 4.0, 0.0]);
        assert_eq!([0.125, 0.375, 2.675].map(|x| Precision(2).round(x)), [0.12, 0.38, 2.67]);
    }

    #[test]
    fn subtasks_are_rounded_before_they_are_added() {
        assert_eq!(Precision(0).total([1.4, 1.4]), 2.0);
        assert_eq!(Precision(2).total([0.1, 0.2]), 0.3);
    }

    #[test]
    fn each_rule_combines_outcomes_its_own_way() {
        let tests = [(Partial, 0.5), (Accepted, 1.0), (Partial, 0.25), (Accepted, 1.0)];
        assert_eq!(Scoring::Min.subtask(&tests), (Partial, Some(0.25)));
        assert_eq!(Scoring::Product.subtask(&tests), (Partial, Some(0.125)));
        assert_eq!(Scoring::Sum.subtask(&tests), (Partial, Some(0.6875)));
    }

    #[test]
    fn the_first_zero_names_the_verdict() {
        let tests = [(Partial, 0.5), (TimeLimit, 0.0), (WrongAnswer, 0.0), (Skipped, 0.0)];
        assert_eq!(Scoring::Min.subtask(&tests), (TimeLimit, Some(0.0)));
    }

    #[test]
    fn unrun_tests_earn_nothing_and_judge_errors_leave_no_score() {
        assert_eq!(Scoring::Min.subtask(&[(Accepted, 1.0), (Skipped, 0.0)]), (Skipped, Some(0.0)));
        assert_eq!(
            Scoring::Min.subtask(&[(WrongAnswer, 0.0), (JudgeError, 0.0)]),
            (JudgeError, None)
        );
    }
}
