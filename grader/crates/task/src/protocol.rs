//! The conventions by which a task's program gives a verdict.

use serde::Serialize;

/// How a checker or manager is called, and gives its verdict. `scale` is the score that stands for
/// outcome 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Protocol {
    Cms,
    Testlib { scale: Option<f64> },
    Kattis(KattisProtocol),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct KattisProtocol {
    pub scale: Option<f64>,
    /// Whether a score goes to the test's groups as it is. It may then be of any size.
    pub keeps_score: bool,
    /// How often the solution may be run again, on an input that the checker has written.
    pub further_passes: usize,
}

impl Protocol {
    pub const KATTIS_ACCEPTED: i32 = 42;
    /// The start of testlib's line for a partial score, whose exit code may be that of a rejection.
    pub const TESTLIB_PARTIAL: &str = "partially correct (";

    /// The exit codes by which the program rejects a solution.
    pub fn rejection_codes(self) -> &'static [i32] {
        match self {
            Self::Cms => &[],
            Self::Testlib { .. } => &[1, 2, 4, 8],
            Self::Kattis(_) => &[43],
        }
    }

    pub fn scale(self) -> Option<f64> {
        match self {
            Self::Cms => None,
            Self::Testlib { scale } | Self::Kattis(KattisProtocol { scale, .. }) => scale,
        }
    }

    pub fn set_scale(&mut self, new: Option<f64>) {
        match self {
            Self::Cms => {}
            Self::Testlib { scale } | Self::Kattis(KattisProtocol { scale, .. }) => *scale = new,
        }
    }

    /// Whether the program's score goes to the test's groups as it is.
    pub fn keeps_score(self) -> bool {
        matches!(self, Self::Kattis(own) if own.keeps_score)
    }

    pub fn further_passes(self) -> usize {
        if let Self::Kattis(own) = self { own.further_passes } else { 0 }
    }
}
