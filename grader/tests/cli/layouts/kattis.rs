//! Kattis's problem packages.

use grader::report::Verdict::*;

use super::*;

const LIMIT: &str = "limits: {time_limit: 10}\n";
pub const MODERN: &str = "problem_format_version: 2025-09\n";

/// A package in which each of the `tests` is `NUMBER 1`, for its number from 1.
pub fn problem(yaml: &str, tests: &str, more: &[(&str, &str)]) -> Task {
    let task = package(more);
    task.write("problem.yaml", yaml);
    for (number, name) in (1..).zip(tests.split(' ')) {
        task.write(&format!("data/{name}.in"), format!("{number} 1\n"));
        task.write(&format!("data/{name}.ans"), format!("{}\n", number + 1));
    }
    task
}

/// The usual olympiad task: groups worth 30 and 70, of which the second links to the first's test.
fn olympiad(keys: &str, more: &[(&str, &str)]) -> Task {
    let task = problem(&format!("type: scoring\n{keys}"), "sample/1 secret/g1/a secret/g2/b", more);
    task.write(
        "data/testdata.yaml",
        "on_reject: continue\nrange: 0 100\ngrader_flags: ignore_sample\n",
    );
    task.write("data/secret/testdata.yaml", "grader_flags: first_error accept_if_any_accepted\n");
    for (group, points) in [("g1", 30), ("g2", 70)] {
        let keys = format!(
            "on_reject: break\naccept_score: {points}\nrange: 0 {points}\ngrader_flags: min\n"
        );
        task.write(&format!("data/secret/{group}/testdata.yaml"), keys);
    }
    link(&task, "data/secret/g2/c.in", "../g1/a.in");
    link(&task, "data/secret/g2/c.ans", "../g1/a.ans");
    task
}

/// It accepts every output, with that output as its score.
const SCORER: (&str, &str) = ("output_validators/v.sh", "cat >\"$3score.txt\"; exit 42");

#[test]
fn groups_are_subtasks_and_a_linked_test_runs_once() {
    let task = olympiad(LIMIT, &[]);
    let graded = grade(&task, &right_below(3), &[]);
    assert_eq!((scores(&graded), graded.tests.len()), (vec![0.0, 30.0, 0.0], 3));
    assert_eq!(
        scores(&grade(&task, "read a b; [ $a = 2 ] || echo $((a + b))", &[])),
        [0.0, 0.0, 0.0]
    );
    assert_eq!(
        scores(&grade(&task, "read a b; [ $a = 1 ] || echo $((a + b))", &[])),
        [0.0, 30.0, 70.0]
    );
}

#[test]
fn a_rejection_ends_a_group_that_does_not_say_continue() {
    let fails_2 = "read a b; [ $a = 2 ] || echo $((a + b))";
    let task = problem(&format!("type: scoring\n{LIMIT}"), "secret/1 secret/2 secret/3", &[]);
    assert_eq!(grade(&task, fails_2, &["--all-tests"]).score, Some(1.0));
    assert_eq!(
        grade(task.write("data/testdata.yaml", "on_reject: continue"), fails_2, &[]).score,
        Some(2.0)
    );
    let task = problem(&format!("type: scoring\n{LIMIT}"), "secret/a/1 secret/b/2 secret/c/3", &[]);
    assert_eq!(scores(&grade(&task, fails_2, &[])), [1.0, 0.0, 0.0]);
}

#[test]
fn a_pass_fail_problem_needs_its_samples_too_and_ignores_case() {
    let task = problem(LIMIT, "sample/1 secret/2", &[]);
    assert_eq!(grade(&task, "echo 3", &[]).score, Some(0.0));
    task.write("data/sample/1.ans", "Yes 0.5\n").write("data/secret/2.ans", "yes\n0.5");
    for (flags, output, score) in [
        ("", "YES 0.5", 100.0),
        ("", "YES 0.50", 0.0),
        ("float_tolerance 1e-2", "YES 0.501", 100.0),
        ("case_sensitive", "yes 0.5", 0.0),
        ("space_change_sensitive", "yes 0.5", 0.0),
    ] {
        task.write("problem.yaml", format!("{LIMIT}validator_flags: {flags}"));
        assert_eq!(grade(&task, &format!("echo {output}"), &[]).score, Some(score), "{flags}");
    }
}

#[test]
fn scores_pass_through_nested_groups_and_the_packages_grader() {
    let keys = format!("validation: custom score\n{LIMIT}");
    let task = olympiad(&keys, &[SCORER]);
    let graded = grade(&task, "echo 15", &[]);
    assert_eq!(scores(&graded), [0.0, 15.0, 15.0]);
    assert_eq!((graded.tests[1].verdict, graded.tests[1].outcome), (Partial, 0.5));
    assert_eq!(grade(&task, "echo 31", &[]).subtasks[1].verdict, JudgeError);

    // The score is a count of queries, and the most that any test needed is taken from 100.
    let task =
        problem(&format!("type: scoring\n{keys}"), "secret/g/inner/1 secret/g/inner/2", &[SCORER]);
    task.write("graders/g.sh", "read verdict most; echo $verdict $(($1 - ${most%.*}))");
    task.write("data/secret/g/testdata.yaml", "grading: custom\ngrader_flags: 100\nrange: 0 100");
    task.write(
        "data/secret/g/inner/testdata.yaml",
        "grading: default\ngrader_flags: max\nrange: 0 2000",
    );
    assert_eq!(grade(&task, "read a b; echo $((a * 10))", &[]).score, Some(80.0));
    assert_eq!(grade(&task, "echo 0", &[]).subtasks[0].verdict, Accepted);
    run(task.write("graders/g.sh", "echo what"), "echo 0", &[])
        .exits(3)
        .says("the grader gave `what`");
}

#[test]
fn the_newer_version_has_maximum_scores_and_required_groups() {
    let task = problem(
        &format!("{MODERN}type: scoring\n{LIMIT}"),
        "secret/a/1 secret/b/2 secret/b/3 secret/c/4",
        &[
            ("data/secret/a/test_group.yaml", "max_score: 20"),
            (
                "data/secret/b/test_group.yaml",
                "max_score: 50\nscore_aggregation: sum\nrequire_pass: secret/a",
            ),
            (
                "data/secret/c/test_group.yaml",
                "max_score: 30\nscore_aggregation: min\noutput_validator_args: [half]",
            ),
            (
                "output_validator/run",
                "[ \"$4\" ] && echo 0.5 >\"$3score_multiplier.txt\"; cmp -s - $2 && exit 42; rm -f \"$3\"s*; exit 43",
            ),
        ],
    );
    assert_eq!(scores(&grade(&task, SUM, &[])), [20.0, 50.0, 15.0]);
    assert_eq!(scores(&grade(&task, &right_below(3), &[])), [20.0, 25.0, 0.0]);
    assert_eq!(
        scores(&grade(&task, "read a b; [ $a = 1 ] || echo $((a + b))", &[])),
        [0.0, 0.0, 15.0]
    );
}

#[test]
fn a_solution_gets_its_tests_arguments_and_files() {
    let more =
        [("data/secret/1.yaml", "args: ['{{one}}']"), ("data/secret/1.files/sub/n.txt", "1\n")];
    let task = problem(&format!("{MODERN}{LIMIT}constants: {{one: 1}}"), "secret/1", &more);
    grade(&task, "read n <sub/n.txt; echo $((n + $1))", &[]).tests[0].is_accepted();
}

#[test]
fn an_interactor_talks_on_its_standard_streams() {
    let interactor = "cat $1; read said; [ \"$said\" = $(cat $2) ] && exit 42; echo no >$3judgemessage.txt; exit 43";
    let task = problem(
        &format!("validation: custom interactive\n{LIMIT}"),
        "secret/1",
        &[("output_validators/i.sh", interactor)],
    );
    grade(&task, SUM, &[]).tests[0].is_accepted();
    grade(&task, "echo 5; exit 1", &[]).tests[0].is(WrongAnswer, "no");
    grade(&task, "exit 1", &[]).tests[0].is(RuntimeError, "code 1");
    grade(&task, &format!("{SUM}; exit 1"), &[]).tests[0].is(RuntimeError, "code 1");
    grade(task.write("output_validators/i.sh", "exit 0"), SUM, &[]).tests[0]
        .is(JudgeError, "42 accepts");
}

#[test]
fn a_further_pass_runs_on_the_input_that_the_validator_wrote() {
    let validator = "read out; if [ -e $3first ]; then [ $out = 12 ] && exit 42; exit 43; fi\n\
                     : >$3first; echo $out 10 >$3nextpass.in; exit 42";
    let task = problem(
        &format!("{MODERN}type: multi-pass\n{LIMIT}"),
        "secret/1",
        &[("output_validator/run", validator)],
    );
    grade(&task, SUM, &[]).tests[0].is_accepted();
    grade(&task, "echo 2", &[]).tests[0].is(WrongAnswer, "in pass 2");
    task.write("output_validator/run", "echo 1 1 >$3nextpass.in; exit 42");
    grade(&task, SUM, &[]).tests[0].is(JudgeError, "`passes` is 2");
}

#[test]
fn included_files_and_folders_are_built_with_a_solution() {
    needs!("gcc");
    let main = "#include <stdio.h>\nint add(int, int);\nint main() { int a, b; scanf(\"%d %d\", &a, &b); printf(\"%d\", add(a, b)); }";
    let task = problem(
        LIMIT,
        "secret/1",
        &[
            ("include/c/driver.c", main),
            (
                "submissions/accepted/two/add.c",
                "int same(int); int add(int a, int b) { return same(a) + b; }",
            ),
            ("submissions/accepted/two/same.c", "int same(int a) { return a; }"),
            ("submissions/wrong_answer/one.c", "int add(int a, int b) { return a - b; }"),
        ],
    );
    task.grader(&["verify"]).exits(0).says("submissions/accepted/two");
    assert_eq!(task.grade(&["submissions/accepted"]).score, Some(100.0));
}

#[test]
fn an_included_python_main_finds_the_solution_under_any_name() {
    needs!("python3");
    let task = problem(
        LIMIT,
        "secret/1",
        &[(
            "include/python3/main.py",
            "from task import add\nprint(add(*map(int, input().split())))",
        )],
    );
    task.judge("../main.py", "def add(a, b): return a + b", &[]).is_accepted();
}

#[test]
fn verify_holds_solutions_to_what_the_package_expects() {
    let solution = |comment: &str| format!("#!/bin/sh\n# {comment}\n{}", right_below(3));
    let task =
        olympiad(LIMIT, &[("input_validators/v.ctd", ""), ("submissions/accepted/a.pl", "")]);
    task.executable("submissions/partially_accepted/s", solution("@EXPECTED_GRADES@ AC WA"));
    task.script("submissions/accepted/right", SUM);
    task.grader(&["verify"]).exits(0).says("v.ctd is not run").says("a.pl");
    task.write("submissions/partially_accepted/s", solution("@EXPECTED_GRADES@ AC TLE"));
    task.grader(&["verify"]).exits(1).says("g2: expected TLE, got wrong answer");

    let task = problem(
        &format!("{MODERN}{LIMIT}"),
        "secret/1 secret/2 secret/3",
        &[("input_validators/v.sh", "exit 42")],
    );
    task.executable("submissions/wrong_answer/s", solution("")).grader(&["verify"]).exits(0);
    task.write("submissions/submissions.yaml", "'*/s':\n  secret/{1,3}:\n    permitted: [AC]");
    task.grader(&["verify"]).exits(1).says("should not get wrong answer on secret/3");
}

#[test]
fn a_setting_that_could_change_a_score_is_honoured_or_refused() {
    for (keys, cause) in [
        ("type: scoring\ngrading:\n  objective: min", "problem.yaml:3: `grading.objective`"),
        ("limits:\n  memroy: 5", "did you mean `memory`?"),
        ("validator_flags: fuzzy", "no flag `fuzzy`"),
        ("validation: custom", "needs an output validator"),
        ("problem_format_version: 2031-01", "`2031-01` is not supported"),
        ("limits: {time_limit: 9}\nlanguages: cpp", "takes only these languages: cpp"),
    ] {
        run(&problem(keys, "secret/1", &[]), SUM, &[]).refuses(cause);
    }
    let task = problem(
        &format!("type: scoring\nvalidation: custom score\n{LIMIT}"),
        "secret/1",
        &[SCORER],
    );
    run(&task, SUM, &[]).refuses("its score has no upper end");
    assert_eq!(grade(&task, SUM, &["--set", "subtask.secret.points=8"]).score, Some(2.0));
}

#[test]
fn keys_of_the_wrong_way_of_scoring_are_refused() {
    let scoring = format!("{MODERN}type: scoring\n");
    for (keys, file, settings, cause) in [
        ("type: scoring\n", "g", "max_score: 40", "it needs the version 2025-09"),
        (MODERN, "g", "max_score: 40", "it needs `type: scoring`"),
        ("", "g", "grader_flags: always_accept", "not supported in a pass-fail problem"),
        (&scoring, "g/inner", "max_score: 40", "groups inside a group"),
    ] {
        let task = problem(&format!("{keys}{LIMIT}"), "secret/g/inner/1", &[]);
        run(task.write(&format!("data/secret/{file}/test_group.yaml"), settings), SUM, &[])
            .refuses(cause);
    }
}

#[test]
fn set_keeps_a_groups_other_settings_and_never_drops_a_score() {
    let flags = ["--set", "subtask.g1.kattis.stop_at_reject=false", "--set", "subtask.g2.points=7"];
    assert_eq!(scores(&grade(&olympiad(LIMIT, &[]), SUM, &flags)), [0.0, 30.0, 7.0]);
    let task = problem(
        &format!("type: scoring\nvalidation: custom score\n{LIMIT}"),
        "secret/1",
        &[SCORER],
    );
    task.write("data/secret/testdata.yaml", "range: 0 100");
    run(&task, "echo 25", &["--set", "scoring=min"]).exits(3).says("needs a `points_scale`");
    let flags = ["--set", "scoring=min", "--set", "checker.points_scale=50"];
    assert_eq!(grade(&task, "echo 25", &flags).score, Some(50.0));
}

#[test]
fn the_grading_keys_of_early_packages_hold_for_every_group() {
    let yaml = format!(
        "type: scoring\n{LIMIT}grading: {{on_reject: grade, accept_score: 50, range: 0 100}}"
    );
    let task = problem(&yaml, "secret/1 secret/2", &[]);
    task.script("../second.sh", "echo 3");
    let report = task.report(&["../second.sh"]);
    assert_eq!((report.submissions[0].score, report.task.max_score), (Some(50.0), 100.0));
}

#[test]
fn the_range_bounds_a_validators_scores_and_accept_score_does_not() {
    let yaml = format!("type: scoring\nvalidation: custom score\n{LIMIT}");
    for (tests, file, keys) in [
        ("secret/1 secret/2", "data", "range: 0 100\naccept_score: 1"),
        ("secret/g1/1 secret/g2/1", "data", "range: 0 100"),
        ("secret/g1/1 secret/g2/1", "data/secret", "range: 0 100\naccept_score: 1"),
    ] {
        let task = problem(&yaml, tests, &[SCORER, (&format!("{file}/testdata.yaml"), keys)]);
        let report = task.script("../fifty.sh", "echo 50").report(&["../fifty.sh"]);
        assert_eq!((report.submissions[0].score, report.task.max_score), (Some(100.0), 100.0));
    }
}

#[test]
#[ignore = "needs Python 2"]
fn a_validator_may_be_a_folder_in_python_2() {
    needs!("python2");
    let validator =
        ("output_validators/v/v.py", "#!/usr/bin/python2\nimport sys\nsys.exit(42 + (1 / 2 > 0))");
    let task = problem(&format!("validation: custom\n{LIMIT}"), "secret/1", &[validator]);
    assert_eq!(grade(&task, SUM, &[]).score, Some(100.0));
}
