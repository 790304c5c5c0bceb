//! Undoes what editors and operating systems do to a text file.

use std::io::{self, BufRead, BufReader, Read, Write};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use serde::{Deserialize, Serialize};

/// How far a test file is cleaned before a program sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Whitespace {
    /// Not at all.
    Raw,
    /// To UTF-8 without a byte-order mark, with every line ended by LF.
    Keep,
    /// Also to one space between words, none around them, and no blank lines.
    Tidy,
}

const BLOCK: usize = 32 << 10;
/// Ctrl-Z, with which DOS programs end a file.
const DOS_END: u8 = 0x1a;

/// `source` in UTF-8 if it is in UTF-16, and otherwise as it is, less any byte-order mark.
pub fn decoded(source: impl Read) -> io::Result<impl BufRead> {
    let mut source = BufReader::with_capacity(BLOCK, source);
    let unmarked = unmarked_utf16(source.fill_buf()?);
    let decoder = DecodeReaderBytesBuilder::new()
        .encoding(unmarked)
        .utf8_passthru(true)
        .strip_bom(true)
        .build(source);
    Ok(BufReader::with_capacity(BLOCK, decoder))
}

/// The encoding of a text that starts with ASCII in UTF-16, but has no byte-order mark.
fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    if start.len() < 2 {
        return None;
    }
    let is_ascii_text = |byte: u8| matches!(byte, b'\t'..=b'\r' | b' '..=b'~');
    for (encoding, low, high) in [(UTF_16LE, 0, 1), (UTF_16BE, 1, 0)] {
        let mut pairs = start.chunks_exact(2).take(16);
        if pairs.all(|pair| is_ascii_text(pair[low]) && pair[high] == 0) {
            return Some(encoding);
        }
    }
    None
}

impl Whitespace {
    /// How far answers are cleaned. They keep their blank lines, since an output that is the very
    /// same as the answer must be right.
    pub fn for_answers(self) -> Self {
        if self == Self::Tidy { Self::Keep } else { self }
    }

    /// Copies `source` to `sink`, cleaned, in constant memory.
    pub fn clean(self, mut source: impl Read, sink: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Raw => io::copy(&mut source, sink).map(drop),
            Self::Keep | Self::Tidy => self.clean_text(&mut source, sink),
        }
    }

    /// This is not generic, so that its loop is compiled here, where it is fully optimised.
    fn clean_text(self, source: &mut dyn Read, sink: &mut dyn Write) -> io::Result<()> {
        let mut source = decoded(source)?;
        let mut cleaner = Cleaner::default();
        let mut may_have_ended = false;
        loop {
            let block = source.fill_buf()?;
            if block.is_empty() {
                return if cleaner.in_line { sink.write_all(b"\n") } else { Ok(()) };
            }
            if block.contains(&0) {
                let advice =
                    "it is not text; a task with binary tests needs `whitespace = \"raw\"`";
                return Err(io::Error::new(io::ErrorKind::InvalidData, advice));
            }
            let length = block.len();
            if may_have_ended {
                cleaner.take(self, &[DOS_END]);
            }
            may_have_ended = block[length - 1] == DOS_END;
            cleaner.take(self, &block[..length - usize::from(may_have_ended)]);
            sink.write_all(&cleaner.out)?;
            cleaner.out.clear();
            source.consume(length);
        }
    }

    /// Which line of `source` becomes line `line` of the cleaned text.
    pub fn original_line(self, source: impl Read, line: usize) -> io::Result<usize> {
        if self != Self::Tidy {
            return Ok(line);
        }
        let mut cleaner = Cleaner::default();
        let mut original = 1;
        let mut cleaned = 0;
        for byte in decoded(source)?.bytes() {
            let byte = byte?;
            let was_in_line = cleaner.in_line;
            cleaner.tidy(byte);
            cleaner.out.clear();
            cleaned += usize::from(cleaner.in_line && !was_in_line);
            if cleaned == line {
                return Ok(original);
            }
            original += usize::from(byte == b'\n');
        }
        Ok(line.max(original))
    }
}

#[derive(Default)]
struct Cleaner {
    out: Vec<u8>,
    in_line: bool,
    /// Whether a carriage return or a space is held back. It is written only if more of its line
    /// follows.
    held: bool,
}

impl Cleaner {
    fn take(&mut self, mode: Whitespace, bytes: &[u8]) {
        match mode {
            Whitespace::Tidy => bytes.iter().for_each(|&byte| self.tidy(byte)),
            Whitespace::Keep | Whitespace::Raw => bytes.iter().for_each(|&byte| self.keep(byte)),
        }
    }

    fn keep(&mut self, byte: u8) {
        if self.held && byte != b'\n' && byte != b'\r' {
            self.out.push(b'\r');
        }
        self.held = byte == b'\r';
        self.in_line = byte != b'\n';
        if !self.held {
            self.out.push(byte);
        }
    }

    fn tidy(&mut self, byte: u8) {
        match byte {
            b'\n' | b'\r' => {
                if self.in_line {
                    self.out.push(b'\n');
                }
                self.in_line = false;
                self.held = false;
            }
            b' ' | b'\t' | 0x0b | 0x0c | DOS_END => self.held = self.in_line,
            _ => {
                if self.held {
                    self.out.push(b' ');
                }
                self.out.push(byte);
                self.in_line = true;
                self.held = false;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cleaned(mode: Whitespace, bytes: &[u8]) -> Vec<u8> {
        let mut out = Vec::new();
        mode.clean(bytes, &mut out).unwrap();
        out
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let saved: [Vec<u8>; 6] = [
            b"\xef\xbb\xbf1 2\r\n3".into(),
            utf16("\u{feff}1 2\r\n3\r\n", u16::to_le_bytes),
            utf16("\u{feff}1 2\n3\n", u16::to_be_bytes),
            utf16("1 2\n3\n", u16::to_le_bytes),
            b"1 2\r\r\n3\n".into(),
            b"1 2\r\n3\r\n\x1a".into(),
        ];
        for bytes in saved {
            assert_eq!(cleaned(Whitespace::Keep, &bytes), b"1 2\n3\n", "{bytes:?}");
        }
    }

    #[test]
    fn only_tidy_touches_blanks() {
        let loose = b"\n 1\t\t2 \n\n3\xe9\n\n";
        assert_eq!(cleaned(Whitespace::Keep, loose), loose);
        assert_eq!(cleaned(Whitespace::Tidy, loose), b"1 2\n3\xe9\n");
        assert_eq!(Whitespace::Tidy.original_line(&loose[..], 2).unwrap(), 4);
    }

    #[test]
    fn binary_data_is_left_alone_or_refused() {
        let binary = b"\x01\0\0\r\n";
        assert_eq!(cleaned(Whitespace::Raw, binary), binary);
        assert!(Whitespace::Keep.clean(&binary[..], &mut Vec::new()).is_err());
    }
}
