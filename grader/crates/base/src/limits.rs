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
