//! Runs a language's commands on an [`Order`], trying each stub and set of flags in turn.

use std::fs;
use std::path::{Path, PathBuf};

use super::file_name;
use super::order::{Order, SourceFile};
use super::toolchain::{Blanks, Toolchain};
use crate::error::{Blame, Cannot, Error, Result};
use crate::files::{self, folder_of};
use crate::language::Interface;
use crate::report::Compile;
use crate::sandbox::{Cell, Sandbox, machine};
use crate::text::Words;

/// The folder, inside the build's own, for all that the program needs to run.
const OUT: &str = "out";

/// Returns the account of the build and, if it succeeded, a folder in `cell` with its products.
pub fn compile(
    sandbox: &Sandbox,
    cell: &mut Cell,
    toolchain: &Toolchain,
    order: &Order,
) -> Result<(Compile, PathBuf)> {
    let workdir = cell.folder("build")?;
    let mut bench = Bench { sandbox, cell, toolchain, order, workdir, stopped: false };
    let mut account = Compile::default();
    let retries =
        toolchain.language.retry_flags.iter().map(|more| [&order.flags[..], &more.0].concat());
    for flags in [order.flags.clone()].into_iter().chain(retries) {
        account = bench.try_stubs(&flags)?;
        if account.ok || bench.stopped {
            break;
        }
    }
    if !account.ok {
        machine::check_disk_room(&bench.workdir)?;
        if account.interface.as_deref() == Some(Interface::Function.name()) {
            bench.check_stub()?;
        }
    }
    Ok((account, bench.workdir.join(OUT)))
}

struct Bench<'a, 'cell> {
    sandbox: &'a Sandbox,
    cell: &'a mut Cell<'cell>,
    toolchain: &'a Toolchain,
    order: &'a Order,
    workdir: PathBuf,
    /// A command hit a limit, as it would in any further attempt.
    stopped: bool,
}

impl Bench<'_, '_> {
    /// The first attempt that succeeds; else the first that got as far as linking; else the first.
    fn try_stubs(&mut self, flags: &[String]) -> Result<Compile> {
        let (order, language) = (self.order, &self.toolchain.language);
        let no_stub = [Vec::new()];
        let stubs = if order.stubs.is_empty() { &no_stub[..] } else { &order.stubs };
        let (mut first, mut first_linked) = (None, None);
        // Stubs that differ only in their entry share one compilation of the solution.
        for alike in stubs.chunk_by(|a, b| a.get(1..) == b.get(1..)) {
            self.stage(&alike[0])?;
            let mut compiled =
                Compile { compiler: Some(self.toolchain.version.clone()), ..Compile::default() };
            self.run(&language.compile, flags, &alike[0], &mut compiled)?;
            let interface = compiled.ok.then(|| self.interface(flags, &alike[0])).transpose()?;
            for stub in alike {
                let Some(interface) = interface.filter(|_| !self.stopped) else { break };
                let mut linked =
                    Compile { interface: Some(interface.name().into()), ..compiled.clone() };
                self.write(stub.first())?;
                let steps = if interface == Interface::Program {
                    &language.program
                } else {
                    &language.function
                };
                self.run(steps, flags, stub, &mut linked)?;
                // No other stub can help a whole program that has compiled.
                if linked.ok || interface == Interface::Program || self.stopped {
                    return Ok(linked);
                }
                first_linked.get_or_insert(linked);
            }
            if self.stopped {
                return Ok(Compile { ok: false, ..compiled });
            }
            first.get_or_insert(compiled);
        }
        Ok(first_linked.or(first).unwrap_or_default())
    }

    /// Fails if the first stub is faulty in itself, which is no contestant's compile error.
    fn check_stub(&mut self) -> Result<()> {
        let (order, mut account) = (self.order, Compile::default());
        let Some(stub) = order.stubs.first() else { return Ok(()) };
        self.stage(stub)?;
        self.run(&self.toolchain.language.check_stub, &order.flags, stub, &mut account)?;
        let fault =
            format!("the stub {} does not compile:\n{}", stub[0].name, account.log.trim_end());
        if account.ok { Ok(()) } else { Err(Error::task(fault)) }
    }

    fn interface(&mut self, flags: &[String], stub: &[SourceFile]) -> Result<Interface> {
        if let Some(interface) = self.order.interface {
            return Ok(interface);
        }
        let probe = &self.toolchain.language.has_main;
        let mut answer = Compile::default();
        if !probe.0.is_empty() {
            self.run(std::slice::from_ref(probe), flags, stub, &mut answer)?;
            // The real build will meet the same limit, and its log will say so.
            self.stopped = false;
        }
        Ok(if answer.ok { Interface::Program } else { Interface::Function })
    }

    fn stage(&mut self, stub: &[SourceFile]) -> Result<()> {
        let out = self.cell.folder("build")?.join(OUT);
        fs::create_dir(&out).cannot(Blame::Machine, "create", &out)?;
        let scripts = self.toolchain.language.scripts();
        let scripts: Vec<_> = scripts
            .map(|(name, text)| SourceFile { name: name.into(), content: text.into() })
            .collect();
        self.write(
            scripts.iter().chain(&self.order.companions).chain(stub).chain([&self.order.source]),
        )
    }

    fn write<'f>(&self, sources: impl IntoIterator<Item = &'f SourceFile>) -> Result<()> {
        sources.into_iter().try_for_each(|file| {
            let path = self.workdir.join(&file.name);
            // Removed first, so that a link left by an earlier command is never written through.
            fs::create_dir_all(folder_of(&path))
                .and_then(|()| files::remove(&path))
                .and_then(|()| fs::write(&path, &file.content))
                .cannot(Blame::Machine, "write", &path)
        })
    }

    /// Runs `steps` until one fails, adding them and what they say to `account`.
    fn run(
        &mut self,
        steps: &[Words],
        flags: &[String],
        stub: &[SourceFile],
        account: &mut Compile,
    ) -> Result<()> {
        let source = &self.order.source;
        let entry = stub.first().map_or("", |entry| &entry.name);
        let words = [("{source}", &*source.name), ("{name}", source.stem()), ("{stub}", entry)];
        account.ok = true;
        for step in steps {
            let mut argv = self.toolchain.command(step, &Blanks { flags, words: &words })?;
            let run = self.cell.run(self.toolchain.spec(
                self.sandbox,
                argv.clone(),
                &self.workdir,
                self.order.limits,
            ))?;
            argv[0] = file_name(Path::new(&argv[0]));
            account.log += &run.stderr.replace(&format!("{}/", self.workdir.display()), "");
            if run.exit_code().is_none() {
                account.log += &format!("\n{} {}\n", argv[0], run.describe());
                self.stopped = true;
            }
            account.commands.push(Words(argv).to_string());
            if !run.succeeded() {
                account.ok = false;
                break;
            }
        }
        Ok(())
    }
}
