//! `grader stress`.

use std::fs::File;
use std::io::{self, Write};

use super::args::{Common, StressArgs};
use super::console::Console;
use super::{Status, formats, setup};
use crate::authoring::add::{self, Input, Request};
use crate::authoring::stress::{Counterexample, Outcome, Search};
use crate::context::Context;
use crate::error::{Blame, Cannot, Error, Result};
use crate::files;
use crate::judge::{Entrant, Judge};
use crate::report::table::{BAD, DIM, GOOD};
use crate::task::{Editing, TESTDATA};
use crate::text::{counted, printable, printable_line};

pub fn stress(common: &Common, console: &Console, args: &StressArgs) -> Result<Status> {
    let context = setup::context(common, console, &args.how, Vec::new())?;
    let task = &context.task;
    if let Some(path) = &args.output {
        formats::check_target(path, &["toml", "out", "ans", "json"])?;
        if files::resolve(path).starts_with(task.root.join(TESTDATA)) {
            return Err(Error::usage("--output may not write among the tests; --add adds one"));
        }
    }
    if task.generator.is_none() || task.model.is_none() && task.needs_answers() {
        return Err(Error::task(
            "`grader stress` needs a `generator` and a `model` in subtasks.toml",
        ));
    }
    if args.add {
        Editing::check_possible(&task.root)?;
    }
    let subtasks = match &args.subtask {
        Some(name) => {
            std::slice::from_ref(&task.subtasks[task.subtask_named(name).map_err(Error::usage)?])
        }
        None => &task.subtasks[..],
    };
    let judge = Judge::new(&context)?;
    let build = context.workshop.solution(task, &args.solution, &args.how.choice())?;
    if !build.compile.ok {
        console.error(&format!(
            "{} does not compile:\n{}",
            args.solution.display(),
            build.compile.log.trim_end()
        ));
        return Ok(Status::GradedLower);
    }
    let entrant = Entrant { program: build.program, ..Entrant::default() };
    let search = Search {
        context: &context,
        judge: &judge,
        entrant: &entrant,
        subtasks,
        seed: args.seed,
        time: args.time,
    };
    match search.run()? {
        Outcome::Survived { tried, largest } => {
            let (tried, seed) = (counted(tried, "input"), args.seed);
            console.say(|out| {
                writeln!(
                    out,
                    "{GOOD}No failure{GOOD:#} in {tried} of size up to {largest} (seed {seed})"
                )
            })?;
            Ok(Status::Success)
        }
        Outcome::Failed(found) => {
            console.say(|out| describe(&found, args.seed, out))?;
            keep(&context, console, args, &found)?;
            Ok(Status::GradedLower)
        }
    }
}

fn describe(found: &Counterexample, seed: u64, out: &mut dyn Write) -> io::Result<()> {
    let result = &found.failure.result;
    writeln!(out, "{BAD}{}{BAD:#}: {}", result.verdict, printable_line(&result.message))?;
    let shown = result.excerpts.as_deref().cloned().unwrap_or_default();
    for (label, text) in [
        ("input", shown.input),
        ("expected", shown.expected),
        ("got", shown.got),
        ("stderr", shown.stderr),
    ] {
        for (label, line) in
            [label].into_iter().chain(std::iter::repeat("")).zip(printable(&text).lines())
        {
            writeln!(out, "  {DIM}{label:8}{DIM:#}  {line}")?;
        }
    }
    let shrunk = match (found.steps, found.cut_short) {
        (steps, true) => format!("; shrunk in {} until the time ran out", counted(steps, "step")),
        (0, false) => String::new(),
        (steps, false) => format!("; shrunk in {}", counted(steps, "step")),
    };
    let args = printable_line(&found.args.to_string());
    writeln!(
        out,
        "Found by input {} of seed {seed}, from the generator's `{args}`{shrunk}.",
        found.tried
    )
}

fn keep(
    context: &Context,
    console: &Console,
    args: &StressArgs,
    found: &Counterexample,
) -> Result<()> {
    let input = &found.failure.input;
    if let Some(path) = &args.output {
        files::write_atomically(path, |out| io::copy(&mut File::open(input)?, out).map(drop))
            .cannot(Blame::Machine, "write", path)?;
        console
            .say(|out| writeln!(out, "Saved as {}", printable_line(&path.display().to_string())))?;
    }
    if args.add {
        // A validator may find a smaller subtask for it.
        let subtask = args.subtask.clone().filter(|_| !context.task.has_validator());
        let inputs = vec![Input::File(input.clone(), "stress".into())];
        let request = Request { inputs, subtask, ..Request::default() };
        let mut outcomes = add::add(context, &request)?;
        outcomes.iter_mut().for_each(|outcome| outcome.input = "the failing input".into());
        super::add::show(console, &outcomes)?;
    }
    Ok(())
}
