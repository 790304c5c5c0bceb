//! The keys with which subtasks.toml says what the other layouts can, and `--set`.

use grader::report::Verdict::*;

use super::*;

/// Test number i, from 1 to 4, is `i 1`, and lies outside testdata/.
fn with_loose_tests(manifest: &str) -> Task {
    let task = Task::new(manifest);
    for number in 1..=4 {
        task.write(&format!("t/{number}.in"), format!("{number} 1\n"));
        task.write(&format!("t/{number}.out"), format!("{}\n", number + 1));
    }
    task
}

#[test]
fn subtasks_choose_tests_by_pattern_and_may_nest_or_require_others() {
    let task = with_loose_tests(
        r#"subtask = [
          { name = "a", points = 10, tests = ["t/[12].in"] },
          { name = "b", points = 30, tests = ["t/*"], scoring = "sum", includes = ["a"] },
          { name = "c", points = 60, requires = ["a"], scoring = "sum", group = [
            { name = "x", points = 1, tests = ["t/3"] }, { name = "y", points = 2, tests = ["t/4"] }] },
        ]"#,
    );
    let graded = grade(&task, &right_below(4), &[]);
    assert_eq!((scores(&graded), graded.tests.len()), (vec![10.0, 22.5, 20.0], 4));
    assert_eq!(
        scores(&grade(&task, "read a b; [ $a = 1 ] || echo $((a + b))", &[])),
        [0.0, 22.5, 0.0]
    );
    task.edit("subtasks.toml", "t/3", "t/5");
    run(&task, SUM, &[]).refuses("no test matches `t/5`");
}

#[test]
fn a_subtask_may_run_and_score_a_shared_test_in_its_own_way() {
    let task = with_loose_tests(
        r#"checker = { kind = "kattis", program = "check.sh" }
        subtask = [
          { name = "a", points = 10, tests = ["t/[12]"], checker_args = "3", kattis = { flags = "sum", full_score = 20 } },
          { name = "b", points = 50, tests = ["t/1"], checker_args = "1", solution_args = "7", kattis = { flags = "max" } },
        ]"#,
    );
    task.script("check.sh", "read out; echo $((out * $4)) >$3score.txt; exit 42");
    // a: (2 * 3 + 3 * 3) / 20 of 10 points. b: (2 + 7) * 1.
    let graded = grade(&task, "read a b; echo $((a + b + ${1:-0}))", &[]);
    assert_eq!(scores(&graded), [7.5, 9.0]);
    assert_eq!(&*graded.subtasks[1].tests, ["t/1@b"]);
}

#[test]
fn a_solution_may_have_to_open_named_files() {
    needs!("gcc");
    let task = Task::sum("input_file = 'a.in'\noutput_file = 'a.out'\noutput_limit = '1KiB'");
    let opening = "int a, b; freopen(\"a.in\", \"r\", stdin); scanf(\"%d %d\", &a, &b); puts(\"debug\"); fflush(stdout);";
    task.judge_c(&format!("{opening} fprintf(fopen(\"a.out\", \"w\"), \"%d\", a + b);"), &[])
        .is_accepted();
    task.judge_script("rm a.out; echo 7 >a.out", &[]).is_accepted();
    task.judge_script(SUM, &[]).is(WrongAnswer, "wrote to standard output");
    task.judge_script("seq 9999 >a.out; true", &[]).is(OutputLimit, "");
    task.judge_script("readlink a.in | grep testdata || echo 7 >a.out", &[]).is_accepted();
    task.test("all/a", "", "").judge_script("true", &[]).is(WrongAnswer, "did not write a.out");
    task.judge_script(": >a.out", &[]).is_accepted();
}

#[test]
fn tokens_can_ignore_case_or_mind_spacing() {
    let task = Task::sum("checker = { kind = 'tokens', ignore_case = true }");
    task.test("all/a", "", "Yes  1\n");
    task.judge_script("echo YES 1", &[]).is_accepted();
    task.judge_script("echo YES 1", &["--set", "checker.ignore_case=false"]).is(WrongAnswer, "");
    task.judge_script("echo YES 1", &["--set", "checker.exact_spacing=true"]).is(WrongAnswer, "");
    task.judge_script("echo 'YES  1'", &["--set", "checker.exact_spacing=true"]).is_accepted();
}

#[test]
fn set_changes_any_key_and_its_errors_name_it() {
    let task = Task::sum("");
    let report = task.script("a.sh", SUM).report(&[
        "a.sh",
        "--set",
        "time_limit=9s",
        "--set",
        "subtask.all.points=7",
    ]);
    assert_eq!((report.task.time_limit_ms, report.submissions[0].score), (9000, Some(7.0)));
    assert_ne!(report.task.rules_hash, task.report(&["a.sh"]).task.rules_hash);
    run(&task, SUM, &["--set", "time_limt=1s"]).refuses("--set").says("did you mean `time_limit`?");
    run(&task, SUM, &["--set", "subtask.al.points=1"]).refuses("did you mean `all`?");
    run(&task, SUM, &["--set", "time_limit"]).refuses("KEY=VALUE");
    run(&task, "echo 8", &["--set", "memory_limit=64MiB"]).says("--set memory_limit=64MiB");
}

#[test]
#[ignore = "slow"]
fn the_interactive_template_is_a_sound_task() {
    needs!("g++");
    let task = Task::init(&["interactive"]).with_shared_cache();
    let output = task.grader(&["verify"]);
    assert!(!output.exits(0).stdout.contains("warning"), "{output:?}");
    assert_eq!(scores(&task.grade(&["submissions/one_by_one.cpp"])), [30.0, 0.0]);
}
