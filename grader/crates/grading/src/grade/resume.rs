//! Saves the results of each finished submission, so that an interrupted run can go on.

use std::path::PathBuf;

use blake3::Hash;

use super::{Graded, Plan};
use crate::context::Context;
use crate::submissions::{Code, Submitted};
use grader_base::error::Result;
use grader_base::limits::TimeLimit;
use grader_base::verdict::Verdict;
use grader_base::{files, hash};
use grader_engine::cache::{self, Section};
use grader_report::TaskSummary;

pub struct SavedResults<'a> {
    context: &'a Context,
    /// A hash of all that a result depends on, except for the submission and the time limit.
    conditions: Hash,
}

impl<'a> SavedResults<'a> {
    pub fn new(context: &'a Context, plan: &Plan, summary: &TaskSummary) -> Result<Self> {
        let grader = (env!("CARGO_PKG_VERSION"), context.engine.sandbox.protection()?);
        let tests = (plan.tests.origin_hash()?, plan.stop, &plan.needed_by);
        let rules = (&summary.untimed_rules_hash, summary.time_factor, summary.debug);
        Ok(Self { context, conditions: hash::of_value(&(grader, rules, tests)) })
    }

    /// Removes the results of earlier runs, so that resuming this one mixes in none of them.
    pub fn forget(&self, submissions: &[Submitted]) {
        for submitted in submissions {
            let _ = files::remove(&self.path(submitted));
        }
    }

    /// A hash of the submission, its compiler and the conditions.
    pub(super) fn key(&self, submitted: &Submitted) -> Result<Hash> {
        let code = match &submitted.code {
            Code::None => None,
            Code::Model => {
                let (_, model) = self.context.model()?;
                Some(hash::of_value(&(model.sources, model.args)))
            }
            Code::File(path, options) => Some(self.context.solution_key(path, options)?),
        };
        Ok(hash::of_value(&(self.conditions, submitted.hash(code)?)))
    }

    pub(super) fn load(&self, submitted: &Submitted, key: Hash) -> Option<Graded> {
        let (saved_key, limit, graded): (Hash, TimeLimit, _) = cache::load(&self.path(submitted))?;
        (saved_key == key && limit.holds_for(self.context.time_limit())).then_some(graded)
    }

    /// Results with a judge error are not saved, so that the next run tries again. Nor are those of
    /// a submission that was edited after `key` was taken, since it is unknown which form was
    /// graded.
    pub(super) fn save(&self, submitted: &Submitted, key: Hash, graded: &Graded) {
        let limit = self.context.time_limit();
        if graded.results.iter().flatten().all(|result| result.verdict != Verdict::JudgeError)
            && self.key(submitted).is_ok_and(|now| now == key)
            && let Err(error) = cache::save(&self.path(submitted), &(key, limit, graded))
        {
            self.context.progress().warn(&format!("{} cannot be resumed: {error}", submitted.path));
        }
    }

    fn path(&self, submitted: &Submitted) -> PathBuf {
        let path = std::path::absolute(&submitted.path).unwrap_or_default();
        let owner =
            [&self.context.task.package.root.path, &path].map(|path| hash::of_path_name(path));
        self.context.engine.cache.entry(Section::Results, hash::of_value(&owner))
    }
}
