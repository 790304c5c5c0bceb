//! The small text files that a copy of a Git repository has in the place of others.

use std::fs::Metadata;
use std::path::{Component, Path, PathBuf};

use crate::files::{self, folder_of, shorten};
use crate::paths::without_steps_up;
use crate::units::Bytes;

const LONGEST_LINK: Bytes = Bytes(255);

/// Where the file leads, if it is a link that Git for Windows has written as text: a path, with no
/// line end after it. A test such as `7` or `..` can look like a path, so more is asked of it.
pub fn link_target(file: &Path, metadata: &Metadata) -> Option<PathBuf> {
    if !metadata.is_file() || Bytes(metadata.len()) > LONGEST_LINK {
        return None;
    }
    let text = String::from_utf8(std::fs::read(file).ok()?).ok()?;
    let written = Path::new(&text);
    let ends_in_name = matches!(written.components().next_back(), Some(Component::Normal(_)));
    if text.contains(char::is_control) || written.is_absolute() || !ends_in_name {
        return None;
    }
    let target = without_steps_up(&folder_of(file).canonicalize().ok()?.join(written));
    let leads_up = text.starts_with("../");
    let is_link = match file.extension() {
        Some(own) if written.extension() == Some(own) => leads_up || target.exists(),
        None if target.is_dir() => text.contains(char::is_alphabetic),
        _ => leads_up && target.exists(),
    };
    is_link.then_some(target)
}

/// Fails if the file stands for a link to a folder. It is for a search that does not follow those.
pub fn refuse_link_to_folder(file: &Path) -> Result<(), String> {
    let target = || link_target(file, &file.metadata().ok()?);
    if file.extension().is_none() && target().is_some_and(|target| target.is_dir()) {
        return Err(format!(
            "{} is a link to a folder, but this copy has it as text, as Git for Windows writes \
             links; clone the task again with `git clone -c core.symlinks=true`",
            shorten(file).display()
        ));
    }
    Ok(())
}

/// If the file only points to content that was not downloaded, the rest of a sentence that says so.
pub fn pointer(file: &Path) -> Option<&'static str> {
    pointer_of_size(file, file.metadata().ok()?.len())
}

/// As [`pointer`], for a file whose size is known.
pub fn pointer_of_size(file: &Path, size: u64) -> Option<&'static str> {
    // A pointer has a hash of 32 digits or more, and is short.
    if !(40..1024).contains(&size) {
        return None;
    }
    let head = files::read_head(file, Bytes(64)).ok()?;
    if head.starts_with(b"version https://git-lfs.github.com/spec/") {
        return Some("is only a Git LFS pointer; `git lfs pull` downloads its content");
    }
    head.starts_with(b"/annex/objects/")
        .then_some("is only a git-annex pointer; `git annex get` downloads its content")
}

/// Whether the file is text that was saved on Windows or DOS, as far as its two ends tell.
pub fn is_windows_text(file: &Path) -> bool {
    use std::os::unix::fs::FileExt;
    let Ok(opened) = files::open(file, Bytes(u64::MAX)) else { return false };
    let size = opened.metadata().map_or(0, |found| found.len());
    let (mut head, mut tail) = ([0; 1024], [0; 3]);
    let head = opened.read_at(&mut head, 0).map_or(&[][..], |length| &head[..length]);
    let end = opened.read_at(&mut tail, size.saturating_sub(3)).unwrap_or(0);
    let first_line = head.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
    let is_binary = |byte: &u8| byte.is_ascii_control() && !b"\t\r\n\x1a".contains(byte);
    let has_mark = head.starts_with("\u{feff}".as_bytes())
        || first_line.ends_with(b"\r\n")
        || tail[..end].ends_with(b"\r\n")
        || tail[..end].ends_with(b"\r\n\x1a");
    has_mark && !head.iter().any(is_binary)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_test_that_looks_like_a_path_is_no_link() {
        let top = tempfile::tempdir().unwrap();
        let group = top.path().canonicalize().unwrap().join("g");
        for folder in ["1", "easy"] {
            std::fs::create_dir_all(group.join(folder)).unwrap();
        }
        for file in ["1.in", "02", "../x.h"] {
            std::fs::write(group.join(file), "").unwrap();
        }
        for (name, text, is_link) in [
            ("2.in", "1.in", true),
            ("2.in", "../lost/1.in", true),
            ("hard", "easy", true),
            ("y.hpp", "../x.h", true),
            ("2.in", "1.in\n", false),
            ("2.in", "3.in", false),
            ("2.out", "easy", false),
            ("2.out", "1.in", false),
            ("01", "02", false),
            ("01", "1", false),
            ("01", "../..", false),
        ] {
            let file = group.join(name);
            std::fs::write(&file, text).unwrap();
            let target = link_target(&file, &file.metadata().unwrap());
            assert_eq!(target.is_some(), is_link, "{name}: {text}");
        }
    }
}
