//! Checkers and interactors under another judge's protocol.

use super::*;

#[test]
#[ignore = "slow"]
fn white_diff_still_minds_lines_and_letter_case() {
    needs!("g++");
    let task = task_with("");
    task.test("a/1", "1\n", "A 2\n").test("b/1", "2\n", "A\n2\n");
    let right = "read n; [ $n = 1 ] && printf ' A  2 \\r\\n\\n' || printf 'A\\n2'";
    scores_are_kept(&task, &ALL, &[(right, 100.0), ("echo A 2", 40.0), ("echo a 2", 0.0)]);
}

#[test]
#[ignore = "exhaustive"]
fn the_other_comparisons_are_kept() {
    needs!("g++");
    let tokens =
        task_with("checker = { kind = 'tokens', absolute_tolerance = 0.5, ignore_case = true }");
    tokens.test("a/1", "1\n", "yes 2\n").test("b/1", "2\n", "yes\n3\n");
    let outputs = [
        ("echo YES 2.5", 100.0),
        ("echo yes 2", 40.0),
        ("echo yes 2 2", 0.0),
        ("echo yes nan", 0.0),
    ];
    scores_are_kept(&tokens, &ALL, &outputs);

    let exact = task_with("checker.kind = 'exact'");
    scores_are_kept(&exact, &ALL, &[(SUM, 100.0), ("printf 2", 0.0)]);

    let tidy = task_with("whitespace = 'tidy'");
    tidy.test("a/1", "1\n", "1\n\n2\n").test("b/1", "2\n", "1\n2\n");
    let outputs = [("printf '1\\n2'", 100.0), ("printf '1\\n\\n2'", 40.0), ("echo 1 2", 0.0)];
    scores_are_kept(&tidy, &ALL, &outputs);
}

/// A checker gives a quarter for an output that is one too large.
const NEARLY: [(&str, f64); 4] = [
    (SUM, 100.0),
    ("read a b; echo $((a + b + 1))", 25.0),
    ("read a b; echo $((a + b + a - 1))", 55.0),
    ("echo 9", 0.0),
];

#[test]
#[ignore = "slow"]
fn a_cms_checker_with_an_argument_gives_its_partial_scores_everywhere() {
    needs!("g++");
    let task = task_with("checker = { kind = 'cms', program = 'check.cpp 0.25' }");
    // It ends without a `return`, has a global object, and redefines `int`.
    task.write(
        "check.cpp",
        "#include <fstream>\n#include <iostream>\n#include <string>\nstd::string one = \"1\";\n#define int long long\n\
         signed main(signed, char** argv) { std::ios::sync_with_stdio(false); int a, b = 0;\n\
         std::ifstream(argv[2]) >> a; std::ifstream(argv[3]) >> b;\n\
         std::cout << (a == b ? one : b == a + 1 ? argv[4] : \"0\"); }",
    );
    scores_are_kept(&task, &ALL, &NEARLY);
    let checker = std::fs::read(task.outside("cms/check/checker")).unwrap();
    assert!(checker.starts_with(b"\x7fELF"));
}

#[test]
#[ignore = "exhaustive"]
fn scripts_in_the_other_protocols_give_their_partial_scores_everywhere() {
    needs!("g++");
    needs!("python3");
    let testlib =
        task_with("checker = { kind = 'testlib', program = 'check.sh', points_scale = 8 }");
    testlib.script(
        "check.sh",
        "read got <\"$2\"; read want <\"$3\"\n[ $got = $want ] && exit 0\n\
         [ $got = $((want + 1)) ] && { echo 'points 2 near' >&2; exit 7; }\n\
         echo 'wrong answer partially correct (1)' >&2; exit 1",
    );
    scores_are_kept(&testlib, &ALL, &NEARLY);

    let kattis = task_with("checker = { kind = 'kattis', program = 'check.py', points_scale = 4 }");
    kattis.write(
        "check.py",
        "import sys\nover = int(input()) - int(open(sys.argv[2]).read())\n\
         if over == 1: open(sys.argv[3] + 'score.txt', 'w').write('1')\nsys.exit(42 if over in (0, 1) else 43)",
    );
    scores_are_kept(&kattis, &ALL, &NEARLY);
}

#[test]
#[ignore = "exhaustive"]
fn a_checkers_own_failure_stays_a_judge_error() {
    needs!("g++");
    let task = task_with("checker = { kind = 'testlib', program = 'check.sh' }");
    task.script("check.sh", "echo FAIL broken >&2; exit 3").script("../a.sh", SUM);
    for layout in ["kattis", "cms"] {
        export(&task, layout).exits(0);
        task.grader(&["run", "../a.sh", "--task", &format!("../{layout}")])
            .exits(3)
            .says("FAIL broken");
    }
}

/// The solution adds what it is sent, and must then wait for a last word.
const TALKERS: [(&str, f64); 4] = [
    ("read a b; echo $((a + b)); read bye", 100.0),
    ("read a b; echo 2; read bye", 40.0),
    ("read a b; echo $((a + b)); read bye; exit 1", 0.0),
    ("true", 0.0),
];

#[test]
#[ignore = "slow"]
fn a_cms_manager_talks_on_kattis_streams() {
    needs!("g++");
    let task = task_with("manager.program = 'manager.c'");
    let manager = "FILE *to = fopen(argv[2], \"a\"), *from = fopen(argv[1], \"r\"); int a, b, got;\
                   fscanf(fopen(\"input.txt\", \"r\"), \"%d%d\", &a, &b); fprintf(to, \"%d %d\\n\", a, b); fflush(to);\
                   if (fscanf(from, \"%d\", &got) != 1) abort();\
                   fputs(\"bye\\n\", to); printf(\"%d\\n\", got == a + b);";
    task.write("manager.c", c_program(manager));
    scores_are_kept(&task, &ALL, &TALKERS);
}

#[test]
#[ignore = "slow"]
fn a_kattis_interactor_gets_its_answer_under_cms() {
    needs!("g++");
    let task = task_with("manager = { program = 'talk.c', kind = 'kattis' }");
    let interactor = "int a, b, want, got = 0; fscanf(fopen(argv[1], \"r\"), \"%d%d\", &a, &b);\
                      fscanf(fopen(argv[2], \"r\"), \"%d\", &want); printf(\"%d %d\\n\", a, b); fflush(stdout);\
                      scanf(\"%d\", &got); puts(\"bye\"); exit(got == want ? 42 : 43);";
    task.write("talk.c", c_program(interactor));
    scores_are_kept(&task, &ALL, &TALKERS);
}

#[test]
#[ignore = "exhaustive"]
fn a_testlib_interactor_hands_its_transcript_to_the_checker() {
    needs!("g++");
    let task = task_with(
        "manager = { program = 'talk.sh', kind = 'testlib' }\nchecker.kind = 'white_diff'",
    );
    task.script("talk.sh", "cat \"$1\"; read got || exit 1; echo $got >\"$2\"; echo bye");
    scores_are_kept(&task, &["kattis", "native"], &TALKERS);
    export(&task, "cms").refuses("the manager needs a checker after it");
}

#[test]
#[ignore = "exhaustive"]
fn a_comparison_is_kept_where_cms_says_which_kind_of_test_it_is() {
    needs!("g++");
    let task = task_with(
        "type = 'batch_and_output'\nchecker = { kind = 'tokens', absolute_tolerance = 0.5 }",
    );
    task.edit("subtasks.toml", "points = 40", "points = 40\nprogram_only = true");
    scores_are_kept(&task, &["cms"], &[("read a b; echo $((a + b)).1", 100.0), ("echo 2", 40.0)]);
}

#[test]
#[ignore = "exhaustive"]
fn a_solution_sees_the_end_of_what_an_interactor_sends() {
    needs!("g++");
    let readers = [("cat >/dev/null; echo 2", 100.0), ("echo 3", 0.0)];
    let testlib = task_with("manager = { program = 'talk.sh', kind = 'testlib' }");
    testlib.script("talk.sh", "echo 1 1; exec >&-; read got; [ $got = 2 ]");
    scores_are_kept(&testlib, &["cms"], &readers);
    export(&testlib, "kattis").exits(0).says("input ends only when the interactor exits");
}
