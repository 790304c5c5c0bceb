//! One small change to a source file, and the order in which changes are tried.

use std::collections::HashMap;
use std::ops::Range;

use serde::Serialize;

use grader_base::hash;

#[derive(Clone, Debug)]
pub struct Change {
    pub kind: ChangeKind,
    pub form: Form,
    /// The bytes that are replaced.
    pub range: Range<usize>,
    pub replacement: String,
    /// Both count from 1, and point at the first byte that differs.
    pub line: usize,
    pub column: usize,
    /// The code around the change, on one line, before and after it.
    pub shown: [String; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub enum ChangeKind {
    Operator,
    Bound,
    Constant,
    Type,
    Statement,
    Condition,
}

/// What the replaced code is, which decides how a running program can choose between its versions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Value,
    /// An expression of which only the truth matters.
    Condition,
    Statement,
    /// Code that the compiler must know, such as a type or the size of an array.
    Fixed,
}

impl Change {
    pub fn apply(&self, source: &str) -> String {
        [&source[..self.range.start], &self.replacement, &source[self.range.end..]].concat()
    }
}

/// Shuffles changes, each given with the index of its file. Files and kinds take turns, and within
/// a kind the lines do, so that a run which is cut short has tried some of each.
pub fn order(changes: &mut Vec<(usize, Change)>, seed: u64) {
    changes.sort_by_cached_key(|(file, change)| {
        *hash::of_value(&(seed, file, &change.range, &change.replacement)).as_bytes()
    });
    take_turns(changes, |file, change| (file, change.kind, change.line));
    take_turns(changes, |file, change| (file, change.kind, 0));
}

/// Puts the first change of every group first, then the second of every group, and so on.
fn take_turns(
    changes: &mut Vec<(usize, Change)>,
    group: fn(usize, &Change) -> (usize, ChangeKind, usize),
) {
    let mut sizes = HashMap::new();
    let mut numbered = Vec::new();
    for (file, change) in changes.drain(..) {
        let size = sizes.entry(group(file, &change)).or_insert(0);
        *size += 1;
        numbered.push((*size, (file, change)));
    }
    numbered.sort_by_key(|(turn, _)| *turn);
    changes.extend(numbered.into_iter().map(|(_, change)| change));
}
