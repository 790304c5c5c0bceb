//! Remembers the hashes of large files for as long as the files are untouched.

use std::collections::BTreeMap;
use std::fs::{self, File, Metadata};
use std::io::{self, Seek};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use blake3::{Hash, Hasher};
use serde::{Deserialize, Serialize};

use super::Trust;
use crate::cache::{self, Shelf};
use crate::context::Context;
use crate::sync::Locked;
use crate::text::Whitespace;
use crate::units::Bytes;
use crate::{bounds, files};

/// A smaller file is as quickly read as looked up.
const WORTH_KEEPING: Bytes = Bytes::kib(16);

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Hashes {
    pub raw: Hash,
    pub clean: Hash,
}

/// The change time is among these because no program can set it back.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Stamp {
    inode: u64,
    size: u64,
    modified: (i64, i64),
    changed: (i64, i64),
    mode: Whitespace,
}

type Known = BTreeMap<String, (Stamp, Hashes)>;

pub struct Stamps {
    path: PathBuf,
    known: Known,
    learned: Mutex<Known>,
}

impl Stamps {
    pub fn load(context: &Context, trust: Trust) -> Self {
        let path = context.workshop.cache.entry_for(Shelf::Stamps, &context.task.root);
        let known = cache::recall(&path).filter(|_| trust == Trust::Unchanged).unwrap_or_default();
        Self { path, known, learned: Mutex::default() }
    }

    pub fn hashes(&self, path: &Path, mode: Whitespace) -> io::Result<Hashes> {
        let metadata = fs::metadata(path)?;
        files::check(&metadata, bounds::TEST_FILE)?;
        let stamp = Stamp::of(&metadata, mode);
        if let Some((_, hashes)) =
            self.known.get(&*path.to_string_lossy()).filter(|(known, _)| *known == stamp)
        {
            return Ok(*hashes);
        }
        let settled = stamp.is_settled();
        let hashes = hash(File::open(path)?, mode)?;
        if settled {
            self.learn(path, stamp, hashes);
        }
        Ok(hashes)
    }

    /// Whether there is a file at `path` with exactly this hash.
    pub fn confirm(&self, path: &Path, hash: Hash) -> bool {
        self.hashes(path, Whitespace::Raw).is_ok_and(|found| found.raw == hash)
    }

    /// Records a file that the grader has just written and hashed.
    pub fn vouch(&self, path: &Path, hash: Hash) {
        if let Ok(metadata) = fs::metadata(path) {
            self.learn(
                path,
                Stamp::of(&metadata, Whitespace::Raw),
                Hashes { raw: hash, clean: hash },
            );
        }
    }

    fn learn(&self, path: &Path, stamp: Stamp, hashes: Hashes) {
        if Bytes(stamp.size) >= WORTH_KEEPING {
            self.learned.locked().insert(path.to_string_lossy().into_owned(), (stamp, hashes));
        }
    }

    /// A failure costs only time, on the next run.
    pub fn save(&self) {
        let learned = std::mem::take(&mut *self.learned.locked());
        if !learned.is_empty() {
            let mut all = self.known.clone();
            all.retain(|path, _| Path::new(path).exists());
            all.extend(learned);
            let _ = cache::store(&self.path, &all);
        }
    }
}

impl Stamp {
    fn of(file: &Metadata, mode: Whitespace) -> Self {
        let (modified, changed) =
            ((file.mtime(), file.mtime_nsec()), (file.ctime(), file.ctime_nsec()));
        Self { inode: file.ino(), size: file.len(), modified, changed, mode }
    }

    /// Whether a further change would get a later time. File times move in ticks, of up to 2 s.
    fn is_settled(&self) -> bool {
        let (seconds, nanos) = self.changed;
        let tick = Duration::from_millis(if nanos == 0 { 2000 } else { 20 });
        let changed = UNIX_EPOCH + Duration::new(seconds.max(0) as u64, nanos as u32);
        SystemTime::now().duration_since(changed).is_ok_and(|age| age > tick)
    }
}

fn hash(mut file: File, mode: Whitespace) -> io::Result<Hashes> {
    let raw = Hasher::new().update_reader(&file)?.finalize();
    if mode == Whitespace::Raw {
        return Ok(Hashes { raw, clean: raw });
    }
    let mut clean = Hasher::new();
    file.rewind()?;
    mode.clean(file, &mut clean)?;
    Ok(Hashes { raw, clean: clean.finalize() })
}
