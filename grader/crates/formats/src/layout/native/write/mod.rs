//! A package in this grader's own layout. Every test is stored, and each program keeps its path.
//!
//! Each table is built with all its keys named, so that the compiler asks about a new one.

mod groups;
mod programs;
#[cfg(test)]
mod round_trip;

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::Duration;

use toml::{Spanned, Table, Value};
use toml_edit::visit_mut::{VisitMut, visit_value_mut};

use super::MANIFEST;
use super::schema::{
    CheckerTable, FileNames, ManagerTable, Manifest, Named, ProgramTable, TaskType,
};
use crate::writing::judging::{Judging, takes_files_and_programs, used_rules};
use crate::writing::{Draft, Original};
use grader_base::error::{Error, Result};
use grader_base::units::Bytes;
use grader_engine::language::{Language, Languages};
use grader_grading::run;
use grader_task::{Checker, Comparison, Helper, Port, Rule, Task, TestId};

struct Writer<'a> {
    original: Original<'a>,
    draft: &'a mut Draft,
    /// What the checkers of all tests have in common. A group adds the rest.
    common: Judging<'a>,
    /// The `[program.NAME]` tables so far.
    programs: Vec<(Arc<Helper>, String, ProgramTable)>,
    is_public: Vec<bool>,
    /// The new name of each test that has been written.
    names: HashMap<TestId, String>,
}

pub fn write<'a>(original: Original<'a>, draft: &'a mut Draft) -> Result<()> {
    let mut writer = Writer {
        original,
        common: common_judging(original.task, draft),
        draft,
        programs: Vec::new(),
        is_public: original.task.public_tests(),
        names: HashMap::new(),
    };
    let text = toml::to_string(&writer.manifest()?).map_err(Error::machine)?;
    let mut document: toml_edit::DocumentMut = text.parse().map_err(Error::machine)?;
    WholeNumbers.visit_document_mut(&mut document);
    writer.draft.put(MANIFEST, document.to_string());
    Ok(())
}

/// Writes each whole number without a point.
struct WholeNumbers;

impl VisitMut for WholeNumbers {
    fn visit_value_mut(&mut self, value: &mut toml_edit::Value) {
        match value.as_float() {
            Some(number) if number.fract() == 0.0 && number.abs() < 1e15 => {
                *value = (number as i64).into()
            }
            _ => visit_value_mut(self, value),
        }
    }
}

/// A value that has no place in a text yet.
fn new<T>(value: impl Into<T>) -> Spanned<T> {
    Spanned::new(0..0, value.into())
}

fn unless_empty<T>(list: Vec<T>) -> Option<Vec<T>> {
    (!list.is_empty()).then_some(list)
}

fn common_judging<'a>(task: &'a Task, draft: &mut Draft) -> Judging<'a> {
    let rules = used_rules(task);
    let mut common = Judging::of(task, rules[0]);
    for other in rules.iter().map(|rule| Judging::of(task, rule)) {
        if other.comparison != common.comparison {
            draft.refuse("outputs are compared in different ways in different tests");
        }
        let shared = common.args.iter().zip(&other.args).take_while(|(a, b)| a == b).count();
        common.args.truncate(shared);
        if other.protocol.scale() != common.protocol.scale() {
            common.protocol.set_scale(None);
        }
    }
    common
}

impl Writer<'_> {
    fn manifest(&mut self) -> Result<Manifest> {
        let task = self.original.task;
        let time = |time: Duration| new(format!("{}s", time.as_secs_f64()));
        let size = |size: Bytes| new(format!("{}MiB", size.0 as f64 / Bytes::mib(1).0 as f64));
        let rule = used_rules(task)[0];
        let [input_file, output_file] = rule.ports().map(|port| match port {
            Port::Standard => None,
            Port::File(names) => Some(new(FileNames::Several(names.clone()))),
        });
        let further_passes = self.common.protocol.further_passes();
        let (checker, manager) = self.checker_and_manager(rule)?;
        let mut subtask = self.subtasks()?;
        Ok(Manifest {
            name: Some(new(&task.name)),
            time_limit: Some(time(task.limits.cpu)),
            memory_limit: Some(size(task.limits.memory)),
            source_limit: task.allowed.source_size.map(size),
            output_limit: Some(size(task.limits.output)),
            helper_time_limit: Some(time(task.helper_time)),
            kind: self.kind().map(new),
            input_file,
            output_file,
            passes: (further_passes > 0).then(|| new(1 + further_passes)),
            allow_files: Some(task.allowed.scratch_files),
            allow_processes: Some(task.allowed.processes),
            languages: task.allowed_languages.as_ref().map(|all| all.iter().map(new).collect()),
            // Each subtask states its own.
            scoring: None,
            score_precision: Some(task.precision),
            whitespace: Some(task.whitespace),
            // The answers are written without it.
            answer_header: None,
            interface: task.interface,
            model: self.model()?,
            validator: self.validator(&mut subtask)?,
            generator: self.optional_command(&task.jury.generator)?,
            shrinker: self.optional_command(&task.jury.shrinker)?,
            statement: self.folder_of("statement", &task.package.statement),
            attachments: self.folder_of("attachments", &task.package.attachments),
            checker: checker.map(new),
            manager: manager.map(new),
            stress: task.jury.generator.as_ref().map(|_| new(task.jury.stress.clone())),
            language: changed_languages(task)?,
            subtask,
            stub: unless_empty(self.stubs()?),
            include: unless_empty(self.includes()),
            submission: unless_empty(self.submissions()?),
            constants: task
                .constants
                .iter()
                .map(|(name, text)| (name.clone(), Value::from(&**text)))
                .collect(),
            // The generated tests are stored as files.
            recipes: BTreeMap::new(),
            // This comes last, since the keys above add to it.
            program: self.programs.drain(..).map(|(_, name, table)| (new(name), table)).collect(),
        })
    }

    fn kind(&mut self) -> Option<TaskType> {
        let task = self.original.task;
        if !task.takes_output_files() {
            return None;
        }
        self.draft.note("the tests have new names, and so do the output files to be submitted");
        Some(if takes_files_and_programs(task) {
            TaskType::BatchAndOutput
        } else {
            TaskType::OutputOnly
        })
    }

    fn checker_and_manager(
        &mut self,
        rule: &Rule,
    ) -> Result<(Option<CheckerTable>, Option<ManagerTable>)> {
        let rule = match rule {
            Rule::Batch(batch) => return Ok((Some(self.checker(&batch.checker)?), None)),
            Rule::Interactive(rule) => rule,
        };
        let checker = rule.then.as_ref().map(|checker| self.checker(checker)).transpose()?;
        let (args, protocol) = match checker {
            Some(_) => (rule.manager.args.clone(), rule.protocol),
            None => (self.common.args.clone(), self.common.protocol),
        };
        let manager = ManagerTable {
            kind: Some(protocol.into()),
            program: Some(self.command(&rule.manager.helper, &args)?),
            points_scale: protocol.scale().filter(|&scale| scale > 0.0),
            processes: Some(rule.processes),
            io: Some(run::wiring_of_task(self.original.context, rule)?),
        };
        Ok((checker, Some(manager)))
    }

    fn checker(&mut self, checker: &Checker) -> Result<CheckerTable> {
        let (program, tokens) = match checker {
            Checker::Program(call, _) => {
                (Some(self.command(&call.helper, &self.common.args.clone())?), None)
            }
            Checker::Compare(Comparison::Tokens(rules)) => (None, Some(rules)),
            Checker::Compare(_) => (None, None),
        };
        Ok(CheckerTable {
            kind: Some(checker.into()),
            ignore_case: tokens.map(|rules| rules.ignore_case),
            exact_spacing: tokens.map(|rules| rules.exact_spacing),
            program,
            absolute_tolerance: tokens.and_then(|rules| rules.absolute_tolerance),
            relative_tolerance: tokens.and_then(|rules| rules.relative_tolerance),
            points_scale: self.common.protocol.scale().filter(|&scale| scale > 0.0),
        })
    }
}

/// The keys in which each row differs from the built-in one.
fn changed_languages(task: &Task) -> Result<Named<Table>> {
    let built_in = Languages::built_in()?;
    let mut rows = Named::new();
    let mut claimed = Vec::new();
    let keys_of = |row: &Language| Table::try_from(row).map_err(Error::machine);
    for row in task.languages.iter() {
        // The manifest's rows have another order, so only one may claim each extension.
        let mut row = row.clone();
        row.extensions.retain(|extension| !claimed.contains(extension));
        claimed.extend_from_slice(&row.extensions);
        let usual = built_in.named(&row.name).ok().map(keys_of).transpose()?.unwrap_or_default();
        let mut keys = keys_of(&row)?;
        keys.retain(|key, own| key != "name" && usual.get(key) != Some(own));
        if !keys.is_empty() {
            rows.insert(new(row.name), keys);
        }
    }
    Ok(rows)
}
