//! Builds solutions and helpers, each once.

use std::path::Path;
use std::sync::Arc;

use blake3::Hash;

use super::compile::compile;
use super::order::Order;
use super::store::Slot;
use super::toolchain::{Blanks, Toolchain};
use super::{Build, Program, executable, file_name, tools};
use crate::cache::Cache;
use crate::error::{Blame, Cannot, Error, Result};
use crate::language::{Interface, Language};
use crate::sandbox::{Role, Sandbox};
use crate::sync::Memo;
use crate::task::{Call, Helper, Task};
use crate::{bounds, digest};

/// What the user has said about a solution that is otherwise found out.
#[derive(Clone, Debug, Default)]
pub struct Choice {
    pub language: Option<String>,
    pub interface: Option<Interface>,
}

pub struct Workshop {
    pub sandbox: Sandbox,
    pub cache: Cache,
    toolchains: Memo<String, Result<Arc<Toolchain>>>,
    tried: Memo<String, Result<()>>,
    helpers: Memo<Helper, Result<Build>>,
    models: Memo<Helper, Result<Build>>,
}

impl Workshop {
    pub fn new(sandbox: Sandbox, cache: Cache) -> Self {
        let (toolchains, tried, helpers, models) = Default::default();
        Self { sandbox, cache, toolchains, tried, helpers, models }
    }

    /// A compile error is a [`Build`] without a program. An error is never a verdict.
    pub fn solution(&self, task: &Task, path: &Path, choice: &Choice) -> Result<Build> {
        match task.languages.choose(path, choice.language.as_deref()).map_err(Error::usage)? {
            Some(language) => self.build(
                language,
                &Order::solution(task, path, language, choice.interface)?,
                path,
            ),
            None if choice.interface.or(task.interface) == Some(Interface::Function) => {
                let cause = "a function is wanted, so it must be source code; \
                             --interface program runs it as it is";
                Err(cause).cannot(Blame::Submission, "grade", path)
            }
            None => executable::adopt(&task.languages, path, Blame::Submission),
        }
    }

    /// Changes whenever the solution's build would, but builds nothing.
    pub fn solution_key(&self, task: &Task, path: &Path, choice: &Choice) -> Result<Hash> {
        let Some(language) =
            task.languages.choose(path, choice.language.as_deref()).map_err(Error::usage)?
        else {
            return Ok(self.solution(task, path, choice)?.source_hash);
        };
        let order = Order::solution(task, path, language, choice.interface)?;
        Ok(self.toolchain(language)?.key(order.hash()))
    }

    /// A checker, manager, validator, generator or shrinker.
    pub fn helper(&self, task: &Task, call: &Call) -> Result<Program> {
        let program = self.whole_program(task, &call.helper)?.ready(&call.helper.source)?;
        Ok(Program { args: call.args.clone(), role: Role::Tool, ..program })
    }

    /// A model given as a file is built as a contestant's would be, so it may be a function.
    pub fn model(&self, task: &Task) -> Result<Build> {
        let Call { helper, args } =
            task.model.as_ref().ok_or_else(|| Error::task("the task names no model solution"))?;
        let build = match helper.name {
            Some(_) => self.whole_program(task, helper),
            None => {
                self.models.get(helper, || self.solution(task, &helper.source, &Choice::default()))
            }
        }?;
        let program = Program { args: args.clone(), ..build.clone().ready(&helper.source)? };
        Ok(Build { program: Some(program), ..build })
    }

    pub fn model_program(&self, task: &Task) -> Result<Program> {
        self.model(task)?.ready(Path::new("the model"))
    }

    /// The path and version of the language's tool, once it has built a trivial program.
    pub fn examine(&self, language: &Language) -> Result<(String, String)> {
        let toolchain = self.toolchain(language)?;
        self.try_out(&toolchain)?;
        Ok((toolchain.tool.display().to_string(), toolchain.version.clone()))
    }

    fn whole_program(&self, task: &Task, helper: &Helper) -> Result<Build> {
        self.helpers.get(helper, || {
            let source = &helper.source;
            let language =
                task.languages.choose(source, helper.language.as_deref()).map_err(Error::task)?;
            let buildable = || {
                source.exists() && language.is_none_or(|language| self.toolchain(language).is_ok())
            };
            match (&helper.installed, language) {
                (Some(command), _) if !buildable() => {
                    let missing = format!(
                        "the task needs the command `{command}`; \
                         install it beside the grader or on the PATH"
                    );
                    let path = tools::find_installed(command).ok_or(Error::machine(missing))?;
                    executable::adopt(&task.languages, &path, Blame::Machine)
                }
                (_, Some(language)) => {
                    self.build(language, &Order::helper(task, helper, language)?, source)
                }
                (_, None) => executable::adopt(&task.languages, source, Blame::Task),
            }
        })
    }

    fn toolchain(&self, language: &Language) -> Result<Arc<Toolchain>> {
        self.toolchains
            .get(&language.name, || Toolchain::find(&self.sandbox, language).map(Arc::new))
    }

    /// Fails if the tools cannot build anything, which is then nobody's compile error.
    fn try_out(&self, toolchain: &Toolchain) -> Result<()> {
        let language = &toolchain.language;
        if language.sample.is_empty() {
            return Ok(());
        }
        self.tried.get(&language.name, || {
            // Not from the cache, which would show only that they once worked.
            let (account, _) = compile(
                &self.sandbox,
                &mut self.sandbox.cell()?,
                toolchain,
                &Order::sample(language),
            )?;
            let broken = format!(
                "the {} tools fail even on a trivial program:\n{}",
                language.title,
                account.log.trim_end()
            );
            if account.ok { Ok(()) } else { Err(Error::machine(broken)) }
        })
    }

    fn build(&self, language: &Language, order: &Order, source: &Path) -> Result<Build> {
        let toolchain = self.toolchain(language)?;
        let sources = order.hash();
        let slot = Slot::lock(&self.cache, toolchain.key(sources))?;
        let account = match slot.recall() {
            Some(account) => account,
            None => {
                let mut cell = self.sandbox.cell()?;
                let compiled = compile(&self.sandbox, &mut cell, &toolchain, order);
                if !compiled.as_ref().is_ok_and(|(account, _)| account.ok) {
                    self.try_out(&toolchain)?;
                }
                let (account, built) = compiled?;
                if account.ok {
                    slot.keep(&built, &account)?;
                }
                account
            }
        };
        let out = slot.products();
        let words = [("{out}", &*out.to_string_lossy()), ("{name}", order.source.stem())];
        let program = Program {
            title: file_name(source),
            sources,
            command: toolchain
                .command(&language.run, &Blanks { flags: &order.flags, words: &words })?,
            args: Vec::new(),
            reads: toolchain.reads.iter().cloned().chain([out.clone()]).collect(),
            role: Role::Solution,
            out_of_memory: language.out_of_memory.clone(),
        };
        Ok(Build {
            language: language.name.clone(),
            source_hash: digest::of_file(source, bounds::SOURCE).cannot(
                Blame::Usage,
                "read",
                source,
            )?,
            program: account.ok.then_some(program),
            compile: account,
        })
    }
}
