//! Machines unlike the one that the tests run on, as far as they can be imitated without a virtual
//! one. scripts/virtual-machines.sh has the rest.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::*;

const SUM_CPP: &str = "#include <cstdio>\nint main() { int a, b; std::scanf(\"%d %d\", &a, &b); std::printf(\"%d\", a + b); }";

/// A folder with links to these tools, and to those that scripts need.
fn folder_with_tools(task: &Task, tools: &str) -> PathBuf {
    let line = format!(
        "mkdir ../tools && for tool in {tools} sh awk cat chmod cp grep mkdir sleep tee; do \
         ln -s \"$(which $tool)\" ../tools/; done && ln -s \"$0\" ../tools/grader"
    );
    task.shell(&line).exits(0);
    task.outside("tools")
}

/// Runs scripts/try-machine.sh, and returns what `grader doctor` says, with only `path` on the PATH.
fn try_machine(task: &Task, path: &[&Path]) -> CommandOutput {
    let path = std::env::join_paths(path).unwrap();
    let mut script = Command::new(repository().join("scripts/try-machine.sh"));
    script.arg(task.path("jobs")).env("PATH", &path).env("GRADER_CACHE", task.outside("cache"));
    CommandOutput::of(&mut script).exits(0).says("All jobs work.");
    CommandOutput::of(task.command(&["doctor"]).env("PATH", path))
}

/// The `bin` folder of an environment that .ci/run has made with conda.
fn conda(name: &str) -> Option<PathBuf> {
    let folder = repository().join("target/conda").join(name).join("bin");
    if !folder.is_dir() {
        skipped_except_in_ci(&format!("{} is missing; .ci/run makes it", folder.display()));
    }
    folder.canonicalize().ok()
}

#[test]
#[ignore = "needs conda's compilers"]
fn gcc_9_and_python_3_8_from_conda() {
    let Some(bin) = conda("old") else { return };
    let task = Task::empty();
    try_machine(&task, &[&bin, &folder_with_tools(&task, "")])
        .says("g++ does not know -std=gnu++20, so -std=gnu++2a is used")
        .says("Python 3.8");
    let mut twice = task.command(&[
        "run",
        "jobs/class/ana",
        "jobs/function.cpp",
        "--task=jobs/sum",
        "--json=-",
    ]);
    let output = CommandOutput::of(twice.env("PATH", &bin));
    assert_eq!(output.stderr.matches("does not know").count(), 1);
    assert!(output.report().submissions[0].compile.remarks[0].contains("gnu++2a"));
}

#[test]
#[ignore = "needs conda's compilers"]
fn gcc_15_and_python_3_13_from_conda_read_only_their_own_files() {
    let Some(bin) = conda("new") else { return };
    let task = Task::empty();
    let tools = folder_with_tools(&task, "");
    try_machine(&task, &[&bin, &tools]).says(") 15.").says("Python 3.13");
    let other = bin.join("pydoc3");
    task.write("peek.cpp", format!("#include {other:?}"));
    let output = CommandOutput::of(
        task.command(&["run", "peek.cpp", "--task=jobs/sum"])
            .env("PATH", std::env::join_paths([bin, tools]).unwrap()),
    );
    if !output.stderr.contains("no Landlock") {
        output.says("Permission denied");
    }
}

#[test]
#[ignore = "needs conda's compilers"]
fn rust_links_with_the_users_own_cc() {
    needs!("rustc");
    let Some(bin) = conda("new") else { return };
    let task = Task::sum("");
    task.write("seven.rs", "fn main() { println!(\"7\"); }");
    let path = std::env::join_paths([bin, folder_with_tools(&task, "rustc")]).unwrap();
    CommandOutput::of(task.command(&["run", "seven.rs"]).env("PATH", path)).exits(0);
    let programs = files_in(&task.outside("cache/builds"));
    let has_mark = |file: &PathBuf| {
        String::from_utf8_lossy(&std::fs::read(file).unwrap()).contains("conda-forge gcc")
    };
    assert!(programs.iter().any(has_mark));
}

#[test]
#[ignore = "needs conda's compilers"]
fn a_compiler_may_be_behind_a_script_or_be_named_by_its_path() {
    let Some(bin) = conda("new") else { return };
    let task = Task::sum("");
    let compiler = bin.join("g++").display().to_string();
    task.write("sum.cpp", SUM_CPP).script("../own/bin/g++", &format!("exec {compiler} \"$@\""));
    CommandOutput::of(task.command(&["run", "sum.cpp"]).env("PATH", task.outside("own/bin")))
        .exits(0);
    task.grader(&["run", "sum.cpp", "--set", &format!("language.cpp.tool={compiler}")]).exits(0);
}

#[test]
#[ignore = "slow"]
fn clang_serves_where_there_is_no_gcc() {
    needs!("clang++");
    needs!("python3");
    let task = Task::empty();
    let tools = folder_with_tools(&task, "clang clang++ objcopy");
    std::os::unix::fs::symlink("/usr/bin/python3", tools.join("python3")).unwrap();
    try_machine(&task, &[&tools]).says("clang version");
}

#[test]
fn without_a_static_library_programs_are_linked_dynamically() {
    needs!("g++");
    let task = Task::sum("");
    let lacking = "case \"$*\" in -print-file-name=libstdc*) echo libstdc++.a; exit;; *-static*) exit 1;; esac";
    task.script("../own/bin/g++", &format!("{lacking}; exec /usr/bin/g++ \"$@\""))
        .write("sum.cpp", SUM_CPP);
    let tool = format!("language.cpp.tool={}", task.outside("own/bin/g++").display());
    task.grader(&["run", "sum.cpp", "--set", &tool]).exits(0).says("linked without -static");
}

#[test]
fn scripts_with_the_line_ends_of_windows_run() {
    let task = package_with_windows_checker();
    task.executable("sum.sh", "#!/bin/sh\r\nread a b\r\necho $((a + b))\r\n");
    assert_eq!(task.grade(&["sum.sh", "--task", "kattis"]).score, Some(100.0));
}

fn package_with_windows_checker() -> Task {
    let task = Task::empty();
    task.write("kattis/problem.yaml", "validation: custom\r\nlimits: {time_limit: 10}\r\n")
        .write(
            "kattis/output_validators/v.sh",
            "read said\r\n[ $said = 7 ] && exit 42\r\nexit 43\r\n",
        )
        .write("kattis/data/secret/1.in", "3 4\r\n")
        .write("kattis/data/secret/1.ans", "7\r\n");
    task
}

#[test]
fn git_for_windows_checks_out_the_scripts_as_they_are() {
    needs!("git");
    let task = Task::empty();
    let script = "#!/bin/sh\ntrue\n";
    task.write("run.sh", script).write(".gitattributes", include_str!("../../../.gitattributes"));
    task.shell(
        "git init -q && git add . && git -c core.autocrlf=true checkout-index -a --prefix=copy/",
    )
    .exits(0);
    assert_eq!(task.read("copy/run.sh"), script);
}

#[test]
fn a_compiler_that_is_too_slow_for_a_trivial_program_leads_to_the_time_factor() {
    let task = Task::sum(
        "[language.slow]\nextensions = ['slow']\ntool = 'sh'\nprogram = ['sh {source}']\n\
         run = 'sh'\nsample = 'while :; do :; done'\ncompile_time_limit = '50ms'",
    );
    task.write("a.slow", "while :; do :; done");
    task.grader(&["run", "a.slow"]).exits(3).says("ran out of").says("--time-factor");
}

#[test]
fn a_time_factor_scales_the_limits_and_is_recorded() {
    let task =
        Task::sum("helper_time_limit = '50ms'\nchecker = { kind = 'cms', program = 'check.sh' }");
    // Each needs more wall time than it would get without the factor.
    task.script("check.sh", "sleep 1.2; echo 1").script("sum.sh", "sleep 1.2; echo 7");
    let mut slow = task.command(&["run", "sum.sh", "--time-limit=50ms", "--json", "slow.json"]);
    CommandOutput::of(slow.env("GRADER_TIME_FACTOR", "200"))
        .exits(0)
        .says("the time factor is 200");
    let slow = task.grader(&["report", "slow.json", "--json", "-"]).report().task;
    assert_eq!((slow.time_limit_ms, slow.time_factor), (10_000, Some(200.0)));

    task.manifest(ONE_SUBTASK);
    let fast = task.script("sum.sh", SUM).report(&["sum.sh", "--time-factor", "0.5"]).task;
    assert_eq!((fast.time_limit_ms, fast.time_factor), (5000, Some(0.5)));
    task.grader(&["run", "sum.sh", "--json", "plain.json"]).exits(0);
    task.grader(&["report", "slow.json", "plain.json"])
        .refuses("different time factors (200 and 1)");
    task.grader(&["run", "sum.sh", "--time-factor", "0"]).refuses("from 0.01 to 1000");
    task.grader(&["report", "slow.json"]).says("10 s (time factor 200)");

    task.script("sum.sh", "sleep 1.2; echo 7")
        .manifest(&format!("model = 'sum.sh'\n{ONE_SUBTASK}"));
    let export =
        ["export", "native", "../out", "--check", "--time-limit=50ms", "--time-factor=200"];
    task.grader(&export).exits(0).says("100");
    assert!(task.read("../out/subtasks.toml").contains("\"0.05s\""));
}
