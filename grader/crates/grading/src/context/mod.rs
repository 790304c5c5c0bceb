//! A task together with the engine that builds and runs its programs.

mod companions;
mod folder;
pub mod sources;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use blake3::Hash;

pub use folder::mentions;

use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files::shorten;
use grader_base::limits::{Limits, TimeLimit};
use grader_base::sync::{Locked, Memo};
use grader_engine::build::{self, Build, BuildInputs};
use grader_engine::language::{Interface, Language};
use grader_engine::{Engine, Program, Progress};
use grader_sandbox::{Role, Workspace};
use grader_task::{Call, Helper, JurySolution, Source, Task, Wiring};

pub struct Context {
    pub task: Task,
    pub engine: Arc<Engine>,
    /// The task's programs, each built once. The flag is set for one that is built as a solution.
    builds: Memo<(Arc<Helper>, bool), Result<Build>>,
    source_hashes: Memo<(Arc<Helper>, bool), Result<Hash>>,
    /// The wiring that each program was seen to use, by the hash of its sources.
    pub wirings: Memo<Hash, Result<Wiring>>,
    /// How many times the judge's time limit a solution gets, before the time factor.
    pub(crate) time_multiple: u32,
    /// What a derived time limit has grown to since the grading began.
    pub(crate) raised_limit: Mutex<Option<TimeLimit>>,
}

/// How the user wants a solution to be built. What is absent is found out from its file.
#[derive(Clone, Debug, Default)]
pub struct BuildOptions {
    pub language: Option<String>,
    pub interface: Option<Interface>,
    /// The file to run, of a program that is a folder.
    pub entry: Option<String>,
    /// Whether to build it with its language's checks.
    pub debug: bool,
    /// Whether to try only the first of its language's stubs, as a contest system would.
    pub first_stub_only: bool,
}

impl From<&JurySolution> for BuildOptions {
    fn from(solution: &JurySolution) -> Self {
        Self {
            language: solution.language.clone(),
            entry: solution.entry.clone(),
            ..Self::default()
        }
    }
}

impl Context {
    pub fn new(task: Task, engine: Arc<Engine>) -> Self {
        Self {
            task,
            engine,
            builds: Memo::default(),
            source_hashes: Memo::default(),
            wirings: Memo::default(),
            time_multiple: 1,
            raised_limit: Mutex::default(),
        }
    }

    /// The time limit as far as it is known now.
    pub fn time_limit(&self) -> TimeLimit {
        let is_exact = self.task.jury.time_limit.is_none();
        self.raised_limit.locked().unwrap_or(TimeLimit { cpu: self.task.limits.cpu, is_exact })
    }

    /// The limits under which a solution runs now.
    pub fn limits(&self) -> Limits {
        Limits { cpu: self.time_limit().cpu, ..self.task.limits }
    }

    pub fn progress(&self) -> &dyn Progress {
        &*self.engine.progress
    }

    pub fn workspace(&self) -> Result<Workspace<'_>> {
        self.engine.sandbox.workspace()
    }

    /// Every file of the task that a command may read.
    pub fn task_files(&self) -> Vec<PathBuf> {
        let Task { package, jury, .. } = &self.task;
        let mut files = [&package.more_files[..], std::slice::from_ref(&package.manifest)].concat();
        files.extend(self.task.stubs.iter().flat_map(|stub| stub.files.clone()));
        files.extend(jury.solutions.iter().map(|solution| solution.path.clone()));
        let included = self.task.includes.iter().flat_map(|include| &include.files);
        files.extend(included.map(|(_, path)| path.clone()));
        let mut calls = self.task.judging_calls();
        calls.extend([&jury.model, &jury.generator, &jury.shrinker].into_iter().flatten());
        calls.extend(self.task.subtasks.iter().flat_map(|subtask| &subtask.validators));
        for test in &self.task.tests {
            files.extend(test.files().cloned());
            calls.extend(&test.validators);
            for source in test.sources() {
                if let Source::Generated(made) = source {
                    calls.push(&made.call);
                }
            }
        }
        let given = calls.iter().flat_map(|call| &call.surroundings.files);
        files.extend(given.map(|(_, path)| path.clone()));
        for helper in calls.into_iter().map(|call| &call.helper).collect::<HashSet<_>>() {
            files.extend(self.helper_files(helper));
        }
        files
    }

    /// The files that a helper is built from, as far as they can be found.
    pub fn helper_files(&self, helper: &Helper) -> Vec<PathBuf> {
        let root = &self.task.package.root;
        let mut files = vec![helper.source.clone()];
        if helper.source.is_dir() {
            let in_folder = root.files_below(&helper.source).unwrap_or_default();
            files.extend(in_folder.into_iter().map(|(_, path)| path));
        } else if let Ok(Some(language)) = self.language(&helper.source, &helper.language) {
            files.extend(companions::of(root, helper, language).unwrap_or_default());
        }
        files
    }

    /// A compile error is a [`Build`] without a program. An error is never a verdict.
    pub fn build_solution(&self, path: &Path, options: &BuildOptions) -> Result<Build> {
        let language = self.language_of(path, options)?;
        if let Some(allowed) = &self.task.allowed_languages
            && language.is_none_or(|row| !allowed.contains(&row.name))
        {
            let cause = format!("the task takes only these languages: {}", allowed.join(", "));
            return Err(Error::cannot(Blame::Submission, "grade", path, cause));
        }
        if let Some(language) = language {
            let (language, inputs) = self.solution_inputs(path, language, options)?;
            return self.engine.build(&language, &inputs, path);
        }
        if options.interface.or(self.task.interface) == Some(Interface::Function) {
            let cause = "a function is wanted, so it must be source code; \
                         --interface program runs it as it is";
            return Err(Error::cannot(Blame::Submission, "grade", path, cause));
        }
        self.engine.executable(&self.task.languages, path, Blame::Submission)
    }

    /// A hash that changes whenever the solution's build would. Nothing is compiled.
    pub fn solution_key(&self, path: &Path, options: &BuildOptions) -> Result<Hash> {
        let Some(language) = self.language_of(path, options)? else {
            return Ok(self.build_solution(path, options)?.source_hash);
        };
        let (language, inputs) = self.solution_inputs(path, language, options)?;
        self.engine.build_key(&language, &inputs)
    }

    fn solution_inputs(
        &self,
        path: &Path,
        language: &Language,
        options: &BuildOptions,
    ) -> Result<(Language, BuildInputs)> {
        let language = if options.debug { language.for_debugging() } else { language.clone() };
        let inputs = sources::of_solution(&self.task, path, &language, options)?;
        Ok((language, BuildInputs { is_solution: true, ..inputs }))
    }

    /// The hash of what a helper is built from. It is built only if it has no source here.
    pub fn helper_sources(&self, call: &Call) -> Result<Hash> {
        self.sources_of(call, false)
    }

    /// As [`Self::helper_sources`], with the model's arguments.
    pub fn model_sources(&self) -> Result<Hash> {
        let call = self.model_call()?;
        Ok(grader_base::hash::of_value(&(
            self.sources_of(call, call.helper.name.is_none())?,
            &call.args,
        )))
    }

    fn sources_of(&self, call: &Call, as_solution: bool) -> Result<Hash> {
        let (task, helper) = (&self.task, &call.helper);
        self.source_hashes.get(&(helper.clone(), as_solution), || {
            let inputs = match self.language(&helper.source, &helper.language) {
                Ok(Some(language)) if helper.source.exists() && as_solution => {
                    sources::of_solution(task, &helper.source, language, &BuildOptions::default())?
                }
                Ok(Some(language)) if helper.source.exists() => {
                    sources::of_helper(task, helper, language)?
                }
                _ => return Ok(self.build_call(call, as_solution)?.1.sources),
            };
            Ok(inputs.hash())
        })
    }

    /// None for an executable.
    pub fn language_of(&self, path: &Path, options: &BuildOptions) -> Result<Option<&Language>> {
        self.language(path, &options.language)
    }

    /// The row that is `named`, or else that of the file or folder. None for an executable.
    pub fn language(&self, path: &Path, named: &Option<String>) -> Result<Option<&Language>> {
        if named.is_none() && path.is_dir() {
            let language = folder::language(&self.task, path);
            return language.map(Some).cannot(Blame::Submission, "build", &shorten(path));
        }
        self.task.languages.choose(path, named.as_deref()).map_err(Error::usage)
    }

    /// The program of a checker, manager, validator, generator or shrinker.
    pub fn helper(&self, call: &Call) -> Result<Program> {
        Ok(Program { role: Role::Tool, ..self.build_call(call, false)?.1 })
    }

    /// The model solution. One that is given as a file may be a function, as a contestant's may.
    pub fn model(&self) -> Result<(Build, Program)> {
        let call = self.model_call()?;
        self.build_call(call, call.helper.name.is_none())
    }

    fn model_call(&self) -> Result<&Call> {
        self.task.jury.model.as_ref().ok_or(Error::task("the task names no model solution"))
    }

    /// Builds one of the task's own programs, whose compile error is a fault of the task.
    fn build_call(&self, call: &Call, as_solution: bool) -> Result<(Build, Program)> {
        let helper = &call.helper;
        let build = self.builds.get(&(helper.clone(), as_solution), || {
            if as_solution {
                let options =
                    BuildOptions { language: helper.language.clone(), ..Default::default() };
                return self.build_solution(&helper.source, &options);
            }
            self.build_helper(helper)
        })?;
        let Some(program) = build.program.clone() else {
            let source = shorten(&helper.source);
            let messages = build.log.messages.trim_end();
            return Err(Error::task(format!("{} does not compile:\n{messages}", source.display())));
        };
        Ok((build, Program { args: call.args.clone(), ..program }))
    }

    fn build_helper(&self, helper: &Helper) -> Result<Build> {
        let languages = &self.task.languages;
        let source = &helper.source;
        let language = self.language(source, &helper.language).map_err(Error::task)?;
        if let Some(command) = &helper.installed
            && (!source.exists() || language.is_some_and(|row| !self.engine.has_tools(row)))
        {
            let path = build::find_installed(command).ok_or(Error::machine(format!(
                "the task needs the command `{command}`; \
                 install it beside the grader or on the PATH"
            )))?;
            return self.engine.executable(languages, &path, Blame::Machine);
        }
        let Some(language) = language else {
            return self.engine.executable(languages, source, Blame::Task);
        };
        let inputs = sources::of_helper(&self.task, helper, language)?;
        self.engine
            .build(language, &inputs, source)
            .map_err(|error| error.within(shorten(source).display()))
    }
}
