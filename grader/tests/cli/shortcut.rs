//! The repository's own task.

use std::path::PathBuf;

use crate::support::*;

/// A copy of the task with the solver's source, as in a checkout.
fn checkout() -> Task {
    let task = Task::init(&["shortcut"]).with_shared_cache();
    let sources = repository().join("solver/src");
    for file in files_in(&sources) {
        let name = PathBuf::from("solver/src").join(file.strip_prefix(&sources).unwrap());
        task.write(name.to_str().unwrap(), std::fs::read(file).unwrap());
    }
    // Speed is for the benchmark to judge.
    task.edit("subtasks.toml", "time_limit = \"2s\"", "time_limit = \"60s\"");
    task
}

#[test]
fn from_a_fresh_checkout() {
    needs!("rustc");
    checkout().with_own_cache().grader(&[]).exits(0).says("9/14/8/7/33/22/4/3 = 100");
}

#[test]
#[ignore = "exhaustive"]
fn full_solutions_pass_two_subtasks_and_a_test_of_the_largest_size() {
    let task = checkout();
    full_solutions_pass_in_every_language(&task, "--test 'subtask[15]/*'");
    // This shows that each stub reads the largest size within the memory limit. Python would bisect
    // for a minute, so it starts near the answer.
    let near = "too_low, enough = 250011363020990, 250011363021000 #";
    task.edit(".spoilers/full/linear.py", "too_low, enough = 0", near);
    full_solutions_pass_in_every_language(&task, "--test subtask8/bare");
}

#[test]
#[ignore = "exhaustive"]
fn wrong_solutions_fail_on_each_subtasks_own_tests() {
    needs!("g++");
    let output = checkout().grader(&["verify", ".spoilers/wrong"]);
    assert!(!output.exits(0).stdout.contains("warning"), "{}", output.stdout);
}

#[test]
#[ignore = "slow"]
fn a_counterexample_is_shrunk_to_a_few_stations() {
    needs!("g++");
    let task = checkout();
    task.grader(&[
        "stress",
        ".spoilers/wrong/self_pair.cpp",
        "--time",
        "10m",
        "--output",
        "small.in",
    ])
    .exits(1);
    let numbers: Vec<u64> =
        task.read("small.in").split_whitespace().map(|word| word.parse().unwrap()).collect();
    assert!(numbers[0] <= 6 && numbers.iter().all(|&number| number < 100), "{numbers:?}");
}

#[test]
#[ignore = "slow"]
fn an_invalid_input_is_explained() {
    needs!("rustc");
    let task = checkout();
    task.write("slip.in", "9 30\n10 10 10 10 10 10 10\n20 0 30 0 0 40 0 40 0\n");
    task.grader(&["add", "slip.in"]).refuses("slip.in: line 2: 7 lengths, but n = 9 needs 8");
}

fn full_solutions_pass_in_every_language(task: &Task, flags: &str) {
    for (compiler, language, extension) in [
        ("gcc", "c", "c"),
        ("g++", "cpp", "cpp"),
        ("javac", "java", "java"),
        ("fpc", "pascal", "pas"),
        ("python3", "python", "py"),
        ("rustc", "rust", "rs"),
    ] {
        if !has(compiler) {
            continue;
        }
        let solutions = format!(".spoilers/full/*.{extension}");
        let output = task.shell(&format!("\"$0\" run {solutions} --json - {flags}"));
        assert_eq!(output.exits(0).report().submissions[0].language, language);
    }
}

#[test]
fn without_the_source_the_installed_solver_stands_in() {
    let task = Task::init(&["shortcut"]).with_shared_cache();
    task.script("../bin/solver", "echo 80");
    // Away from the build folder, where a real solver lies beside the grader.
    task.copy_grader();
    let run = "../grader run --test example-1";
    task.shell(&format!("PATH={:?} {run}", task.outside("bin"))).exits(0);
    task.shell(&format!("PATH={:?} {run}", task.outside("tmp")))
        .exits(3)
        .says("needs the command `solver`");
    for (folder, warns) in [("bin", false), ("tmp", true)] {
        let init = format!("PATH={:?} ../grader init shortcut {folder}", task.outside(folder));
        assert_eq!(task.shell(&init).exits(0).stderr.contains("needs the command `solver`"), warns);
    }
}

#[test]
fn the_practice_folder_has_a_statement_and_starters_and_no_solution_in_sight() {
    let task = Task::init(&["shortcut"]).with_shared_cache();
    assert!(task.read("statement.md").contains("](example.svg)"));
    assert!(task.read("example.svg").contains("<svg"));
    let solution = task.read(".spoilers/full/textbook.cpp");
    for file in
        files_in(&task.path("")).iter().filter(|file| !file.starts_with(task.path(".spoilers")))
    {
        assert_ne!(std::fs::read(file).unwrap(), solution.as_bytes(), "{}", file.display());
    }
    assert!(!task.path("solver/submissions").exists());
    needs!("python3");
    task.grader(&["run", "starter/shortcut.py", "--examples"]).exits(1).says("got       0");
}

/// Each starter is filled in to return a sum of all that it is given.
#[test]
#[ignore = "exhaustive"]
fn every_starter_hands_the_input_to_its_function() {
    let task = Task::init(&["shortcut"]).with_shared_cache();
    task.write("my.in", "3 1000\n10 200\n3 0 40000\n");
    let sum = "n + c + l[0] + l[1] + d[0] + d[1] + d[2]";
    for (tool, extension, empty, filled) in [
        ("g++", "cpp", "return 0", format!("return {sum}")),
        ("gcc", "c", "return 0", format!("return {sum}")),
        ("rustc", "rs", "    0\n", format!("i64::from({})", sum.replacen('n', "n as i32", 1))),
        ("javac", "java", "return 0", format!("return {sum}")),
        ("python3", "py", "return 0", format!("return {sum}")),
        ("fpc", "pas", ":= 0", format!(":= {sum}")),
        ("go", "go", "return 0", format!("return {}", sum.replacen('n', "int64(n)", 1))),
        ("kotlinc", "kt", "return 0", format!("return 0L + {sum}")),
        ("mcs", "cs", "return 0", format!("return {sum}")),
        ("node", "js", "return 0", format!("return {sum}")),
    ] {
        if has(tool) {
            let file = format!("starter/shortcut.{extension}");
            task.edit(&file, empty, &filled);
            let output = task.grader(&["try", &file, "my.in", "--time-limit", "20s"]);
            assert_eq!(output.stdout.trim(), "41216", "{file}: {}", output.stderr);
        }
    }
}

#[test]
fn an_imitation_of_the_official_tests_is_added_with_no_flag() {
    needs!("rustc");
    const LINE: &str = "0123456789abcdef0123456789abcdef";
    let task = checkout();
    task.write("../official/check.cpp", "");
    // The first is an example. On a bare line of eleven unit steps, a ring of 12 has a diameter of 6.
    let ring = format!("12 1\n{}\n{}\n", "1 ".repeat(11), "0 ".repeat(12));
    for (name, input, answer) in [("01", "4 10\n10 20 20\n0 40 0 30\n", 80), ("02", &ring, 6)] {
        task.write(&format!("../official/tests/{name}"), input.replace('\n', "\r\n"));
        task.write(&format!("../official/tests/{name}.a"), format!("{LINE}\r\n{answer}\r\n"));
    }
    task.grader(&["add", "../official"])
        .exits(0)
        .says(&format!(
            "the first line of 2 answers is left out, since the model does not print it: {LINE}"
        ))
        .says("Skipped 1 test")
        .says("subtask2     1");
    assert_eq!(task.read("testdata/subtask2/02.out"), "6\n");
}
