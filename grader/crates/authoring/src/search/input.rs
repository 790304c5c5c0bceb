//! An input that might become a test. Its validity and its answer are found when first needed.

use std::fs::{self, File};
use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Duration;

use blake3::Hash;

use super::Search;
use crate::validate::{self, Validity};
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::hash;
use grader_base::text::Words;
use grader_base::units::Bytes;
use grader_base::verdict::Verdict;
use grader_grading::judge::{Built, Judged};
use grader_grading::testset::{ReadyTest, produce};
use grader_task::Call;

/// An input above this size is large: it is tried late, and stored as a recipe.
pub const SMALL: Bytes = Bytes::kib(64);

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
    pub fn generate(search: &Search, args: Words, asked_size: u64) -> Result<Self> {
        let context = search.context;
        let path = search.new_path();
        let Some(generator) = &context.task.jury.generator else {
            return Err(Error::task("the task has no `generator`"));
        };
        produce::input(context, &generator.with_args(&args.0), &path)
            .map_err(|error| error.within(format!("on the generator's input `{args}`")))?;
        Self::new(search, path, args, asked_size, false)
    }

    /// The shrinker's simpler input number `index`, unless it has no more.
    pub(super) fn simpler(
        &self,
        search: &Search,
        shrinker: &Call,
        index: usize,
    ) -> Result<Option<Self>> {
        let mut workspace = search.context.workspace()?;
        let raw = &workspace.file("input");
        let call = shrinker.with_args(&[index.to_string()]);
        produce::raw_output(search.context, "shrinker", &call, Some(&self.path), raw)?;
        if !raw.metadata().is_ok_and(|file| file.len() > 0) {
            return Ok(None);
        }
        let path = search.new_path();
        let source = File::open(raw).cannot(Blame::Machine, "read", raw)?;
        File::create(&path)
            .and_then(|mut copy| search.context.task.whitespace.clean(source, &mut copy))
            .cannot(Blame::Machine, "write", &path)?;
        Self::new(search, path, self.args.clone(), self.asked_size, true).map(Some)
    }

    fn new(
        search: &Search,
        path: PathBuf,
        args: Words,
        asked_size: u64,
        is_shrunk: bool,
    ) -> Result<Self> {
        let size = Bytes(path.metadata().cannot(Blame::Machine, "read", &path)?.len());
        let rejections = search.context.task.subtasks.iter().map(|_| OnceLock::new()).collect();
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
    pub fn fits(&self, search: &Search, home: usize) -> Result<bool> {
        let of_home = search.homes.iter().filter(|(own, _)| *own == home);
        for &subtask in of_home.flat_map(|(_, subtasks)| subtasks) {
            if self.rejection(search, subtask)?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn fits_any(
        &self,
        search: &Search,
        homes: impl IntoIterator<Item = usize>,
    ) -> Result<bool> {
        for home in homes {
            if self.fits(search, home)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Why the validators of `subtask` reject it, if they do.
    pub fn rejection(&self, search: &Search, subtask: usize) -> Result<Option<String>> {
        let context = search.context;
        let rejection = self.rejections[subtask].get_or_init(|| {
            match validate::for_subtask(context, &context.task.subtasks[subtask], &self.path)? {
                Validity::Valid(_) => Ok(None),
                Validity::Invalid(why) => Ok(Some(why)),
            }
        });
        rejection.clone().map_err(|error| error.within(self.origin()))
    }

    /// The input with the model's answer, if the task's rule needs one.
    pub fn answered(&self, search: &Search) -> Result<&ReadyTest> {
        let task = &search.context.task;
        let test = self.test.get_or_init(|| {
            let answer = task.asks_model().then(|| self.path.with_extension("out"));
            if let Some(answer) = &answer {
                produce::answer(search.context, task.default_rule(), &self.path, answer)?;
            }
            ReadyTest::new("stress", self.path.clone(), answer)
        });
        test.as_ref().map_err(Error::clone)
    }

    /// The same, but if the model gives no answer, the user is only warned.
    pub fn test(&self, search: &Search) -> Result<Option<&ReadyTest>> {
        match self.answered(search) {
            Ok(test) => Ok(Some(test)),
            Err(error) if error.blame == Blame::Task => {
                let warning =
                    format!("inputs without an answer are left out; {}: {error}", self.origin());
                search.warn_once("no answer", &warning);
                Ok(None)
            }
            Err(error) => Err(error.within(self.origin())),
        }
    }

    /// Whether the model gets the full outcome on it. If not, it cannot be a test.
    pub fn is_passed_by_model(&self, search: &Search) -> Result<bool> {
        let context = search.context;
        if context.task.jury.model.is_none() {
            return Ok(true);
        }
        let model = Built { program: Some(context.model()?.1), is_model: true, ..Built::default() };
        let Some(test) = self.test(search)? else { return Ok(false) };
        Ok(*self
            .is_passed_by_model
            .get_or_init(|| self.time_of(search, "the model", &model, test).is_some()))
    }

    /// The CPU time of a solution that should be right. If that fails it, the user is warned.
    pub fn time_of(
        &self,
        search: &Search,
        name: &str,
        built: &Built,
        test: &ReadyTest,
    ) -> Option<Duration> {
        let Judged { verdict, message, cpu, .. } = search.judge.test(built, test, || true);
        if verdict == Verdict::Accepted {
            return Some(cpu);
        }
        let origin = self.origin();
        let warning = format!(
            "{name} should be accepted, but gets {verdict} {origin} ({message}); \
             such inputs are left out"
        );
        search.warn_once(name, &warning);
        None
    }

    /// Where it is from, as the end of a sentence.
    pub fn origin(&self) -> String {
        let shrunk = if self.is_shrunk { "an input shrunk from " } else { "" };
        format!("on {shrunk}the generator's input `{}`", self.args)
    }
}

impl Drop for Input {
    fn drop(&mut self) {
        // What cannot be removed now goes with the scratch folder.
        let _ = fs::remove_file(&self.path);
        let _ = fs::remove_file(self.path.with_extension("out"));
    }
}
