//! The names that Moodle and Canvas give to what they pack for download.

use std::sync::LazyLock;

use regex::Regex;

use super::tree::{Entry, Kind};

/// As in `Ana Lee_1234_assignsubmission_file_`, which is a folder or has a file's name after it.
static MOODLE: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new(r"^(.*?)_([0-9]+)_assignsubmission_[a-z]+_?(.*)$").ok());
/// As in `leeana_1234_56789_sum.cpp`, `leeana_LATE_1234_56789_sum.cpp` or `leeana_1234_text.html`.
/// A date, as in `sum_2026_12_21.py`, has shorter numbers.
static CANVAS: LazyLock<Option<Regex>> = LazyLock::new(|| {
    Regex::new(r"^(.*?)(?:_LATE|_late)?_([0-9]{3,})_(?:[0-9]{3,}_(.+)|((?:text|link)\.html))$").ok()
});

/// As in `anon_aB3xZ_56789_sum.cpp` or `LATE_anon_aB3xZ_text.html`, where grading is anonymous.
static CANVAS_ANONYMOUS: LazyLock<Option<Regex>> = LazyLock::new(|| {
    Regex::new(r"^(?:LATE_)?(anon_([A-Za-z0-9]{5}))_(?:[0-9]+_(.+)|((?:text|link)\.html))$").ok()
});
/// As in `sum-1.cpp`. From the eighth upload on, the number is a UUID.
static UPLOADED_AGAIN: LazyLock<Option<Regex>> = LazyLock::new(|| {
    Regex::new(r"^(.+?)-(?:[1-9][0-9]?|[0-9a-f]{8}-[0-9a-f-]{27})((?:\.[A-Za-z0-9+]+)*)$").ok()
});

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Platform {
    /// Its number for a person differs from one assignment to the next.
    Moodle,
    Canvas,
}

pub struct PlatformName {
    pub platform: Platform,
    pub person: String,
    pub number: String,
    /// The name under which the person uploaded it. It is empty for Moodle's folder.
    pub file: String,
}

pub fn parse(entry: &Entry) -> Option<PlatformName> {
    let (platform, parts) = match MOODLE.as_ref()?.captures(&entry.name) {
        Some(parts) => (Platform::Moodle, parts),
        None if entry.kind == Kind::Folder => return None,
        None => {
            let mut forms = [&CANVAS_ANONYMOUS, &CANVAS].into_iter();
            (Platform::Canvas, forms.find_map(|form| form.as_ref()?.captures(&entry.name))?)
        }
    };
    // Canvas leaves out the letters of a name that are not Latin, which may be all of them.
    let person = if parts[1].is_empty() { &parts[2] } else { &parts[1] };
    let file = parts.get(3).or(parts.get(4))?.as_str();
    Some(PlatformName {
        platform,
        person: person.into(),
        number: parts[2].into(),
        file: file.into(),
    })
}

/// The name without the number that Canvas adds when someone uploads it again, if it has one.
pub fn as_first_uploaded(file: &str) -> Option<String> {
    let parts = UPLOADED_AGAIN.as_ref()?.captures(file)?;
    Some([&parts[1], &parts[2]].concat())
}
