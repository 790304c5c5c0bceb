//! Whether Linux can start a file inside the sandbox.

use std::ffi::{CStr, OsStr};
use std::fs::File;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use elf::ElfStream;
use elf::abi::{EM_AARCH64, EM_X86_64, ET_DYN, ET_EXEC, PT_INTERP, PT_LOAD};
use elf::endian::AnyEndian;
use elf::file::Class;

use super::tools;
use grader_base::files;
use grader_base::units::Bytes;
use grader_sandbox::{SEARCH_PATH, Sandbox};

const THIS_MACHINE: u16 = if cfg!(target_arch = "aarch64") { EM_AARCH64 } else { EM_X86_64 };
/// How much of a `#!` line Linux reads.
const FIRST_LINE: Bytes = Bytes(256);
/// How many scripts Linux lets be each other's interpreters.
const MOST_SCRIPTS: usize = 4;
/// How many segments every version of Linux accepts.
const MOST_SEGMENTS: usize = 73;

/// Whether it is an executable that needs no loader, and so no library or interpreter.
pub fn is_static(path: &Path) -> bool {
    loader_of(path).is_ok_and(|loader| loader.is_none())
}

/// Fails if Linux cannot start `program`. The error is a sentence such as "it cannot be read".
pub fn check(sandbox: &Sandbox, program: &Path) -> Result<(), String> {
    let mut file = program.to_owned();
    for _ in 0..=MOST_SCRIPTS {
        if tools::is_script(&file) {
            file = interpreter_of(sandbox, &file)?;
            continue;
        }
        let loader = loader_of(&file).map_err(|cause| {
            let subject = if file == program {
                "it".into()
            } else {
                format!("its interpreter {}", file.display())
            };
            format!("{subject} {cause}")
        })?;
        let Some(loader) = loader else { return Ok(()) };
        check_installed(sandbox, "loader", &loader)?;
        loader_of(&loader).map_err(|cause| format!("its loader {} {cause}", loader.display()))?;
        return Ok(());
    }
    Err("its interpreter is a script, too many times over".into())
}

fn interpreter_of(sandbox: &Sandbox, script: &Path) -> Result<PathBuf, String> {
    let head = files::read_head(script, FIRST_LINE).map_err(|error| error.to_string())?;
    let line = head.get(2..).unwrap_or_default().split(|&byte| byte == b'\n' || byte == 0).next();
    let line = line.unwrap_or_default();
    let words = line.split(|byte| b" \t".contains(byte)).filter(|word| !word.is_empty());
    let words: Vec<_> = words.map(|word| Path::new(OsStr::from_bytes(word))).collect();
    let interpreter = *words.first().ok_or("its `#!` line names no interpreter")?;
    if words.len() == 1 && line.len() as u64 + 3 >= FIRST_LINE.0 {
        return Err("its `#!` line is too long".into());
    }
    check_installed(sandbox, "interpreter", interpreter)?;
    if let [_, command] = words[..]
        && interpreter.ends_with("env")
        && !command.as_os_str().as_bytes().starts_with(b"-")
    {
        let mut places = std::env::split_paths(SEARCH_PATH).map(|folder| folder.join(command));
        let found = places.find(|path| tools::is_executable(path));
        check_installed(sandbox, "interpreter", &found.unwrap_or(command.to_owned()))?;
    }
    Ok(interpreter.to_owned())
}

fn check_installed(sandbox: &Sandbox, role: &str, path: &Path) -> Result<(), String> {
    // A path through /proc or /dev means another file to the program than to the grader.
    let is_plain = path.is_absolute() && !path.starts_with("/proc") && !path.starts_with("/dev");
    if is_plain && tools::is_executable(path) && sandbox.lets_read(path, &[]) {
        return Ok(());
    }
    Err(format!("its {role} {} is not installed under /usr", path.display()))
}

/// The dynamic loader that an executable for this machine names, if it names one.
fn loader_of(path: &Path) -> Result<Option<PathBuf>, &'static str> {
    const DAMAGED: &str = "is damaged, or is no executable";
    let file = File::open(path).map_err(|_| "cannot be read")?;
    let elf = ElfStream::<AnyEndian, _>::open_stream(&file).map_err(|_| DAMAGED)?;
    let (header, segments) = (&elf.ehdr, elf.segments());
    if (header.e_machine, header.class, header.endianness)
        != (THIS_MACHINE, Class::ELF64, AnyEndian::Little)
    {
        return Err("is built for another kind of machine");
    }
    if ![ET_EXEC, ET_DYN].contains(&header.e_type)
        || usize::from(header.e_phnum) > MOST_SEGMENTS
        || !segments.iter().any(|segment| segment.p_type == PT_LOAD)
    {
        return Err(DAMAGED);
    }
    let Some(segment) = segments.iter().find(|segment| segment.p_type == PT_INTERP) else {
        return Ok(None);
    };
    if segment.p_filesz > libc::PATH_MAX as u64 {
        return Err(DAMAGED);
    }
    let mut name = vec![0; segment.p_filesz as usize];
    file.read_exact_at(&mut name, segment.p_offset).map_err(|_| DAMAGED)?;
    if !name.ends_with(&[0]) {
        return Err(DAMAGED);
    }
    let loader = CStr::from_bytes_until_nul(&name).map_err(|_| DAMAGED)?;
    Ok(Some(OsStr::from_bytes(loader.to_bytes()).into()))
}
