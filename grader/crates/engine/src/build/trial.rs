//! Tries a language's tools on a trivial program. If they fail on that, a solution's failure says
//! nothing about the solution.

use std::path::Path;
use std::sync::Arc;

use super::compile::compile;
use super::inputs::{BuildInputs, SourceFile};
use super::toolchain::Toolchain;
use crate::language::{COMPILE_LIMITS, Interface, Language, Languages};
use crate::{Engine, Program};
use grader_base::error::{Error, Result};
use grader_base::limits::Limits;
use grader_base::units::Bytes;
use grader_sandbox::{Limit, Sandbox};

/// How the C library words the errors that the sandbox gives.
const DENIALS: [&str; 7] = [
    "permission denied",
    "operation not permitted",
    "function not implemented",
    "cross-device link",
    "eacces",
    "eperm",
    "enosys",
];

const LINES_BEFORE_EXPLANATION: usize = 20;

/// What a trivial program showed, unless it showed that the tools are broken.
#[derive(Clone)]
pub enum Trial {
    Passed,
    /// A source that need not be valid, such as an empty one, failed with these words.
    Unclear(String),
}

/// What a solution is given to run with, as far as a runtime's start can depend on it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RunConditions {
    pub memory: Bytes,
    pub may_make_files: bool,
}

impl Engine {
    /// The path and version of the language's tool, once it has built and run a trivial program,
    /// and a remark if anything else does not work.
    pub fn working_tool(
        &self,
        language: &Language,
        conditions: RunConditions,
    ) -> Result<(String, String, Option<String>)> {
        let toolchain = self.toolchain(language)?;
        // A fresh build, as the cache would show only that the tools once worked.
        let trial = self.run_trial(&toolchain, conditions, true)?;
        let stub_trial = self.stub_trial(&toolchain);
        let mut workspace = self.sandbox.workspace()?;
        let fitted = toolchain.fit(&self.sandbox, &mut workspace, &language.flags.0)?;
        let version =
            [std::slice::from_ref(&toolchain.version), &fitted.remarks[..]].concat().join("; ");
        let remark = match trial {
            Trial::Unclear(_) => Some("not tried, as its row has no `sample` that runs".to_owned()),
            Trial::Passed => stub_trial.err().map(|error| format!("whole programs only: {error}")),
        };
        Ok((toolchain.tool.display().to_string(), version, remark))
    }

    /// Fails if the runtime of `program`, which has failed with `stderr`, is itself to blame.
    pub fn check_runtime(
        &self,
        program: &Program,
        conditions: RunConditions,
        stderr: &str,
    ) -> Result<()> {
        let Some(toolchain) = &program.toolchain else { return Ok(()) };
        let trial = toolchain.run_trials.get(&conditions, || {
            let _permit = self.memory.reserve(toolchain.language.compile_limits().memory);
            self.run_trial(toolchain, conditions, false)
        })?;
        let name = &program.source_name;
        let as_printed = name.built_as.first().map(|built| stderr.replace(&name.shown, built));
        self.check_blame_is_clear(toolchain, trial, as_printed.as_deref().unwrap_or(stderr))
    }

    /// Fails if the tools, whose build of `inputs` has failed with `messages`, are to blame.
    pub(super) fn check_tools(
        &self,
        toolchain: &Arc<Toolchain>,
        inputs: &BuildInputs,
        messages: &str,
    ) -> Result<()> {
        let trial = toolchain.build_trial.get_or_init(|| {
            let inputs = BuildInputs::sample(&toolchain.language);
            let (log, _) = compile(self, &mut self.sandbox.workspace()?, toolchain, &inputs)?;
            if log.ok {
                Ok(Trial::Passed)
            } else {
                self.failed_build_trial(toolchain, &log.messages)
            }
        });
        self.check_blame_is_clear(toolchain, trial.clone()?, messages)?;
        if inputs.stubs.is_empty() { Ok(()) } else { self.stub_trial(toolchain) }
    }

    fn stub_trial(&self, toolchain: &Arc<Toolchain>) -> Result<()> {
        let language = &toolchain.language;
        if language.sample_stub.is_empty() {
            return Ok(());
        }
        let trial = toolchain.stub_trial.get_or_init(|| {
            let stub = SourceFile::named("stub", language, language.sample_stub.clone().into());
            let stubs = vec![vec![stub]];
            let interface = Some(Interface::Function);
            let inputs = BuildInputs { stubs, interface, ..BuildInputs::sample(language) };
            let (log, _) = compile(self, &mut self.sandbox.workspace()?, toolchain, &inputs)?;
            let title = &language.title;
            if log.ok && toolchain.is_c_compiler {
                let inputs = BuildInputs { interface: None, ..inputs };
                let (log, _) = compile(self, &mut self.sandbox.workspace()?, toolchain, &inputs)?;
                if log.interface != Some(Interface::Program) {
                    return Err(Error::machine(format!(
                        "the {title} tools cannot tell whether a source has a `main`, which needs \
                         the linker of GNU binutils; install that, or give --interface"
                    )));
                }
            }
            if log.ok {
                return Ok(());
            }
            let headline =
                format!("the {title} tools cannot link a stub even with a trivial program");
            Err(self.machine_fault(toolchain, &headline, &log.messages))
        });
        trial.clone()
    }

    fn run_trial(
        &self,
        toolchain: &Arc<Toolchain>,
        conditions: RunConditions,
        afresh: bool,
    ) -> Result<Trial> {
        let inputs = BuildInputs::sample(&toolchain.language);
        let (log, out) = self.build_in_cache(toolchain, &inputs, afresh)?;
        if !log.ok {
            return self.failed_build_trial(toolchain, &log.messages);
        }
        let program = Toolchain::program(toolchain, &self.sandbox, &inputs, &out)?;
        let mut workspace = self.sandbox.workspace()?;
        let limits = Limits { memory: conditions.memory, ..COMPILE_LIMITS };
        let mut spec = program.spec(&[], workspace.folder("solution")?, limits);
        spec.may_make_files = conditions.may_make_files;
        let run = workspace.run(spec)?;
        // A memory limit that leaves no room for a runtime is the task's choice.
        if run.succeeded() || run.exceeded == Some(Limit::Memory) {
            return Ok(Trial::Passed);
        }
        let said = format!("{}\nit {}", run.stderr.trim_end(), run.describe());
        // A task's own sample need only compile, so its failure alone proves nothing.
        let sample = &toolchain.language.sample;
        let is_built_in = Languages::built_in()?.iter().any(|row| row.sample == *sample);
        if !is_built_in && run.exit_code().is_some() && !is_denial(&said) {
            return Ok(Trial::Unclear(run.stderr));
        }
        let title = &toolchain.language.title;
        let headline = format!("the {title} runtime fails even on a trivial program");
        Err(self.machine_fault(toolchain, &headline, said.trim_start()))
    }

    /// The result of a trial in which the trivial program's build has failed with `messages`.
    fn failed_build_trial(&self, toolchain: &Toolchain, messages: &str) -> Result<Trial> {
        if toolchain.language.sample.is_empty() && !is_denial(messages) {
            return Ok(Trial::Unclear(messages.to_owned()));
        }
        let title = &toolchain.language.title;
        let headline = format!("the {title} tools fail even on a trivial program");
        Err(self.machine_fault(toolchain, &headline, messages))
    }

    /// Fails if the trial was unclear and what a failed solution `said` looks like the tools' failure.
    fn check_blame_is_clear(&self, toolchain: &Toolchain, trial: Trial, said: &str) -> Result<()> {
        let Trial::Unclear(of_empty) = trial else { return Ok(()) };
        let name = &toolchain.language.name;
        let is_same =
            !said.trim().is_empty() && of_empty.replace("probe", "solution").trim() == said.trim();
        if !is_same && !is_denial(said) {
            return Ok(());
        }
        Err(Error::machine(format!(
            "either the solution or the {} tools are at fault; \
             give [language.{name}] a `sample` to tell which:\n{}",
            toolchain.language.title,
            explain(&self.sandbox, toolchain, said)
        )))
    }

    fn machine_fault(&self, toolchain: &Toolchain, headline: &str, said: &str) -> Error {
        Error::machine(format!("{headline}:\n{}", explain(&self.sandbox, toolchain, said)))
    }
}

fn is_denial(said: &str) -> bool {
    let said = said.to_lowercase();
    let words: Vec<_> = said.split(|c: char| !c.is_alphanumeric()).collect();
    DENIALS.iter().any(|denial| {
        if denial.contains(' ') { said.contains(denial) } else { words.contains(denial) }
    })
}

/// What a tool `said`, and then what it was denied, as far as its words show that.
pub fn explain(sandbox: &Sandbox, toolchain: &Toolchain, said: &str) -> String {
    let mut explanation = String::new();
    let words = said.split(|c: char| c.is_whitespace() || "'\"`‘’()[]<>,:;=".contains(c));
    let mut paths: Vec<_> = words.map(|word| word.trim_end_matches('.')).collect();
    paths.retain(|word| word.starts_with('/') && word.len() > 1);
    paths.sort_unstable();
    paths.dedup();
    for word in paths {
        let path = Path::new(word);
        let is_ours = word.contains("/grader-scratch-") || word.contains("/builds/");
        if !is_ours && path.exists() && !sandbox.lets_read(path, &toolchain.reads) {
            explanation += &format!("\nThe sandbox does not let it read {word}.");
            if word.starts_with("/etc/") || word.starts_with("/opt/") {
                explanation += " The row's `reads` can allow that.";
            }
        }
    }
    let lowercase = said.to_lowercase();
    // The C library reads the bounds of the main thread's stack from that file.
    if said.contains("pthread_getattr_np") {
        explanation += "\nOnly the first process of a command may read /proc/self/maps. \
                 Make the tool a command of its own, or start it with `exec`.";
    }
    if toolchain.language.is_debug && ["libclang_rt", "asan"].iter().any(|name| said.contains(name))
    {
        explanation += "\n--debug needs the compiler's sanitizer libraries. For Clang, Debian has \
                        them in libclang-rt-dev; for GCC, Fedora has libasan and libubsan.";
    }
    if ["ran out of CPU time", "ran out of wall time"].iter().any(|words| said.contains(words)) {
        explanation += "\nOn a slow machine, --time-factor gives it more time.";
    }
    if lowercase.contains("function not implemented") {
        explanation += "\nThe sandbox denies a system call that it needs.";
    }
    if lowercase.contains("cross-device link")
        && sandbox.protection().is_ok_and(|own| own.landlock_abi == 1)
    {
        explanation += "\nLandlock 1 denies moving a file to another folder; Linux 5.19 allows it.";
    }
    // Reports show only the start of a long message, which must include the explanation.
    let most_lines = if explanation.is_empty() { usize::MAX } else { LINES_BEFORE_EXPLANATION };
    said.trim_end().lines().take(most_lines).collect::<Vec<_>>().join("\n") + &explanation
}
