//! Drains a program's standard error, keeping its start and its end.

use std::io::{self, PipeReader, PipeWriter, Read};
use std::time::Duration;

const HEAD: usize = 12 << 10;
const TAIL: usize = 4 << 10;

/// How often a flood is drained. Waking the warden for every write would slow the program down.
pub const FLOOD_PERIOD: Duration = Duration::from_micros(500);
const FLOOD_PIPE: usize = 1 << 20;

pub struct Log {
    pipe: Option<PipeReader>,
    kept: Vec<u8>,
    dropped: usize,
}

impl Log {
    pub fn new() -> io::Result<(Self, PipeWriter)> {
        let (pipe, writer) = io::pipe()?;
        rustix::io::ioctl_fionbio(&pipe, true)?;
        Ok((Self { pipe: Some(pipe), kept: Vec::new(), dropped: 0 }, writer))
    }

    pub fn is_flooded(&self) -> bool {
        self.pipe.is_some() && self.dropped > 0
    }

    /// The pipe, while it is worth waking for.
    pub fn pipe(&self) -> Option<&PipeReader> {
        self.pipe.as_ref().filter(|_| !self.is_flooded())
    }

    /// Takes at most one pipeful, so that a fast writer cannot keep the warden from its watch.
    pub fn drain(&mut self) {
        let Some(pipe) = &self.pipe else { return };
        let read = pipe.take(FLOOD_PIPE as u64).read_to_end(&mut self.kept);
        let excess = self.kept.len().saturating_sub(HEAD + TAIL);
        if excess > 0 {
            if self.dropped == 0 {
                let _ = rustix::pipe::fcntl_setpipe_size(pipe, FLOOD_PIPE);
            }
            self.kept.drain(HEAD..HEAD + excess);
            self.dropped += excess;
        }
        if read.is_ok_and(|length| length < FLOOD_PIPE) {
            self.pipe = None;
        }
    }

    pub fn finish(&mut self) -> String {
        self.drain();
        self.pipe = None;
        if self.dropped > 0 {
            let gap = format!("\n[{} bytes left out]\n", self.dropped);
            self.kept.splice(HEAD..HEAD, gap.bytes());
        }
        String::from_utf8_lossy(&self.kept).into_owned()
    }
}
