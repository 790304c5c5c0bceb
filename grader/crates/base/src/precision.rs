//! The rounding of scores, as CMS does it.

use serde::{Deserialize, Serialize};

/// The number of decimals that scores keep.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(try_from = "u8")]
pub struct Precision(pub u8);

impl TryFrom<u8> for Precision {
    type Error = String;

    fn try_from(decimals: u8) -> Result<Self, String> {
        match decimals {
            ..=6 => Ok(Self(decimals)),
            _ => Err(format!("scores keep at most 6 decimals, not {decimals}")),
        }
    }
}

impl Precision {
    /// Python's `round`: ties go to even, on the exact binary value. Formatting does the same.
    pub fn round(self, value: f64) -> f64 {
        format!("{value:.*}", usize::from(self.0)).parse().unwrap_or(value)
    }

    /// A score as people read it, with no trailing zeros, and `?` if a judge error left it unknown.
    pub fn show(self, score: Option<f64>) -> String {
        // Adding zero turns -0 into 0.
        score.map_or("?".to_owned(), |score| (self.round(score) + 0.0).to_string())
    }

    /// Adds the scores, and then rounds. CMS gives it the exact scores of a submission's subtasks,
    /// but for a contestant's total the rounded ones.
    pub fn total(self, scores: impl IntoIterator<Item = f64>) -> f64 {
        self.round(scores.into_iter().fold(0.0, |sum, score| sum + score))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_matches_python() {
        assert_eq!([2.5, 3.5, 0.5].map(|x| Precision(0).round(x)), [2.0, 4.0, 0.0]);
        assert_eq!([0.125, 0.375, 2.675].map(|x| Precision(2).round(x)), [0.12, 0.38, 2.67]);
    }

    #[test]
    fn a_total_is_rounded_once() {
        assert_eq!(Precision(0).total([1.4, 1.4]), 3.0);
        assert_eq!(Precision(2).total([0.1, 0.2]), 0.3);
    }
}
