//! The programs under test, and ways to time and weigh them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

pub type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

pub const MIB: f64 = 1024.0 * 1024.0;

pub struct Lab {
    scratch: TempDir,
    pub grader: PathBuf,
    pub solver: PathBuf,
}

impl Lab {
    pub fn new() -> Result<Self> {
        let this = std::env::current_exe()?;
        Ok(Self {
            scratch: TempDir::new()?,
            grader: this.with_file_name("grader"),
            solver: this.with_file_name("solver"),
        })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> Result<PathBuf> {
        let path = self.path(name);
        path.parent().map(fs::create_dir_all).transpose()?;
        fs::write(&path, content)?;
        Ok(path)
    }

    /// With CMS's flags.
    pub fn compile(&self, name: &str, sources: &[&Path]) -> Result<PathBuf> {
        let program = self.path(name);
        let flags = [
            "-DEVAL",
            "-std=gnu++20",
            "-O2",
            "-static",
            "-s",
            "-Isolver/stubs/cpp",
            "-Isolver/stubs/c",
            "-o",
        ];
        time(Command::new("g++").args(flags).arg(&program).args(sources))?;
        Ok(program)
    }

    /// `grader run`, which also writes a report for [`Self::last_report`].
    pub fn run(&self, task: &Path, jobs: usize) -> Command {
        let mut command = Command::new(&self.grader);
        command
            .args(["run", "--require-sandbox", "--jobs", &jobs.to_string()])
            .arg("--task")
            .arg(task);
        command.arg("--json").arg(self.path("report.json")).env("GRADER_CACHE", self.path("cache"));
        command
    }

    /// One figure of each test of the last report's first submission.
    pub fn last_report(&self, figure: &str) -> Result<Vec<f64>> {
        let report: Value = serde_json::from_slice(&fs::read(self.path("report.json"))?)?;
        let tests =
            report["submissions"][0]["tests"].as_array().ok_or("the report has no tests")?;
        Ok(tests.iter().filter_map(|test| test[figure].as_f64()).collect())
    }
}

/// The wall time of a command that must succeed, in seconds.
pub fn time(command: &mut Command) -> Result<f64> {
    let start = Instant::now();
    match command.stdout(Stdio::null()).status()? {
        status if status.success() => Ok(start.elapsed().as_secs_f64()),
        status => Err(format!("{command:?}: {status}").into()),
    }
}

/// The median of each measurement. They take turns, so that a busy spell affects all alike.
pub fn medians<const N: usize>(
    rounds: usize,
    mut measurements: [&mut dyn FnMut() -> Result<f64>; N],
) -> Result<[f64; N]> {
    let mut samples = [const { Vec::new() }; N];
    for _ in 0..rounds {
        for (measure, samples) in measurements.iter_mut().zip(&mut samples) {
            samples.push(measure()?);
        }
    }
    Ok(samples.map(|mut samples| {
        samples.sort_by(f64::total_cmp);
        samples[samples.len() / 2]
    }))
}

/// The peak resident MiB of a grader and of its supervisors added up, without the programs they run.
pub fn own_memory(command: &mut Command) -> Result<f64> {
    greatest_sum(command, "status", "VmHWM:")
}

/// The same at its greatest moment, with each page that they share counted once.
pub fn own_memory_shared_once(command: &mut Command) -> Result<f64> {
    greatest_sum(command, "smaps_rollup", "Pss:")
}

/// The greatest sum, in MiB, of one field of a file that each of the grader's processes has in /proc.
fn greatest_sum(command: &mut Command, file: &str, field: &str) -> Result<f64> {
    let mut grader = command.stdout(Stdio::null()).spawn()?;
    let mib = |pid: &String| {
        let text = fs::read_to_string(format!("/proc/{pid}/{file}")).ok()?;
        let rest = text.lines().find_map(|line| line.strip_prefix(field))?;
        Some(rest.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
    };
    let mut greatest: f64 = 0.0;
    let status = loop {
        let processes = with_supervisors(&grader.id().to_string());
        greatest = greatest.max(processes.iter().filter_map(mib).sum());
        match grader.try_wait()? {
            Some(status) => break status,
            None => std::thread::sleep(Duration::from_millis(1)),
        }
    };
    if status.success() { Ok(greatest) } else { Err(format!("{command:?}: {status}").into()) }
}

/// A supervisor's starter has the same command line, and so is among them.
fn with_supervisors(pid: &str) -> Vec<String> {
    let threads = fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten();
    let children: String =
        threads.flat_map(|thread| fs::read_to_string(thread.path().join("children"))).collect();
    let is_supervisor = |pid: &&str| {
        fs::read(format!("/proc/{pid}/cmdline")).is_ok_and(|line| line.ends_with(b"--supervisor\0"))
    };
    let below = children.split_whitespace().filter(is_supervisor).flat_map(with_supervisors);
    below.chain([pid.to_owned()]).collect()
}

pub fn heading(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

/// A row of a table of targets.
pub fn target(what: &str, measured: String, target: &str, met: bool) {
    println!("| {what} | {measured} | {target} | {} |", if met { "met" } else { "MISSED" });
}

pub fn targets() {
    heading(&["what", "measured", "target", ""]);
}
