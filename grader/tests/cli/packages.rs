//! Tiny packages in TPS's layouts.

use grader::report::Verdict::*;

use crate::support::*;

const GRADER_CPP: &str = "#include <cstdio>\n#include \"add.h\"\nint main() { int a, b; scanf(\"%d %d\", &a, &b); printf(\"%d\\n\", add(a, b)); }";
const RIGHT: &str =
    "#include \"add.h\"\nint add(int a, int b) { return a + b; }\nint main() { return 1; }";
const SMALL_ONLY: &str = "int add(int a, int b) { return (a + b) % 10; }";

fn with_tests() -> Task {
    let task = Task::empty();
    for (name, input, answer) in [("0-01", "3 4\n", "7\n"), ("hack", "30 40\n", "70\n")] {
        task.write(&format!("tests/{name}.in"), input).write(&format!("tests/{name}.out"), answer);
    }
    task
}

fn export(version: u32, kind: &str, parameters: &str) -> Task {
    let task = with_tests();
    let limits = "\"time_limit\": 7.5, \"memory_limit\": 268435456, \"score_precision\": 2";
    task.write("problem.json", format!(
        r#"{{"protocol_version": {version}, "code": "add", "name": "Add Up", {limits}, "task_type": "{kind}", "task_type_params": {parameters}}}"#
    ));
    task.write("subtasks/00-small.json", r#"{"score": 30, "testcases": ["0-01"]}"#);
    task.write("subtasks/01-full.json", r#"{"score": 70, "testcases": ["0-01", "hack"]}"#);
    task.write("graders/grader.cpp", GRADER_CPP)
        .write("graders/add.h", "int add(int, int);")
        .write("graders/.DS_Store", "");
    task.write("solutions/model_solution/right.cpp", RIGHT)
        .write("solutions/incorrect/small.cpp", SMALL_ONLY);
    task
}

fn checker(outcome: &str) -> String {
    format!(
        "#include <fstream>\n#include <cstdio>\nint main(int, char** v) {{ int a, b = -1; std::ifstream(v[2]) >> a; std::ifstream(v[3]) >> b; puts(a == b ? \"1\" : \"{outcome}\"); }}"
    )
}

#[test]
fn an_export_of_protocol_1_is_graded_in_place() {
    needs!("g++");
    let task = export(1, "Batch", r#""{\"task_type_parameters_Batch_compilation\": \"grader\"}""#);
    let before = task.snapshot();
    let report = task.report(&["solutions/incorrect/small.cpp"]);
    assert_eq!((report.task.name.as_str(), report.task.time_limit_ms), ("add", 7500));
    assert_eq!(
        (scores(&report.submissions[0]), verdicts(&report.submissions[0])),
        (vec![30.0, 0.0], vec![Accepted, WrongAnswer])
    );
    task.grader(&["run"]).exits(0).says("30/70 = 100");
    task.write("../a.py", "print(7)").grader(&["run", "../a.py"]).refuses("no stub for Python");
    task.script("../a.sh", SUM).grader(&["run", "../a.sh"]).refuses("must be source code");
    assert_eq!(task.snapshot(), before);
}

#[test]
#[ignore = "slow"]
fn a_checker_is_built_from_its_source_and_not_taken_as_shipped() {
    needs!("g++");
    let task = export(2, "Batch", r#"["grader", ["", ""], "comparator"]"#);
    task.write("checker/checker.cpp", checker("0.125")).script("checker/checker", "echo 1");
    assert_eq!(scores(&task.grade(&["solutions/incorrect/small.cpp"])), [30.0, 8.75]);
}

#[test]
#[ignore = "slow"]
fn a_communication_export_links_its_stub() {
    needs!("g++");
    let task = export(2, "Communication", r#"[2, "stub", "std_io"]"#);
    let manager = r#"#include <fstream>
        #include <iostream>
        int main(int count, char** v) {
          int a, b, sum, right = 0;
          std::cin >> a >> b;
          for (int i = 1; i < count; i += 2) {
            std::ofstream to(v[i + 1]);
            std::ifstream from(v[i]);
            to << a << ' ' << b << std::endl;
            right += from >> sum && sum == a + b;
          }
          std::cout << (right == 2);
        }"#;
    task.write("graders/manager.cpp", manager).script("graders/manager", "echo 1");
    assert_eq!(scores(&task.grade(&["solutions/incorrect/small.cpp"])), [30.0, 0.0]);
}

#[test]
fn labels_are_taken_loosely() {
    needs!("g++");
    let task = export(2, "Batch", r#"["grader", ["", ""], "diff"]"#);
    task.write("solutions/correct/part-one.cpp", SMALL_ONLY)
        .write("solutions/time_limit/fast.cpp", RIGHT);
    let output = task.grader(&["verify"]);
    output
        .exits(0)
        .says("part-one.cpp, 01-full: expected correct, got wrong answer on hack")
        .says("fast.cpp is labelled time_limit");
    assert!(!output.stdout.contains("small.cpp is") && !output.stdout.contains("small.cpp,"));
    task.write("tests/hack.out", "71\n")
        .grader(&["verify"])
        .exits(2)
        .says("on hack the model gets wrong answer");
}

#[test]
fn an_incomplete_copy_scores_only_on_request() {
    needs!("g++");
    let task = export(2, "Batch", r#"["grader", ["", ""], "diff"]"#);
    std::fs::remove_file(task.path("tests/hack.in")).unwrap();
    task.grader(&["run"]).refuses("tests/hack.in");
    task.grader(&["run", "--skip-incomplete"])
        .exits(0)
        .says("missing test files: 01-full")
        .says("30/- = 30");
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    for (task, words) in [
        (export(2, "TwoSteps", "[]"), "`TwoSteps` is not supported"),
        (export(3, "Batch", "[]"), "protocol_version 3"),
        (export(2, "Batch", r#"["grader", ["input.txt", ""], "diff"]"#), "input.txt"),
        (export(2, "Communication", "[1]"), "graders/manager.cpp"),
        (export(2, "Batch", "[,]"), "line 1 column"),
    ] {
        task.grader(&["run"]).refuses(words);
    }
    let task = export(2, "Batch", "[]");
    task.grader(&["add", "tests/hack.in"]).refuses("only in a folder with a subtasks.toml");
    task.write("subtasks/02-out.json", r#"{"score": 1, "testcases": ["../../secret"]}"#)
        .grader(&["run"])
        .refuses("cannot be a name");
}

#[test]
#[ignore = "slow"]
fn a_source_folder_brings_its_validators() {
    needs!("g++");
    let task = with_tests();
    task.write(
        "problem.json",
        r#"{"name": "add", "type": "Batch", "time_limit": 10, "memory_limit": 256}"#,
    );
    task.write(
        "subtasks.json",
        r#"{"subtask_sensitive_validators": ["valid.sh {subtask}"], "subtasks": {
        "small": {"index": 0, "score": 30}, "full": {"index": 1, "score": 70, "validators": []}}}"#,
    );
    task.write(
        "solutions.json",
        r#"{"right.cpp": {"verdict": "model_solution"},
        "small.cpp": {"verdict": "incorrect", "except": {"small": "correct"}}}"#,
    );
    task.write("grader/cpp/grader.cpp", GRADER_CPP).write("grader/cpp/add.h", "int add(int, int);");
    task.write("solution/right.cpp", RIGHT)
        .write("solution/small.cpp", SMALL_ONLY)
        .write("checker/checker.cpp", checker("0"));
    task.script(
        "validator/valid.sh",
        "read a b; [ $1 = full ] || [ $a -lt 10 ] || { echo a is large >&2; exit 1; }",
    );
    task.grader(&["run"]).refuses("neither tests/mapping nor gen/data");
    task.write("tests/mapping", "small 0-01\nfull 0-01\nfull hack\n").grader(&["verify"]).exits(0);
    assert_eq!(scores(&task.grade(&["solution/small.cpp"])), [30.0, 0.0]);
    task.write("tests/mapping", "small hack\nfull hack\n")
        .grader(&["verify"])
        .exits(2)
        .says("hack is not valid for `small`: a is large");
}

const ASKING_MANAGER: &str = r#"#include <cstdio>
    int main(int, char** v) {
      int a, b, sum = -1;
      FILE *to = fopen(v[2], "a"), *from = fopen(v[1], "r");
      scanf("%d %d", &a, &b), fprintf(to, "%d %d\n", a, b), fflush(to), fscanf(from, "%d", &sum);
      puts(sum == a + b ? "1" : "0");
    }"#;

/// As [`GRADER_CPP`], on the named pipes that are its arguments.
fn stub_on_pipes() -> String {
    let open =
        "int main(int, char** v) { freopen(v[1], \"r\", stdin); freopen(v[2], \"a\", stdout);";
    GRADER_CPP.replace("int main() {", open)
}

/// The same task as [`export`] gives, in the source layout. `keys` go into problem.json.
fn source_folder(keys: &str) -> Task {
    let task = with_tests();
    task.write(
        "problem.json",
        format!(r#"{{"name": "add", "time_limit": 10, "memory_limit": 256, {keys}}}"#),
    );
    task.write("subtasks.json", r#"{"subtasks": {"all": {"index": 0, "score": 100}}}"#);
    task.write("tests/mapping", "all 0-01\nall hack\n").write("right.cpp", RIGHT);
    task.write("grader/cpp/grader.cpp", GRADER_CPP).write("public/cpp/add.h", "int add(int, int);");
    task
}

#[test]
fn a_wiring_that_is_not_stated_is_found_out() {
    needs!("g++");
    let task = export(1, "communication", r#""""#);
    task.write("graders/manager.cpp", ASKING_MANAGER).write("graders/grader.cpp", stub_on_pipes());
    task.grader(&["run"]).exits(0);
    let task = source_folder(r#""type": "Communication""#);
    task.write("grader/manager.cpp", ASKING_MANAGER).grader(&["run", "right.cpp"]).exits(0);
}

#[test]
fn a_model_that_cannot_pass_the_first_test_is_the_packages_fault() {
    needs!("g++");
    let task = export(2, "Communication", r#"[1, "stub", "std_io"]"#);
    task.write("graders/manager.cpp", ASKING_MANAGER).write("graders/grader.cpp", stub_on_pipes());
    task.grader(&["run"]).exits(3).says("its own model solution gets");
}

#[test]
fn a_source_folders_parameters_are_honoured_or_refused() {
    let keys = r#""type": "Batch", "task_type_parameters": ["alone", ["", ""], "diff"]"#;
    source_folder(keys).script("sum.sh", SUM).grader(&["run", "sum.sh"]).exits(0);
    source_folder(&keys.replace(r#"["", "#, r#"["in.txt", "#)).grader(&["run"]).refuses("in.txt");
    source_folder(r#""type": "Communication", "user_io": "stdio""#)
        .grader(&["run"])
        .refuses("`stdio`");
}

#[test]
fn a_header_is_found_among_the_attachments() {
    needs!("g++");
    let task = export(1, "Batch", r#""{}""#);
    std::fs::remove_file(task.path("graders/add.h")).unwrap();
    task.write("attachments/cpp/add.h", "int add(int, int);").grader(&["run"]).exits(0);
}

#[test]
fn a_file_counts_only_for_a_subtask_that_takes_one() {
    let task = export(2, "BatchAndOutput", r#"["alone", ["", ""], "diff"]"#);
    task.write(
        "subtasks/01-full.json",
        r#"{"score": 70, "testcases": ["hack"], "output_optional": true}"#,
    );
    task.write("../mine/output_0-01.txt", "7\n").write("../mine/output_hack.txt", "70\n");
    let graded = task.grade(&["../mine"]);
    assert_eq!(scores(&graded), [0.0, 70.0]);
    graded.tests[0].is(WrongAnswer, "takes no output file");
}

#[test]
fn as_in_cms_a_solution_can_make_no_file() {
    let task = export(2, "Batch", r#"["alone", ["", ""], "diff"]"#);
    task.judge_script("(echo > note) 2> /dev/null || echo 7", &[]).is_accepted();
}

#[test]
fn no_file_of_a_package_is_replaced_by_a_report() {
    let task = export(2, "Batch", r#"["alone", ["", ""], "diff"]"#);
    task.script("sum.sh", SUM).grader(&["run", "sum.sh", "--json", "saved.json"]).exits(0);
    let before = task.snapshot();
    for file in ["problem.json", "subtasks/00-small.json"] {
        task.grader(&["run", "sum.sh", "--json", file]).refuses("would be lost");
        task.grader(&["report", "saved.json", "--json", file]).refuses("would be lost");
    }
    assert_eq!(task.snapshot(), before);
}
