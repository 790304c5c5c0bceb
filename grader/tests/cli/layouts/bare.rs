//! A folder of nothing but tests.

use grader::report::Verdict::*;

use super::*;

/// Test number i, from 1, is `i 1`. `*` in the patterns stands for each of the `names`.
fn tests(input: &str, answer: &str, names: &str) -> Task {
    let task = Task::empty();
    for (number, name) in (1..).zip(names.split(' ')) {
        task.write(&input.replace('*', name), format!("{number} 1\r\n"));
        task.write(&answer.replace('*', name), format!("{}\r\n", number + 1));
    }
    task
}

#[test]
#[ignore = "slow"]
fn each_naming_gives_the_same_score_before_and_after_init() {
    // The solution passes the first three of four tests.
    for (input, answer, names, expected) in [
        ("*.in", "*.out", "1 2 3 10", &[75.0][..]),
        ("*", "*.a", "01 02 03 04", &[75.0]),
        ("input/input*.txt", "output/output*.txt", "0 1 2 3", &[75.0]),
        ("tests/*.in", "tests/*.ans", "easy/a easy/b hard/a hard/b", &[50.0, 0.0]),
        ("testdata/*.in", "testdata/*.sol", "a/1 a/example b/1 b/2", &[50.0, 0.0]),
        ("*.in", "*.out", "1sab 2a 3b 4", &[0.0, 33.33, 33.33, 0.0]),
        ("in/*.txt", "out/*.txt", "01-01 01-02 02-01 02-02", &[50.0, 0.0]),
        ("task.i*", "task.o*", "01a 01b 02a 03", &[33.33, 33.33, 0.0]),
        ("task.in.*", "task.out.*", "0a 1a 1b 2a", &[0.0, 50.0, 0.0]),
        ("f.*.in", "f.*.sol", "01p-12 02-12 03-2 04-2", &[50.0, 0.0]),
    ] {
        let task = tests(input, answer, names);
        let before = task.snapshot();
        assert_eq!(scores(&grade(&task, &right_below(4), &[])), expected, "{input}");
        assert_eq!(task.snapshot(), before);
        task.grader(&["init"]).exits(0).says("Wrote subtasks.toml");
        assert_eq!(
            scores(&grade(&task, &right_below(4), &[])),
            expected,
            "{}",
            task.read("subtasks.toml")
        );
        assert_eq!(run(&task, SUM, &[]).exits(0).stderr, "");
    }
}

#[test]
fn what_was_guessed_is_listed_in_one_note_until_it_is_set() {
    let task = tests("*.in", "*.out", "sample1 1a 1b 2a");
    let said = run(&task, SUM, &[]).exits(0).stderr.clone();
    assert_eq!(said.matches("note:").count(), 1, "{said}");
    for guess in ["2 subtasks", "1 example", "time limit of 2 s", "memory limit of 512 MiB"] {
        assert!(said.contains(guess), "{said}");
    }
    let flags = [
        "--set",
        "subtask.subtask1.points=30",
        "--set",
        "subtask.subtask2.points=70",
        "--time-limit",
        "9s",
    ];
    assert_eq!(scores(&grade(&task, &right_below(4), &flags)), [0.0, 30.0, 0.0]);
    assert!(!run(&task, SUM, &flags).stderr.contains("time limit"));
    run(&task, SUM, &["--set", "subtask.subtsk1.points=1"]).refuses("did you mean `subtask1`?");
}

#[test]
fn unpaired_and_ambiguous_files_are_named() {
    let task = tests("*.in", "*.out", "1 2");
    task.write("3.in", "").write("4.out", "").write("2.ans", "another\n");
    let output = run(&task, SUM, &[]);
    output
        .refuses("3.in has no answer")
        .says("4.out has no input")
        .says("2.ans and 2.out could each be");
    assert_eq!(grade(&task, SUM, &["--skip-incomplete"]).score, Some(25.0));
    run(&tests("*.in", "*.out", "loose a/1 b/1"), SUM, &[]).refuses("loose is in no folder");
    run(&package(&[("input1.txt", "")]), SUM, &[])
        .refuses("there is no task")
        .says("input1.txt has no answer");
}

#[test]
fn a_checker_beside_the_tests_is_asked_about() {
    let task = tests("*.in", "*.out", "1 2");
    task.script("checker", "echo 0.5");
    run(&task, SUM, &[]).refuses("--set checker.program=checker");
    let flags = ["--set", "checker.program=checker", "--set", "checker.kind=cms"];
    assert_eq!(grade(&task, SUM, &flags).score, Some(50.0));
}

#[test]
fn solutions_open_the_names_that_each_tests_folder_has() {
    let task = tests("*/SUM.INP", "*/SUM.OUT", "Test01 Test02");
    assert_eq!(grade(&task, "read a b <sum.inp; echo $((a + b)) >SUM.OUT", &[]).score, Some(100.0));
    grade(&task, "echo 2", &[]).tests[0].is(WrongAnswer, "this task wants the file SUM.OUT");
}

#[test]
fn gzipped_tests_are_read() {
    let task = tests("*.in", "*.out", "1 2");
    task.shell("gzip 1.in 1.out 2.out").exits(0);
    assert_eq!(grade(&task, &right_below(2), &[]).score, Some(50.0));
    run(task.write("2.out.gz", "not gzip"), SUM, &[]).refuses("2.out.gz");
}

#[test]
fn a_model_can_stand_in_for_the_answers() {
    let task = package(&[("1.in", "1 1\n"), ("2.in", "2 1\n"), ("output.txt", "left over")]);
    task.script("sum.sh", SUM);
    assert_eq!(grade(&task, &right_below(2), &["--set", "model=sum.sh"]).score, Some(50.0));
}

#[test]
fn a_loose_test_is_removed_with_all_its_files() {
    let task = tests("*.in", "*.out", "1 2");
    task.write("1.ans", task.read("1.out")).grader(&["init"]).exits(0);
    task.grader(&["remove", "1"]).exits(0);
    let left: Vec<_> = std::fs::read_dir(task.path("")).unwrap().collect();
    assert_eq!((left.len(), grade(&task, SUM, &[]).score), (3, Some(100.0)));
}

#[test]
fn a_checker_above_the_tests_is_mentioned() {
    let task = package(&[("tests/1.in", "3 4\n"), ("tests/1.out", "7\n"), ("checker.cpp", "")]);
    task.script("sum.sh", SUM);
    task.grader(&["run", "sum.sh", "--task", "tests"])
        .exits(0)
        .says("checker.cpp is not this task's");
}
