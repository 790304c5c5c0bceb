//! `grader add`.

use super::args::{AddArgs, Common};
use super::console::Console;
use super::{Status, setup};
use grader_authoring::add::{self, AddRequest, Added, Addition, NewInput};
use grader_base::error::Result;
use grader_base::text::{counted, printable_line};
use grader_grading::context::Context;
use grader_report::table::{GOOD, MIDDLING};
use grader_task::Task;

pub fn add(common: &Common, console: &Console, args: &AddArgs) -> Result<Status> {
    let context = setup::context_for_editing(common, console)?;
    let files = args.inputs.iter().cloned().map(NewInput::file);
    let request = AddRequest {
        inputs: files.chain(args.recipe.iter().cloned().map(NewInput::Recipe)).collect(),
        name: args.name.clone(),
        expected: args.expected.clone(),
        subtask: args.subtask.clone(),
    };
    let Addition { tests, has_folder, compared, header } = add::add(&context, &request)?;
    if let Some((line, count)) = header {
        let answers = counted(count, "answer");
        context.progress().note(&format!(
            "the first line of {answers} is left out, since the model does not print it: {line}"
        ));
    }
    if has_folder {
        show_counts(console, &context.task, &tests, compared)?;
    } else {
        show(console, &tests)?;
    }
    Ok(Status::Success)
}

/// Adds an input that `stress` or `harden` has found. The message calls it `label`.
pub fn add_found(
    context: &Context,
    console: &Console,
    input: NewInput,
    subtask: Option<String>,
    label: &str,
) -> Result<()> {
    let request = AddRequest { inputs: vec![input], subtask, ..AddRequest::default() };
    let mut added = add::add(context, &request)?.tests;
    for each in &mut added {
        each.input = label.to_owned();
    }
    show(console, &added)
}

fn show_counts(console: &Console, task: &Task, all: &[Added], compared: usize) -> Result<()> {
    let (skipped, added): (Vec<_>, Vec<_>) = all.iter().partition(|test| test.duplicate);
    console.say(|out| {
        writeln!(out, "Compared {} with the model's", counted(compared, "answer"))?;
        if !skipped.is_empty() {
            let tests = counted(skipped.len(), "test");
            writeln!(out, "{MIDDLING}Skipped{MIDDLING:#} {tests} that the task has already")?;
        }
        writeln!(out, "{GOOD}Added{GOOD:#} {}", counted(added.len(), "test"))?;
        let width = task.subtasks.iter().map(|subtask| subtask.name.chars().count()).max();
        for subtask in &task.subtasks {
            let count = added.iter().filter(|test| test.subtask == subtask.name).count();
            let name = printable_line(&subtask.name);
            writeln!(out, "  {name:0$}  {count:4}", width.unwrap_or(0))?;
        }
        Ok(())
    })
}

fn show(console: &Console, added: &[Added]) -> Result<()> {
    console.say(|out| {
        for Added { input, test, duplicate, answer, .. } in added {
            let input = printable_line(input);
            let test = printable_line(test);
            if *duplicate {
                writeln!(out, "{MIDDLING}Not added{MIDDLING:#}: {input} is a duplicate of {test}")?;
                continue;
            }
            write!(out, "{GOOD}Added{GOOD:#} {test} from {input}")?;
            match answer {
                Some(answer) if answer.len() <= 60 && !answer.contains('\n') => {
                    writeln!(out, " (answer: {})", printable_line(answer))?;
                }
                _ => writeln!(out)?,
            }
        }
        Ok(())
    })
}
