//! BLAKE3, which names everything that is cached or pinned.

use std::io;
use std::path::Path;

use blake3::{Hash, Hasher};
use serde::Serialize;

use crate::error::{Blame, Cannot, Result};
use crate::units::Bytes;
use crate::{bounds, files};

pub fn of_file(path: &Path, most: Bytes) -> io::Result<Hash> {
    Ok(Hasher::new().update_reader(files::open(path, most)?)?.finalize())
}

/// Of a test file that the grader has just made, so that failing to read it is the machine's fault.
pub fn of_made_test(path: &Path) -> Result<Hash> {
    of_file(path, bounds::TEST_FILE).cannot(Blame::Machine, "read", path)
}

/// The hash of a value's JSON, which keeps its parts apart. Paths go in as strings.
pub fn of_value(value: &impl Serialize) -> Hash {
    let mut hasher = io::BufWriter::new(Hasher::new());
    // Neither step can fail: a hasher takes any bytes, and JSON any strings and numbers.
    let _ = serde_json::to_writer(&mut hasher as &mut dyn io::Write, value);
    let _ = io::Write::flush(&mut hasher);
    hasher.get_ref().finalize()
}

pub fn of_path_name(path: &Path) -> Hash {
    blake3::hash(path.as_os_str().as_encoded_bytes())
}
