//! Tiny real tasks in temporary folders, and the grader run on them as a user would.

use std::fs;
use std::io::{self, PipeWriter, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::{Duration, Instant};

use grader::report::{Report, Submission, TestResult, Verdict};
use tempfile::{NamedTempFile, TempDir};

use crate::shared;

pub const GRADER: &str = env!("CARGO_BIN_EXE_grader");
pub const NOBODY: u32 = 65534;

/// Far more than any of these programs needs, so that a slow machine changes no verdict.
const LIMITS: &str = "time_limit = \"10s\"\nmemory_limit = \"256MiB\"\n";
pub const ONE_SUBTASK: &str = "[[subtask]]\nname = \"all\"\npoints = 100\n";

/// A right solution of the task that most tests use: print the sum of two numbers.
pub const SUM: &str = "read a b; echo $((a + b))";

/// A folder that is a task, with the grader's cache and scratch beside it.
pub struct Task {
    home: TempDir,
    /// Whom the grader runs as, if not the user who runs the tests.
    user: Option<u32>,
    shares_cache: bool,
}

impl Task {
    pub fn empty() -> Self {
        let task = Self { home: TempDir::new().unwrap(), user: None, shares_cache: false };
        for folder in ["task", "tmp", "cache"] {
            fs::create_dir(task.outside(folder)).unwrap();
        }
        task
    }

    /// `rest` is the manifest after its name and limits.
    pub fn new(rest: &str) -> Self {
        let task = Self::empty();
        task.manifest(rest);
        task
    }

    /// One subtask with the one test 3 + 4 = 7. `keys` go before the subtask.
    pub fn sum(keys: &str) -> Self {
        let task = Self::new(&format!("{keys}\n{ONE_SUBTASK}"));
        task.test("all/a", "3 4\n", "7\n");
        task
    }

    /// From here on it has the cache that other tests have, so that they build each source once
    /// between them. That is not for a test of building or caching itself.
    pub fn with_shared_cache(self) -> Self {
        Self { shares_cache: true, ..self }
    }

    pub fn with_own_cache(self) -> Self {
        Self { shares_cache: false, ..self }
    }

    /// What `grader init` writes for `words`.
    pub fn init(words: &[&str]) -> Self {
        let task = Self::empty();
        task.grader(&[&["init"], words, &["."]].concat()).exits(0);
        task
    }

    pub fn manifest(&self, rest: &str) {
        self.write("subtasks.toml", format!("name = \"sum\"\n{LIMITS}{rest}"));
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.outside("task").join(name)
    }

    pub fn outside(&self, name: &str) -> PathBuf {
        self.home.path().canonicalize().unwrap().join(name)
    }

    /// A file that was executable stays so.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        if path.metadata().is_ok_and(|file| file.permissions().mode() & 0o111 != 0) {
            return self.executable(name, content);
        }
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn executable(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let draft = NamedTempFile::new().unwrap();
        fs::write(&draft, content).unwrap();
        copy_executable(draft.path(), &self.path(name));
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn edit(&self, name: &str, from: &str, to: &str) {
        let text = self.read(name);
        assert!(text.contains(from), "{name} has no `{from}`");
        self.write(name, text.replacen(from, to, 1));
    }

    pub fn test(&self, name: &str, input: impl AsRef<[u8]>, answer: impl AsRef<[u8]>) -> &Self {
        self.write(&format!("testdata/{name}.in"), input)
            .write(&format!("testdata/{name}.out"), answer)
    }

    /// An executable shell script.
    pub fn script(&self, name: &str, body: &str) -> &Self {
        self.executable(name, format!("#!/bin/sh\n{body}\n"))
    }

    /// Every file of the task with its content.
    pub fn snapshot(&self) -> Vec<(PathBuf, Vec<u8>)> {
        files_in(&self.path(""))
            .into_iter()
            .map(|path| (path.clone(), fs::read(path).unwrap()))
            .collect()
    }

    /// Puts the grader beside the task's folder, and returns its path there.
    pub fn copy_grader(&self) -> PathBuf {
        let copy = self.outside("grader");
        if fs::hard_link(GRADER, &copy).is_err() {
            copy_executable(Path::new(GRADER), &copy);
        }
        copy
    }

    /// From here on the grader runs without root, if the tests have it.
    pub fn drop_root(&mut self) {
        if rustix::process::geteuid().is_root() {
            // The build folder may be in root's home.
            let copy = self.copy_grader();
            for entry in walkdir::WalkDir::new(self.outside("")) {
                let path = entry.unwrap().into_path();
                if path != copy {
                    std::os::unix::fs::lchown(path, Some(NOBODY), Some(NOBODY)).unwrap();
                }
            }
            self.user = Some(NOBODY);
        }
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command =
            Command::new(if self.user.is_some() { self.outside("grader") } else { GRADER.into() });
        command.args(args);
        self.prepare(command)
    }

    /// `grader doctor FLAGS` on a machine that has only these tools, which spares it the others.
    pub fn doctor(&self, tools: &[&str], flags: &[&str]) -> CommandOutput {
        let folder = self.outside("doctors-tools");
        fs::create_dir_all(&folder).unwrap();
        for (tool, path) in tools.iter().filter_map(|tool| Some((tool, find(tool)?))) {
            std::os::unix::fs::symlink(path, folder.join(tool)).unwrap();
        }
        CommandOutput::of(self.command(&[&["doctor"], flags].concat()).env("PATH", folder))
    }

    /// A shell line in which `"$0"` is the grader.
    pub fn shell(&self, line: &str) -> CommandOutput {
        let mut command = Command::new("sh");
        command.args(["-c", line, GRADER]);
        CommandOutput::of(&mut self.prepare(command))
    }

    fn prepare(&self, mut command: Command) -> Command {
        let cache = if self.shares_cache { shared::cache() } else { self.outside("cache") };
        command.current_dir(self.path("")).env("TMPDIR", self.outside("tmp"));
        command.env("GRADER_CACHE", cache).env("PATH", shared::search_path());
        // So wide that no message is broken into lines.
        command.env("COLUMNS", "1000");
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        if let Some(user) = self.user {
            command.uid(user).gid(user).env("PATH", "/usr/local/bin:/usr/bin:/bin");
        }
        command
    }

    pub fn grader(&self, args: &[&str]) -> CommandOutput {
        CommandOutput::of(&mut self.command(args))
    }

    /// The report of `grader run ARGS`.
    pub fn report(&self, args: &[&str]) -> Report {
        self.grader(&[&["run", "--json", "-"], args].concat()).report()
    }

    /// The one submission of `grader run ARGS`.
    pub fn grade(&self, args: &[&str]) -> Submission {
        let [only] = self.report(args).submissions.try_into().unwrap();
        only
    }

    /// The result of a source file on the task's first test.
    pub fn judge(&self, file: &str, source: &str, flags: &[&str]) -> TestResult {
        self.write(file, source);
        self.first_test(file, flags)
    }

    /// As [`Self::judge`], for a C program whose `main` has this body.
    pub fn judge_c(&self, body: &str, flags: &[&str]) -> TestResult {
        self.judge("solution.c", &c_program(body), flags)
    }

    pub fn judge_script(&self, body: &str, flags: &[&str]) -> TestResult {
        self.script("solution.sh", body);
        self.first_test("solution.sh", flags)
    }

    fn first_test(&self, file: &str, flags: &[&str]) -> TestResult {
        let mut submission = self.grade(&[&[file], flags].concat());
        assert!(submission.compile.ok, "{}{:?}", submission.compile.log, submission.error);
        submission.tests.remove(0)
    }
}

/// Linux neither runs a file that is open for writing, nor writes one that is being run ("Text file
/// busy"). So `to` is always a new file, and a child process writes it. If this process opened it,
/// a child that another test starts at that moment would inherit the open file.
fn copy_executable(from: &Path, to: &Path) {
    CommandOutput::of(Command::new("install").args(["-D", "-m", "755"]).args([from, to])).exits(0);
}

/// A pipe that nobody reads.
pub fn closed_pipe() -> PipeWriter {
    let (reader, mut writer) = io::pipe().unwrap();
    drop(reader);
    // A child that another test is starting may hold the reader for a moment longer.
    while writer.write_all(&[0; 4096]).is_ok() {}
    writer
}

/// A C program with the usual headers. What comes before a `MAIN` in `body` goes outside `main`.
pub fn c_program(body: &str) -> String {
    let headers = "dirent errno fcntl pthread signal stdio stdlib string time unistd sys/mman sys/prctl \
                   sys/ptrace sys/resource sys/socket sys/stat sys/syscall sys/time sys/wait";
    let includes: String =
        headers.split_whitespace().map(|name| format!("#include <{name}.h>\n")).collect();
    let (globals, body) = body.split_once("MAIN").unwrap_or(("", body));
    format!(
        "#define _GNU_SOURCE\n{includes}{globals}\nint main(int argc, char** argv) {{\n{body}\nreturn 0;\n}}\n"
    )
}

/// The exit code of a command, and what it printed.
#[derive(Debug)]
pub struct CommandOutput {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl CommandOutput {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    #[track_caller]
    pub fn exits(&self, code: i32) -> &Self {
        assert_eq!(self.code, Some(code), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// On either stream.
    #[track_caller]
    pub fn says(&self, text: &str) -> &Self {
        assert!(
            self.stdout.contains(text) || self.stderr.contains(text),
            "no `{text}` in:\n{}\n{}",
            self.stdout,
            self.stderr
        );
        self
    }

    /// Exit status 2, with this in the message and nothing scored.
    #[track_caller]
    pub fn refuses(&self, text: &str) -> &Self {
        assert_eq!(self.stdout, "");
        self.exits(2).says(text)
    }

    #[track_caller]
    pub fn report(&self) -> Report {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

impl From<Output> for CommandOutput {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).expect("the grader prints only UTF-8");
        Self {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

pub trait Is {
    /// Asserts the verdict, and a part of the message.
    fn is(&self, verdict: Verdict, message: &str) -> &Self;

    #[track_caller]
    fn is_accepted(&self) -> &Self {
        self.is(Verdict::Accepted, "")
    }
}

impl Is for TestResult {
    #[track_caller]
    fn is(&self, verdict: Verdict, message: &str) -> &Self {
        assert!(
            self.verdict == verdict && self.message.contains(message),
            "expected {verdict} with `{message}`: {self:#?}"
        );
        self
    }
}

pub fn verdicts(submission: &Submission) -> Vec<Verdict> {
    submission.tests.iter().map(|test| test.verdict).collect()
}

pub fn scores(submission: &Submission) -> Vec<f64> {
    submission.subtasks.iter().map(|subtask| subtask.score.unwrap()).collect()
}

pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().flatten();
    entries.filter(|entry| entry.file_type().is_file()).map(|entry| entry.into_path()).collect()
}

/// Whether `tool` is installed. If not, that is said aloud, and in CI it is a failure.
pub fn has(tool: &str) -> bool {
    let found = find(tool).is_some();
    if !found {
        skipped_except_in_ci(&format!("`{tool}` is not installed"));
    }
    found
}

fn find(tool: &str) -> Option<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path).map(|folder| folder.join(tool)).find(|path| path.is_file())
}

pub fn skipped_except_in_ci(why: &str) {
    assert!(std::env::var_os("CI").is_none(), "{why}");
    skipped(why);
}

pub fn skipped(why: &str) {
    let thread = std::thread::current();
    // Past the test harness, which would swallow an `eprintln!`.
    let line = format!("SKIPPED in {}: {why}\n", thread.name().unwrap_or("a test"));
    io::stderr().write_all(line.as_bytes()).unwrap();
}

/// Leaves the test unless this tool is installed. A test of several languages asks [`has`] for each
/// instead, so that a missing compiler skips only its own language.
macro_rules! needs {
    ($tool:literal) => {
        if !$crate::support::has($tool) {
            return;
        }
    };
}
pub(crate) use needs;

/// Waits for something that must happen. The deadline only keeps a failure from hanging.
#[track_caller]
pub fn eventually<T>(what: &str, mut check: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(60);
    loop {
        if let Some(found) = check() {
            return found;
        }
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}
