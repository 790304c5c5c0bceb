//! A package in this grader's own layout. Every test is stored, and each program keeps its path.

mod groups;
mod programs;

use std::time::Duration;

use toml_edit::{Array, DocumentMut, Item, Table, value};

use super::judging::{Judging, takes_files_and_programs, used_rules};
use super::{Draft, Original};
use crate::layout::native::MANIFEST;
use grader_base::error::{Error, Result};
use grader_base::units::Bytes;
use grader_engine::language::{Language, Languages};
use grader_grading::run;
use grader_task::{Comparison, Port, Protocol, Rule, Task};
use programs::Programs;

pub fn write(original: Original, draft: &mut Draft) -> Result<()> {
    let mut manifest = settings(original.task);
    let mut programs = Programs::new(original);
    let common = add_rule(original, &mut manifest, &mut programs, draft)?;
    programs.add_jury(&mut manifest, draft)?;
    groups::add(original, &common, &mut manifest, &mut programs, draft)?;
    programs.finish(&mut manifest, draft)?;
    add_languages(original.task, &mut manifest)?;
    draft.put(MANIFEST, DocumentMut::from(manifest).to_string());
    Ok(())
}

fn list(words: impl IntoIterator<Item = impl AsRef<str>>) -> Item {
    value(Array::from_iter(words.into_iter().map(|word| word.as_ref().to_owned())))
}

/// A whole number is written without a point.
fn number(number: f64) -> Item {
    if number.fract() == 0.0 && number.abs() < 1e15 { value(number as i64) } else { value(number) }
}

/// A setting under the name that the manifest reads it by.
fn word(setting: impl serde::Serialize) -> Item {
    value(serde_json::json!(setting).as_str().unwrap_or_default())
}

fn settings(task: &Task) -> Table {
    let time = |time: Duration| value(format!("{}s", time.as_secs_f64()));
    let size = |size: Bytes| value(format!("{}MiB", size.0 as f64 / Bytes::mib(1).0 as f64));
    let mut manifest = Table::new();
    manifest["name"] = value(&task.name);
    manifest["time_limit"] = time(task.limits.cpu);
    manifest["memory_limit"] = size(task.limits.memory);
    manifest["output_limit"] = size(task.limits.output);
    manifest["helper_time_limit"] = time(task.helper_time);
    manifest["score_precision"] = value(i64::from(task.precision.0));
    manifest["whitespace"] = word(task.whitespace);
    manifest["allow_files"] = value(task.allows_scratch_files);
    manifest["allow_processes"] = value(task.allows_processes);
    manifest["source_limit"] = task.source_limit.map(size).unwrap_or_default();
    manifest["interface"] = task.interface.map(word).unwrap_or_default();
    manifest["languages"] = task.allowed_languages.as_ref().map(list).unwrap_or_default();
    if !task.constants.is_empty() {
        manifest["constants"] = Item::Table(task.constants.iter().collect());
    }
    manifest
}

/// What all the rules have in common. A group adds the rest.
struct Common {
    /// The number of the checker's first arguments.
    args: usize,
    scale: Option<f64>,
}

fn add_rule(
    original: Original,
    manifest: &mut Table,
    programs: &mut Programs,
    draft: &mut Draft,
) -> Result<Common> {
    let task = original.task;
    let rules = used_rules(original.task);
    let mut judging = Judging::of(task, rules[0]);
    for other in rules.iter().map(|rule| Judging::of(task, rule)) {
        if other.comparison != judging.comparison {
            draft.refuse("outputs are compared in different ways in different tests");
        }
        judging
            .args
            .truncate(judging.args.iter().zip(&other.args).take_while(|(a, b)| a == b).count());
        if other.scale() != judging.scale() {
            judging = judging.with_scale(None);
        }
    }
    let table = describe(&judging, programs, draft)?;
    match rules[0] {
        Rule::Batch(batch) => {
            for (key, port) in [("input_file", &batch.input), ("output_file", &batch.output)] {
                if let Port::File(names) = port {
                    manifest[key] = list(names);
                }
            }
            if task.takes_output_files() {
                let kind =
                    if takes_files_and_programs(task) { "batch_and_output" } else { "output_only" };
                manifest["type"] = value(kind);
                draft.note("the tests have new names, and so do the output files to be submitted");
            }
            manifest["checker"] = Item::Table(table);
        }
        Rule::Interactive(rule) => {
            let mut manager = table;
            if rule.then.is_some() {
                manifest["checker"] = Item::Table(manager);
                manager =
                    describe(&Judging::of_call(&rule.manager, rule.protocol), programs, draft)?;
            }
            manager["processes"] = value(rule.processes as i64);
            manager["io"] = word(run::wiring_of_task(original.context, rule)?);
            manifest["manager"] = Item::Table(manager);
        }
    }
    if let Protocol::Kattis(protocol) = judging.protocol
        && protocol.further_passes > 0
    {
        manifest["passes"] = value(1 + protocol.further_passes as i64);
    }
    Ok(Common { args: judging.args.len(), scale: judging.scale() })
}

/// The table `[checker]` or `[manager]`.
fn describe(judging: &Judging, programs: &mut Programs, draft: &mut Draft) -> Result<Table> {
    let mut table = Table::new();
    table["kind"] = value(match (judging.comparison, judging.protocol) {
        (Some(Comparison::WhiteDiff | Comparison::TidyWhiteDiff), _) => "white_diff",
        (Some(Comparison::Exact), _) => "exact",
        (Some(Comparison::Tokens(_)), _) => "tokens",
        (None, Protocol::Cms) => "cms",
        (None, Protocol::Testlib { .. }) => "testlib",
        (None, Protocol::Kattis(_)) => "kattis",
    });
    if let Some(Comparison::Tokens(rules)) = judging.comparison {
        table["ignore_case"] = value(rules.ignore_case);
        table["exact_spacing"] = value(rules.exact_spacing);
        table["absolute_tolerance"] = rules.absolute_tolerance.map(value).unwrap_or_default();
        table["relative_tolerance"] = rules.relative_tolerance.map(value).unwrap_or_default();
    }
    if let Some(call) = judging.call {
        table["program"] = programs.command(&call.helper, &judging.args, draft)?;
    }
    table["points_scale"] =
        judging.scale().filter(|&scale| scale > 0.0).map(number).unwrap_or_default();
    Ok(table)
}

/// Writes the keys in which each row differs from the built-in one.
fn add_languages(task: &Task, manifest: &mut Table) -> Result<()> {
    let built_in = Languages::built_in()?;
    let mut rows = Table::new();
    let mut claimed = Vec::new();
    let keys_of = |row: &Language| toml::Table::try_from(row).map_err(Error::machine);
    for row in task.languages.iter() {
        // The manifest's rows have another order, so only one may claim each extension.
        let mut row = row.clone();
        row.extensions.retain(|extension| !claimed.contains(extension));
        claimed.extend_from_slice(&row.extensions);
        let usual = built_in.named(&row.name).ok().map(keys_of).transpose()?.unwrap_or_default();
        let mut table = Table::new();
        for (key, own) in keys_of(&row)? {
            if key != "name" && usual.get(&key) != Some(&own) {
                table[&key] = own.to_string().parse().map_err(Error::machine)?;
            }
        }
        if !table.is_empty() {
            rows[&row.name] = Item::Table(table);
        }
    }
    rows.set_implicit(true);
    manifest["language"] = Item::Table(rows);
    Ok(())
}
