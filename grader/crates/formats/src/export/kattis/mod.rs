//! A package in the legacy version of Kattis's format, which the most tools read.

mod data;
mod include;
mod submissions;

use super::adapter::Adapter;
use super::draft::quoted;
use super::judging::{Judging, Sources, refuse_passes_and_extras, used_rules};
use super::validators::Calling;
use super::{Draft, Original, note_languages};
use data::Data;
use grader_base::error::Result;
use grader_base::units::Bytes;
use grader_grading::run;
use grader_task::{
    Combine, Comparison, Group, Interactive, Port, Protocol, Rule, Task, TestScores, Wiring,
};

const VALIDATOR: &str = "output_validators/validator";

/// What the package's output validator is.
#[derive(Clone, Copy, PartialEq)]
enum Validation {
    /// Kattis's own comparison of tokens.
    Default,
    /// The task's program, which speaks Kattis's protocol.
    Unchanged,
    Adapted,
}

pub fn write(original: Original, draft: &mut Draft) -> Result<()> {
    let task = original.task;
    refuse_passes_and_extras(task, draft);
    note_languages(original, draft)?;
    let rule = used_rules(task)[0];
    let judging = Judging::of(task, rule);
    let sources = judging.sources(original)?;
    let mut has_scores = judging.may_give_partial(&sources);
    let interactive = match rule {
        Rule::Batch(batch) => {
            if batch.input != Port::Standard || batch.output != Port::Standard {
                draft.refuse(
                    "solutions open named files; if the jury's also work on the standard streams, \
                     add --set input_file= --set output_file=",
                );
            }
            None
        }
        Rule::Interactive(interactive) => {
            refuse_other_wirings(original, interactive, draft)?;
            draft.note(
                "on Kattis a solution's input ends only when the interactor exits, \
                 so the task must not have it read to the end",
            );
            Some(interactive)
        }
    };
    if task.takes_output_files() {
        draft.refuse("outputs can be submitted as files");
    }
    let with_checker = interactive.filter(|rule| rule.then.is_some());
    let validation = match judging.protocol {
        _ if with_checker.is_some() => Validation::Adapted,
        Protocol::Kattis(_) if !has_scores || is_scored_as_in_legacy(task) => Validation::Unchanged,
        _ if matches!(judging.comparison, Some(Comparison::Tokens(_))) => Validation::Default,
        _ => Validation::Adapted,
    };
    let adapter = |judging, sources, flags: &[(&'static str, bool)]| {
        let flags = flags.iter().filter(|(_, is_set)| *is_set).map(|(flag, _)| *flag).collect();
        Adapter { judging, sources, judge: "Kattis", flags }
    };
    if let Some(rule) = with_checker {
        let manager = Judging::of_call(&rule.manager, rule.protocol);
        let own = manager.sources(original)?;
        has_scores |= manager.may_give_partial(&own);
        let flags = [("has_scores", has_scores), ("is_interactive", true), ("has_checker", true)];
        adapter(&manager, &own, &flags).put(draft, &format!("{VALIDATOR}/first"), "interactor");
        adapter(&judging, &sources, &flags[..1]).put(
            draft,
            &format!("{VALIDATOR}/then"),
            "checker",
        );
        draft.put(format!("{VALIDATOR}/build"), include_str!("build.sh"));
        draft.put(format!("{VALIDATOR}/run"), include_str!("run.sh"));
    } else if validation == Validation::Adapted {
        let flags = [("has_scores", has_scores), ("is_interactive", interactive.is_some())];
        adapter(&judging, &sources, &flags).put(draft, VALIDATOR, "validator");
    } else if validation == Validation::Unchanged {
        put_program(&sources, draft, VALIDATOR);
    }

    let is_scoring = has_scores || !is_pass_fail(task);
    let mut data = Data::new(original, draft, validation, has_scores);
    if is_scoring {
        data.put_scored()?
    } else {
        data.put_pass_fail()
    }
    let validators = data.validators;
    if !validators.put(draft, "input_validators/validator", Calling::Kattis)? {
        draft.note("Kattis wants an input validator, and the package has none");
    }
    let mut words = vec![if validation == Validation::Default { "default" } else { "custom" }];
    words.extend(interactive.map(|_| "interactive"));
    words.extend(has_scores.then_some("score"));
    put_settings(task, draft, is_scoring, &words.join(" "));
    if has_scores
        || task
            .subtasks
            .iter()
            .any(|subtask| !matches!(subtask.combine, Combine::Min | Combine::Kattis(_)))
    {
        draft.note(format!(
            "Kattis will not round scores, which this task does to {} decimals",
            task.precision.0
        ));
    }
    put_statement(task, draft);
    let stubs = include::put(original, draft)?;
    submissions::put(original, draft, &stubs, is_scoring)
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
    Ok(())
}

/// Whether the legacy version's graders take the validator's scores just as the task does.
fn is_scored_as_in_legacy(task: &Task) -> bool {
    task.subtasks.iter().flat_map(Group::with_inner_groups).all(|group| {
        let takes_any =
            matches!(&group.combine, Combine::Kattis(own) if own.test_scores == TestScores::Any);
        group.requires.is_empty() && (takes_any || group.points == 0.0)
    })
}

/// Whether passing every test earns 100 points, and anything less none.
fn is_pass_fail(task: &Task) -> bool {
    let is_everything = |subtask: &Group| {
        let mut groups = subtask.with_inner_groups().into_iter();
        subtask.points == 100.0
            && subtask.tests().len() == task.tests.len()
            && groups.all(|group| matches!(group.combine, Combine::Min | Combine::Product))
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

fn put_settings(task: &Task, draft: &mut Draft, is_scoring: bool, validation: &str) {
    let mib = |size: Bytes| size.0.div_ceil(Bytes::mib(1).0);
    let mut yaml = format!("name: {}\n", quoted(&task.name));
    if is_scoring {
        yaml += "type: scoring\ngrading:\n  show_test_data_groups: true\n";
    }
    yaml += &format!(
        "validation: {validation}\nlimits:\n  memory: {}\n  output: {}\n  validation_time: {}\n",
        mib(task.limits.memory),
        mib(task.limits.output),
        task.helper_time.as_secs().max(60),
    );
    if let Some(size) = task.source_limit {
        yaml += &format!("  code: {}\n", size.0.div_ceil(1024));
    }
    draft.put("problem.yaml", yaml);
    let seconds = task.limits.cpu.as_secs_f64();
    draft.put(".timelimit", format!("{seconds}\n"));
    draft.put("domjudge-problem.ini", format!("timelimit = {seconds}\n"));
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
