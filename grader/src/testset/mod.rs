//! Makes a task's tests ready to run: present, clean and hashed.

mod generated;
pub mod produce;
mod stamps;

use std::fs::File;
use std::path::{Path, PathBuf};

use blake3::Hash;
use rayon::prelude::*;

use crate::cache::Shelf;
use crate::context::Context;
use crate::error::{Blame, Cannot, Result};
use crate::files::{self, shorten};
use crate::task::{Origin, Task, Test};
use crate::text::Whitespace;
use generated::Generated;
use stamps::{Hashes, Stamps};

/// A test as programs get it.
pub struct Case {
    pub name: String,
    pub input: TestFile,
    pub answer: Option<TestFile>,
}

pub struct TestFile {
    pub path: PathBuf,
    pub hash: Hash,
}

/// How far what earlier runs left is believed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trust {
    /// A large file is not read again while its size and times are the same.
    Unchanged,
    /// Every file is read, and every recipe is run.
    Nothing,
}

pub fn prepare(context: &Context, tests: &[&Test], trust: Trust) -> Result<Vec<Case>> {
    context.stage("Preparing tests", tests.len());
    let stamps = Stamps::load(context, trust);
    let generated = Generated::new(context, &stamps, trust);
    let case = |test: &&Test| {
        let (mode, clean) =
            (context.task.whitespace, |path, mode| cleaned(context, &stamps, path, mode));
        let (input, answer) = match &test.origin {
            Origin::Files { input, answer } => (
                clean(input.as_path(), mode)?,
                answer.as_deref().map(|path| clean(path, mode.for_answers())).transpose()?,
            ),
            Origin::Recipe(recipe) => generated.test(&test.name, recipe)?,
        };
        context.advance(1, &test.name);
        Ok(Case { name: test.name.clone(), input, answer })
    };
    // Small pieces, since a few large tests may lie together; but each piece costs memory.
    let cases = tests.par_iter().with_max_len(1 + tests.len() / 200).map(case).collect();
    stamps.save();
    cases
}

/// The hash of each input of `task`, with nothing generated or copied.
pub fn input_hashes(context: &Context, task: &Task) -> Result<Vec<Hash>> {
    let stamps = Stamps::load(context, Trust::Unchanged);
    let hash = |test: &Test| match &test.origin {
        Origin::Files { input, .. } => Ok(hashes(&stamps, input, task.whitespace)?.clean),
        Origin::Recipe(recipe) => Ok(recipe.blake3),
    };
    task.tests.par_iter().map(hash).collect()
}

fn hashes(stamps: &Stamps, path: &Path, mode: Whitespace) -> Result<Hashes> {
    stamps
        .hashes(path, mode)
        .or_else(|error| Err(error).cannot(Blame::Task, "read", &shorten(path)))
}

/// The file itself, or a clean copy in the cache if it is not clean.
fn cleaned(context: &Context, stamps: &Stamps, path: &Path, mode: Whitespace) -> Result<TestFile> {
    let Hashes { raw, clean: hash } = hashes(stamps, path, mode)?;
    if raw == hash {
        return Ok(TestFile { path: path.to_owned(), hash });
    }
    let copy = context.workshop.cache.entry(Shelf::Tests, hash);
    if !stamps.confirm(&copy, hash) {
        files::write_disposable(&copy, |out| mode.clean(File::open(path)?, out)).cannot(
            Blame::Machine,
            "write",
            &copy,
        )?;
    }
    Ok(TestFile { path: copy, hash })
}
