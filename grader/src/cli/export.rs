//! `grader export`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::args::{Common, LimitArgs};
use super::console::Console;
use super::{Status, setup};
use grader_base::error::Result;
use grader_base::files::name_of;
use grader_base::text::screen::wrap;
use grader_base::text::{counted, printable_line};
use grader_formats::export::{self, Exported, Target, difference};
use grader_formats::layout;
use grader_report::Submission;
use grader_report::table::Align::{Left, Right};
use grader_report::table::{BAD, Cell, GOOD, Table};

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
    export::check_is_free(folder)?;
    let mut context = setup::context_for_export(common, console, &args.limits)?;
    layout::add_statement(&mut context.task.package);
    let Exported { notes, solutions, comparison } =
        export::export(&mut context, target, folder, args.check)?;
    let is_same = comparison.iter().all(|[here, there]| difference(here, there).is_none());
    console.say(|out| {
        let task = &context.task;
        let tests = counted(task.tests.len(), "test");
        let solutions = counted(solutions, "jury solution");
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
    for note in &notes {
        context.progress().warn(note);
    }
    Ok(if is_same { Status::Success } else { Status::GradedLower })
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
            Cell::styled(difference(here, there).unwrap_or_default(), BAD),
        ]);
    }
    table
}
