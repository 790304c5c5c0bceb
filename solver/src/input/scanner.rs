//! Splits text into lines and numbers.
//!
//! A kernel takes the long stretches of plain numbers. All else, and so every error, goes through
//! the byte-by-byte code here.

use std::io::{self, Read};

use super::decode;
use super::kernel::Kernel;
use crate::error::InputError;
use crate::network::MAX_VALUE;

/// Small enough to stay in the cache between the system's copy and the parse.
const BLOCK: usize = 1 << 16;
/// The most numbers handed over at once.
const BATCH: usize = 2048;
/// The largest valid input is 21 MiB. The limit ends an endless one.
const MAX_MIB: usize = 128;
/// How much of a bad word an error shows.
const SHOWN: usize = 24;

pub enum Item<'a> {
    /// One or more numbers, none above [`MAX_VALUE`].
    Numbers(&'a [u32]),
    /// Any other word, in a form that is safe to print.
    Other(String),
    /// The end of the line or of the input.
    EndOfLine,
}

pub struct Scanner<'a> {
    source: Box<dyn Read + 'a>,
    kernel: Kernel,
    block: Vec<u8>,
    /// `block[start..end]` is unread.
    start: usize,
    end: usize,
    ended: bool,
    bytes_read: usize,
    numbers: Vec<u32>,
    line: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a mut dyn Read, kernel: Kernel) -> Result<Self, InputError> {
        Ok(Self {
            source: decode::to_utf8(source).map_err(unreadable)?,
            kernel,
            block: vec![0; BLOCK],
            start: 0,
            end: 0,
            ended: false,
            bytes_read: 0,
            numbers: vec![0; BATCH],
            line: 1,
        })
    }

    /// The line being read, from 1, as an editor counts.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Moves on to the next word, past any line ends. False if there is none.
    pub fn next_line(&mut self) -> Result<bool, InputError> {
        let mut previous = 0;
        while let Some(byte) = self.peek()? {
            match byte {
                b'\n' if previous == b'\r' => {}
                b'\n' | b'\r' => self.line += 1,
                b' ' | b'\t' => {}
                _ => return Ok(true),
            }
            previous = byte;
            self.start += 1;
        }
        Ok(false)
    }

    /// What comes next on this line.
    pub fn next_item(&mut self) -> Result<Item<'_>, InputError> {
        let text = &self.block[self.start..self.end];
        let taken = self.kernel.parse(text, &mut self.numbers);
        self.start += taken.bytes;
        if taken.numbers > 0 {
            return Ok(Item::Numbers(&self.numbers[..taken.numbers]));
        }
        loop {
            match self.peek()? {
                Some(b' ' | b'\t') => self.start += 1,
                Some(b'\n' | b'\r') | None => return Ok(Item::EndOfLine),
                Some(_) => return self.word(),
            }
        }
    }

    fn word(&mut self) -> Result<Item<'_>, InputError> {
        let mut head = [0; SHOWN];
        let mut length = 0;
        let mut value = Some(0);
        while let Some(byte) = self.peek()?
            && !matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
        {
            if length < SHOWN {
                head[length] = byte;
            } else if value.is_none() {
                return Ok(Item::Other(quote(&head, "...")));
            }
            value = value.and_then(|value| append_digit(value, byte));
            length += 1;
            self.start += 1;
        }
        Ok(match value {
            Some(value) => {
                self.numbers[0] = value;
                Item::Numbers(&self.numbers[..1])
            }
            None if length > SHOWN => Item::Other(quote(&head, "...")),
            None => Item::Other(quote(&head[..length], "")),
        })
    }

    #[inline]
    fn peek(&mut self) -> Result<Option<u8>, InputError> {
        if self.start == self.end && !self.ended {
            self.refill()?;
        }
        Ok((!self.ended).then(|| self.block[self.start]))
    }

    fn refill(&mut self) -> Result<(), InputError> {
        self.end = decode::read_some(&mut self.source, &mut self.block).map_err(unreadable)?;
        self.start = 0;
        self.ended = self.end == 0;
        self.bytes_read += self.end;
        if self.bytes_read > MAX_MIB << 20 {
            return Err(InputError::new(format!(
                "the input is longer than {MAX_MIB} MiB, which no valid one needs"
            )));
        }
        Ok(())
    }
}

fn append_digit(value: u32, byte: u8) -> Option<u32> {
    let digit = char::from(byte).to_digit(10)?;
    let value = value.checked_mul(10)?.checked_add(digit)?;
    (value <= MAX_VALUE).then_some(value)
}

/// A number as it is; other text in quotes, with control and invisible characters spelled out.
fn quote(word: &[u8], more: &str) -> String {
    let text = String::from_utf8_lossy(word);
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        format!("{text}{more}")
    } else {
        format!("\"{}{more}\"", text.escape_default())
    }
}

fn unreadable(error: io::Error) -> InputError {
    InputError::new(format!("cannot read the input: {error}"))
}
