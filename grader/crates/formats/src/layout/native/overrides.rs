//! `--set KEY=VALUE`, as a change to the text of a manifest.

use std::fmt;
use std::str::FromStr;

use toml::{Table, Value};

use super::text::ManifestText;
use grader_base::error::{Error, Result};
use grader_base::text::suggest;

#[derive(Clone)]
pub struct Override {
    /// The one task of a contest that it is for, as `sum` in `sum:time_limit=1s`.
    pub task: Option<String>,
    /// The key's parts, such as `manager` and `processes`.
    path: Vec<String>,
    value: Value,
    as_typed: String,
}

impl FromStr for Override {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (key, value) = text.split_once('=').ok_or("write KEY=VALUE, as in time_limit=2s")?;
        let (task, key) = match key.split_once(':') {
            Some((task, key)) if !task.contains(['"', '\'']) => (Some(task.to_owned()), key),
            _ => (None, key),
        };
        let parts = toml_edit::Key::parse(key)
            .map_err(|_| format!("`{key}` is not a key of subtasks.toml"))?;
        Ok(Self {
            task,
            path: parts.iter().map(|part| part.get().to_owned()).collect(),
            value: value.parse().unwrap_or_else(|_| value.into()),
            as_typed: text.to_owned(),
        })
    }
}

impl fmt::Display for Override {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.as_typed)
    }
}

impl Override {
    /// Whether it sets this key, or a part of it, or a table that holds it.
    pub fn touches(&self, key: &str) -> bool {
        key.split('.').zip(&self.path).all(|(part, own)| part == own)
    }

    pub(super) fn replaces_subtasks(&self) -> bool {
        self.path == ["subtask"]
    }
}

/// The manifest with the overrides in it.
pub fn change(text: &ManifestText, overrides: &[Override]) -> Result<ManifestText> {
    with_overrides(text.parse()?, overrides, false)
}

/// A manifest of nothing but the overrides.
pub fn alone(overrides: &[Override]) -> Result<ManifestText> {
    with_overrides(Table::new(), overrides, !overrides.iter().any(Override::replaces_subtasks))
}

/// With `adds_subtasks`, `subtask.NAME.KEY` makes an entry for a name that has none.
fn with_overrides(
    mut table: Table,
    overrides: &[Override],
    adds_subtasks: bool,
) -> Result<ManifestText> {
    for each in overrides {
        if adds_subtasks
            && let [first, name, ..] = &each.path[..]
            && first == "subtask"
            && let Value::Array(entries) = table.entry(first).or_insert(Value::Array(Vec::new()))
            && !entries.iter().any(|entry| name_of(entry) == name)
        {
            entries.push(Table::from_iter([("name".to_owned(), name.as_str().into())]).into());
        }
        set(&mut table, &each.path, &each.value)
            .map_err(|cause| Error::usage(format!("--set {each}: {cause}")))?;
    }
    Ok(ManifestText { path: None, text: toml::to_string(&table).map_err(Error::usage)? })
}

/// In a list of tables, the next part of the path is the `name` of one.
fn set(table: &mut Table, path: &[String], value: &Value) -> Result<(), String> {
    let Some((key, rest)) = path.split_first() else {
        return Err("name one of its keys too, as in subtask.NAME.points=10".into());
    };
    if rest.is_empty() {
        table.insert(key.clone(), value.clone());
        return Ok(());
    }
    match table.entry(key).or_insert(Table::new().into()) {
        Value::Table(inner) => set(inner, rest, value),
        Value::Array(entries) => {
            let hint = suggest(&rest[0], entries.iter().map(name_of));
            match entries.iter_mut().find(|entry| name_of(entry) == rest[0]) {
                Some(Value::Table(entry)) => set(entry, &rest[1..], value),
                _ => Err(format!("no {key} is named `{}`; {hint}", rest[0])),
            }
        }
        _ => Err(format!("`{key}` has no keys of its own")),
    }
}

fn name_of(entry: &Value) -> &str {
    entry.get("name").and_then(Value::as_str).unwrap_or_default()
}
