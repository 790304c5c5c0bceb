//! A package in the legacy version of Kattis's format, which the most tools read.

mod data;
mod include;
mod submissions;

use super::names::*;
use crate::writing::adapter::{Adapter, Host};
use crate::writing::judging::{Judging, Sources, refuse_passes_and_extras, used_rules};
use crate::writing::validators::Calling;
use crate::writing::yaml::{YamlText, quoted};
use crate::writing::{Draft, Original, note_languages};
use data::Data;
use grader_base::error::Result;
use grader_base::units::Bytes;
use grader_grading::run;
use grader_task::{Comparison, Group, Interactive, Port, Protocol, Rule, Task, TestScores, Wiring};

/// The package's output validator.
#[derive(Clone, Copy)]
struct Validation {
    by: ValidatedBy,
    is_interactive: bool,
    /// Whether it may give a part of a test's score.
    has_scores: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum ValidatedBy {
    /// Kattis's own comparison of tokens.
    Default,
    /// The task's program, which speaks Kattis's protocol.
    OwnProgram,
    Adapter,
}

pub fn write(original: Original, draft: &mut Draft) -> Result<()> {
    let task = original.task;
    refuse_passes_and_extras(task, draft);
    note_languages(original, draft)?;
    let rule = used_rules(task)[0];
    refuse_other_ways_to_run(original, rule, draft)?;
    let validation = put_output_validator(original, rule, draft)?;
    let is_scoring = validation.has_scores || !is_pass_fail(task);
    let validators = Data::new(original, draft, validation).put(is_scoring)?;
    if !validators.put(draft, &format!("{INPUT_VALIDATORS}/validator"), Calling::Kattis)? {
        draft.note("Kattis wants an input validator, and the package has none");
    }
    put_settings(task, draft, is_scoring, validation);
    put_statement(task, draft);
    let stubs = include::put(original, draft)?;
    submissions::put(original, draft, &stubs, is_scoring)
}

/// In Kattis a solution is one process, on its standard streams.
fn refuse_other_ways_to_run(original: Original, rule: &Rule, draft: &mut Draft) -> Result<()> {
    if rule.ports() != [&Port::Standard; 2] {
        draft.refuse(
            "solutions open named files; if the jury's also work on the standard streams, \
             add --set input_file= --set output_file=",
        );
    }
    if original.task.takes_output_files() {
        draft.refuse("outputs can be submitted as files");
    }
    match rule {
        Rule::Batch(_) => Ok(()),
        Rule::Interactive(interactive) => refuse_other_wirings(original, interactive, draft),
    }
}

fn put_output_validator(original: Original, rule: &Rule, draft: &mut Draft) -> Result<Validation> {
    let folder = &format!("{OUTPUT_VALIDATORS}/validator");
    let judging = &Judging::of(original.task, rule);
    let sources = &judging.sources(original)?;
    let mut has_scores = judging.may_give_partial(sources);
    let is_interactive = rule.is_interactive();
    let manager_before_checker = match rule {
        Rule::Interactive(rule) => {
            rule.then.as_ref().map(|_| Judging::of_call(&rule.manager, rule.protocol))
        }
        Rule::Batch(_) => None,
    };
    let by = if let Some(manager) = &manager_before_checker {
        let own = &manager.sources(original)?;
        has_scores |= manager.may_give_partial(own);
        let host = Host::Kattis { has_scores, has_checker: true };
        let first = Adapter { judging: manager, sources: own, host, is_interactive };
        first.put(draft, &format!("{folder}/first"), "interactor");
        let host = Host::Kattis { has_scores, has_checker: false };
        let then = Adapter { judging, sources, host, is_interactive: false };
        then.put(draft, &format!("{folder}/then"), "checker");
        draft.put(format!("{folder}/build"), include_str!("build.sh"));
        draft.put(format!("{folder}/run"), include_str!("run.sh"));
        ValidatedBy::Adapter
    } else if matches!(judging.comparison, Some(Comparison::Tokens(_))) {
        ValidatedBy::Default
    } else if matches!(judging.protocol, Protocol::Kattis(_))
        && (!has_scores || is_scored_as_in_legacy(original.task))
    {
        put_program(sources, draft, folder);
        ValidatedBy::OwnProgram
    } else {
        let host = Host::Kattis { has_scores, has_checker: false };
        Adapter { judging, sources, host, is_interactive }.put(draft, folder, "validator");
        ValidatedBy::Adapter
    };
    Ok(Validation { by, is_interactive, has_scores })
}

fn refuse_other_wirings(original: Original, rule: &Interactive, draft: &mut Draft) -> Result<()> {
    if rule.processes > 1 {
        draft.refuse(format!(
            "a solution runs as {} processes, and Kattis runs one",
            rule.processes
        ));
    } else if run::wiring_of_task(original.context, rule)? != Wiring::Stdio {
        draft.refuse("solutions talk through named pipes, and not on their standard streams");
    }
    if rule.then.is_some() && rule.protocol == Protocol::Cms {
        draft.refuse("the manager prints a transcript for a checker");
    }
    draft.note(
        "on Kattis a solution's input ends only when the interactor exits, \
         so the task must not have it read to the end",
    );
    Ok(())
}

/// Whether the legacy version's graders take the validator's scores just as the task does.
fn is_scored_as_in_legacy(task: &Task) -> bool {
    task.subtasks.iter().flat_map(Group::with_inner_groups).all(|group| {
        let takes_any =
            group.scoring.units().is_some_and(|own| own.from_checker == TestScores::Any);
        group.requires.is_empty() && (takes_any || group.points == 0.0)
    })
}

/// Whether passing every test earns 100 points, and anything less none.
fn is_pass_fail(task: &Task) -> bool {
    let is_everything = |subtask: &Group| {
        subtask.points == 100.0
            && subtask.tests().len() == task.tests.len()
            && subtask.is_zero_after_any_rejection()
            && subtask.with_inner_groups().iter().all(|group| group.scoring.units().is_none())
    };
    task.max_score() == 100.0 && task.subtasks.iter().any(is_everything)
}

/// A program that Kattis builds by its language. A script gets the name under which Kattis runs one.
fn put_program(sources: &Sources, draft: &mut Draft, folder: &str) {
    if sources.language.is_none() {
        draft.put(format!("{folder}/run"), sources.main.content.clone());
        return draft.put(format!("{folder}/build"), "#!/bin/sh\n");
    }
    sources.put(draft, folder);
    // Kattis starts at the file called main, or else at the first.
    let is_entry =
        sources.files().all(|file| file.name >= sources.main.name) || sources.main.stem() == "main";
    if sources.is_in("python") && !is_entry {
        let start = format!(
            "import runpy\n\nrunpy.run_module({}, run_name=\"__main__\")\n",
            quoted(sources.main.stem())
        );
        draft.put(format!("{folder}/main.py"), start);
    }
}

fn put_settings(task: &Task, draft: &mut Draft, is_scoring: bool, validation: Validation) {
    let mut yaml = YamlText::default();
    yaml.set_text("name", &task.name);
    if is_scoring {
        yaml.set(TYPE, "scoring");
        yaml.set("grading.show_test_data_groups", true);
    }
    let mut words = vec![GRADINGS[usize::from(validation.by != ValidatedBy::Default)]];
    words.extend(validation.is_interactive.then_some("interactive"));
    words.extend(validation.has_scores.then_some("score"));
    yaml.set(VALIDATION, words.join(" "));
    yaml.set(MEMORY, task.limits.memory.0.div_ceil(Bytes::mib(1).0));
    yaml.set(OUTPUT, task.limits.output.0.div_ceil(Bytes::mib(1).0));
    yaml.set(VALIDATION_TIME, task.helper_time.as_secs().max(60));
    if let Some(size) = task.allowed.source_size {
        yaml.set(CODE, size.0.div_ceil(Bytes::kib(1).0));
    }
    draft.put(MANIFEST, yaml.text);
    let seconds = task.limits.cpu.as_secs_f64();
    draft.put(TIME_LIMIT_FILE, format!("{seconds}\n"));
    draft.put(DOMJUDGE, format!("{DOMJUDGE_TIME_LIMIT} = {seconds}\n"));
    if validation.has_scores || task.subtasks.iter().any(|one| one.scoring.shares_out_points()) {
        let digits = task.precision.0;
        draft.note(format!(
            "Kattis will not round scores, which this task does to {digits} decimals"
        ));
    }
    draft.note(format!(
        "Kattis derives a time limit from the accepted solutions; for the task's own, run verifyproblem -t {seconds}"
    ));
}

fn put_statement(task: &Task, draft: &mut Draft) {
    let files = &task.package.statement;
    draft.copy_all("problem_statement", files);
    draft.copy_all("attachments", &task.package.attachments);
    let is_kattis = |name: &str| name.starts_with("problem.") && name.ends_with(".tex");
    if !files.iter().any(|(name, _)| is_kattis(name)) {
        let rest = if files.is_empty() {
            "the task has none"
        } else {
            "convert the one that was copied there"
        };
        draft.note(format!(
            "Kattis wants the statement as problem_statement/problem.en.tex; {rest}"
        ));
    }
}
