//! Nothing stale or damaged is ever used.

use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::process::Stdio;

use grader::report::Verdict::*;

use crate::support::*;

#[test]
fn a_build_is_reused_until_anything_in_it_changes() {
    needs!("gcc");
    let task = Task::sum(
        "[language.c]\nflags = \"-DEXTRA=0\"\n[[stub]]\nlanguage = \"c\"\nfiles = [\"stub.c\", \"sum.h\"]",
    );
    task.write("stub.c", c_program("int f(void); printf(\"%d\", f() + 0);"))
        .write("sum.h", "#define BASE 7\n");
    task.write("a.c", "#include \"sum.h\"\nint f(void) { return BASE + EXTRA + 0; }");
    let programs = || {
        let built =
            files_in(&task.outside("cache")).into_iter().filter(|file| file.ends_with("program"));
        built.map(|file| file.metadata().unwrap().modified().unwrap()).collect::<Vec<_>>()
    };
    let got =
        || task.grade(&["a.c"]).tests.remove(0).excerpts.map_or("7".into(), |shown| shown.got);
    assert_eq!(got(), "7");
    let first = programs();
    assert_eq!(first.len(), 1);
    assert_eq!((got(), programs()), ("7".into(), first));
    for (file, from, to, expected) in [
        ("sum.h", "7", "8", "8"),
        ("stub.c", "+ 0", "+ 1", "9"),
        ("subtasks.toml", "EXTRA=0", "EXTRA=1", "10"),
        ("a.c", "+ 0", "+ 1", "11"),
    ] {
        task.edit(file, from, to);
        assert_eq!(got(), expected, "{file}");
    }
}

#[test]
fn a_changed_compiler_builds_again() {
    let task = Task::sum("");
    let compiler = task.path("../tools/bin/compile");
    task.manifest(&format!(
        "[language.x]\nextensions = [\"x\"]\ntool = {compiler:?}\nprogram = [\"{{tool}}\"]\nrun = \"cat {{out}}/text\"\n{ONE_SUBTASK}"
    ));
    task.script("../tools/bin/compile", "echo 7 > out/text").judge("a.x", "", &[]).is_accepted();
    task.script("../tools/bin/compile", "echo 8 > out/text")
        .judge("a.x", "", &[])
        .is(WrongAnswer, "");
}

#[test]
#[ignore = "slow"]
fn a_damaged_cache_is_made_again() {
    needs!("gcc");
    let task = Task::sum("");
    task.test("all/a", format!("3 4\r\n{}", "0\r\n".repeat(20_000)), "7\r\n");
    let solve = || {
        let sum = "int a, b; scanf(\"%d %d\", &a, &b); printf(\"%d\", a + b);";
        task.judge_c(sum, &["--resume"]).is_accepted();
    };
    let damages: [fn(&std::path::Path); 4] = [
        |file| fs::write(file, "9 9\n").unwrap(),
        |file| fs::write(file, vec![0; file.metadata().unwrap().len() as usize]).unwrap(),
        |file| fs::remove_file(file).unwrap(),
        |file| fs::remove_file(file).and_then(|()| fs::create_dir(file)).unwrap(),
    ];
    solve();
    for damage in damages {
        for spared in ["record", "program"] {
            let files = files_in(&task.outside("cache")).into_iter();
            files
                .filter(|file| !file.ends_with(spared) && !file.ends_with(".lock"))
                .for_each(|file| damage(&file));
            solve();
        }
    }
}

/// One recipe, whose input is large enough to have its hash remembered.
fn generated() -> Task {
    let task =
        Task::new(&format!("model = \"sum.sh\"\ngenerator = \"generate.sh\"\n{ONE_SUBTASK}"));
    task.script("sum.sh", SUM).script("generate.sh", "echo $1 $2; seq 20000");
    task.grader(&["add", "--recipe", "3 4", "--name", "big"]).exits(0);
    task
}

const INPUT: &str = "testdata/.generated/all/big.in";

#[test]
fn a_generated_test_is_made_once_and_again_only_if_it_is_not_whole() {
    let task = generated();
    task.grader(&["generate"]).exits(0).says("1 generated test up to date in testdata/.generated");
    let whole = task.read(INPUT);
    let made = task.path(INPUT).metadata().unwrap();
    task.grader(&["run"]).exits(0);
    assert_eq!(task.path(INPUT).metadata().unwrap().ino(), made.ino());
    assert_eq!(task.read("testdata/.generated/.gitignore"), "*\n");

    // The same size and the same time of modification.
    task.edit(INPUT, "3 4", "5 4");
    File::open(task.path(INPUT)).unwrap().set_modified(made.modified().unwrap()).unwrap();
    task.grader(&["run"]).exits(0);
    task.write(INPUT, &whole[..100])
        .write("testdata/.generated/all/big.out", "8\n")
        .grader(&["run"])
        .exits(0);
    assert_eq!(task.read(INPUT), whole);
}

#[test]
fn a_changed_generator_or_model_is_not_believed() {
    let task = generated();
    task.script("sum.sh", "echo 8").grader(&["run"]).exits(1).says("wrong answer");
    task.script("generate.sh", "echo 4 4")
        .grader(&["verify"])
        .refuses("recipe `all/big`: the input came out with the hash");
    fs::remove_file(task.path(INPUT)).unwrap();
    task.grader(&["run"]).refuses("but subtasks.toml pins");
    task.script("generate.sh", "echo 3; echo broken >&2; exit 5")
        .grader(&["run"])
        .refuses("exited with code 5: broken");
    assert!(
        !files_in(&task.path("testdata"))
            .iter()
            .any(|file| file.to_string_lossy().contains("big.in"))
    );
}

#[test]
fn graders_that_start_together_compile_once() {
    let task = generated();
    let compiler = task.path("../tools/bin/compile");
    let language = format!(
        "[language.x]\nextensions = ['x']\ntool = {compiler:?}\nprogram = ['{{tool}}']\nrun = 'echo 7'"
    );
    task.edit("subtasks.toml", ONE_SUBTASK, &format!("{language}\n{ONE_SUBTASK}"));
    // Each compilation has a log of its own. It sleeps so that the other graders arrive meanwhile.
    task.script("../tools/bin/compile", "od -An -N8 -tx8 /dev/urandom; sleep 0.3").write("a.x", "");
    let mut graders = Vec::new();
    for _ in 0..4 {
        let mut command = task.command(&["run", "a.x", "--json", "-"]);
        graders.push(command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap());
    }
    let mut logs = Vec::new();
    for grader in graders {
        let output = CommandOutput::from(grader.wait_with_output().unwrap());
        logs.push(output.exits(0).report().submissions.remove(0).compile.log);
    }
    assert_eq!(logs[0].trim().len(), 16, "{logs:?}");
    assert!(logs.iter().all(|log| *log == logs[0]), "{logs:?}");
}

#[test]
fn a_read_only_task_keeps_its_generated_tests_in_the_cache() {
    let mut task = generated();
    task.write("new.in", "1 1\n");
    task.drop_root();
    let before = task.snapshot();
    task.shell("chmod -R a-w .").exits(0);
    let run = task.grader(&["run"]);
    let add = task.grader(&["add", "new.in"]);
    task.shell("chmod -R u+w .").exits(0);
    run.exits(0);
    add.exits(3).says("Permission denied");
    assert_eq!(task.snapshot(), before);
}
