//! The hand-ins as one tree, in which an archive is a folder.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::hand_ins::Tasks;
use super::roster::{LINK, NOT_SOURCE, TOOLS_FOLDER};
use grader_base::bounds;
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::paths::is_hidden_or_backup;
use grader_base::text::{abridge, escape_non_utf8};
use grader_engine::archive::{self, Amount, NameEncoding, Options};

pub struct Entry {
    /// An archive's has no extension. Accents are composed, which macOS does not do.
    pub name: String,
    /// Its path as the user sees it, as in `class.zip/ana.zip/sum.cpp`.
    pub shown: String,
    /// Where it can be read, which may be in the cache.
    pub path: PathBuf,
    pub kind: Kind,
    /// What is in a folder or an archive.
    pub children: Vec<Entry>,
    /// Why it cannot be used, if it cannot.
    pub fault: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Or a folder that is one program.
    File,
    Folder,
    Archive,
}

impl Entry {
    pub fn is_file(&self) -> bool {
        self.kind == Kind::File
    }

    /// Its folders and archives.
    pub fn folders(&self) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(|child| !child.is_file())
    }
}

pub fn read(tasks: &Tasks, path: &Path, name_encoding: Option<NameEncoding>) -> Result<Entry> {
    let options = Options { keeps_links: false, name_encoding, ..Options::default() };
    let mut reader = Reader { tasks, options, room: None, count: 0, guesses: BTreeMap::new() };
    let is_folder = path.metadata().cannot(Blame::Usage, "read", path)?.is_dir();
    let mut top = Entry {
        name: String::new(),
        shown: escape_non_utf8(path).trim_end_matches('/').to_owned(),
        path: path.to_owned(),
        kind: if is_folder { Kind::Folder } else { Kind::Archive },
        children: Vec::new(),
        fault: None,
    };
    reader.fill(&mut top, 0)?;
    if let Some(fault) = top.fault.as_ref().filter(|_| !tasks.is_literal) {
        return Err(Error::cannot(Blame::Usage, "grade", path, fault));
    }
    for (encoding, archives) in reader.guesses {
        tasks.engine.progress.note(&format!(
            "assuming that the names in {} are in {encoding}. If they look wrong, \
             give --zip-encoding, such as cp850, cp852, cp866, gbk or shift_jis",
            abridge(&archives.join(", "))
        ));
    }
    Ok(top)
}

struct Reader<'a> {
    tasks: &'a Tasks<'a>,
    options: Options,
    /// Within a hand-in's archive: how much the archives in it may still hold.
    room: Option<Amount>,
    /// The number of files outside the hand-ins' archives.
    count: usize,
    /// For each encoding that was guessed, the archives.
    guesses: BTreeMap<String, Vec<String>>,
}

impl Reader<'_> {
    /// Reads the children of a folder or an archive, or else records its fault.
    fn fill(&mut self, entry: &mut Entry, depth: usize) -> Result<()> {
        if let Err(fault) = bounds::HAND_IN_DEPTH.check("it is below", depth) {
            entry.fault = Some(fault);
            return Ok(());
        }
        if entry.kind == Kind::Folder {
            return self.list(entry, &entry.path.clone(), depth);
        }
        // One contestant's archives must not be able to fill the disk.
        let is_outermost = self.room.is_none();
        if is_outermost && depth > 0 {
            self.room = Some(Amount { files: bounds::HAND_IN_FILES.most, size: bounds::HAND_IN });
        }
        let options = Options { most: self.room.unwrap_or(self.options.most), ..self.options };
        match archive::unpack(self.tasks.engine, &entry.path, options) {
            Ok(Ok((folder, content))) => {
                if let Some(room) = &mut self.room {
                    room.files -= content.amount.files;
                    room.size.0 -= content.amount.size.0;
                }
                if let Some(encoding) = content.guessed_encoding {
                    self.guesses.entry(encoding).or_default().push(entry.shown.clone());
                }
                self.list(entry, &folder, depth)?;
            }
            Ok(Err(cause)) => entry.fault = Some(format!("it cannot be unpacked: {cause}")),
            Err(error) if error.blame == Blame::Usage => entry.fault = Some(error.message),
            Err(error) => return Err(error),
        }
        if is_outermost {
            self.room = None;
        }
        Ok(())
    }

    fn list(&mut self, entry: &mut Entry, folder: &Path, depth: usize) -> Result<()> {
        let mut paths = match fs::read_dir(folder) {
            Ok(listing) => Vec::from_iter(listing.flatten().map(|child| child.path())),
            Err(cause) => {
                entry.fault = Some(format!("it cannot be read: {cause}"));
                return Ok(());
            }
        };
        paths.retain(|path| !is_hidden_or_backup(path));
        paths.sort();
        if self.room.is_none() {
            self.count += paths.len();
            let checked = bounds::SUBMISSIONS.check("the hand-ins have", self.count);
            checked.cannot(Blame::Usage, "read", entry.shown.as_ref())?;
        }
        for path in paths {
            let mut child = entry_at(self.tasks, path, &entry.shown);
            if !child.is_file() && child.fault.is_none() {
                self.fill(&mut child, depth + 1)?;
            }
            entry.children.push(child);
        }
        Ok(())
    }
}

/// An entry without its children.
fn entry_at(tasks: &Tasks, path: PathBuf, parent: &str) -> Entry {
    let file_name = escape_non_utf8(path.file_name().unwrap_or_default());
    let mut name = file_name.as_str();
    let mut kind = Kind::File;
    let mut fault = None;
    if path.is_dir() {
        if is_tools_folder(&path) || !tasks.is_literal && name.starts_with("cmake-build-") {
            fault = Some(TOOLS_FOLDER);
        }
        if !tasks.is_literal || !tasks.is_jury_solution(&path) {
            kind = Kind::Folder;
        }
    } else if !path.is_file() {
        fault = Some(NOT_SOURCE);
    } else if tasks.is_literal {
        fault =
            archive::stem(name).map(|_| "it is an archive, which only --folders hand-ins opens");
    } else if let Some(stem) = archive::stem(name) {
        (name, kind) = (stem, Kind::Archive);
    } else if let Some((stem, extension)) = name.rsplit_once('.')
        && ["rar", "7z"].contains(&extension.to_ascii_lowercase().as_str())
    {
        (name, kind) = (stem, Kind::Archive);
        fault = Some("only zip and tar archives can be opened; unpack it in its place");
    }
    if path.is_symlink() {
        fault = Some(LINK);
    }
    Entry {
        name: name.nfc().collect(),
        shown: format!("{parent}/{file_name}"),
        path,
        kind,
        children: Vec::new(),
        fault: fault.map(String::from),
    }
}

/// Whether a tool made this folder for itself. Source files in it are the tool's own.
fn is_tools_folder(folder: &Path) -> bool {
    const MARKERS: [&str; 3] = ["CACHEDIR.TAG", "pyvenv.cfg", "project.assets.json"];
    ["CMakeFiles", "node_modules", "__pycache__"].iter().any(|name| folder.ends_with(name))
        || MARKERS.iter().any(|marker| folder.join(marker).exists())
}
