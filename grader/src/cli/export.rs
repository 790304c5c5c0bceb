//! `grader export`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::args::{Common, LimitArgs, SolutionArgs};
use super::console::Console;
use super::{Status, setup};
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files::{self, folder_of, name_of};
use grader_base::text::screen::wrap;
use grader_base::text::{abridge, counted, printable_line};
use grader_formats::export::{self, Draft, Target};
use grader_formats::layout;
use grader_grading::context::{BuildOptions, Context};
use grader_grading::grade::{Plan, Selection, Stop, grade};
use grader_grading::judge::Judge;
use grader_grading::submissions::Submitted;
use grader_grading::testset::Trust;
use grader_report::table::Align::{Left, Right};
use grader_report::table::{BAD, Cell, GOOD, Table};
use grader_report::{Submission, TestResult, Verdict};

#[derive(Args)]
pub struct ExportArgs {
    pub layout: Target,
    /// A new or empty folder
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
    /// Grade every jury solution on the task and on the package, and compare the scores
    #[arg(long)]
    pub check: bool,
    #[command(flatten)]
    pub limits: LimitArgs,
}

pub fn export(common: &Common, console: &Console, args: &ExportArgs) -> Result<Status> {
    let (target, folder) = (args.layout, &args.folder);
    if folder.symlink_metadata().is_ok()
        && (!folder.is_dir() || files::entries(folder).next().is_some())
    {
        let cause = "it exists, and is not an empty folder";
        return Err(Error::cannot(Blame::Usage, "export to", folder, cause));
    }
    let how = SolutionArgs { limits: args.limits.clone(), ..SolutionArgs::default() };
    let mut context = setup::context(common, console, &how, Vec::new())?;
    layout::add_statement(&mut context.task.package);
    let package = &context.task.package;
    let absolute = std::path::absolute(folder).cannot(Blame::Usage, "export to", folder)?;
    let mut inside = absolute.ancestors().map(files::resolve);
    if inside.any(|path| package.manifest == path || package.tests_folder == Some(path)) {
        let cause = "its files would be taken for the task's own tests";
        return Err(Error::cannot(Blame::Usage, "export to", folder, cause));
    }
    let draft = export::draft(&context, target)?;

    // The package is written and tried beside its place, so that a failure leaves nothing.
    files::create_folder(folder_of(&absolute))?;
    let place = files::resolve(&absolute);
    let staging = tempfile::Builder::new().prefix(".export").tempdir_in(folder_of(&place));
    let staging = staging.cannot(Blame::Machine, "write in", folder_of(&place))?;
    let written = staging.path().join(name_of(&place));
    draft.write(&written)?;
    let tried = try_out(common, &context, &draft, &written, args);
    let comparison =
        tried.map_err(|error| error.within("nothing was written, since the package fails"))?;
    std::fs::rename(&written, &place).cannot(Blame::Machine, "write", folder)?;

    let is_same = comparison.iter().all(|[here, there]| remark(here, there).is_none());
    console.say(|out| {
        let task = &context.task;
        let tests = counted(task.tests.len(), "test");
        let solutions = counted(draft.solutions.len(), "jury solution");
        let name = printable_line(&task.name);
        let folder = printable_line(&folder.display().to_string());
        let summary = format!("Exported {name} to {folder}, with {tests} and {solutions}.");
        writeln!(out, "{}", wrap(&summary, "", ""))?;
        if comparison.is_empty() {
            return Ok(());
        }
        writeln!(out)?;
        table(&comparison).write(out)?;
        if is_same {
            return writeln!(out, "\n{GOOD}Every score is the same.{GOOD:#}");
        }
        writeln!(
            out,
            "\n{BAD}Not every score is the same.{BAD:#} Find out why before using the package."
        )
    })?;
    for note in &draft.notes {
        context.progress().warn(note);
    }
    Ok(if is_same { Status::Success } else { Status::GradedLower })
}

/// Loads the written package, and grades its model. With `--check` it returns each jury solution's
/// results on the task and on the package.
fn try_out(
    common: &Common,
    context: &Context,
    draft: &Draft,
    folder: &Path,
    args: &ExportArgs,
) -> Result<Vec<[Submission; 2]>> {
    let task = setup::load_from(folder, &[], common, &context.engine)?;
    let mut exported = Context::new(task, context.engine.clone());
    export::finish(&exported, args.layout, folder)?;
    let most = exported.task.max_score();
    let expected = context.task.max_score();
    if (most - expected).abs() > 0.5 {
        return Err(Error::task(format!("it is worth {most} points, and not {expected}")));
    }
    // The model's speed is not in question here.
    let limit = exported.task.limits.cpu;
    exported.task.limits.cpu *= 10;
    check_model(context, &exported)?;
    exported.task.limits.cpu = limit;
    if !args.check || draft.solutions.is_empty() {
        return Ok(Vec::new());
    }
    compare(context, &exported, draft, folder)
}

/// Each jury solution's results on the task and on the package, which is in `folder`.
fn compare(
    context: &Context,
    exported: &Context,
    draft: &Draft,
    folder: &Path,
) -> Result<Vec<[Submission; 2]>> {
    let mut here = Vec::new();
    let mut there = Vec::new();
    for (index, path) in &draft.solutions {
        match index {
            Some(index) => here.push(Submitted::jury(&context.task.jury.solutions[*index])),
            None => here.extend(Submitted::model(&context.task)),
        }
        let path = folder.join(path);
        there.push(match exported.task.jury.solutions.iter().find(|copy| copy.path == path) {
            Some(copy) => Submitted::jury(copy),
            None => Submitted::file(&path, &BuildOptions::default()),
        });
    }
    let pairs = results(context, &here)?.into_iter().zip(results(exported, &there)?);
    Ok(pairs.map(Into::into).collect())
}

/// Fails if the package's model does worse there than the task's own does here.
fn check_model(context: &Context, exported: &Context) -> Result<()> {
    let model = Submitted::model(&exported.task);
    let Some(model) = model.filter(|_| !exported.task.takes_output_files()) else {
        // This builds its checker or manager.
        return Judge::new(exported).map(drop);
    };
    let there = results(exported, &[model])?.remove(0);
    if there.score >= Some(exported.task.max_score()) {
        return Ok(());
    }
    if let Some(score) = there.score
        && let Some(own) = Submitted::model(&context.task)
        && there.score >= results(context, &[own])?[0].score
    {
        let warning =
            format!("the model scores only {score} on the package, and no more on the task");
        context.progress().warn(&warning);
        return Ok(());
    }
    Err(Error::task(format!("the model does not pass: {}", first_failure(&there))))
}

fn first_failure(result: &Submission) -> String {
    if let Some(error) = &result.error {
        return error.clone();
    }
    let has_failed =
        |test: &&TestResult| !matches!(test.verdict, Verdict::Accepted | Verdict::Skipped);
    match result.tests.iter().find(has_failed) {
        Some(test) => format!("{} on {}: {}", test.verdict, test.name, test.message),
        None => result.compile.log.clone(),
    }
}

/// Why the two results do not show the same score, if they do not.
fn remark(here: &Submission, there: &Submission) -> Option<String> {
    if let Some(unscored) = [here, there].into_iter().find(|result| result.score.is_none()) {
        return Some(abridge(&first_failure(unscored)));
    }
    (here.score != there.score).then(|| "differs".to_owned())
}

fn results(context: &Context, submissions: &[Submitted]) -> Result<Vec<Submission>> {
    let plan = Plan::new(context, &Selection::default(), Stop::AtFirstZero, Trust::Unchanged)?;
    Ok(grade(&Judge::new(context)?, &plan, submissions)
        .into_iter()
        .map(|(result, _)| result)
        .collect())
}

fn table(comparison: &[[Submission; 2]]) -> Table {
    let mut table =
        Table::new([("solution", Left), ("task", Right), ("package", Right), ("", Left)]);
    let show = |result: &Submission| {
        Cell::plain(result.score.map_or("?".into(), |score| score.to_string()))
    };
    for [here, there] in comparison {
        table.row([
            Cell::plain(name_of(Path::new(&here.path))),
            show(here),
            show(there),
            Cell::styled(remark(here, there).unwrap_or_default(), BAD),
        ]);
    }
    table
}
