//! What one run of a program may use.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::units::Bytes;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Limits {
    /// User and system time, over all threads and processes.
    pub cpu: Duration,
    /// Resident memory.
    pub memory: Bytes,
    /// The size of standard output, and also of all that is in the scratch folder.
    pub output: Bytes,
}

impl Limits {
    pub const THREADS: usize = 256;
    pub const PROCESSES: usize = 32;

    /// The limit on wall time, which CMS derives in the same way.
    pub fn wall(&self) -> Duration {
        2 * self.cpu + Duration::from_secs(1)
    }
}

/// A solution's time limit, as far as it is known. The greater of two is the one that says more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct TimeLimit {
    pub cpu: Duration,
    /// False if the true limit is `cpu` or longer. No run has then been judged to be too slow.
    pub is_exact: bool,
}

impl TimeLimit {
    /// Whether the verdicts that were given under this limit are also those of `other`.
    pub fn holds_for(self, other: Self) -> bool {
        self == other || !self.is_exact && self.cpu <= other.cpu
    }

    /// What goes before its figure wherever it is shown.
    pub fn prefix(self) -> &'static str {
        if self.is_exact { "" } else { "at least " }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_verdicts_of_a_least_limit_hold_for_another() {
        let exactly = |seconds| TimeLimit { cpu: Duration::from_secs(seconds), is_exact: true };
        let at_least = |seconds| TimeLimit { is_exact: false, ..exactly(seconds) };
        let all = [at_least(1), exactly(1), at_least(2), exactly(2), at_least(3), exactly(3)];
        assert_eq!(all.map(|other| exactly(2).holds_for(other)).map(u8::from), [0, 0, 0, 1, 0, 0]);
        assert_eq!(all.map(|other| at_least(2).holds_for(other)).map(u8::from), [0, 0, 1, 1, 1, 1]);
        assert!(all.is_sorted());
    }
}
