//! What is done with a task's stubs once, and not for each solution.

use std::path::PathBuf;
use std::sync::Arc;

use super::BuildLog;
use super::build_cache::CachedBuild;
use super::compile::{Compilation, OUT};
use super::inputs::{BuildInputs, SourceFile};
use super::toolchain::Toolchain;
use super::trial::explain;
use crate::Engine;
use crate::cache::{self, Section};
use grader_base::error::{Error, Result};
use grader_base::hash;
use grader_base::text::Words;
use grader_sandbox::machine;

impl Engine {
    /// The log and the products of the row's `compile_stub`. There are none for a stub that does not
    /// compile by itself, such as one that includes the solution.
    pub(super) fn compiled_stub(
        &self,
        toolchain: &Arc<Toolchain>,
        solution: &BuildInputs,
        stub: &[SourceFile],
        flags: &[String],
    ) -> Result<Option<(BuildLog, PathBuf)>> {
        let steps = &toolchain.language.compile_stub;
        if steps.is_empty() {
            return Ok(None);
        }
        let Some((main, others)) = stub.split_first() else { return Ok(None) };
        let inputs = BuildInputs {
            companions: [&solution.companions, others].concat(),
            flags: flags.to_vec(),
            ..BuildInputs::whole_program(main.clone(), &toolchain.language)
        };
        let key = toolchain.build_key(hash::of_value(&("stub", &inputs)));
        let cached = CachedBuild::lock(&self.cache, key)?;
        if let Some(log) = cached.load() {
            return Ok(Some((log, cached.products())));
        }
        let mut workspace = self.sandbox.workspace()?;
        let mut compilation = Compilation::new(self, &mut workspace, toolchain, &inputs)?;
        compilation.start_afresh(&[])?;
        let log = compilation.run(steps, stub, BuildLog::default())?;
        if !log.ok {
            return Ok(None);
        }
        cached.save(&compilation.workdir.join(OUT), &log)?;
        Ok(Some((log, cached.products())))
    }

    /// Fails if a stub is broken, which is the task's fault.
    pub(super) fn check_stubs(
        &self,
        toolchain: &Arc<Toolchain>,
        inputs: &BuildInputs,
    ) -> Result<()> {
        let checked = ("sound stubs", &inputs.stubs, &inputs.source.name, &inputs.flags);
        let key = toolchain.build_key(hash::of_value(&checked));
        toolchain.checked_stubs.get(&key, || {
            let marker = self.cache.entry(Section::Hashes, key);
            if cache::load(&marker) == Some(key) {
                return Ok(());
            }
            for stub in &inputs.stubs {
                self.check_stub(toolchain, inputs, stub)?;
            }
            cache::save(&marker, &key)
        })
    }

    /// Fails if one stub does not compile. The solution is replaced by an empty file, so nothing
    /// that a contestant writes can change the result.
    fn check_stub(
        &self,
        toolchain: &Arc<Toolchain>,
        inputs: &BuildInputs,
        stub: &[SourceFile],
    ) -> Result<()> {
        let language = &toolchain.language;
        let name = &stub[0].name;
        let empty = SourceFile { name: inputs.source.name.clone(), content: Vec::new() };
        let no_solution = BuildInputs::whole_program(empty, language);
        let mut workspace = self.sandbox.workspace()?;
        let mut compilation = Compilation::new(self, &mut workspace, toolchain, &no_solution)?;
        let mut first_messages = None;
        for more_flags in [&Words::default()].into_iter().chain(&language.retry_flags) {
            compilation.flags = [&inputs.flags[..], &more_flags.0].concat();
            compilation.start_afresh(stub)?;
            let log = compilation.run(&language.check_stub, stub, BuildLog::default())?;
            if log.ok {
                return Ok(());
            }
            if compilation.has_crashed {
                let said = explain(&self.sandbox, toolchain, &log.messages);
                return Err(Error::machine(format!(
                    "the check of the stub {name} crashed:\n{said}"
                )));
            }
            first_messages.get_or_insert(log.messages);
        }
        machine::check_disk_room(&compilation.workdir)?;
        let messages = first_messages.unwrap_or_default();
        Err(Error::task(format!("the stub {name} does not compile:\n{}", messages.trim_end())))
    }
}
