//! `grader add`.

use super::args::{AddArgs, Common, SolutionArgs};
use super::console::Console;
use super::{Status, setup};
use crate::authoring::add::{self, Input, Outcome, Request};
use crate::error::Result;
use crate::report::table::{GOOD, MIDDLING};
use crate::text::printable_line;

pub fn add(common: &Common, console: &Console, args: &AddArgs) -> Result<Status> {
    let context = setup::context(common, console, &SolutionArgs::default(), Vec::new())?;
    let files = args.inputs.iter().cloned().map(Input::file);
    let request = Request {
        inputs: files.chain(args.recipe.iter().cloned().map(Input::Recipe)).collect(),
        name: args.name.clone(),
        expected: args.expected.clone(),
        subtask: args.subtask.clone(),
    };
    show(console, &add::add(&context, &request)?)?;
    Ok(Status::Success)
}

pub fn show(console: &Console, outcomes: &[Outcome]) -> Result<()> {
    console.say(|out| {
        for Outcome { input, test, duplicate, answer } in outcomes {
            let (input, test) = (printable_line(input), printable_line(test));
            let answer =
                answer.as_ref().filter(|answer| answer.len() <= 60 && !answer.contains('\n'));
            let answer = answer
                .map(|answer| format!(" (answer: {})", printable_line(answer)))
                .unwrap_or_default();
            match duplicate {
                true => writeln!(
                    out,
                    "{MIDDLING}Not added{MIDDLING:#}: {input} is a duplicate of {test}"
                )?,
                false => writeln!(out, "{GOOD}Added{GOOD:#} {test} from {input}{answer}")?,
            }
        }
        Ok(())
    })
}
