//! Changes the manifest, keeping its comments and order.

use toml_edit::{DocumentMut, InlineTable};

use super::source::Source;
use crate::error::{Blame, Cannot, Result};
use crate::task::{Editing, Recipe};
use crate::{bounds, files, units::Bytes};

pub fn add_recipes(editing: &Editing, recipes: &[(String, Recipe)]) -> Result<()> {
    let source = Source::read(&editing.task.root)?;
    let mut document: DocumentMut = source.text.parse().map_err(|error| source.error(error))?;
    let table = document.entry("recipes").or_insert_with(toml_edit::table).as_table_like_mut();
    let table = table.ok_or_else(|| source.error("`recipes` is not a table"))?;
    for (name, recipe) in recipes {
        let keys = [
            ("args", Some(recipe.args.to_string())),
            ("answer", recipe.answer.clone()),
            ("answer_blake3", recipe.answer_blake3.map(|hash| hash.to_string())),
            ("blake3", Some(recipe.blake3.to_string())),
        ];
        let entry: InlineTable =
            keys.into_iter().filter_map(|(key, value)| Some((key, value?))).collect();
        table.insert(name, toml_edit::value(entry));
    }
    let mut text = document.to_string();
    if source.text.contains("\r\n") {
        text = text.replace("\r\n", "\n").replace('\n', "\r\n");
    }
    if Bytes(text.len() as u64) > bounds::MANIFEST {
        return Err(source.error(format!("it would grow past the limit of {}", bounds::MANIFEST)));
    }
    files::write_atomically(&source.path, |out| out.write_all(text.as_bytes())).cannot(
        Blame::Machine,
        "write",
        &source.path,
    )
}
