//! A file read with its insignificant whitespace left out, in constant memory.

use std::io::{self, BufRead, BufReader, Read};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    /// Every byte counts.
    Exact,
    /// Tokens are parted by one space, and lines by their newlines.
    Lines,
    /// The same, without the lines that have no tokens.
    FullLines,
    /// Tokens are parted by one space, whatever was between them.
    Tokens,
}

/// Whether CMS takes the byte for whitespace. `u8::is_ascii_whitespace` leaves out the vertical tab.
pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | 0x0b | 0x0c | b'\r')
}

pub struct Stream<'a, R> {
    source: &'a mut BufReader<R>,
    spacing: Spacing,
    /// The line of the byte last returned, from 1.
    pub line: u64,
    pending_newlines: u64,
    started: bool,
    after_newline: bool,
}

impl<'a, R: Read> Stream<'a, R> {
    pub fn new(source: &'a mut BufReader<R>, spacing: Spacing) -> Self {
        Self { source, spacing, line: 1, pending_newlines: 0, started: false, after_newline: false }
    }

    #[inline(always)]
    pub fn next(&mut self) -> io::Result<Option<u8>> {
        self.line += u64::from(self.after_newline);
        let byte = match self.source.buffer().first() {
            // Most bytes are inside a token.
            Some(&byte) if !is_blank(byte) && self.started && self.pending_newlines == 0 => {
                self.source.consume(1);
                Some(byte)
            }
            _ => self.advance()?,
        };
        self.after_newline = byte == Some(b'\n');
        Ok(byte)
    }

    fn advance(&mut self) -> io::Result<Option<u8>> {
        if self.pending_newlines > 0 {
            self.pending_newlines -= 1;
            return Ok(Some(b'\n'));
        }
        let mut has_skipped_blanks = false;
        let mut newlines = 0;
        let byte = loop {
            // Whitespace at the end of the file is never returned.
            let Some(&byte) = self.source.fill_buf()?.first() else { return Ok(None) };
            if self.spacing == Spacing::Exact || !is_blank(byte) {
                break byte;
            }
            has_skipped_blanks = true;
            newlines += u64::from(byte == b'\n');
            self.source.consume(1);
        };
        if self.spacing == Spacing::Lines && newlines > 0 {
            self.pending_newlines = newlines - 1;
            return Ok(Some(b'\n'));
        }
        if self.spacing == Spacing::FullLines && newlines > 0 && self.started {
            self.line += newlines - 1;
            return Ok(Some(b'\n'));
        }
        self.line += newlines;
        if has_skipped_blanks && self.started {
            return Ok(Some(b' '));
        }
        self.started = true;
        self.source.consume(1);
        Ok(Some(byte))
    }
}
