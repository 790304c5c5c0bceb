//! The forms in which contestants write Shortcut, each graded as it is.

use crate::support::*;

/// Shortcut's stubs, with one test whose answer shows that every argument arrived.
fn shortcut() -> Task {
    let task = Task::init(&["shortcut"]).with_shared_cache();
    let manifest = task.read("subtasks.toml");
    let stubs: String = manifest
        .split("\n[[")
        .filter(|table| table.starts_with("stub]]"))
        .map(|table| format!("[[{table}\n"))
        .collect();
    task.write("subtasks.toml", format!("name = \"shortcut\"\ntime_limit = \"10s\"\nmemory_limit = \"256MiB\"\n{ONE_SUBTASK}{stubs}"));
    task.test("all/a", "3 4000\n10 20\n100 200 300\n", "4323\n");
    task
}

const VALUE: &str = "n + l[1] + d[2] + c";

#[track_caller]
fn grades_as(task: &Task, interface: &str, file: &str, source: impl AsRef<[u8]>, flags: &[&str]) {
    task.write(file, &source);
    let graded = task.grade(&[&[file], flags].concat());
    let source = String::from_utf8_lossy(source.as_ref());
    assert_eq!(
        (graded.score, graded.compile.interface.as_deref()),
        (Some(100.0), Some(interface)),
        "{source}\n{graded:#?}"
    );
}

fn cpp(result: &str, lists: &str) -> String {
    format!(
        "#include <cstdint>\n#include <cstdio>\n#include <vector>\n{result} find_shortcut(int n, {lists}, int c) {{ return {VALUE}; }}\n"
    )
}

const VECTORS: &str = "std::vector<int> l, std::vector<int> d";

#[test]
#[ignore = "slow"]
fn cpp_functions_with_vectors_or_arrays() {
    needs!("g++");
    let task = shortcut();
    let with_header = format!("#include \"shortcut.h\"\n{}", cpp("long long", VECTORS));
    grades_as(&task, "function", "a.cpp", with_header, &[]);
    grades_as(&task, "function", "a.cpp", cpp("int64_t", "int l[], int d[]"), &[]);
}

#[test]
#[ignore = "exhaustive"]
fn cpp_functions_of_each_signature_with_and_without_the_header() {
    needs!("g++");
    let task = shortcut();
    for header in ["", "#include \"shortcut.h\"\n"] {
        for result in ["long long", "int64_t"] {
            for lists in [VECTORS, "int l[], int d[]"] {
                grades_as(
                    &task,
                    "function",
                    "a.cpp",
                    format!("{header}{}", cpp(result, lists)),
                    &[],
                );
            }
        }
    }
}

#[test]
#[ignore = "exhaustive"]
fn only_a_main_that_is_really_defined_makes_a_program() {
    needs!("g++");
    let task = shortcut();
    let function = cpp("long long", VECTORS);
    let decoys = [
        "#ifdef LOCAL\nint main() {}\n#endif",
        "/* int main() {} */",
        "namespace x { int main() { return 0; } }",
        "auto s = \"int main() {\";",
    ];
    grades_as(&task, "function", "a.cpp", format!("{function}{}\n", decoys.join("\n")), &[]);
    let hidden = "#include \"shortcut.h\"\n#include <cstdio>\n#define GLUE(a, b) a##b\nsigned GLUE(ma, in)() { puts(\"4323\"); }";
    grades_as(&task, "program", "a.cpp", hidden, &[]);
    grades_as(
        &task,
        "program",
        "a.cpp",
        format!("{}int main() {{ puts(\"4323\"); }}", function.replace(VALUE, "0")),
        &[],
    );
    grades_as(
        &task,
        "function",
        "a.cpp",
        format!("{function}int main() {{ puts(\"my own test\"); }}"),
        &["--interface", "function"],
    );
    task.grader(&["run", "a.cpp"]).exits(1).says("add --interface function");
    task.write("a.cpp", function)
        .grader(&["run", "a.cpp", "--interface", "program"])
        .exits(1)
        .says("main");
    task.write("a.cpp", "int other;").grader(&["run", "a.cpp"]).exits(1).says("find_shortcut");
}

#[test]
fn c() {
    needs!("gcc");
    let task = shortcut();
    let function = format!(
        "#include \"shortcut_c.h\"\nlong long find_shortcut(int n, int* l, int* d, int c) {{ return {VALUE}; }}\n"
    );
    grades_as(&task, "function", "a.c", &function, &[]);
    grades_as(
        &task,
        "function",
        "a.c",
        format!("{function}int main() {{ return 1; }}"),
        &["--interface", "function"],
    );
    grades_as(&task, "program", "a.c", c_program("puts(\"4323\");"), &[]);
}

#[test]
#[ignore = "slow"]
fn rust() {
    needs!("rustc");
    let task = shortcut();
    let function = "#![allow(unused)]\n// fn main() {}\npub fn find_shortcut(n: usize, l: &[i32], d: &[i32], c: i32) -> i64 { n as i64 + i64::from(l[1] + d[2] + c) }\n";
    grades_as(&task, "function", "a.rs", function, &[]);
    grades_as(
        &task,
        "function",
        "a.rs",
        format!("{function}fn main() {{}}"),
        &["--interface", "function"],
    );
    grades_as(&task, "program", "a.rs", "fn main() { print!(\"4323\") }", &[]);
}

#[test]
#[ignore = "slow"]
fn java() {
    needs!("javac");
    let task = shortcut();
    let class = |more: &str| {
        format!(
            "public class shortcut {{ long find_shortcut(int n, int[] l, int[] d, int c) {{ return {VALUE}; }} {more} }}"
        )
    };
    let main = "public static void main(String[] args) { System.out.println(4323); }";
    grades_as(
        &task,
        "function",
        "Attempt 2.java",
        format!("\u{feff}{}\r\n", class(&format!("/* {main} */"))),
        &[],
    );
    grades_as(
        &task,
        "function",
        "a.java",
        class(&main.replace("4323", "0")),
        &["--interface", "function"],
    );
    grades_as(&task, "program", "a.java", format!("class Main {{ {main} }}"), &[]);
}

#[test]
fn pascal() {
    needs!("fpc");
    let task = shortcut();
    let head = "function find_shortcut(n: longint; l, d: TIntArray; c: longint): int64;";
    let unit = format!(
        "{{ program x; }} unit shortcut;\ninterface\ntype TIntArray = array of longint;\n{head}\nimplementation\n{head}\nbegin find_shortcut := {VALUE} end;\nend.\n"
    );
    grades_as(&task, "function", "my unit.pas", unit, &[]);
    grades_as(
        &task,
        "program",
        "A.PAS",
        "program mine; { unit shortcut; } begin writeln(4323) end.",
        &[],
    );
}

#[test]
#[ignore = "slow"]
fn python() {
    needs!("python3");
    let task = shortcut();
    let function = format!(
        "import sys\ninput = sys.stdin.readline\nsys.setrecursionlimit(9999)\ndef find_shortcut(n, l, d, c):\n    return {VALUE}\n"
    );
    let read = "def numbers():\n    return list(map(int, input().split()))\n";
    let main = "n, c = numbers()\nprint(find_shortcut(n, numbers(), numbers(), c))\n";
    for unused in [
        "",
        "if __name__ == '__main__':\n    print(find_shortcut(0, 0, 0, 0))\n",
        "def timed(f):\n    return f\nfind_shortcut = timed(find_shortcut)\n",
        "class Fast:\n    def __init__(s, f):\n        s.read = lambda: f.read()\nfast = Fast(sys.stdin)\n",
        "print(find_shortcut(2, [1, 1], [1, 1, 1], 1))\n",
        "LOCAL = False\nif LOCAL:\n    input()\n",
        "'''\nprint(input())\n'''\n",
    ] {
        grades_as(&task, "function", "a.py", format!("{function}{unused}"), &[]);
    }
    grades_as(&task, "program", "a.py", format!("{function}{read}{main}"), &[]);
    let guarded = main.replace('\n', "; ");
    let guarded = format!("{function}{read}if __name__ == '__main__':\n    {guarded}\n");
    grades_as(&task, "program", "a.py", guarded, &[]);
    grades_as(
        &task,
        "function",
        "a.py",
        format!("{function}{read}{main}print('more')\n"),
        &["--interface", "function"],
    );
    grades_as(&task, "program", "a.py", "# def find_shortcut(n, l, d, c):\nprint(4323)\n", &[]);
    grades_as(
        &task,
        "program",
        "a.py",
        "def find_shortcut():\n    print(4323)\nif __name__ == '__main__':\n    find_shortcut()\n",
        &[],
    );
}

#[test]
#[ignore = "slow"]
fn odd_paths_and_encodings() {
    needs!("g++");
    let task = shortcut();
    let function = cpp("long long", VECTORS).replace('\n', "\r\n");
    grades_as(&task, "function", "my work/final $(v2) 'é'.cpp", format!("\u{feff}{function}"), &[]);
    grades_as(&task, "function", "./-o.CPP", utf16(&function), &[]);
    grades_as(&task, "function", "latin1.cc", [b"// caf\xe9\n", function.as_bytes()].concat(), &[]);
}
