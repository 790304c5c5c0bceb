//! Keeps each finished submission, so that an interrupted run can go on.

use std::path::{Path, PathBuf};

use blake3::Hash;

use super::entry::{Code, Entry};
use super::plan::{Findings, Plan};
use crate::cache::{self, Shelf};
use crate::context::Context;
use crate::error::Result;
use crate::report::{Isolation, TaskSummary};
use crate::verdict::Verdict;
use crate::{digest, files};

pub struct Saved<'a> {
    context: &'a Context,
    /// All that a result depends on, but the submission.
    conditions: Hash,
}

impl<'a> Saved<'a> {
    pub fn new(
        context: &'a Context,
        plan: &Plan,
        summary: &TaskSummary,
        isolation: &Isolation,
    ) -> Self {
        Self {
            context,
            conditions: digest::of_value(&(
                env!("CARGO_PKG_VERSION"),
                summary,
                isolation,
                plan.stop,
                &plan.wanted_by,
            )),
        }
    }

    /// Drops the results of earlier runs, so that resuming this one mixes in none of them.
    pub fn forget(&self, entries: &[Entry]) {
        for entry in entries {
            let _ = files::remove(&self.place(entry));
        }
    }

    /// Changes with the submission, its compiler and the conditions.
    pub(super) fn key(&self, entry: &Entry) -> Result<Hash> {
        let Context { task, workshop, .. } = self.context;
        let code = match &entry.code {
            Code::None => None,
            Code::Model => Some(workshop.model_program(task)?.identity()),
            Code::File(path, choice) => Some(workshop.solution_key(task, path, choice)?),
        };
        Ok(digest::of_value(&(self.conditions, entry.hash(code)?)))
    }

    pub(super) fn recall(&self, entry: &Entry, key: Hash) -> Option<Findings> {
        let (saved_key, findings): (Hash, _) = cache::recall(&self.place(entry))?;
        (saved_key == key).then_some(findings)
    }

    /// A judge error is not kept: the next run should try again.
    pub(super) fn keep(&self, entry: &Entry, key: Hash, findings: &Findings) {
        if findings.results.iter().all(|result| result.verdict != Verdict::JudgeError)
            && let Err(error) = cache::store(&self.place(entry), &(key, findings))
        {
            self.context.warn(format!("{} cannot be resumed: {error}", entry.path));
        }
    }

    fn place(&self, entry: &Entry) -> PathBuf {
        let path = std::path::absolute(Path::new(&entry.path)).unwrap_or_default();
        let owner = [&self.context.task.root, &path].map(|path| digest::of_path_name(path));
        self.context.workshop.cache.entry(Shelf::Results, digest::of_value(&owner))
    }
}
