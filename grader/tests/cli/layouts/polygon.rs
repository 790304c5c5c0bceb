//! Polygon's packages.

use grader::report::Verdict::*;

use super::*;

/// testlib's arguments are the input, the output and the answer.
const CHECKER: &str = "#!/bin/sh\ngrep -q half $2 && { echo points 5 >&2; exit 7; }\n[ \"$(cat $2)\" = \"$(cat $3)\" ]";

/// The first test is stored without its answer, and `gen N` prints `N 1`.
fn problem(tests: &str, groups: &str, assets: &str) -> Task {
    let xml = format!(
        r#"<?xml version="1.0" encoding="utf-8"?>
<problem short-name="sum"><judging input-file="" output-file=""><testset name="tests">
<time-limit>10000</time-limit><memory-limit>268435456</memory-limit>
<input-path-pattern>tests/%02d</input-path-pattern><answer-path-pattern>tests/%02d.a</answer-path-pattern>
<tests>{tests}</tests>
<groups>{groups}</groups>
</testset></judging>
<files><executables><executable><source path="files/gen.sh"/></executable></executables></files>
<assets><checker type="testlib"><source path="files/check.sh"/><testset><tests><test verdict="ok"/></tests></testset></checker>
{assets}<solutions><solution tag="main"><source path="main.sh"/></solution>
<solution tag="wrong-answer"><source path="wrong.sh"/></solution></solutions></assets></problem>"#
    );
    let task =
        package(&[("problem.xml", &xml), ("files/check.sh", CHECKER), ("tests/01", "1 1\r\n")]);
    task.script("files/gen.sh", "echo $1 1; echo 7 1 >03")
        .script("main.sh", SUM)
        .script("wrong.sh", "echo 2");
    task
}

#[test]
fn groups_pay_as_a_whole_or_by_test_after_those_that_they_depend_on() {
    let task = problem(
        r#"<test group="a" points="20"/><test cmd="gen 2" group="a" points="0"/>
           <test cmd="gen 3" group="b" points="10"/><test cmd="gen 4" group="b" points="70"/>"#,
        r#"<group name="a" points="20" points-policy="complete-group"/>
           <group name="b" points-policy="each-test"><dependencies><dependency group="a"/></dependencies></group>"#,
        "",
    );
    let before = task.snapshot();
    assert_eq!(scores(&grade(&task, &right_below(4), &[])), [20.0, 10.0]);
    assert_eq!(scores(&grade(&task, "read a b; [ $a = 2 ] || echo $((a + b))", &[])), [0.0, 0.0]);
    assert_eq!(
        scores(&grade(&task, "read a b; [ $a = 4 ] && echo half || echo $((a + b))", &[])),
        [20.0, 15.0]
    );
    task.grader(&["verify"]).exits(0);
    assert_eq!(task.snapshot(), before);
}

#[test]
fn a_task_without_points_is_passed_as_a_whole() {
    let task = problem(r#"<test/><test cmd="gen 2"/><test cmd="gen 0" from-file="3"/>"#, "", "");
    assert_eq!(grade(&task, &right_below(7), &[]).score, Some(0.0));
    assert_eq!(grade(&task, &right_below(8), &[]).score, Some(100.0));
    task.write("files/check.sh", "#!/bin/sh\n# quitp(5)");
    run(&task, SUM, &[]).refuses("no test is worth any");
}

#[test]
fn an_interactor_writes_what_the_checker_judges() {
    let task = problem("<test/>", "", r#"<interactor><source path="files/talk.sh"/></interactor>"#);
    task.script(
        "files/talk.sh",
        "cat $1; read said || { echo wrong output format >&2; exit 2; }; echo $said >$2",
    );
    grade(&task, SUM, &[]).tests[0].is_accepted();
    grade(&task, "echo 3", &[]).tests[0].is(WrongAnswer, "");
    grade(&task, "true", &[]).tests[0].is(WrongAnswer, "wrong output format");
    grade(&task, "exit 3", &[]).tests[0].is(RuntimeError, "code 3");
}

#[test]
fn an_error_names_its_line() {
    let task = problem(r#"<test group="a"/>"#, r#"<group name="a" points-policy="lottery"/>"#, "");
    run(&task, SUM, &[])
        .refuses("problem.xml:6: <group>: the points policy `lottery` is not supported");
    task.edit("problem.xml", "<judging", "<judging run-count=\"2\"");
    run(&task, SUM, &[]).refuses("`run-count` other than 1");
    run(task.write("problem.xml", "<a>".repeat(100_000)), SUM, &[]).refuses("problem.xml");
}

#[test]
fn a_checkers_points_may_be_percent_and_an_unknown_name_is_named() {
    let task = problem(
        r#"<test points="50" weight="2"/><test cmd="gen 2" points="50" weight="1"/>"#,
        "",
        "<bonus/>",
    );
    assert_eq!(grade(&task, "echo half", &[]).score, Some(10.0));
    task.edit("problem.xml", "<judging", r#"<judging treat-points-from-checker-as-percent="true""#);
    assert_eq!(grade(&task, "echo half", &[]).score, Some(5.0));
    let output = run(&task, SUM, &[]);
    output
        .says("problem.xml:5: <test>: `weight`: unknown attribute")
        .says("<bonus>: unknown element");
    assert_eq!(output.stderr.matches("warning").count(), 2);
}

#[test]
fn a_sources_type_states_its_standard() {
    needs!("g++");
    let task = problem("<test/>", "", "");
    task.edit("problem.xml", r#"check.sh""#, r#"check.cpp" type="cpp.gcc14-64-msys2-g++23""#);
    task.write("files/check.cpp", "static_assert(__cplusplus > 202002L); int main() {}");
    assert_eq!(grade(&task, SUM, &[]).score, Some(100.0));
}

#[test]
#[ignore = "needs Python 2"]
fn a_sources_type_may_be_python_2() {
    needs!("python2");
    let task = problem("<test/>", "", "");
    task.edit("problem.xml", r#"main.sh""#, r#"main.py" type="python.2""#);
    task.write("main.py", "print(5 / 2)");
    assert_eq!(grade(&task, SUM, &[]).score, Some(100.0));
}
