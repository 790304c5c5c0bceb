//! Runs a language's commands on a build's inputs, trying each stub and set of flags in turn.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::BuildLog;
use super::inputs::{BuildInputs, SourceFile};
use super::precompiled::{self, Precompiled};
use super::toolchain::Toolchain;
use crate::Engine;
use crate::language::Interface;
use grader_base::error::{Blame, Cannot, Result};
use grader_base::files::{self, folder_of};
use grader_base::text::Words;
use grader_sandbox::{Spec, Workspace, machine};

/// The folder, inside the build's own, for all that the program needs to run.
pub const OUT: &str = "out";

/// What a row's `compile_stub` leaves in [`OUT`].
const STUB_OBJECT: &str = "stub.o";

/// Returns the build's log and, if it succeeded, a folder in `workspace` with its products.
pub fn compile(
    engine: &Engine,
    workspace: &mut Workspace,
    toolchain: &Arc<Toolchain>,
    inputs: &BuildInputs,
) -> Result<(BuildLog, PathBuf)> {
    let mut compilation = Compilation::new(engine, workspace, toolchain, inputs)?;
    let mut log = compilation.try_each_stub()?;
    for (index, more_flags) in toolchain.language.retry_flags.iter().enumerate() {
        if log.ok || compilation.hit_limit {
            break;
        }
        compilation.flags = [&inputs.flags[..], &more_flags.0].concat();
        let retried = compilation.try_each_stub()?;
        // The later flags may be unknown to an old compiler, whose error would hide the real one.
        if retried.ok || index == 0 {
            log = retried;
        }
    }
    if !log.ok {
        machine::check_disk_room(&compilation.workdir)?;
    }
    Ok((log, compilation.workdir.join(OUT)))
}

/// The state of one build, over all the stubs and flags that it tries.
pub struct Compilation<'a, 'w> {
    engine: &'a Engine,
    workspace: &'a mut Workspace<'w>,
    toolchain: &'a Arc<Toolchain>,
    inputs: &'a BuildInputs,
    pub workdir: PathBuf,
    pub flags: Vec<String>,
    /// True once a command has exceeded a limit. Any further attempt would exceed it too.
    hit_limit: bool,
    /// True if the last command died or could not start, and so said nothing about its sources.
    pub has_crashed: bool,
    /// True while the folder has the object file of the stub that is being tried.
    has_stub_object: bool,
}

impl<'a, 'w> Compilation<'a, 'w> {
    pub fn new(
        engine: &'a Engine,
        workspace: &'a mut Workspace<'w>,
        toolchain: &'a Arc<Toolchain>,
        inputs: &'a BuildInputs,
    ) -> Result<Self> {
        let workdir = workspace.folder("build")?;
        let flags = inputs.flags.clone();
        Ok(Self {
            engine,
            workspace,
            toolchain,
            inputs,
            workdir,
            flags,
            hit_limit: false,
            has_crashed: false,
            has_stub_object: false,
        })
    }

    /// The log of the first stub that links. Failing that, the log of the first failure, where a
    /// failure to link goes before a failure to compile.
    fn try_each_stub(&mut self) -> Result<BuildLog> {
        let inputs = self.inputs;
        let language = &self.toolchain.language;
        let no_stub = [Vec::new()];
        let stubs = if inputs.stubs.is_empty() { &no_stub[..] } else { &inputs.stubs };
        let mut compile_failure = None;
        let mut link_failure = None;
        // Stubs that differ only in their main file share one compilation of the solution.
        for similar in stubs.chunk_by(|a, b| a.get(1..) == b.get(1..)) {
            if compile_failure.is_some()
                && link_failure.is_none()
                && self.compiles_alike(&stubs[0], &similar[0])
            {
                continue;
            }
            let mut compiled = self.compile_source(&similar[0])?;
            if self.hit_limit {
                return Ok(compiled);
            }
            if !compiled.ok {
                compile_failure.get_or_insert(compiled);
                continue;
            }
            compiled.interface = Some(self.interface(&similar[0])?);
            if compiled.interface == Some(Interface::Program) {
                return self.run(&language.program, &similar[0], compiled);
            }
            for stub in similar {
                let linked = self.link(stub, compiled.clone())?;
                if linked.ok || self.hit_limit {
                    return Ok(linked);
                }
                link_failure.get_or_insert(linked);
            }
        }
        Ok(link_failure.or(compile_failure).unwrap_or_default())
    }

    /// Whether two stubs differ only in their main files, and in headers that nothing includes.
    fn compiles_alike(&self, first: &[SourceFile], second: &[SourceFile]) -> bool {
        let (first, second) = (&first[1..], &second[1..]);
        let inputs = self.inputs;
        let language = &self.toolchain.language;
        let is_included = |header: &SourceFile| {
            let files = inputs.companions.iter().chain(first).chain(second).chain([&inputs.source]);
            let mut others = files.filter(|file| file.name != header.name);
            others.any(|file| String::from_utf8_lossy(&file.content).contains(&header.name))
        };
        let mut differing = first
            .iter()
            .chain(second)
            .filter(|file| !(first.contains(file) && second.contains(file)));
        differing.all(|file| language.is_header(Path::new(&file.name)) && !is_included(file))
    }

    /// Runs the row's `compile` commands. If they fail with a precompiled header, and not plainly for an
    /// error in the source, they are run again without it.
    fn compile_source(&mut self, stub: &[SourceFile]) -> Result<BuildLog> {
        let steps = &self.toolchain.language.compile;
        let start =
            BuildLog { compiler: Some(self.toolchain.version.clone()), ..BuildLog::default() };
        self.start_afresh(stub)?;
        if let Some(header) =
            Precompiled::find(self.engine, self.toolchain, self.inputs, stub, &self.flags)
        {
            let link = header.link_into(&self.workdir)?;
            let log = self.run_with(steps, stub, start.clone(), &|spec| header.offer(spec))?;
            let has_source_error = !log.ok
                && !self.hit_limit
                && precompiled::is_error_in(&self.inputs.source, &log.messages);
            if log.ok || has_source_error {
                files::remove(&link).cannot(Blame::Machine, "remove", &link)?;
                return Ok(BuildLog { has_source_error, ..log });
            }
            self.hit_limit = false;
            self.start_afresh(stub)?;
        }
        self.run(steps, stub, start)
    }

    /// Runs the row's `function` commands.
    fn link(&mut self, stub: &[SourceFile], mut log: BuildLog) -> Result<BuildLog> {
        self.write(stub.first())?;
        self.has_stub_object = false;
        if let Some((own, out)) =
            self.engine.compiled_stub(self.toolchain, self.inputs, stub, &self.flags)?
            && let Ok(content) = fs::read(out.join(STUB_OBJECT))
        {
            self.write([&SourceFile { name: STUB_OBJECT.into(), content }])?;
            self.has_stub_object = true;
            log.messages += &own.messages;
            log.commands.extend(own.commands);
        }
        self.run(&self.toolchain.language.function, stub, log)
    }

    /// Whether the solution is a whole program or a function, as given or as `has_main` finds.
    fn interface(&mut self, stub: &[SourceFile]) -> Result<Interface> {
        if let Some(interface) = self.inputs.interface {
            return Ok(interface);
        }
        let has_main_command = &self.toolchain.language.has_main;
        if has_main_command.0.is_empty() {
            return Ok(Interface::Function);
        }
        let has_main =
            self.run(std::slice::from_ref(has_main_command), stub, BuildLog::default())?.ok;
        // If that command exceeded a limit, the real build will do so too, and its log will say so.
        self.hit_limit = false;
        // That command may have run the solution, which must leave nothing behind.
        if self.toolchain.language.compile.is_empty() {
            self.start_afresh(stub)?;
        }
        Ok(if has_main { Interface::Program } else { Interface::Function })
    }

    /// Empties the build's folder, and writes all the sources into it.
    pub fn start_afresh(&mut self, stub: &[SourceFile]) -> Result<()> {
        let out = self.workspace.folder("build")?.join(OUT);
        fs::create_dir(&out).cannot(Blame::Machine, "create", &out)?;
        for (name, text) in self.toolchain.language.scripts() {
            self.write([&SourceFile { name: name.into(), content: text.into() }])?;
        }
        self.write(self.inputs.companions.iter().chain(stub).chain([&self.inputs.source]))
    }

    fn write<'f>(&self, sources: impl IntoIterator<Item = &'f SourceFile>) -> Result<()> {
        for file in sources {
            let path = self.workdir.join(&file.name);
            // Removed first, so that a link left by an earlier command is never written through.
            fs::create_dir_all(folder_of(&path))
                .and_then(|()| files::remove(&path))
                .and_then(|()| fs::write(&path, &file.content))
                .cannot(Blame::Machine, "write", &path)?;
        }
        Ok(())
    }

    /// Runs `steps` until one fails, and adds them and their messages to `log`.
    pub fn run(&mut self, steps: &[Words], stub: &[SourceFile], log: BuildLog) -> Result<BuildLog> {
        self.run_with(steps, stub, log, &|_| {})
    }

    /// As [`Self::run`], with a change to the way in which each command is run.
    pub fn run_with(
        &mut self,
        steps: &[Words],
        stub: &[SourceFile],
        mut log: BuildLog,
        change: &dyn Fn(&mut Spec),
    ) -> Result<BuildLog> {
        let source = &self.inputs.source;
        let stub = stub.first().map_or("", |main| &main.name);
        let values = [
            ("{source}", &*source.name),
            ("{name}", source.stem()),
            ("{stub}", stub),
            ("{stub_object}", if self.has_stub_object { STUB_OBJECT } else { stub }),
        ];
        let fitted = self.toolchain.fit(&self.engine.sandbox, self.workspace, &self.flags)?;
        (log.ok, log.remarks) = (true, fitted.remarks);
        for step in steps {
            let mut argv = self.toolchain.command(step, &fitted.flags, &values)?;
            if let Some(place) = argv.iter().position(|word| word == "{others}") {
                // A name that starts with `-` must not look like a flag.
                let others = self.inputs.other_sources.iter().map(|name| format!("./{name}"));
                argv.splice(place..=place, others);
            }
            let mut spec =
                self.toolchain.spec(&self.engine.sandbox, &argv, &self.workdir, self.inputs.limits);
            change(&mut spec);
            let run = self.workspace.run(spec)?;
            argv[0] = files::name_of(Path::new(&argv[0]));
            log.messages += &run.stderr.replace(&format!("{}/", self.workdir.display()), "");
            if run.exit_code().is_none() {
                log.messages += &format!("\n{} {}\n", argv[0], run.describe());
                self.hit_limit = true;
            }
            // A shell exits with 126 or more for a child that died or could not start.
            self.has_crashed =
                run.exceeded.is_none() && run.exit_code().is_none_or(|code| code >= 126);
            log.commands.push(Words(argv).to_string());
            if !run.succeeded() {
                return Ok(BuildLog { ok: false, ..log });
            }
        }
        Ok(log)
    }
}
