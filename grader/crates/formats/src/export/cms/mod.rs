//! A package in the Italian layout, as CMS's importer reads it.

mod solutions;
mod subtasks;

use std::fmt::Write;
use std::path::Path;

use super::adapter::Adapter;
use super::draft::{Content, quoted};
use super::judging::{
    Judging, Sources, refuse_passes_and_extras, takes_files_and_programs, used_rules,
};
use super::validators::{Calling, Validators};
use super::{Draft, Original, note_languages};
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
    let judging = Judging::of(task, rules[0]);
    let sources = judging.sources(original)?;
    let has_scores = judging.may_give_partial(&sources);
    for other in rules.iter().map(|rule| Judging::of(task, rule)) {
        if other.args != judging.args {
            draft.refuse("the checker's arguments differ between tests");
        }
    }

    let mut yaml = format!(
        "name: {0}\ntitle: {0}\nprimary_language: en\ntoken_mode: disabled\n\
         time_limit: {1}\nmemory_limit: {2}\nscore_precision: {3}\n",
        quoted(&task.name),
        task.limits.cpu.as_secs_f64(),
        task.limits.memory.0.div_ceil(Bytes::mib(1).0),
        task.precision.0,
    );
    let (mut flags, mut packs_answers) = (Vec::new(), false);
    let (program, stub) = match rules[0] {
        Rule::Batch(batch) => {
            for (key, port) in [("infile", &batch.input), ("outfile", &batch.output)] {
                _ = writeln!(yaml, "{key}: {}", quoted(file_name(port, draft)));
            }
            yaml += &output_keys(task);
            ("checker", "grader")
        }
        Rule::Interactive(rule) => {
            let wiring = run::wiring_of_task(original.context, rule)?;
            if wiring == Wiring::ReversedFifo || rule.then.is_some() {
                draft.refuse(
                    "the manager needs a checker after it, or takes its pipes in another order",
                );
            }
            let io = if wiring == Wiring::Stdio { "std_io" } else { "fifo_io" };
            _ = writeln!(yaml, "num_processes: {}\nuser_io: {io}", rule.processes);
            let is_empty = |path: &Path| path.metadata().is_ok_and(|file| file.len() == 0);
            packs_answers = rule.protocol != Protocol::Cms
                && original
                    .tests
                    .iter()
                    .flat_map(|test| &test.answer)
                    .any(|answer| !is_empty(&answer.path));
            flags.push("is_interactive");
            flags.extend(packs_answers.then_some("is_answer_in_input"));
            ("manager", "stub")
        }
    };
    let (parts, scale) = subtasks::flatten(task, draft, has_scores);
    yaml += &subtasks::keys(task, &parts, draft);
    draft.put("task.yaml", yaml);
    put_tests(original, draft, packs_answers)?;
    if !is_white_diff(original, judging.comparison) {
        let judging = judging.with_scale(scale);
        put_program(
            original,
            &Adapter { judging: &judging, sources: &sources, judge: "Cms", flags },
            draft,
            program,
        )?;
    }

    let mut validators = Validators::new(original);
    parts.iter().for_each(|part| _ = validators.add(&part.tests));
    validators.put(draft, "gen/validator", Calling::Italian)?;
    if task.source_limit.is_some() || task.limits.output < Bytes::mib(64) {
        draft.note("the limits on the sizes of sources and outputs are CMS's own");
    }
    put_statement(task, draft);
    solutions::put(original, draft, stub, &parts)
}

fn file_name<'a>(port: &'a Port, draft: &mut Draft) -> &'a str {
    let Port::File(names) = port else { return "" };
    if names.len() > 1 {
        draft.note(format!("solutions must spell the name {} in exactly this way", names[0]));
    }
    &names[0]
}

/// The keys that say which outputs can be submitted as files.
fn output_keys(task: &Task) -> String {
    if !task.takes_output_files() {
        return String::new();
    }
    if !takes_files_and_programs(task) {
        return "output_only: true\n".to_owned();
    }
    let mut keys = String::new();
    for (key, kind) in [("only", OutputFile::Required), ("optional", OutputFile::Optional)] {
        let tests = (0..task.tests.len())
            .filter(|&id| task.rules[task.tests[id].rule].output_file() == kind);
        _ = writeln!(keys, "output_{key}_testcases: {}", quoted(&list(tests)));
    }
    keys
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
        draft.files.insert(format!("input/input{id}.txt"), Content::Joined(start.into(), input));
        draft.files.insert(format!("output/output{id}.txt"), Content::Joined(Vec::new(), answer));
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
fn put_program(original: Original, adapter: &Adapter, draft: &mut Draft, name: &str) -> Result<()> {
    let Adapter { judging, sources, .. } = adapter;
    let path = format!("check/{name}");
    if judging.protocol != Protocol::Cms || !judging.args.is_empty() {
        adapter.put(draft, "check", name);
        if name == "manager" && sources.interpreter().is_some() {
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
            sources.put(draft, "check/source");
        }
    }
    Ok(())
}

fn is_one_file(sources: &Sources) -> bool {
    sources.language.is_none()
        || ["c", "cpp", "go", "pascal", "rust"].iter().any(|name| sources.is_in(name))
}

/// Builds the adapter of the written package, and puts the executable beside its source.
pub fn add_executable(exported: &Context, folder: &Path) -> Result<()> {
    for call in exported.task.judging_calls() {
        let source = &call.helper.source;
        if source.extension().is_some() {
            let name = source.file_stem().unwrap_or_default();
            let built = exported.helper(call)?;
            let path = folder.join("check").join(name);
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
