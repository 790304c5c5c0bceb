//! gen/data, from which TPS makes a task's tests.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::new_task;
use crate::layout::Request;
use crate::layout::read::{existing, fault_at, inside, program, read_text};
use grader_base::bounds;
use grader_base::error::{Error, Result};
use grader_base::files::shorten;
use grader_base::paths::Root;
use grader_base::text::{Words, suggest};
use grader_base::units::Bytes;
use grader_task::{Call, Source};

const DATA: &str = "gen/data";
/// In IOI 2022, this prints gen/data.
const DATA_PROGRAM: &str = "gen/data.py";

pub struct Tests {
    /// The names of each subtask's tests.
    pub of_subtasks: BTreeMap<String, Vec<String>>,
    /// The inputs that are not stored, by the name of their test.
    pub inputs: BTreeMap<String, Source>,
}

pub fn read(request: &Request, subtasks: &[&str], is_output_only: bool) -> Result<Tests> {
    let root = &request.root;
    let (path, text) = text(request)?;
    let mut reader = GenDataReader {
        root,
        subtasks,
        is_output_only,
        header: optional_file(root, "gen/input.header")?,
        footer: optional_file(root, "gen/input.footer")?,
        sets: BTreeMap::new(),
        current: None,
        subtasks_seen: 0,
        uses: 0,
        inputs: BTreeMap::new(),
    };
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        if !line.is_empty() && !line.starts_with('#') {
            reader.line(line).map_err(|cause| fault_at(&path, number, cause))?;
        }
    }
    Ok(Tests { of_subtasks: reader.sets, inputs: reader.inputs })
}

/// The text, with the path to name in errors.
fn text(request: &Request) -> Result<(PathBuf, String)> {
    let root = &request.root;
    if root.join(DATA_PROGRAM).exists() {
        let builder = new_task(root, "data", 1.0, Bytes::gib(1))?;
        let printed = (request.run)(builder, &program(existing(root, DATA_PROGRAM)?))?;
        return Ok((root.join(format!("{DATA_PROGRAM}'s output")), printed));
    }
    if !root.join(DATA).exists() {
        let root = shorten(root).display().to_string();
        return Err(Error::task(format!(
            "{root} has neither tests/mapping nor {DATA}, so it has no tests"
        )));
    }
    let path = existing(root, DATA)?;
    Ok((path.clone(), read_text(&path)?))
}

fn optional_file(root: &Root, name: &str) -> Result<Option<Source>> {
    let path = inside(root, name)?;
    Ok(path.is_file().then_some(Source::File(path)))
}

struct GenDataReader<'a> {
    root: &'a Root,
    subtasks: &'a [&'a str],
    is_output_only: bool,
    header: Option<Source>,
    footer: Option<Source>,
    /// The tests so far of each subtask and each test set.
    sets: BTreeMap<String, Vec<String>>,
    current: Option<OpenSet>,
    subtasks_seen: usize,
    uses: usize,
    inputs: BTreeMap<String, Source>,
}

/// The subtask or test set that lines are added to.
struct OpenSet {
    name: String,
    /// What the names of its tests start with.
    prefix: String,
    own_tests: usize,
}

impl GenDataReader<'_> {
    fn line(&mut self, line: &str) -> Result<(), String> {
        let words = line.parse::<Words>()?.0;
        match Vec::from_iter(words.iter().map(String::as_str))[..] {
            ["@subtask", name, ..] if !self.subtasks.contains(&name) => {
                let hint = suggest(name, self.subtasks.iter().copied());
                Err(format!("subtasks.json has no subtask `{name}`; {hint}"))
            }
            ["@subtask", name, ..] => {
                self.subtasks_seen += 1;
                self.open(name, (self.subtasks_seen - 1).to_string());
                Ok(())
            }
            ["@testset", name, ..] => {
                self.open(name, name.to_owned());
                Ok(())
            }
            ["@include", ref names @ ..] => names.iter().try_for_each(|name| self.include(name)),
            [command, ..] if command.starts_with('@') => Err(format!("cannot read `{line}`")),
            ["manual", file] => self.add(self.copy(Path::new("manual").join(file))?),
            ["copy", file] => self.add(self.copy(file.into())?),
            ["manual" | "copy", ..] => Err("it takes exactly one file".into()),
            [command, ..] => {
                self.add(Source::printed_by(self.generator(command)?.with_args(&words[1..])))
            }
            [] => Ok(()),
        }
    }

    fn open(&mut self, name: &str, prefix: String) {
        self.sets.entry(name.to_owned()).or_default();
        self.current = Some(OpenSet { name: name.to_owned(), prefix, own_tests: 0 });
    }

    fn include(&mut self, name: &str) -> Result<(), String> {
        let tests = self.sets.get(name).ok_or(format!("no test set `{name}` comes before this"))?;
        self.extend(tests.clone())
    }

    fn add(&mut self, body: Source) -> Result<(), String> {
        let set = self.current.as_mut().ok_or("a test must come after @subtask or @testset")?;
        set.own_tests += 1;
        let name = if self.is_output_only {
            format!("{:02}", self.inputs.len() + 1)
        } else {
            format!("{}-{:02}", set.prefix, set.own_tests)
        };
        let parts = [self.header.clone(), Some(body), self.footer.clone()].into_iter().flatten();
        if self.inputs.insert(name.clone(), Source::Joined(parts.collect())).is_some() {
            return Err(format!("two tests are named `{name}`"));
        }
        self.extend(vec![name])
    }

    fn extend(&mut self, tests: Vec<String>) -> Result<(), String> {
        let set = self.current.as_ref().ok_or("this must come after @subtask or @testset")?;
        self.uses += tests.len();
        self.sets.entry(set.name.clone()).or_default().extend(tests);
        bounds::TEST_USES.check("the task has", self.uses)
    }

    fn copy(&self, file: PathBuf) -> Result<Source, String> {
        self.root.inside(Path::new("gen").join(file)).map(Source::File)
    }

    /// TPS looks for a script first, and then for what its Makefile builds from a source.
    fn generator(&self, command: &str) -> Result<Call, String> {
        let stem = command.strip_suffix(".exe").unwrap_or(command);
        for extension in [".sh", ".py", ".cpp", ".cc", ".c", ".java", ""] {
            let path = Path::new("gen").join(format!("{stem}{extension}"));
            if self.root.join(&path).is_file() {
                return self.root.existing(path).map(program);
            }
        }
        Err(format!("gen/ has no generator `{command}`"))
    }
}
