//! `grader try`.

use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal, Read, Write};
use std::path::Path;

use super::args::{Common, TryArgs};
use super::console::Console;
use super::{Status, setup, watch};
use grader_authoring::own_input::{self, OwnInput, Tried};
use grader_base::error::{Error, Result};
use grader_base::text::{counted, first_chars, printable};
use grader_base::units::{Bytes, millis, show_duration, show_millis};
use grader_base::verdict::Verdict;
use grader_base::{bounds, files};
use grader_engine::Progress;
use grader_grading::grade::Timing;
use grader_grading::hints;
use grader_grading::judge::{Judge, Judged, Recording};
use grader_grading::submissions::Submitted;
use grader_report::Excerpts;
use grader_report::table::{BOLD, DIM, MIDDLING, verdict_style};
use grader_report::terminal::fields::{write_excerpts, write_field, write_hint, write_log};
use grader_sandbox::Transcript;

/// How many lines are shown of each thing that a program printed, if it had to be stopped.
const FLOOD_LINES: usize = 30;

pub fn try_once(common: &Common, console: &Console, args: &TryArgs) -> Result<Status> {
    let named = args.input.as_deref().filter(|path| *path != Path::new("-"));
    if args.watch && !watch::is_round() {
        let typed = if named.is_none() { Some(read_stdin(console)?) } else { None };
        let mut paths = vec![args.solution.clone()];
        paths.extend(named.filter(|path| path.exists()).map(Path::to_owned));
        return watch::watch(console, &paths, typed.as_deref());
    }
    let context = &setup::context(common, console, &args.how, Vec::new(), Timing::WhenNeeded)?;
    if !context.task.rules.iter().any(|rule| rule.runs_program()) {
        return Err(Error::usage(
            "this task takes only output files, so there is no program to try",
        ));
    }
    let input = match named {
        Some(path) => OwnInput::named(&context.task, path)?,
        None => OwnInput::Text(read_stdin(console)?),
    };
    let judge = Judge::new(context)?;
    context.progress().stage("Building", 0);
    let submitted = Submitted::file(&args.solution, &args.how.build_options());
    let build = context.build_solution(&args.solution, &args.how.build_options())?;
    let mut results = Vec::new();
    if let Some(program) = build.program {
        let tried = own_input::try_program(&judge, program, &input)?;
        show_recording(console, &tried.recording, &tried.judged)?;
        let Tried { judged, limits, has_answer, unchecked, .. } = tried;
        let usage = format!(
            "{} of {}{}, {} of {}{}",
            show_millis(millis(judged.cpu)),
            context.time_limit().prefix(),
            show_duration(limits.cpu),
            judged.memory,
            limits.memory,
            if args.how.debug { " (debug run)" } else { "" }
        );
        let agreement = match (&input, has_answer) {
            (OwnInput::Test(_), true) => "the output fits the test's answer",
            (_, true) => "the model agrees",
            (_, false) => "",
        };
        console
            .say_aside(|out| write_result(&judged, &usage, unchecked.as_deref(), agreement, out))?;
        results.push(judged);
    } else {
        console.say_aside(|out| write_log(Verdict::CompileError, &build.log.messages, out))?;
    }
    for hint in hints::of(context, &submitted, &build.log, &Vec::from_iter(&results)) {
        console.say_aside(|out| write_hint(&hint, out))?;
    }
    context.engine.precompile_for_next_run(args.watch);
    Ok(match results.first().map(|judged| judged.verdict) {
        Some(Verdict::Accepted) => Status::Success,
        Some(Verdict::JudgeError) => Status::JudgingFailed,
        _ => Status::GradedLower,
    })
}

fn read_stdin(console: &Console) -> Result<Vec<u8>> {
    if io::stdin().is_terminal() {
        console.note("type the input, and then Ctrl-D on a line of its own");
    }
    let mut content = Vec::new();
    let most = bounds::TYPED_INPUT;
    let read = io::stdin().take(most.0 + 1).read_to_end(&mut content);
    read.map_err(|error| Error::usage(format!("cannot read standard input: {error}")))?;
    if content.len() as u64 > most.0 {
        let message = format!("standard input has more than {most}; name a file instead");
        return Err(Error::usage(message));
    }
    Ok(content)
}

fn show_recording(console: &Console, recording: &Recording, judged: &Judged) -> Result<()> {
    let was_stopped = matches!(judged.verdict, Verdict::TimeLimit | Verdict::OutputLimit);
    let most = if was_stopped { FLOOD_LINES } else { usize::MAX };
    if io::stdout().is_terminal() {
        console.emit(|out| write_printable(File::open(&recording.stdout)?, most, out))?;
    } else {
        console.emit(|out| files::copy_into(&recording.stdout, out))?;
    }
    console.say_aside(|out| {
        if recording.named_output.metadata()?.len() > 0 {
            writeln!(out, "{DIM}The output file:{DIM:#}")?;
            write_printable(File::open(&recording.named_output)?, most, out)?;
        }
        for transcript in &recording.transcripts {
            write_transcript(transcript, most, out)?;
        }
        if !recording.stderr.is_empty() {
            writeln!(out, "{DIM}Standard error:{DIM:#}")?;
            write_printable(recording.stderr.as_bytes(), most, out)?;
        }
        Ok(())
    })
}

/// Writes up to `most` lines of `text`, so that they cannot act on a terminal.
fn write_printable(text: impl Read, most: usize, out: &mut dyn Write) -> io::Result<()> {
    let mut lines = BufReader::new(text).split(b'\n');
    let widest = most.saturating_mul(10);
    for line in lines.by_ref().take(most) {
        let line = first_chars(String::from_utf8_lossy(&line?).trim_end_matches('\r'), widest);
        writeln!(out, "{}", printable(&line))?;
    }
    write_rest(lines.count(), out)
}

fn write_rest(lines: usize, out: &mut dyn Write) -> io::Result<()> {
    if lines == 0 { Ok(()) } else { writeln!(out, "… and {}", counted(lines, "more line")) }
}

fn write_transcript(transcript: &Transcript, most: usize, out: &mut dyn Write) -> io::Result<()> {
    let has_several = transcript.messages.iter().any(|message| message.process > 0);
    let mut lines = 0;
    writeln!(out, "{DIM}The conversation:{DIM:#}")?;
    for message in &transcript.messages {
        let (speaker, style) =
            if message.is_from_solution { ("you", BOLD) } else { ("judge", DIM) };
        let process = if has_several { format!("[{}] ", message.process) } else { String::new() };
        for line in String::from_utf8_lossy(&message.text).lines() {
            lines += 1;
            if lines <= most {
                writeln!(out, "  {process}{style}{speaker:>5}:{style:#} {}", printable(line))?;
            }
        }
    }
    write_rest(lines.saturating_sub(most), out)?;
    match (transcript.size, transcript.left_out) {
        (0, _) => writeln!(out, "  nothing was said"),
        (_, 0) => Ok(()),
        (_, more) => writeln!(out, "… and {} that was not recorded", Bytes(more as u64)),
    }
}

/// `unchecked` is the reason why there is no answer to compare with.
fn write_result(
    judged: &Judged,
    usage: &str,
    unchecked: Option<&str>,
    agreement: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let style = verdict_style(judged.verdict);
    let is_accepted = judged.verdict == Verdict::Accepted;
    match unchecked {
        Some(why) if is_accepted => {
            writeln!(out, "\n{MIDDLING}not checked{MIDDLING:#}")?;
            write_field("because", why, out)?;
        }
        None if is_accepted && !agreement.is_empty() => {
            writeln!(out, "\n{style}accepted{style:#}: {agreement}")?
        }
        _ => writeln!(out, "\n{style}{}{style:#}", judged.verdict)?,
    }
    write_field("message", &judged.message, out)?;
    if judged.verdict == Verdict::Partial {
        write_field("outcome", &judged.outcome.to_string(), out)?;
    }
    if let Some(shown) = &judged.excerpts {
        let difference = Excerpts {
            expected: shown.expected.clone(),
            got: shown.got.clone(),
            ..Excerpts::default()
        };
        write_excerpts(&difference, true, out)?;
    }
    if let Some(why) = unchecked.filter(|_| !is_accepted) {
        write_field("note", why, out)?;
    }
    write_field("used", usage, out)
}
