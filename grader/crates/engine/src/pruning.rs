//! Keeps the cache within its size, by removing what has been unused for longest.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Duration;

use walkdir::WalkDir;

use super::cache::Section;
use grader_base::files;
use grader_base::units::Bytes;

/// The least time between two prunings. Measuring the cache takes too long to do at every start.
const INTERVAL: Duration = Duration::from_secs(10 * 60);
const MONTH: Duration = Duration::from_secs(30 * 24 * 60 * 60);

struct CacheEntry {
    path: PathBuf,
    size: u64,
    unused_for: Duration,
    /// Whether only its age can be a reason to remove it.
    is_kept: bool,
}

pub fn prune(root: &Path, limit: Bytes) {
    let marker = root.join("pruned");
    let pruned_at = marker.metadata().and_then(|marker| marker.modified());
    if pruned_at.is_ok_and(|time| time.elapsed().is_ok_and(|age| age < INTERVAL))
        || File::create(&marker).is_err()
    {
        return;
    }
    let mut entries: Vec<_> = Section::ALL.into_iter().flat_map(|s| entries(root, s)).collect();
    entries.sort_by_key(|entry| std::cmp::Reverse(entry.unused_for));
    let mut total: u64 = entries.iter().map(|entry| entry.size).sum();
    for entry in entries {
        let must_go = entry.unused_for > MONTH || (total > limit.0 && !entry.is_kept);
        if must_go && files::remove(&entry.path).is_ok() {
            total -= entry.size;
        }
    }
}

fn entries(root: &Path, section: Section) -> Vec<CacheEntry> {
    // These are small, and cannot be made again as they were.
    let is_kept = matches!(section, Section::Results | Section::Hashes);
    let mut entries = Vec::new();
    for path in files::entries(&root.join(section.name())) {
        // The user chose the folder, and may keep other things in it.
        if blake3::Hash::from_hex(files::name_of(&path)).is_ok() {
            let (size, unused_for) = measure(&path);
            entries.push(CacheEntry { path, size, unused_for, is_kept });
        }
    }
    // The task at hand stays, even if it alone is larger than the limit.
    if matches!(section, Section::Tests | Section::Packages)
        && let Some(latest) = entries.iter_mut().min_by_key(|entry| entry.unused_for)
    {
        latest.is_kept = true;
    }
    entries
}

/// The size of a file or folder, and the time since anything in it was used.
fn measure(entry: &Path) -> (u64, Duration) {
    let mut size = 0;
    let mut unused_for = Duration::MAX;
    let walk = WalkDir::new(entry).follow_root_links(false).into_iter().flatten();
    for found in walk.flat_map(|found| found.metadata()) {
        size += found.len();
        // This walk reads every folder, so a folder's access time says nothing.
        let accessed = found.accessed().ok().filter(|_| found.is_file());
        for time in found.modified().into_iter().chain(accessed) {
            unused_for = unused_for.min(time.elapsed().unwrap_or_default());
        }
    }
    (size, unused_for)
}
