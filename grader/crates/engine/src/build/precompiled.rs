//! GCC's precompiled headers, which save most of the time of compiling a solution.
//!
//! One must never change a build. So it is made by the row's own `compile` command, with the same
//! flags, and it is used only for a source in which nothing but comments comes before it. Making one
//! takes as long as three plain builds, so that waits until it is likely to pay.

use std::collections::HashMap;
use std::fs::{self, File};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::BuildLog;
use super::compile::Compilation;
use super::includes::leading_include;
use super::inputs::{BuildInputs, SourceFile};
use super::toolchain::Toolchain;
use crate::Engine;
use crate::cache::{self, Section};
use grader_base::error::{Blame, Cannot, Result};
use grader_base::files::{self, FileState, folder_of};
use grader_base::limits::Limits;
use grader_base::sync::Locked;
use grader_base::units::Bytes;
use grader_base::{hash, text};
use grader_sandbox::Spec;

const LIMITS: Limits =
    Limits { cpu: Duration::from_secs(60), memory: Bytes::gib(2), output: Bytes::gib(1) };

/// The number of builds from which a header saves, within one run, more time than it takes to make.
const MANY_BUILDS: usize = 16;

/// The folder of a build in which GCC finds a header that is included in angle brackets.
const SEARCHED: &str = "precompiled";

/// The files that a header was made from, and then the header itself. It is empty if the tools
/// cannot make one.
type HeaderRecord = Vec<(PathBuf, Option<FileState>)>;

/// A header that is ready for a build.
pub struct Precompiled {
    file: PathBuf,
    /// Where in the build's folder GCC looks for it.
    link: PathBuf,
}

/// The headers that builds in this process could have used, by their folders in the cache.
#[derive(Default)]
pub struct WantedHeaders {
    by_folder: Mutex<HashMap<PathBuf, WantedHeader>>,
    expects_many_builds: AtomicBool,
}

/// A header that is not in the cache, with what is needed to make it.
#[derive(Clone)]
struct WantedHeader {
    toolchain: Arc<Toolchain>,
    inputs: BuildInputs,
    /// How many builds could have used it.
    builds: usize,
    was_wanted_in_earlier_run: bool,
}

impl Precompiled {
    /// The header for a solution, if it can have one and that is ready.
    pub fn find(
        engine: &Engine,
        toolchain: &Arc<Toolchain>,
        solution: &BuildInputs,
        stub: &[SourceFile],
        flags: &[String],
    ) -> Option<Self> {
        let (inputs, link) = header_inputs(toolchain, solution, stub, flags)?;
        let key = toolchain.build_key(hash::of_value(&inputs));
        let folder = engine.cache.entry(Section::Headers, key);
        if load(&folder).is_none() {
            let was_wanted_in_earlier_run = folder.exists();
            files::create_folder(&folder).ok()?;
            let mut all_wanted = engine.wanted_headers.by_folder.locked();
            let new = WantedHeader {
                toolchain: toolchain.clone(),
                inputs,
                builds: 0,
                was_wanted_in_earlier_run,
            };
            let wanted = all_wanted.entry(folder.clone()).or_insert(new);
            wanted.builds += 1;
            if wanted.builds != 2 || !engine.wanted_headers.expects_many_builds.load(SeqCst) {
                return None;
            }
            let wanted = wanted.clone();
            drop(all_wanted);
            make(engine, &wanted, &folder).ok()?;
        }
        cache::touch(&folder);
        Some(Self { file: load(&folder)?.pop()?.0, link })
    }

    /// Links the header into a build's folder, and returns the path of the link.
    pub fn link_into(&self, workdir: &Path) -> Result<PathBuf> {
        let link = workdir.join(&self.link);
        files::create_folder(folder_of(&link))?;
        symlink(&self.file, &link).cannot(Blame::Machine, "create", &link)?;
        Ok(link)
    }

    /// Lets a command use the header. The limits are lowered, so that a build which would exceed
    /// them without the header cannot succeed with it.
    pub fn offer(&self, spec: &mut Spec) {
        spec.reads.push(self.file.clone());
        spec.environment.insert("CPLUS_INCLUDE_PATH".into(), SEARCHED.into());
        spec.limits.cpu /= 2;
        spec.limits.memory.0 = spec.limits.memory.0 / 8 * 5;
    }
}

impl Engine {
    /// Says about how many solutions are going to be built.
    pub fn expect_builds(&self, count: usize) {
        self.wanted_headers.expects_many_builds.store(count >= MANY_BUILDS, SeqCst);
    }

    /// Makes the headers that this run and an earlier one have both lacked, or all that it has lacked
    /// if it is sure to be repeated. A failure costs only time, on the next run.
    pub fn precompile_for_next_run(&self, is_sure_to_repeat: bool) {
        for (folder, wanted) in std::mem::take(&mut *self.wanted_headers.by_folder.locked()) {
            if (wanted.was_wanted_in_earlier_run || is_sure_to_repeat) && load(&folder).is_none() {
                let header = &wanted.toolchain.language.precompile;
                self.progress
                    .stage(&format!("Precompiling {header}, so that later runs are faster"), 0);
                let _ = make(self, &wanted, &folder);
            }
        }
    }
}

/// Whether GCC's `messages` name an error in `source`, and nothing that a header could have caused.
pub fn is_error_in(source: &SourceFile, messages: &str) -> bool {
    const DOUBTFUL: [&str; 5] = ["fatal error", "internal compiler", "precompiled", ".gch", "PCH"];
    messages.lines().any(|line| line.starts_with(&source.name) && line.contains(": error: "))
        && !DOUBTFUL.iter().any(|words| messages.contains(words))
}

/// What a solution's header is made from, and where GCC looks for it.
fn header_inputs(
    toolchain: &Toolchain,
    solution: &BuildInputs,
    stub: &[SourceFile],
    flags: &[String],
) -> Option<(BuildInputs, PathBuf)> {
    let language = &toolchain.language;
    // These change what an include finds, or what comes before it.
    let changes_includes =
        flags.iter().any(|flag| flag.starts_with("-I") || flag.starts_with("-i"))
            || language.environment.keys().any(|name| name.ends_with("PATH"));
    if !solution.is_solution
        || language.precompile.is_empty()
        || changes_includes
        || toolchain.is_clang()
    {
        return None;
    }
    let source = String::from_utf8_lossy(&solution.source.content);
    let is_wanted = |include: &str| include[1..include.len() - 1] == language.precompile;
    let (first, rest) = leading_include(&source)?;
    let name = &first[1..first.len() - 1];
    let beside = [&solution.companions, stub.get(1..).unwrap_or_default()].concat();
    let mut text = format!("#include {first}\n");
    let mut companions = Vec::new();
    if beside.iter().any(|file| file.name == language.precompile) {
        return None;
    }
    if !is_wanted(first) {
        // At the IOI the task's header often comes first. GCC can precompile only the first include,
        // so that stands for both. The second is then read again, which its guards make harmless.
        let (second, _) = leading_include(rest).filter(|(second, _)| is_wanted(second))?;
        let is_tasks = first.starts_with('"') && beside.iter().any(|file| file.name == name);
        if !is_tasks || beside.iter().any(has_pragma) {
            return None;
        }
        text += &format!("#include {second}\n");
        companions = beside;
    }
    let folder = if first.starts_with('<') { SEARCHED } else { "" };
    let source = SourceFile { name: "precompiled.hpp".into(), content: text.into() };
    let whole = BuildInputs::whole_program(source, language);
    let inputs = BuildInputs { companions, flags: flags.to_vec(), limits: LIMITS, ..whole };
    Some((inputs, Path::new(folder).join(format!("{name}.gch"))))
}

/// Whether it has a pragma whose effect a precompiled header may lose.
fn has_pragma(file: &SourceFile) -> bool {
    String::from_utf8_lossy(&file.content)
        .replace("pragma once", "")
        .to_lowercase()
        .contains("pragma")
}

/// The record of a header, unless it or a system header has changed since. The header's 100 MB are
/// not hashed, which would cost much of the time that it saves. A damaged header only makes a build
/// fail, and that build is then repeated without it.
fn load(folder: &Path) -> Option<HeaderRecord> {
    let record: HeaderRecord = cache::load(&folder.join("record"))?;
    record.iter().all(|(path, state)| FileState::at(path) == *state).then_some(record)
}

fn make(engine: &Engine, wanted: &WantedHeader, folder: &Path) -> Result<()> {
    let mut workspace = engine.sandbox.workspace()?;
    let mut compilation =
        Compilation::new(engine, &mut workspace, &wanted.toolchain, &wanted.inputs)?;
    compilation.start_afresh(&[])?;
    // This variable makes GCC list the files that it reads, the system's included.
    let list_files = |spec: &mut Spec| {
        spec.environment.insert("SUNPRO_DEPENDENCIES".into(), "read".into());
    };
    let steps = &wanted.toolchain.language.compile;
    let log = compilation.run_with(steps, &[], BuildLog::default(), &list_files)?;
    let is_header =
        |path: &PathBuf| files::read_head(path, Bytes(4)).is_ok_and(|head| head == b"gpch");
    let made =
        files::entries(&compilation.workdir).find(|path| !path.is_symlink() && is_header(path));
    let mut paths = Vec::new();
    // A warning from the header would be missing from the builds that use it.
    if log.ok
        && log.messages.is_empty()
        && let Some(made) = made
    {
        let read = text::read(&compilation.workdir.join("read"), Bytes::mib(1)).unwrap_or_default();
        paths.extend(
            read.split_whitespace().filter(|word| word.starts_with('/')).map(PathBuf::from),
        );
        let header = folder.join("header.gch");
        files::write_disposable(&header, |out| files::copy_into(&made, out))?;
        // Its state would not show that a power cut has lost its content.
        let synced = File::open(&header).and_then(|file| file.sync_data());
        synced.cannot(Blame::Machine, "write", &header)?;
        paths.push(header);
    } else {
        let _ = fs::remove_file(folder.join("header.gch"));
    }
    let record: HeaderRecord =
        paths.into_iter().map(|path| (path.clone(), FileState::at(&path))).collect();
    cache::save(&folder.join("record"), &record)
}
