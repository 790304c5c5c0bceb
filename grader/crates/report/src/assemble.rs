//! From judged submissions to a report: their order, and each contestant's total.

use std::collections::{BTreeMap, HashSet};

use super::columns::Columns;
use super::{
    BestResult, Contestant, Isolation, Report, SCHEMA_VERSION, Shard, Submission, SubtaskResult,
    TaskSummary, Verdict,
};
use grader_base::precision::Precision;
use grader_base::text::natural_order;

impl Report {
    /// Sorts the submissions and adds up the contestants' totals.
    pub fn new(
        task: TaskSummary,
        isolation: Isolation,
        shard: Option<Shard>,
        mut submissions: Vec<Submission>,
    ) -> Self {
        submissions.sort_by(|a, b| natural_order(&a.path, &b.path));
        Self {
            schema_version: SCHEMA_VERSION,
            grader_version: env!("CARGO_PKG_VERSION").to_owned(),
            date: None,
            passed_over: Vec::new(),
            contestants: contestants(&submissions, task.precision()),
            task,
            isolation,
            shard,
            submissions,
        }
    }

    /// Adds a contestant for each name that has no submission here, with the reason.
    #[doc(hidden)]
    pub fn add_absent(&mut self, absent: BTreeMap<String, String>) {
        let present: HashSet<_> = self.contestants.iter().map(|one| one.name.clone()).collect();
        let mut zeros = Vec::new();
        for SubtaskResult { name, .. } in Columns::of(&self.submissions).iter() {
            zeros.push(BestResult {
                name: name.clone(),
                score: Some(0.0),
                submission: String::new(),
            });
        }
        for (name, reason) in absent.into_iter().filter(|(name, _)| !present.contains(name)) {
            self.contestants.push(Contestant {
                name,
                score: Some(0.0),
                subtasks: zeros.clone(),
                reason: Some(reason),
            });
        }
        self.contestants.sort_by(|a, b| natural_order(&a.name, &b.name));
    }

    /// The contestants who have no submission, each with the reason.
    pub(super) fn absent(&self) -> impl Iterator<Item = (&str, &str)> {
        self.contestants.iter().filter_map(|one| Some((one.name.as_str(), one.reason.as_deref()?)))
    }
}

fn contestants(submissions: &[Submission], precision: Precision) -> Vec<Contestant> {
    let columns = Columns::of(submissions);
    let mut by_name: BTreeMap<&str, Vec<&Submission>> = BTreeMap::new();
    for submission in submissions {
        if let Some(name) = &submission.contestant {
            by_name.entry(name).or_default().push(submission);
        }
    }
    let mut contestants = Vec::new();
    for (name, theirs) in by_name {
        contestants.push(contestant(name, &theirs, &columns, precision));
    }
    contestants.sort_by(|a, b| natural_order(&a.name, &b.name));
    contestants
}

fn contestant(
    name: &str,
    theirs: &[&Submission],
    columns: &Columns,
    precision: Precision,
) -> Contestant {
    let rows: Vec<_> = theirs.iter().map(|&one| (one, columns.results(one))).collect();
    let mut subtasks = Vec::new();
    for (column, subtask) in columns.iter().enumerate() {
        let attempts = rows.iter().map(|(one, results)| (one.path.as_str(), results[column]));
        subtasks.push(best(subtask, attempts, precision));
    }
    let scores: Option<Vec<f64>> = subtasks.iter().map(|best| best.score).collect();
    // With no subtasks at all, nothing was judged: an empty sum must not pass for a zero.
    let score = scores.filter(|scores| !scores.is_empty()).map(|scores| precision.total(scores));
    Contestant { name: name.to_owned(), score, subtasks, reason: None }
}

/// The best attempt. An unknown score leaves it unknown, unless another has all the points.
fn best<'a>(
    subtask: &SubtaskResult,
    attempts: impl Iterator<Item = (&'a str, Option<&'a SubtaskResult>)>,
    precision: Precision,
) -> BestResult {
    let mut top = None;
    let mut unknown = None;
    for (path, result) in attempts {
        let Some(&SubtaskResult { score: Some(score), verdict, .. }) = result else {
            unknown = unknown.or(Some(path));
            continue;
        };
        // On a subtask worth no points, only the verdict tells a pass from a failure.
        let merit = (precision.round(score), verdict == Verdict::Accepted);
        if top.is_none_or(|(_, best_merit)| merit > best_merit) {
            top = Some((path, merit));
        }
    }
    let full = precision.round(subtask.points);
    let (submission, score) = match top {
        Some((path, (score, _))) if unknown.is_none() || score >= full => (path, Some(score)),
        _ => (unknown.unwrap_or_default(), None),
    };
    BestResult { name: subtask.name.clone(), score, submission: submission.to_owned() }
}
