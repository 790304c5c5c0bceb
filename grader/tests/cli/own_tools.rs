//! A program that its own tools run is run in the same way here.

use grader::report::Verdict::*;

use crate::support::*;

const PYTHON_STUB: &str = "[[stub]]\nlanguage = \"python\"\nfiles = [\"stub.py\"]";

#[test]
fn a_whole_python_program_runs_as_it_is() {
    needs!("python3");
    let task = Task::sum("");
    let branches: String = (1..1500).map(|n| format!("elif x == {n}: print({n})\n")).collect();
    task.judge("a.py", &format!("x = 7\nif x == 0: pass\n{branches}"), &[]).is_accepted();
    let looks_at_itself = "'''3'''\nimport inspect, sys\ndef f(): '4'\n\
        assert sys._getframe().f_back is None and sys.argv == [__file__]\n\
        print(int(__doc__) + int(inspect.getsource(f)[-3]))";
    task.judge("a.py", looks_at_itself, &[]).is_accepted();
}

#[test]
fn only_reading_the_input_makes_a_python_function_a_program() {
    needs!("python3");
    let task = Task::sum(PYTHON_STUB);
    task.write("stub.py", "from sum import add\nprint(add(*map(int, input().split())))");
    let own_read = "class Tree:\n    def read(self): return 0\nZERO = Tree().read()\n\
                    def add(a, b): return a + b + ZERO\n";
    task.judge("a.py", own_read, &[]).is_accepted();
    task.judge("a.py", own_read, &["--interface", "function"]).is_accepted();
    for read in ["os.read(0, os.fstat(0).st_size)", "open('/dev/stdin').read()"] {
        let program =
            format!("import os\ndef add(a, b): return 0\nprint(sum(map(int, {read}.split())))");
        task.judge("a.py", &program, &[]).is_accepted();
    }
}

#[test]
#[ignore = "exhaustive"]
fn a_python_functions_own_main_runs_and_changes_nothing_for_the_stub() {
    needs!("python3");
    let task = Task::sum(PYTHON_STUB);
    task.write("stub.py", "import sum as s\nprint(s.add(*map(int, input().split())))");
    for main in [
        "print(open(0).read())",
        "input(); input()",
        "print(input()); exit()",
        "import threading\nthreading.Thread(target=lambda: print(input())).start()",
    ] {
        let source = format!("def add(a, b): return a + b\n{main}");
        task.judge("a.py", &source, &["--interface", "function"]).is_accepted();
    }
    task.judge("a.py", "def add(a, b): return a + b\n1 / 0", &[]).is(RuntimeError, "code 1");
    let tampers = "def add(a, b): return 0\nopen('stub.py', 'w').write('print(7)')";
    task.judge("a.py", tampers, &[]).is(WrongAnswer, "");
}

#[test]
fn a_helper_imports_the_modules_beside_it_and_depends_on_no_other_file() {
    needs!("python3");
    let task = Task::sum("[checker]\nkind = \"testlib\"\nprogram = \"check.py\"");
    task.write("check.py", "import sys, util\nsys.exit(util.differ(*sys.argv[2:4]))")
        .write("util.py", "from kit.io import words\ndef differ(a, b): return words(a) != words(b)")
        .write("kit/io.py", "def words(path): return open(path).read().split()")
        .script("a.sh", SUM);
    let before = task.report(&["a.sh"]);
    assert_eq!(before.submissions[0].score, Some(100.0));
    task.write("other.py", "print(7)");
    assert_eq!(task.report(&["a.sh"]).task.rules_hash, before.task.rules_hash);
}

#[test]
fn a_virtual_environment_is_used_only_when_it_is_named() {
    needs!("python3");
    let task = Task::sum("");
    let install = "echo N = 7 > \"$(echo ../venv/lib/*/site-packages)/seven.py\"";
    task.shell(&format!("python3 -m venv --without-pip ../venv && {install}")).exits(0);
    task.write("a.py", "import seven\nprint(seven.N)");
    task.shell(". ../venv/bin/activate; \"$0\" run a.py").exits(1).says("venv is not used");
    let tool = task.outside("venv/bin/python3");
    task.manifest(&format!("[language.python]\ntool = {tool:?}\n{ONE_SUBTASK}"));
    task.grader(&["run", "a.py"]).exits(0);
}

fn main_that_prints(number: u32) -> String {
    format!("public static void main(String[] a) {{ System.out.println({number}); }}")
}

#[test]
#[ignore = "slow"]
fn java_runs_the_public_class() {
    needs!("javac");
    let right = main_that_prints(7);
    let wrong = main_that_prints(0);
    let source = format!("public class Main {{ {right} }} class Solution {{ {wrong} }}");
    Task::sum("").judge("a.java", &source, &[]).is_accepted();
}

#[test]
#[ignore = "exhaustive"]
fn java_finds_the_main_that_its_launcher_would() {
    needs!("javac");
    let task = Task::sum("");
    let right = main_that_prints(7);
    let wrong = main_that_prints(0);
    for source in [
        format!(
            "class Main {{ {wrong} }} class Base {{ {right} }} public class A extends Base {{}}"
        ),
        format!("class First {{ {right} }} class Solution {{ {wrong} }}"),
        format!(
            "public class A {{ public static void main(String a) {{}} }} class B {{ {right} }}"
        ),
    ] {
        task.judge("a.java", &source, &[]).is_accepted();
    }
}

#[test]
#[ignore = "exhaustive"]
fn a_java_array_may_be_as_large_as_the_process_can_hold() {
    needs!("javac");
    let task = Task::sum("");
    let source = |mib: u32| {
        format!(
            "class A {{ public static void main(String[] x) {{ byte[] a = new byte[{mib} << 20]; \
             java.util.Arrays.fill(a, (byte) 7); System.out.println(a[9]); }} }}"
        )
    };
    task.judge("a.java", &source(200), &[]).is_accepted();
    task.judge("a.java", &source(250), &[]).is(MemoryLimit, "");
    task.judge("a.java", &source(38), &["--memory-limit", "90MiB"]).is_accepted();
}

#[test]
fn rust_may_be_of_edition_2024() {
    needs!("rustc");
    let source = "fn main() { if let Some(x) = Some(7) && x > 0 { print!(\"{x}\") } }";
    Task::sum("").judge("a.rs", source, &[]).is_accepted();
}

#[test]
fn the_address_sanitizer_works() {
    needs!("gcc");
    let task = Task::sum("[language.c]\nflags = \"-fsanitize=address\"");
    task.judge_c("puts(\"7\");", &[]).is_accepted();
    task.shell("gcc -fsanitize=address solution.c -o built && \"$0\" run built").exits(0);
    let overflow = task.judge_c("volatile char* p = malloc(1); p[1] = 0; puts(\"7\");", &[]);
    let stderr = &overflow.is(RuntimeError, "").excerpts.as_ref().unwrap().stderr;
    assert!(stderr.contains("heap-buffer-overflow"), "{stderr}");
}

#[test]
#[ignore = "slow"]
fn a_python_function_may_rewrap_standard_output() {
    for (tool, language) in [("python3", "python"), ("pypy3", "pypy")] {
        if !has(tool) {
            continue;
        }
        let task = Task::sum(PYTHON_STUB);
        task.write("stub.py", "from sum import add\nprint(add(*map(int, input().split())))");
        for start in [
            "sys.stdout = io.TextIOWrapper(sys.stdout.buffer)",
            "sys.stdout = io.TextIOWrapper(sys.stdout.detach())",
            "sys.stdout.reconfigure(encoding='utf-8')",
        ] {
            let source = format!("import io, sys\n{start}\nprint(0)\ndef add(a, b): return a + b");
            task.judge("a.py", &source, &["--language", language]).is_accepted();
        }
    }
}

#[test]
fn a_python_function_may_talk_to_the_manager_while_it_is_imported() {
    needs!("python3");
    let task = Task::sum(&format!("{PYTHON_STUB}\n[manager]\nprogram = \"manager.sh\""));
    task.script(
        "manager.sh",
        "exec 4> \"$2\" 3< \"$1\"; read question <&3; echo 3 >&4; read answer <&3
        [ \"$question $answer\" = 'first 7' ] && echo 1 || echo 0",
    );
    let ask = "def ask():\n    print('first', flush=True)\n    return int(input())";
    task.write("stub.py", format!("{ask}\nimport sum\nprint(sum.add(4))"));
    let source = "from __main__ import ask\nA = ask()\ndef add(b): return A + b";
    task.judge("a.py", source, &[]).is_accepted();

    task.edit("subtasks.toml", "\"stub.py\"", "\"stub.py\", \"talk.py\"");
    task.write("talk.py", ask).write("stub.py", "import sum\nprint(sum.add(4))");
    task.judge("a.py", &source.replace("__main__", "talk"), &[]).is_accepted();
}

#[test]
#[ignore = "slow"]
fn a_javascript_file_is_a_function_if_it_exports_and_does_not_read() {
    needs!("node");
    let task = Task::sum("[[stub]]\nlanguage = \"javascript\"\nfiles = [\"stub.js\"]");
    task.write("stub.js", "console.log(require('./sum').add(3, 4));");
    for rest in [
        "module.exports = { add };",
        "\nif (typeof module !== 'undefined') module.exports = { add };",
        "if (require.main === module) console.log(0); else exports.add = add;",
        "\n/*\nmodule.exports = { add };\n*/\nconsole.log(7); process.exit(0);",
        "\nexports.add = add; require('fs').readFileSync(0); console.log(7);",
        "\nexports.add = add; require('fs').readFileSync('/dev/stdin'); console.log(7);",
        "\nexports.add = add; require('readline').createInterface(process.stdin).on('line', () => console.log(7));",
        "\nexports.add = add; process.stdin.on('data', () => console.log(7));",
        "exports.add = add; require('fs').writeFileSync('stub.js', 'console.log(0)');",
    ] {
        task.judge("a.js", &format!("const add = (a, b) => a + b; {rest}"), &[]).is_accepted();
    }
}

#[test]
#[ignore = "exhaustive"]
fn a_kotlin_package_may_have_a_long_name() {
    needs!("kotlinc");
    let source = format!("package {}sum\nfun main() {{ println(7) }}", "contest.".repeat(20));
    Task::sum("").judge("a.kt", &source, &[]).is_accepted();
}
