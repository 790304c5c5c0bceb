//! From a report for each task to a contest's standings.

use std::collections::BTreeMap;

use super::scoreboard::rank;
use super::{Contest, PassedOver, Report, SCHEMA_VERSION, Standing};
use grader_base::precision::Precision;
use grader_base::text::{abridge, natural_order};

impl Contest {
    /// Ranks everyone who is in any of the reports. Their tasks must have different names.
    pub fn new(reports: Vec<Report>, passed_over: Vec<PassedOver>) -> Self {
        let mut contest =
            Self { schema_version: SCHEMA_VERSION, reports, standings: Vec::new(), passed_over };
        contest.standings = contest.add_up();
        contest
    }

    /// A contest of this one task. A submission that belongs to nobody counts as a contestant.
    pub fn of_one_task(report: &Report) -> Self {
        let mut submissions = report.submissions.clone();
        for submission in &mut submissions {
            submission.contestant.get_or_insert_with(|| submission.path.clone());
        }
        let Report { task, isolation, shard, grader_version, date, passed_over, .. } = report;
        let mut copy = Report::new(task.clone(), isolation.clone(), shard.clone(), submissions);
        copy.add_absent(report.absent().map(|(name, why)| (name.into(), why.into())).collect());
        copy.grader_version = grader_version.clone();
        copy.date = date.clone();
        Self::new(vec![copy], passed_over.clone())
    }

    fn add_up(&self) -> Vec<Standing> {
        let zeros = self.reports.iter().map(|report| (report.task.name.clone(), Some(0.0)));
        let zeros: BTreeMap<_, _> = zeros.collect();
        let mut by_name = BTreeMap::new();
        for report in &self.reports {
            for contestant in &report.contestants {
                let standing = by_name.entry(&contestant.name).or_insert_with(|| Standing {
                    name: contestant.name.clone(),
                    rank: None,
                    score: None,
                    tasks: zeros.clone(),
                    reason: contestant.reason.clone(),
                });
                standing.tasks.insert(report.task.name.clone(), contestant.score);
                // A shard may lack the one task for which they have a submission.
                standing.reason.take_if(|why| {
                    contestant.reason.as_ref() != Some(why) || why == NOTHING_FOR_TASK
                });
            }
        }
        let mut standings: Vec<_> = by_name.into_values().collect();
        for standing in &mut standings {
            let totals: Option<Vec<_>> = standing.tasks.values().copied().collect();
            standing.score = totals.map(|totals| self.precision().total(totals));
        }
        standings.sort_by(|a, b| natural_order(&a.name, &b.name));
        rank(&mut standings, |one| one.score, |one| &mut one.rank);
        standings
    }

    fn precision(&self) -> Precision {
        Precision(self.reports.iter().map(|report| report.task.score_precision).max().unwrap_or(0))
    }

    pub fn max_score(&self) -> f64 {
        self.precision().total(self.reports.iter().map(|report| report.task.max_score))
    }

    pub(super) fn show_score(&self, score: Option<f64>) -> String {
        self.precision().show(score)
    }

    /// Each task's report, with the contestant's total on it.
    pub(super) fn totals<'a>(
        &'a self,
        standing: &'a Standing,
    ) -> impl Iterator<Item = (&'a Report, Option<f64>)> {
        let total = |report: &Report| standing.tasks.get(&report.task.name).copied().flatten();
        self.reports.iter().map(move |report| (report, total(report)))
    }

    /// A sentence for each reason why these standings are not the whole story.
    pub(super) fn caveats(&self) -> Vec<String> {
        let mut caveats = Vec::new();
        for caveat in self.reports.iter().flat_map(Report::caveats) {
            if !caveats.contains(&caveat) {
                caveats.push(caveat);
            }
        }
        caveats
    }

    /// Each standing with its note in a spreadsheet: the caveats, and then the contestant's notes.
    pub(super) fn standings_with_notes(&self) -> Vec<(&Standing, String)> {
        let caveats = self.caveats();
        let notes = self.notes();
        let mut rows = Vec::new();
        for standing in &self.standings {
            let mut parts = caveats.clone();
            parts.extend(notes.get(standing.name.as_str()).cloned());
            rows.push((standing, parts.join(" ")));
        }
        rows
    }

    /// For each contestant who has any: why nothing was graded, or what was passed over or failed.
    fn notes(&self) -> BTreeMap<&str, String> {
        let mut notes: BTreeMap<&str, Vec<String>> = BTreeMap::new();
        for submission in self.reports.iter().flat_map(|report| &report.submissions) {
            if let (Some(name), Some(fault)) = (&submission.contestant, submission.fault()) {
                notes.entry(name).or_default().push(format!("{}: {fault}", submission.path));
            }
        }
        for (name, files) in PassedOver::by_contestant(&self.passed_over) {
            let names = files.iter().map(|file| file.path.rsplit('/').next().unwrap_or_default());
            notes.entry(name).or_default().push(match files[..] {
                [only] => only.sentence(),
                _ => format!("passed over: {}", abridge(&Vec::from_iter(names).join(", "))),
            });
        }
        for Standing { name, reason, .. } in &self.standings {
            if let Some(reason) = reason {
                notes.entry(name).or_insert_with(|| vec![reason.clone()]);
            }
        }
        notes.into_iter().map(|(name, parts)| (name, parts.join("; "))).collect()
    }
}

/// The reason in a task's report for someone who has submissions only for other tasks.
pub const NOTHING_FOR_TASK: &str = "no file for this task";

impl PassedOver {
    /// The files that belong to a contestant, by the contestant's name.
    pub(super) fn by_contestant(files: &[Self]) -> BTreeMap<&str, Vec<&Self>> {
        let mut by_name: BTreeMap<&str, Vec<&Self>> = BTreeMap::new();
        for file in files {
            if let Some(name) = &file.contestant {
                by_name.entry(name).or_default().push(file);
            }
        }
        by_name
    }

    #[doc(hidden)]
    pub fn sentence(&self) -> String {
        format!("{} was passed over: {}", self.path, self.reason)
    }
}
