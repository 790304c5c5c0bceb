//! A program that is already built.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use blake3::Hash;

use super::build_cache::CachedBuild;
use super::{Build, BuildLog, loading, tools};
use crate::language::Languages;
use crate::{Engine, Heap, Program, SourceName};
use grader_base::error::{Blame, Cannot, Error, Result, read_or_blame};
use grader_base::text::Whitespace;
use grader_base::units::Bytes;
use grader_base::{bounds, files, hash};
use grader_sandbox::Role;

/// Whether it is a script or a linked program. The file's mode cannot tell, since on a USB stick
/// every file is marked as executable.
fn is_program(path: &Path) -> bool {
    const OBJECT_FILE: u8 = 1;
    let head = files::read_head(path, Bytes(17)).unwrap_or_default();
    head.starts_with(b"#!") || head.starts_with(b"\x7fELF") && head.get(16) != Some(&OBJECT_FILE)
}

pub fn is_runnable(path: &Path) -> bool {
    tools::is_executable(path) && is_program(path)
}

/// The script with Unix line ends, if it has those of Windows, with which Linux cannot start it.
fn with_unix_line_ends(path: &Path) -> Option<Vec<u8>> {
    let head = files::read_head(path, Bytes(256)).ok().filter(|head| head.starts_with(b"#!"))?;
    head.split(|&byte| byte == b'\n').next().filter(|line| line.ends_with(b"\r"))?;
    let mut script = Vec::new();
    Whitespace::Keep.clean(files::open(path, bounds::SOURCE).ok()?, &mut script).ok()?;
    Some(script)
}

impl Engine {
    /// Takes an executable or a script as it is. A solution that this machine cannot start gets a
    /// compile error.
    pub fn executable(&self, languages: &Languages, path: &Path, blame: Blame) -> Result<Build> {
        let hash = read_or_blame(hash::of_file(path, bounds::EXECUTABLE), blame, path)?;
        check_form(languages, path).cannot(blame, "run", path)?;
        let copy = self.copy_to_cache(path, hash)?;
        let mut build = Build {
            language: "executable".into(),
            source_hash: hash,
            log: BuildLog::default(),
            program: None,
        };
        if let Err(cause) = loading::check(&self.sandbox, &copy) {
            if blame != Blame::Submission {
                return Err(Error::cannot(blame, "run", path, cause));
            }
            build.log.messages = format!("cannot run {}: {cause}", files::name_of(path));
            return Ok(build);
        }
        let command = copy.to_str().ok_or("its path is not UTF-8");
        let command = command.cannot(Blame::Machine, "run", &copy)?.to_owned();
        let is_script = tools::is_script(&copy);
        let has_runtime = !loading::is_static(&copy);
        let mut reads = vec![copy];
        let mut environment = BTreeMap::new();
        if has_runtime {
            reads.extend_from_slice(self.sandbox.runtime_settings());
        }
        if has_runtime && !is_script {
            // With -fsanitize=address, the search for leaks would need to trace the program.
            environment.insert("ASAN_OPTIONS".into(), "detect_leaks=0".into());
        }
        build.log.ok = true;
        build.program = Some(Program {
            title: files::name_of(path),
            source_name: SourceName::default(),
            sources: hash,
            command: vec![command],
            args: Vec::new(),
            reads,
            environment,
            has_runtime,
            heap: Heap::USUAL,
            role: if is_script { Role::Script } else { Role::Solution },
            out_of_memory: languages.iter().flat_map(|row| &row.out_of_memory).cloned().collect(),
            toolchain: None,
        });
        Ok(build)
    }

    /// Copies an executable into the cache, and returns the copy's path. The copy is what runs,
    /// since the file's own path may lead to the task's folder, and the file may change while it is
    /// graded.
    fn copy_to_cache(&self, path: &Path, hash: Hash) -> Result<PathBuf> {
        let name = files::name_of(path);
        let cached = CachedBuild::lock(&self.cache, hash::of_value(&("executable", &name, hash)))?;
        let copy = cached.products().join(name);
        let script = with_unix_line_ends(path);
        let hash = script.as_deref().map_or(hash, blake3::hash);
        let is_right = |copy| hash::of_file(copy, bounds::EXECUTABLE).is_ok_and(|own| own == hash);
        if !(tools::is_executable(&copy) && is_right(&copy)) {
            cached.save_executable(&copy, |out| match &script {
                Some(script) => out.write_all(script),
                None => files::copy_into(path, out),
            })?;
            if !is_right(&copy) {
                let cause = "it changed while it was read";
                return Err(Error::cannot(Blame::Usage, "copy", path, cause));
            }
        }
        Ok(copy)
    }
}

fn check_form(languages: &Languages, path: &Path) -> Result<(), String> {
    if !is_program(path) {
        let known = languages.iter().filter_map(|row| row.extensions.first());
        let known = known.map(|extension| format!(".{extension}")).collect::<Vec<_>>().join(" ");
        return Err(format!("it is neither an executable nor a known kind of source ({known})"));
    }
    if !tools::is_executable(path) {
        return Err("it is not marked as executable (chmod +x)".into());
    }
    Ok(())
}
