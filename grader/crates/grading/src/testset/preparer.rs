//! Finds, cleans or makes the files of one test.

use std::fs::File;
use std::path::Path;
use std::sync::Once;

use blake3::Hash;

use super::generated::{GeneratedFiles, RecipeIdentity};
use super::{ReadyTest, TestFile, Trust, produce};
use crate::context::Context;
use grader_base::error::Result;
use grader_base::text::{self, Whitespace};
use grader_base::{files, hash, stand_ins};
use grader_engine::cache::Section;
use grader_task::{Source, Test};

pub struct Preparer<'a> {
    pub context: &'a Context,
    pub generated: GeneratedFiles<'a>,
    noted_line_ends: Once,
}

impl<'a> Preparer<'a> {
    pub fn new(context: &'a Context, trust: Trust) -> Self {
        Self {
            context,
            generated: GeneratedFiles::new(context, trust),
            noted_line_ends: Once::new(),
        }
    }

    pub fn test(&self, test: &Test) -> Result<ReadyTest> {
        let input = self.file(test, &test.input, None)?;
        let answer = match &test.answer {
            Some(source) if source.file().is_some() => {
                Some(self.without_header(self.file(test, source, Some(&input))?)?)
            }
            Some(source) => Some(self.file(test, source, Some(&input))?),
            None => None,
        };
        Ok(ReadyTest { name: test.name.clone(), input, answer, rule: test.rule })
    }

    /// A test's input or, if its `input` is given, its answer.
    pub fn file(&self, test: &Test, source: &Source, input: Option<&TestFile>) -> Result<TestFile> {
        let context = self.context;
        let task = &context.task;
        let (mode, what, extension) = match input {
            Some(_) => (task.whitespace.for_answers(), "answer", "out"),
            None => (task.whitespace, "input", "in"),
        };
        if let Source::File(path) = source {
            return self.cleaned(path, self.mode_for(path, mode));
        }
        let rule = &task.rules[test.rule];
        let identity = match source.pin() {
            Some(pin) => RecipeIdentity::Pinned(pin),
            None => {
                let input = input.map(|input| (input.hash, rule));
                RecipeIdentity::MadeFrom(hash::of_value(&(self.origin(source)?, mode, input)))
            }
        };
        let make = |to: &Path| {
            // Solutions may be running. The permit shows that their runs overlapped with this work.
            let _permit = context.engine.memory.reserve(task.limits.memory);
            if let (Source::FromModel { .. }, Some(input)) = (source, input) {
                produce::answer(context, rule, &input.path, to)?;
                return hash::of_made_test(to);
            }
            // Most generators print clean text, and cleaning takes longer than generating.
            if let RecipeIdentity::Pinned(pin) = identity {
                produce::raw(context, source, to)?;
                if hash::of_made_test(to)? == pin {
                    return Ok(pin);
                }
            }
            produce::cleaned(context, source, mode, to)?;
            hash::of_made_test(to)
        };
        let made = self.generated.get(&format!("{}.{extension}", test.name), what, identity, make);
        let kind = if task.package.tests_folder.is_some() { "recipe" } else { "test" };
        made.map_err(|error| error.within(format!("{kind} `{}`", test.name)))
    }

    /// A hash of the files, programs and arguments that `source` is made from.
    pub fn origin(&self, source: &Source) -> Result<Hash> {
        Ok(match source {
            Source::File(path) | Source::Gzipped(path) => {
                self.generated.known.hashes(path, Whitespace::Raw)?.raw
            }
            Source::Text(text) | Source::Missing(text) => hash::of_value(text),
            Source::Generated(made) => {
                let sources = self.context.helper_sources(&made.call)?;
                let mut given = Vec::new();
                for (name, path) in &made.call.surroundings.files {
                    given.push((name, self.generated.known.hashes(path, Whitespace::Raw)?.raw));
                }
                hash::of_value(&(sources, &made.call.args, &made.file_names, given))
            }
            Source::FromModel { .. } => self.context.model_sources()?,
            Source::Joined(parts) => {
                let origins: Result<Vec<_>> = parts.iter().map(|part| self.origin(part)).collect();
                hash::of_value(&origins?)
            }
        })
    }

    /// How far to clean a stored file, given the task's `mode`.
    fn mode_for(&self, path: &Path, mode: Whitespace) -> Whitespace {
        let package = &self.context.task.package;
        if mode != Whitespace::Raw || !package.has_unix_tests || !stand_ins::is_windows_text(path) {
            return mode;
        }
        self.noted_line_ends.call_once(|| {
            self.context.progress().note(&format!(
                "{} was saved on Windows, so programs get such tests with Unix line ends. \
                 --set whitespace=raw leaves them as they are",
                package.root.name_of(path)
            ));
        });
        Whitespace::Keep
    }

    fn without_header(&self, answer: TestFile) -> Result<TestFile> {
        let header = &self.context.task.answer_header;
        if header.is_none() || text::header_of(&answer.path) != *header {
            return Ok(answer);
        }
        let key = hash::of_value(&(answer.hash, header));
        let copy = self.context.engine.cache.entry(Section::Tests, key);
        files::write_disposable(&copy, |out| text::copy_without_first_line(&answer.path, out))?;
        TestFile::new(copy)
    }

    /// The file itself if it is clean, or else a clean copy in the cache.
    fn cleaned(&self, path: &Path, mode: Whitespace) -> Result<TestFile> {
        let hashes = self.generated.known.hashes(path, mode)?;
        let hash = hashes.clean;
        if hashes.raw == hash {
            return Ok(TestFile { path: path.to_owned(), hash });
        }
        let copy = self.context.engine.cache.entry(Section::Tests, hash);
        if !self.generated.known.has_hash(&copy, hash) {
            files::write_disposable(&copy, |out| mode.clean(File::open(path)?, out))?;
        }
        Ok(TestFile { path: copy, hash })
    }
}
