//! What the grader adds to the programs that it runs.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use crate::lab::{
    Lab, MIB, Result, medians, own_memory, own_memory_shared_once, target, targets, time,
};
use crate::solving::TEXTBOOK;

const TASK: &str = "name = 'echo'\ntime_limit = '20s'\nmemory_limit = '256MiB'\noutput_limit = '1GiB'\n[[subtask]]\nname = 'all'\npoints = 1\n";
const ECHO: &str = "#include <unistd.h>\nchar b[1 << 16];\nint main() { for (long n; (n = read(0, b, sizeof b)) > 0;) if (write(1, b, n) < n) return 1; }";
/// Ten times the work may take this much more, and still count as linear.
const LINEAR: f64 = 12.0;

fn echo(lab: &Lab) -> Result<PathBuf> {
    lab.compile("echo", &[&lab.write("echo.cpp", ECHO)?])
}

/// A task whose answers are its inputs.
fn task(
    lab: &Lab,
    name: &str,
    tests: usize,
    text: impl Fn(usize) -> [String; 2],
) -> Result<PathBuf> {
    lab.write(&format!("{name}/subtasks.toml"), TASK)?;
    for test in 0..tests {
        for (extension, text) in ["in", "out"].into_iter().zip(text(test)) {
            lab.write(&format!("{name}/testdata/all/{test}.{extension}"), text)?;
        }
    }
    Ok(lab.path(name))
}

fn tiny(lab: &Lab, tests: usize) -> Result<PathBuf> {
    task(lab, &format!("tiny-{tests}"), tests, |test| [format!("{test}\n"), format!("{test}\n")])
}

pub fn overhead(lab: &Lab) -> Result {
    const TESTS: usize = 1000;
    let (echo, task) = (echo(lab)?, tiny(lab, TESTS)?);
    let mut bare = || {
        let start = Instant::now();
        for test in 0..TESTS {
            time(
                Command::new(&echo)
                    .stdin(File::open(task.join(format!("testdata/all/{test}.in")))?),
            )?;
        }
        Ok(start.elapsed().as_secs_f64())
    };
    let graded = |jobs| time(lab.run(&task, jobs).arg(&echo));
    let [bare, one, two] = medians(15, [&mut bare, &mut || graded(1), &mut || graded(2)])?;
    targets();
    let each = format!("{:.2}x ({one:.2} ms a test against {bare:.2} ms)", one / bare);
    target("1,000 tiny tests, one job, against only spawning", each, "1.5x", one <= 1.5 * bare);
    target("the same with two jobs", format!("{:.2}x faster", one / two), "1.7x", one >= 1.7 * two);
    let least = lab.last_report("memory_bytes")?.into_iter().fold(f64::MAX, f64::min);
    println!("| the memory that is reported for that program | {:.2} MiB | | |", least / MIB);
    Ok(())
}

pub fn shortcut(lab: &Lab) -> Result {
    const JOBS: usize = 2;
    // A copy, so that the first run really has to build and generate.
    let task = lab.path("shortcut");
    time(Command::new(&lab.grader).args(["init", "shortcut"]).arg(&task))?;
    time(Command::new("cp").args(["-r", "solver/src"]).arg(task.join("solver")))?;
    let cold = time(&mut lab.run(&task, JOBS))?;
    let [warm] = medians(7, [&mut || time(&mut lab.run(&task, JOBS))])?;
    let memory = own_memory(&mut lab.run(&task, JOBS))?;
    time(lab.run(&task, JOBS).args([TEXTBOOK, "--subtask", "subtask1"]))?;
    let mut textbook = || {
        let whole = time(lab.run(&task, JOBS).arg(TEXTBOOK))?;
        Ok(whole / (lab.last_report("wall_ms")?.iter().sum::<f64>() / 1e3 / JOBS as f64))
    };
    let [ratio] = medians(3, [&mut textbook])?;
    targets();
    target(
        "the solver, building it and generating the tests",
        format!("{cold:.1} s"),
        "10 s",
        cold <= 10.0,
    );
    target("the solver, warm", format!("{warm:.2} s"), "1 s", warm < 1.0);
    target(
        "the textbook solution, warm, against its summed time over two jobs",
        format!("{ratio:.2}x"),
        "1.1x",
        ratio <= 1.1,
    );
    target("the grader's memory on Shortcut", format!("{memory:.1} MiB"), "32 MiB", memory < 32.0);
    Ok(())
}

pub fn growth(lab: &Lab) -> Result {
    let echo = echo(lab)?;
    // The answer differs in its spacing, so that the comparison cannot take its short cut.
    let large = |megabytes: usize| {
        let line = "123456789 ".repeat(megabytes * 100_000);
        task(lab, &format!("large-{megabytes}"), 1, |_| [format!("{line}\n"), format!(" {line}\n")])
    };
    targets();
    for (what, small, large) in [
        ("1,000 to 10,000 tests", tiny(lab, 1000)?, tiny(lab, 10_000)?),
        ("30 to 300 MB of output", large(30)?, large(300)?),
    ] {
        let run = |task: &Path| time(lab.run(task, 2).arg(&echo));
        let memory = own_memory(lab.run(&large, 2).arg(&echo))?;
        let once = own_memory_shared_once(lab.run(&large, 2).arg(&echo))?;
        let [less, more] = medians(5, [&mut || run(&small), &mut || run(&large)])?;
        target(
            what,
            format!("{:.1}x ({less:.2} s to {more:.2} s)", more / less),
            "linear",
            more <= LINEAR * less,
        );
        target(
            "the grader's memory on the larger",
            format!("{memory:.1} MiB ({once:.1} MiB with shared pages counted once)"),
            "32 MiB",
            memory < 32.0,
        );
        fs::remove_dir_all(large)?;
    }
    Ok(())
}

pub fn contest(lab: &Lab) -> Result {
    targets();
    one_task(lab)?;
    six_tasks(lab)
}

fn one_task(lab: &Lab) -> Result {
    let (echo, task) = (echo(lab)?, tiny(lab, 50)?);
    let measure = |count: usize| -> Result<[f64; 2]> {
        for number in 0..count {
            let folder = lab.path(&format!("class-{count}/{}", number / 4));
            fs::create_dir_all(&folder)?;
            fs::hard_link(&echo, folder.join(number.to_string()))?;
        }
        let mut run = lab.run(&task, 2);
        run.arg(lab.path(&format!("class-{count}"))).arg("--html").arg(lab.path("report.html"));
        Ok([time(&mut run)?, own_memory(&mut run)?])
    };
    compare_sizes("100 to 1,000 submissions of 50 tests", measure(100)?, measure(1000)?);
    Ok(())
}

/// With the reports that a coach would ask for.
fn six_tasks(lab: &Lab) -> Result {
    let echo = echo(lab)?;
    let names = ["one", "two", "three", "four", "five", "six"];
    for name in names {
        task(lab, &format!("six/{name}"), 20, |test| [format!("{test}\n"), format!("{test}\n")])?;
    }
    let measure = |count: usize| -> Result<[f64; 2]> {
        let class = lab.path(&format!("hand-ins-{count}"));
        for number in 0..count {
            fs::create_dir_all(class.join(number.to_string()))?;
            for name in names {
                fs::hard_link(&echo, class.join(format!("{number}/{name}")))?;
            }
        }
        let mut run = Command::new(&lab.grader);
        run.args(["contest", "--jobs=2"]).arg(lab.path("six")).arg(class);
        for format in ["json", "html", "xlsx", "feedback"] {
            run.arg(format!("--{format}")).arg(lab.path(&format!("contest.{format}")));
        }
        run.env("GRADER_CACHE", lab.path("cache"));
        let [seconds] = medians(3, [&mut || time(&mut run)])?;
        Ok([seconds, own_memory(&mut run)?])
    };
    compare_sizes("30 to 300 contestants on 6 tasks of 20 tests", measure(30)?, measure(300)?);
    Ok(())
}

/// Each side has its seconds and its MiB.
fn compare_sizes(what: &str, few: [f64; 2], many: [f64; 2]) {
    for (index, (figure, unit)) in [("time", "s"), ("memory", "MiB")].into_iter().enumerate() {
        let (few, many) = (few[index], many[index]);
        let measured = format!("{:.1}x ({few:.1} {unit} to {many:.1} {unit})", many / few);
        target(&format!("{what}: {figure}"), measured, "linear", many <= LINEAR * few);
    }
}
