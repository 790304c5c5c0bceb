//! What a loader knows of one place in a package: the keys that it reads, and those that cannot
//! change a score. It names any other, so that nothing is passed over in silence.

use std::path::Path;

use super::read::fault_in;
use grader_base::text::suggest;

/// Keys with blanks between them. One that ends in `*` stands for all that start so.
#[derive(Clone, Copy)]
pub struct Known(pub &'static str);

impl Known {
    pub fn has(self, key: &str) -> bool {
        let fits = |known: &str| match known.strip_suffix('*') {
            Some(start) => key.starts_with(start),
            None => known == key,
        };
        self.0.split_whitespace().any(fits)
    }

    /// What to say of a key that is not known, and is an error.
    pub fn refusal(self, key: &str) -> String {
        format!("unknown key; {}", suggest(key, self.0.split_whitespace()))
    }

    /// What to say of a key, unless it is known. `kind` is a word such as "key" or "attribute".
    pub fn remark(self, kind: &str, key: &str) -> Option<String> {
        if self.has(key) {
            return None;
        }
        let hint = suggest(key, self.0.split_whitespace());
        let hint = if hint.ends_with('?') { format!("; {hint}") } else { String::new() };
        Some(format!("unknown {kind}, which is ignored{hint}"))
    }

    /// A warning for each of a file's `keys` that is not known.
    pub fn warnings<'k>(self, file: &Path, keys: impl Iterator<Item = &'k String>) -> Vec<String> {
        let remarks = keys.filter_map(|key| Some(format!("`{key}`: {}", self.remark("key", key)?)));
        remarks.map(|remark| fault_in(file, remark).message).collect()
    }
}
