//! No process of a solution outlives its run, or the grader.

use std::fs;
use std::process::{Child, Stdio};

use grader::report::Verdict;
use rustix::process::{Pid, Signal, kill_process};

use crate::support::*;

/// The live processes whose working folder is in this task's scratch.
fn solution_processes(task: &Task) -> Vec<Pid> {
    let is_ours = |entry: &fs::DirEntry| {
        fs::read_link(entry.path().join("cwd"))
            .is_ok_and(|cwd| cwd.starts_with(task.outside("tmp")))
    };
    let ours = fs::read_dir("/proc").unwrap().flatten().filter(is_ours);
    ours.filter_map(|entry| Pid::from_raw(entry.file_name().to_str()?.parse().ok()?)).collect()
}

/// The grader inherits this from the tests.
fn is_ignored(signal: Signal) -> bool {
    let ignored = u64::from_str_radix(&status_field("self", "SigIgn:"), 16).unwrap();
    ignored >> (signal.as_raw() - 1) & 1 == 1
}

fn status_field(process: &str, name: &str) -> String {
    let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    status.lines().find_map(|line| line.strip_prefix(name)).unwrap().trim().to_owned()
}

fn scratch_folders(task: &Task) -> usize {
    task.outside("tmp").read_dir().unwrap().count()
}

fn start(task: &Task, script: &str, processes: usize) -> (Child, Vec<Pid>) {
    task.script("wait.sh", script);
    let grader = task
        .command(&["run", "wait.sh", "--time-limit", "60s"])
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    (
        grader,
        eventually("the solution runs", || {
            Some(solution_processes(task)).filter(|found| found.len() == processes)
        }),
    )
}

#[test]
fn children_end_with_the_solution_even_detached_ones() {
    let task = Task::sum("");
    task.judge_script(
        "(sleep 100 &); (setsid sleep 100 &); nohup sleep 100 >/dev/null & sleep 0.1; echo 7",
        &[],
    )
    .is_accepted();
    assert_eq!(solution_processes(&task), []);
}

#[test]
fn however_the_grader_is_stopped_nothing_remains() {
    for signal in [Signal::INT, Signal::TERM, Signal::KILL] {
        if is_ignored(signal) {
            skipped(&format!("{signal:?} is ignored here, as in a shell's background job"));
            continue;
        }
        let task = Task::sum("");
        let (mut grader, _) = start(&task, "trap '' INT TERM HUP; sleep 100 & sleep 100 & wait", 3);
        kill_process(Pid::from_child(&grader), signal).unwrap();
        assert!(!grader.wait().unwrap().success());
        eventually("all is gone", || {
            (solution_processes(&task).is_empty() && scratch_folders(&task) == 0).then_some(())
        });
    }
}

#[test]
fn a_killed_supervisor_is_no_verdict_and_its_scratch_goes_with_the_next_run() {
    let task = Task::sum("");
    let (mut grader, solution) = start(&task, "exec sleep 100", 1);
    let supervisor = status_field(&solution[0].as_raw_pid().to_string(), "PPid:").parse().unwrap();
    kill_process(Pid::from_raw(supervisor).unwrap(), Signal::KILL).unwrap();
    assert_eq!(grader.wait().unwrap().code(), Some(3));
    eventually("the solution is gone", || solution_processes(&task).is_empty().then_some(()));
    assert_eq!(scratch_folders(&task), 1);
    task.judge_script(SUM, &[]).is_accepted();
    assert_eq!(scratch_folders(&task), 0);
}

#[test]
fn a_killed_starter_is_no_verdict() {
    needs!("gcc");
    let task = Task::sum("");
    task.test("all/b", "3 4\n", "7\n");
    // On the first test it waits for the signal that comes once the starter is dead.
    let body = "void go(int signal) {} MAIN signal(SIGUSR1, go); fclose(fopen(\"up\", \"w\")); \
                sleep(50); puts(\"7\");";
    task.write("wait.c", c_program(body));
    let mut command = task.command(&["run", "wait.c", "--time-limit=60s", "--jobs=1"]);
    let grader = command.stdout(Stdio::piped()).spawn().unwrap();
    let is_up = || files_in(&task.outside("tmp")).iter().any(|file| file.ends_with("up"));
    let solution =
        eventually("the solution runs", || is_up().then(|| solution_processes(&task)[0]));
    let supervisor = status_field(&solution.as_raw_pid().to_string(), "PPid:");
    let is_starter = |pid: &str| {
        let status = fs::read_to_string(format!("/proc/{pid}/status")).unwrap_or_default();
        status.contains(&format!("PPid:\t{supervisor}\n"))
            && pid != solution.as_raw_pid().to_string()
    };
    let processes = fs::read_dir("/proc").unwrap().flatten();
    let mut names = processes.filter_map(|entry| entry.file_name().into_string().ok());
    let starter = names.find(|pid| is_starter(pid)).unwrap().parse().unwrap();
    kill_process(Pid::from_raw(starter).unwrap(), Signal::KILL).unwrap();
    kill_process(solution, Signal::USR1).unwrap();
    CommandOutput::from(grader.wait_with_output().unwrap()).exits(3).says("has been ended");
}

#[test]
fn an_output_does_not_outlive_its_test() {
    let task = Task::sum("");
    task.test("all/b", "0 7\n", "7\n").script("first.sh", "read a b; [ $a = 0 ] || echo 7");
    let graded = task.grade(&["first.sh", "--jobs=1"]);
    assert_eq!(verdicts(&graded), [Verdict::Accepted, Verdict::WrongAnswer]);
}

#[test]
fn a_solution_that_is_killed_from_outside_gets_no_verdict() {
    for signal in [Signal::KILL, Signal::TERM] {
        let task = Task::sum("");
        let (mut grader, solution) = start(&task, "exec sleep 100", 1);
        kill_process(solution[0], signal).unwrap();
        assert_eq!(grader.wait().unwrap().code(), Some(3));
    }
}

#[test]
fn a_killed_export_leaves_no_folder() {
    let task = Task::sum("model = 'wait.sh'");
    task.script("wait.sh", "sleep 100");
    let mut command = task.command(&["export", "native", "../out/package"]);
    let mut grader = command.stdout(Stdio::null()).spawn().unwrap();
    let count = || task.outside("out").read_dir().map_or(0, Iterator::count);
    eventually("the package is tried", || (count() > 0).then_some(()));
    grader.kill().and_then(|()| grader.wait()).unwrap();
    eventually("its folder has gone", || (count() == 0).then_some(()));
}
