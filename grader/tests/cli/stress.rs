//! `grader stress`, on a task that is not Shortcut.

use crate::adding::authored;
use crate::support::*;

const LONG_ENOUGH: [&str; 2] = ["--time", "10m"];
const WRONG_FROM_20: &str = "read a b; [ $b -ge 20 ] && a=0; echo $((a + b))";

fn stress(task: &Task, flags: &[&str]) -> CommandOutput {
    task.grader(&[&["stress", "try.sh"], flags].concat())
}

#[test]
fn a_seed_gives_one_result_whatever_the_jobs() {
    let task = authored();
    task.script("try.sh", WRONG_FROM_20);
    let found = |seed, jobs| {
        stress(&task, &[&LONG_ENOUGH[..], &["--seed", seed, "--jobs", jobs]].concat())
            .exits(1)
            .stdout
            .clone()
    };
    assert_eq!(found("1", "1"), found("1", "4"));
    assert_ne!(found("1", "1").replace("seed 1", ""), found("2", "1").replace("seed 2", ""));
}

#[test]
fn shrinking_keeps_the_input_valid_and_the_failure_the_same() {
    let task = authored();
    task.edit("subtasks.toml", "model", "shrinker = \"shrink.sh\"\nmodel");
    // The first simpler input is invalid, and the second crashes the solution.
    task.script(
        "shrink.sh",
        "read a b; case $1 in 0) echo 999 $b;; 1) echo $a 0;; 2) echo $a $((b - 1));; esac",
    );
    task.script("try.sh", &format!("{WRONG_FROM_20}; [ $b != 0 ]"));
    task.script("generate.sh", "echo $1 30");
    stress(&task, &[&LONG_ENOUGH[..], &["--output", "found.in", "--add"]].concat())
        .exits(1)
        .says("expected  21")
        .says("10 steps")
        .says("Added small/stress");
    assert_eq!(
        [task.read("found.in"), task.read("testdata/small/stress.in")],
        ["1 20\n", "1 20\n"]
    );
}

#[test]
#[ignore = "slow"]
fn a_right_solution_survives_and_so_does_one_that_is_right_for_its_subtask() {
    let task = authored();
    task.script("try.sh", "read a b; [ $a -le 10 ] && echo $((a + b))");
    stress(&task, &["--time", "1s", "--subtask", "small"]).exits(0).says("No failure");
    stress(&task, &["--time", "1ms"]).exits(0).says("the search reached size 1 of 1000");
    task.edit("subtasks.toml", "[[subtask]]", "[stress]\nmin_size = 10\n[[subtask]]");
    stress(&task, &LONG_ENOUGH).exits(1).says("runtime error").says("input     15 ");
}

#[test]
fn a_useless_generator_is_the_tasks_fault() {
    let task = authored();
    task.edit("subtasks.toml", "[[subtask]]", "[stress]\nmin_size = 900\n[[subtask]]");
    stress(task.script("try.sh", SUM), &[]).refuses("no valid input").says("900 is over");
    stress(&task, &["--output", "testdata/small/a.in"]).refuses("may not write among the tests");
    stress(Task::sum("").script("try.sh", SUM), &[]).refuses("needs a `generator`");
}

#[test]
fn a_generator_that_is_seldom_valid_gets_all_its_tries() {
    let task = authored();
    task.edit("subtasks.toml", "[[subtask]]", "[stress]\nmin_size = 5\nmax_size = 5\n[[subtask]]");
    task.script("generate.sh", "[ $(($2 % 30)) = 7 ] && echo 1 30 || echo 9999 1");
    stress(task.script("try.sh", WRONG_FROM_20), &LONG_ENOUGH).exits(1).says("input     1 30");
}
