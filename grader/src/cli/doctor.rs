//! `grader doctor`.

use rayon::prelude::*;

use super::args::Common;
use super::console::Console;
use super::{Status, setup};
use grader_base::error::Result;
use grader_base::text::printable_line;
use grader_base::text::screen::wrap;
use grader_base::units::Bytes;
use grader_engine::Engine;
use grader_engine::build::RunConditions;
use grader_engine::language::Languages;
use grader_formats::layout;
use grader_report::table::{Align, BAD, BOLD, Cell, DIM, GOOD, Table};
use grader_sandbox::machine;

pub fn doctor(common: &Common, console: &Console) -> Result<Status> {
    // It needs no task, but one may bring languages of its own.
    let engine = std::sync::Arc::new(setup::engine(common, console, Vec::new())?);
    let has_task =
        common.task.is_some() || layout::find(None).is_ok_and(|root| layout::is_package(&root));
    let (languages, memory, may_make_files) = if has_task {
        let task = setup::load(common, &engine)?;
        (task.languages, task.limits.memory, task.allowed.scratch_files)
    } else {
        (Languages::built_in()?, Bytes::mib(256), false)
    };
    let conditions = RunConditions { memory, may_make_files };
    engine.progress.stage("Trying the compilers", 0);
    let compilers = try_compilers(&engine, &languages, conditions);

    let protection = engine.sandbox.protection()?;
    let mut isolation = Table::new([("", Align::Left); 3]);
    let landlock = match protection.landlock_abi {
        0 => "files are not confined".to_owned(),
        abi => format!("files are confined (version {abi} in use)"),
    };
    for (name, present, what) in [
        ("Landlock", protection.landlock_abi > 0, landlock.as_str()),
        ("seccomp", protection.seccomp, "sockets, signals, processes and file metadata"),
        ("limits", true, "CPU time, wall time, resident memory and output"),
    ] {
        isolation.row([
            Cell::plain(name),
            if present { Cell::styled("ok", GOOD) } else { Cell::styled("no", BAD) },
            Cell::plain(what),
        ]);
    }

    let mut resources = Table::new([("", Align::Left); 2]);
    resources.row(["jobs".into(), rayon::current_num_threads().to_string()].map(Cell::plain));
    resources.row(["memory".into(), format!("{} free", engine.memory.capacity())].map(Cell::plain));
    resources.row(["time factor".into(), engine.time_factor.to_string()].map(Cell::plain));
    let mut places =
        vec![("cache", engine.cache.root().to_owned()), ("scratch", std::env::temp_dir())];
    places.extend(
        layout::find(common.task.as_deref()).ok().filter(|_| has_task).map(|root| ("task", root)),
    );
    for (name, path) in places {
        let remark = if machine::is_on_9p(&path) { "  (on a 9p mount, which is slow)" } else { "" };
        resources.row([Cell::plain(name), Cell::plain(format!("{}{remark}", path.display()))]);
    }
    console.say(|out| {
        writeln!(out, "{BOLD}Languages{BOLD:#}\n{compilers}")?;
        for (title, table) in [("Isolation", isolation), ("Machine", resources)] {
            writeln!(out, "{BOLD}{title}{BOLD:#}")?;
            table.write(out)?;
        }
        Ok(())
    })?;
    setup::check_protection(common, &engine)?;
    Ok(Status::Success)
}

/// An entry for each language, with its tool's version and path, or with what is wrong.
fn try_compilers(engine: &Engine, languages: &Languages, conditions: RunConditions) -> String {
    let rows: Vec<_> = languages.iter().collect();
    let tools: Vec<_> = rows.par_iter().map(|row| engine.working_tool(row, conditions)).collect();
    let width = rows.iter().map(|row| row.name.len()).max().unwrap_or_default();
    let plain = |text: &str| printable_line(&text.replace('\n', " "));
    let mut entries = Vec::new();
    for (row, tool) in rows.iter().zip(tools) {
        let (style, state, text) = match tool {
            Ok((path, version, None)) => {
                (GOOD, "ok", format!("{}  {DIM}{}{DIM:#}", plain(&version), plain(&path)))
            }
            Ok((_, version, Some(remark))) => {
                (BAD, "partly", plain(&format!("{version}; {remark}")))
            }
            Err(error) => (BAD, "no", plain(&error.message)),
        };
        let start = format!("  {:width$}  {style}{state}{style:#}  ", plain(&row.name));
        entries.push(wrap(&text, &start, "    "));
    }
    entries.join("\n")
}
