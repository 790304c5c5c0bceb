//! Each hint, with its evidence and without it.

use crate::support::*;

#[track_caller]
fn hints(task: &Task, file: &str, source: &str, flags: &[&str]) -> String {
    task.write(file, source);
    task.grade(&[&[file], flags].concat()).hints.join("\n")
}

#[test]
#[ignore = "slow"]
fn slips_in_c() {
    needs!("gcc");
    let task = Task::sum("");
    let open = "freopen(\"in.txt\", \"r\", stdin);";
    let sum = "int a = 0, b = 0; scanf(\"%d %d\", &a, &b); printf(\"%d\\n\", a + b);";
    for (body, hint) in [
        (format!("{open} {sum}"), "Line 3 opens a file with freopen"),
        (
            format!("#ifndef ONLINE_JUDGE\n{open}\n#endif\n{sum}"),
            "ONLINE_JUDGE is not defined for this task, so line 4",
        ),
        (format!("puts(\"here\"); {sum}"), "other text too"),
        (format!("printf(\"Enter n: \"); {sum}"), "other text too"),
        ("puts(\"6\\n7\\n8\");".into(), ""),
        (format!("if (0) {open}\ngetchar(); puts(\"8\");"), ""),
        ("#define OUT freopen(\"o\", \"w\", stdout)\ngetchar(); OUT;".into(), "Line 3 opens"),
        ("#include \"debug.h\"".into(), "Line 3 includes \"debug.h\""),
        ("*(volatile int*)0 = 1;".into(), "--debug"),
        (format!("#ifdef LOCAL\n{open}\n#endif\n// {open}\nputs(\"8\");"), ""),
        ("#ifndef ONLINE_JUDGE\nint unused;\n#endif\nputs(\"8\\n9\");".into(), ""),
    ] {
        let said =
            hints(&task, "a.c", &format!("#include <stdio.h>\nint main(void) {{\n{body}\n}}"), &[]);
        assert!(said.contains(hint) && said.is_empty() == hint.is_empty(), "{body}: {said}");
    }
}

#[test]
fn slips_in_python() {
    needs!("python3");
    let task = Task::sum("");
    let threaded = "import threading\nthreading.Thread(target=lambda: 1 / 0).start()";
    assert!(hints(&task, "a.py", threaded, &[]).contains("second thread"));
    assert_eq!(hints(&task, "a.py", "import helper", &[]), "");
    assert!(hints(&task, "a.py", "open('sum.in')", &[]).contains("Line 1 opens a file"));
    task.write("helper.py", "");
    assert!(hints(&task, "a.py", "import helper", &[]).contains("imports helper.py"));
}

#[test]
#[ignore = "slow"]
fn a_question_that_was_never_flushed() {
    needs!("gcc");
    let task = Task::sum("[manager]\nprogram = 'manager.sh'\nkind = 'kattis'");
    task.script("manager.sh", "read question; read more; exit 43");
    for (flush, is_named) in [("", true), ("fflush(stdout);", false)] {
        let source = c_program(&format!("printf(\"?\\n\"); {flush} getchar();"));
        assert_eq!(
            hints(&task, "a.c", &source, &["--time-limit", "50ms"]).contains("never flushes"),
            is_named
        );
    }
}

#[test]
fn a_function_is_suggested_only_if_it_would_pass() {
    needs!("gcc");
    let task = Task::sum("[[stub]]\nlanguage = 'c'\nfiles = ['stub.c']");
    task.write(
        "stub.c",
        "#include <stdio.h>\nint add(int, int);\nint main(void) { printf(\"%d\\n\", add(3, 4)); }",
    );
    for (function, is_named) in [
        ("", false),
        ("int add(int a, int b) { return a - b; }", false),
        ("int add(int a, int b) { return a + b; }", true),
    ] {
        let said = hints(&task, "a.c", &format!("{function}\nint main(void) {{ return 0; }}"), &[]);
        assert_eq!(said.contains("--interface function"), is_named, "{function}");
    }
}
