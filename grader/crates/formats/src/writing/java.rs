//! The names of Java classes, which contest systems prescribe.

use regex::Regex;

/// The public class of a source, or else the last one that starts a line before its `main`.
pub fn main_class(source: &[u8]) -> Option<String> {
    let text = String::from_utf8_lossy(source);
    let public = Regex::new(r"(?m)^\s*public\s+(?:final\s+)?class\s+([[:word:]]+)").ok()?;
    if let Some(found) = public.captures(&text) {
        return Some(found[1].to_owned());
    }
    let any = Regex::new(r"(?m)^(?:final\s+)?class\s+([[:word:]]+)").ok()?;
    let (before_main, _) = text.split_once("void main")?;
    Some(any.captures_iter(before_main).last()?[1].to_owned())
}

/// `source` with `new` in the place of each word `old`.
pub fn rename_class(source: &[u8], old: &str, new: &str) -> Vec<u8> {
    let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let mut renamed = Vec::new();
    for piece in source.chunk_by(|a, b| is_in_word(a) && is_in_word(b)) {
        renamed.extend(if piece == old.as_bytes() { new.as_bytes() } else { piece });
    }
    renamed
}
