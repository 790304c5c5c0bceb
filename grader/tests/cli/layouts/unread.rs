//! What a package says and the grader does not read, and what the grader has only guessed.

use super::*;

fn with_a_test(files: &[(&str, &str)]) -> Task {
    package(&[files, &[("testdata/1.in", "3 4\n"), ("testdata/1.out", "7\n")]].concat())
}

#[test]
fn a_layout_is_called_by_its_name_and_its_tests_can_be_graded_alone() {
    for (files, name) in [
        (&[("problem.yaml", "pid: P1\n"), ("testdata/config.yaml", "time: 1s\n")][..], "Hydro"),
        (&[("config.yml", "1.in:\n  timeLimit: 1000\n")], "Luogu"),
        (&[("config.yml", "title: Sum\nscores:\n  1: 100\n")], "Sinol"),
        (&[("task.yaml", "name: sum\nmax_score: 6\n"), ("managers/generator.py", "")], "Terry"),
    ] {
        let task = with_a_test(files);
        run(&task, SUM, &[]).refuses(name).says("not supported").says("--set time_limit=1s");
        assert_eq!(grade(&task, SUM, &["--set", "time_limit=10s"]).score, Some(100.0));
    }
}

#[test]
fn a_file_of_settings_near_bare_tests_is_named() {
    for file in ["../contest.cdf", "Settings.cfg", "task.yml"] {
        let name = file.trim_start_matches("../");
        run(&with_a_test(&[(file, "")]), SUM, &[])
            .says(&format!("{name} may state the points and limits"));
    }
    assert!(!run(&with_a_test(&[("notes.yml", "")]), SUM, &[]).stderr.contains("warning"));
}

/// The flags that the only hint names, which must give a right solution its points.
fn follow_hint(task: &Task, script: &str, flags: &[&str]) {
    let graded = grade(task, script, flags);
    assert_eq!(graded.score, Some(0.0));
    let [hint] = &graded.hints[..] else { panic!("{:?}", graded.hints) };
    let advice = hint[hint.find(" --").unwrap()..].split(" (or ").next().unwrap();
    let line = format!("\"$0\" run ../solution.sh {} {advice}", flags.join(" "));
    task.shell(&line).exits(0).says("Score: 100");
}

#[test]
fn a_wrong_answer_names_the_setting_that_may_be_wrong() {
    let third = package(&[("1.in", "1 3\n"), ("1.out", "0.333333333\n")]);
    follow_hint(&third, "echo 0.3333333333333333", &[]);
    assert_eq!(grade(&third, "echo 0.34", &[]).hints, [""; 0]);

    let checked = package(&[("a/tests/1.in", "3 4\n"), ("a/tests/1.out", "seven\n")]);
    checked.script("checker.sh", "grep -q 7 $2");
    follow_hint(&checked, SUM, &["--task", "a/tests"]);
    run(&checked, SUM, &["--task", "a/tests"])
        .says("assuming:\n- ")
        .says("\n- that checker.sh is not");

    let headed = package(&[
        ("01", "3 4\n"),
        ("01.a", "14e0\r\n7\r\n"),
        ("02", "1 1\n"),
        ("02.a", "14e0\n2\n"),
    ]);
    follow_hint(&headed, SUM, &[]);
    assert_eq!(grade(headed.write("02.a", "other\n2\n"), SUM, &[]).hints, [""; 0]);
}

#[test]
fn each_loader_names_a_key_that_it_does_not_know() {
    let kattis = package(&[
        ("problem.yaml", "tpye: scoring\ngrading: {bonus: 1}\nlimits: {time_limit: 10}\n"),
        ("domjudge-problem.ini", "color = red\nlazy = 1\n"),
        ("output_validators/v.sh", "exit 43"),
        ("data/secret/1.in", "3 4\n"),
        ("data/secret/1.ans", "7\n"),
    ]);
    run(&kattis, SUM, &[])
        .exits(0)
        .says("problem.yaml:1: `tpye`: unknown key, which is ignored; did you mean `type`?")
        .says("`bonus`: unknown key")
        .says("domjudge-problem.ini:2: `lazy`")
        .says("output_validators/v.sh is not used");
    run(kattis.write("domjudge-problem.ini", "special_compare = float"), SUM, &[])
        .refuses("`special_compare` names a way of judging");

    let italian = package(&[
        ("task.yaml", "time_limit: 10\nmemory_limit: 256\ntoken_mode: disabled\nin_file: ''\n"),
        ("gen/GEN", "# NOTE: why\n#SUBTASK: 100\n1\n"),
        ("input/input0.txt", "3 4\n"),
        ("output/output0.txt", "7\n"),
    ]);
    let output = run(&italian, SUM, &[]);
    output.says("task.yaml:4: `in_file`: unknown key").says("GEN:2: `#SUBTASK`: unknown command");
    assert_eq!(output.stderr.matches("warning").count(), 2);

    let tps = package(&[
        (
            "problem.json",
            r#"{"code": "sum", "task_type": "Batch", "time_limit": 10, "memory_limit": 268435456, "bonus": 1}"#,
        ),
        (
            "subtasks/all.json",
            r#"{"score": 100, "testcases": ["1"], "output_only": false, "after": []}"#,
        ),
        ("tests/1.in", "3 4\n"),
        ("tests/1.out", "7\n"),
    ]);
    let output = run(&tps, SUM, &[]);
    output
        .exits(0)
        .says("problem.json: `bonus`: unknown key")
        .says("all.json: `after`: unknown key");
    assert_eq!(output.stderr.matches("warning").count(), 2);
}
