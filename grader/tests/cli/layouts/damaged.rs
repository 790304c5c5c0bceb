//! Copies of a task that have suffered on their way. None of them may fail a right solution.

use super::*;

const KATTIS: &str = "type: scoring\nlimits: {time_limit: 10}\n";
const POINTER: &str = "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a214614ab2935c943f9e0ff69d22eadbb8f32b1258daaa5e2ca24d17e2393\nsize 12345\n";

/// Three groups with one test between them: the second links to its files, the third to its folder.
fn with_links_as_text() -> Task {
    package(&[
        ("problem.yaml", KATTIS),
        ("data/secret/g1/1.in", "3 4\n"),
        ("data/secret/g1/1.ans", "7\n"),
        ("data/secret/g2/1.in", "../g1/1.in"),
        ("data/secret/g2/1.ans", "../g1/1.ans"),
        ("data/secret/g3", "g2"),
    ])
}

#[test]
fn links_that_git_for_windows_wrote_as_text_are_followed() {
    let task = with_links_as_text();
    let graded = grade(&task, SUM, &[]);
    assert_eq!((scores(&graded), graded.tests.len()), (vec![1.0, 1.0, 1.0], 1));
    run(&task, SUM, &[]).says("Git for Windows");
    run(task.write("data/secret/g2/1.in", "../g1/lost.in"), SUM, &[])
        .refuses("there is no data/secret/g1/lost.in");
    task.write("../private.in", "1 1\n").write("data/secret/g2/1.in", "../../../../private.in");
    run(&task, SUM, &[]).refuses("leads out of the task's folder");
}

#[test]
fn a_native_task_follows_them_too_but_removes_no_test_through_one() {
    let task = Task::sum("");
    task.test("all/b", "a.in", "a.out");
    assert_eq!(grade(&task, SUM, &[]).score, Some(100.0));
    task.grader(&["remove", "all/b"]).refuses("written as text");
    task.test("all/more/a", "1 1\n", "2\n").write("testdata/all/again", "more");
    run(&task, SUM, &[]).refuses("testdata/all/again is a link to a folder");
}

#[test]
fn a_pointer_of_git_lfs_is_a_missing_file() {
    let task =
        package(&[("1.in", POINTER), ("1.out", POINTER), ("2.in", "3 4\n"), ("2.out", "7\n")]);
    run(&task, SUM, &[]).refuses("1.in is only a Git LFS pointer; `git lfs pull`");
    assert_eq!(grade(&task, SUM, &["--skip-incomplete"]).score, Some(50.0));
    run(task.write("../tests.zip", POINTER), SUM, &["--task", "../tests.zip"])
        .refuses("git lfs pull");
}

#[test]
fn the_line_ends_of_windows_and_the_last_byte_of_dos_are_dropped() {
    let bare = package(&[("1.in", "1 2\r\n\x1a"), ("1.out", "3\r\n\x1a")]);
    assert_eq!(grade(&bare, SUM, &[]).score, Some(100.0));
    let kattis = package(&[
        ("problem.yaml", KATTIS),
        ("data/secret/1.in", "1 2\r\n"),
        ("data/secret/1.ans", "3\r\n\x1a"),
    ]);
    run(&kattis, SUM, &[]).exits(0).says("saved on Windows");
    assert_eq!(grade(&kattis, SUM, &["--set", "whitespace=raw"]).score, Some(0.0));
}

#[test]
fn a_fault_in_yaml_is_named_by_its_cause() {
    for (text, cause) in [
        ("name: a\ntype:\u{a0}scoring\n", "problem.yaml:2: the line has a no-break space"),
        ("limits:\n  memory:\u{a0}8\n", "problem.yaml:2: the line has a no-break space"),
        ("limits:\n\u{a0}\u{a0}memory: 8\n", "problem.yaml:2: the line has a no-break space"),
        ("limits:\n\tmemory: 8\n", "problem.yaml:2: the line is indented with a tab"),
        (&format!("a: {}", "[".repeat(100_000)), "problem.yaml:1: more than 200 brackets"),
    ] {
        run(with_links_as_text().write("problem.yaml", text), SUM, &[]).refuses(cause);
    }
}
