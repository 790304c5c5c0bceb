//! What all tests share, so that its cost is paid once.

use std::ffi::OsString;
use std::os::unix::fs::{MetadataExt, symlink};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

use crate::support::GRADER;

/// A folder for this build of the grader. Those of earlier builds are removed, since what they
/// cached could hide a fault of this one.
static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let all = Path::new(GRADER).with_file_name("shared-by-tests");
    let built = fs::metadata(GRADER).unwrap();
    let own = all.join(format!("{}-{}", built.mtime(), built.mtime_nsec()));
    fs::create_dir_all(own.join("bin")).unwrap();
    for entry in fs::read_dir(&all).unwrap().flatten().filter(|entry| entry.path() != own) {
        let _ = fs::remove_dir_all(entry.path());
    }
    own
});

pub fn cache() -> PathBuf {
    FOLDER.join("cache")
}

/// The user's PATH, with the Python interpreter itself before any shim of pyenv or asdf. Such a shim
/// takes ten times as long to start.
pub fn search_path() -> &'static OsString {
    static PATH: LazyLock<OsString> = LazyLock::new(|| {
        let bin = FOLDER.join("bin");
        let ask = ["-c", "import sys; print(sys.executable, end='')"];
        if let Ok(output) = Command::new("python3").args(ask).output() {
            // An earlier run may have made the link.
            let _ = symlink(String::from_utf8(output.stdout).unwrap(), bin.join("python3"));
        }
        let usual = env::var_os("PATH").unwrap_or_default();
        env::join_paths([bin].into_iter().chain(env::split_paths(&usual))).unwrap()
    });
    &PATH
}
