//! Finds compilers and other commands on this machine.

use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use grader_base::files::{self, folder_of};
use grader_base::units::Bytes;

const VENV_SETTINGS: &str = "pyvenv.cfg";

pub fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

pub fn is_script(path: &Path) -> bool {
    files::read_head(path, Bytes(2)).is_ok_and(|head| head == b"#!")
}

/// An absolute path as it is; a bare name on the PATH.
pub fn find(command: &str) -> Option<PathBuf> {
    if command.contains('/') {
        return Some(PathBuf::from(command))
            .filter(|path| path.is_absolute() && is_executable(path));
    }
    behind_shim(command, on_path(command)?)
}

fn on_path(command: &str) -> Option<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_else(|| "/usr/local/bin:/usr/bin:/bin".into());
    let folders = std::env::split_paths(&path).filter(|folder| folder.is_absolute());
    folders.map(|folder| folder.join(command)).find(|path| is_executable(path))
}

/// As [`find`], but first beside the grader, where a release archive or `cargo install` puts it.
pub fn find_installed(command: &str) -> Option<PathBuf> {
    let beside = std::env::current_exe().ok().map(|grader| grader.with_file_name(command));
    beside.filter(|path| is_executable(path)).or_else(|| find(command))
}

/// The shims of rustup, pyenv and asdf need the user's home and environment, which the sandbox
/// withholds. So they are asked here, with fixed arguments, which program they stand for.
fn behind_shim(command: &str, found: PathBuf) -> Option<PathBuf> {
    let is_python = command.starts_with("python") || command.starts_with("pypy");
    if command == "rustc" {
        Some(ask_for_path(&found, &["--print", "sysroot"])?.join("bin/rustc"))
    } else if is_python && let Some(environment) = virtual_environment(&found) {
        // An active environment is the user's own, and would make a score depend on their shell.
        let real = found.canonicalize().ok().filter(|real| virtual_environment(real).is_none());
        real.or_else(|| base_interpreter(environment))
    } else if is_python && is_script(&found) {
        ask_for_path(&found, &["-E", "-s", "-c", "import sys; print(sys.executable)"])?
            .canonicalize()
            .ok()
    } else if is_python {
        found.canonicalize().ok()
    } else {
        Some(found)
    }
}

fn ask_for_path(shim: &Path, args: &[&str]) -> Option<PathBuf> {
    // It runs in the root folder, where no stranger's `rust-toolchain.toml` or `.python-version`
    // is.
    let output =
        Command::new(shim).args(args).current_dir("/").stdin(Stdio::null()).output().ok()?;
    let path = PathBuf::from(String::from_utf8_lossy(&output.stdout).trim());
    output.status.success().then_some(path)
}

/// The Python virtual environment that `tool` is in.
pub fn virtual_environment(tool: &Path) -> Option<&Path> {
    Some(folder_of(folder_of(tool))).filter(|prefix| prefix.join(VENV_SETTINGS).is_file())
}

/// The active virtual environment that [`find`] has left for the interpreter `found`.
pub fn passed_over(command: &str, found: &Path) -> Option<PathBuf> {
    let first = on_path(command).filter(|first| !command.contains('/') && first != found)?;
    virtual_environment(&first).map(Path::to_owned)
}

/// The folders of a tool's installation. Their parent is left out, as it may be the user's home.
pub fn installation(tool: &Path) -> Vec<PathBuf> {
    let real = tool.canonicalize().unwrap_or_else(|_| tool.to_owned());
    let mut found = parts_of(folder_of(folder_of(&real)));
    if let Some(environment) = virtual_environment(tool) {
        found.extend(parts_of(environment));
        if let Some(base) = base_interpreter(environment) {
            found.extend(parts_of(folder_of(folder_of(&base))));
        }
    }
    found.push(real);
    found
}

fn parts_of(prefix: &Path) -> Vec<PathBuf> {
    let Ok(prefix) = prefix.canonicalize() else { return Vec::new() };
    let parts = ["bin", "lib", "lib64", "libexec", "include", "conf", VENV_SETTINGS];
    let parts = parts.into_iter().flat_map(|part| prefix.join(part).canonicalize());
    // A task can bring a tool of its own, with links to the user's files beside it.
    parts.filter(|part| part.starts_with(&prefix) && *part != prefix).collect()
}

/// The interpreter that a virtual environment was made from.
fn base_interpreter(environment: &Path) -> Option<PathBuf> {
    let settings =
        grader_base::text::read(&environment.join(VENV_SETTINGS), Bytes::kib(64)).ok()?;
    let home = settings.lines().find_map(|line| line.strip_prefix("home = "))?;
    let names = ["python3", "pypy3"].map(|name| Path::new(home).join(name));
    names.into_iter().find(|path| is_executable(path))?.canonicalize().ok()
}
