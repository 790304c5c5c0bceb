//! Makes a task's tests ready to run: present, clean and hashed.

mod generated;
mod known_hashes;
mod preparer;
pub mod produce;

use std::path::PathBuf;
use std::sync::OnceLock;

use blake3::Hash;
use rayon::prelude::*;

use crate::context::Context;
use crate::run::Pass;
use grader_base::error::{Error, Result};
use grader_base::hash;
use grader_task::{DEFAULT_RULE, RuleId, Source, Task, Test};
use preparer::Preparer;

/// A test whose files exist, in the form in which programs get them.
pub struct ReadyTest {
    pub name: String,
    pub input: TestFile,
    pub answer: Option<TestFile>,
    pub rule: RuleId,
}

pub struct TestFile {
    pub path: PathBuf,
    pub hash: Hash,
}

/// How far the files that earlier runs left are trusted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trust {
    /// A large file is not read again while its size and times are the same.
    Unchanged,
    /// Every file is read, and every pinned test is made again.
    Nothing,
}

impl ReadyTest {
    /// A test that is not part of the task, from files that the grader has just made.
    pub fn new(name: &str, input: PathBuf, answer: Option<PathBuf>) -> Result<Self> {
        let input = TestFile::new(input)?;
        let answer = answer.map(TestFile::new).transpose()?;
        Ok(Self { name: name.to_owned(), input, answer, rule: DEFAULT_RULE })
    }

    pub fn first_pass(&self) -> Pass<'_> {
        Pass::first(&self.input.path, self.answer.as_ref().map(|answer| answer.path.as_path()))
    }
}

impl TestFile {
    fn new(path: PathBuf) -> Result<Self> {
        Ok(Self { hash: hash::of_made_test(&path)?, path })
    }
}

/// Some of a task's tests, each of which is made ready once, when it is first asked for.
pub struct TestSet<'a> {
    preparer: Preparer<'a>,
    tests: Vec<(&'a Test, OnceLock<Result<ReadyTest>>)>,
}

impl<'a> TestSet<'a> {
    pub fn new(context: &'a Context, tests: &[&'a Test], trust: Trust) -> Self {
        let tests = tests.iter().map(|&test| (test, OnceLock::new())).collect();
        Self { preparer: Preparer::new(context, trust), tests }
    }

    pub fn count(&self) -> usize {
        self.tests.len()
    }

    pub fn get(&self, index: usize) -> Result<&ReadyTest> {
        let (test, ready) = &self.tests[index];
        ready.get_or_init(|| self.preparer.test(test)).as_ref().map_err(Error::clone)
    }

    /// Makes the wanted tests ready now, on all threads.
    pub fn prepare(&self, is_wanted: impl Fn(&Test) -> bool) -> Result<()> {
        let mut wanted: Vec<_> = (0..self.count()).collect();
        wanted.retain(|&index| is_wanted(self.tests[index].0));
        let progress = self.preparer.context.progress();
        progress.stage("Preparing tests", wanted.len());
        // The work is shared out in small pieces, since a few large tests may lie together.
        wanted.par_iter().with_max_len(1 + wanted.len() / 200).try_for_each(|&index| {
            progress.advance(1, &self.get(index)?.name);
            Ok(())
        })
    }

    /// The tests that are ready so far.
    pub fn ready(&self) -> impl Iterator<Item = &ReadyTest> {
        self.tests.iter().filter_map(|(_, ready)| ready.get()?.as_ref().ok())
    }

    pub fn into_ready(self) -> Result<Vec<ReadyTest>> {
        self.prepare(|_| true)?;
        self.tests.into_iter().filter_map(|(_, ready)| ready.into_inner()).collect()
    }

    /// A hash of the tests' names and contents. Those without pins must be made for it.
    pub fn content_hash(&self) -> Result<Hash> {
        self.prepare(|test| pins(test).is_none())?;
        self.hash(|index, _| self.contents(index))
    }

    /// A hash that changes whenever a test would. No test is generated for it.
    pub fn origin_hash(&self) -> Result<Hash> {
        self.hash(|index, test| {
            if !test.is_generated() {
                return self.contents(index);
            }
            let answer = test.answer.as_ref().map(|answer| self.preparer.origin(answer));
            Ok((self.preparer.origin(&test.input)?, answer.transpose()?))
        })
    }

    fn hash(&self, of_unpinned: impl Fn(usize, &Test) -> Result<TestHashes>) -> Result<Hash> {
        let mut all = Vec::with_capacity(self.count());
        for (index, (test, _)) in self.tests.iter().enumerate() {
            let (input, answer) = match pins(test) {
                Some(pins) => pins,
                None => of_unpinned(index, test)?,
            };
            all.push((&test.name, input, answer));
        }
        Ok(hash::of_value(&all))
    }

    fn contents(&self, index: usize) -> Result<TestHashes> {
        let test = self.get(index)?;
        Ok((test.input.hash, test.answer.as_ref().map(|answer| answer.hash)))
    }
}

/// The hashes of a test's input and answer.
type TestHashes = (Hash, Option<Hash>);

/// The hashes that the task pins for a test, if it pins all of its files.
fn pins(test: &Test) -> Option<TestHashes> {
    let answer = match &test.answer {
        Some(answer) => Some(answer.pin()?),
        None => None,
    };
    Some((test.input.pin()?, answer))
}

pub fn prepare(context: &Context, tests: &[&Test], trust: Trust) -> Result<Vec<ReadyTest>> {
    TestSet::new(context, tests, trust).into_ready()
}

/// The hash of each input of `task`. Only what is neither stored nor pinned is made for this.
pub fn input_hashes(context: &Context, task: &Task) -> Result<Vec<Hash>> {
    let preparer = Preparer::new(context, Trust::Unchanged);
    let hash_of = |test: &Test| {
        if let Some(pin) = test.input.pin() {
            return Ok(pin);
        }
        if let Source::File(path) = &test.input {
            return Ok(preparer.generated.known.hashes(path, task.whitespace)?.clean);
        }
        Ok(preparer.file(test, &test.input, None)?.hash)
    };
    task.tests.par_iter().map(hash_of).collect()
}
