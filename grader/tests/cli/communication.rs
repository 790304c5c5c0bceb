//! A manager and a solution, and who is blamed when either goes wrong.

use grader::report::Verdict::{self, *};

use crate::support::*;

const OPEN: &str = "exec 4> \"$2\" 3< \"$1\"";
/// Sends the input and wants the sum. Like the IOI's managers, it takes end-of-file for its own
/// fault.
const ASK: &str = "cat >&4
read reply <&3 || { echo 0; echo 'Judge Failure; Contact staff!' >&2; exit; }
if [ \"$reply\" = 7 ]; then echo 1; else echo 0; echo \"not $reply\" >&2; fi";

fn managed(keys: &str, manager: &str) -> Task {
    let task = Task::new(&format!(
        "helper_time_limit = \"1s\"\n[manager]\nprogram = \"manager.sh\"\n{keys}\n{ONE_SUBTASK}"
    ));
    task.write("testdata/all/a.in", "3 4\n").script("manager.sh", manager);
    task
}

fn asking() -> Task {
    managed("", &format!("{OPEN}\n{ASK}"))
}

/// The same result on each of many runs, side by side.
#[track_caller]
fn always(task: &Task, solution: &str, verdict: Verdict, message: &str) {
    for number in 0..12 {
        task.write(&format!("testdata/all/{number}.in"), "3 4\n");
    }
    for test in task
        .script("solution.sh", solution)
        .grade(&["solution.sh", "--all-tests", "--jobs", "4"])
        .tests
    {
        test.is(verdict, message);
    }
}

#[test]
fn standard_streams_or_named_pipes_in_either_order() {
    always(&asking(), &format!("[ $# = 0 ] && {SUM}"), Accepted, "");
    always(
        &managed("", &format!("exec 3< \"$1\" 4> \"$2\" < input.txt\n{ASK}")),
        SUM,
        Accepted,
        "",
    );
    let task = managed("io = \"fifo\"", &format!("{OPEN}\n{ASK}"));
    always(&task, &format!("[ $# = 2 ] && exec < \"$1\" > \"$2\" && {SUM}"), Accepted, "");
    always(&task, &format!("exec > \"$2\" < \"$1\"; {SUM}"), Accepted, "");
}

#[test]
fn either_side_may_read_until_the_end() {
    let task = managed("", "cat > \"$2\"; [ \"$(cat \"$1\")\" = '3 4' ] && echo 1");
    always(&task, "cat", Accepted, "");
}

#[test]
fn sixty_four_processes_each_know_their_index() {
    let manager = "i=0; while [ $# -gt 0 ]; do echo 100 > \"$2\"; read r < \"$1\"; [ $r = $((100 + i)) ] || exit 1; i=$((i + 1)); shift 2; done; [ $i = 64 ] && echo 1";
    managed("processes = 64", manager).judge_script("read n; echo $((n + $1))", &[]).is_accepted();
}

#[test]
fn a_conversation_stays_on_one_core() {
    needs!("gcc");
    let count = "usleep(100000); cpu_set_t cpus; sched_getaffinity(0, sizeof cpus, &cpus);";
    let body = format!("{count} printf(\"%d\\n\", 6 + CPU_COUNT(&cpus));");
    asking().judge_c(&body, &[]).is_accepted();
}

#[test]
#[ignore = "slow"]
fn the_processes_times_add_up() {
    needs!("gcc");
    let task = managed("processes = 3", "exec 3> \"$2\" 4> \"$4\" 5> \"$6\"; echo 1");
    let body = "while (clock() < 0.2 * CLOCKS_PER_SEC) {}";
    assert!(
        task.judge_c(body, &["--time-limit", "500ms"]).is(TimeLimit, "together").cpu_ms >= 600.0
    );
    task.judge_c(body, &[]).is_accepted();
}

#[test]
#[ignore = "slow"]
fn a_solution_that_breaks_off_is_blamed_and_not_the_manager() {
    always(&asking(), "kill -SEGV $$", RuntimeError, "SIGSEGV");
    always(&asking(), "exec >&-; sleep 0.05; exit 3", RuntimeError, "code 3");
    always(&asking(), "exit 0", WrongAnswer, "ended while the manager was waiting");
    let flooding = managed("", &format!("{OPEN}; seq 100000 >&4; read r <&3 || exit 1"));
    always(&flooding, "exit 0", WrongAnswer, "ended while the manager was waiting");
    let never_sees_the_end = managed("", "exec 4<> \"$2\" 3<> \"$1\"; read r <&3");
    always(&never_sees_the_end, "exit 5", RuntimeError, "code 5");
    never_sees_the_end
        .judge_script("exit 0", &["--time-limit", "100ms"])
        .is(WrongAnswer, "ended while");
}

#[test]
fn a_deadlock_or_a_loop_is_the_solutions_time_limit() {
    let short = ["--time-limit", "200ms"];
    asking().judge_script("read a; read more", &short).is(TimeLimit, "wall time");
    asking().judge_script("while :; do :; done", &short).is(TimeLimit, "CPU time");
}

#[test]
fn after_a_rejection_a_crash_is_only_a_consequence() {
    always(&asking(), "read a; echo 8; read more || kill -SEGV $$", WrongAnswer, "not 8");
    always(&asking(), "read a; echo 8; exit 1", WrongAnswer, "not 8");
    always(&asking(), "read a; echo 7; exit 1", RuntimeError, "code 1");
}

#[test]
fn the_process_that_failed_first_is_named() {
    let task = managed(
        "processes = 2",
        "exec 4> \"$2\" 3< \"$1\" 6> \"$4\" 5< \"$3\"; read r <&5; echo 0",
    );
    always(
        &task,
        "[ $1 = 1 ] && exit 6; read never || exit 3",
        RuntimeError,
        "process 1 exited with code 6",
    );
}

#[test]
#[ignore = "slow"]
fn a_broken_manager_is_a_judge_error() {
    let fails_too = "read a b || exit 3; echo $((a + b))";
    always(
        &managed("", "kill -SEGV $$"),
        fails_too,
        JudgeError,
        "the manager (manager.sh) was killed by SIGSEGV",
    );
    always(
        &managed("", &format!("{OPEN}; cat >&4; read r <&3; echo fine")),
        SUM,
        JudgeError,
        "gave `fine`",
    );
    for (hang, cause) in [("while :; do :; done", "CPU time"), ("exec sleep 100", "wall time")] {
        let task = managed("", &format!("{OPEN}; cat >&4; read r <&3; {hang}"));
        task.judge_script(SUM, &["--time-limit", "100ms"]).is(JudgeError, cause);
    }
}

#[test]
fn a_manager_that_reads_to_the_end_and_then_fails_is_found_out() {
    let read_all = format!("{OPEN}; cat >&4; cat <&3 > /dev/null");
    always(&managed("", &format!("{read_all}; echo 100")), SUM, JudgeError, "gave `100`");
    for (manager, solution, verdict) in [
        (format!("{read_all}; exit 1"), SUM, JudgeError),
        (format!("{OPEN}\n{ASK}"), "exit 0", WrongAnswer),
    ] {
        let task = managed("", &manager);
        task.script("sum.sh", SUM).edit(
            "subtasks.toml",
            "[manager]",
            "model = 'sum.sh'\n[manager]",
        );
        always(&task, solution, verdict, "the manager");
    }
}

#[test]
fn a_checker_can_score_the_managers_transcript() {
    let task = managed(
        "[checker]\nkind = \"cms\"\nprogram = \"check.sh\"",
        &format!("{OPEN}; cat >&4; read r <&3; echo said $r"),
    );
    task.script("check.sh", "grep -qx 'said 7' \"$3\" && echo 0.5")
        .judge_script(SUM, &[])
        .is(Partial, "");
}

#[test]
#[ignore = "slow"]
fn a_managers_work_costs_the_solution_nothing() {
    needs!("gcc");
    // The solution's wall limit is 1.2 s.
    let task = Task::sum("[manager]\nprogram = \"manager.c\"");
    let talk = r#"FILE *to = fopen(argv[2], "w"), *from = fopen(argv[1], "r"); int sum = 0;
        WAIT; fputs("3 4\n", to); fflush(to); fscanf(from, "%d", &sum); printf("%d\n", sum == 7);"#;
    for wait in ["while (clock() < 1.5 * CLOCKS_PER_SEC) {}", "usleep(1500000)"] {
        task.write("manager.c", c_program(&talk.replace("WAIT", wait)));
        task.judge_script(SUM, &["--time-limit", "100ms"]).is_accepted();
    }
}

#[test]
fn a_partial_score_with_the_code_of_a_rejection_does_not_stop_the_solution() {
    let task = Task::sum("[manager]\nkind = 'testlib'\nprogram = 'manager.sh'");
    task.script("manager.sh", "echo 'partially correct (2)' >&2; exit 2");
    let result = task.judge_script("sleep 0.3", &[]);
    assert_eq!((result.verdict, result.outcome), (grader::report::Verdict::Partial, 0.02));
}
