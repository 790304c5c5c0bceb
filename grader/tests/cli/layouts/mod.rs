//! Tasks in each layout, written from its specification, and the keys that match them.

mod archives;
mod bare;
mod damaged;
mod derived_limit;
mod italian;
mod kattis;
mod keys;
mod polygon;
mod tps_source;
mod unread;

use crate::support::*;

/// A task of these files. One that starts with `#!` is executable.
fn package(files: &[(&str, &str)]) -> Task {
    let task = Task::empty();
    for (name, content) in files {
        if content.starts_with("#!") {
            task.executable(name, content);
        } else {
            task.write(name, content);
        }
    }
    task
}

/// Grades a shell script that lies outside the task.
fn grade(task: &Task, script: &str, flags: &[&str]) -> grader::report::Submission {
    task.script("../solution.sh", script);
    task.grade(&[&["../solution.sh"], flags].concat())
}

fn run(task: &Task, script: &str, flags: &[&str]) -> CommandOutput {
    task.script("../solution.sh", script);
    task.grader(&[&["run", "../solution.sh"], flags].concat())
}

/// A solution of the sum that is right only while the first number is below `bound`.
fn right_below(bound: u32) -> String {
    format!("read a b; if [ $a -lt {bound} ]; then echo $((a + b)); else echo 0; fi")
}

fn link(task: &Task, name: &str, target: &str) {
    std::fs::create_dir_all(task.path(name).parent().unwrap()).unwrap();
    std::os::unix::fs::symlink(target, task.path(name)).unwrap();
}

#[test]
fn a_layout_that_is_not_loaded_is_refused_by_name() {
    for (file, name) in
        [("init.yml", "DMOJ"), ("task.toml", "task.toml dialect"), ("problem.conf", "UOJ")]
    {
        let task = package(&[(file, ""), ("1.in", "3 4\n"), ("1.out", "7\n")]);
        run(&task, SUM, &[]).refuses(name);
    }
    let contest = package(&[("day1/a/problem.yaml", ""), ("day1/b/task.yaml", "")]);
    run(&contest, SUM, &[]).refuses("name one of those in it with --task: day1/a, day1/b");
}
