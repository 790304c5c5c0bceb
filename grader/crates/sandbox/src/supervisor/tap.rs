//! Passes on what one side of a recorded conversation says, and writes it down.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use super::pipes::{open, writer_has_left};
use crate::{Channel, Message, Transcript};

const MOST_RECORDED: usize = 4 << 20;

pub struct Tap {
    process: usize,
    is_from_solution: bool,
    /// The speaker's pipe and the listener's. Closing them gives the listener its end-of-file.
    pipes: Option<(File, File)>,
    /// What has been said, but does not fit in the listener's pipe yet.
    waiting: Vec<u8>,
}

impl Tap {
    /// The taps of all channels. The listeners' pipes must already be open for reading.
    pub fn all(channels: &[Channel]) -> io::Result<Vec<Self>> {
        let mut taps = Vec::new();
        for (process, channel) in channels.iter().enumerate() {
            if let Some(tap) = &channel.tap {
                taps.push(Self::new(process, false, &tap.to_solution, &channel.to_solution)?);
                taps.push(Self::new(process, true, &tap.to_manager, &channel.to_manager)?);
            }
        }
        Ok(taps)
    }

    fn new(process: usize, is_from_solution: bool, from: &Path, to: &Path) -> io::Result<Self> {
        let pipes = Some((open(from, false)?, open(to, true)?));
        Ok(Self { process, is_from_solution, pipes, waiting: Vec::new() })
    }

    /// The pipe to wait for, and whether the wait is for room in it and not for something to read.
    pub fn awaited(&self) -> Option<(&File, bool)> {
        let (from, to) = self.pipes.as_ref()?;
        Some(if self.waiting.is_empty() { (from, false) } else { (to, true) })
    }

    /// Records what the speaker has written, and copies it to the listener. `running` says which
    /// programs still run, with the manager last. It takes at most one pipeful, so that a fast
    /// speaker cannot delay the checks of the limits.
    pub fn pass_on(&mut self, running: &[bool], transcript: &mut Transcript) {
        let Some((from, to)) = &mut self.pipes else { return };
        if self.waiting.is_empty() {
            let speaker = if self.is_from_solution { self.process } else { running.len() - 1 };
            // This is asked before the read, so that its last words are not lost.
            let has_left = !running[speaker] || writer_has_left(from);
            // It ends with the error of an empty pipe, having kept what it read.
            let _ = from.take(1 << 16).read_to_end(&mut self.waiting);
            if self.waiting.is_empty() {
                if has_left {
                    self.pipes = None;
                }
                return;
            }
            record(transcript, self.process, self.is_from_solution, &self.waiting);
        }
        self.waiting.drain(..to.write(&self.waiting).unwrap_or(0));
    }
}

fn record(transcript: &mut Transcript, process: usize, is_from_solution: bool, said: &[u8]) {
    transcript.size += said.len();
    if transcript.size > MOST_RECORDED {
        transcript.left_out += said.len();
        return;
    }
    match transcript.messages.last_mut() {
        Some(last) if (last.process, last.is_from_solution) == (process, is_from_solution) => {
            last.text.extend_from_slice(said);
        }
        _ => transcript.messages.push(Message { process, is_from_solution, text: said.to_vec() }),
    }
}
