//! The ways in which tests add up.

use super::*;

/// Four tests, whose inputs are 1 to 4 and whose answer is always `ok`.
fn four_tests(subtasks: &str) -> Task {
    let task = Task::new(&format!("checker.kind = 'tokens'\n{subtasks}")).with_shared_cache();
    for number in 1..=4 {
        task.write(&format!("t/{number}.in"), format!("{number}\n"))
            .write(&format!("t/{number}.out"), "ok\n");
    }
    task
}

/// A solution that passes just these tests.
fn passing(tests: &str) -> String {
    format!("read n; case $n in [{tests}]) echo ok ;; esac")
}

#[test]
#[ignore = "slow"]
fn sums_weights_and_requirements_are_kept() {
    needs!("g++");
    let task = four_tests(
        "[[subtask]]\nname = 'z first'\npoints = 10\ntests = ['t/1']\n\
         [[subtask]]\nname = 'each'\npoints = 30\ntests = ['t/[234]']\nscoring = 'sum'\nrequires = ['z first']\n\
         [[subtask]]\nname = 'nested'\npoints = 60\nscoring = 'sum'\n\
         group = [{ name = 'x', points = 1, tests = ['t/2'] }, { name = 'y', points = 3, tests = ['t/[34]'] }]",
    );
    let cases = [("1234", 100.0), ("234", 60.0), ("12", 35.0), ("134", 75.0), ("3", 0.0)];
    let scripts = cases.map(|(tests, _)| passing(tests));
    let expected: Vec<_> =
        scripts.iter().zip(cases).map(|(script, (_, score))| (&**script, score)).collect();
    scores_are_kept(&task, &ALL, &expected);
}

#[test]
fn a_kattis_group_that_stops_at_a_rejection_keeps_its_order() {
    needs!("g++");
    let task = four_tests(
        "[[subtask]]\nname = 'all'\npoints = 8\ntests = ['t/*']\nkattis.accept_score = 2",
    );
    scores_are_kept(
        &task,
        &["kattis", "native"],
        &[(&passing("124"), 4.0), (&passing("234"), 0.0)],
    );
    export(&task, "cms").refuses("`all` combines its tests in a way that CMS has not");
}

#[test]
fn one_subtask_of_everything_becomes_a_pass_fail_problem() {
    let task = four_tests("[[subtask]]\nname = 'all'\npoints = 100\ntests = ['t/*']");
    scores_are_kept(&task, &["kattis"], &[(&passing("1234"), 100.0), (&passing("124"), 0.0)]);
    assert!(!task.read("../kattis/problem.yaml").contains("scoring"));
}

#[test]
fn tests_that_take_files_or_only_the_program_stay_so() {
    let task = task_with("type = 'batch_and_output'");
    task.edit("subtasks.toml", "points = 40", "points = 40\nprogram_only = true");
    task.edit("subtasks.toml", "includes = ['a']", "output_only = true");
    scores_are_kept(&task, &["cms", "native"], &[(SUM, 40.0)]);
    task.write("../files/output_a_1.txt", "2").write("../files/output_b_1.txt", "4");
    task.write("../numbered/output_000.txt", "2").write("../numbered/output_001.txt", "4");
    for (files, place) in [("../files", "."), ("../files", "../native"), ("../numbered", "../cms")]
    {
        assert_eq!(task.grade(&[files, "--task", place]).score, Some(60.0), "{place}");
    }
    export(&task, "kattis").refuses("outputs can be submitted as files");
}

#[test]
fn what_would_change_a_score_is_refused_and_leaves_nothing() {
    for (keys, layout, cause) in [
        ("input_file = 'sum.in'", "kattis", "named files"),
        ("manager = { program = 'x.sh', processes = 2 }", "kattis", "2 processes"),
        ("manager = { program = 'x.sh', io = 'fifo' }", "kattis", "named pipes"),
        (
            "checker = { kind = 'cms', program = 'x.sh' }\nscoring = 'product'",
            "kattis",
            "multiplies",
        ),
        ("checker = { kind = 'kattis', program = 'x.sh' }\npasses = 2", "cms", "several times"),
        ("language.python.time_multiplier = 2", "cms", "Python has a time limit of its own"),
        ("include = [{ files = ['x.sh'] }]", "cms", "files are included"),
    ] {
        let task = task_with(keys);
        task.script("x.sh", "true");
        export(&task, layout).refuses("nothing was written").says(cause);
        assert!(!task.outside(layout).exists());
    }
}

#[test]
#[ignore = "slow"]
fn a_kattis_validators_scores_keep_their_scale_in_cms() {
    needs!("g++");
    let task = Task::empty();
    task.write("problem.yaml", "type: scoring\nvalidation: custom score\n")
        .write(".timelimit", "10");
    task.write("data/secret/g/testdata.yaml", "grader_flags: min\nrange: 0 100\n");
    task.write("data/secret/g/1.in", "1\n").write("data/secret/g/1.ans", "1\n");
    let validator = "int x = 0; scanf(\"%d\", &x); chdir(argv[3]);\
                     fprintf(fopen(\"score.txt\", \"w\"), \"%d\", x); exit(42);";
    task.write("output_validators/v.c", c_program(validator));
    scores_are_kept(&task, &["cms"], &[("echo 100", 100.0), ("echo 30", 30.0)]);
}

#[test]
fn equal_shares_add_up_to_their_range_in_six_decimals() {
    let groups = (1..=3).map(|n| format!("{{ name = 'g{n}', points = 1, tests = ['t/{n}'] }}"));
    let groups = Vec::from_iter(groups).join(", ");
    let task = four_tests(&format!(
        "[[subtask]]\nname = 'all'\npoints = 2\nscoring = 'sum'\ngroup = [{groups}]"
    ));
    export(&task, "kattis").exits(0);
    for (folder, worth) in [("1-g1", "0.666667"), ("2-g2", "0.666666"), ("3-g3", "0.666667")] {
        let settings = task.read(&format!("../kattis/data/secret/all/{folder}/testdata.yaml"));
        assert!(settings.contains(&format!("accept_score: {worth}\n")), "{settings}");
    }
}
