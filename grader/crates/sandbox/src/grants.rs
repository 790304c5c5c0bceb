//! Which of the machine's files a program may read.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use grader_base::files;

const SYSTEM: &[&str] = &[
    "/usr",
    "/bin",
    "/lib",
    "/lib32",
    "/lib64",
    "/nix/store",
    "/etc/ld.so.cache",
    "/etc/localtime",
    "/dev/zero",
    "/dev/random",
    "/dev/urandom",
    "/sys/devices/system/cpu",
];

/// Where Debian keeps what runtimes and compilers read as they start. All of /etc is not granted,
/// since even its public files may hold a password, as pip.conf and npmrc do.
const RUNTIME_SETTINGS: &[&str] = &[
    "/etc/R",
    "/etc/clojure",
    "/etc/fpc*",
    "/etc/groovy",
    "/etc/java*",
    "/etc/mono",
    "/etc/perl",
    "/etc/php",
    "/etc/pypy*",
    "/etc/python3*",
    "/etc/racket",
    "/etc/ssl/openssl.cnf",
    "/etc/timezone",
    "/var/lib/ghc",
];

pub fn runtime_settings() -> Vec<PathBuf> {
    RUNTIME_SETTINGS.iter().flat_map(|pattern| expand(pattern)).flat_map(public_parts).collect()
}

/// What a row's `reads` stand for. A task chooses them, so no link may lead elsewhere from /etc.
pub fn named_by_row(patterns: &[String]) -> Vec<PathBuf> {
    let mut granted = Vec::new();
    for path in patterns.iter().flat_map(|pattern| expand(pattern)) {
        if !path.starts_with("/etc") {
            granted.push(path);
        } else if path.canonicalize().is_ok_and(|real| real.starts_with("/etc")) {
            granted.extend(public_parts(path));
        }
    }
    granted
}

/// The paths that a pattern names; a `*` may end it.
fn expand(pattern: &str) -> Vec<PathBuf> {
    let Some(start) = pattern.strip_suffix('*') else { return vec![pattern.into()] };
    let folder = &start[..start.rfind('/').map_or(0, |slash| slash + 1)];
    files::entries(Path::new(folder))
        .filter(|path| path.to_string_lossy().starts_with(start))
        .collect()
}

/// The parts of `path` that every user of the machine may read. The grader itself may be root.
fn public_parts(path: PathBuf) -> Vec<PathBuf> {
    let Ok(real) = path.canonicalize() else { return Vec::new() };
    if !real.ancestors().skip(1).all(is_public) {
        return Vec::new();
    }
    let mut private = Vec::new();
    find_private(&real, &mut private);
    let mut granted = Vec::new();
    grant_all_but_secrets(&real, &private, &mut granted);
    granted
}

fn find_private(path: &Path, private: &mut Vec<PathBuf>) {
    if !is_public(path) {
        private.push(path.to_owned());
    } else if !path.is_symlink() {
        files::entries(path).for_each(|entry| find_private(&entry, private));
    }
}

fn is_public(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|file| {
        let needed = if file.is_dir() { 0o005 } else { 0o004 };
        file.permissions().mode() & needed == needed
    })
}

pub fn system() -> Vec<PathBuf> {
    SYSTEM.iter().map(PathBuf::from).collect()
}

/// Covers what exists of `wanted`, but none of `secrets`. Landlock can only allow, so a folder with
/// a secret in it (a task in /usr/src/app, say) is replaced by the secret's neighbours.
pub fn around(wanted: &[PathBuf], secrets: &[PathBuf]) -> Vec<PathBuf> {
    let mut wanted: Vec<_> = wanted.iter().filter_map(|path| path.canonicalize().ok()).collect();
    wanted.sort();
    wanted.dedup_by(|inner, outer| inner.starts_with(outer));
    let mut granted = Vec::new();
    for path in &wanted {
        grant_all_but_secrets(path, secrets, &mut granted);
    }
    granted
}

fn grant_all_but_secrets(path: &Path, secrets: &[PathBuf], granted: &mut Vec<PathBuf>) {
    if !secrets.iter().any(|secret| secret.starts_with(path)) {
        granted.push(path.to_owned());
    } else if !secrets.iter().any(|secret| secret == path) {
        for entry in fs::read_dir(path).into_iter().flatten().flatten() {
            // A rule for a link would apply to its target, which may be the secret.
            if entry.file_type().is_ok_and(|kind| !kind.is_symlink()) {
                grant_all_but_secrets(&entry.path(), secrets, granted);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn of_settings_only_what_everyone_may_read_is_granted() {
        let folder = tempfile::tempdir_in("/tmp").unwrap();
        let etc = folder.path().canonicalize().unwrap();
        for name in ["ssl/private", "tool"] {
            fs::create_dir_all(etc.join(name)).unwrap();
        }
        for name in ["shadow", "ssl/private/key", "ssl/settings", "tool/settings"] {
            fs::write(etc.join(name), "").unwrap();
            fs::set_permissions(etc.join(name), fs::Permissions::from_mode(0o644)).unwrap();
        }
        let modes = [
            ("", 0o755),
            ("ssl", 0o755),
            ("tool", 0o755),
            ("ssl/private", 0o710),
            ("shadow", 0o640),
        ];
        for (name, mode) in modes {
            fs::set_permissions(etc.join(name), fs::Permissions::from_mode(mode)).unwrap();
        }
        std::os::unix::fs::symlink(etc.join("shadow"), etc.join("link")).unwrap();
        let mut granted = public_parts(etc.clone());
        granted.sort();
        assert_eq!(granted, [etc.join("ssl/settings"), etc.join("tool")]);
        for name in ["shadow", "link", "ssl/private/key"] {
            assert_eq!(public_parts(etc.join(name)), [] as [PathBuf; 0], "{name}");
        }
    }

    #[test]
    fn a_secret_inside_a_granted_folder_is_left_out() {
        let folder = tempfile::tempdir().unwrap();
        let usr = folder.path().canonicalize().unwrap();
        for name in ["lib", "src/app/testdata", "src/linux"] {
            fs::create_dir_all(usr.join(name)).unwrap();
        }
        std::os::unix::fs::symlink(usr.join("src/app"), usr.join("link")).unwrap();
        let mut granted = around(&[usr.clone(), usr.join("lib")], &[usr.join("src/app")]);
        granted.sort();
        assert_eq!(granted, [usr.join("lib"), usr.join("src/linux")]);
    }
}
