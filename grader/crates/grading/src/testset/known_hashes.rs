//! Remembers the hashes of large files for as long as the files are untouched.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use blake3::{Hash, Hasher};
use serde::{Deserialize, Serialize};

use super::Trust;
use crate::context::Context;
use grader_base::error::{Blame, Cannot, Result};
use grader_base::files::FileState;
use grader_base::sync::Locked;
use grader_base::text::Whitespace;
use grader_base::units::Bytes;
use grader_base::{bounds, files};
use grader_engine::cache::{self, Section};

/// A smaller file is as quickly read as looked up.
const WORTH_KEEPING: Bytes = Bytes::kib(16);

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Hashes {
    pub raw: Hash,
    pub clean: Hash,
}

type Known = BTreeMap<String, (FileState, Whitespace, Hashes)>;

pub struct KnownHashes {
    path: PathBuf,
    known: Known,
    learned: Mutex<Known>,
}

impl KnownHashes {
    pub fn load(context: &Context, trust: Trust) -> Self {
        // Another release may clean a file differently.
        let key = context.task.package.root.join(env!("CARGO_PKG_VERSION"));
        let path = context.engine.cache.entry_for(Section::Hashes, &key);
        let known = cache::load(&path).filter(|_| trust == Trust::Unchanged).unwrap_or_default();
        Self { path, known, learned: Mutex::default() }
    }

    pub fn hashes(&self, path: &Path, mode: Whitespace) -> Result<Hashes> {
        self.look_up_or_read(path, mode).cannot(Blame::Task, "read", &files::shorten(path))
    }

    fn look_up_or_read(&self, path: &Path, mode: Whitespace) -> io::Result<Hashes> {
        let metadata = fs::metadata(path)?;
        files::check(&metadata, bounds::TEST_FILE)?;
        let state = FileState::of(&metadata);
        if let Some((known_state, known_mode, hashes)) = self.known.get(&*path.to_string_lossy())
            && (*known_state, *known_mode) == (state, mode)
        {
            return Ok(*hashes);
        }
        if Bytes(state.size) < WORTH_KEEPING {
            return hash_in_memory(&fs::read(path)?, mode);
        }
        let is_old_enough = is_older_than_a_tick(state);
        let hashes = hash(File::open(path)?, mode)?;
        if is_old_enough {
            self.learn(path, state, mode, hashes);
        }
        Ok(hashes)
    }

    /// Whether there is a file at `path` with exactly this hash.
    pub fn has_hash(&self, path: &Path, hash: Hash) -> bool {
        self.look_up_or_read(path, Whitespace::Raw).is_ok_and(|found| found.raw == hash)
    }

    /// Records a file that the grader has just written and hashed.
    pub fn record(&self, path: &Path, hash: Hash) {
        if let Some(state) = FileState::at(path) {
            self.learn(path, state, Whitespace::Raw, Hashes { raw: hash, clean: hash });
        }
    }

    fn learn(&self, path: &Path, state: FileState, mode: Whitespace, hashes: Hashes) {
        if Bytes(state.size) >= WORTH_KEEPING {
            self.learned.locked().insert(path.to_string_lossy().into(), (state, mode, hashes));
        }
    }
}

impl Drop for KnownHashes {
    /// Saves what was learned. A failure costs only time, on the next run.
    fn drop(&mut self) {
        let learned = std::mem::take(&mut *self.learned.locked());
        if !learned.is_empty() {
            let mut all = self.known.clone();
            all.retain(|path, _| Path::new(path).exists());
            all.extend(learned);
            let _ = cache::save(&self.path, &all);
        }
    }
}

/// Whether a further change would get a later time. File times move in ticks, of up to 2 s.
fn is_older_than_a_tick(state: FileState) -> bool {
    let (seconds, nanos) = state.changed;
    let tick = Duration::from_millis(if nanos == 0 { 2000 } else { 20 });
    let changed = UNIX_EPOCH + Duration::new(seconds.max(0) as u64, nanos as u32);
    SystemTime::now().duration_since(changed).is_ok_and(|age| age > tick)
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

/// As [`hash`], without its large buffers and its second reading.
fn hash_in_memory(content: &[u8], mode: Whitespace) -> io::Result<Hashes> {
    let mut clean = Hasher::new();
    mode.clean(content, &mut clean)?;
    Ok(Hashes { raw: blake3::hash(content), clean: clean.finalize() })
}
