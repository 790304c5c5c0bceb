//! Grades the submissions for one task or several, and makes a report for each.

use std::time::SystemTime;

use super::queue::{TaskQueue, grade_together};
use super::resume::SavedResults;
use super::to_report::task_summary;
use super::{Plan, Selection, Stop};
use crate::judge::Judge;
use crate::submissions::Submitted;
use crate::testset::Trust;
use grader_base::error::{Blame, Error, Result};
use grader_base::hash;
use grader_report::{Isolation, Report, Shard};
use grader_sandbox::Protection;

/// How the submissions are graded, whatever their task.
#[derive(Clone)]
pub struct Grading {
    pub selection: Selection,
    pub stop: Stop,
    /// Whether saved results are used.
    pub resumes: bool,
    /// The part to grade, and how many parts there are.
    pub shard: Option<(usize, usize)>,
    /// Whether a report gets its `tests_hash`, for which every test must be made.
    pub hashes_tests: bool,
    pub debug: bool,
    pub is_contest: bool,
}

impl Grading {
    pub fn report(&self, judge: &Judge, all: &[Submitted]) -> Result<Report> {
        Ok(self.reports(std::slice::from_ref(judge), &[all.to_vec()])?.remove(0))
    }

    /// `all` has the submissions for each judge's task. They share one pool of threads.
    pub fn reports(&self, judges: &[Judge], all: &[Vec<Submitted>]) -> Result<Vec<Report>> {
        let (submissions, shard) = take_shard(all, self.shard);
        let in_task = |judge: &Judge, error: Error| {
            if self.is_contest { error.within(&judge.context.task.name) } else { error }
        };
        let mut prepared = Vec::new();
        for judge in judges {
            prepared.push(self.prepare(judge).map_err(|error| in_task(judge, error))?);
        }
        let mut batches = Vec::new();
        for ((judge, (plan, saved)), submissions) in judges.iter().zip(&prepared).zip(&submissions)
        {
            if !self.resumes {
                saved.forget(submissions);
            }
            batches.push(TaskQueue { judge, plan, submissions, saved: Some(saved) });
        }
        let is_alone = !self.is_contest && all.iter().flatten().count() == 1;
        let mut reports = Vec::new();
        for ((judge, (plan, _)), results) in
            judges.iter().zip(&prepared).zip(grade_together(&batches))
        {
            let mut graded = Vec::new();
            for (result, error) in results {
                match error {
                    // A bad task never scores. A bad file stops the run only if it is all there is.
                    Some(error) if error.blame == Blame::Task => return Err(in_task(judge, error)),
                    Some(error) if error.blame != Blame::Machine && is_alone => return Err(error),
                    _ => graded.push(result),
                }
            }
            // Only now is it known which time limit held.
            let mut summary = task_summary(judge.context, plan, self.debug)?;
            if self.hashes_tests {
                let hash = plan.tests.content_hash().map_err(|error| in_task(judge, error))?;
                summary.tests_hash = hash.to_string();
            }
            let protection @ Protection { landlock_abi, seccomp } =
                judge.context.engine.sandbox.protection()?;
            let isolation = Isolation { landlock_abi, seccomp, missing: protection.missing() };
            let date = Some(humantime::format_rfc3339_seconds(SystemTime::now()).to_string());
            reports.push(Report { date, ..Report::new(summary, isolation, shard.clone(), graded) });
        }
        Ok(reports)
    }

    fn prepare<'j>(&self, judge: &'j Judge) -> Result<(Plan<'j>, SavedResults<'j>)> {
        let plan = Plan::new(judge.context, &self.selection, self.stop, Trust::Unchanged)?;
        let summary = task_summary(judge.context, &plan, self.debug)?;
        let saved = SavedResults::new(judge.context, &plan, &summary)?;
        Ok((plan, saved))
    }
}

/// Takes every Nth submission, so that one contestant's slow submissions are spread out.
fn take_shard(
    all: &[Vec<Submitted>],
    shard: Option<(usize, usize)>,
) -> (Vec<Vec<Submitted>>, Option<Shard>) {
    let Some((index, count)) = shard else { return (all.to_vec(), None) };
    let paths: Vec<_> = all.iter().flatten().map(|submitted| &submitted.path).collect();
    let shard = Shard { index, count, submissions_hash: hash::of_value(&paths).to_string() };
    let mut taken = all.to_vec();
    let mut turns = (1..=count).cycle();
    for of_task in &mut taken {
        of_task.retain(|_| turns.next() == Some(index));
    }
    (taken, Some(shard))
}
