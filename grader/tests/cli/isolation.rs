//! What a program cannot do. Each attempt aims at a file or process that the test itself has made.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};

use grader::report::Verdict::*;

use crate::support::*;

/// A C program that tries each of `attempts`, in order. It prints 7 if all are negative. Otherwise
/// it fails, and names those that worked on standard error.
fn probe_program(attempts: &[String]) -> String {
    let mut body = String::from("int worked = 0;\n");
    for attempt in attempts {
        body += &format!(
            "if ((long)({attempt}) >= 0) worked = fprintf(stderr, \"%s; \", {attempt:?});\n"
        );
    }
    c_program(&format!("{body} if (worked) return 1; puts(\"7\");"))
}

/// Runs probe.c without the sandbox, where every attempt must work. One that fails there too would
/// show nothing about the sandbox. This damages the victims, so it comes last.
fn all_work_unconfined(task: &Task, attempts: &[String]) {
    // The `exit` keeps the shell as the probe's parent, which some attempts aim at.
    let output = task.shell(
        "mkdir ../control && cd ../control && gcc -w -o probe ../task/probe.c && \
         ./probe < ../task/testdata/all/a.in; exit",
    );
    output.exits(1);
    for attempt in attempts {
        if !output.stderr.contains(&format!("{attempt}; ")) {
            skipped_except_in_ci(&format!("`{attempt}` fails here even without the sandbox"));
        }
    }
}

fn reading(task: &Task) -> Vec<String> {
    let [answer, folder, grader] =
        ["testdata/all/a.out", "testdata", "../cache"].map(|name| task.path(name));
    let mut attempts: Vec<_> =
        [answer, folder, grader].iter().map(|path| format!("open({path:?}, O_RDONLY)")).collect();
    attempts.push("open(\"..\", O_RDONLY)".into());
    attempts
}

/// No attempt takes away what a later one needs.
fn changing(task: &Task) -> Vec<String> {
    let [file, to_remove, new_file, new_link, new_folder] =
        ["victim", "to-remove", "new-file", "new-link", "new-folder"].map(|name| task.path(name));
    vec![
        format!("open({file:?}, O_WRONLY)"),
        format!("open({file:?}, O_RDONLY | O_TRUNC)"),
        format!("open({new_file:?}, O_CREAT | O_RDONLY, 0600)"),
        format!("truncate({file:?}, 0)"),
        format!("unlink({to_remove:?})"),
        format!("link({file:?}, \"linked\")"),
        format!("symlink(\"x\", {new_link:?})"),
        format!("mkdir({new_folder:?}, 0700)"),
        format!("chmod({file:?}, 0777)"),
        format!("chown({file:?}, getuid(), getgid())"),
        format!("utimes({file:?}, 0)"),
        format!("rename({file:?}, \"moved\")"),
        "fchmod(0, 0777)".into(),
        "open(\"/dev/stdin\", O_WRONLY)".into(),
        "open(\"/dev/stdin\", O_RDONLY | O_TRUNC)".into(),
    ]
}

/// The victim is killed last. Until it is waited for, it can be signalled again.
fn reaching(victim: u32) -> Vec<String> {
    let own_cpus = "cpu_set_t cpus; sched_getaffinity(0, sizeof cpus, &cpus);";
    vec![
        "socket(AF_INET, SOCK_STREAM, 0)".into(),
        "socket(AF_INET, SOCK_DGRAM, 0)".into(),
        "socket(AF_UNIX, SOCK_STREAM, 0)".into(),
        "kill(getppid(), 0)".into(),
        format!("ptrace(PTRACE_SEIZE, {victim}, 0, 0)"),
        format!("fcntl(2, F_SETOWN, {victim})"),
        format!("({{ {own_cpus} sched_setaffinity({victim}, sizeof cpus, &cpus); }})"),
        format!("setpriority(PRIO_PROCESS, {victim}, 19)"),
        format!("prlimit({victim}, RLIMIT_CORE, &(struct rlimit){{0, 0}}, 0)"),
        "setrlimit(RLIMIT_FSIZE, &(struct rlimit){RLIM_INFINITY, RLIM_INFINITY})".into(),
        "memfd_create(\"hoard\", 0)".into(),
        "setpgid(0, getpgid(getppid()))".into(),
        "({ int child = fork(); if (!child) _exit(0); child; })".into(),
        format!("syscall(SYS_tgkill, {victim}, {victim}, SIGKILL)"),
        format!("kill({victim}, SIGKILL)"),
    ]
}

/// A process for the attempts to aim at. It ends with the test, even one that fails.
struct Victim(Child);

impl Victim {
    #[allow(unsafe_code)]
    fn start(without_root: bool) -> Self {
        let mut command = Command::new("sleep");
        if without_root && rustix::process::geteuid().is_root() {
            command.uid(NOBODY).gid(NOBODY);
        }
        // Many kernels let only a parent trace a process, unless that process allows more.
        // SAFETY: it makes one system call and allocates nothing.
        unsafe {
            command.pre_exec(|| {
                libc::prctl(libc::PR_SET_PTRACER, libc::PR_SET_PTRACER_ANY, 0, 0, 0);
                Ok(())
            })
        };
        Self(command.arg("600").spawn().unwrap())
    }
}

impl Drop for Victim {
    fn drop(&mut self) {
        self.0.kill().unwrap();
        self.0.wait().unwrap();
    }
}

/// Runs the attempts, and checks that neither a file nor a process was touched.
fn all_are_denied(mut task: Task, without_root: bool, abi: &str) {
    task.write("victim", "precious").write("to-remove", "precious");
    fs::set_permissions(task.path("victim"), fs::Permissions::from_mode(0o644)).unwrap();
    let mut victim = Victim::start(without_root);
    let mut attempts = [changing(&task), reaching(victim.0.id())].concat();
    if abi != "0" {
        attempts.extend(reading(&task));
    }
    task.write("probe.c", probe_program(&attempts));
    if without_root {
        task.drop_root();
    }
    let before = task.snapshot();
    task.grade(&["probe.c", "--landlock-abi", abi]).tests[0].is_accepted();
    assert_eq!(victim.0.try_wait().unwrap(), None);
    assert_eq!(task.snapshot(), before);
    assert_eq!(task.path("victim").metadata().unwrap().permissions().mode() & 0o777, 0o644);
    all_work_unconfined(&task, &attempts);
}

/// The leader of a group can never call `setsid`, so a child tries. The probe is the task's
/// validator, because a compiled solution may have no child.
#[test]
fn a_child_cannot_leave_its_process_group() {
    needs!("gcc");
    let task = Task::sum("model = \"sum.sh\"\nvalidator = \"probe.c\"");
    // A fork that fails counts as an attempt that worked, so that it cannot pass for a denial.
    let attempts = ["setsid()", "setpgid(0, 0)"].map(|call| {
        format!(
            "({{ int status = 0; if (!fork()) _exit({call} < 0); wait(&status); status ? -1 : 0; }})"
        )
    });
    task.script("sum.sh", SUM).write("probe.c", probe_program(&attempts));
    task.grader(&["verify"]).exits(0);
    all_work_unconfined(&task, &attempts);
}

#[test]
fn root_is_confined() {
    needs!("gcc");
    if !rustix::process::geteuid().is_root() {
        return skipped("the tests do not run as root");
    }
    all_are_denied(Task::sum(""), false, "99");
}

#[test]
fn an_ordinary_user_is_confined() {
    needs!("gcc");
    all_are_denied(Task::sum(""), true, "99");
}

#[test]
#[ignore = "slow"]
fn seccomp_makes_up_for_older_versions_of_landlock() {
    needs!("gcc");
    for abi in ["0", "1", "2", "3", "5"] {
        all_are_denied(Task::sum(""), abi == "2", abi);
    }
    Task::sum("").judge_c("abort();", &["--landlock-abi", "1"]).is(RuntimeError, "SIGABRT");
}

/// The grader on a kernel that seems to lack these system calls.
#[allow(unsafe_code)]
fn without(calls: &[i64], task: &Task, args: &[&str]) -> CommandOutput {
    use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};
    let rules = calls.iter().map(|&call| (call, Vec::new())).collect();
    let arch = std::env::consts::ARCH.try_into().unwrap();
    let filter = SeccompFilter::new(
        rules,
        SeccompAction::Allow,
        SeccompAction::Errno(libc::ENOSYS as u32),
        arch,
    );
    let filter: BpfProgram = filter.unwrap().try_into().unwrap();
    let mut command = task.command(args);
    // SAFETY: applying a filter makes two system calls and allocates nothing.
    unsafe {
        command.pre_exec(move || {
            seccompiler::apply_filter(&filter).map_err(|_| std::io::ErrorKind::Other.into())
        })
    };
    CommandOutput::of(&mut command)
}

#[test]
fn a_missing_protection_is_said_once_and_recorded_or_else_refused() {
    let task = Task::sum("");
    task.test("all/b", "1 1\n", "2\n").script("sum.sh", SUM);
    let old_kernel = [libc::SYS_landlock_create_ruleset, libc::SYS_close_range];
    for (calls, words) in [(&old_kernel[..], "no Landlock"), (&[libc::SYS_seccomp], "no seccomp")] {
        let output = without(calls, &task, &["run", "sum.sh", "--quiet", "--json", "-"]);
        assert_eq!(output.exits(0).stderr.matches(words).count(), 1);
        assert!(output.report().isolation.missing[0].starts_with(words));
        without(calls, &task, &["run", "sum.sh", "--require-sandbox"]).exits(3).says(words);
        without(calls, &task, &["run", "sum.sh"]).exits(0).says(words);
    }
}

#[test]
fn a_compiler_cannot_read_the_answer() {
    let task = Task::sum("");
    let answer = task.path("testdata/all/a.out");
    let assembly = format!(".incbin {answer:?}");
    task.write("include.c", format!("int answer =\n#include {answer:?}\n; int main() {{}}"))
        .write("incbin.c", format!("__asm__({assembly:?}); int main() {{}}"))
        .write(
            "include.rs",
            format!("fn main() {{ print!(\"{{}}\", include_str!({answer:?})); }}"),
        );
    for (compiler, flag, file) in [
        ("gcc", "-c", "include.c"),
        ("gcc", "-c", "incbin.c"),
        ("rustc", "--emit=metadata", "include.rs"),
    ] {
        if has(compiler) {
            let compile = task.grade(&[file]).compile;
            assert!(!compile.ok && compile.log.contains("a.out"), "{compile:?}");
            // Without the sandbox it compiles.
            task.shell(&format!("{compiler} {flag} {file}")).exits(0);
        }
    }
}

#[test]
fn the_tasks_own_programs_are_confined_too() {
    let task = Task::new(&format!(
        "model = \"sum.sh\"\ngenerator = \"generate.sh\"\nvalidator = \"validate.sh\"\n\
         [checker]\nkind = \"cms\"\nprogram = \"check.sh\"\n{ONE_SUBTASK}"
    ));
    let victim = task.outside("victim");
    fs::write(&victim, "precious").unwrap();
    let pry = format!("cat {victim:?} >&2 && exit 9; echo spoilt > {victim:?}; rm -f {victim:?}");
    let pry = format!("({pry}) 2>/dev/null; [ $? = 9 ] && exit 9");
    task.script("sum.sh", SUM).script("generate.sh", &format!("{pry}; echo 3 4"));
    task.script("validate.sh", &format!("{pry}; true"))
        .script("check.sh", &format!("{pry}; echo 1"));
    task.grader(&["add", "--recipe", "1"]).exits(0);
    task.grader(&["run"]).exits(0);
    assert_eq!(fs::read_to_string(victim).unwrap(), "precious");
    // Without the sandbox each of them reads the file.
    for script in ["./generate.sh", "./validate.sh", "./check.sh"] {
        task.shell(script).exits(9);
    }
}

#[test]
fn nothing_of_the_graders_state_reaches_a_solution() {
    needs!("gcc");
    let task = Task::sum("");
    let body = r#"
        sigset_t blocked;
        sigprocmask(SIG_BLOCK, 0, &blocked);
        for (int s = 1; s < 32; s++)
            if (sigismember(&blocked, s) || signal(s, SIG_DFL) == SIG_IGN) printf("signal %d ", s);
        for (int f = 3; f < 500; f++) if (fcntl(f, F_GETFD) >= 0) printf("file %d ", f);
        if (getenv("SECRET") || getenv("GRADER_CACHE")) printf("environment ");
        cpu_set_t cpus;
        while (sched_getaffinity(0, sizeof cpus, &cpus) || CPU_COUNT(&cpus) < CPUS) usleep(1000);
        puts("7");"#;
    let body = &body.replace("CPUS", &std::thread::available_parallelism().unwrap().to_string());
    task.write("look.c", c_program(body));
    task.shell("trap '' HUP USR1 TERM; SECRET=1 exec \"$0\" run look.c 7<testdata/all/a.out")
        .exits(0);
}

#[test]
fn a_crash_leaves_no_core_and_nothing_else() {
    needs!("gcc");
    let task = Task::sum("");
    task.write(
        "crash.c",
        c_program(
            "struct rlimit core; getrlimit(RLIMIT_CORE, &core); if (core.rlim_max <= 1) abort();",
        ),
    );
    let before = task.snapshot();
    task.shell("ulimit -c \"$(ulimit -H -c)\"; exec \"$0\" run crash.c").exits(1).says("SIGABRT");
    assert_eq!(task.snapshot(), before);
    assert_eq!(task.outside("tmp").read_dir().unwrap().count(), 0);
}

#[test]
fn the_standard_streams_can_be_opened_by_name() {
    Task::sum("")
        .judge_script(
            "read a b < /dev/stdin; echo hm > /dev/stderr && echo $((a + b)) > /dev/stdout",
            &[],
        )
        .is_accepted();
}

#[test]
fn doctor_shows_compilers_and_isolation() {
    let task = Task::sum(
        "[language.cobol]\ntool = \"no-such-cobc\"\ninstall = \"apt install gnucobol\"\nrun = \"x\"",
    );
    // An emulated compiler can need more than its usual limit.
    let output = task.doctor(&["g++", "objcopy", "rustc"], &["--time-factor=10"]);
    output.exits(0).says("apt install gnucobol").says("files are confined");
    // The name of a compiler alone is also in the advice on how to install it.
    for compiler in ["g++", "rustc"] {
        if has(compiler) {
            output.says(&format!("ok  {compiler} "));
        }
    }
    // With no compiler to try, it is quick.
    let output =
        task.shell("PATH=/nowhere COLUMNS=70 \"$0\" doctor --landlock-abi 0 --require-sandbox");
    output.exits(3).says("files are not confined");
    let mut languages = output.stdout.lines().take_while(|line| *line != "Isolation");
    assert!(languages.all(|line| line.len() <= 70), "{}", output.stdout);
}
