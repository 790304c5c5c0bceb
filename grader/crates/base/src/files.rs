//! Reading with a bound, and writing all or nothing.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tempfile::NamedTempFile;

use crate::error::{Blame, Cannot, Result};
use crate::units::Bytes;

/// What tells whether a file has changed. It includes the change time, which cannot be set back.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct FileState {
    inode: u64,
    pub size: u64,
    modified: (i64, i64),
    /// Seconds and nanoseconds.
    pub changed: (i64, i64),
}

impl FileState {
    pub fn of(file: &fs::Metadata) -> Self {
        let modified = (file.mtime(), file.mtime_nsec());
        let changed = (file.ctime(), file.ctime_nsec());
        Self { inode: file.ino(), size: file.len(), modified, changed }
    }

    pub fn at(path: &Path) -> Option<Self> {
        Some(Self::of(&path.metadata().ok()?))
    }
}

/// Opens a regular file of at most `most` bytes. Opening a pipe or a device could block for ever.
pub fn open(path: &Path, most: Bytes) -> io::Result<File> {
    check(&fs::metadata(path)?, most)?;
    File::open(path)
}

pub fn check(metadata: &fs::Metadata, most: Bytes) -> io::Result<()> {
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let size = Bytes(metadata.len());
    if size > most {
        let cause = format!("it is {size}, and the limit is {most}");
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, cause));
    }
    Ok(())
}

pub fn read(path: &Path, most: Bytes) -> io::Result<Vec<u8>> {
    let mut content = Vec::new();
    open(path, most)?.take(most.0).read_to_end(&mut content)?;
    Ok(content)
}

/// At most the first `most` bytes of a regular file of any size.
pub fn read_head(path: &Path, most: Bytes) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    open(path, Bytes(u64::MAX))?.take(most.0).read_to_end(&mut head)?;
    Ok(head)
}

pub fn copy_into(from: &Path, out: &mut dyn Write) -> io::Result<()> {
    io::copy(&mut File::open(from)?, out).map(drop)
}

/// The paths in a folder, in no particular order. A folder that cannot be read counts as empty.
pub fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

/// The last part of a path, for a message.
pub fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// What writes the content of a file.
pub trait Fill: FnOnce(&mut dyn Write) -> io::Result<()> {}

impl<F: FnOnce(&mut dyn Write) -> io::Result<()>> Fill for F {}

/// Replaces `path` with what `fill` writes. A reader sees the old file or the whole new one, even
/// after a power cut.
pub fn write_atomically(path: &Path, fill: impl Fill) -> Result<()> {
    // A link is written through, as a shell would do, instead of being replaced.
    replace(&resolve(path), fill).cannot(Blame::Machine, "write", path)
}

fn replace(path: &Path, fill: impl Fill) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // Renaming over /dev/null or a pipe would destroy it.
        return fill_buffered(&File::options().write(true).open(path)?, fill);
    }
    let draft = draft(path, fill)?;
    if let Some(old) = old {
        set_mode(draft.path(), old.mode() & 0o7777)?;
    }
    draft.as_file().sync_data()?;
    Ok(draft.persist(path).map(drop)?)
}

/// As [`write_atomically`] but without waiting for the disk, for a file that is checked when read.
pub fn write_disposable(path: &Path, fill: impl Fill) -> Result<()> {
    if path.is_dir() {
        remove(path).cannot(Blame::Machine, "write", path)?;
    }
    let draft = draft(path, fill).cannot(Blame::Machine, "write", path)?;
    let persisted = draft.persist(path).map(drop).map_err(|failed| failed.error);
    persisted.cannot(Blame::Machine, "write", path)
}

pub fn create_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).cannot(Blame::Machine, "create", folder)
}

fn draft(path: &Path, fill: impl Fill) -> io::Result<NamedTempFile> {
    // It is opened here, since tempfile's own errors would name a file that the user never asked
    // for.
    let draft = tempfile::Builder::new().make_in(folder_of(path), |path| File::create_new(path))?;
    fill_buffered(draft.as_file(), fill)?;
    Ok(draft)
}

fn fill_buffered(file: &File, fill: impl Fill) -> io::Result<()> {
    let mut writer = BufWriter::with_capacity(1 << 16, file);
    fill(&mut writer)?;
    writer.flush()
}

/// The folder that holds `path`; unlike `Path::parent`, never empty.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The one spelling of a path whose folder exists, even if the file does not yet.
pub fn resolve(path: &Path) -> PathBuf {
    match (path.canonicalize(), folder_of(path).canonicalize(), path.file_name()) {
        (Ok(real), ..) => real,
        (_, Ok(folder), Some(name)) => folder.join(name),
        _ => path.to_owned(),
    }
}

/// `path` as the user would type it from the current folder.
pub fn shorten(path: &Path) -> PathBuf {
    let here = std::env::current_dir().unwrap_or_default();
    match path.strip_prefix(here) {
        Ok(rest) if rest.as_os_str().is_empty() => ".".into(),
        Ok(rest) => rest.to_owned(),
        Err(_) => path.to_owned(),
    }
}

pub fn is_writable(folder: &Path) -> bool {
    rustix::fs::access(folder, rustix::fs::Access::WRITE_OK).is_ok()
}

/// Removes a file or a whole folder, if there is one.
pub fn remove(path: &Path) -> io::Result<()> {
    match path.symlink_metadata() {
        Ok(found) if found.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    }
}

/// Waits until no other grader holds `folder`, which is made if need be. Dropping the file frees
/// it.
pub fn lock_folder(folder: &Path) -> io::Result<File> {
    fs::create_dir_all(folder)?;
    // A file open for writing, since NFS locks nothing else across machines.
    let lock = File::options().create(true).append(true).open(folder.join(".lock"))?;
    unless_unsupported(lock.lock())?;
    Ok(lock)
}

/// The result of taking a lock. A file system that has none, as a Windows drive may, is no error:
/// only two graders at once need them.
pub fn unless_unsupported(locked: io::Result<()>) -> io::Result<()> {
    use rustix::io::Errno;
    match locked.as_ref().err().and_then(Errno::from_io_error) {
        Some(Errno::NOLCK | Errno::NOSYS | Errno::OPNOTSUPP | Errno::INVAL) => Ok(()),
        _ => locked,
    }
}

/// A Windows drive may refuse any change of mode, but there every file has all these rights already.
pub fn set_mode(path: &Path, mode: u32) -> io::Result<()> {
    let has_rights = || path.metadata().is_ok_and(|file| file.mode() & mode == mode);
    let changed = fs::set_permissions(path, fs::Permissions::from_mode(mode));
    changed.or_else(|error| if has_rights() { Ok(()) } else { Err(error) })
}
