//! What a solution gets at each limit, and just inside it.

use grader::report::Bytes;
use grader::report::Verdict::*;

use crate::support::*;

const SHORT: &[&str] = &["--time-limit", "200ms"];
const SMALL: &[&str] = &["--memory-limit", "64MiB"];

/// Uses this many seconds of CPU time, however busy the machine is.
fn burn(seconds: f64) -> String {
    format!("while (clock() < {seconds} * CLOCKS_PER_SEC) {{}}")
}

#[test]
fn cpu_time_counts_wherever_it_is_spent() {
    needs!("gcc");
    let task = Task::sum("");
    let in_kernel = "static char b[1 << 20]; int f = open(\"/dev/urandom\", O_RDONLY); while (read(f, b, sizeof b) > 0) {}";
    let in_threads = "void* spin(void* x) { for (;;) {} } MAIN pthread_t t; for (int i = 0; i < 4; i++) pthread_create(&t, 0, spin, 0); pause();";
    for body in ["for (;;) {}", in_kernel, in_threads] {
        let result = task.judge_c(body, SHORT);
        result.is(TimeLimit, "CPU time (limit 200 ms)");
        // The kernel's own backstop would come only after 3 s.
        assert!((200.0..2500.0).contains(&result.cpu_ms), "{result:?}");
    }
    task.judge_script(
        "while :; do sh -c 'i=0; while [ $i -lt 9000 ]; do i=$((i+1)); done'; done",
        SHORT,
    )
    .is(TimeLimit, "CPU");
}

#[test]
#[ignore = "slow"]
fn sleep_and_deadlock_run_out_of_wall_time() {
    needs!("gcc");
    let task = Task::sum("");
    let deadlock = "pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER; pthread_mutex_lock(&m); pthread_mutex_lock(&m);";
    for body in ["sleep(600);", deadlock] {
        task.judge_c(body, SHORT).is(TimeLimit, "wall time (limit 1.4 s)");
    }
    task.judge_c("usleep(300000); puts(\"7\");", SHORT).is_accepted();
}

/// A compiler's driver sleeps while its children work, or queue for a busy core.
#[test]
#[ignore = "exhaustive"]
fn the_work_of_a_child_does_not_use_up_wall_time() {
    needs!("python3");
    let work = "python3 -c 'import time\nwhile time.process_time() < 3: pass'";
    Task::sum("")
        .judge_script(&format!("{work}; sleep 7; echo 7"), &["--time-limit", "4s"])
        .is_accepted();
}

#[test]
fn a_crash_after_the_time_limit_is_a_time_limit() {
    needs!("gcc");
    Task::sum("").judge_c(&format!("{} abort();", burn(0.201)), SHORT).is(TimeLimit, "CPU");
}

#[test]
#[ignore = "slow"]
fn a_time_near_the_limit_is_measured_again_alone() {
    needs!("gcc");
    let task = Task::sum("");
    task.test("all/b", "3 4\n", "7\n")
        .write("slow.c", c_program(&format!("{} puts(\"7\");", burn(0.82))));
    // It uses so much memory that a neighbour could slow it by any amount.
    let stuck = "static char big[64 << 20]; memset(big, argc, sizeof big); while (((volatile char*)big)[9]) {}";
    task.write("stuck.c", c_program(stuck));
    let again = |file: &str, jobs: &str| {
        let graded = task.grade(&[file, "--time-limit", "1s", "--jobs", jobs]);
        graded.tests.iter().map(|test| (test.verdict, test.remeasured)).collect::<Vec<_>>()
    };
    assert_eq!(again("slow.c", "2"), [(Accepted, true); 2]);
    assert_eq!(again("stuck.c", "2"), [(TimeLimit, true), (Skipped, false)]);
    assert_eq!(again("stuck.c", "1"), [(TimeLimit, false), (Skipped, false)]);
}

#[test]
fn using_too_much_memory_is_a_memory_limit_however_it_is_got() {
    needs!("gcc");
    let task = Task::sum("");
    let touch =
        "void touch(volatile char* p, long n) { for (long i = 0; i < n; i += 4096) p[i] = 1; }";
    let shared = "mmap(0, 32 << 20, 3, MAP_SHARED | MAP_ANONYMOUS, -1, 0)";
    for (globals, body) in [
        ("", "for (int i = 0; i < 1000; i++) touch(malloc(1 << 20), 1 << 20);".to_owned()),
        ("", "touch(malloc(1L << 30), 1L << 30);".to_owned()),
        ("", "touch(malloc(1L << 45), 1L << 30);".to_owned()),
        ("char big[200 << 20];", "touch(big, sizeof big);".to_owned()),
        ("", "char big[100 << 20]; touch(big, sizeof big);".to_owned()),
        ("int f(int n) { volatile int x = n; return f(n + 1) + x + f(x); }", "f(0);".to_owned()),
        (
            "",
            format!(
                "for (int i = 0; i < 9; i++) {{ char* p = {shared}; touch(p, 32 << 20); madvise(p, 32 << 20, MADV_DONTNEED); }}"
            ),
        ),
    ] {
        let result = task.judge_c(&format!("{touch} {globals} MAIN {body} puts(\"7\");"), SMALL);
        assert_eq!(result.is(MemoryLimit, "64 MiB").signal, None, "{body}");
    }
}

#[test]
fn a_global_array_too_large_to_load_is_a_memory_limit() {
    needs!("gcc");
    let task = Task::sum("[language.c]\nflags = \"-O2\"");
    task.judge_c(
        "volatile char big[1L << 44]; MAIN for (long i = 0; i < 1L << 30; i += 4096) big[i] = 1;",
        SMALL,
    )
    .is(MemoryLimit, "");
}

#[test]
fn memory_that_is_barely_touched_is_free() {
    needs!("gcc");
    let body = "volatile char big[1 << 30]; MAIN volatile char* p = malloc(1 << 30); p[99] = 3; big[argc] = 4; printf(\"%d\", p[99] + big[1]);";
    Task::sum("").judge_c(body, SMALL).is_accepted();
}

#[test]
fn the_peak_is_the_programs_own() {
    needs!("gcc");
    // A long manifest makes the grader itself large: over 50 MiB. What it takes to start a program
    // depends on how the kernel has cached the grader's code, and can be half of the bound below.
    let task = Task::sum(&"# padding\n".repeat(300_000));
    assert!(task.judge_c("puts(\"7\");", &[]).memory_bytes < Bytes::mib(20));
    let brief = "volatile char* p = malloc(40 << 20); for (int i = 0; i < 40 << 20; i += 4096) p[i] = 1; free((char*)p); puts(\"7\");";
    assert!(
        (Bytes::mib(39)..Bytes::mib(46))
            .contains(&task.judge_c(brief, SMALL).is_accepted().memory_bytes)
    );
}

#[test]
fn the_stack_is_as_large_as_the_memory_limit() {
    needs!("gcc");
    let body = "volatile char big[200 << 20]; for (int i = 0; i < sizeof big; i += 4096) big[i] = 7; printf(\"%d\", big[0]);";
    assert!(Task::sum("").judge_c(body, &[]).is_accepted().memory_bytes > Bytes::mib(199));
}

#[test]
fn output_is_limited_to_the_byte() {
    needs!("gcc");
    let task = Task::sum("output_limit = \"1MiB\"");
    task.judge_c("printf(\"%*d\", 1 << 20, 7);", &[]).is_accepted();
    task.judge_c("printf(\"%*d\", (1 << 20) + 1, 7);", &[]).is(OutputLimit, "1 MiB");
    task.judge_c("for (;;) puts(\"7\");", &[]).is(OutputLimit, "1 MiB");
    task.judge_c("signal(SIGXFSZ, SIG_IGN); for (;;) puts(\"7\");", &[]).is(OutputLimit, "1 MiB");
}

#[test]
fn the_scratch_folder_is_usable_and_bounded() {
    needs!("gcc");
    let task = Task::sum("output_limit = \"1MiB\"");
    task.test("all/b", "3 4\n", "7\n")
        .script("notes.sh", "test ! -e note && echo 7 > note && cat note");
    assert_eq!(verdicts(&task.grade(&["notes.sh", "--jobs", "1"])), [Accepted; 2]);
    for after in ["", "unlink(name);"] {
        let fill = "char name[9]; sprintf(name, \"%d\", i); FILE* f = fopen(name, \"w\"); fprintf(f, \"%*d\", 1 << 19, 0);";
        task.judge_c(&format!("for (int i = 0; i < 8; i++) {{ {fill} {after} }} sleep(600);"), &[])
            .is(OutputLimit, "scratch");
    }
}

#[test]
fn a_flood_on_standard_error_and_unread_input_change_nothing() {
    needs!("gcc");
    let task = Task::sum("output_limit = \"1MiB\"");
    task.test("all/a", "3 4\n".repeat(1 << 18), "7\n");
    let flood = "for (int i = 0; i < 20000; i++) fprintf(stderr, \"%*d\\n\", 1000, i);";
    task.judge_c(&format!("{flood} puts(\"7\");"), &[]).is_accepted();
    let stderr = task.judge_c(&format!("{flood} return 1;"), &[]).excerpts.unwrap().stderr;
    assert!(stderr.len() < 4096, "{}", stderr.len());
}

#[test]
fn right_output_does_not_excuse_a_bad_ending() {
    needs!("gcc");
    let task = Task::sum("");
    assert_eq!(
        task.judge_c("puts(\"7\"); exit(10);", &[]).is(RuntimeError, "code 10").exit_code,
        Some(10)
    );
    for (body, name) in
        [("raise(SIGSEGV);", "SIGSEGV"), ("abort();", "SIGABRT"), ("raise(SIGKILL);", "SIGKILL")]
    {
        let result = task.judge_c(&format!("puts(\"7\"); fflush(stdout); {body}"), &[]);
        assert_eq!(result.is(RuntimeError, name).signal.as_deref(), Some(name));
    }
}

#[test]
fn threads_work_up_to_a_bound() {
    needs!("gcc");
    let task = Task::sum("");
    let start = |count| {
        format!(
            "void* rest(void* x) {{ pause(); }} MAIN pthread_t t; for (int i = 0; i < {count}; i++) if (pthread_create(&t, 0, rest, 0)) return 1;"
        )
    };
    task.judge_c(&format!("{} usleep(50000); puts(\"7\");", start(16)), SMALL).is_accepted();
    task.judge_c(&format!("{} pause();", start(300)), SMALL).is(RuntimeError, "256 threads");
    task.judge_script("for i in $(seq 40); do sleep 60 & done; wait", &[])
        .is(RuntimeError, "32 processes");
}

#[test]
fn memory_is_watched_after_the_main_thread_has_left() {
    needs!("gcc");
    let grow = "void* grow(void* x) { volatile char* p = malloc(99 << 20); for (int i = 0; i < 99 << 20; i += 4096) p[i] = 1; pause(); }";
    let body = format!(
        "{grow} MAIN prctl(PR_SET_NAME, \"\\xff) R\"); pthread_t t; pthread_create(&t, 0, grow, 0); pthread_exit(0);"
    );
    Task::sum("").judge_c(&body, SMALL).is(MemoryLimit, "");
}

#[test]
#[ignore = "slow"]
fn a_compiler_that_grows_or_talks_without_end_is_a_compile_error() {
    needs!("gcc");
    let task = Task::sum("");
    task.write("endless.c", "#include \"/dev/zero\"\n")
        .write("noisy.c", "#error this is a long complaint\n".repeat(3000));
    for (file, words) in [("endless.c", "more than 512 MiB"), ("noisy.c", "bytes left out")] {
        let graded = task.grade(&[file]);
        assert_eq!((graded.subtasks[0].verdict, graded.score), (CompileError, Some(0.0)));
        assert!(
            graded.compile.log.contains(words) && graded.compile.log.len() < 20_000,
            "{}",
            graded.compile.log
        );
    }
}

#[test]
#[ignore = "exhaustive"]
fn a_compiler_that_runs_without_end_is_a_compile_error() {
    let task = Task::sum(
        "[language.slow]\nextensions = [\"slow\"]\ntool = \"sh\"\nprogram = [\"sh {source}\"]\nrun = \"sh\"",
    );
    task.write("a.slow", "while :; do :; done")
        .grader(&["run", "a.slow"])
        .exits(1)
        .says("CPU time (limit 10 s)");
}
