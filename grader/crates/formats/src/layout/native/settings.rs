//! The manifest's plain keys: the name, the limits and the languages.

use toml::{Spanned, Value};

use super::schema::{self, Manifest};
use super::text::ManifestText;
use grader_base::error::Result;
use grader_base::units::parse_duration;
use grader_base::{bounds, paths};
use grader_task::Task;

pub fn apply(task: &mut Task, text: &ManifestText, manifest: &Manifest) -> Result<()> {
    if let Some(name) = &manifest.name {
        text.check(name, |name| paths::check_name(name))?;
        task.name = name.get_ref().clone();
    }
    apply_limits(task, text, manifest)?;
    task.precision = manifest.score_precision.unwrap_or(task.precision);
    task.allowed.scratch_files = manifest.allow_files.unwrap_or(task.allowed.scratch_files);
    task.allowed.processes = manifest.allow_processes.unwrap_or(task.allowed.processes);
    task.interface = manifest.interface.or(task.interface);
    if let Some(line) = &manifest.answer_header {
        task.answer_header = Some(line.trim().to_owned());
    }
    task.package.has_unix_tests &= manifest.whitespace.is_none();
    for (name, value) in &manifest.constants {
        task.constants.insert(name.clone(), as_text(value));
    }
    if let Some(stress) = &manifest.stress {
        if !(1..=stress.get_ref().max_size).contains(&stress.get_ref().min_size) {
            return Err(text.reject(stress, "`min_size` must be from 1 to `max_size`"));
        }
        task.jury.stress = stress.get_ref().clone();
    }
    apply_languages(task, text, manifest)
}

fn apply_limits(task: &mut Task, text: &ManifestText, manifest: &Manifest) -> Result<()> {
    let time_limit = |value: &Value| bounds::time_limit(parse_duration(&as_text(value))?);
    if let Some(limit) = &manifest.memory_limit {
        task.limits.memory =
            text.check(limit, |size| bounds::memory_limit(as_text(size).parse()?))?;
    }
    if let Some(limit) = &manifest.time_limit {
        task.limits.cpu = text.check(limit, time_limit)?;
        task.jury.time_limit = None;
    }
    if let Some(limit) = &manifest.output_limit {
        task.limits.output =
            text.check(limit, |size| bounds::output_limit(as_text(size).parse()?))?;
    }
    if let Some(limit) = &manifest.source_limit {
        task.allowed.source_size = Some(text.check(limit, |size| as_text(size).parse())?);
    }
    if let Some(limit) = &manifest.helper_time_limit {
        task.helper_time = text.check(limit, time_limit)?;
    }
    Ok(())
}

fn apply_languages(task: &mut Task, text: &ManifestText, manifest: &Manifest) -> Result<()> {
    let rows = manifest.language.iter().map(|(name, keys)| (name.get_ref().clone(), keys.clone()));
    if let Err(bad) = task.languages.amend(&rows.collect()) {
        // If the cause is an unknown key, this fails at that key's own line.
        text.parse::<schema::LanguageKeys>()?;
        return Err(match manifest.language.keys().find(|name| *name.get_ref() == bad.name) {
            Some(name) => text.reject(name, bad.cause),
            None => text.error(bad.cause),
        });
    }
    if let Some(names) = &manifest.languages {
        let mut allowed = Vec::new();
        for name in names {
            allowed.push(text.check(name, |name| task.languages.named(name))?.name.clone());
        }
        task.allowed_languages = Some(allowed).filter(|allowed| !allowed.is_empty());
    }
    Ok(())
}

/// The name, if it is that of one of the task's languages.
pub fn language_name(
    task: &Task,
    text: &ManifestText,
    name: &Option<Spanned<String>>,
) -> Result<Option<String>> {
    let Some(name) = name else { return Ok(None) };
    Ok(Some(text.check(name, |name| task.languages.named(name))?.name.clone()))
}

/// A value as text. A limit that is a bare number is then refused with an example that has a unit.
fn as_text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}
