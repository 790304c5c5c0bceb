//! How a group makes one result of its members' results.

use serde::{Deserialize, Serialize, Serializer};

use super::Call;

/// The default is the IOI's: the group earns its points times the least outcome.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scoring {
    pub combine: Combine,
    pub rejection: Rejection,
    pub worth: Worth,
    /// Whether the members after the first rejected one are left out.
    pub stops_at_rejection: bool,
    /// Whether all members but the last are left out.
    pub counts_only_last: bool,
    /// Whether one accepted member is enough for the group to be accepted.
    pub passes_with_any: bool,
}

/// How the amounts that the members earn become one.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Combine {
    #[default]
    Min,
    Max,
    Sum,
    Mean,
    Product,
    /// The task's own program, which gives the verdict too.
    Program(Call),
}

/// When a group is rejected, and which member's verdict it then gets.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Rejection {
    /// Only if it earns nothing, with the verdict of the first member that earns nothing.
    #[default]
    WhenNothingIsEarned,
    /// If any member is, with the verdict of the first.
    WithFirst,
    /// If any member is, with the worst of their verdicts.
    WithWorst,
    Never,
}

/// What the amounts are.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Worth {
    /// Shares from 0 to 1. In a mean, a test weighs 1 and an inner group as much as its points.
    #[default]
    Shares,
    Units(Units),
}

/// Scores in a unit that the task chooses.
#[derive(Clone, Debug, PartialEq)]
pub struct Units {
    /// The score of an accepted test to which the checker gives none.
    pub accepted: f64,
    pub rejected: f64,
    /// The combined score that earns all the group's points.
    pub full: f64,
    pub from_checker: TestScores,
    /// The words from which the scoring was read, which are also the last arguments of its program.
    /// They decide nothing, but are a part of `rules_hash`.
    pub spelling: Vec<String>,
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

impl From<Combine> for Scoring {
    fn from(combine: Combine) -> Self {
        Self { combine, ..Self::default() }
    }
}

impl Scoring {
    pub fn units(&self) -> Option<&Units> {
        match &self.worth {
            Worth::Shares => None,
            Worth::Units(units) => Some(units),
        }
    }

    pub fn program(&self) -> Option<&Call> {
        if let Combine::Program(call) = &self.combine { Some(call) } else { None }
    }

    /// Its program with only the arguments that come before the `spelling`.
    pub fn program_as_named(&self) -> Option<Call> {
        let mut call = self.program()?.clone();
        call.args.truncate(call.args.len() - self.units().map_or(0, |own| own.spelling.len()));
        Some(call)
    }

    /// The members that count, of those up to where the group has stopped.
    pub fn counted<'a, T>(&self, members: &'a [T]) -> &'a [T] {
        &members[if self.counts_only_last { members.len().saturating_sub(1) } else { 0 }..]
    }

    /// What the members earn together, given each one's amount and weight. `None` if only the
    /// group's program can tell.
    pub fn total(&self, members: &[(f64, f64)]) -> Option<f64> {
        let members = self.counted(members);
        let amounts = members.iter().map(|&(amount, _)| amount);
        let weight: f64 = members.iter().map(|&(_, weight)| weight).sum();
        Some(match self.combine {
            Combine::Mean if weight > 0.0 => {
                members.iter().map(|(amount, weight)| amount * weight).sum::<f64>() / weight
            }
            Combine::Min | Combine::Mean => amounts.reduce(f64::min).unwrap_or(0.0),
            Combine::Max => amounts.reduce(f64::max).unwrap_or(0.0),
            Combine::Sum => amounts.sum(),
            Combine::Product => amounts.product(),
            Combine::Program(_) => return None,
        })
    }

    /// Whether `combine` alone gives the score: it gets all members, and 0 for a rejected test.
    pub fn is_plain(&self) -> bool {
        self.program().is_none()
            && !self.counts_only_last
            && self.units().is_none_or(|units| units.rejected == 0.0)
    }

    /// Whether the group earns what its worst member does, in whatever order they come.
    pub fn takes_least(&self) -> bool {
        self.is_plain() && self.combine == Combine::Min
    }

    /// Whether each member has its own share of the points.
    pub fn shares_out_points(&self) -> bool {
        self.worth == Worth::Shares && self.combine == Combine::Mean
    }

    /// Whether the group is known to be rejected exactly when one of its members is.
    pub fn is_rejected_with_any_member(&self) -> bool {
        let by_rule = match self.rejection {
            Rejection::WhenNothingIsEarned => {
                matches!(self.combine, Combine::Min | Combine::Product)
            }
            Rejection::WithFirst | Rejection::WithWorst => self.program().is_none(),
            Rejection::Never => false,
        };
        by_rule && !self.passes_with_any && !self.counts_only_last
    }

    /// Whether one rejected member makes the group rejected, with no points.
    pub fn is_zero_after_a_rejection(&self) -> bool {
        self.is_rejected_with_any_member()
            && (self.takes_least() || self.combine == Combine::Product)
    }
}

/// This is the form that `rules_hash` covers. It is older than the types above, and must stay as it
/// is, or reports of two releases could not be merged.
impl Serialize for Scoring {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        enum Hashed<'a> {
            Kattis {
                grader: Option<Call>,
                flags: &'a [String],
                accept_score: f64,
                reject_score: f64,
                stops_at_reject: bool,
                test_scores: TestScores,
                full_score: f64,
            },
        }
        // The other fields follow from the units' `spelling`. A new one must be hashed here.
        let Self {
            combine: _,
            rejection: _,
            worth,
            stops_at_rejection,
            counts_only_last: _,
            passes_with_any: _,
        } = self;
        let Worth::Units(units) = worth else {
            let name = if self.shares_out_points() { &Combine::Sum } else { &self.combine };
            return serializer.serialize_str(&format!("{name:?}"));
        };
        let hashed = Hashed::Kattis {
            grader: self.program_as_named(),
            flags: &units.spelling,
            accept_score: units.accepted,
            reject_score: units.rejected,
            stops_at_reject: *stops_at_rejection,
            test_scores: units.from_checker,
            full_score: units.full,
        };
        hashed.serialize(serializer)
    }
}
