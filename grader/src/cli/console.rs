//! The one place that writes to the terminal.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::time::Duration;

use anstream::{AutoStream, ColorChoice};
use anstyle::Style;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use grader_base::error::{Error, Result};
use grader_base::files::Fill;
use grader_base::text::screen::wrap;
use grader_base::text::{printable, printable_line};
use grader_engine::Progress;
use grader_report::table::{BAD, MIDDLING};

#[derive(Clone)]
pub struct Console {
    quiet: bool,
    /// On standard error, and only if that is a terminal.
    progress: ProgressBar,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        let target = if quiet {
            ProgressDrawTarget::hidden()
        } else {
            ProgressDrawTarget::stderr_with_hz(10)
        };
        Self { quiet, progress: ProgressBar::with_draw_target(None, target) }
    }

    pub fn is_quiet(&self) -> bool {
        self.quiet
    }

    pub fn error(&self, message: &str) {
        self.progress.finish_and_clear();
        self.remark("error", BAD, message);
    }

    pub fn end_progress(&self) {
        self.progress.finish_and_clear();
    }

    fn remark(&self, label: &str, style: Style, message: &str) {
        let mut line = format!("{0}{label}:{0:#} {1}\n", style.bold(), printable(message));
        // In a log it stays on one line, so that it can be searched for.
        if io::stderr().is_terminal() {
            line = wrap(line.trim_end(), "", "  ") + "\n";
        }
        // If standard error is closed there is nowhere to say so.
        let _ = self.progress.suspend(|| anstream::stderr().write_all(line.as_bytes()));
    }

    /// Text for people, on standard output, with its colours removed where they are unwanted.
    pub fn say(&self, text: impl Fill) -> Result<()> {
        self.styled(Box::new(io::stdout()), AutoStream::choice(&io::stdout()), text)
    }

    /// As [`Self::say`], but on standard error, for when a report has standard output.
    pub fn say_aside(&self, text: impl Fill) -> Result<()> {
        self.styled(Box::new(io::stderr()), AutoStream::choice(&io::stderr()), text)
    }

    /// Bytes for a program, on standard output.
    pub fn emit(&self, data: impl Fill) -> Result<()> {
        self.write(io::stdout(), data)
    }

    fn styled(&self, to: Box<dyn Write>, colour: ColorChoice, text: impl Fill) -> Result<()> {
        if self.quiet { Ok(()) } else { self.write(AutoStream::new(to, colour), text) }
    }

    fn write(&self, to: impl Write, fill: impl Fill) -> Result<()> {
        self.progress.finish_and_clear();
        let mut out = BufWriter::with_capacity(1 << 16, to);
        match fill(&mut out).and_then(|()| out.flush()) {
            // The reader, like `head`, has seen all that it wants.
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Error::machine(format!("cannot write the output: {error}")))
            }
            _ => Ok(()),
        }
    }
}

impl Progress for Console {
    fn stage(&self, title: &str, steps: usize) {
        if self.progress.is_hidden() {
            return;
        }
        let template = match steps {
            0 => "{spinner} {prefix}  {wide_msg}",
            _ => "{spinner} {prefix} [{bar:24}] {percent:>3}%  {eta} left  {wide_msg}",
        };
        if let Ok(style) = ProgressStyle::with_template(template) {
            self.progress.set_style(style.progress_chars("=> "));
        }
        self.progress.set_length(steps as u64);
        self.progress.set_prefix(title.to_owned());
        self.progress.set_message("");
        self.progress.reset();
        self.progress.enable_steady_tick(Duration::from_millis(100));
    }

    fn advance(&self, steps: usize, latest: &str) {
        if !self.progress.is_hidden() {
            self.progress.set_message(printable_line(latest));
            self.progress.inc(steps as u64);
        }
    }

    fn note(&self, note: &str) {
        if !self.quiet {
            self.remark("note", Style::new(), note);
        }
    }

    fn warn(&self, warning: &str) {
        self.remark("warning", MIDDLING, warning);
    }
}
