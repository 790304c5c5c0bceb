//! Turns text as editors and shells save it into plain UTF-8.

use std::io::{self, BufReader, Cursor, ErrorKind, Read};

/// `source` without its byte-order mark, and recoded if it is UTF-16.
pub fn to_utf8<'a>(source: &'a mut dyn Read) -> io::Result<Box<dyn Read + 'a>> {
    let mut head = Vec::new();
    source.take(3).read_to_end(&mut head)?;
    // A valid input starts with an ASCII character, so a zero byte gives unmarked UTF-16 away.
    let (mark, unit): (u64, Option<Unit>) = match head[..] {
        [0xef, 0xbb, 0xbf] => (3, None),
        [0xff, 0xfe, ..] => (2, Some(u16::from_le_bytes)),
        [0xfe, 0xff, ..] => (2, Some(u16::from_be_bytes)),
        [1..=0x7f, 0, ..] => (0, Some(u16::from_le_bytes)),
        [0, 1..=0x7f, ..] => (0, Some(u16::from_be_bytes)),
        _ => (0, None),
    };
    let mut head = Cursor::new(head);
    head.set_position(mark);
    let text = head.chain(source);
    Ok(match unit {
        None => Box::new(text),
        Some(unit) => Box::new(Utf16 { source: BufReader::new(text), unit }),
    })
}

type Unit = fn([u8; 2]) -> u16;

struct Utf16<R> {
    source: BufReader<R>,
    unit: Unit,
}

impl<R: Read> Read for Utf16<R> {
    /// `out` must have room for a character.
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let mut end = 0;
        while end + 4 <= out.len() {
            let mut pair = [0; 2];
            if read_some(&mut self.source, &mut pair[..1])? == 0 {
                break;
            }
            let whole = read_some(&mut self.source, &mut pair[1..])? == 1;
            // Half a unit or a surrogate is no digit either way; it only has to be shown.
            let character = char::from_u32((self.unit)(pair).into())
                .filter(|_| whole)
                .unwrap_or(char::REPLACEMENT_CHARACTER);
            end += character.encode_utf8(&mut out[end..]).len();
        }
        Ok(end)
    }
}

/// One `read`, tried again if a signal interrupts it.
pub fn read_some(source: &mut (impl Read + ?Sized), out: &mut [u8]) -> io::Result<usize> {
    loop {
        match source.read(out) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}
