//! What saves time must change no result.

use std::fs;

use grader::report::Verdict::*;

use crate::support::*;

#[test]
#[ignore = "slow"]
fn a_header_is_precompiled_after_the_second_build_and_used_only_where_it_changes_nothing() {
    needs!("g++");
    let task = Task::sum("");
    // A tool that notes whether each compilation had the precompiled header in its reach.
    let keys = "[language.cpp]\nprecompile = 'cassert'\ncompile = [\"sh -c 'ls precompiled 2>/dev/null; exec g++ -c $0 -o solution.o' {source}\"]";
    task.manifest(&format!("{ONE_SUBTASK}{keys}"));
    let mut edits = 0..;
    let mut grade = |start: &str, body: &str| {
        let number = edits.next().unwrap();
        let source = format!(
            "{start}#include <cassert>\n#include <cstdio>\nint main() {{ {body} puts(\"7\"); }} // {number}"
        );
        let submission = task.write("a.cpp", source).grade(&["a.cpp"]);
        (submission.compile.log.contains("cassert.gch"), submission.subtasks[0].verdict)
    };
    assert_eq!([grade("", ""), grade("", "")], [(false, Accepted); 2]);
    assert_eq!(grade("// a comment\n", ""), (true, Accepted));
    assert_eq!(grade("", "assert(false);"), (true, RuntimeError));
    assert_eq!(grade("#define NDEBUG\n", "assert(false);"), (false, Accepted));
    assert_eq!(grade("#pragma GCC optimize(2)\n", ""), (false, Accepted));
    assert_eq!(grade("", "error"), (false, CompileError));
    let files = files_in(&task.outside("cache/headers"));
    fs::write(files.iter().find(|file| file.ends_with("header.gch")).unwrap(), "damaged").unwrap();
    assert_eq!(grade("", ""), (false, Accepted));
}

#[test]
#[ignore = "exhaustive"]
fn a_program_is_the_same_with_a_precompiled_header_and_without() {
    needs!("g++");
    for start in ["", "#include \"shortcut.h\"\n"] {
        let task = Task::init(&["shortcut"]);
        let source = format!(
            "{start}#include <bits/stdc++.h>\n{}",
            task.read(".spoilers/full/textbook.cpp")
        );
        for edit in 0..3 {
            task.write("a.cpp", format!("{source}// {edit}"))
                .grader(&["run", "a.cpp", "--examples"])
                .exits(0);
        }
        assert!(
            files_in(&task.outside("cache/headers"))
                .iter()
                .any(|file| file.ends_with("header.gch"))
        );
        let files = files_in(&task.outside("cache/builds"));
        let programs = files.iter().filter(|file| file.ends_with("program"));
        let programs: Vec<_> = programs.map(|file| fs::read(file).unwrap()).collect();
        assert!(programs.len() == 3 && programs.iter().all(|program| *program == programs[0]));
    }
}

#[test]
fn a_stub_may_include_the_solution() {
    needs!("gcc");
    let task = Task::sum("[[stub]]\nlanguage = 'c'\nfiles = ['stub.c']");
    task.write(
        "stub.c",
        "#include <stdio.h>\n#include \"sum.c\"\nint main(void) { printf(\"%d\\n\", answer()); }",
    );
    task.judge("a.c", "static int answer(void) { return 7; }", &[]).is_accepted();
    task.judge("a.c", "static int answer(void) { return 8; }", &[]).is(WrongAnswer, "");
}

#[test]
fn the_cache_is_pruned_to_its_limit_from_the_oldest_on() {
    let task = Task::sum("");
    task.script("sum.sh", SUM);
    let entries = ["a", "b", "c"].map(|digit| format!("../cache/builds/{}", digit.repeat(64)));
    for (entry, hours) in entries.iter().zip([3, 1, 2]) {
        let time = std::time::SystemTime::now() - std::time::Duration::from_secs(hours * 3600);
        let file = fs::File::open(task.write(entry, vec![0; 1 << 20]).path(entry)).unwrap();
        file.set_times(fs::FileTimes::new().set_accessed(time).set_modified(time)).unwrap();
    }
    task.grader(&["run", "sum.sh", "--cache-limit", "1500KiB"]).exits(0);
    assert_eq!(entries.map(|entry| task.path(&entry).exists()), [false, true, false]);
}

#[test]
fn a_test_is_generated_only_when_a_run_reaches_it() {
    let task = Task::sum("model = 'sum.sh'\ngenerator = 'gen.sh'");
    task.script("sum.sh", SUM).script("gen.sh", "echo $1 1").script("zero.sh", "echo 0");
    task.grader(&["add", "--recipe", "5", "--name", "z"]).exits(0);
    let made = task.path("testdata/.generated/all/z.in");
    let _ = fs::remove_dir_all(task.path("testdata/.generated"));
    let unmade = task.report(&["zero.sh", "--jobs", "1"]);
    assert!(!made.exists());
    assert_eq!(task.report(&["sum.sh"]).task.tests_hash, unmade.task.tests_hash);
    assert!(made.exists());

    fs::remove_file(made).unwrap();
    task.script("gen.sh", "exit 9").grader(&["run", "sum.sh"]).refuses("exited with code 9");
}

#[test]
#[ignore = "slow"]
fn a_clear_timeout_stands_and_overtime_earns_nothing() {
    needs!("gcc");
    let task = Task::sum("");
    let work = |seconds: f64| {
        c_program(&format!("while (clock() < {seconds} * CLOCKS_PER_SEC) {{}} puts(\"7\");"))
    };
    task.write("class/a.c", work(99.0))
        .write("class/b.c", work(99.5))
        .write("class/c.c", work(0.36));
    let report = task.report(&["class", "--time-limit", "300ms"]);
    for submission in &report.submissions {
        submission.tests[0].is(TimeLimit, "CPU time");
    }
    assert!(report.submissions[..2].iter().all(|endless| !endless.tests[0].remeasured));
}

#[test]
fn a_rejected_solution_is_not_waited_for() {
    needs!("gcc");
    let task = Task::sum("[manager]\nprogram = 'manager.sh'\nkind = 'kattis'");
    task.script("manager.sh", "read guess; exit 43");
    let result = task.judge_c("puts(\"1\"); fflush(stdout); for (;;) {}", &["--time-limit", "30s"]);
    assert!(result.is(WrongAnswer, "").cpu_ms < 30_000.0);
}
