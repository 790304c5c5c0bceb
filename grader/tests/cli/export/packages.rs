//! What a package has besides its scores.

use super::*;

#[test]
#[ignore = "slow"]
fn the_templates_jury_and_validators_work_in_every_layout() {
    needs!("g++");
    let task = Task::init(&[]).with_shared_cache();
    task.write("statement.md", "See sum.png.")
        .write("sum.png", "")
        .write("attachments/sum.cpp", "");
    for layout in ALL {
        let place = format!("../{layout}");
        let output = task.grader(&["export", layout, &place, "--check", "--time-limit=20s"]);
        output.exits(0).says("overflow.cpp    40       40");
        assert_eq!(output.stderr.contains("wants the statement"), layout != "native");
        task.grader(&["verify", "--task", &place]).exits(0).says("2 inputs valid");
    }
    for file in [
        "kattis/problem_statement/sum.png",
        "kattis/attachments/sum.cpp",
        "kattis/data/sample/1-example.in",
        "kattis/submissions/partially_accepted/overflow.cpp",
        "cms/statement/statement.md",
        "cms/att/sum.cpp",
        "native/statement/statement.md",
    ] {
        assert!(task.outside(file).is_file(), "{file}");
    }
    // Three numbers are too many for the first subtask only.
    for (place, file) in [("kattis", "data/sample/1-example.in"), ("cms", "input/input0.txt")] {
        task.write(&format!("../{place}/{file}"), "3\n1 1 1\n");
        task.grader(&["verify", "--task", &format!("../{place}")])
            .exits(2)
            .says("expected n, from 1 to 2");
    }
}

#[test]
#[ignore = "slow"]
fn nothing_is_overwritten_and_a_package_that_fails_is_not_left() {
    needs!("g++");
    let task = task_with("checker = { kind = 'cms', program = 'check.cpp' }");
    // The adapter's headers declare a function of this name.
    task.write("check.cpp", "int pipe; int main() { __builtin_puts(\"1\"); }");
    export(&task, "kattis").exits(2).says("nothing was written, since the package fails");
    assert_eq!(std::fs::read_dir(task.outside("")).unwrap().count(), 3);
    task.write("../cms/mine.txt", "");
    export(&task, "cms").refuses("is not an empty folder");
    task.grader(&["export", "native", "testdata/a/copy"]).refuses("the task's own tests");
}

#[test]
#[ignore = "exhaustive"]
fn shortcuts_functions_are_linked_in_every_layout() {
    needs!("g++");
    let task = Task::init(&["shortcut"]).with_shared_cache();
    // The examples need no generator, and are enough to show that a function is linked.
    task.shell("find testdata -type f ! -name 'example-*' -delete").exits(0);
    let manifest = task.read("subtasks.toml");
    let stubs =
        &manifest[manifest.find("[[stub]]").unwrap()..manifest.find("[[submission]]").unwrap()];
    let mut small =
        format!("name = 'shortcut'\ntime_limit = '20s'\nmemory_limit = '256MiB'\n{stubs}");
    small += "[[subtask]]\nname = 'subtask1'\npoints = 9\n";
    for (tool, extension) in [
        ("g++", "cpp"),
        ("gcc", "c"),
        ("rustc", "rs"),
        ("javac", "java"),
        ("fpc", "pas"),
        ("python3", "py"),
    ] {
        if has(tool) {
            small += &format!(
                "[[submission]]\npath = '.spoilers/full/linear.{extension}'\nexpect = 'accepted'\n"
            );
        }
    }
    task.write("subtasks.toml", small);
    for layout in ALL {
        let output = task.grader(&["export", layout, &format!("../{layout}"), "--check"]);
        output.exits(0).says("linear.cpp");
        assert!(
            !output.stdout.contains(" 0\n") && !output.stderr.contains("left out"),
            "{output:?}"
        );
    }
}

#[test]
fn a_model_that_cannot_be_judged_stops_the_export() {
    let task = task_with("model = 'sum.c'\nchecker = { kind = 'cms', program = 'check.sh' }");
    task.script("check.sh", "exit 1");
    needs!("gcc");
    task.write("sum.c", c_program("puts(\"2\");"));
    export(&task, "native").exits(2).says("the model does not pass");
    assert!(!task.outside("native").exists());
}

#[test]
#[ignore = "exhaustive"]
fn a_java_program_gets_the_class_name_that_cms_runs() {
    needs!("javac");
    let task = task_with("model = 'Adder.java'");
    task.write(
        "Adder.java",
        "class Unused {}\npublic class Adder { public static void main(String[] args) {\n\
         System.out.println(2 * new java.util.Scanner(System.in).nextInt()); } }",
    );
    export(&task, "cms").exits(0).says("and 1 jury solution.");
    assert!(task.read("../cms/sol/solution.java").contains("public class sum {"));
}

#[test]
fn a_jury_solution_keeps_the_macros_that_it_tests() {
    needs!("gcc");
    let task = task_with("model = 'sum.c'\nchecker.kind = 'tokens'");
    let body = "int a;\n#ifdef EVAL\nscanf(\"%d\", &a); printf(\"%d\", 2 * a);\n#endif";
    task.write("sum.c", c_program(body));
    let output = task.grader(&["export", "kattis", "../kattis", "--check"]);
    output.exits(0).says("sum.c      100      100");
}
