//! Writes a task as a package for another judge, or in this grader's own layout, and tries it out.

use std::path::Path;

use crate::layout::{italian, kattis, native};
use crate::open::Opener;
use crate::writing::{Draft, Original};
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files::{self, folder_of, name_of};
use grader_base::text::abridge;
use grader_grading::context::{BuildOptions, Context};
use grader_grading::grade::{Plan, Selection, Stop, apply_time_factor, grade_fully};
use grader_grading::judge::Judge;
use grader_grading::submissions::Submitted;
use grader_grading::testset::{self, Trust};
use grader_report::Submission;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Target {
    /// The problem package format of Kattis and DOMjudge, in its legacy version
    Kattis,
    /// The Italian layout, which CMS imports
    Cms,
    /// subtasks.toml and testdata/
    Native,
}

impl Target {
    pub fn title(self) -> &'static str {
        match self {
            Self::Kattis => "Kattis",
            Self::Cms => "CMS",
            Self::Native => "subtasks.toml",
        }
    }
}

pub struct Exported {
    /// What the package lacks, or what the user must still do.
    pub notes: Vec<String>,
    /// How many jury solutions it has.
    pub solutions: usize,
    /// If they were asked for: each one's results on the task and on the package.
    pub comparison: Vec<[Submission; 2]>,
}

/// Fails unless `folder` is new or empty. That is worth knowing before a task's tests are made.
pub fn check_is_free(folder: &Path) -> Result<()> {
    if folder.symlink_metadata().is_ok()
        && (!folder.is_dir() || files::entries(folder).next().is_some())
    {
        let cause = "it exists, and is not an empty folder";
        return Err(Error::cannot(Blame::Usage, "export to", folder, cause));
    }
    Ok(())
}

/// With `compares`, every jury solution is graded on the task and on the package.
pub fn export(
    context: &mut Context,
    target: Target,
    folder: &Path,
    compares: bool,
) -> Result<Exported> {
    let package = &context.task.package;
    let absolute = std::path::absolute(folder).cannot(Blame::Usage, "export to", folder)?;
    let mut inside = absolute.ancestors().map(files::resolve);
    if inside.any(|path| package.manifest == path || package.tests_folder == Some(path)) {
        let cause = "its files would be taken for the task's own tests";
        return Err(Error::cannot(Blame::Usage, "export to", folder, cause));
    }
    let draft = draft(context, target)?;

    // The package is written and tried beside its place, so that a failure leaves nothing.
    files::create_folder(folder_of(&absolute))?;
    let place = files::resolve(&absolute);
    let staging = context.engine.sandbox.staging_in(folder_of(&place));
    let staging = staging.cannot(Blame::Machine, "write in", folder_of(&place))?;
    let written = staging.path().join(name_of(&place));
    draft.write(&written)?;
    apply_time_factor(context)?;
    let tried = try_out(context, &draft, &written, target, compares);
    let comparison =
        tried.map_err(|error| error.within("nothing was written, since the package fails"))?;
    std::fs::rename(&written, &place).cannot(Blame::Machine, "write", folder)?;

    Ok(Exported { solutions: draft.solutions.len(), notes: draft.notes, comparison })
}

/// The package's files. Nothing is written yet.
pub(crate) fn draft(context: &Context, target: Target) -> Result<Draft> {
    // The plan says which files are missing, if any are.
    let task = &context.task;
    Plan::new(context, &Selection::default(), Stop::Never, Trust::Unchanged)?;
    let tests = testset::prepare(context, &Vec::from_iter(&task.tests), Trust::Unchanged)?;
    let original = Original { context, task, tests: &tests };
    let mut draft = Draft::default();
    match target {
        Target::Kattis => kattis::write::write(original, &mut draft)?,
        Target::Cms => italian::write::write(original, &mut draft)?,
        Target::Native => native::write::write(original, &mut draft)?,
    }
    if draft.refusals.is_empty() {
        return Ok(draft);
    }
    Err(Error::task(format!(
        "nothing was written, since {} would not give the same scores:\n  {}",
        target.title(),
        draft.refusals.join("\n  ")
    )))
}

/// Loads the written package, finishes it, and grades its model.
fn try_out(
    context: &Context,
    draft: &Draft,
    folder: &Path,
    target: Target,
    compares: bool,
) -> Result<Vec<[Submission; 2]>> {
    let task = Opener { engine: &context.engine, overrides: &[], linked: &[] }.task(folder)?;
    let mut exported = Context::new(task, context.engine.clone());
    apply_time_factor(&mut exported)?;
    if target == Target::Cms {
        italian::write::add_executable(&exported)?;
    }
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
    if !compares || draft.solutions.is_empty() {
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
    let pairs = grade_fully(context, &here)?.into_iter().zip(grade_fully(exported, &there)?);
    Ok(pairs.map(Into::into).collect())
}

/// Fails if the package's model does worse there than the task's own does here.
fn check_model(context: &Context, exported: &Context) -> Result<()> {
    let model = Submitted::model(&exported.task);
    let Some(model) = model.filter(|_| !exported.task.takes_output_files()) else {
        // This builds its checker or manager.
        return Judge::new(exported).map(drop);
    };
    let there = grade_fully(exported, &[model])?.remove(0);
    if there.score >= Some(exported.task.max_score()) {
        return Ok(());
    }
    if let Some(score) = there.score
        && let Some(own) = Submitted::model(&context.task)
        && there.score >= grade_fully(context, &[own])?[0].score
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
    match result.tests.iter().find(|test| test.verdict.is_failure()) {
        Some(test) => format!("{} on {}: {}", test.verdict, test.name, test.message),
        None => result.compile.log.clone(),
    }
}

/// Why the two results do not show the same score, if they do not.
pub fn difference(here: &Submission, there: &Submission) -> Option<String> {
    if let Some(unscored) = [here, there].into_iter().find(|result| result.score.is_none()) {
        return Some(abridge(&first_failure(unscored)));
    }
    (here.score != there.score).then(|| "differs".to_owned())
}

#[cfg(test)]
mod tests;
