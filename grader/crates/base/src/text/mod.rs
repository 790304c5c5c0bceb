//! Text as people save it, and as it may safely be shown.

mod clean;
mod excerpt;
mod names;
mod printable;
pub mod screen;
mod shell;

use std::fs::File;
use std::io::{self, BufRead, Read, Write};
use std::path::Path;

pub use clean::{Whitespace, decoded};
pub use excerpt::{Excerpts, LONGEST_WORD, abridge, excerpt, first_chars, without_middle};
pub use names::{first_number, is_example_name, natural_order, suggest};
pub use printable::{escape_non_utf8, printable, printable_line};
pub use shell::{Words, fill, quote};

use crate::files;
use crate::units::Bytes;

/// A whole file in UTF-8 (if it is text at all), without a byte-order mark.
pub fn read_bytes(path: &Path, most: Bytes) -> io::Result<Vec<u8>> {
    let mut content = Vec::new();
    decoded(files::open(path, most)?)?.read_to_end(&mut content)?;
    Ok(content)
}

pub fn read(path: &Path, most: Bytes) -> io::Result<String> {
    String::from_utf8(read_bytes(path, most)?).map_err(|error| {
        let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
        let line = 1 + valid.iter().filter(|&&byte| byte == b'\n').count();
        io::Error::other(format!("line {line} is not UTF-8; save the file in that encoding"))
    })
}

/// The first line of a file, if that is short and more text follows it.
pub fn header_of(path: &Path) -> Option<String> {
    let head = files::read_head(path, Bytes(512)).ok()?;
    let mut text = Vec::new();
    decoded(&head[..]).ok()?.read_to_end(&mut text).ok()?;
    let text = String::from_utf8_lossy(&text);
    let (line, rest) = text.split_once('\n')?;
    (!line.trim().is_empty() && !rest.trim().is_empty()).then(|| line.trim().to_owned())
}

pub fn copy_without_first_line(from: &Path, out: &mut dyn Write) -> io::Result<()> {
    let mut source = decoded(File::open(from)?)?;
    source.skip_until(b'\n')?;
    io::copy(&mut source, out).map(drop)
}

/// `count` with its noun: "1 test", "2 tests".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
