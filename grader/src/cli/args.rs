//! The arguments, and the help that describes them.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand};

use grader_base::bounds;
use grader_base::text::Words;
use grader_base::units::{Bytes, parse_duration};
use grader_engine::archive::NameEncoding;
use grader_engine::language::Interface;
use grader_formats::layout::Override;
use grader_grading::context::BuildOptions;
use grader_grading::submissions::FolderKind;

/// Scores solutions of IOI-style tasks, in a sandbox that needs no root
#[derive(Parser)]
#[command(
    name = "grader",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  grader                              score the task's model solution
  grader run sol.cpp                  score yours
  grader run sol.cpp --json out.json  and save the report
  grader run sol.cpp --watch          again on every save
  grader try sol.cpp my.in --debug    run it on your input, with checks
  grader contest tasks/ class/        rank a class on several tasks
  grader add tricky.in                add a test
  grader stress sol.cpp               find a small input that it fails
  grader init shortcut my-task        write a task to practise on

Exit status:
  0  full score, or --min-score reached      2  bad usage or a bad task
  1  graded lower, compile errors included   3  judging itself failed"
)]
pub struct Cli {
    #[command(flatten)]
    pub common: Common,
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Args)]
#[command(next_help_heading = "Common options", next_display_order = 100)]
pub struct Common {
    /// The task: a package, a bare folder of tests, or an archive [default: the nearest one upward]
    #[arg(long, global = true, value_name = "PATH")]
    pub task: Option<PathBuf>,
    /// Override a key of subtasks.toml, on a task of any layout; may be repeated
    #[arg(long, global = true, value_name = "KEY=VALUE")]
    pub set: Vec<Override>,
    /// Follow the task's links into this folder too; may be repeated
    #[arg(long, global = true, value_name = "DIR")]
    pub allow_links: Vec<PathBuf>,
    /// How many programs run at once [default: the number of physical cores]
    #[arg(long, short, global = true, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=256))]
    pub jobs: Option<u16>,
    /// Multiply every time limit by this: 2 suits a machine half as fast as the judge
    #[arg(long, global = true, value_name = "F", default_value = "1", value_parser = parse_time_factor)]
    #[arg(env = "GRADER_TIME_FACTOR", hide_env_values = true)]
    pub time_factor: f64,
    /// Where builds and results for --resume are kept [default: ~/.cache/grader]
    #[arg(long, global = true, value_name = "DIR", env = "GRADER_CACHE", hide_env_values = true)]
    pub cache_dir: Option<PathBuf>,
    /// Past this size, what has been unused for longest is removed from the cache
    #[arg(long, global = true, value_name = "SIZE", default_value = "4GiB")]
    #[arg(env = "GRADER_CACHE_LIMIT", hide_env_values = true)]
    pub cache_limit: Bytes,
    /// Fail, instead of warning, if the kernel lacks a protection
    #[arg(long, global = true)]
    pub require_sandbox: bool,
    /// Show only warnings and errors
    #[arg(long, short, global = true)]
    pub quiet: bool,
    /// Act as if Landlock had only this version, to try what an older kernel gives
    #[arg(long, global = true, value_name = "N", hide = true)]
    pub landlock_abi: Option<u32>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Score source files, executables, or a folder of them
    #[command(after_help = "\
Examples:
  grader run sol.cpp
  grader run sol.cpp --examples --watch
  grader run sol.cpp --subtask 5 --debug
  grader run sol.cpp --json - | jq '.submissions[0].score'
  grader run class/ --html class.html --csv class.csv
  grader run sol.cpp --task task-archive/2025/day1/souvenirs
  grader run sol.cpp --task tests.zip --set time_limit=1s")]
    Run(Box<RunArgs>),
    /// Grade everyone on several tasks, and rank them by the sum
    #[command(after_help = "\
Examples:
  grader contest tasks/ class/ --html board.html --xlsx marks.xlsx
  grader contest tasks/ moodle-download.zip --feedback pages/
  grader contest tasks/ class/ --resume --set sum:time_limit=1s

A file belongs to a task by its name or its folder's, as in ana/sum.cpp or
ana/sum/main.cpp. The exit status is 1 if a total is less than full.")]
    Contest(Box<ContestArgs>),
    /// Run a solution once, on your own input, and show all that it prints
    #[command(after_help = "\
Examples:
  grader try sol.cpp my.in
  grader try sol.cpp example-2 --debug
  echo 3 4 | grader try sol.cpp

The solution's standard output goes to standard output, and the rest to
standard error. The exit status is as for `grader run`.")]
    Try(TryArgs),
    /// Add tests, each to the smallest subtask that it fits, with the model's answer
    #[command(after_help = "\
Examples:
  grader add tricky.in
  grader add tricky.in --expected tricky.out --name off-by-one
  grader add official-tests.zip
  ./my-generator | grader add -
  grader add --recipe 'random 100000 7'")]
    Add(AddArgs),
    /// Write the generated tests that are missing, and notice a changed generator or model
    Generate(GenerateArgs),
    /// Remove tests, stored or generated
    #[command(after_help = "\
Examples:
  grader remove subtask1/tricky
  grader remove 'subtask5/sharp-*'")]
    Remove(RemoveArgs),
    /// Check the task: inputs, answers, and each jury solution's expected result
    #[command(after_help = "\
Examples:
  grader verify
  grader verify submissions/overflow.cpp
  grader verify --html verify.html

The exit status is 1 for a surprising submission, and 2 for a wrong input or answer.")]
    Verify(VerifyArgs),
    /// Find an input that a solution fails, and shrink it
    #[command(after_help = "\
Examples:
  grader stress sol.cpp
  grader stress sol.cpp --subtask 5 --time 2m
  grader stress sol.cpp --against brute.py --debug
  grader stress sol.cpp --seed 7 --add

The exit status is 1 if a failure is found.")]
    Stress(StressArgs),
    /// Find inputs that the tests lack, from given solutions or from mutants of the accepted ones
    #[command(after_help = "\
Examples:
  grader harden                      try small mistakes in the accepted solutions
  grader harden class/ --time 5m     look for points that were not deserved
  grader harden sol.cpp --add

The exit status is 1 if an input is found and not added.")]
    #[command(mut_arg("debug", |debug| debug.hide(true)))]
    Harden(super::harden::HardenArgs),
    /// Write the task as a package for Kattis, DOMjudge or CMS, or in this grader's own layout
    #[command(after_help = "\
Examples:
  grader export kattis ../shortcut
  grader export cms ../shortcut --check
  grader export native my-copy --task polygon-package.zip

What the layout cannot express is named. If it would change a score, nothing
is written. If --check finds another score, the package is kept for you to look
into, and the exit status is 1.")]
    Export(super::export::ExportArgs),
    /// Merge saved reports, and render them in any format
    #[command(after_help = "\
Examples:
  grader report out.json --html out.html
  grader report shard-*.json --json all.json --csv all.csv")]
    Report(ReportArgs),
    /// Start a task: from a template, as IOI 2016 Shortcut, or from the bare tests in a folder
    #[command(
        override_usage = "grader init [interactive | shortcut] [DIR]",
        after_help = "\
Examples:
  grader init my-task
  grader init interactive my-task
  grader init shortcut practice
  grader init                     write a manifest for the tests in this folder"
    )]
    Init(InitArgs),
    /// Show the compilers found and the isolation in force
    Doctor,
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
    /// Write the manual pages to a folder
    Man { folder: PathBuf },
}

#[derive(Args)]
pub struct RunArgs {
    /// Files, or a folder or an archive with a subfolder for each contestant [default: the model solution]
    #[arg(value_name = "SOLUTION")]
    pub solutions: Vec<PathBuf>,
    /// What the named folders are [default: one is a class, and several are told by their shape]
    #[arg(long, value_name = "KIND")]
    pub folders: Option<FolderKind>,
    /// Run only this subtask, by its name or number, with those that it includes; may be repeated
    #[arg(long, value_name = "NAME")]
    pub subtask: Vec<String>,
    /// Run only the tests whose names match; may be repeated
    #[arg(long, value_name = "GLOB")]
    pub test: Vec<String>,
    /// Run only the statement's examples
    #[arg(long, conflicts_with_all = ["subtask", "test"])]
    pub examples: bool,
    /// Grade again on every save, the examples and the last failure first
    #[arg(long, conflicts_with_all = ["resume", "shard"])]
    pub watch: bool,
    #[command(flatten)]
    pub grading: GradingArgs,
    #[command(flatten)]
    pub how: SolutionArgs,
    #[command(flatten)]
    pub formats: FormatArgs,
}

#[derive(Args)]
pub struct ContestArgs {
    /// A folder with a folder or an archive for each task, in any layouts
    pub tasks: PathBuf,
    /// A folder or an archive with everyone's hand-ins
    pub submissions: PathBuf,
    // This hides the common flag of that name from the help, since a contest refuses it.
    #[arg(long, hide = true)]
    task: Option<PathBuf>,
    #[command(flatten)]
    pub grading: GradingArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
    #[command(flatten)]
    pub formats: FormatArgs,
}

/// What `run` and `contest` share.
#[derive(Args)]
pub struct GradingArgs {
    /// Go on after a subtask's first zero
    #[arg(long)]
    pub all_tests: bool,
    /// Leave out the subtasks whose test files are missing from a copy of a package
    #[arg(long)]
    pub skip_incomplete: bool,
    /// Exit with 0 from this score on
    #[arg(long, value_name = "N", value_parser = parse_score)]
    pub min_score: Option<f64>,
    /// Keep the results of the last run for the submissions that have not changed
    #[arg(long)]
    pub resume: bool,
    /// Grade only part I (from 1) of N; `grader report` merges the parts
    #[arg(long, value_name = "I/N", value_parser = parse_shard)]
    pub shard: Option<(usize, usize)>,
    /// The encoding of the names in zip files from Windows, such as cp852 or gbk [default: a guess]
    #[arg(long, value_name = "NAME")]
    pub zip_encoding: Option<NameEncoding>,
    /// How many levels down the hand-ins are, as 2 for 7A/ana/ [default: told by their shape]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=16))]
    pub depth: Option<u8>,
}

#[derive(Args)]
pub struct TryArgs {
    /// A source file or an executable
    pub solution: PathBuf,
    /// A file, or the name of one of the task's tests [default: standard input]
    pub input: Option<PathBuf>,
    /// Run it again on every save of the solution or the input
    #[arg(long)]
    pub watch: bool,
    #[command(flatten)]
    pub how: SolutionArgs,
}

#[derive(Args, Clone, Default)]
pub struct LimitArgs {
    /// Replace the task's time limit, as in 1.5s
    #[arg(long, value_name = "TIME", value_parser = parse_time_limit)]
    pub time_limit: Option<Duration>,
    /// Replace the task's memory limit, as in 512MiB
    #[arg(long, value_name = "SIZE", value_parser = parse_memory_limit)]
    pub memory_limit: Option<Bytes>,
}

/// How a solution is built and limited.
#[derive(Args, Default)]
pub struct SolutionArgs {
    #[command(flatten)]
    pub limits: LimitArgs,
    /// One of those that `grader doctor` lists, such as cpp or pypy [default: by file extension]
    #[arg(long, value_name = "NAME")]
    pub language: Option<String>,
    /// [default: program if the code defines a main, else function]
    #[arg(long)]
    pub interface: Option<Interface>,
    /// Build with sanitizers and library checks, under wider limits, to find the line of a crash
    #[arg(long)]
    pub debug: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Reports (`-` is standard output)")]
pub struct FormatArgs {
    /// Every result, for programs
    #[arg(long, value_name = "PATH")]
    pub json: Option<PathBuf>,
    /// One self-contained page
    #[arg(long, value_name = "PATH")]
    pub html: Option<PathBuf>,
    /// A row for each submission; in a contest, for each contestant
    #[arg(long, value_name = "PATH")]
    pub csv: Option<PathBuf>,
    /// JUnit XML, for CI systems
    #[arg(long, value_name = "PATH")]
    pub junit: Option<PathBuf>,
    /// An Excel workbook: a row for each contestant, and a sheet for each task
    #[arg(long, value_name = "PATH")]
    pub xlsx: Option<PathBuf>,
    /// A page for each contestant, with their own results and nothing of a secret test
    #[arg(long, value_name = "DIR")]
    pub feedback: Option<PathBuf>,
}

#[derive(Args)]
pub struct AddArgs {
    /// Input files, or folders or archives of tests; `-` is standard input
    #[arg(value_name = "INPUT", required_unless_present = "recipe")]
    pub inputs: Vec<PathBuf>,
    /// Add what the generator prints for these arguments, storing only its hash; may be repeated
    #[arg(long, value_name = "ARGS", conflicts_with = "inputs", allow_hyphen_values = true)]
    pub recipe: Vec<Words>,
    /// The test's name [default: the file's]
    #[arg(long)]
    pub name: Option<String>,
    /// The answer that you expect; nothing is added unless the model agrees
    #[arg(long, value_name = "FILE")]
    pub expected: Option<PathBuf>,
    /// Put it in this subtask instead
    #[arg(long, value_name = "NAME")]
    pub subtask: Option<String>,
}

#[derive(Args)]
pub struct GenerateArgs {
    /// Pin every recipe's input and answer again, after a change that is meant
    #[arg(long)]
    pub update: bool,
    /// Also replace the stored answers that the model no longer agrees with
    #[arg(long, requires = "update")]
    pub stored_answers: bool,
}

#[derive(Args)]
pub struct RemoveArgs {
    /// Names, patterns, or the paths of their files
    #[arg(value_name = "TEST", required = true)]
    pub tests: Vec<String>,
}

#[derive(Args)]
pub struct VerifyArgs {
    /// Draw the solutions' times, and which tests catch which solutions
    #[arg(long, value_name = "PATH")]
    pub html: Option<PathBuf>,
    /// Run only these of the task's jury solutions, or those in these folders
    #[arg(value_name = "SUBMISSION")]
    pub submissions: Vec<PathBuf>,
    /// Leave out the subtasks whose test files are missing from a copy of a package
    #[arg(long)]
    pub skip_incomplete: bool,
}

#[derive(Args)]
pub struct StressArgs {
    /// A source file or an executable
    pub solution: PathBuf,
    /// Compare with this solution, such as your own brute force, in the model's place
    #[arg(long, value_name = "FILE", conflicts_with = "add")]
    pub against: Option<PathBuf>,
    /// Use this generator, which gets a size and a seed as its arguments and prints an input
    #[arg(long, value_name = "FILE")]
    pub generator: Option<PathBuf>,
    /// The same seed tries the same inputs
    #[arg(long, default_value_t = 1)]
    pub seed: u64,
    /// How long to search; shrinking may take as long again
    #[arg(long, default_value = "30s", value_parser = parse_duration)]
    pub time: Duration,
    /// Try only inputs that are valid for this subtask
    #[arg(long, value_name = "NAME")]
    pub subtask: Option<String>,
    /// Save the failing input
    #[arg(long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Add the failing input to the task
    #[arg(long)]
    pub add: bool,
    #[command(flatten)]
    pub how: SolutionArgs,
}

#[derive(Args)]
pub struct ReportArgs {
    /// Reports that --json saved
    #[arg(value_name = "REPORT.json", required = true)]
    pub reports: Vec<PathBuf>,
    #[command(flatten)]
    pub formats: FormatArgs,
}

#[derive(Args)]
pub struct InitArgs {
    /// The folder to write, after the name of a built-in task if you want that one
    #[arg(value_name = "DIR", num_args = 0..=2)]
    pub words: Vec<PathBuf>,
}

impl Cli {
    /// With no command named, it is `run`.
    pub fn from_command_line() -> Self {
        let mut words: Vec<OsString> = std::env::args_os().collect();
        let mut command = Self::command();
        if implies_run(&command, words.get(1..).unwrap_or_default()) {
            words.insert(words.len().min(1), "run".into());
        }
        let matches = command.try_get_matches_from_mut(words).unwrap_or_else(|error| error.exit());
        Self::from_arg_matches(&matches).unwrap_or_else(|error| error.format(&mut command).exit())
    }
}

/// Whether the first word that is neither a flag nor a flag's value is something else than a
/// command.
fn implies_run(cli: &clap::Command, words: &[OsString]) -> bool {
    let mut flags_with_value = Vec::new();
    for command in cli.get_subcommands().chain([cli]) {
        for flag in command.get_arguments().filter(|flag| flag.get_action().takes_values()) {
            flags_with_value.extend(flag.get_long().map(|name| format!("--{name}")));
            flags_with_value.extend(flag.get_short().map(|letter| format!("-{letter}")));
        }
    }
    let mut index = 0;
    while let Some(word) = words.get(index) {
        match &*word.to_string_lossy() {
            "-h" | "--help" | "-V" | "--version" if index == 0 => return false,
            "--" => return true,
            flag if flags_with_value.iter().any(|known| known == flag) => index += 2,
            flag if flag.starts_with('-') => index += 1,
            name if name == "help" || cli.find_subcommand(name).is_some() => return false,
            // A mistyped command is no file either, and gets clap's suggestion.
            _ => return index > 0 || Path::new(word).exists(),
        }
    }
    true
}

impl SolutionArgs {
    pub fn build_options(&self) -> BuildOptions {
        BuildOptions {
            language: self.language.clone(),
            interface: self.interface,
            debug: self.debug,
            ..BuildOptions::default()
        }
    }
}

fn parse_score(text: &str) -> Result<f64, String> {
    bounds::points(text.parse().map_err(|_| "not a number")?)
}

fn parse_time_factor(text: &str) -> Result<f64, String> {
    // An empty variable counts as absent.
    let text = if text.is_empty() { "1" } else { text };
    let factor = text.trim().parse().ok().filter(|factor| (0.01..=1000.0).contains(factor));
    factor.ok_or("expected a number from 0.01 to 1000, such as 1.5".into())
}

fn parse_time_limit(text: &str) -> Result<Duration, String> {
    bounds::time_limit(parse_duration(text)?)
}

fn parse_memory_limit(text: &str) -> Result<Bytes, String> {
    bounds::memory_limit(text.parse()?)
}

fn parse_shard(text: &str) -> Result<(usize, usize), String> {
    let number = |text: &str| text.parse().ok().map(NonZeroUsize::get);
    let shard = text.split_once('/').and_then(|(index, count)| number(index).zip(number(count)));
    let shard = shard.filter(|&(index, count)| index <= count && count <= bounds::SUBMISSIONS.most);
    shard.ok_or_else(|| "write I/N with I from 1 to N, as in 2/8".into())
}
