//! `grader harden`. No result depends on how far a search gets in its time.

use crate::adding::authored;
use crate::support::*;

fn harden(task: &Task, args: &[&str]) -> CommandOutput {
    task.grader(&[&["harden", "--time", "10m"], args].concat())
}

/// A solution of the sum that is wrong where the shell's `condition` on `a` and `b` holds.
fn wrong_if(condition: &str) -> String {
    format!("read a b; if [ {condition} ]; then echo -1; else echo $((a + b)); fi")
}

/// The task of `authored`, with the sizes from 9 to 150: `small` ends at 10, and `large` at 100.
fn sized() -> Task {
    let task = authored();
    task.edit(
        "subtasks.toml",
        "[[subtask]]",
        "[stress]\nmin_size = 9\nmax_size = 150\n[[subtask]]",
    );
    task
}

#[test]
#[ignore = "slow"]
fn a_class_gets_few_shrunk_tests_whatever_the_jobs() {
    let task = sized();
    task.edit("subtasks.toml", "model", "shrinker = \"shrink.sh\"\nmodel");
    task.script(
        "shrink.sh",
        "read a b; case $1 in 0) echo $((a > 1 ? 1 : 999)) $b;; 1) echo $a $((b - 1));; esac",
    );
    // An input that catches the second also catches the first, and the third.
    task.script("class/ana.sh", &wrong_if("$b -ge 10"))
        .script("class/bo.sh", &wrong_if("$b -ge 45"));
    task.script("class/cy.sh", &wrong_if("$b -gt 44")).script("class/zero.sh", "echo 0");
    let before = task.snapshot();
    let found = harden(&task, &["class", "--jobs", "1", "--output", "../found"]);
    found.exits(1).says("Found 1 new test").says("1  with no points to lose");
    assert_eq!(
        found.stdout,
        harden(&task, &["class", "--jobs", "4", "--output", "../found"]).stdout
    );
    assert_eq!(task.snapshot(), before);
    let [saved] = files_in(&task.outside("found")).try_into().unwrap();
    assert_eq!(std::fs::read_to_string(saved).unwrap(), "1 45\n");

    harden(&task, &["class", "--add"]).exits(0).says("Added small/harden");
    assert_eq!(task.read("testdata/small/harden.out"), "46\n");
    assert!(task.report(&["class"]).submissions.iter().all(|each| each.score == Some(0.0)));
}

#[test]
#[ignore = "slow"]
fn only_a_failure_in_an_earned_subtask_counts() {
    let task = sized();
    task.script("small.sh", &wrong_if("$a -gt 10"));
    harden(&task, &["small.sh", "--inputs", "60"]).exits(0).says("No new test");
    // The generator's sizes pass from 94 to 141, so this needs the search for the subtask's bound.
    task.script("bound.sh", &wrong_if("$a = 100 -a $b != 4"));
    harden(&task, &["bound.sh", "--inputs", "200", "--add"]).exits(0).says("Added large/harden");
    assert_eq!(scores(&task.grade(&["bound.sh"])), [0.0, 40.0]);
}

#[test]
fn subtasks_that_share_no_tests_get_an_input_each() {
    let task = sized();
    task.edit("subtasks.toml", "includes = [\"small\"]\n", "");
    harden(task.script("try.sh", &wrong_if("$b -ge 10")), &["try.sh", "--add"]).exits(0);
    assert_eq!(scores(&task.grade(&["try.sh"])), [0.0, 0.0]);
}

#[test]
fn a_large_input_is_stored_as_a_recipe() {
    let task = Task::sum(
        "model = \"sum.sh\"\ngenerator = \"make.sh\"\n[stress]\nmin_size = 20000\nmax_size = 20000",
    );
    task.script("sum.sh", SUM).script("make.sh", "echo $1 1; seq $1");
    harden(task.script("try.sh", &wrong_if("$a -gt 9")), &["try.sh", "--add"]).exits(0);
    assert!(task.read("subtasks.toml").contains("answer = \"20001\""));
    assert_eq!(files_in(&task.path("testdata/all")).len(), 2);
    assert_eq!(scores(&task.grade(&["try.sh"])), [0.0]);
}

#[test]
fn without_a_validator_it_says_what_it_assumes_or_asks() {
    let task = sized();
    for line in
        ["validator = \"validate.sh\"", "validator_args = \"100\"", "validator_args = \"10\""]
    {
        task.edit("subtasks.toml", line, "");
    }
    harden(task.script("try.sh", &wrong_if("$b -ge 10")), &["try.sh"])
        .exits(1)
        .says("taken as valid for `large`")
        .says("Input 1, for large");
    task.edit("subtasks.toml", "includes = [\"small\"]\n", "");
    harden(&task, &["try.sh", "--add"]).refuses("--subtask");
    // Nothing says now which of the two is the wider.
    harden(&task, &["try.sh", "--add", "--subtask", "large"]).refuses("--max-size");
    harden(&task, &["try.sh", "--add", "--subtask", "large", "--max-size", "100"])
        .exits(0)
        .says("Added large/harden");
}

#[test]
fn a_subtask_that_no_validator_bounds_needs_max_size() {
    let task = sized();
    task.edit("subtasks.toml", "validator_args = \"10\"", "validator_args = \"100\"");
    task.script("honest.sh", &wrong_if("$a -gt 10"));
    let to_small = ["honest.sh", "--add", "--subtask", "small", "--inputs", "20"];
    harden(&task, &to_small).refuses("no validator tells `small` from `large`").says("--max-size");
    harden(&task, &[&to_small[..], &["--max-size", "8"]].concat()).refuses("`min_size`, 9");
    harden(&task, &[&to_small[..], &["--max-size", "10"]].concat())
        .exits(0)
        .says("Largest size tried: small 10\n")
        .says("No new test");
    assert_eq!(scores(&task.grade(&["honest.sh"])), [0.0, 40.0]);
}

#[test]
fn an_input_on_which_the_model_crashes_is_left_out() {
    let task = sized();
    task.script("sum.sh", "read a b; [ $a != 9 ] || exit 1; echo $((a + b))");
    harden(task.script("try.sh", &wrong_if("$a = 9 -o $a = 15")), &["try.sh", "--inputs", "9"])
        .exits(1)
        .says("are left out")
        .says("Input 1, for large: the generator's `15 ");
}

#[test]
fn every_size_is_tried_first_and_a_short_search_says_so() {
    let task = Task::sum("model = \"sum.sh\"\ngenerator = \"make.sh\"");
    task.script("sum.sh", SUM).script("make.sh", "echo $1 $2");
    task.script("try.sh", &wrong_if("$a = 1000"));
    harden(&task, &["try.sh", "--inputs", "25"]).exits(1);
    let short = harden(&task, &["try.sh", "--inputs", "3"]);
    short.exits(0).says("reached size 3 of 1000; raise --inputs").says("size tried: all 3\n");
    let none = harden(&task, &["try.sh", "--inputs", "0"]);
    none.exits(0).says("1  not reached");
    for clean in ["No new test", "no failure found", "in 0 inputs"] {
        assert!(!short.stdout.contains(clean) && !none.stdout.contains(clean), "{clean}");
    }
}

/// With the time limit that this task has, a run that was not stopped would take many minutes.
#[test]
#[ignore = "slow"]
fn a_run_that_hangs_is_stopped_when_the_time_is_over() {
    let task = sized();
    task.edit("subtasks.toml", "time_limit = \"10s\"", "time_limit = \"5m\"");
    task.script("try.sh", "read a b; while [ $b != 4 ]; do :; done; echo $((a + b))");
    task.grader(&["harden", "try.sh", "--time", "2s"]).exits(0).says("raise --time");
}

#[test]
#[ignore = "slow"]
fn a_named_model_is_mutated_with_its_files_flags_and_macros() {
    let program =
        "[program.m]\nsource = \"m.c\"\nfiles = [\"lib\"]\nflags = [\"-DFORMAT=\\\"%d\\\"\"]";
    let keys = "model = \"m\"\ngenerator = \"make.sh\"\n[stress]\nmax_size = 4";
    let task = Task::new(&format!("{keys}\n{program}\n{ONE_SUBTASK}"));
    // The one test does not enter the loop, which never ends without its statement.
    let model = "#include \"lib/io.h\"\n#define BIG(a) (a > 2)\nint main() {\n  volatile int a = get();\n  \
                 while (BIG(a)) a--;\n  printf(FORMAT, a);\n}\n";
    let header = "#include <stdio.h>\nint get() { int a; scanf(\"%d\", &a); return a; }\n";
    task.write("m.c", model).write("lib/io.h", header).script("make.sh", "echo $1");
    harden(task.test("all/a", "1\n", "1\n"), &["--inputs", "8"])
        .exits(1)
        .says("`#define BIG(a) (a >= 2)`: wrong answer, but passes the tests of all")
        .says("`a--;` dropped: stopped at over 10 times");
}

#[test]
fn a_checker_or_a_manager_decides_what_fails() {
    let keys = "model = \"sum.sh\"\ngenerator = \"make.sh\"\n";
    let checked = Task::sum(&format!("{keys}[checker]\nkind = \"cms\"\nprogram = \"check.sh\""));
    checked.script("check.sh", "read want < $2; read got < $3; echo $((got >= want))");
    let managed = Task::new(&format!("{keys}[manager]\nprogram = \"manager.sh\"\n{ONE_SUBTASK}"));
    managed.write("testdata/all/a.in", "3 4\n").script(
        "manager.sh",
        "exec 4> $2 3< $1; read a b; echo $a $b >&4; read got <&3; echo $((got >= a + b))",
    );
    for task in [checked, managed] {
        task.script("sum.sh", SUM).script("make.sh", "echo $1 $(($2 % 50))");
        harden(task.script("more.sh", "echo 5000"), &["more.sh", "--inputs", "8"]).exits(0);
        harden(task.script("less.sh", "echo 7"), &["less.sh", "--add"]).exits(0).says("Added");
        assert_eq!(scores(&task.grade(&["less.sh"])), [0.0]);
    }
}

#[test]
fn mutants_that_the_tests_let_through_are_listed_and_caught() {
    let task = Task::new(&format!("model = \"larger.c\"\ngenerator = \"make.sh\"\n{ONE_SUBTASK}"));
    // Without the `break`, it never ends. With `1` for the condition, it passes the one test.
    let model = "#include <stdio.h>\nint main() {\n  int a, b;\n  scanf(\"%d %d\", &a, &b);  // 1 + 1\n  \
                 for (;;) break;\n  printf(\"%d\\n\", a < b ? b : a);\n}\n";
    task.write("larger.c", model)
        .script("make.sh", "echo $(($2 % 7)) $1")
        .test("all/a", "3 4\n", "4\n");
    let output = harden(&task, &["--inputs", "10", "--add"]);
    output.exits(0).says("larger.c:6:18 `a < b ? b : a` -> `1 ? b : a`: wrong answer");
    output.says("2  stopped on a test").says("Added all/harden");
    assert!(!output.stdout.contains("not reached"), "{}", output.stdout);
    task.write("mutant.c", model.replace("a < b", "1"));
    // The model and the generator are in the cache, and no mutant is.
    assert_eq!(std::fs::read_dir(task.outside("cache/builds")).unwrap().count(), 2);
    assert_eq!(scores(&task.grade(&["mutant.c"])), [0.0]);
}

#[test]
fn what_cannot_be_searched_is_explained() {
    let task = sized();
    harden(&task, &[]).refuses("sum.sh: not C or C++");
    harden(task.script("try.sh", SUM), &["try.sh", "--output", "testdata/new"])
        .refuses("among the tests");
    task.grader(&["harden", "try.sh", "--time", "1ms"])
        .exits(0)
        .says("1  not reached; raise --time");
    task.script("generate.sh", "echo 900 $2");
    harden(&task, &["try.sh"]).refuses("no valid input").says("900 is over");
    harden(&Task::sum(""), &[]).refuses("needs a `generator`");
}
