//! Builds programs from source, or finds them in the cache.

mod build_cache;
mod c_compiler;
mod compile;
mod executable;
mod flags;
mod includes;
mod inputs;
mod loading;
mod precompiled;
mod stubs;
mod toolchain;
mod tools;
mod trial;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use blake3::Hash;
use serde::{Deserialize, Serialize};

pub use executable::is_runnable;
pub use inputs::{BuildInputs, SourceFile};
pub(super) use precompiled::WantedHeaders;
pub use toolchain::Toolchain;
pub use tools::find_installed;
pub use trial::RunConditions;

use super::{Engine, Program, SourceName};
use crate::language::{Interface, Language};
use build_cache::CachedBuild;
use compile::compile;
use grader_base::error::Result;
use grader_base::sync::Memo;
use grader_base::{files, hash};

/// The result of building one source file.
#[derive(Clone)]
pub struct Build {
    pub language: String,
    pub source_hash: Hash,
    pub log: BuildLog,
    /// Absent after a compile error.
    pub program: Option<Program>,
}

/// What a build did, and what its tools said.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct BuildLog {
    pub ok: bool,
    pub messages: String,
    /// Absent if the source did not compile far enough to tell.
    pub interface: Option<Interface>,
    /// The first line of the compiler's version text.
    pub compiler: Option<String>,
    pub commands: Vec<String>,
    /// Where this machine's compiler could not do as the flags ask.
    #[serde(default)]
    pub remarks: Vec<String>,
    /// True if it has failed with a plain error in the source, so the tools need not be checked.
    #[serde(skip)]
    has_source_error: bool,
}

/// The tools found so far, by the hash of their language's row: two tasks may use a name
/// differently.
pub(super) type Toolchains = Memo<Hash, Result<Arc<Toolchain>>>;

impl Engine {
    /// Builds the source at `path`. A compile error is a [`Build`] without a program.
    pub fn build(&self, language: &Language, inputs: &BuildInputs, path: &Path) -> Result<Build> {
        let toolchain = self.toolchain(language)?;
        let (mut log, out) = self.build_in_cache(&toolchain, inputs, false)?;
        for remark in &log.remarks {
            self.remarks_made.get(remark, || self.progress.note(remark));
        }
        let mut names = vec![inputs.source.name.clone()];
        let has_stub = log.ok && log.interface == Some(Interface::Function);
        if !language.main_name.is_empty() && !has_stub {
            names.push(language.main_name.clone());
        }
        let source_name = SourceName::new(path, names, &out);
        if !log.ok {
            if !log.has_source_error {
                self.check_tools(&toolchain, inputs, &log.messages)?;
            }
            if log.interface != Some(Interface::Program) {
                self.check_stubs(&toolchain, inputs)?;
            }
        }
        log.messages = source_name.rewrite(&log.messages);
        let mut program = None;
        if log.ok {
            let built = Toolchain::program(&toolchain, &self.sandbox, inputs, &out)?;
            program = Some(Program { title: files::name_of(path), source_name, ..built });
        }
        Ok(Build { language: language.name.clone(), source_hash: inputs.source_hash, log, program })
    }

    /// A hash that changes whenever the build would. Nothing is built.
    pub fn build_key(&self, language: &Language, inputs: &BuildInputs) -> Result<Hash> {
        Ok(self.toolchain(language)?.build_key(inputs.hash()))
    }

    pub fn has_tools(&self, language: &Language) -> bool {
        self.toolchain(language).is_ok()
    }

    /// The build's log, and the folder of its products if it has succeeded.
    fn build_in_cache(
        &self,
        toolchain: &Arc<Toolchain>,
        inputs: &BuildInputs,
        afresh: bool,
    ) -> Result<(BuildLog, PathBuf)> {
        let cached = CachedBuild::lock(&self.cache, toolchain.build_key(inputs.hash()))?;
        let saved = cached.load();
        if !afresh && let Some(log) = saved {
            return Ok((log, cached.products()));
        }
        let mut workspace = self.sandbox.workspace()?;
        let (log, products) = compile(self, &mut workspace, toolchain, inputs)?;
        // Another grader may be running the products that are already here.
        if log.ok && saved.is_none() {
            cached.save(&products, &log)?;
        }
        Ok((log, cached.products()))
    }

    fn toolchain(&self, language: &Language) -> Result<Arc<Toolchain>> {
        self.toolchains.get(&hash::of_value(language), || {
            let toolchain = Toolchain::find(&self.sandbox, language)?;
            if let Some(environment) = tools::passed_over(&language.tool, &toolchain.tool) {
                let named = environment.join("bin").join(&language.tool);
                self.progress.warn(&format!(
                    "the virtual environment {} is not used; to use it, set tool = {named:?} \
                     under [language.{}]",
                    environment.display(),
                    language.name
                ));
            }
            Ok(Arc::new(toolchain))
        })
    }
}
