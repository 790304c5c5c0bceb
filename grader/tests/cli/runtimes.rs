//! The languages that have a runtime, and what a task's row can say about one.

use std::process::Stdio;

use grader::report::Verdict::*;

use crate::support::*;

/// Five programs of one language. Those that work print 7.
struct Programs {
    file: &'static str,
    flags: &'static [&'static str],
    right: &'static str,
    unparsable: &'static str,
    crashes: &'static str,
    hoards: &'static str,
    recurses: &'static str,
}

impl Programs {
    fn get_their_verdicts(&self) {
        let (task, Self { file, flags, .. }) = (Task::sum(""), self);
        task.judge(file, self.right, flags).is_accepted();
        task.judge(file, self.recurses, flags).is_accepted();
        task.judge(file, self.crashes, flags).is(RuntimeError, "");
        task.judge(file, self.hoards, flags).is(MemoryLimit, "");
        task.write(file, self.unparsable);
        task.grader(&[&["run", file], *flags].concat()).exits(1).says("compile error");
    }
}

#[test]
#[ignore = "slow"]
fn javascript() {
    needs!("node");
    Programs {
        file: "a.js",
        flags: &[],
        right: "const [a, b] = require('fs').readFileSync('/dev/stdin', 'utf8').split(' ');\nconsole.log(+a + +b);",
        unparsable: "console.log(7",
        crashes: "console.log(7); null.x;",
        hoards: "const kept = []; for (;;) kept.push(new Uint8Array(1 << 24).fill(1));",
        recurses: "const f = n => n ? f(n - 1) + 0 : 7; console.log(f(500000));",
    }
    .get_their_verdicts();
}

#[test]
#[ignore = "exhaustive"]
fn pypy() {
    needs!("pypy3");
    Programs {
        file: "a.py",
        flags: &["--language", "pypy"],
        right: "import __pypy__\nopen('/proc/cpuinfo').read()\nprint(sum(map(int, input().split())))",
        unparsable: "print(7",
        crashes: "print(7)\n1 / 0",
        hoards: "kept = []\nwhile True: kept.append([1] * 10**6)",
        recurses: "def f(n):\n    return f(n - 1) + 0 if n else 7\nprint(f(100000))",
    }
    .get_their_verdicts();
}

#[test]
#[ignore = "exhaustive"]
fn go() {
    needs!("go");
    Programs {
        file: "a.go",
        flags: &[],
        right: "package main\nimport \"fmt\"\nfunc main() { var a, b int; fmt.Scan(&a, &b); fmt.Println(a + b) }",
        unparsable: "package main\nfunc main() {",
        crashes: "package main\nfunc main() { var p *int; *p = 1 }",
        hoards: "package main\nvar kept []int\nfunc main() { for { kept = append(kept, 1) } }",
        recurses: "package main\nimport \"fmt\"\nfunc f(n int) int { if n == 0 { return 7 }; return f(n-1) % 9 }\nfunc main() { fmt.Println(f(1000000)) }",
    }
    .get_their_verdicts();
}

#[test]
#[ignore = "exhaustive"]
fn kotlin() {
    needs!("kotlinc");
    Programs {
        file: "a.kt",
        flags: &[],
        right: "package contest\nfun main() { println(readLine()!!.split(\" \").map { it.toInt() }.sum()) }",
        unparsable: "fun main() {",
        crashes: "fun main() { println(7); error(\"on purpose\") }",
        hoards: "fun main() { println(LongArray(100_000_000).size) }",
        recurses: "fun f(n: Int): Int = if (n == 0) 7 else f(n - 1) % 9\nfun main() { println(f(1000000)) }",
    }
    .get_their_verdicts();
}

#[test]
#[ignore = "exhaustive"]
fn csharp() {
    needs!("mcs");
    Programs {
        file: "a.cs",
        flags: &[],
        right: "using System; using System.Linq;\nclass A { static void Main() { Console.WriteLine(Console.ReadLine().Split().Sum(int.Parse)); } }",
        unparsable: "class A {",
        crashes: "class A { static string s; static int Main() { return s.Length; } }",
        hoards: "class A { static void Main() { var a = new long[100000000]; for (int i = 0; i < a.Length; i++) a[i] = i; } }",
        recurses: "class A { static int F(int n) { return n == 0 ? 7 : F(n - 1) % 9; }\nstatic void Main() { System.Console.WriteLine(F(1000000)); } }",
    }
    .get_their_verdicts();
}

#[test]
#[ignore = "exhaustive"]
fn every_built_in_runtime_starts_without_a_writable_folder() {
    let doctor = Task::empty().grader(&["doctor"]);
    let tools = ["mcs", "go", "javac", "node", "kotlinc", "pypy3", "python3"];
    let rows = ["csharp", "go", "java", "javascript", "kotlin", "pypy", "python"];
    for (tool, row) in tools.into_iter().zip(rows) {
        let says_ok = |line: &str| line.split_whitespace().take(2).eq([row, "ok"]);
        assert!(!has(tool) || doctor.stdout.lines().any(says_ok), "{}", doctor.stdout);
    }
}

/// A task with a row for shell scripts. `keys` add to it, and may replace `program` and `run`.
fn shell(keys: &str) -> Task {
    let run = if keys.contains("run =") { "" } else { "run = \"{tool} {out}/{name}.x\"" };
    let program = if keys.contains("program =") { "" } else { "program = [\"cp {source} out/\"]" };
    Task::sum(&format!(
        "[language.x]\nextensions = [\"x\"]\ntool = \"sh\"\n{program}\n{run}\n{keys}"
    ))
}

#[test]
fn a_runtime_that_cannot_start_is_a_judge_error_with_or_without_a_sample() {
    let run = "run = \"{tool} -c '. /etc/passwd; . $0' {out}/{name}.x\"";
    let build = "program = [\"cp /etc/passwd {source} out/\"]";
    for keys in [run, build] {
        for sample in ["", "sample = \"true\""] {
            let task = shell(&format!("{keys}\n{sample}"));
            let graded = task.write("a.x", SUM).grade(&["a.x"]);
            let said = graded.error.unwrap_or(graded.tests[0].message.clone());
            assert_eq!(graded.score, None, "{keys}");
            assert!(said.contains("does not let it read /etc/passwd"), "{said}");
        }
    }
}

#[test]
fn doctor_runs_the_sample_too() {
    let task = shell("run = \"{tool} /etc/passwd\"\nsample = \"true\"");
    task.doctor(&["sh", "cp"], &[]).says("the x runtime fails even on a trivial program");
}

#[test]
fn without_a_sample_a_solutions_own_failure_still_counts() {
    shell("").judge("a.x", "echo Permission denied >&2; exit 1", &[]).is(RuntimeError, "code 1");
    let task =
        shell("program = [\"grep -q main {source}\", \"sh -n {source}\", \"cp {source} out/\"]");
    assert_eq!(task.write("a.x", "main() {").grade(&["a.x"]).score, Some(0.0));
}

/// A script that prints 7 if it can open all of `allowed` and none of `denied`.
fn opens(allowed: &str, denied: &str) -> String {
    format!(
        "for f in {allowed}; do true < $f || exit 1; done\n\
         for f in {denied}; do true < $f && echo $f; done; echo 7"
    )
}

#[test]
fn a_runtime_reads_about_itself_and_no_other_process() {
    let allowed = "/proc/self/maps /proc/self/status /proc/cpuinfo";
    let denied = "/proc/self/mountinfo /proc/self/mounts /proc/self/net/unix /proc/self/mem \
                  /proc/$PPID/cmdline /proc/$PPID/status /proc/meminfo /proc /etc/passwd";
    shell("").judge("a.x", &opens(allowed, denied), &[]).is_accepted();
}

#[test]
fn reads_opens_public_settings_and_nothing_of_the_users() {
    let task = shell("reads = [\"/etc/passwd\", \"/etc/shadow\", \"/etc/mtab\"]");
    task.judge("a.x", &opens("/etc/passwd", "/etc/shadow /proc/$PPID/mounts"), &[]).is_accepted();
    for path in ["/home", "/etc/../root", "/proc/1"] {
        let task = shell(&format!("reads = [{path:?}]"));
        task.write("a.x", SUM).grader(&["run", "a.x"]).refuses("`reads` may add only");
    }
}

#[test]
fn a_link_beside_a_tool_opens_nothing() {
    let task = Task::sum("");
    let tool = task.outside("kit/bin/tool");
    let private = task.outside("private/key");
    task.write("../private/key", "secret").script("../kit/bin/tool", "exec sh \"$@\"");
    std::os::unix::fs::symlink(task.outside("private"), task.outside("kit/lib")).unwrap();
    task.manifest(&format!(
        "[language.x]\nextensions = [\"x\"]\ntool = {tool:?}\nprogram = [\"cp {{source}} out/\"]\n\
         run = \"{{tool}} {{out}}/{{name}}.x\"\n{ONE_SUBTASK}"
    ));
    task.judge("a.x", &opens("/dev/null", &private.to_string_lossy()), &[]).is_accepted();
}

#[test]
fn a_row_sets_its_environment_and_its_compile_limits() {
    let task = shell("environment = { HEAP = \"{heap_mib}\", LANG = \"C\" }");
    task.judge("a.x", "[ $LANG = C ] && echo $((HEAP - 256 + 48 + 7))", &[]).is_accepted();
    let task = shell("program = [\"sh {source}\"]\ncompile_time_limit = \"200ms\"");
    task.write("a.x", "while :; do :; done").grader(&["run", "a.x"]).exits(1).says("limit 200 ms");
    for (keys, words) in [
        ("compile_memory_limit = \"1KiB\"", "a memory limit is from"),
        ("time_multiplier = 0", "from 0.1 to 100"),
        ("time_multiplier = nan", "from 0.1 to 100"),
        ("environment = { \"A=B\" = \"\" }", "cannot set the variable"),
    ] {
        shell(keys).write("a.x", SUM).grader(&["run", "a.x"]).refuses(words);
    }
}

#[test]
#[ignore = "slow"]
fn the_time_multiplier_scales_both_limits() {
    let task = shell("time_multiplier = 2.5");
    task.judge("a.x", "while :; do :; done", &["--time-limit", "40ms"])
        .is(TimeLimit, "limit 100 ms");
    task.judge("a.x", "exec sleep 60", &["--time-limit", "40ms"]).is(TimeLimit, "limit 1.2 s");
    let task = shell("time_multiplier = 100");
    let work = "i=0; while [ $i -lt 50000 ]; do i=$((i + 1)); done; echo 7";
    task.judge("a.x", work, &["--time-limit", "20ms"]).is_accepted();
}

#[test]
fn like_works_in_any_order_but_not_in_a_cycle() {
    let task = shell(
        "program = [\"cp {source} out/{name}.x\"]\n\
         [language.a]\nlike = \"b\"\nextensions = [\"a\"]\n[language.b]\nlike = \"x\"",
    );
    task.judge("sum.a", SUM, &[]).is_accepted();
    let task = Task::sum("[language.a]\nlike = \"b\"\n[language.b]\nlike = \"a\"");
    task.script("a.sh", SUM).grader(&["run", "a.sh"]).refuses("`like` goes in a cycle: a, b, a");
}

#[test]
fn a_tasks_whole_row_takes_nothing_from_the_built_in_one_of_its_name() {
    let task = Task::sum(
        "[language.go]\nextensions = [\"go\"]\ntool = \"sh\"\nprogram = [\"cp {source} out/\"]\n\
         run = \"{tool} {out}/{name}.go\"",
    );
    task.judge("a.go", SUM, &[]).is_accepted();
}

#[test]
fn the_source_hash_is_of_the_bytes_that_were_compiled() {
    let task = shell(
        "program = [\"sh -c 'touch started; until [ -e go-on ]; do sleep 0.01; done'\", \"cp {source} out/\"]",
    );
    let source = format!("\u{feff}{SUM}");
    task.write("a.x", &source);
    let mut command = task.command(&["run", "--json", "-", "a.x"]);
    let grader = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let started = eventually("the build starts", || {
        files_in(&task.outside("tmp")).into_iter().find(|file| file.ends_with("started"))
    });
    task.write("a.x", "echo edited");
    std::fs::write(started.with_file_name("go-on"), "").unwrap();
    let report = CommandOutput::from(grader.wait_with_output().unwrap()).report();
    assert_eq!(report.submissions[0].score, Some(100.0));
    assert_eq!(report.submissions[0].source_hash, blake3::hash(source.as_bytes()).to_string());
}

#[test]
#[ignore = "slow"]
fn what_the_sandbox_takes_to_start_a_program_is_not_the_solutions_memory_limit() {
    // The supervisor holds several copies of these, and its child starts at that size.
    let value = "x".repeat(100_000);
    let variables: Vec<_> = (0..20).map(|number| format!("V{number} = \"{value}\"")).collect();
    let task = shell(&format!("environment = {{ {} }}", variables.join(", ")));
    task.write("a.x", SUM);
    task.grader(&["run", "a.x"]).exits(0);
    task.grader(&["run", "a.x", "--memory-limit", "4MiB"]).exits(3).says("too small to measure");
}

#[test]
#[ignore = "slow"]
fn a_runtime_that_outgrows_the_limit_gets_a_smaller_heap() {
    let task = shell("environment = { HEAP = \"{heap_mib}\" }");
    task.edit("subtasks.toml", "256MiB", "64MiB");
    // Its usual heap is 32 MiB. With one above `most`, it takes more and more.
    let needing = |most: u32, then: &str| {
        format!("if [ $HEAP -gt {most} ]; then x=x; while :; do x=$x$x; done; fi; {then}")
    };
    task.judge("a.x", &needing(20, "[ $HEAP = 20 ] && echo 7"), &[]).is_accepted();
    task.judge("a.x", &needing(4, "echo 7"), &[]).is_accepted();
    task.grader(&["try", "a.x", "all/a"]).exits(0);
    // A failure for lack of heap must not hide the cause.
    for (most, then) in [(24, "exit 1"), (24, "echo 0"), (0, "echo 7")] {
        task.judge("a.x", &needing(most, then), &[]).is(MemoryLimit, "more than 64 MiB");
        task.grader(&["try", "a.x", "all/a"]).exits(1).says("more than 64 MiB");
    }
}

#[test]
fn a_full_heap_is_seen_above_a_long_trace() {
    let task = shell("out_of_memory = [\"no room\"]");
    let followed_by = |line| {
        let repeated = format!("while [ $((i += 1)) -lt 30 ]; do echo \"{line}\"; done");
        format!("exec >&2; echo no room; {repeated}; exit 1")
    };
    for frame in ["    at f (a.x:$i)", "$i: 0xb78db3 f()"] {
        task.judge("a.x", &followed_by(frame), &[]).is(MemoryLimit, "no room");
    }
    task.judge("a.x", &followed_by("$i: my own debugging"), &[]).is(RuntimeError, "");
}

#[test]
#[ignore = "slow"]
fn javascript_objects_may_fill_the_memory_limit() {
    needs!("node");
    let task = Task::sum("");
    let keeps = |mib: u32| {
        format!(
            "const kept = []; while (kept.length < {mib} * 16) kept.push(new Array(8190).fill(0.5));\n\
             console.log(7);"
        )
    };
    task.judge("a.js", &keeps(170), &[]).is_accepted();
    task.judge("a.js", &keeps(400), &[]).is(MemoryLimit, "");
}
