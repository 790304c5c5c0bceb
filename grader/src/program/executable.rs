//! A program that is already built.

use std::path::Path;

use super::{Build, Program, file_name, tools};
use crate::error::{Blame, Cannot, Result};
use crate::language::Languages;
use crate::report::Compile;
use crate::sandbox::Role;
use crate::{bounds, digest};

/// Whether the kernel can run it, whatever its mode says: on a USB stick every file is executable.
pub fn is_program(path: &Path) -> bool {
    tools::is_script(path) || tools::starts_with(path, b"\x7fELF")
}

pub fn adopt(languages: &Languages, path: &Path, blame: Blame) -> Result<Build> {
    let hash = digest::of_file(path, bounds::EXECUTABLE).cannot(blame, "read", path)?;
    if !is_program(path) {
        let known: Vec<_> = languages.iter().map(|row| format!(".{}", row.extension())).collect();
        let cause =
            format!("it is neither an executable nor a known kind of source ({})", known.join(" "));
        return Err(cause).cannot(blame, "run", path);
    }
    if !tools::is_executable(path) {
        return Err("it is not marked as executable (chmod +x)").cannot(blame, "run", path);
    }
    let real = path.canonicalize().cannot(blame, "read", path)?;
    let command = real.to_str().ok_or("its path is not UTF-8").cannot(blame, "run", path)?;
    let program = Program {
        title: file_name(path),
        sources: hash,
        command: vec![command.to_owned()],
        args: Vec::new(),
        reads: vec![real],
        role: if tools::is_script(path) { Role::Script } else { Role::Solution },
        out_of_memory: languages.iter().flat_map(|row| &row.out_of_memory).cloned().collect(),
    };
    let compile = Compile { ok: true, ..Compile::default() };
    Ok(Build { language: "executable".into(), source_hash: hash, compile, program: Some(program) })
}
