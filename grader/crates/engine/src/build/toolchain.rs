//! A language's tools as they are on this machine.

use std::collections::BTreeMap;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use blake3::Hash;

use super::c_compiler::{self, Needs, SUBSTITUTES};
use super::flags::Fitted;
use super::inputs::BuildInputs;
use super::trial::{self, RunConditions, Trial};
use super::{loading, tools};
use crate::SourceName;
use crate::language::{Language, SCRIPTS_ROW};
use crate::program::{Heap, Program, fill_sizes};
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files::folder_of;
use grader_base::hash;
use grader_base::limits::Limits;
use grader_base::sync::Memo;
use grader_base::text::{Words, fill};
use grader_sandbox::{Role, SEARCH_PATH, Sandbox, Spec};

pub struct Toolchain {
    pub language: Language,
    pub tool: PathBuf,
    /// The first line of the tool's version text.
    pub version: String,
    /// What the tools and their programs may read, besides the system's folders.
    pub reads: Vec<PathBuf>,
    /// Whether the tool is GCC or Clang, whose flags are fitted to it.
    pub(super) is_c_compiler: bool,
    pub(super) fitted_flags: Memo<String, Result<Fitted>>,
    /// What the C compiler needs that the tool is, or that it calls.
    needs: Needs,
    /// What building a trivial program has shown, once that has been tried.
    pub(super) build_trial: OnceLock<Result<Trial>>,
    pub(super) stub_trial: OnceLock<Result<()>>,
    pub(super) run_trials: Memo<RunConditions, Result<Trial>>,
    /// Whether each set of stubs is sound, by its hash.
    pub(super) checked_stubs: Memo<Hash, Result<()>>,
    /// A hash of the language's row and of the tool's file.
    identity: Hash,
    /// The folder that the tool is in, after following links.
    bin: PathBuf,
}

impl Toolchain {
    pub fn find(sandbox: &Sandbox, language: &Language) -> Result<Self> {
        let tool = find_command(language, &language.tool)?;
        let real = tool.canonicalize().cannot(Blame::Machine, "read", &tool)?;
        let file = real.metadata().cannot(Blame::Machine, "read", &real)?;
        let file = (real.to_string_lossy(), file.len(), file.mtime(), file.mtime_nsec());
        let scripts = language.scripts();
        let is_c_compiler = c_compiler::is_named(&language.tool);
        let needs = c_needs(sandbox, language, &tool);
        let mut reads = sandbox.named_by_row(&language.reads);
        reads.extend(needs.reads.iter().cloned());
        let has_told_all = is_c_compiler && !needs.reads.is_empty() && !tools::is_script(&tool);
        if !has_told_all {
            reads.extend(tools::installation(&tool));
            reads.extend(c_compiler::sysroots(&tool).into_iter().filter(|_| is_c_compiler));
        }
        let identity = hash::of_value(&(env!("CARGO_PKG_VERSION"), language, scripts, file));
        let mut language = language.clone();
        // A `build` script may call any compiler, and Rust's is usually outside the system's folders.
        if language.name == SCRIPTS_ROW
            && let Ok(rustc) = find_command(&language, "rustc")
        {
            reads.extend(tools::installation(&rustc));
            let path = needs.environment.get("PATH").map_or(SEARCH_PATH, String::as_str);
            let path = format!("{path}:{}", folder_of(&rustc).display());
            language.environment.entry("PATH".into()).or_insert(path);
        }
        let mut toolchain = Self {
            language: language.clone(),
            tool,
            version: language.tool.clone(),
            reads: sandbox.without_secrets(&reads),
            is_c_compiler,
            fitted_flags: Memo::default(),
            needs,
            build_trial: OnceLock::new(),
            stub_trial: OnceLock::new(),
            run_trials: Memo::default(),
            checked_stubs: Memo::default(),
            identity,
            bin: folder_of(&real).to_owned(),
        };
        if !language.version.0.is_empty() {
            toolchain.version = toolchain.ask_version(sandbox)?;
        }
        Ok(toolchain)
    }

    fn ask_version(&self, sandbox: &Sandbox) -> Result<String> {
        let mut workspace = sandbox.workspace()?;
        let argv = self.command(&self.language.version, &[], &[])?;
        let limits = self.language.compile_limits();
        let spec = self.spec(sandbox, &argv, &workspace.folder("build")?, limits);
        let run = workspace.run(spec)?;
        if !run.succeeded() {
            let tool = self.tool.display();
            let how = trial::explain(sandbox, self, &run.explain());
            return Err(Error::machine(format!("{tool}, asked for its version, {how}")));
        }
        Ok(run.stderr.lines().next().unwrap_or_default().trim().to_owned())
    }

    /// The name in the cache of what these tools build from the sources with this hash.
    pub fn build_key(&self, sources: Hash) -> Hash {
        hash::of_value(&(self.identity, &self.version, sources))
    }

    /// A command of the row, with its placeholders filled in. A word that becomes empty is dropped.
    pub fn command(
        &self,
        template: &Words,
        flags: &[String],
        values: &[(&str, &str)],
    ) -> Result<Vec<String>> {
        let tool = self.tool.to_string_lossy();
        let bin = self.bin.to_string_lossy();
        let values = [&[("{tool}", &*tool), ("{bin}", &*bin)], values].concat();
        let mut argv = Vec::new();
        for word in &template.0 {
            match word.as_str() {
                "{flags}" => argv.extend_from_slice(flags),
                _ => argv.push(fill(word, &values)),
            }
        }
        argv.retain(|word| !word.is_empty());
        if let Some(first) = argv.first_mut().filter(|first| !first.contains('/')) {
            let own = self.needs.objcopy.clone().filter(|_| first == "objcopy");
            let found = own.map_or_else(|| find_command(&self.language, first), Ok)?;
            *first = found.to_string_lossy().into_owned();
        }
        Ok(argv)
    }

    /// A run of one command of a build.
    pub fn spec(&self, sandbox: &Sandbox, argv: &[String], workdir: &Path, limits: Limits) -> Spec {
        let mut spec = Spec::new(argv.to_vec(), workdir.to_owned(), Role::Tool, limits);
        for (name, value) in self.environment(&workdir.join("out")) {
            spec.environment.insert(name, fill_sizes(&value, limits.memory, Heap::USUAL));
        }
        Spec { reads: self.reads_of(sandbox, argv), has_runtime: true, ..spec }
    }

    /// The program that was built from `inputs` into the folder `out`.
    pub fn program(
        this: &Arc<Self>,
        sandbox: &Sandbox,
        inputs: &BuildInputs,
        out: &Path,
    ) -> Result<Program> {
        let values = [("{out}", &*out.to_string_lossy()), ("{name}", inputs.source.stem())];
        let command = this.command(&this.language.run, &inputs.flags, &values)?;
        let executable = Path::new(command.first().map_or("", String::as_str));
        let is_product = executable.starts_with(out);
        let has_runtime = !(is_product && loading::is_static(executable));
        let is_script = is_product && tools::is_script(executable);
        let mut reads = if !has_runtime {
            this.reads.clone()
        } else if is_product {
            this.reads_of(sandbox, &[])
        } else {
            this.reads_of(sandbox, &command)
        };
        // Every program may read the system's folders already, and each path here costs time at
        // every start.
        reads.retain(|path| !sandbox.is_system(path));
        reads.push(out.to_owned());
        Ok(Program {
            title: inputs.source.name.clone(),
            source_name: SourceName::default(),
            sources: inputs.hash(),
            args: Vec::new(),
            role: if is_script { Role::Script } else { Role::Solution },
            command,
            reads,
            environment: this.environment(out),
            has_runtime,
            heap: Heap::USUAL,
            out_of_memory: this.language.out_of_memory.clone(),
            toolchain: Some(this.clone()),
        })
    }

    fn reads_of(&self, sandbox: &Sandbox, argv: &[String]) -> Vec<PathBuf> {
        let mut reads = [&self.reads, sandbox.runtime_settings()].concat();
        if let Some(command) = argv.first().filter(|command| command.starts_with('/'))
            && !self.needs.reads.contains(&command.into())
        {
            reads.extend(sandbox.without_secrets(&tools::installation(Path::new(command))));
        }
        reads
    }

    fn environment(&self, out: &Path) -> BTreeMap<String, String> {
        let [tool, bin, out] = [&self.tool, &self.bin, out].map(Path::to_string_lossy);
        let values = [("{tool}", &*tool), ("{bin}", &*bin), ("{out}", &*out)];
        let variables = self.language.environment.iter();
        let variables = self.needs.environment.iter().chain(variables);
        variables.map(|(name, value)| (name.clone(), fill(value, &values))).collect()
    }
}

/// What the C compiler needs that `tool` is, or that it links or builds with. One in the system's
/// folders needs nothing more, and one that a task names by its path is not trusted to say.
fn c_needs(sandbox: &Sandbox, language: &Language, tool: &Path) -> Needs {
    let command = match language.tool.as_str() {
        "rustc" => "cc",
        _ if language.name == SCRIPTS_ROW => "g++",
        own if c_compiler::is_named(own) && !own.contains('/') => own,
        _ => return Needs::default(),
    };
    let compiler =
        if command == language.tool { Some(tool.to_owned()) } else { tools::find(command) };
    let is_elsewhere =
        |path: &PathBuf| path.canonicalize().is_ok_and(|real| !sandbox.is_system(&real));
    let compiler = compiler.filter(is_elsewhere);
    compiler.map(|path| c_compiler::ask(&path, command.contains("++"))).unwrap_or_default()
}

/// The path of a command that `language` needs. The error says how to install it.
fn find_command(language: &Language, command: &str) -> Result<PathBuf> {
    let substitute = SUBSTITUTES.iter().find(|(usual, _)| *usual == command);
    tools::find(command).or_else(|| tools::find(substitute?.1)).ok_or_else(|| {
        let lack = if command.contains('/') {
            "is not the absolute path of an executable"
        } else {
            "is not on the PATH"
        };
        let mut message = format!("{} needs `{command}`, which {lack}", language.title);
        if !language.install.is_empty() {
            message += &format!("; get it with: {}", language.install);
        }
        Error::machine(message)
    })
}
