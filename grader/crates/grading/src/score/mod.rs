//! From the results of tests to the result of a group.

mod program;
mod stretches;
#[cfg(test)]
mod tests;

pub use stretches::stretches;

use serde::{Deserialize, Serialize};

use grader_base::error::{Error, Result};
use grader_base::verdict::Verdict::{self, *};
use grader_task::{Call, Group, Member, Rejection, Scoring, TestScores, Units, Worth};

/// A group's program prints six decimals, so a score may be off by this much.
const SLACK: f64 = 1e-5;

/// The result of a test or of a group.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Score {
    pub verdict: Verdict,
    /// The share of the points earned, from 0 to 1. It means nothing after a judge error.
    pub share: f64,
    /// Present if the checker has accepted the test and given it a score of its own.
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

    /// Whether the output was taken for right. It may still earn only a part, or a score of 0.
    pub fn is_accepted(self) -> bool {
        matches!(self.verdict, Accepted | Partial) || self.raw.is_some()
    }

    /// Whether the solution has failed. After a skip or a judge error it is neither.
    pub fn is_rejected(self) -> bool {
        self.verdict.is_zero() && !self.is_accepted()
    }
}

/// What a member or a group has earned, in the terms of a [`Worth`].
#[derive(Clone, Copy)]
struct Earned {
    verdict: Verdict,
    amount: f64,
    /// How much it counts in a mean.
    weight: f64,
}

impl Earned {
    fn new(verdict: Verdict, amount: f64) -> Self {
        Self { verdict, amount, weight: 1.0 }
    }
}

/// Scores the groups of one submission.
pub struct Scorer<'a> {
    /// A score for each test of the task.
    pub tests: &'a [Score],
    /// Runs a group's program on an input, and returns what it prints.
    pub run_grader: &'a dyn Fn(&Call, &str) -> Result<String>,
}

impl Scorer<'_> {
    /// An error is a fault of a group's program, or a score that the task does not allow.
    pub fn group(&self, group: &Group) -> Result<Score> {
        if group.tests().iter().any(|&test| self.tests[test].verdict == JudgeError) {
            return Ok(Score::nothing(JudgeError));
        }
        let mut is_unknown = false;
        for &test in &group.requires {
            match self.tests[test] {
                Score { verdict: Accepted, .. } | Score { raw: Some(_), .. } => {}
                Score { verdict: Skipped, .. } => is_unknown = true,
                Score { verdict: Partial, .. } => return Ok(Score::nothing(WrongAnswer)),
                Score { verdict, .. } => return Ok(Score::nothing(verdict)),
            }
        }
        let earned = self.earned(group)?;
        let score = match &group.scoring.worth {
            Worth::Shares => Score { verdict: earned.verdict, share: earned.amount, raw: None },
            Worth::Units(units) => self.share_of(earned, units.full, group)?,
        };
        let needs_the_unknown = is_unknown && !score.verdict.is_zero();
        Ok(if needs_the_unknown { Score::nothing(Skipped) } else { score })
    }

    fn earned(&self, group: &Group) -> Result<Earned> {
        let scoring = &group.scoring;
        // A share can be told from a part of the tests, and a score in units cannot.
        let needs_all = scoring.units().is_some();
        if needs_all
            && group.is_zero_after_any_rejection()
            && let Some(verdict) = self.first_rejection(group)
        {
            return Ok(Earned::new(verdict, 0.0));
        }
        let mut members = Vec::new();
        for member in &group.members {
            let earned = match member {
                Member::Test(test) | Member::Included(test) => of_test(self.tests[*test], group)?,
                Member::Group(inner) => self.of_inner_group(inner, &scoring.worth)?,
            };
            if needs_all && earned.verdict == Skipped {
                return Ok(earned);
            }
            members.push(earned);
            if scoring.stops_at_rejection && earned.verdict.is_zero() {
                break;
            }
        }
        if let Some(call) = scoring.program() {
            let reply = (self.run_grader)(call, &program::input(&members))?;
            return program::read_reply(&reply, &members);
        }
        let amounts = Vec::from_iter(members.iter().map(|member| (member.amount, member.weight)));
        let amount = scoring.total(&amounts).unwrap_or_default();
        Ok(Earned::new(verdict_of(scoring, &members, amount), amount))
    }

    /// What `inner` has earned, for a group around it that counts in `worth`.
    fn of_inner_group(&self, inner: &Group, worth: &Worth) -> Result<Earned> {
        if *worth != Worth::Shares && inner.scoring.units().is_some() && inner.requires.is_empty() {
            return self.earned(inner);
        }
        let Score { verdict, share, .. } = self.group(inner)?;
        Ok(match worth {
            Worth::Shares => Earned { verdict, amount: share, weight: inner.points },
            Worth::Units(_) if verdict == Partial => Earned::new(Accepted, share * inner.points),
            Worth::Units(_) => Earned::new(verdict, share * inner.points),
        })
    }

    /// The result of a group that has earned a score out of `full`.
    fn share_of(&self, earned: Earned, full: f64, group: &Group) -> Result<Score> {
        let Earned { verdict, amount, .. } = earned;
        if verdict == Skipped {
            return Ok(Score::nothing(Skipped));
        }
        if !(0.0..=full + SLACK).contains(&amount) {
            let name = &group.name;
            return Err(Error::task(format!(
                "`{name}` scores {amount}, but its range is 0 to {full}"
            )));
        }
        let is_full = amount >= full - SLACK;
        let verdict = match verdict {
            Accepted if is_full => Accepted,
            _ if amount > 0.0 => Partial,
            Accepted => {
                return Ok(Score::nothing(self.first_rejection(group).unwrap_or(WrongAnswer)));
            }
            failure => return Ok(Score::nothing(failure)),
        };
        Ok(Score { verdict, share: if is_full { 1.0 } else { amount / full }, raw: None })
    }

    fn first_rejection(&self, group: &Group) -> Option<Verdict> {
        let mut scores = group.tests().into_iter().map(|test| self.tests[test]);
        Some(scores.find(|score| score.is_rejected())?.verdict)
    }
}

/// What a test has earned in `group`.
fn of_test(test: Score, group: &Group) -> Result<Earned> {
    let name = &group.name;
    let Some(&Units { accepted, rejected, from_checker, .. }) = group.scoring.units() else {
        if group.points > 0.0 && test.raw.is_some_and(|raw| !raw.has_scale) {
            let cause = format!("the checker gives scores, so `{name}` needs a `points_scale`");
            return Err(Error::task(cause));
        }
        return Ok(Earned::new(test.verdict, test.share));
    };
    if !test.is_accepted() {
        return Ok(Earned::new(test.verdict, rejected));
    }
    let score = test.raw.map_or(test.share * accepted, |raw| raw.value);
    let fault = match from_checker {
        TestScores::None if test.raw.is_some() || test.share < 1.0 => {
            "a score, but the group can only be passed or failed".into()
        }
        TestScores::UpToAcceptScore if !(0.0..=accepted + SLACK).contains(&score) => {
            format!("{score} to a test that is worth {accepted}")
        }
        _ => return Ok(Earned::new(Accepted, score)),
    };
    Err(Error::task(format!("in `{name}`, the checker gave {fault}")))
}

/// The verdict of a group whose `members` have together earned `amount`.
fn verdict_of(scoring: &Scoring, members: &[Earned], amount: f64) -> Verdict {
    let verdicts = Vec::from_iter(scoring.counted(members).iter().map(|member| member.verdict));
    let first_zero = verdicts.iter().copied().find(|verdict| verdict.is_zero());
    let failure = match scoring.rejection {
        _ if scoring.passes_with_any && verdicts.contains(&Accepted) => None,
        Rejection::Never => None,
        Rejection::WithFirst => first_zero,
        Rejection::WithWorst => {
            program::CODES.iter().map(|code| code.1).find(|worst| verdicts.contains(worst))
        }
        Rejection::WhenNothingIsEarned if amount <= 0.0 && first_zero.is_some() => first_zero,
        Rejection::WhenNothingIsEarned if verdicts.contains(&Skipped) => Some(Skipped),
        Rejection::WhenNothingIsEarned => {
            verdicts.iter().any(|&each| each != Accepted).then_some(Partial)
        }
    };
    failure.unwrap_or(Accepted)
}
