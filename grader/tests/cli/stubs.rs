//! A broken stub is the task's fault, and a broken solution never is.

use crate::support::*;

struct Case {
    language: &'static str,
    extension: &'static str,
    right: &'static str,
    /// Solutions that do not build with the sound stub.
    wrong: &'static [&'static str],
    stub: &'static str,
    /// Each is a part of the stub, and what replaces it to break the stub.
    damage: &'static [(&'static str, &'static str)],
}

impl Case {
    fn is_blamed_rightly(&self) {
        let Self { language, extension, .. } = self;
        let stub = format!("stub.{extension}");
        let file = format!("a.{extension}");
        let task = Task::sum(&format!("[[stub]]\nlanguage = {language:?}\nfiles = [{stub:?}]"));
        task.write(&stub, self.stub).judge(&file, self.right, &[]).is_accepted();
        for wrong in self.wrong {
            task.write(&file, wrong).grader(&["run", &file]).exits(1).says("compile error");
        }
        for (from, to) in self.damage {
            task.write(&file, self.right).write(&stub, self.stub).edit(&stub, from, to);
            task.grader(&["run", &file]).refuses(&format!("the stub {stub} does not compile"));
        }
    }
}

#[test]
fn a_header_that_both_include_is_the_tasks_to_bring() {
    needs!("gcc");
    let task = Task::sum("[[stub]]\nlanguage = \"c\"\nfiles = [\"stub.c\"]");
    task.write("a.c", "#include \"sum.h\"\nint add(void) { return 7; }");
    task.write("stub.c", "#include \"sum.h\"\nint main() { return add(); }");
    task.grader(&["run", "a.c"]).refuses("the stub stub.c does not compile");
    task.write("stub.c", "int add(void);\nint main() { return add(); }");
    task.grader(&["run", "a.c"]).exits(1).says("compile error");
}

#[test]
#[ignore = "slow"]
fn a_stub_that_includes_the_solution_is_not_blamed_for_it() {
    needs!("gcc");
    Case {
        language: "c",
        extension: "c",
        right: "static int seven = 7;",
        wrong: &["static int eight;"],
        stub: "#include <stdio.h>\n#include \"sum.c\"\nint main() { printf(\"%d\", seven); }",
        damage: &[("<stdio.h>", "\"absent.h\"")],
    }
    .is_blamed_rightly();
}

#[test]
fn python() {
    needs!("python3");
    Case {
        language: "python",
        extension: "py",
        right: "def add(a, b): return a + b",
        wrong: &["def add("],
        stub: "import os\nfrom sum import add\nprint(add(3, 4))",
        damage: &[("import os", "import absent"), ("4))", "4)")],
    }
    .is_blamed_rightly();
}

const RUST: Case = Case {
    language: "rust",
    extension: "rs",
    right: "pub fn add(a: i32, b: i32) -> i32 { a + b }",
    wrong: &["pub fn add(", "pub fn other() {}", "pub fn add() {}"],
    stub: "extern crate sum;\nfn main() { print!(\"{}\", sum::add(3, 4)); }",
    damage: &[("fn main", "mod absent; fn main"), ("4));", "4);"), ("3,", "three,")],
};

#[test]
#[ignore = "exhaustive"]
fn rust() {
    needs!("rustc");
    RUST.is_blamed_rightly();
    for stub in [
        "extern crate sum;\nuse sum::*;\nfn main() { print!(\"{}\", add(3, 4)); }",
        "use sum::add;\nfn main() { print!(\"{}\", add(3, 4).pow(1)); }",
    ] {
        Case { stub, damage: &[], ..RUST }.is_blamed_rightly();
    }
}

#[test]
#[ignore = "exhaustive"]
fn under_landlock_1_a_rust_function_builds_or_is_a_judge_error() {
    needs!("rustc");
    let task = Task::sum("[[stub]]\nlanguage = \"rust\"\nfiles = [\"stub.rs\"]");
    task.write("stub.rs", RUST.stub).write("a.rs", RUST.right);
    task.judge("whole.rs", "fn main() { print!(\"7\") }", &["--landlock-abi", "1"]).is_accepted();
    let graded = task.grade(&["a.rs", "--landlock-abi", "1"]);
    let doctor = task.doctor(&["rustc"], &["--landlock-abi", "1"]).stdout;
    let row = doctor.lines().find(|line| line.trim().starts_with("rust")).unwrap();
    assert_eq!(graded.score, (!row.contains("whole programs only")).then_some(100.0), "{row}");
    assert!(graded.error.is_none_or(|error| error.contains("Landlock 1 denies")));
}

#[test]
#[ignore = "exhaustive"]
fn java() {
    needs!("javac");
    const JAVA: Case = Case {
        language: "java",
        extension: "java",
        right: "public class sum { int add(int a, int b) { return a + b; } }",
        wrong: &["public class sum {", "class other {}"],
        stub: "class stub { public static void main(String[] x) { System.out.println(new sum().add(3, 4)); } }",
        damage: &[("3,", "Absent.THREE,"), ("4));", "4))")],
    };
    JAVA.is_blamed_rightly();
    let stub =
        "class stub { public static void main(String[] x) { System.out.println(Other.N); } }";
    Case { stub, right: "class Other { static int N = 7; }", damage: &[], ..JAVA }
        .is_blamed_rightly();
}

#[test]
fn pascal() {
    needs!("fpc");
    Case {
        language: "pascal",
        extension: "pas",
        right: "unit sum; interface type T = longint; function add(a, b: T): T;\nimplementation function add(a, b: T): T; begin add := a + b end; end.",
        wrong: &["unit sum;", "unit sum; interface implementation end."],
        stub: "uses sum;\nvar x: T;\nbegin\nx := add(3, 4);\nwriteln(x);\nend.",
        damage: &[("uses sum", "uses sum, absent"), ("writeln(x)", "writeln(x")],
    }
    .is_blamed_rightly();
}

#[test]
#[ignore = "exhaustive"]
fn go() {
    needs!("go");
    Case {
        language: "go",
        extension: "go",
        right: "package main\nfunc add(a, b int) int { return a + b }",
        wrong: &["package main\nfunc add(", "package main"],
        stub: "package main\nimport \"fmt\"\nfunc main() { a := 3; fmt.Println(add(a, 4)) }",
        damage: &[("import", "import \"absent\"\nimport"), ("4))", "4)")],
    }
    .is_blamed_rightly();
}

#[test]
#[ignore = "exhaustive"]
fn kotlin() {
    needs!("kotlinc");
    Case {
        language: "kotlin",
        extension: "kt",
        right: "fun add(a: Int, b: Int) = a + b",
        wrong: &["fun other() {}"],
        stub: "fun main() { println(add(3, 4)) }",
        damage: &[("4))", "4)")],
    }
    .is_blamed_rightly();
}

#[test]
#[ignore = "exhaustive"]
fn csharp() {
    needs!("mcs");
    Case {
        language: "csharp",
        extension: "cs",
        right: "class sum { public static int add(int a, int b) { return a + b; } }",
        wrong: &["class sum {", "class other {}"],
        stub: "using System;\nclass stub { static void Main() { Console.WriteLine(sum.add(3, 4)); } }",
        damage: &[("4));", "4))"), ("using System;", "using System; using System.Absent;")],
    }
    .is_blamed_rightly();
}

#[test]
#[ignore = "exhaustive"]
fn javascript() {
    needs!("node");
    Case {
        language: "javascript",
        extension: "js",
        right: "exports.add = (a, b) => a + b;",
        wrong: &["exports.add = ("],
        stub: "const fs = require('fs');\nconst sum = require('./sum');\nconsole.log(sum.add(3, 4));",
        damage: &[("'fs'", "'./absent'"), ("4));", "4);")],
    }
    .is_blamed_rightly();
}

#[test]
fn a_stub_check_that_crashes_does_not_blame_the_stub() {
    needs!("gcc");
    for check in ["kill -ABRT $$", "absent-tool"] {
        let task = Task::sum(&format!(
            "[language.c]\ncheck_stub = [\"sh -c '{check}'\"]\n\
             [[stub]]\nlanguage = \"c\"\nfiles = [\"stub.c\"]"
        ));
        task.write("stub.c", "int add(void);\nint main() { return add(); }").write("a.c", "");
        task.grader(&["run", "a.c"]).exits(3).says("the check of the stub stub.c crashed");
    }
}

#[test]
fn a_row_that_starts_mono_as_a_child_is_told_to_use_exec() {
    needs!("mcs");
    let row =
        "[language.csharp]\nprogram = [\"sh -c 'mcs {source} -out:out/program.exe && true'\"]";
    let task = Task::sum(row);
    task.write("a.cs", "class A { static void Main() { System.Console.WriteLine(7); } }");
    task.grader(&["run", "a.cs"]).exits(3).says("/proc/self/maps");
    task.edit("subtasks.toml", "'mcs", "'exec mcs");
    task.grader(&["run", "a.cs"]).exits(0);
}

fn own_main_is_ignored(language: &str, extension: &str, stub: &str, solution: &str) {
    let stub_file = format!("stub.{extension}");
    let file = format!("a.{extension}");
    let task = Task::sum(&format!("[[stub]]\nlanguage = {language:?}\nfiles = [{stub_file:?}]"));
    task.write(&stub_file, stub).judge(&file, solution, &["--interface", "function"]).is_accepted();
}

#[test]
fn a_csharp_function_may_have_a_main() {
    needs!("mcs");
    let stub = "// class Old { static void Main() {} }\nnamespace Task.Sum { class Stub {\n\
                class Reader { char c = '{'; string s = \"{\\\"\"; } /* } */\n\
                static void Main() { System.Console.WriteLine(sum.add(3, 4)); } } }";
    let solution =
        "class sum { public static int add(int a, int b) { return a + b; } static void Main() {} }";
    own_main_is_ignored("csharp", "cs", stub, solution);
}

#[test]
#[ignore = "exhaustive"]
fn a_kotlin_function_may_have_a_main() {
    needs!("kotlinc");
    let stub = "package task\nfun main() { println(add(3, 4)) }";
    let solution = "package task\nfun add(a: Int, b: Int) = a + b\nfun main() { println(0) }";
    own_main_is_ignored("kotlin", "kt", stub, solution);
}
