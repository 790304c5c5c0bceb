//! Keeps a stranger's text from acting on the terminal or page that shows it.

use std::ffi::OsStr;

/// `text` with every control character but newline and tab spelled out, as in `\x1b`.
pub fn printable(text: &str) -> String {
    escape(text, &['\n', '\t'])
}

/// As [`printable`], for text that must stay on one line.
pub fn printable_line(text: &str) -> String {
    escape(text, &[])
}

/// A file's name as text, with each byte that is not UTF-8 spelled out, so that names stay
/// distinct.
pub fn escape_non_utf8(name: impl AsRef<OsStr>) -> String {
    let chunks = name.as_ref().as_encoded_bytes().utf8_chunks();
    chunks.map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect()
}

fn escape(text: &str, kept: &[char]) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            _ if kept.contains(&c) => safe.push(c),
            _ if c.is_control() => safe += &format!("\\x{:02x}", u32::from(c)),
            // These reorder or break the text around them, are invisible, or are not valid XML.
            '\u{2028}'..='\u{202e}'
            | '\u{2066}'..='\u{2069}'
            | '\u{feff}'
            | '\u{fffe}'
            | '\u{ffff}' => {
                safe.extend(c.escape_unicode());
            }
            _ => safe.push(c),
        }
    }
    safe
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_spelled_out_once() {
        let shown = printable("a\x1b[2J\r\u{9b}\u{202e}é\n");
        assert_eq!(shown, "a\\x1b[2J\\x0d\\x9b\\u{202e}é\n");
        assert_eq!(printable(&shown), shown);
        assert_eq!(printable_line("a\nb"), "a\\x0ab");
    }
}
