//! Drains a program's standard error, keeping its start and its end.

use std::io::{self, PipeReader, PipeWriter, Read};
use std::time::Duration;

use grader_base::units::Bytes;

const HEAD: usize = 12 << 10;

/// How often a flood is drained. Waking the supervisor for every write would slow the program down.
pub const FLOOD_PERIOD: Duration = Duration::from_micros(500);
const FLOOD_PIPE: usize = 1 << 20;

pub struct Log {
    pipe: PipeReader,
    /// Kept open, so that the pipe wakes the supervisor only for something to read.
    pub writer: PipeWriter,
    kept: Vec<u8>,
    dropped: usize,
    /// How many of the last bytes are kept.
    tail: usize,
}

impl Log {
    pub fn new(tail: Bytes) -> io::Result<Self> {
        let (pipe, writer) = io::pipe()?;
        rustix::io::ioctl_fionbio(&pipe, true)?;
        Ok(Self { pipe, writer, kept: Vec::new(), dropped: 0, tail: tail.0 as usize })
    }

    /// The pipe, unless it is flooded.
    pub fn pipe(&self) -> Option<&PipeReader> {
        (self.dropped == 0).then_some(&self.pipe)
    }

    /// Reads what the program has written. It takes at most one pipeful, so that a fast writer
    /// cannot delay the checks of the limits.
    pub fn drain(&mut self) {
        // It ends with the error of an empty pipe, having kept what it read.
        let _ = (&self.pipe).take(FLOOD_PIPE as u64).read_to_end(&mut self.kept);
        let excess = self.kept.len().saturating_sub(HEAD + self.tail);
        if excess > 0 {
            if self.dropped == 0 {
                let _ = rustix::pipe::fcntl_setpipe_size(&self.pipe, FLOOD_PIPE);
            }
            self.kept.drain(HEAD..HEAD + excess);
            self.dropped += excess;
        }
    }

    pub fn finish(&mut self) -> String {
        self.drain();
        let mut kept = std::mem::take(&mut self.kept);
        if self.dropped > 0 {
            kept.splice(HEAD..HEAD, format!("\n[{} bytes left out]\n", self.dropped).into_bytes());
        }
        String::from_utf8_lossy(&kept).into_owned()
    }
}
