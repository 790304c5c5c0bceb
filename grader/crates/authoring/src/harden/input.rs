//! An input that might become a test. Its validity and its answer are found when first needed.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use blake3::Hash;

use super::session::{SMALL, Session};
use crate::search;
use crate::shrink::HasInput;
use crate::validate::{self, Validity};
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::hash;
use grader_base::text::Words;
use grader_base::units::Bytes;
use grader_base::verdict::Verdict;
use grader_grading::judge::{Built, Judged};
use grader_grading::testset::{ReadyTest, produce};

/// A generated or shrunk input. Dropping it removes its files.
pub struct Input {
    pub path: PathBuf,
    pub hash: Hash,
    pub size: Bytes,
    /// The generator's arguments for it, or for the input that it was shrunk from.
    pub args: Words,
    /// The `{size}` among those arguments.
    pub asked_size: u64,
    pub is_shrunk: bool,
    /// For each subtask, why it is not valid there, if it is not.
    rejections: Vec<OnceLock<Result<Option<String>>>>,
    test: OnceLock<Result<ReadyTest>>,
    is_passed_by_model: OnceLock<bool>,
}

impl Input {
    pub fn generate(session: &Session, args: Words, asked_size: u64) -> Result<Self> {
        let context = session.context;
        let path = session.new_path();
        let Some(generator) = &context.task.jury.generator else {
            return Err(Error::task("the task has no `generator`"));
        };
        produce::input(context, &generator.with_args(&args.0), &path)
            .map_err(|error| error.within(format!("on the generator's arguments `{args}`")))?;
        Self::new(session, path, args, asked_size, false)
    }

    /// A clean copy of what the shrinker made of this input.
    pub fn simpler(&self, session: &Session, raw: &Path) -> Result<Self> {
        let path = session.new_path();
        let source = File::open(raw).cannot(Blame::Machine, "read", raw)?;
        File::create(&path)
            .and_then(|mut copy| session.context.task.whitespace.clean(source, &mut copy))
            .cannot(Blame::Machine, "write", &path)?;
        Self::new(session, path, self.args.clone(), self.asked_size, true)
    }

    fn new(
        session: &Session,
        path: PathBuf,
        args: Words,
        asked_size: u64,
        is_shrunk: bool,
    ) -> Result<Self> {
        let size = Bytes(path.metadata().cannot(Blame::Machine, "read", &path)?.len());
        let rejections = session.context.task.subtasks.iter().map(|_| OnceLock::new()).collect();
        let hash = hash::of_made_test(&path)?;
        Ok(Self {
            path,
            hash,
            size,
            args,
            asked_size,
            is_shrunk,
            rejections,
            test: OnceLock::new(),
            is_passed_by_model: OnceLock::new(),
        })
    }

    pub fn is_large(&self) -> bool {
        self.size > SMALL
    }

    /// Whether it may be a test of `home`. It must be valid for all that include `home`, too.
    pub fn fits(&self, session: &Session, home: usize) -> Result<bool> {
        for &subtask in &session.placement.counts_for[home] {
            if self.rejection(session, subtask)?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Why the validators of `subtask` reject it, if they do.
    pub fn rejection(&self, session: &Session, subtask: usize) -> Result<Option<String>> {
        let context = session.context;
        let rejection = self.rejections[subtask].get_or_init(|| {
            match validate::for_subtask(context, &context.task.subtasks[subtask], &self.path)? {
                Validity::Valid(_) => Ok(None),
                Validity::Invalid(why) => Ok(Some(why)),
            }
        });
        rejection.clone().map_err(|error| error.within(self.origin()))
    }

    /// The input with the model's answer. If the model gives none, the user is warned.
    pub fn test(&self, session: &Session) -> Result<Option<&ReadyTest>> {
        let answer = self.path.with_extension("out");
        match self.test.get_or_init(|| search::make_test(session.context, &self.path, answer)) {
            Ok(test) => Ok(Some(test)),
            Err(error) if error.blame == Blame::Task => {
                let warning =
                    format!("inputs without an answer are left out; {}: {error}", self.origin());
                session.warn_once("no answer", &warning);
                Ok(None)
            }
            Err(error) => Err(error.clone().within(self.origin())),
        }
    }

    /// Whether the model gets the full outcome on it. If not, it cannot be a test.
    pub fn is_passed_by_model(&self, session: &Session) -> Result<bool> {
        let context = session.context;
        if context.task.jury.model.is_none() {
            return Ok(true);
        }
        let model = Built { program: Some(context.model()?.1), is_model: true, ..Built::default() };
        let Some(test) = self.test(session)? else { return Ok(false) };
        Ok(*self
            .is_passed_by_model
            .get_or_init(|| self.time_of(session, "the model", &model, test).is_some()))
    }

    /// The CPU time of a solution that should be right. If that fails it, the user is warned.
    pub fn time_of(
        &self,
        session: &Session,
        name: &str,
        built: &Built,
        test: &ReadyTest,
    ) -> Option<Duration> {
        let Judged { verdict, message, cpu, .. } = session.judge.test(built, test, || true);
        if verdict == Verdict::Accepted {
            return Some(cpu);
        }
        let origin = self.origin();
        let warning = format!(
            "{name} should be accepted, but gets {verdict} {origin} ({message}); \
             such inputs are left out"
        );
        session.warn_once(name, &warning);
        None
    }

    /// Where it is from, as the end of a sentence.
    pub fn origin(&self) -> String {
        let shrunk = if self.is_shrunk { "an input shrunk from " } else { "" };
        format!("on {shrunk}the generator's input `{}`", self.args)
    }
}

impl HasInput for Arc<Input> {
    fn input(&self) -> &Path {
        &self.path
    }
}

impl Drop for Input {
    fn drop(&mut self) {
        // What cannot be removed now goes with the scratch folder.
        let _ = fs::remove_file(&self.path);
        let _ = fs::remove_file(self.path.with_extension("out"));
    }
}
