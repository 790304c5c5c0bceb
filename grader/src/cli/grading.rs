//! Grades the submissions for one task or several, and makes a report for each.

use std::time::SystemTime;

use super::Status;
use super::args::{FormatArgs, GradingArgs};
use grader_base::error::{Blame, Error, Result};
use grader_base::hash;
use grader_grading::grade::{self, Batch, Plan, SavedResults, Selection, Stop};
use grader_grading::judge::Judge;
use grader_grading::submissions::Submitted;
use grader_grading::testset::Trust;
use grader_report::{Isolation, Report, Shard, Submission, TaskSummary, Verdict};
use grader_sandbox::Protection;

/// How the submissions are graded, whatever their task.
pub struct Grading<'a> {
    pub args: &'a GradingArgs,
    pub formats: &'a FormatArgs,
    pub selection: &'a Selection,
    pub stop: Stop,
    pub debug: bool,
    pub is_contest: bool,
}

impl Grading<'_> {
    /// `all` has the submissions for each judge's task. They share one pool of threads.
    pub fn reports(&self, judges: &[Judge], all: &[Vec<Submitted>]) -> Result<Vec<Report>> {
        let (submissions, shard) = take_shard(all, self.args.shard);
        let in_task = |judge: &Judge, error: Error| {
            if self.is_contest { error.within(&judge.context.task.name) } else { error }
        };
        let mut prepared = Vec::new();
        for judge in judges {
            prepared.push(self.prepare(judge).map_err(|error| in_task(judge, error))?);
        }
        let mut batches = Vec::new();
        for ((judge, (plan, _, saved)), submissions) in
            judges.iter().zip(&prepared).zip(&submissions)
        {
            if !self.args.resume {
                saved.forget(submissions);
            }
            batches.push(Batch { judge, plan, submissions, saved: Some(saved) });
        }
        let is_alone = !self.is_contest && all.iter().flatten().count() == 1;
        let mut reports = Vec::new();
        for ((judge, (plan, summary, _)), results) in
            judges.iter().zip(&prepared).zip(grade::grade_together(&batches))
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
            let mut summary = summary.clone();
            if self.formats.wants_any() {
                let hash = plan.tests.content_hash().map_err(|error| in_task(judge, error))?;
                summary.tests_hash = hash.to_string();
            }
            let protection @ Protection { landlock_abi, seccomp } =
                judge.context.engine.sandbox.protection();
            let isolation = Isolation { landlock_abi, seccomp, missing: protection.missing() };
            let date = Some(humantime::format_rfc3339_seconds(SystemTime::now()).to_string());
            reports.push(Report { date, ..Report::new(summary, isolation, shard.clone(), graded) });
        }
        Ok(reports)
    }

    fn prepare<'j>(&self, judge: &'j Judge) -> Result<(Plan<'j>, TaskSummary, SavedResults<'j>)> {
        let plan = Plan::new(judge.context, self.selection, self.stop, Trust::Unchanged)?;
        let summary = grade::task_summary(judge.context, &plan, self.debug)?;
        let saved = SavedResults::new(judge.context, &plan, &summary)?;
        Ok((plan, summary, saved))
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

pub fn status(report: &Report, min_score: Option<f64>) -> Status {
    let mut status = Status::Success;
    for Submission { score, compile, tests, .. } in &report.submissions {
        let Some(score) = *score else { return Status::JudgingFailed };
        let is_enough = match min_score {
            Some(least) => score >= least,
            // A part of a task cannot earn the full score, but it can pass all that was run.
            None if report.task.partial => {
                let mut verdicts = tests.iter().map(|test| test.verdict);
                compile.ok
                    && verdicts.all(|each| matches!(each, Verdict::Accepted | Verdict::Skipped))
            }
            None => score >= report.task.max_score && (compile.ok || score > 0.0),
        };
        if !is_enough {
            status = Status::GradedLower;
        }
    }
    status
}
