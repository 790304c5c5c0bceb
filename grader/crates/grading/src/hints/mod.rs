//! Names the well-known slips that a failing solution shows signs of. A hint needs evidence, both in
//! what the solution did and, where that is not enough, in its source.

mod code;
mod task;

use std::path::Path;

pub use code::without_comments;

use crate::check::NearMiss;
use crate::context::{BuildOptions, Context};
use crate::judge::Judged;
use crate::submissions::{Code, Submitted};
use code::Line;
use grader_base::files::folder_of;
use grader_base::verdict::Verdict;
use grader_base::{bounds, text};
use grader_engine::build::BuildLog;
use grader_engine::language::{Interface, Language};
use grader_task::{Port, Rule};

/// What opens a file by its name, in any language.
const OPENERS: [&str; 8] = [
    "freopen",
    "fopen",
    "ifstream",
    "ofstream",
    "open",
    "FileReader",
    "FileWriter",
    "FileInputStream",
];

/// What is known of a solution that has failed somewhere.
struct Evidence<'a> {
    context: &'a Context,
    path: &'a Path,
    options: &'a BuildOptions,
    language: &'a Language,
    build: &'a BuildLog,
    source: String,
    /// The lines that are compiled, as far as that can be told.
    lines: Vec<Line>,
    failed: Vec<&'a Judged>,
    has_passed_a_test: bool,
}

pub fn of(
    context: &Context,
    submitted: &Submitted,
    build: &BuildLog,
    results: &[&Judged],
) -> Vec<String> {
    let mut hints = task::of(&context.task, results);
    hints.extend(of_source(context, submitted, build, results));
    hints
}

fn of_source(
    context: &Context,
    submitted: &Submitted,
    build: &BuildLog,
    results: &[&Judged],
) -> Vec<String> {
    let failed: Vec<_> =
        results.iter().copied().filter(|result| result.score().is_rejected()).collect();
    let Code::File(path, options) = &submitted.code else { return Vec::new() };
    let Ok(Some(language)) = context.language_of(path, options) else { return Vec::new() };
    if build.ok && failed.is_empty() {
        return Vec::new();
    }
    let source = text::read_bytes(path, bounds::SOURCE).unwrap_or_default();
    let source = String::from_utf8_lossy(&source).into_owned();
    let is_c = context
        .task
        .languages
        .lineage(language)
        .any(|row| ["c", "cpp"].contains(&row.name.as_str()));
    let lines = if is_c {
        code::compiled_lines(&source, &language.flags.0)
    } else {
        code::all_lines(&source)
    };
    let has_passed_a_test = results.iter().any(|result| result.score().is_accepted());
    let evidence = Evidence {
        context,
        path,
        options,
        language,
        build,
        source,
        lines,
        failed,
        has_passed_a_test,
    };
    let slips = [
        evidence.missing_header(),
        evidence.missing_module(),
        evidence.opens_files(),
        evidence.debug_lines(),
        evidence.slow_debug_lines(),
        evidence.failed_thread(),
        evidence.no_flush(),
    ];
    let mut hints: Vec<_> = slips.into_iter().flatten().collect();
    if hints.is_empty() {
        hints.extend(evidence.unexplained_crash());
    }
    hints
}

impl Evidence<'_> {
    fn missing_header(&self) -> Option<String> {
        let (before, _) = self.build.messages.split_once(": No such file or directory")?;
        let header = before.rsplit_once("fatal error: ")?.1;
        let is_own = |line: &Line| {
            line.text.contains(&format!("\"{header}\""))
                || line.is_local_only && line.text.contains(header)
        };
        let line = self.lines.iter().find(|line| is_own(line))?;
        Some(format!(
            "Line {} includes \"{header}\", but only the one source file is compiled, as on a judge. {}",
            line.number,
            self.advice(line, "Paste the header in, or put the line under #ifdef LOCAL.")
        ))
    }

    fn missing_module(&self) -> Option<String> {
        let (_, rest) = self.stderrs().find_map(|said| said.split_once("No module named '"))?;
        let module = rest.split(['\'', '.']).next()?;
        if !folder_of(self.path).join(format!("{module}.py")).is_file() {
            return None;
        }
        Some(format!(
            "It imports {module}.py, but only the one source file is run, as on a judge. Paste the module in."
        ))
    }

    fn opens_files(&self) -> Option<String> {
        let uses_streams = match self.context.task.default_rule() {
            Rule::Batch(rule) => rule.input == Port::Standard && rule.output == Port::Standard,
            Rule::Interactive(_) => true,
        };
        if !uses_streams
            || self.has_passed_a_test
            || !self.failed.iter().any(|result| result.left_stream_unused)
        {
            return None;
        }
        // A check that the file exists, as in `if (fopen(...))`, makes it harmless.
        if self.lines.iter().any(|line| line.text.replace(' ', "").contains("if(fopen(")) {
            return None;
        }
        for line in &self.lines {
            if ["stderr", "import ", "open(0"].iter().any(|harmless| line.text.contains(harmless)) {
                continue;
            }
            let mut words = line.text.split(|c: char| !c.is_alphanumeric() && c != '_');
            if let Some(call) = words.find(|word| OPENERS.contains(word)) {
                return Some(format!(
                    "Line {} opens a file with {call}, but this task uses standard input and output. {}",
                    line.number,
                    self.advice(line, "Leave that out when you submit.")
                ));
            }
        }
        None
    }

    fn debug_lines(&self) -> Option<String> {
        if !self.failed.iter().any(|result| result.near_miss == Some(NearMiss::ExtraText)) {
            return None;
        }
        let usual = "Print prompts and debugging lines to standard error, which is not judged.";
        let advice = match self.local_line_with(&["cout", "printf", "puts"]) {
            Some(line) => self.advice(line, usual),
            None => usual.to_owned(),
        };
        Some(format!("The output has the right answer, but other text too. {advice}"))
    }

    fn slow_debug_lines(&self) -> Option<String> {
        if !self
            .failed
            .iter()
            .any(|result| result.verdict == Verdict::TimeLimit && result.has_long_log)
        {
            return None;
        }
        let line = self.local_line_with(&["cerr", "stderr"])?;
        Some(format!("It spends time on printing to standard error. {}", self.advice(line, "")))
    }

    fn failed_thread(&self) -> Option<String> {
        let is_in_thread = |line: &str| {
            line.starts_with("Exception in thread ")
                || line.starts_with("thread '")
                    && line.contains("panicked")
                    && !line.contains("'main'")
        };
        let mut quiet = self.failed.iter().filter(|result| result.verdict != Verdict::RuntimeError);
        let has_thrown = quiet.any(|result| {
            result.excerpts.as_ref().is_some_and(|shown| shown.stderr.lines().any(is_in_thread))
        });
        has_thrown.then(|| {
            "An exception ended a second thread. That does not make the program fail, so only its output was judged; \
             the cause is in its standard error.".to_owned()
        })
    }

    fn no_flush(&self) -> Option<String> {
        const BUFFERS: [&str; 9] = [
            "printf(",
            "puts(",
            "putchar(",
            "tie(",
            "sys.stdin",
            "PrintWriter",
            "BufferedWriter",
            "BufWriter",
            "bufio.NewWriter",
        ];
        const FLUSHES: [&str; 6] = ["flush", "Flush", "endl", "setbuf", "setvbuf", "unitbuf"];
        let is_interactive =
            self.context.task.rules.iter().any(|rule| rule.answer_checker().is_none());
        let has_waited = self
            .failed
            .iter()
            .any(|result| result.verdict == Verdict::TimeLimit && result.cpu < result.wall / 4);
        let mut code = without_comments(&self.source);
        if code.contains("#define endl") {
            code = code.replace("endl", "");
        }
        let is_buffered = BUFFERS.iter().any(|word| code.contains(word))
            && !FLUSHES.iter().any(|word| code.contains(word));
        let is_whole_program = self.build.interface == Some(Interface::Program);
        (is_interactive && is_whole_program && has_waited && is_buffered).then(|| {
            "It was waiting for input, and it never flushes its output, so nothing that it prints is sent. \
             Flush after every line.".to_owned()
        })
    }

    fn unexplained_crash(&self) -> Option<String> {
        let has_crashed = self.failed.iter().any(|result| result.verdict == Verdict::RuntimeError);
        let names_line = self
            .stderrs()
            .any(|said| said.contains(&format!("{}:", grader_base::files::name_of(self.path))));
        let has_checks = !self.options.debug && !self.language.debug.add_flags.0.is_empty();
        (has_crashed && has_checks && !names_line)
            .then(|| "Add --debug to find the cause of the crash, and its line.".to_owned())
    }

    /// What to do about `line`: `usual`, unless its author meant the judge to skip it.
    fn advice(&self, line: &Line, usual: &str) -> String {
        if !line.is_local_only {
            return usual.to_owned();
        }
        let guard = if self.language.flags.0.iter().any(|flag| flag == "-DEVAL") {
            "#ifndef EVAL"
        } else {
            "#ifdef LOCAL"
        };
        format!(
            "ONLINE_JUDGE is not defined for this task, so line {} is compiled. Use {guard} instead.",
            line.number
        )
    }

    /// The first line with one of the words, among those that its author meant the judge to skip.
    fn local_line_with(&self, words: &[&str]) -> Option<&Line> {
        let mut local = self.lines.iter().filter(|line| line.is_local_only);
        local.find(|line| words.iter().any(|word| line.text.contains(word)))
    }

    fn stderrs(&self) -> impl Iterator<Item = &str> {
        self.failed.iter().filter_map(|result| Some(result.excerpts.as_ref()?.stderr.as_str()))
    }
}
