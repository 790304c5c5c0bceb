//! A package before it is written.

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use grader_base::error::{Blame, Cannot, Result};
use grader_base::files::{self, folder_of};

#[derive(Default)]
pub struct Draft {
    /// By their paths in the package.
    pub(crate) files: BTreeMap<String, Content>,
    /// What the package lacks, or what the user must still do.
    pub notes: Vec<String>,
    pub(crate) refusals: Vec<String>,
    /// Each jury solution that it has: its index in the original task, and its path here. The model
    /// has no index unless it is listed too.
    pub solutions: Vec<(Option<usize>, String)>,
}

pub(crate) enum Content {
    Bytes(Vec<u8>),
    /// These bytes, and then these files.
    Joined(Vec<u8>, Vec<PathBuf>),
    /// A link to another file of the package.
    Link(String),
}

impl Draft {
    pub(crate) fn put(&mut self, path: impl Into<String>, content: impl Into<Vec<u8>>) {
        self.files.insert(path.into(), Content::Bytes(content.into()));
    }

    pub(crate) fn copy(&mut self, path: impl Into<String>, from: &Path) {
        self.files.insert(path.into(), Content::Joined(Vec::new(), vec![from.to_owned()]));
    }

    /// Copies files, each with its path from `folder`.
    pub(crate) fn copy_all(&mut self, folder: &str, files: &[(String, PathBuf)]) {
        for (name, from) in files {
            self.copy(format!("{folder}/{name}"), from);
        }
    }

    pub(crate) fn has(&self, path: &str) -> bool {
        self.files.contains_key(path)
    }

    pub(crate) fn note(&mut self, note: impl Into<String>) {
        push_once(&mut self.notes, note.into());
    }

    pub(crate) fn refuse(&mut self, why: impl Into<String>) {
        push_once(&mut self.refusals, why.into());
    }

    /// `folder` must be new, and nobody else's.
    pub fn write(&self, folder: &Path) -> Result<()> {
        for (name, content) in &self.files {
            let path = folder.join(name);
            files::create_folder(folder_of(&path))?;
            write(name, content, &path).cannot(Blame::Machine, "write", Path::new(name))?;
        }
        Ok(())
    }
}

fn push_once(list: &mut Vec<String>, text: String) {
    if !list.contains(&text) {
        list.push(text);
    }
}

fn write(name: &str, content: &Content, path: &Path) -> io::Result<()> {
    match content {
        Content::Link(target) => {
            return symlink("../".repeat(name.matches('/').count()) + target, path);
        }
        Content::Bytes(bytes) => fs::write(path, bytes)?,
        Content::Joined(start, parts) => {
            let mut file = fs::File::create_new(path)?;
            io::Write::write_all(&mut file, start)?;
            parts.iter().try_for_each(|part| files::copy_into(part, &mut file))?;
        }
    }
    let head = files::read_head(path, grader_base::units::Bytes(4))?;
    if head.starts_with(b"#!") || head == b"\x7fELF" {
        files::set_mode(path, 0o755)?;
    }
    Ok(())
}

/// `name` in the characters that every judge allows in a file's name.
pub(crate) fn plain_name(name: &str) -> String {
    let plain = name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "_");
    let plain: String = plain.trim_matches(['_', '-']).chars().take(100).collect();
    if plain.is_empty() { "x".to_owned() } else { plain }
}
