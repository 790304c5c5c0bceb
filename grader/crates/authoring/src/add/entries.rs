//! Turns a request into single inputs, by looking through each folder and archive that it names.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::{AddRequest, NewInput};
use grader_base::error::{Error, Result};
use grader_base::paths::{self, Root};
use grader_base::{files, stand_ins, text};
use grader_engine::archive;
use grader_formats::layout::plain::find_tests;
use grader_formats::open::Opener;
use grader_grading::context::Context;
use grader_grading::testset::produce;
use grader_task::{Source, Test};

/// The folders in which packages keep what only looks like tests, such as wrong inputs.
const NOT_TESTS: &str = "checker-tests validator-tests stresses statements statement-sections \
                         invalid_input invalid_inputs invalid_answer invalid_output valid_output";

/// One input, with the answer that the user has for it.
pub struct Entry {
    pub input: NewInput,
    /// What messages call it.
    pub label: String,
    pub expected: Option<GivenAnswer>,
}

pub struct GivenAnswer {
    pub path: PathBuf,
    pub label: String,
}

#[derive(Default)]
pub struct Entries {
    pub all: Vec<Entry>,
    /// A sentence for each test of a folder that cannot be read.
    pub faults: Vec<String>,
    /// Whether any of them is from a folder or an archive.
    pub has_folder: bool,
}

impl Entries {
    /// Gzipped files are unpacked into `scratch`.
    pub fn of(context: &Context, request: &AddRequest, scratch: &Path) -> Result<Self> {
        let mut entries = Self::default();
        for input in &request.inputs {
            match input {
                NewInput::File(path, _) if path.is_dir() || archive::is_archive(path) => {
                    entries.add_folder(context, path, scratch)?;
                }
                _ => {
                    let given = |path: &PathBuf| GivenAnswer {
                        path: path.clone(),
                        label: path.display().to_string(),
                    };
                    let expected = request.expected.as_ref().map(given);
                    entries.all.push(Entry {
                        input: input.clone(),
                        label: input.label(),
                        expected,
                    });
                }
            }
        }
        Ok(entries)
    }

    fn add_folder(&mut self, context: &Context, named: &Path, scratch: &Path) -> Result<()> {
        self.has_folder = true;
        let mut root = Root::new(&files::resolve(named));
        root.linked = context.task.package.root.linked.clone();
        if !root.is_dir() {
            root.path =
                Opener { engine: &context.engine, overrides: &[], linked: &[] }.unpack(&root)?;
        }
        let mut tests = find_tests(&root, &BTreeSet::new())?;
        let remarks = [root.warning_of_text_links(), unnamed_files(&root, &tests)];
        for remark in remarks.into_iter().flatten() {
            context.progress().warn(&format!("{}: {remark}", named.display()));
        }
        tests.retain(|test| !is_for_tools(&test.name));
        for test in tests.extract_if(.., |test| test.input.file().is_none()) {
            if let Source::Missing(why) = test.input {
                context.progress().warn(&format!("{}: {why}, so it is not added", named.display()));
            }
        }
        if tests.is_empty() {
            return Err(Error::usage(format!(
                "there is no input in {}; inputs have names such as 1.in, 01 or input1.txt",
                named.display()
            )));
        }
        let shared = shared_folder(&tests);
        let folder = Folder { context, root, named, scratch };
        for test in &tests {
            match folder.entry(test, &test.name[shared..], self.all.len()) {
                Ok(entry) => self.all.push(entry),
                Err(fault) => self.faults.push(fault.message),
            }
        }
        Ok(())
    }

    /// The line that most answers start with. With one answer alone it must be too long to be a result.
    pub fn header(&self) -> Option<String> {
        const SHORTEST_SECRET: usize = 32;
        let answers = Vec::from_iter(self.all.iter().filter_map(|entry| entry.expected.as_ref()));
        let mut counts = BTreeMap::<String, usize>::new();
        for line in answers.iter().filter_map(|answer| text::header_of(&answer.path)) {
            *counts.entry(line).or_default() += 1;
        }
        let (line, count) = counts.into_iter().find(|(_, count)| 2 * count > answers.len())?;
        let is_secret = line.len() >= SHORTEST_SECRET && !line.contains(' ');
        (is_secret || count > 1).then_some(line)
    }
}

fn is_for_tools(path: &str) -> bool {
    path.split('/').any(|part| NOT_TESTS.split_whitespace().any(|name| name == part))
}

/// A remark on the files beside the tests that may be data, but are not named as tests are.
fn unnamed_files(root: &Root, tests: &[Test]) -> Option<String> {
    let used = BTreeSet::from_iter(tests.iter().flat_map(Test::files));
    let folders = BTreeSet::from_iter(used.iter().map(|file| files::folder_of(file)));
    let mut names = Vec::new();
    for file in folders.into_iter().flat_map(files::entries) {
        let is_data = file.extension().is_none_or(|own| own == "txt" || own == "dat");
        let is_readme = files::name_of(&file).to_lowercase().starts_with("readme");
        if is_data
            && !is_readme
            && file.is_file()
            && !paths::is_hidden_or_backup(&file)
            && !used.contains(&file)
        {
            names.push(root.name_of(&file));
        }
    }
    names.retain(|name| !is_for_tools(name));
    names.sort();
    let list = text::abridge(&names.join(", "));
    (!names.is_empty())
        .then(|| format!("these are not named as tests are, and are not added: {list}"))
}

/// The length of the path of the folder that all the tests are in, with its slash.
fn shared_folder(tests: &[Test]) -> usize {
    let first = &tests[0].name;
    let mut ends = first.rmatch_indices('/').map(|(at, _)| at + 1);
    ends.find(|&end| tests.iter().all(|test| test.name.starts_with(&first[..end]))).unwrap_or(0)
}

struct Folder<'a> {
    context: &'a Context,
    root: Root,
    /// The folder or the archive as the user has named it.
    named: &'a Path,
    scratch: &'a Path,
}

impl Folder<'_> {
    fn entry(&self, test: &Test, name: &str, number: usize) -> Result<Entry> {
        let (input, label) = self.file(&test.input, &format!("{number}.given-input"))?;
        let mut expected = None;
        let reads_answer = self.context.task.default_rule().reads_answer();
        if let Some(answer) = test.answer.as_ref().filter(|_| reads_answer) {
            let (path, label) = self.file(answer, &format!("{number}.given-answer"))?;
            expected = Some(GivenAnswer { path, label });
        }
        let name = name.replace('/', "-");
        let name = if paths::check_name(&name).is_ok() { name } else { "test".into() };
        Ok(Entry { input: NewInput::File(input, name), label, expected })
    }

    /// A plain file with the content of `source`, and what messages call it.
    fn file(&self, source: &Source, copy: &str) -> Result<(PathBuf, String)> {
        let place = source.file().map(|file| self.named.join(self.root.name_of(file)));
        let label = place.as_deref().unwrap_or(self.named).display().to_string();
        if let Some(lack) = source.file().and_then(|file| stand_ins::pointer(file)) {
            return Err(Error::usage(format!("{label} {lack}")));
        }
        if let Source::File(path) = source {
            return Ok((path.clone(), label));
        }
        let copy = self.scratch.join(copy);
        produce::raw(self.context, source, &copy).map_err(|error| error.within(&label))?;
        Ok((copy, label))
    }
}
