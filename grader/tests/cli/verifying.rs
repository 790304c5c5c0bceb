//! `grader verify`.

use crate::adding::authored;
use crate::support::*;

fn with_submission(script: &str, expectation: &str) -> Task {
    let task = authored();
    task.write(
        "subtasks.toml",
        format!("{}[[submission]]\npath = \"try.sh\"\n{expectation}\n", task.read("subtasks.toml")),
    );
    task.script("try.sh", script);
    task
}

#[test]
fn a_sound_task_has_no_warnings() {
    let output =
        with_submission("echo 14", "expect = \"any_failure\"\nexcept = { small = \"either\" }")
            .grader(&["verify"]);
    assert!(!output.exits(0).says("WA     ok").stdout.contains("warning"), "{output:?}");
}

#[test]
fn a_surprise_is_marked() {
    let output = with_submission("echo 14", "expect = \"either\"").grader(&["verify"]);
    output.exits(1).says("WA!").says("try.sh, large: expected either, got wrong answer on large/a");
    with_submission(SUM, "expect = \"any failure\"").grader(&["verify"]).exits(1).says("ok!");
}

#[test]
fn a_failure_that_is_only_inherited_gets_a_warning() {
    with_submission("echo 104", "expect = \"wrong_answer\"")
        .grader(&["verify"])
        .exits(0)
        .says("try.sh fails large only on tests that are included");
}

#[test]
fn bad_inputs_and_answers_are_faults() {
    let task = authored();
    task.test("small/b", "\n11 1\n", "12\n").test("large/b", "20 1\n", "22\n");
    let output = task.grader(&["verify"]);
    output
        .exits(2)
        .says("small/b is not valid for `small`: line 2: 11 is over 10")
        .says("the answer has `22` and the model `21`");
}

#[test]
fn duplicates_and_unreached_bounds_get_warnings() {
    let task = authored();
    task.test("large/a", "10 4\r\n", "14\n");
    task.grader(&["verify"])
        .exits(0)
        .says("small/a has the same input as large/a")
        .says("`large` never reaches its bound: a may be 100, but is at most 10");
}

#[test]
fn a_model_near_the_limit_gets_a_warning() {
    needs!("gcc");
    let task = Task::sum("model = \"slow.c\"");
    task.edit("subtasks.toml", "10s", "1s");
    task.write("slow.c", c_program("while (clock() < 0.55 * CLOCKS_PER_SEC) {} puts(\"7\");"));
    task.grader(&["verify"]).exits(0).says("the model is near the time limit");
}

#[test]
fn equal_answers_and_points_that_do_not_add_up_get_warnings() {
    let task = authored();
    task.test("small/b", "9 5\n", "14\n").edit("subtasks.toml", "points = 60", "points = 59.99");
    let output = task.grader(&["verify"]);
    output
        .exits(0)
        .says("all 2 answers of `small` are equal: 14")
        .says("add up to 99.99, not to 100");
    assert!(!output.stdout.contains("of `large` are equal"));
}

#[test]
fn a_subtask_that_takes_only_files_is_no_fault_of_the_model() {
    let task = Task::sum("type = 'batch_and_output'\nmodel = 'sum.sh'");
    task.write(
        "subtasks.toml",
        task.read("subtasks.toml") + "[[subtask]]\nname = 'b'\npoints = 1\noutput_only = true",
    );
    task.script("sum.sh", SUM).test("b/a", "1 1\n", "2\n").grader(&["verify"]).exits(0);
}

#[test]
fn testlibs_report_of_bounds_is_read() {
    let task = authored();
    let report = r#"read a b; [ $a = 10 ] && hit=max-value-hit
        [ "$2" ] && printf '"a": %s\n"b": min-value-hit max-value-hit\nfeature "odd":\n' $hit >$3; true"#;
    task.script("validate.sh", &format!("# registerValidation(argc, argv)\n{report}"));
    task.grader(&["verify"]).exits(0).says("`small` never reaches the least a, the feature odd\n");
}

#[test]
#[ignore = "slow"]
fn the_limits_that_separate_the_solutions_are_shown_and_drawn() {
    let task = with_submission(
        &format!("{SUM}; while [ $a = 100 ]; do :; done"),
        "expect = 'time_limit'\nexcept = { small = 'accepted' }",
    );
    task.write(
        "subtasks.toml",
        task.read("subtasks.toml") + "[[submission]]\npath = '<b>.sh'\nexpect = 'any'",
    );
    task.script("<b>.sh", "echo 104").test("small/b", "1 1\n", "2\n").edit(
        "subtasks.toml",
        "10s",
        "0.5s",
    );
    let output = task.grader(&["verify", "--html", "../v.html"]);
    output
        .exits(0)
        .says("fastest that should time out: >1 s, try.sh on large/a")
        .says("to at least 1 s separate them");
    let page = task.read("../v.html");
    // The second test that catches the wrong solution is there too.
    assert_eq!((page.matches(">WA<").count(), page.matches(">TL<").count()), (2, 1), "{page}");
    assert!(page.contains("&#60;b&#62;.sh") && !page.contains("<b>"));
    task.grader(&["verify", "--html", "sum.sh"]).refuses("would be lost");
}
