//! The subtasks of a report, as the columns of a table.

use std::collections::HashMap;

use super::table::short_labels;
use super::{Submission, SubtaskResult};

/// Results are matched to columns by name, as a submission that could not be judged, or one in an
/// edited report, may lack some.
pub struct Columns<'a> {
    subtasks: Vec<&'a SubtaskResult>,
    positions: HashMap<&'a str, usize>,
}

impl<'a> Columns<'a> {
    pub fn of(submissions: &'a [Submission]) -> Self {
        let mut subtasks = Vec::new();
        let mut positions = HashMap::new();
        for subtask in submissions.iter().flat_map(|submission| &submission.subtasks) {
            positions.entry(subtask.name.as_str()).or_insert_with(|| {
                subtasks.push(subtask);
                subtasks.len() - 1
            });
        }
        Self { subtasks, positions }
    }

    /// One result for each subtask, of which only the name and the points hold for all.
    pub fn iter(&self) -> impl Iterator<Item = &'a SubtaskResult> {
        self.subtasks.iter().copied()
    }

    pub fn labels(&self) -> Vec<&'a str> {
        short_labels(self.iter().map(|subtask| subtask.name.as_str()).collect())
    }

    pub fn results<'s>(&self, submission: &'s Submission) -> Vec<Option<&'s SubtaskResult>> {
        self.align(&submission.subtasks, |result| &result.name)
    }

    /// For each column, the item that has its name.
    pub fn align<'t, T>(&self, items: &'t [T], name: fn(&T) -> &str) -> Vec<Option<&'t T>> {
        let mut row = vec![None; self.subtasks.len()];
        for item in items {
            if let Some(&position) = self.positions.get(name(item)) {
                row[position] = Some(item);
            }
        }
        row
    }
}
