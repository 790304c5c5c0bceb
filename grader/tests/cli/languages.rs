//! Whole programs in every language, and the table that describes them.

use grader::report::Verdict::*;

use crate::support::*;

#[test]
fn deep_recursion_works_in_native_languages() {
    let task = Task::sum("");
    let cpp = "#include <cstdio>\nint f(int n) { volatile int x = 1; return n ? (f(n - 1) + x) % 9 : 6; }\nint main() { printf(\"%d\", f(2000008)); }";
    let rust = "fn f(n: u32) -> u32 { if n == 0 { 6 } else { (std::hint::black_box(f(n - 1)) + 1) % 9 } }\nfn main() { print!(\"{}\", f(2000008)) }";
    let pascal = "function f(n: longint): longint; begin if n = 0 then f := 6 else f := (f(n - 1) + 1) mod 9 end;\nbegin writeln(f(2000008)) end.";
    for (compiler, file, source) in
        [("g++", "a.cpp", cpp), ("rustc", "a.rs", rust), ("fpc", "a.pas", pascal)]
    {
        if has(compiler) {
            task.judge(file, source, &[]).is_accepted();
        }
    }
}

#[test]
#[ignore = "exhaustive"]
fn python_recurses_deeply_and_runs_out_of_memory_fairly() {
    needs!("python3");
    let task = Task::sum("");
    task.judge("a.py", "def f(n):\n    return f(n - 1) if n else 7\nprint(f(20000))", &[])
        .is_accepted();
    let threaded = "import threading\ndef main():\n    print(sum(map(int, open(0).read().split())))\nthreading.Thread(target=main).start()";
    task.judge("a.py", threaded, &[]).is_accepted();
    let greedy =
        "from resource import *\nsetrlimit(RLIMIT_STACK, (2**29, RLIM_INFINITY))\nprint(7)";
    task.judge("a.py", greedy, &[]).is_accepted();
    task.judge("a.py", "print(len([0] * 10**17))", &[]).is(MemoryLimit, "");
    task.judge("a.py", "print(len([1] * 10**8))", &[]).is(MemoryLimit, "");
    let crash = task.judge("a.py", "print(7)\n1 / 0", &[]);
    assert!(
        crash
            .is(RuntimeError, "code 1")
            .excerpts
            .as_ref()
            .unwrap()
            .stderr
            .contains("ZeroDivisionError")
    );
    task.write("a.py", "print(7")
        .grader(&["run", "a.py"])
        .exits(1)
        .says("compile error")
        .says("SyntaxError");
}

fn java(members: &str, body: &str) -> String {
    format!(
        "package contest;\npublic class Anything {{ {members}\npublic static void main(String[] args) {{ {body} }} }}"
    )
}

#[test]
#[ignore = "exhaustive"]
fn java_has_a_heap_and_a_stack_that_fit_the_limit() {
    needs!("javac");
    let task = Task::sum("");
    let recursive = "static int f(int n) { return n == 0 ? 7 : f(n - 1); } static Object kept;";
    let churn =
        "int[] big = new int[40_000_000]; for (int i = 0; i < 2000; i++) kept = new byte[1 << 20];";
    task.judge(
        "my file.java",
        &java(recursive, &format!("{churn} System.out.println(f(300_000) + big[0]);")),
        &[],
    )
    .is_accepted();
    let hoard = "new Thread(() -> System.out.println(new long[100_000_000].length)).start();";
    task.judge("my file.java", &java("", hoard), &[]).is(MemoryLimit, "OutOfMemoryError");
    task.grader(&["run", "my file.java", "--memory-limit", "1GiB"]).says("wrong answer");
}

#[test]
#[ignore = "slow"]
fn javas_garbage_leaves_room_for_its_stack() {
    needs!("javac");
    let members = "static int f(int n) { return n == 0 ? 7 : f(n - 1); } static Object kept;";
    let body = "int seven = f(2_000_000); for (int i = 0; i < 40; i++) kept = new byte[24 << 20]; \
                System.out.println(seven);";
    let result = Task::sum("").judge("a.java", &java(members, body), &[]);
    result.is_accepted();
}

#[test]
fn a_broken_stub_is_the_tasks_fault() {
    needs!("gcc");
    let task = Task::sum("[[stub]]\nlanguage = \"c\"\nfiles = [\"stub.c\"]");
    task.write("stub.c", "#include \"absent.h\"").write("a.c", "int f(void) { return 7; }");
    task.grader(&["run", "a.c"]).refuses("the stub stub.c does not compile");
}

#[test]
fn rust_may_be_of_the_edition_that_cms_uses_or_a_later_one() {
    needs!("rustc");
    let task = Task::sum("");
    task.judge("old.rs", "fn main() { let async = 7; println!(\"{}\", async); }", &[])
        .is_accepted();
    task.judge("new.rs", "fn main() { println!(\"{}\", u8::try_from(7i64).unwrap()); }", &[])
        .is_accepted();
}

#[test]
fn the_report_says_how_a_solution_was_built() {
    needs!("g++");
    let task = Task::sum("");
    let source = "#include <cstdio>\n#if defined(EVAL) && __cplusplus == 202002L\nint main() { puts(\"7\"); }\n#endif\n";
    task.write("a.cpp", source);
    let graded = task.grade(&["a.cpp"]);
    assert_eq!((graded.language.as_str(), graded.score), ("cpp", Some(100.0)));
    assert_eq!(graded.source_hash, blake3::hash(source.as_bytes()).to_string());
    assert!(graded.compile.commands[0].starts_with("g++ -DEVAL -std=gnu++20 -O2 -pipe -static -s"));
    assert!(graded.compile.compiler.unwrap().starts_with("g++"));
}

#[test]
fn a_task_can_change_a_row_or_add_one() {
    needs!("g++");
    let task = Task::sum(
        "[language.cpp]\nflags = \"-std=gnu++11\"\n\
         [language.cpp17]\nlike = \"cpp\"\nflags = \"-std=gnu++17\"\n\
         [language.shell]\nextensions = [\"sh\"]\ntool = \"sh\"\nprogram = [\"cp {source} out/\"]\nrun = \"{tool} {out}/{name}.sh\"",
    );
    let source = "#include <cstdio>\nint main() { printf(\"%ld\", __cplusplus / 100 % 100 - 10); }";
    assert_eq!(task.judge("a.cpp", source, &[]).excerpts.unwrap().got, "1");
    task.judge("a.txt", source, &["--language", "cpp17"]).is_accepted();
    task.judge("plain.sh", SUM, &[]).is_accepted();
    task.grader(&["run", "a.cpp", "--language", "cpp71"]).refuses("did you mean `cpp17`?");
}

#[test]
fn a_missing_or_broken_compiler_is_not_the_contestants_fault() {
    needs!("gcc");
    let task = Task::sum(
        "[language.pascal]\ntool = \"no-such-fpc\"\n[language.c]\nflags = \"--no-such-flag\"",
    );
    task.write("a.pas", "begin end.").write("a.c", "int main() {}");
    for (file, words) in
        [("a.pas", "apt install fp-compiler"), ("a.c", "fail even on a trivial program")]
    {
        task.grader(&["run", file]).exits(3).says(words);
        let graded = task.grade(&[file]);
        assert_eq!((graded.score, graded.subtasks[0].verdict), (None, JudgeError));
    }
}

#[test]
fn what_is_no_solution_is_refused() {
    let task = Task::sum("");
    task.write("notes.txt", "7").write("plain", "#!/bin/sh\necho 7");
    task.grader(&["run", "notes.txt"]).refuses("neither an executable nor a known kind of source");
    task.grader(&["run", "plain"]).refuses("chmod +x");
    task.grader(&["run", "absent.cpp"]).refuses("cannot read absent.cpp");
    task.grader(&["run"]).refuses("no model solution");
}
