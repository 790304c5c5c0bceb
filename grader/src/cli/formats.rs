//! Sends a report wherever the user asked for it.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::args::FormatArgs;
use super::console::Console;
use super::targets::{check_not_read, check_target};
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files;
use grader_base::text::{abridge, counted};
use grader_engine::Progress;
use grader_report::{
    Contest, PassedOver, Report, csv, feedback, html, json, junit, terminal, xlsx,
};

#[derive(Clone, Copy)]
pub enum Results<'a> {
    /// `shown` is the report for the terminal.
    Task {
        report: &'a Report,
        shown: &'a Report,
        repeat: terminal::Repeat<'a>,
    },
    Contest(&'a Contest),
}

#[derive(Clone, Copy)]
enum Format {
    Json,
    Html,
    Csv,
    Junit,
    Xlsx,
}

impl<'a> Results<'a> {
    fn write(self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match (format, self) {
            (Format::Json, Self::Task { report, .. }) => json::write(report, out),
            (Format::Json, Self::Contest(contest)) => json::write_contest(contest, out),
            (Format::Html, Self::Task { report, .. }) => html::write(report, out),
            (Format::Html, Self::Contest(contest)) => html::write_contest(contest, out),
            (Format::Csv, Self::Task { report, .. }) => csv::write(report, out),
            (Format::Csv, Self::Contest(contest)) => csv::write_contest(contest, out),
            (Format::Junit, Self::Task { report, .. }) => junit::write(report, out),
            (Format::Junit, Self::Contest(contest)) => junit::write_contest(contest, out),
            (Format::Xlsx, _) => xlsx::write(&self.as_contest(), out),
        }
    }

    fn write_for_terminal(self, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Task { shown, repeat, .. } => terminal::write(shown, repeat, out),
            Self::Contest(contest) => terminal::write_contest(contest, out),
        }
    }

    fn as_contest(self) -> Cow<'a, Contest> {
        match self {
            Self::Task { report, .. } => Cow::Owned(Contest::of_one_task(report)),
            Self::Contest(contest) => Cow::Borrowed(contest),
        }
    }

    fn passed_over(self) -> &'a [PassedOver] {
        match self {
            Self::Task { report, .. } => &report.passed_over,
            Self::Contest(contest) => &contest.passed_over,
        }
    }
}

fn is_stdout(path: &Path) -> bool {
    path == Path::new("-")
}

impl FormatArgs {
    fn wanted(&self) -> impl Iterator<Item = (&Path, Format)> {
        let all = [
            (&self.json, Format::Json),
            (&self.html, Format::Html),
            (&self.csv, Format::Csv),
            (&self.junit, Format::Junit),
            (&self.xlsx, Format::Xlsx),
        ];
        all.into_iter().filter_map(|(path, format)| Some((path.as_deref()?, format)))
    }

    pub fn wants_any(&self) -> bool {
        self.wanted().next().is_some()
    }

    /// Fails now for what would otherwise fail after all the grading.
    pub fn check(&self) -> Result<()> {
        let paths: Vec<_> = self.wanted().map(|(path, _)| path).collect();
        for (index, &path) in paths.iter().enumerate() {
            if paths[..index].iter().any(|earlier| files::resolve(earlier) == files::resolve(path))
            {
                return Err(Error::usage(format!(
                    "two reports cannot both go to {}",
                    path.display()
                )));
            }
            if !is_stdout(path) {
                // Only a JSON report may replace one.
                let json = if self.json.as_deref() == Some(path) { &[][..] } else { &["json"] };
                check_target(path, &[&["in", "out", "ans", "toml"], json].concat())?;
            }
        }
        let Some(folder) = &self.feedback else { return Ok(()) };
        let absolute = std::path::absolute(folder).cannot(Blame::Usage, "write to", folder)?;
        let nearest = absolute.ancestors().find(|path| path.exists()).unwrap_or(&absolute);
        if is_stdout(folder) || !nearest.is_dir() || !files::is_writable(nearest) {
            let cause = "it is not a folder that can be written";
            return Err(Error::cannot(Blame::Usage, "write to", folder, cause));
        }
        // A page could replace such a report, and whoever gets the folder would get the report.
        let mut reports = paths.iter().filter(|path| !is_stdout(path));
        if let Some(path) =
            reports.find(|path| files::resolve(path).starts_with(files::resolve(folder)))
        {
            let (path, folder) = (path.display(), folder.display());
            return Err(Error::usage(format!(
                "{path} is not for contestants, so it cannot go to {folder} with their pages"
            )));
        }
        Ok(())
    }

    /// Among the submissions, the pages would be taken for a contestant's files the next time.
    pub fn check_feedback_is_outside(&self, submissions: &[PathBuf]) -> Result<()> {
        let Some(folder) = &self.feedback else { return Ok(()) };
        if submissions.iter().any(|path| files::resolve(folder).starts_with(files::resolve(path))) {
            let cause = "it is among the submissions";
            return Err(Error::cannot(Blame::Usage, "write to", folder, cause));
        }
        Ok(())
    }

    /// Fails if a report would replace one of the files that the command reads.
    pub fn check_none_replaces(&self, read: impl Fn() -> Vec<PathBuf>) -> Result<()> {
        for (path, _) in self.wanted().filter(|(path, _)| !is_stdout(path) && path.exists()) {
            check_not_read(path, &read())?;
        }
        Ok(())
    }

    /// One failure does not keep the other formats from being written.
    pub fn deliver(&self, console: &Console, results: Results) -> Result<()> {
        let (mut written, mut uses_stdout) = (Vec::new(), false);
        for (path, format) in self.wanted() {
            if is_stdout(path) {
                uses_stdout = true;
                written.push(console.emit(|out| results.write(format, out)));
            } else {
                written.push(files::write_atomically(path, |out| results.write(format, out)));
            }
        }
        if let Some(folder) = &self.feedback {
            written.push(write_feedback(&results.as_contest(), folder));
        }
        let table = |out: &mut dyn Write| results.write_for_terminal(out);
        written.push(if uses_stdout { console.say_aside(table) } else { console.say(table) });
        // The table lists them, unless it is not shown.
        let paths: Vec<_> = results.passed_over().iter().map(|file| file.path.as_str()).collect();
        if console.is_quiet() && !paths.is_empty() {
            let count = counted(paths.len(), "file");
            let paths = abridge(&paths.join(", "));
            console.warn(&format!("{count} passed over: {paths}"));
        }
        written.into_iter().collect()
    }
}

fn write_feedback(contest: &Contest, folder: &Path) -> Result<()> {
    files::create_folder(folder)?;
    for page in feedback::pages(contest) {
        files::write_atomically(&folder.join(&page.file_name), |out| page.write(out))?;
    }
    Ok(())
}
