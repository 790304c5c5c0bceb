//! The rows and columns that every scoreboard shares: ranks down, subtasks across.

use std::collections::{HashMap, HashSet};

use super::{BestResult, Contestant, Submission, SubtaskResult};

/// The subtasks of a report. Results are matched to them by name, as a submission that could not
/// be judged, or one in an edited report, may lack some.
pub struct Columns<'a> {
    subtasks: Vec<&'a SubtaskResult>,
    positions: HashMap<&'a str, usize>,
}

impl<'a> Columns<'a> {
    pub fn of(submissions: &'a [Submission]) -> Self {
        let (mut subtasks, mut positions) = (Vec::new(), HashMap::new());
        for subtask in submissions.iter().flat_map(|submission| &submission.subtasks) {
            positions.entry(subtask.name.as_str()).or_insert_with(|| {
                subtasks.push(subtask);
                subtasks.len() - 1
            });
        }
        Self { subtasks, positions }
    }

    /// One result for each subtask, of which only the name and the points hold for all.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &'a SubtaskResult> {
        self.subtasks.iter().copied()
    }

    /// Headings for narrow columns: the subtasks' numbers if those tell them apart, else their names.
    pub fn labels(&self) -> Vec<&'a str> {
        let numbers: Option<Vec<_>> = self.iter().map(|one| first_number(&one.name)).collect();
        numbers
            .filter(|numbers| numbers.iter().collect::<HashSet<_>>().len() == numbers.len())
            .unwrap_or_else(|| self.iter().map(|subtask| subtask.name.as_str()).collect())
    }

    pub fn results<'s>(&self, submission: &'s Submission) -> Vec<Option<&'s SubtaskResult>> {
        self.align(&submission.subtasks, |result| &result.name)
    }

    pub fn best_results<'c>(&self, contestant: &'c Contestant) -> Vec<Option<&'c BestResult>> {
        self.align(&contestant.subtasks, |best| &best.name)
    }

    fn align<'t, T>(&self, items: &'t [T], name: fn(&T) -> &str) -> Vec<Option<&'t T>> {
        let mut row = vec![None; self.subtasks.len()];
        for item in items {
            if let Some(&position) = self.positions.get(name(item)) {
                row[position] = Some(item);
            }
        }
        row
    }
}

fn first_number(name: &str) -> Option<&str> {
    name.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty())
}

pub struct Ranked<'a, T> {
    /// Equal scores share a rank, as in 1, 2, 2, 4. An unknown score has none.
    pub rank: Option<usize>,
    /// The entry's place in the list that was ranked.
    pub index: usize,
    pub entry: &'a T,
}

/// Best first and unknown scores last; ties keep their order.
pub fn rank<T>(entries: &[T], score: fn(&T) -> Option<f64>) -> Vec<Ranked<'_, T>> {
    let unranked = |(index, entry)| Ranked { rank: None, index, entry };
    let mut rows: Vec<_> = entries.iter().enumerate().map(unranked).collect();
    let key = |row: &Ranked<T>| score(row.entry).unwrap_or(f64::NEG_INFINITY);
    rows.sort_by(|a, b| key(b).total_cmp(&key(a)));

    let mut ahead = 0;
    for tied in rows.chunk_by_mut(|a, b| score(a.entry) == score(b.entry)) {
        for row in tied.iter_mut() {
            row.rank = score(row.entry).map(|_| ahead + 1);
        }
        ahead += tied.len();
    }
    rows
}
