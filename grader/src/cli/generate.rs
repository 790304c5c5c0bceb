//! `grader generate` and `grader remove`.

use super::args::{Common, GenerateArgs, RemoveArgs};
use super::console::Console;
use super::{Status, setup};
use grader_authoring::regenerate::{self, Remade, TestChange};
use grader_authoring::remove;
use grader_base::error::{Error, Result};
use grader_base::files::shorten;
use grader_base::text::{abridge, counted, printable_line};
use grader_grading::context::Context;
use grader_grading::testset::{self, Trust};

pub fn generate(common: &Common, console: &Console, args: &GenerateArgs) -> Result<Status> {
    if args.update && !common.set.is_empty() {
        return Err(Error::usage(
            "--update would pin what only --set gives; change the manifest instead",
        ));
    }
    let mut context = setup::context_for_editing(common, console)?;
    if args.update {
        update(&context, console, args.stored_answers)?;
        context = Context::new(setup::load(common, &context.engine)?, context.engine.clone());
    } else {
        refuse_stale_recipes(&context)?;
    }
    let generated: Vec<_> = context.task.tests.iter().filter(|test| test.is_generated()).collect();
    let ready = testset::prepare(&context, &generated, Trust::Unchanged)?;
    let mut message = format!("{} up to date", counted(ready.len(), "generated test"));
    if let Some((test, ready)) =
        generated.iter().zip(&ready).find(|(test, _)| test.input.file().is_none())
        && let Some(folder) = ready.input.path.ancestors().nth(test.name.split('/').count())
    {
        message += &format!(" in {}", shorten(folder).display());
    }
    console.say(|out| writeln!(out, "{}", printable_line(&message)))?;
    Ok(Status::Success)
}

fn refuse_stale_recipes(context: &Context) -> Result<()> {
    let stale = regenerate::stale_recipes(context)?;
    if stale.is_empty() {
        return Ok(());
    }
    let program = if stale.iter().any(|each| each.input == TestChange::Different) {
        "generator"
    } else {
        "model"
    };
    let names: Vec<_> =
        stale.iter().map(|each| context.task.tests[each.id].name.as_str()).collect();
    Err(Error::task(format!(
        "the {program} no longer gives what {} pinned: {}\nIf the change is meant, run `grader generate --update`.",
        counted(stale.len(), "recipe"),
        abridge(&names.join(", "))
    )))
}

fn update(context: &Context, console: &Console, rewrite_answers: bool) -> Result<()> {
    let changed = regenerate::update_recipes(context)?;
    console.say(|out| {
        for remade in &changed {
            writeln!(
                out,
                "{}: {}",
                printable_line(&context.task.tests[remade.id].name),
                describe(remade)
            )?;
        }
        writeln!(out, "{} changed", counted(changed.len(), "recipe"))
    })?;
    let stored = regenerate::stored_answers(context, rewrite_answers)?;
    if rewrite_answers {
        return console.say(|out| {
            for name in &stored {
                writeln!(out, "{}: new stored answer", printable_line(name))?;
            }
            Ok(())
        });
    }
    if !stored.is_empty() {
        context.progress().warn(&format!(
            "the model disagrees with {}, which may have been written by hand: {}; \
             --stored-answers replaces them",
            counted(stored.len(), "stored answer"),
            abridge(&stored.join(", "))
        ));
    }
    Ok(())
}

fn describe(remade: &Remade) -> &'static str {
    match (remade.input, remade.answer) {
        (TestChange::Different, TestChange::Different) => "new input and new answer",
        (TestChange::Different, _) => "new input",
        (_, TestChange::Different) => "new answer",
        _ => "pinned",
    }
}

pub fn remove(common: &Common, console: &Console, args: &RemoveArgs) -> Result<Status> {
    let context = setup::context_for_editing(common, console)?;
    let removed = remove::remove(&context.task, &args.tests)?;
    console.say(|out| {
        removed.iter().try_for_each(|name| writeln!(out, "Removed {}", printable_line(name)))
    })?;
    if let Some(why) = setup::load(common, &context.engine)?.package.unfinished {
        context.progress().warn(&why);
    }
    Ok(Status::Success)
}
