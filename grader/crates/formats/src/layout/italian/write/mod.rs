//! A package in the Italian layout, as CMS's importer reads it.

mod solutions;
mod subtasks;

use super::names::*;
use std::path::Path;

use crate::layout::cms::{FIFO_IO, STD_IO};
use crate::writing::adapter::{Adapter, Host};
use crate::writing::draft::Content;
use crate::writing::judging::{
    Judging, Sources, refuse_passes_and_extras, takes_files_and_programs, used_rules,
};
use crate::writing::validators::{Calling, Validators};
use crate::writing::yaml::YamlText;
use crate::writing::{Draft, Original, note_languages};
use grader_base::bounds;
use grader_base::error::{Blame, Cannot, Result};
use grader_base::files::{self, name_of};
use grader_base::units::Bytes;
use grader_grading::context::Context;
use grader_grading::run;
use grader_task::{Comparison, OutputFile, Port, Protocol, Rule, Task, TestId, Wiring};

pub fn write(original: Original, draft: &mut Draft) -> Result<()> {
    let task = original.task;
    refuse_passes_and_extras(task, draft);
    note_languages(original, draft)?;
    let rules = used_rules(task);
    let mut judging = Judging::of(task, rules[0]);
    let sources = judging.sources(original)?;
    let has_scores = judging.may_give_partial(&sources);
    for other in rules.iter().map(|rule| Judging::of(task, rule)) {
        if other.args != judging.args {
            draft.refuse("the checker's arguments differ between tests");
        }
    }

    let (parts, scale) = subtasks::flatten(task, draft, has_scores);
    let mut yaml = general_keys(task);
    add_rule_keys(original, rules[0], &mut yaml, draft)?;
    subtasks::add_keys(task, &parts, &mut yaml, draft);
    draft.put(MANIFEST, yaml.text);
    let is_answer_in_input = needs_answer_in_input(original, rules[0]);
    put_tests(original, draft, is_answer_in_input)?;
    let is_interactive = rules[0].is_interactive();
    if !is_white_diff(original, judging.comparison) {
        judging.protocol.set_scale(scale);
        let host = Host::Cms { is_answer_in_input };
        let adapter = Adapter { judging: &judging, sources: &sources, host, is_interactive };
        put_program(original, &adapter, draft)?;
    }

    let mut validators = Validators::new(original);
    parts.iter().for_each(|part| _ = validators.add(&part.tests));
    validators.put(draft, VALIDATOR, Calling::Italian)?;
    if task.allowed.source_size.is_some() || task.limits.output < Bytes::mib(64) {
        draft.note("the limits on the sizes of sources and outputs are CMS's own");
    }
    put_statement(task, draft);
    solutions::put(original, draft, stub_name(is_interactive), &parts)
}

fn general_keys(task: &Task) -> YamlText {
    let mut yaml = YamlText::default();
    yaml.set_text(NAME, &task.name);
    yaml.set_text("title", &task.name);
    yaml.set("primary_language", "en");
    yaml.set("token_mode", "disabled");
    yaml.set(TIME_LIMIT, task.limits.cpu.as_secs_f64());
    yaml.set(MEMORY_LIMIT, task.limits.memory.0.div_ceil(Bytes::mib(1).0));
    yaml.set(PRECISION, task.precision.0);
    yaml
}

fn add_rule_keys(
    original: Original,
    rule: &Rule,
    yaml: &mut YamlText,
    draft: &mut Draft,
) -> Result<()> {
    match rule {
        Rule::Batch(batch) => {
            yaml.set_text(INFILE, file_name(&batch.input, draft));
            yaml.set_text(OUTFILE, file_name(&batch.output, draft));
            add_output_keys(original.task, yaml);
        }
        Rule::Interactive(rule) => {
            let wiring = run::wiring_of_task(original.context, rule)?;
            if wiring == Wiring::ReversedFifo || rule.then.is_some() {
                draft.refuse(
                    "the manager needs a checker after it, or takes its pipes in another order",
                );
            }
            yaml.set(PROCESSES, rule.processes);
            yaml.set(USER_IO, if wiring == Wiring::Stdio { STD_IO } else { FIFO_IO });
        }
    }
    Ok(())
}

/// CMS gives a manager no answer, so one that reads it must find it in the input.
fn needs_answer_in_input(original: Original, rule: &Rule) -> bool {
    let is_empty = |path: &Path| path.metadata().is_ok_and(|file| file.len() == 0);
    let mut answers = original.tests.iter().flat_map(|test| &test.answer);
    rule.is_interactive() && rule.reads_answer() && answers.any(|answer| !is_empty(&answer.path))
}

fn file_name<'a>(port: &'a Port, draft: &mut Draft) -> &'a str {
    let Port::File(names) = port else { return "" };
    if names.len() > 1 {
        draft.note(format!("solutions must spell the name {} in exactly this way", names[0]));
    }
    &names[0]
}

/// The keys that say which outputs can be submitted as files.
fn add_output_keys(task: &Task, yaml: &mut YamlText) {
    if !task.takes_output_files() {
        return;
    }
    if !takes_files_and_programs(task) {
        return yaml.set(OUTPUT_ONLY, true);
    }
    for (key, kind) in
        [(OUTPUT_ONLY_TESTS, OutputFile::Required), (OUTPUT_OPTIONAL_TESTS, OutputFile::Optional)]
    {
        let has_kind = |&id: &TestId| task.rules[task.tests[id].rule].output_file() == kind;
        yaml.set_text(key, &list((0..task.tests.len()).filter(has_kind)));
    }
}

fn list(tests: impl Iterator<Item = TestId>) -> String {
    Vec::from_iter(tests.map(|id| id.to_string())).join(",")
}

fn put_tests(original: Original, draft: &mut Draft, packs_answers: bool) -> Result<()> {
    for (id, test) in original.tests.iter().enumerate() {
        let answer = Vec::from_iter(test.answer.iter().map(|answer| answer.path.clone()));
        let mut start = String::new();
        let mut input = vec![test.input.path.clone()];
        if packs_answers {
            start = format!(
                "{}\n",
                input[0].metadata().cannot(Blame::Machine, "read", &input[0])?.len()
            );
            input.extend_from_slice(&answer);
        }
        draft.files.insert(input_file(id), Content::Joined(start.into(), input));
        draft.files.insert(output_file(id), Content::Joined(Vec::new(), answer));
    }
    Ok(())
}

/// Whether CMS's own comparison gives the same verdicts.
fn is_white_diff(original: Original, comparison: Option<Comparison>) -> bool {
    let has_blank_line = |path: &Path| {
        let Ok(text) = files::read(path, bounds::SOURCE) else { return true };
        let text = text.trim_ascii_end();
        !text.is_empty()
            && text.split(|&byte| byte == b'\n').any(|line| line.trim_ascii().is_empty())
    };
    let mut answers = original.tests.iter().flat_map(|test| &test.answer);
    comparison == Some(Comparison::WhiteDiff)
        || comparison == Some(Comparison::TidyWhiteDiff)
            && !answers.any(|answer| has_blank_line(&answer.path))
}

/// CMS takes one executable file. A source in C++ gets its executable from [`add_executable`].
fn put_program(original: Original, adapter: &Adapter, draft: &mut Draft) -> Result<()> {
    let Adapter { judging, sources, .. } = adapter;
    let path = if adapter.is_interactive { MANAGER } else { CHECKER };
    let (folder, name) = path.split_once('/').unwrap_or_default();
    if judging.protocol != Protocol::Cms || !judging.args.is_empty() {
        adapter.put(draft, folder, name);
        if adapter.is_interactive && sources.interpreter().is_some() {
            draft.note("the manager starts a script, which CMS allows only in a contest that has Java or C#");
        }
    } else if let Some(interpreter) = sources.interpreter() {
        let first = format!("#!/usr/bin/env {}\n", interpreter[0]);
        let has_first = sources.language.is_none() && sources.main.content.starts_with(b"#!");
        draft.put(
            path,
            [if has_first { b"" } else { first.as_bytes() }, &sources.main.content].concat(),
        );
    } else if let Some(call) = judging.call {
        let program = original.context.helper(call)?;
        match &program.command[..] {
            [executable] if is_one_file(sources) => draft.copy(path, Path::new(executable)),
            _ => draft
                .refuse(format!("{} cannot be made into one executable file", sources.main.name)),
        }
        if sources.language.is_some() {
            sources.put(draft, &format!("{folder}/source"));
        }
    }
    Ok(())
}

fn is_one_file(sources: &Sources) -> bool {
    sources.language.is_none()
        || ["c", "cpp", "go", "pascal", "rust"].iter().any(|name| sources.is_in(name))
}

/// Builds the adapter of the written package, and puts the executable beside its source.
pub fn add_executable(exported: &Context) -> Result<()> {
    for call in exported.task.judging_calls() {
        let source = &call.helper.source;
        if source.extension().is_some() {
            let built = exported.helper(call)?;
            let path = source.with_extension("");
            std::fs::copy(&built.command[0], &path).cannot(Blame::Machine, "write", &path)?;
        }
    }
    Ok(())
}

fn put_statement(task: &Task, draft: &mut Draft) {
    let files = &task.package.statement;
    draft.copy_all("statement", files);
    // CMS takes no folders here.
    for (name, path) in &task.package.attachments {
        draft.copy(format!("att/{}", name.replace('/', "-")), path);
    }
    let mut pdfs: Vec<_> = files.iter().filter(|(name, _)| name.ends_with(".pdf")).collect();
    if pdfs.len() > 1 {
        let is_english = |name: &str| {
            name.split(['.', '-', '_', '/'])
                .any(|part| ["en", "english", "ISC", "statement"].contains(&part))
        };
        pdfs.retain(|(name, _)| is_english(name));
    }
    match pdfs.first() {
        Some((_, path)) => {
            if name_of(path) != "english.pdf" {
                draft.copy("statement/statement.pdf", path);
            }
            draft.note("the statement is taken to be in English; `primary_language` in task.yaml says so");
        }
        None => draft.note("CMS wants the statement as statement/statement.pdf; until then, import with --no-statement"),
    }
}
