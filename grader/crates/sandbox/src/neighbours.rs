//! How much a program can be slowed by others that run beside it, each on a core of its own.
//!
//! Cores share the last cache and the memory bus. Data that fits in a core's own cache is hardly
//! affected, but a program with only a few MiB can take more than twice as long. docs/performance.md
//! has the measurements.

use std::time::Duration;

use grader_base::units::Bytes;

/// Mapped files beyond this size are taken for data.
pub const LARGEST_CODE: Bytes = Bytes::mib(3);

/// So much data fits in the cache of any one core.
const SMALL_DATA: Bytes = Bytes::kib(256);
const SLOWDOWN_OF_SMALL: f64 = 1.5;

/// The CPU time beside others which shows that a program would exceed `limit` alone too. There is none
/// for a program with more data, since waiting that long is no quicker than measuring it again.
pub fn clear_timeout(limit: Duration, data: Bytes) -> Option<Duration> {
    (data <= SMALL_DATA).then(|| limit.mul_f64(SLOWDOWN_OF_SMALL))
}
