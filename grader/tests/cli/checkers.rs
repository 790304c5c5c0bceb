//! Each kind of checker, sound and broken.

use grader::report::Verdict::*;

use crate::support::*;

fn checked(kind: &str, more: &str, script: &str) -> Task {
    let task = Task::sum(&format!(
        "helper_time_limit = \"500ms\"\n[checker]\nkind = \"{kind}\"\nprogram = \"check.sh flag\"\n{more}"
    ));
    task.script("check.sh", script);
    task
}

#[test]
fn exact_and_tokens() {
    let task = Task::sum("[checker]\nkind = \"exact\"");
    task.test("all/a", "a\r\nb", "a\r\nb").judge_script("cat", &[]).is_accepted();
    task.judge_script("cat; echo", &[]).is(WrongAnswer, "line 2");
    let task = Task::sum("[checker]\nkind = \"tokens\"\nabsolute_tolerance = 0.01");
    task.judge_script("echo; echo 7.009", &[]).is_accepted();
    task.judge_script("echo 7.011", &[]).is(WrongAnswer, "");
}

#[test]
fn each_protocol_gets_its_files_in_its_own_order() {
    let cms = checked("cms", "", "echo 0.5; echo $(cat \"$1\" \"$2\" \"$3\") $4 >&2");
    assert_eq!(cms.judge_script("echo mine", &[]).is(Partial, "3 4 7 mine flag").outcome, 0.5);

    let testlib = checked(
        "testlib",
        "points_scale = 10",
        "echo points 2.5 $(cat \"$1\" \"$2\" \"$3\") $4 >&2; exit 7",
    );
    assert_eq!(testlib.judge_script("echo mine", &[]).is(Partial, "3 4 mine 7 flag").outcome, 0.25);

    let kattis = checked(
        "kattis",
        "",
        "read o; echo $(cat \"$1\" \"$2\") $o $4 > \"$3\"judgemessage.txt; [ $o = 7 ] && exit 42; exit 43",
    );
    kattis.judge_script("echo mine", &[]).is(WrongAnswer, "3 4 7 mine flag");
    kattis.judge_script(SUM, &[]).is_accepted();
}

#[test]
#[ignore = "slow"]
fn a_broken_checker_is_a_judge_error_that_names_it_and_the_cause() {
    for (kind, script, cause) in [
        ("cms", "kill -SEGV $$", "SIGSEGV"),
        ("cms", "while :; do :; done", "CPU time (limit 500 ms)"),
        ("cms", "sleep 100", "wall time"),
        ("cms", "echo great", "gave `great`"),
        ("cms", "echo 2", "from 0 to 1"),
        ("cms", "echo 0; echo 'Judge Failure; Contact staff!' >&2", "Judge Failure"),
        ("testlib", "echo FAIL the jury is wrong >&2; exit 3", "the jury is wrong"),
        ("kattis", "exit 0", "42 accepts"),
    ] {
        let task = checked(kind, "", script);
        let output = task.script("sum.sh", SUM).grader(&[
            "run",
            "sum.sh",
            "--json",
            "-",
            "--min-score",
            "0",
        ]);
        let graded = &output.exits(3).report().submissions[0];
        graded.tests[0].is(JudgeError, "the checker (check.sh)").is(JudgeError, cause);
        assert_eq!((graded.score, graded.subtasks[0].score), (None, None));
    }
}

#[test]
fn the_checker_is_not_run_for_a_failed_solution_and_sees_nothing_that_it_left() {
    checked("cms", "", "exit 1").judge_script("exit 4", &[]).is(RuntimeError, "code 4");
    let task = checked("kattis", "", "exit 42");
    task.judge_script("echo 1 > score.txt; echo 1 > ../checker/score.txt; true", &[]).is_accepted();
}

#[test]
fn a_checker_is_built_with_the_headers_beside_it() {
    needs!("gcc");
    let task = Task::sum("[checker]\nkind = \"cms\"\nprogram = \"'my checker/check.c'\"");
    task.write("my checker/check.c", c_program("#include \"lib.h\"\nMAIN puts(OUTCOME);"))
        .write("my checker/lib.h", "#define OUTCOME \"1\"");
    task.judge_script(SUM, &[]).is_accepted();
    task.write("my checker/lib.h", "#define OUTCOME \"0\"")
        .judge_script(SUM, &[])
        .is(WrongAnswer, "");
}

#[test]
fn a_verdict_is_found_after_a_log_of_any_length() {
    let log = "seq 50000 >&2";
    let long = "$(seq 6000)";
    for (ending, outcome) in [
        ("echo 'partially correct (0) ' >&2; exit 0".to_owned(), 0.0),
        ("echo 'partially correct (2) ' >&2; exit 2".to_owned(), 0.02),
        (format!("echo 'partially correct (50)' {long} >&2; exit 50"), 0.5),
        ("echo points 0.5 half >&2; exit 7".to_owned(), 0.5),
    ] {
        let task = checked("testlib", "", &format!("{log}; {ending}"));
        let result = task.judge_script(SUM, &[]);
        assert!(result.outcome == outcome && result.verdict != JudgeError, "{result:?}");
    }
    checked("testlib", "", "echo wrong answer >&2")
        .judge_script(SUM, &[])
        .is(JudgeError, "code 0, but said");
    checked("cms", "", &format!("{log}; echo 'Judge Failure; Contact staff!' >&2; echo 0"))
        .judge_script(SUM, &[])
        .is(JudgeError, "its own failure: Judge Failure");
}

#[test]
fn a_kattis_checker_can_scale_the_score() {
    let task = checked("kattis", "", "echo 0.25 > \"$3\"score_multiplier.txt; exit 42");
    assert_eq!(task.script("sum.sh", SUM).grade(&["sum.sh"]).score, Some(25.0));
}

#[test]
#[ignore = "slow"]
fn a_testlib_checker_that_crashes_rejects_nothing() {
    for (tool, file, source) in [
        ("sh", "check.sh", "#!/bin/sh\nif [ ; then (\n"),
        ("bash", "check.sh", "#!/bin/bash\nif [ ; then (\n"),
        ("node", "check.js", "undefined.x;"),
        ("node", "check.js", "throw 1;"),
        ("go", "check.go", "package main\nfunc main() { panic(1) }"),
        ("mcs", "check.cs", "class C { static void Main(string[] a) { a[9] = null; } }"),
    ] {
        if has(tool) {
            let task = Task::sum(&format!("[checker]\nkind = \"testlib\"\nprogram = {file:?}"));
            if source.starts_with("#!") {
                task.executable(file, source);
            } else {
                task.write(file, source);
            }
            task.judge_script(SUM, &[]).is(JudgeError, "exited with code");
        }
    }
    for rejects in ["exit 1", "exit 2", "[ seven -eq 7 ]"] {
        checked("testlib", "", rejects).judge_script(SUM, &[]).is(WrongAnswer, "");
    }
}

#[test]
fn an_output_that_a_rejection_quotes_earns_nothing() {
    checked("testlib", "", "echo wrong answer the output was: >&2; cat \"$2\" >&2; exit 1")
        .judge_script("echo 'partially correct (1)'", &[])
        .is(WrongAnswer, "the output was");
}
