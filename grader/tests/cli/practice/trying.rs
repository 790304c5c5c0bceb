//! `grader try`, and `grader stress` with the user's own programs.

use crate::support::*;

fn with_model() -> Task {
    let task = Task::sum("model = 'model.sh'\nvalidator = 'validator.sh'");
    task.script("model.sh", SUM)
        .script("validator.sh", "read a b; [ $a -lt 100 ] || { echo a is large; exit 1; }");
    task
}

#[test]
fn all_output_is_shown_and_only_the_solutions_goes_to_standard_output() {
    let task = with_model();
    task.script("long.sh", "seq 30000; seq 30000 | sed s/^/e/ >&2").write("my.in", "1 2\n");
    let output = task.grader(&["try", "long.sh", "my.in"]);
    assert_eq!(output.stdout, (1..=30000).map(|n| format!("{n}\n")).collect::<String>());
    output.exits(1).says("e1\n").says("e15000\n").says("wrong answer").says("expected  3");
}

#[test]
fn the_input_is_a_file_a_test_or_standard_input() {
    let task = with_model();
    task.script("sum.sh", SUM).write("my.in", "1 2\n");
    assert_eq!(
        task.grader(&["try", "sum.sh", "my.in"]).exits(0).says("the model agrees").stdout,
        "3\n"
    );
    assert_eq!(task.grader(&["try", "sum.sh", "a"]).exits(0).says("of 256 MiB").stdout, "7\n");
    assert_eq!(task.shell("echo 5 6 | \"$0\" try sum.sh").exits(0).stdout, "11\n");
    task.grader(&["try", "sum.sh", "nothing.in"]).refuses("there is no file nothing.in");
}

#[test]
fn an_output_that_cannot_be_checked_is_not_called_right() {
    let task = with_model();
    task.script("one.sh", "echo 1");
    task.shell("echo 500 6 | \"$0\" try one.sh").exits(0).says("not checked").says("a is large");
    task.manifest(ONE_SUBTASK);
    let output = task.shell("echo 5 6 | \"$0\" try one.sh");
    assert!(!output.exits(0).says("not checked").says("no model").stderr.contains("accepted"));
}

#[test]
fn a_function_is_called_by_the_stub() {
    needs!("python3");
    let task = Task::init(&["shortcut"]).with_shared_cache();
    task.write("f.py", "def find_shortcut(n, l, d, c):\n    return sum(l) + d[3]\n");
    assert_eq!(task.grader(&["try", "f.py", "example-1"]).exits(0).stdout, "80\n");
}

#[test]
fn a_conversation_is_shown_with_either_protocol() {
    for (keys, manager) in [
        ("kind = 'kattis'", "echo 3 4; read sum; echo thanks; [ $sum = 7 ] && exit 42; exit 43"),
        (
            "",
            "exec 4>\"$2\" 3<\"$1\"; echo 3 4 >&4; read sum <&3; echo thanks >&4; echo $((sum == 7))",
        ),
    ] {
        let task = Task::sum(&format!("[manager]\nprogram = 'manager.sh'\n{keys}"));
        task.script("manager.sh", manager).script("sum.sh", &format!("{SUM}; cat > /dev/null"));
        let conversation = "  judge: 3 4\n    you: 7\n  judge: thanks\n";
        task.grader(&["try", "sum.sh", "a"]).exits(0).says(conversation);
        task.script("eight.sh", "read a; echo 8; read b");
        task.grader(&["try", "eight.sh", "a"]).exits(1).says("you: 8").says("wrong answer");
    }
}

#[test]
#[ignore = "slow"]
fn a_conversation_larger_than_a_pipe_arrives_whole() {
    let task = Task::sum("[manager]\nprogram = 'manager.sh'\nkind = 'kattis'");
    task.script("manager.sh", "seq 100000; exec >&-; [ $(wc -l) = 100000 ] && exit 42; exit 43");
    task.script("echo.sh", "all=$(cat); echo \"$all\"");
    task.grader(&["try", "echo.sh", "a"]).exits(0).says("you: 100000\n");
}

#[test]
#[ignore = "slow"]
fn stress_takes_the_users_own_brute_force_and_generator() {
    let task = Task::sum("");
    task.script("../gen.sh", "echo $1 1").script("../brute.sh", SUM);
    task.script("sol.sh", "read a b; echo $((a == 4 ? 0 : a + b))");
    let stress =
        ["stress", "sol.sh", "--against", "../brute.sh", "--generator", "../gen.sh", "--time"];
    task.edit("../brute.sh", "read a b;", "read a b; [ $a -lt 50 ] || exit 1;");
    task.grader(&[&stress[..], &["10m"]].concat())
        .exits(1)
        .says("input     4 1")
        .says("expected  5");
}
