//! An accepted solution that mutants are made from.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use blake3::Hash;
use walkdir::WalkDir;

use super::super::session::Session;
use crate::search::Input;
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::sync::Memo;
use grader_base::verdict::Verdict;
use grader_base::{bounds, files, hash, text};
use grader_engine::Program;
use grader_engine::cache::Section;
use grader_grading::context::{BuildOptions, sources};
use grader_grading::judge::Built;
use grader_grading::testset::ReadyTest;
use grader_task::{Helper, Task};

/// The file of an accepted solution, and how it is built and called.
pub struct Accepted {
    pub path: PathBuf,
    options: BuildOptions,
    args: Vec<String>,
    /// Set for a model that is one of the task's named programs, with its own files and flags.
    helper: Option<Arc<Helper>>,
}

/// The model, and the jury's solutions that are expected to pass everything.
pub fn accepted(task: &Task) -> Vec<Accepted> {
    let mut all = Vec::new();
    if let Some(model) = &task.jury.model {
        let helper = &model.helper;
        all.push(Accepted {
            path: helper.source.clone(),
            options: BuildOptions { language: helper.language.clone(), ..BuildOptions::default() },
            args: model.args.clone(),
            helper: helper.name.is_some().then(|| helper.clone()),
        });
    }
    for solution in &task.jury.solutions {
        if solution.is_accepted() && all.iter().all(|known| known.path != solution.path) {
            all.push(Accepted {
                path: solution.path.clone(),
                options: BuildOptions::default(),
                args: Vec::new(),
                helper: None,
            });
        }
    }
    all
}

pub struct Unmutated {
    /// Its path, as the user would type it.
    pub name: String,
    pub source: String,
    /// The hash of its executable.
    pub binary: Hash,
    accepted: Accepted,
    built: Built,
    /// Its CPU time on each of the session's tests, or `None` if it fails the test.
    times: Vec<OnceLock<Option<Duration>>>,
    /// The same for generated inputs, by their hash.
    input_times: Memo<Hash, Option<Duration>>,
}

/// What the compiler made of a changed source.
pub enum Compiled {
    /// It comes with the hash of its executable.
    Program(Box<Program>, Hash),
    /// It holds the compiler's messages.
    Error(String),
}

impl Unmutated {
    /// Builds it, and runs it on the small tests. The error says why it cannot be mutated.
    pub fn new(session: &Session, accepted: Accepted) -> Result<Self> {
        let context = session.context;
        let path = &accepted.path;
        let name = files::shorten(path).display().to_string();
        let language = context.language_of(path, &accepted.options)?;
        let is_c = |name: &str| ["c", "cpp"].contains(&name);
        if !language.is_some_and(|language| is_c(&language.name) || is_c(&language.like)) {
            return Err(Error::task("not C or C++"));
        }
        session.show(&format!("building {name}"));
        let source = text::read_bytes(path, bounds::SOURCE).cannot(Blame::Task, "read", path)?;
        let source = String::from_utf8_lossy(&source).into_owned();
        let permit = session.reserve_for_build();
        let build = match accepted.helper {
            Some(_) => context.model()?.0,
            None => context.build_solution(path, &accepted.options)?,
        };
        let Some(program) = build.program else {
            let mut lines = build.log.messages.lines();
            let error = lines.clone().find(|line| line.contains("error")).or(lines.next());
            return Err(Error::task(format!("does not compile: {}", error.unwrap_or_default())));
        };
        drop(permit);
        let binary = hash_executable(&program)?;
        let program = Some(Program { args: accepted.args.clone(), ..program });
        let times = session.tests.iter().map(|_| OnceLock::new()).collect();
        let built = Built { program, ..Built::default() };
        let original =
            Self { name, source, binary, accepted, built, times, input_times: Memo::default() };
        for index in 0..session.small_tests() {
            if !session.search.end.has_passed() && original.time_on_test(session, index).is_none() {
                return Err(Error::task("fails a test"));
            }
        }
        Ok(original)
    }

    pub fn time_on_test(&self, session: &Session, index: usize) -> Option<Duration> {
        *self.times[index].get_or_init(|| {
            let name = &self.name;
            let test = &session.tests[index].ready;
            let judged = session.search.judge.test(&self.built, test, || true);
            if judged.verdict == Verdict::Accepted {
                return Some(judged.cpu);
            }
            let verdict = judged.verdict;
            let warning = format!("{name} should be accepted, but gets {verdict} on {}", test.name);
            session.search.warn_once(name, &warning);
            None
        })
    }

    pub fn time_on_input(
        &self,
        session: &Session,
        input: &Input,
        test: &ReadyTest,
    ) -> Option<Duration> {
        self.input_times
            .get(&input.hash, || input.time_of(&session.search, &self.name, &self.built, test))
    }

    /// Builds `source` in this solution's place. The build is moved out of the cache into a new
    /// `folder`, since no later run will want it.
    pub fn build_changed(
        &self,
        session: &Session,
        source: &str,
        folder: &Path,
    ) -> Result<Compiled> {
        let context = session.context;
        let options = &self.accepted.options;
        let path = folder.join(files::name_of(&self.accepted.path));
        files::create_folder(folder)?;
        // The comment gives it a place in the cache that no other grader is using.
        let source = format!("{source}\n\n// {}\n", hash::of_path_name(folder));
        fs::write(&path, &source).cannot(Blame::Machine, "write", &path)?;
        let mut as_helper = None;
        if let Some(helper) = &self.accepted.helper
            && let Some(language) = context.language_of(&path, options)?
        {
            let mut inputs = sources::of_helper(&context.task, helper, language)?;
            inputs.source.content = source.into_bytes();
            as_helper = Some((language, inputs));
        }
        let key = match &as_helper {
            Some((language, inputs)) => context.engine.build_key(language, inputs)?,
            None => context.solution_key(&path, options)?,
        };
        let entry = context.engine.cache.entry(Section::Builds, key);
        let permit = session.reserve_for_build();
        let build = match &as_helper {
            Some((language, inputs)) => context.engine.build(language, inputs, &path),
            None => context.build_solution(&path, options),
        };
        let compiled = build.and_then(|build| match build.program {
            None => Ok(Compiled::Error(build.log.messages)),
            Some(program) => {
                let program = Program { args: self.accepted.args.clone(), ..program };
                let program = copy_program(program, &entry, &folder.join("build"))?;
                let binary = hash_executable(&program)?;
                Ok(Compiled::Program(program.into(), binary))
            }
        });
        drop(permit);
        files::remove(&entry).cannot(Blame::Machine, "remove", &entry)?;
        compiled
    }
}

fn hash_executable(program: &Program) -> Result<Hash> {
    let path = Path::new(program.command.first().map_or("", String::as_str));
    hash::of_file(path, bounds::EXECUTABLE).cannot(Blame::Machine, "read", path)
}

/// Copies the folder that holds a program, and returns the program that runs from the copy.
fn copy_program(mut program: Program, from: &Path, to: &Path) -> Result<Program> {
    let moved = |path: &Path| path.strip_prefix(from).map_or(path.to_owned(), |rest| to.join(rest));
    for entry in WalkDir::new(from) {
        let entry = entry.cannot(Blame::Machine, "read", from)?;
        let copy = moved(entry.path());
        if entry.file_type().is_dir() {
            files::create_folder(&copy)?;
        } else {
            fs::copy(entry.path(), &copy).cannot(Blame::Machine, "write", &copy)?;
        }
    }
    for path in &mut program.reads {
        *path = moved(path);
    }
    for word in &mut program.command {
        *word = moved(Path::new(word)).to_string_lossy().into_owned();
    }
    Ok(program)
}
