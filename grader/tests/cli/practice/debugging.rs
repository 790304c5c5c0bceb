//! `--debug`, and messages that name the user's own file.

use grader::report::Verdict::*;

use crate::support::*;

#[test]
#[ignore = "slow"]
fn a_debug_run_leads_with_the_cause_and_the_line() {
    let task = Task::sum("");
    for (tool, file, source, cause) in [
        (
            "g++",
            "mine.cpp",
            "#include <vector>\nint main() {\n  return std::vector<int>(2)[5];\n}",
            "out-of-bounds index 5",
        ),
        (
            "gcc",
            "mine.c",
            "int main(int count, char** words) {\n  int big = 2147483647;\n  return big + count;\n}",
            "signed integer overflow",
        ),
        (
            "gcc",
            "deep.c",
            "int f(int n) {\n\n  return f(n + 1) * f(n - 1); } int main(void) { return f(0); }",
            "recursion is too deep",
        ),
        (
            "rustc",
            "mine.rs",
            "fn main() {\n  let big = std::hint::black_box(i32::MAX);\n  println!(\"{}\", big + 1);\n}",
            "with overflow",
        ),
        ("python3", "mine.py", "def f():\n    pass\n    return [][1]\nf()\n", "IndexError"),
        (
            "javac",
            "Mine.java",
            "class A {\n  public static void main(String[] a) {\n    a[3] = null;\n  }\n}",
            "IndexOutOfBounds",
        ),
        (
            "mcs",
            "mine.cs",
            "class A {\n  static void Main(string[] a) {\n    a[3] = null;\n  }\n}",
            "IndexOutOfRange",
        ),
        (
            "fpc",
            "mine.pas",
            "var a: array[1..2] of longint; i: longint;\nbegin read(i);\n  a[i] := 1;\nend.",
            "out of range",
        ),
    ] {
        if has(tool) {
            let result = task.judge(file, source, &["--debug", "--memory-limit", "256MiB"]);
            result.is(RuntimeError, cause);
            let line = if file == "deep.c" { "" } else { "3: " };
            assert!(result.message.starts_with(&format!("{file}:{line}")), "{result:#?}");
        }
    }
}

#[test]
fn a_report_says_that_it_was_a_debug_run_and_does_not_merge_with_others() {
    let task = Task::sum("");
    task.script("a.sh", SUM).script("b.sh", SUM);
    task.grader(&["run", "a.sh", "--debug", "--json", "a.json", "--html", "a.html"])
        .exits(0)
        .says("Debug run")
        .says("100 s");
    assert!(
        task.read("a.json").contains("\"debug\": true")
            && task.read("a.html").contains("Debug run")
    );
    task.grader(&["run", "b.sh", "--json", "b.json"]).exits(0);
    task.grader(&["report", "a.json", "b.json"]).refuses("a debug run and an ordinary run");
}

#[test]
fn compilers_and_stack_traces_name_the_users_file() {
    let task = Task::sum("");
    if has("gcc") {
        task.write("my dir/try 1.c", "int main(void) { return x; }");
        let log = task.grade(&["my dir/try 1.c"]).compile.log;
        assert!(log.contains("my dir/try 1.c:1:") && !log.contains("solution.c"), "{log}");
    }
    needs!("python3");
    let source = "import json, sys\nprint('noise\\n' * 50, file=sys.stderr)\njson.loads('{')\n";
    let stderr = task.judge("mine.py", source, &[]).excerpts.unwrap().stderr;
    assert!(
        stderr.contains("File \"mine.py\", line 3") && stderr.contains("JSONDecodeError"),
        "{stderr}"
    );
}
