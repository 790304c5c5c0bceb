//! `grader add`.

use super::args::{AddArgs, Common};
use super::console::Console;
use super::{Status, setup};
use grader_authoring::add::{self, AddRequest, Added, NewInput};
use grader_base::error::Result;
use grader_base::text::printable_line;
use grader_grading::context::Context;
use grader_report::table::{GOOD, MIDDLING};

pub fn add(common: &Common, console: &Console, args: &AddArgs) -> Result<Status> {
    let context = setup::context_for_editing(common, console)?;
    let files = args.inputs.iter().cloned().map(NewInput::file);
    let request = AddRequest {
        inputs: files.chain(args.recipe.iter().cloned().map(NewInput::Recipe)).collect(),
        name: args.name.clone(),
        expected: args.expected.clone(),
        subtask: args.subtask.clone(),
    };
    show(console, &add::add(&context, &request)?)?;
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
    let mut added = add::add(context, &request)?;
    for each in &mut added {
        each.input = label.to_owned();
    }
    show(console, &added)
}

fn show(console: &Console, added: &[Added]) -> Result<()> {
    console.say(|out| {
        for Added { input, test, duplicate, answer } in added {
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
