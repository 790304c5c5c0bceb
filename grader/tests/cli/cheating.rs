//! What a solution must not gain: the answers, a message from another process, memory or time.

use grader::report::Verdict::*;

use crate::support::*;

const SMALL: &[&str] = &["--memory-limit", "64MiB"];
const TOUCH: &str =
    "void touch(volatile char* p, long n) { for (long i = 0; i < n; i += 4096) p[i] = 1; }";

/// Prints each path that the solution can learn, and fails so that they are shown.
const SHOW_PATHS: &str = r#"{ echo "$0" "$@"; env; for link in /proc/$$/fd/* /proc/$$/fd/0 /proc/$$/exe \
    /proc/$$/cwd /proc/$PPID/cwd ../manager/input.txt; do readlink $link; done; } 2> /dev/null |
    grep /task/ >&2 && exit 1; echo 7"#;

#[test]
fn nothing_that_a_solution_is_given_leads_to_the_tasks_folder() {
    let task = Task::sum("");
    task.judge_script(SHOW_PATHS, &[]).is_accepted();
    task.manifest(&format!("[manager]\nprogram = \"manager.sh\"\n{ONE_SUBTASK}"));
    task.script("manager.sh", "exec 4> \"$2\"; read reply < \"$1\"; echo 1");
    task.judge_script(SHOW_PATHS, &[]).is_accepted();
}

#[test]
fn the_input_is_still_a_file_that_can_be_mapped_and_read_again() {
    needs!("gcc");
    let body = r#"struct stat file; fstat(0, &file); char again[4];
        char* text = mmap(0, file.st_size, PROT_READ, MAP_SHARED, 0, 0);
        if (!S_ISREG(file.st_mode) || write(0, "x", 1) > 0 || !ftruncate(0, 99)) return 1;
        read(0, again, 4); lseek(0, 2, SEEK_SET); read(0, again, 1);
        printf("%d", text[0] - '0' + again[0] - '0');"#;
    Task::sum("").judge_c(body, &[]).is_accepted();
}

#[test]
fn the_processes_of_one_test_have_no_file_or_lock_in_common() {
    needs!("gcc");
    let task = Task::sum("[manager]\nprogram = \"manager.sh\"\nprocesses = 2");
    // Process 1 is asked only after process 0 has had its turn. Each says 0 if all that it tried
    // failed.
    task.script(
        "manager.sh",
        "exec 4> \"$2\" 3< \"$1\" 6> \"$4\" 5< \"$3\"; read first <&3; echo go >&6; read second <&5
        echo $first $second >&2; [ $first$second = 00 ] && echo 1 || echo 0",
    );
    let body = r#"struct stat file; int worked = 0;
        if (argv[1][0] == '1') getchar();
        worked |= (open("note", O_CREAT | O_WRONLY, 0600) >= 0) << 0;
        worked |= !syscall(SYS_flock, open(argv[0], O_RDONLY), 1) << 1;
        worked |= !stat("../solution-0", &file) << 2;
        worked |= !stat("../to-manager-0", &file) << 3;
        worked |= !stat("../manager-stdout", &file) << 4;
        printf("%d\n", worked);"#;
    task.judge_c(body, &[]).is_accepted();
}

#[test]
#[ignore = "slow"]
fn memory_counts_wherever_it_is_kept() {
    needs!("gcc");
    let task = Task::sum("");
    let shared =
        "char* p = mmap(0, 40 << 20, 3, MAP_SHARED | MAP_ANONYMOUS, -1, 0); touch(p, 40 << 20);";
    let write_file = "static char b[1 << 20]; int f = open(\"t\", O_CREAT | O_RDWR, 0600); \
                      for (int i = 0; i < 40; i++) write(f, b, sizeof b);";
    for store in [
        format!("{shared} madvise(p, 40 << 20, MADV_DONTNEED);"),
        write_file.to_owned(),
        format!("{write_file} unlink(\"t\");"),
        "int ends[2]; for (int i = 0; i < 200; i++) socketpair(AF_UNIX, SOCK_STREAM, 0, ends);"
            .to_owned(),
    ] {
        // It waits to be caught, so that the result does not depend on when it is sampled.
        let body = format!(
            "{TOUCH} MAIN {store} touch(malloc(40 << 20), 40 << 20); sleep(5); puts(\"7\");"
        );
        task.judge_c(&body, SMALL).is(MemoryLimit, "64 MiB");
    }
    let given_back = format!(
        "{TOUCH} MAIN {shared} munmap(p, 40 << 20); touch(malloc(40 << 20), 40 << 20); usleep(50000); puts(\"7\");"
    );
    task.judge_c(&given_back, SMALL).is_accepted();
}

#[test]
fn a_shared_block_counts_until_its_last_page_is_unmapped() {
    needs!("gcc");
    let body = |unmapped: &str| {
        format!(
            "{TOUCH} MAIN mmap(0, 4096, 3, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
            for (int i = 0; i < 10; i++) {{
                char* p = mmap(0, 40 << 20, 3, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
                touch(p, 1 << 20); munmap({unmapped});
            }}
            touch(malloc(40 << 20), 40 << 20); puts(\"7\");"
        )
    };
    let task = Task::sum("");
    task.judge_c(&body("p, 40 << 20"), SMALL).is_accepted();
    task.judge_c(&body("p + 4096, (40 << 20) - 4096"), SMALL).is(MemoryLimit, "");
}

#[test]
fn the_time_of_a_scripts_children_counts_even_if_it_ignores_their_end() {
    needs!("perl");
    let task = Task::sum("");
    // Each of the 150 children uses 2 ms, which is too short for it to be sampled.
    let script = r#"#!/usr/bin/perl
        $SIG{CHLD} = 'IGNORE';
        sub cpu { my $time = pack 'q2'; syscall(CLOCK_GETTIME, 2, $time); (unpack 'q2', $time)[1] }
        for (1 .. 150) { pipe my $r, my $w; if (!fork) { 1 while cpu() < 2e6; exit } close $w; <$r> }
        print 7;"#;
    task.executable(
        "children",
        script.replace("CLOCK_GETTIME", &libc::SYS_clock_gettime.to_string()),
    );
    task.grade(&["children", "--time-limit", "250ms"]).tests[0].is(TimeLimit, "CPU time");
    assert!(task.grade(&["children"]).tests[0].is_accepted().cpu_ms >= 300.0);
}
