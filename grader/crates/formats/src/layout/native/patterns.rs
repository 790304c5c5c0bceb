//! The patterns with which a subtask chooses its tests.

use globset::GlobBuilder;

use grader_base::paths::Root;
use grader_task::{Test, TestId};

/// The tests whose name, or whose input's path, the pattern matches. `*` stops at a `/`.
pub fn matching(root: &Root, tests: &[Test], pattern: &str) -> Result<Vec<TestId>, String> {
    let glob = GlobBuilder::new(pattern).literal_separator(true).build();
    let glob = glob.map_err(|error| error.to_string())?.compile_matcher();
    let mut found = Vec::new();
    for (id, test) in tests.iter().enumerate() {
        let input = test.input.file().and_then(|file| file.strip_prefix(root).ok());
        // Its name lacks the ending that the pattern has, if its input is missing.
        let is_lost_input = input.is_none() && glob.is_match(format!("{}.in", test.name));
        if glob.is_match(&test.name)
            || input.is_some_and(|path| glob.is_match(path))
            || is_lost_input
        {
            found.push(id);
        }
    }
    Ok(found)
}

/// The pattern that matches only this text.
pub fn pattern_for(text: &str) -> String {
    globset::escape(text).replace('\\', r"\\")
}
