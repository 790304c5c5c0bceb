//! All the rows: the built-in ones, and what a task lays over them.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Serialize, Serializer};
use toml::{Table, Value};

use super::{Language, PYTHON2_ROW};
use grader_base::error::{Error, Result};
use grader_base::text::suggest;

/// A stored task may have a whole row of its own under one of these names, written without the
/// built-in one in mind. Such a row inherits nothing.
const REPLACEABLE: [&str; 6] = ["csharp", "go", "javascript", "kotlin", "pypy", PYTHON2_ROW];

/// The rows in order of precedence: a task's own, then the built-in ones.
#[derive(Clone, Debug)]
pub struct Languages(Vec<Language>);

impl Serialize for Languages {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Vec::from_iter(self.iter().filter(|row| !row.is_unhashed)).serialize(serializer)
    }
}

/// What is wrong with a row.
pub struct BadRow {
    pub name: String,
    pub cause: String,
}

impl Languages {
    pub fn built_in() -> Result<Self> {
        let rows = toml::from_str(include_str!("languages.toml")).map_err(Error::machine)?;
        let mut languages = Self(Vec::new());
        languages.amend(&rows).map_err(|bad| Error::machine(bad.cause))?;
        languages.0.reverse();
        languages.leave_unhashed(&[PYTHON2_ROW]);
        Ok(languages)
    }

    /// Leaves rows out of a task's hash, until the task itself changes them. It is for the rows that
    /// earlier releases lack, since their reports could otherwise not be merged with new ones.
    pub fn leave_unhashed(&mut self, names: &[&str]) {
        for row in &mut self.0 {
            row.is_unhashed |= names.contains(&row.name.as_str());
        }
    }

    /// Lays each of `rows` over the row of its name, or over the row that it says it is `like`.
    pub fn amend(&mut self, rows: &BTreeMap<String, Table>) -> Result<(), BadRow> {
        let mut done = Vec::new();
        for name in rows.keys() {
            // This row, the one that it is like, and so on, as far as they have yet to be made.
            let mut chain: Vec<&str> = Vec::new();
            let mut next = Some(name.as_str());
            while let Some(name) = next.filter(|name| rows.contains_key(*name)) {
                if done.contains(&name) {
                    break;
                }
                if chain.contains(&name) {
                    let cause = format!("`like` goes in a cycle: {}, {name}", chain.join(", "));
                    return Err(BadRow { name: name.to_owned(), cause });
                }
                chain.push(name);
                next = like(&rows[name]).filter(|like| *like != name || self.named(name).is_err());
            }
            for name in chain.into_iter().rev() {
                let row = self.make_row(name, rows[name].clone());
                let row = row.map_err(|cause| BadRow { name: name.to_owned(), cause })?;
                self.0.retain(|old| old.name != name);
                self.0.insert(0, row);
                done.push(name);
            }
        }
        // Of two new rows that claim an extension, the later name has it.
        self.0[..rows.len()].sort_by(|a, b| b.name.cmp(&a.name));
        Ok(())
    }

    fn make_row(&self, name: &str, keys: Table) -> Result<Language, String> {
        let has = |key| keys.contains_key(key);
        let is_whole = has("tool") && has("run") && (has("compile") || has("program"));
        let old = self.named(name).ok().filter(|_| !(is_whole && REPLACEABLE.contains(&name)));
        let mut base = old.cloned();
        if let Some(like) = like(&keys) {
            let row = self.named(like)?.clone();
            // An extension stays with the row that had it, unless the new row asks for it.
            let inherited_extension = row.extension().to_owned();
            let title = name.into();
            let extensions = Vec::new();
            let install = String::new();
            base = Some(Language { title, extensions, install, inherited_extension, ..row });
        }
        let Some(base) = base else { return finish(name, keys, &Language::default()) };
        let mut merged = Table::try_from(&base).map_err(|error| error.to_string())?;
        merged.remove("name");
        merged.extend(keys);
        finish(name, merged, &base)
    }

    /// The row itself, then the row that it is like, and so on.
    pub fn lineage<'a>(&'a self, row: &'a Language) -> impl Iterator<Item = &'a Language> {
        std::iter::successors(Some(row), |row| self.named(&row.like).ok()).take(self.0.len())
    }

    /// The row whose tools can also run the sources of `row`, as Python's can those of PyPy.
    pub fn family<'a>(&'a self, row: &'a Language) -> &'a Language {
        let python2 = self.lineage(row).find(|each| each.name == PYTHON2_ROW);
        python2.or(self.lineage(row).last()).unwrap_or(row)
    }

    pub fn named(&self, name: &str) -> Result<&Language, String> {
        self.iter().find(|row| row.name == name).ok_or_else(|| {
            let hint = suggest(name, self.iter().map(|row| &*row.name));
            format!("unknown language `{name}`; {hint}")
        })
    }

    /// By extension: `.C` is C++ and `.c` is C, but otherwise case does not matter.
    pub fn of_file(&self, file: &Path) -> Option<&Language> {
        let lower = file.as_os_str().to_ascii_lowercase();
        let owner = |file: &Path| self.iter().find(|row| row.owns(file));
        owner(file).or_else(|| owner(Path::new(&lower)))
    }

    /// The row that the user has named, or else the file's.
    pub fn choose(&self, file: &Path, name: Option<&str>) -> Result<Option<&Language>, String> {
        match name {
            Some(name) => self.named(name).map(Some),
            None => Ok(self.of_file(file)),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Language> {
        self.0.iter()
    }
}

fn like(keys: &Table) -> Option<&str> {
    keys.get("like").and_then(Value::as_str)
}

/// Reads and checks a row whose `keys` already include those of its `base`.
fn finish(name: &str, keys: Table, base: &Language) -> Result<Language, String> {
    let mut row: Language = keys.try_into().map_err(|error| error.message().to_owned())?;
    row.name = name.to_owned();
    row.inherited_extension = base.extension().to_owned();
    if row.title.is_empty() {
        row.title = name.to_owned();
    }
    for (variable, value) in &base.environment {
        row.environment.entry(variable.clone()).or_insert_with(|| value.clone());
    }
    row.check()?;
    Ok(row)
}
