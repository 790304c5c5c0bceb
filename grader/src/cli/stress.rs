//! `grader stress`.

use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

use super::add::add_found;
use super::args::{Common, StressArgs};
use super::console::Console;
use super::{Status, setup, targets};
use grader_authoring::add::NewInput;
use grader_authoring::search::{Deadline, Search, Shrunk, usable_generator};
use grader_authoring::stress::{StressTest, Stressed};
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files;
use grader_base::text::screen::wrap;
use grader_base::text::{counted, printable_line};
use grader_formats::layout::native::Editor;
use grader_grading::context::Context;
use grader_grading::grade::Timing;
use grader_grading::judge::{Built, Judged};
use grader_report::table::{BAD, GOOD};
use grader_report::terminal::fields::{write_excerpts, write_field};
use grader_task::{Call, Stress};

pub fn stress(common: &Common, console: &Console, args: &StressArgs) -> Result<Status> {
    let mut context = setup::context(common, console, &args.how, Vec::new(), Timing::Now)?;
    let jury = &mut context.task.jury;
    if let Some(path) = &args.against {
        jury.model = Some(own_program(path)?);
    }
    if let Some(path) = &args.generator {
        jury.generator = Some(own_program(path)?);
        jury.stress = Stress::default();
    }
    let task = &context.task;
    if let Some(path) = &args.output {
        targets::check_target(path, &["toml", "out", "ans", "json"])?;
        if task.package.tests_folder.iter().any(|tests| files::resolve(path).starts_with(tests)) {
            return Err(Error::usage("--output may not write among the tests; --add adds one"));
        }
        targets::check_not_read(
            path,
            &[context.task_files(), vec![args.solution.clone()]].concat(),
        )?;
    }
    if usable_generator(task).is_none() {
        return Err(Error::task(
            "`grader stress` needs a `generator` and a `model` in the task, or your own with --generator and --against",
        ));
    }
    if args.against.is_some() {
        if !task.asks_model() {
            return Err(Error::usage(
                "the task's manager judges alone, so --against has nothing to compare",
            ));
        }
        context.model()?;
    }
    if args.add {
        Editor::check_possible(task)?;
    }
    let mut homes = Vec::from_iter(0..task.subtasks.len());
    if let Some(name) = &args.subtask {
        homes = vec![task.subtask_meant(name).map_err(Error::usage)?];
    }
    let build = context.build_solution(&args.solution, &args.how.build_options())?;
    if !build.log.ok {
        let path = args.solution.display();
        let messages = build.log.messages.trim_end();
        console.error(&format!("{path} does not compile:\n{messages}"));
        return Ok(Status::GradedLower);
    }
    let solution = &Built { program: build.program, ..Built::default() };
    let seed = args.seed;
    let homes = homes.into_iter().map(|home| (home, vec![home])).collect();
    let search =
        &Search::new(&context, homes, seed, || Deadline::after(Instant::now(), args.time))?;
    let has_slow_model = args.against.is_some();
    let Stressed { tried, largest, counterexample } =
        StressTest { search, solution, time_to_shrink: args.time, has_slow_model }.run()?;
    if let Some(found) = counterexample {
        console.say(|out| describe(&found, tried, seed, out))?;
        keep(&context, console, args, &found.input.path)?;
        return Ok(Status::GradedLower);
    }
    let how = format!("{} of size up to {largest} (seed {seed})", counted(tried, "input"));
    console.say(|out| writeln!(out, "{GOOD}No failure{GOOD:#} in {how}"))?;
    let most = task.jury.stress.max_size;
    if largest < most && args.subtask.is_none() {
        let note = format!("the search reached size {largest} of {most}; --time gives it longer");
        context.progress().note(&note);
    }
    Ok(Status::Success)
}

fn own_program(path: &Path) -> Result<Call> {
    Ok(Call::of(path.canonicalize().cannot(Blame::Usage, "read", path)?))
}

fn describe(
    found: &Shrunk<Judged>,
    tried: usize,
    seed: u64,
    out: &mut dyn Write,
) -> io::Result<()> {
    let result = &found.failure;
    let (headline, more) = result.message.split_once('\n').unwrap_or((&result.message, ""));
    let headline = format!("{BAD}{}{BAD:#}: {}", result.verdict, printable_line(headline));
    writeln!(out, "{}", wrap(&headline, "", "  "))?;
    write_field("", more, out)?;
    if let Some(excerpts) = &result.excerpts {
        write_excerpts(excerpts, false, out)?;
    }
    let steps = counted(found.steps, "step");
    let shrunk = if found.stopped {
        format!("; shrunk in {steps} until the time ran out")
    } else if found.steps > 0 {
        format!("; shrunk in {steps}")
    } else {
        String::new()
    };
    let args = printable_line(&found.input.args.to_string());
    let origin =
        format!("Found by input {tried} of seed {seed}, from the generator's `{args}`{shrunk}.");
    writeln!(out, "{}", wrap(&origin, "", ""))
}

fn keep(context: &Context, console: &Console, args: &StressArgs, input: &Path) -> Result<()> {
    if let Some(path) = &args.output {
        files::write_atomically(path, |out| files::copy_into(input, out))?;
        console
            .say(|out| writeln!(out, "Saved as {}", printable_line(&path.display().to_string())))?;
    }
    if args.add {
        // A validator may find a smaller subtask for it.
        let subtask = args.subtask.clone().filter(|_| !context.task.has_validator());
        let input = NewInput::File(input.into(), "stress".into());
        add_found(context, console, input, subtask, "the failing input")?;
    }
    Ok(())
}
