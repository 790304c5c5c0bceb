//! Finds the tests in a subtask's folder.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::TESTDATA;
use super::journal::Journal;
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files::shorten;
use grader_base::paths::{Root, is_hidden_or_backup};
use grader_base::{bounds, stand_ins};
use grader_task::{Source, Task, Test};

pub struct Walker {
    root: Root,
    needs_answers: bool,
    unfinished: BTreeSet<PathBuf>,
    entries_seen: usize,
    pub warnings: Vec<String>,
}

impl Walker {
    pub fn new(task: &Task) -> Result<Self> {
        Ok(Self {
            root: task.package.root.clone(),
            needs_answers: task.default_rule().needs_answer(),
            unfinished: Journal::of(&task.package.root).unfinished()?,
            entries_seen: 0,
            warnings: Vec::new(),
        })
    }

    pub fn tests(&mut self, subtask: &str) -> Result<Vec<Test>> {
        // The files whose names differ only in letter case and extension.
        let mut groups = BTreeMap::<String, Vec<PathBuf>>::new();
        for path in self.files(subtask)? {
            let key = path.with_extension("").to_string_lossy().to_lowercase();
            match extension(&path).as_str() {
                "in" | "out" | "ans" => {
                    groups.entry(key).or_insert_with(|| Vec::with_capacity(2)).push(path);
                }
                "txt" if ["in", "out", "ans"].contains(&extension(Path::new(&key)).as_str()) => {
                    self.warnings.push(format!(
                        "{} is ignored: remove `.txt` from its name",
                        shorten(&path).display()
                    ));
                }
                _ => {}
            }
        }
        let mut tests = Vec::with_capacity(groups.len());
        for mut answers in groups.into_values() {
            let inputs: Vec<_> = answers.extract_if(.., |path| extension(path) == "in").collect();
            for input in &inputs {
                let fits = |answer: &mut PathBuf| {
                    inputs.len() == 1 || answer.with_extension("") == input.with_extension("")
                };
                tests.push(self.pair(input, answers.extract_if(.., fits).collect())?);
            }
            if let Some(orphan) = answers.first() {
                return Err(Error::task(format!(
                    "{} has no input: no .in file has its name",
                    shorten(orphan).display()
                )));
            }
        }
        Ok(tests)
    }

    fn files(&mut self, subtask: &str) -> Result<Vec<PathBuf>> {
        let folder = self.root.place(Path::new(TESTDATA).join(subtask)).map_err(Error::task)?;
        let mut files = Vec::new();
        if folder.symlink_metadata().is_err() {
            return Ok(files);
        }
        let walk = WalkDir::new(&folder).follow_links(true).into_iter();
        for entry in walk.filter_entry(|entry| !is_hidden_or_backup(entry.path())) {
            let entry = match entry {
                // Emacs locks a file with a link that leads nowhere.
                Err(error) if error.path().is_some_and(is_hidden_or_backup) => {
                    continue;
                }
                entry => entry.cannot(Blame::Task, "read", &shorten(&folder))?,
            };
            self.entries_seen += 1;
            bounds::TEST_FILES.check("the task has", self.entries_seen).map_err(Error::task)?;
            if entry.path_is_symlink() {
                self.root.inside(entry.path()).map_err(Error::task)?;
            }
            stand_ins::refuse_link_to_folder(entry.path()).map_err(Error::task)?;
            if !entry.file_type().is_dir() && !self.unfinished.contains(entry.path()) {
                files.push(entry.into_path());
            }
        }
        Ok(files)
    }

    fn pair(&self, input: &Path, mut answers: Vec<PathBuf>) -> Result<Test> {
        let bad = |cause: String| Error::task(format!("{} {cause}", shorten(input).display()));
        answers.sort();
        match &answers[..] {
            [] if self.needs_answers => {
                return Err(bad("has no answer: no .out or .ans file has its name".into()));
            }
            [one, other, ..] => {
                let [one, other] = [one, other].map(|answer| shorten(answer).display().to_string());
                return Err(bad(format!("has two answers: {one} and {other}")));
            }
            _ => {}
        }
        let stem = input.with_extension("");
        let name = stem.strip_prefix(self.root.join(TESTDATA)).ok().and_then(Path::to_str);
        let name = name.ok_or_else(|| bad("has a name that is not UTF-8".into()))?.to_owned();
        let answer = answers.first().map(|answer| self.source(answer)).transpose()?;
        Ok(Test::new(&name, self.source(input)?, answer))
    }

    fn source(&self, file: &Path) -> Result<Source> {
        let real = self.root.through_text_links(file);
        if real != file {
            self.root.place(&real).map_err(Error::task)?;
        }
        // A copy has no spare room, which adds up over many tests.
        Ok(Source::File(real.as_path().into()))
    }
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
