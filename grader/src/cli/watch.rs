//! `--watch`: the same command again, whenever a file is saved.
//!
//! Each round is a new process, so that a save can stop a long one at once. The files are polled:
//! there are few, and that also works on shared and Windows drives, which send no events.

use std::io::{self, IsTerminal, Seek, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use rustix::process::{Signal, set_parent_process_death_signal};
use walkdir::WalkDir;

use super::Status;
use super::console::Console;
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files::FileState;
use grader_base::paths;
use grader_base::text::{counted, printable_line};
use grader_report::table::DIM;

/// The variable that tells a grader that it is one round.
const ROUND: &str = "GRADER_WATCH_ROUND";
const PERIOD: Duration = Duration::from_millis(30);
const CLEAR_SCREEN: &str = "\x1b[H\x1b[2J";

/// If this process is a round, it also ends when the watching one does.
pub fn is_round() -> bool {
    std::env::var_os(ROUND).is_some() && set_parent_process_death_signal(Some(Signal::KILL)).is_ok()
}

/// Goes on until it is interrupted. Each round gets `stdin` as its standard input.
pub fn watch(console: &Console, paths: &[PathBuf], stdin: Option<&[u8]>) -> Result<Status> {
    for path in paths {
        path.metadata().cannot(Blame::Usage, "watch", path)?;
    }
    loop {
        let seen = states(paths);
        if io::stdout().is_terminal() {
            console.emit(|out| out.write_all(CLEAR_SCREEN.as_bytes()))?;
        }
        let mut round = start_round(stdin).map_err(Error::machine)?;
        let mut has_ended = false;
        while states(paths) == seen {
            sleep(PERIOD);
            if !has_ended && round.try_wait().map_err(Error::machine)?.is_some() {
                has_ended = true;
                console.say_aside(|out| {
                    writeln!(out, "\n{DIM}Waiting for the next save. Ctrl-C ends this.{DIM:#}")
                })?;
            }
        }
        round.kill().and_then(|()| round.wait()).map_err(Error::machine)?;
        wait_until_saved(paths);
    }
}

fn start_round(stdin: Option<&[u8]>) -> io::Result<Child> {
    let mut input = Stdio::null();
    if let Some(content) = stdin {
        let mut file = tempfile::tempfile()?;
        file.write_all(content)?;
        file.rewind()?;
        input = file.into();
    }
    let mut command = Command::new("/proc/self/exe");
    command.arg0("grader").args(std::env::args_os().skip(1)).env(ROUND, "1").stdin(input).spawn()
}

/// An editor may save in several steps, and remove the file for a moment.
fn wait_until_saved(paths: &[PathBuf]) {
    loop {
        let before = states(paths);
        sleep(PERIOD);
        if states(paths) == before && paths.iter().all(|path| path.exists()) {
            return;
        }
    }
}

fn states(paths: &[PathBuf]) -> Vec<(PathBuf, Option<FileState>)> {
    // A report that a round writes among the solutions must not start the next.
    let is_report = |path: &Path| {
        path.extension().is_some_and(|own| {
            ["json", "html", "csv", "xml", "xlsx"].iter().any(|known| own == *known)
        })
    };
    let mut states = Vec::new();
    for path in paths {
        let walk = WalkDir::new(path).sort_by_file_name().into_iter();
        let wanted = walk.filter_entry(|entry| {
            entry.depth() == 0
                || !paths::is_hidden_or_backup(entry.path()) && !is_report(entry.path())
        });
        for file in wanted.flatten().filter(|entry| !entry.path().is_dir()) {
            states.push((file.path().to_owned(), FileState::at(file.path())));
        }
    }
    states
}

/// The examples and the last failure, for a sentence.
pub fn name_tests(names: &[String]) -> String {
    match names {
        [others @ .., last] if !others.is_empty() => {
            format!("{} and {}", counted(others.len(), "example"), printable_line(last))
        }
        _ => printable_line(&names.concat()),
    }
}
