//! `grader add` and `grader init`.

use std::process::Stdio;

use crate::support::*;

const MANIFEST: &str = r#"whitespace = "tidy"  # a comment to keep
model = "sum.sh"
validator = "validate.sh"
generator = "generate.sh"

[[subtask]]
name = "large"
points = 60
includes = ["small"]
validator_args = "100"

[[subtask]]
name = "small"
points = 40
validator_args = "10"
"#;

/// Two numbers, of which the first is at most 10 or 100.
pub fn authored() -> Task {
    let task = Task::new(MANIFEST);
    task.script("sum.sh", SUM).script("generate.sh", "echo $1 $(($2 % 50))");
    task.script("validate.sh", "read a b; [ $a -le $1 ] || { echo \"line 1: $a is over $1\" >&2; exit 1; }; echo bound a $a $1");
    task.test("small/a", "10 4\n", "14\n").test("large/a", "100 4\n", "104\n");
    task
}

#[test]
fn a_test_goes_to_the_smallest_subtask_in_canonical_form() {
    let task = authored();
    task.write("../my test.txt", utf16("\r\n 5\t6 \r\n\r\n")).write("../a.in", "50 1");
    task.grader(&["add", "../my test.txt", "../a.in"])
        .exits(0)
        .says("Added small/my test")
        .says("Added large/a-2")
        .says("51");
    assert_eq!(
        [task.read("testdata/small/my test.in"), task.read("testdata/small/my test.out")],
        ["5 6\n", "11\n"]
    );
    task.shell("echo 1 2 | \"$0\" add - --name piped --subtask large")
        .exits(0)
        .says("Added large/piped");
    assert_eq!(task.grade(&[]).tests.len(), 5);
}

#[test]
fn a_refused_or_needless_add_changes_nothing() {
    let task = authored();
    task.write("good.in", "1 2\n")
        .write("bad.in", "\n\n500 1\n")
        .write("twin.in", "10  4")
        .write("wrong.out", "4\n")
        .write("mid.in", "50 1");
    let before = task.snapshot();
    task.grader(&["add", "good.in", "bad.in"]).refuses("bad.in: line 3: 500 is over");
    task.grader(&["add", "good.in", "absent.in"]).refuses("absent.in");
    task.grader(&["add", "mid.in", "--subtask", "small"]).refuses("50 is over 10");
    task.grader(&["add", "good.in", "--expected", "wrong.out"])
        .refuses("model:    3\n  expected: 4");
    task.grader(&["add", "good.in", "--name", "A"]).refuses("already a test named");
    task.grader(&["add", "good.in", "--name", "../up"]).refuses("cannot be a name");
    task.grader(&["add", "twin.in"]).exits(0).says("duplicate of small/a");
    task.grader(&["add", "--recipe", "10 4"]).exits(0).says("duplicate of small/a");
    assert_eq!(task.snapshot(), before);
    task.write("right.out", "\u{feff}3\r\n")
        .grader(&["add", "good.in", "--expected", "right.out"])
        .exits(0);
}

#[test]
fn a_recipe_is_pinned_and_the_manifest_is_otherwise_kept() {
    let task = authored();
    let before = task.read("subtasks.toml");
    task.grader(&["add", "--recipe", "20 3"]).exits(0).says("Added large/20-3");
    let pin = blake3::hash(b"20 3\n");
    let entry = format!(
        "\n[recipes]\n\"large/20-3\" = {{ args = \"20 3\", answer = \"23\", blake3 = \"{pin}\" }}\n"
    );
    assert_eq!(task.read("subtasks.toml"), before + &entry);
    assert_eq!(task.grade(&[]).tests.len(), 3);
}

#[test]
fn a_recipes_input_is_cleaned_and_must_be_repeatable() {
    let task = authored();
    task.script("generate.sh", "echo \"$1  $2 \"").grader(&["add", "--recipe", "1 2"]).exits(0);
    task.grader(&["generate"]).exits(0);
    assert_eq!(task.read("testdata/.generated/small/1-2.in"), "1 2\n");
    task.script("generate.sh", "echo 1 $(od -An -N4 -tu4 /dev/urandom)");
    task.grader(&["add", "--recipe", "1"]).refuses("two different inputs");
}

#[test]
fn a_subtask_of_examples_gets_no_new_tests() {
    let task = authored();
    task.edit("subtasks.toml", "points = 40", "points = 0");
    task.write("b.in", "1 1").grader(&["add", "b.in"]).exits(0).says("Added large/b");
}

#[test]
fn a_long_answer_is_pinned_by_its_hash() {
    let task =
        Task::new(&format!("model = \"count.sh\"\ngenerator = \"generate.sh\"\n{ONE_SUBTASK}"));
    task.script("count.sh", "read n; seq $n")
        .script("generate.sh", "echo $1")
        .grader(&["add", "--recipe", "1000"])
        .exits(0);
    assert!(task.read("subtasks.toml").contains("answer_blake3"));
    task.grader(&["run"]).exits(0);
    task.script("count.sh", "seq 999").grader(&["run"]).exits(1);
    task.grader(&["verify"]).refuses("the answer came out with the hash");
}

#[test]
fn adds_at_the_same_time_all_survive() {
    let task = authored();
    let adds: Vec<_> = (1..=4)
        .flat_map(|number| {
            let file = format!("../{number}/same-name.in");
            let recipe = format!("{number} 2");
            task.write(&file, format!("{number} 1\n"));
            [&["add", &file][..], &["add", "--recipe", &recipe]]
                .map(|args| task.command(args).stdout(Stdio::null()).spawn().unwrap())
        })
        .collect();
    for mut add in adds {
        assert!(add.wait().unwrap().success());
    }
    let graded = task.grade(&[]);
    assert_eq!((graded.tests.len(), graded.score), (10, Some(100.0)));
}

#[test]
fn what_an_interrupted_add_left_is_no_part_of_the_task() {
    let task = authored();
    task.write("testdata/small/half.in", "1 1\n");
    task.write("testdata/.adding", r#"["testdata/small/half.in", "testdata/small/half.out"]"#);
    assert_eq!(task.grade(&[]).tests.len(), 2);
    task.write("../half.in", "2 2\n")
        .grader(&["add", "../half.in"])
        .exits(0)
        .says("Added small/half from");
    assert_eq!(task.read("testdata/small/half.out"), "4\n");
}

#[test]
fn a_task_with_no_programs_takes_a_given_answer_and_subtask() {
    let task = Task::new(&format!("{ONE_SUBTASK}{}", ONE_SUBTASK.replace("all", "more")));
    task.write("a.in", "1 1").write("a.out", "2");
    task.grader(&["add", "a.in"]).refuses("--subtask");
    task.grader(&["add", "a.in", "--subtask", "more"]).refuses("--expected");
    task.grader(&["add", "a.in", "--subtask", "more", "--expected", "a.out"]).exits(0);
    assert_eq!(task.read("testdata/more/a.out"), "2\n");
}

#[test]
#[ignore = "slow"]
fn the_template_works_and_is_never_written_over() {
    needs!("g++");
    let task = Task::init(&[]).with_shared_cache();
    task.grader(&["run"]).exits(0).says("40/60 = 100");
    task.grader(&["add", "--recipe", "1000 1"]).exits(0);
    task.grader(&["verify"]).exits(0);
    task.grader(&["stress", "submissions/overflow.cpp", "--time", "10m"])
        .exits(1)
        .says("wrong answer");
    let before = task.snapshot();
    task.grader(&["init", "shortcut", "."]).refuses("already exists");
    task.grader(&["init", "shortcut"]).refuses("name the folder too");
    task.grader(&["init", "shortcat", "new"]).refuses("did you mean `shortcut`?");
    assert_eq!(task.snapshot(), before);
}

#[test]
fn a_folder_or_an_archive_is_added_with_a_count_for_each_subtask() {
    let task = authored();
    for (name, input, answer) in
        [("a", "1 2", "3"), ("b", "10 4", "14"), ("c", "50 1", "51"), ("d", "2 2", "4")]
    {
        task.write(&format!("../new/in/{name}.txt"), input)
            .write(&format!("../new/out/{name}.txt"), answer);
    }
    task.write("../new/lost.out", "5").write("../new/files/validator-tests/01", "999 1");
    task.shell("cd .. && gzip new/in/d.txt && tar -czf new.tar.gz new").exits(0);
    let counts = "Compared 4 answers with the model's\nSkipped 1 test that the task has already\nAdded 3 tests\n  large     1\n  small     2\n";
    let output = task.grader(&["add", "../new.tar.gz"]);
    assert_eq!(output.exits(0).says("lost.out has no input, so it is not added").stdout, counts);
    assert_eq!(
        [task.read("testdata/small/a-2.in"), task.read("testdata/small/d.out")],
        ["1 2\n", "4\n"]
    );
    task.grader(&["add", "../new"]).exits(0).says("Skipped 4 tests").says("Added 0 tests");
    task.grader(&["add", "../new", "--name", "x"]).refuses("go with a single input");
    task.grader(&["add", "../tmp"]).refuses("there is no input in ../tmp");
}

#[test]
fn each_fault_in_a_folder_is_named_and_nothing_is_added() {
    let task = authored();
    for (name, input, answer) in
        [("1", "1 2", "3"), ("2", "500 1", "501"), ("3", "2 2", "5"), ("4", "600 1", "601")]
    {
        task.write(&format!("../new/{name}.in"), input)
            .write(&format!("../new/{name}.out"), answer);
    }
    let before = task.snapshot();
    task.grader(&["add", "../new"])
        .refuses("nothing was added, because of 3 tests")
        .says("../new/2.in: line 1: 500 is over")
        .says("../new/3.out disagrees with the model")
        .says("../new/4.in: line 1: 600 is over");
    assert_eq!(task.snapshot(), before);
}

#[test]
fn without_a_model_the_answers_beside_the_inputs_are_kept() {
    let task = Task::sum("");
    task.write("../new/01", "1 1")
        .write("../new/01.a", "YES\n2")
        .write("../new/02", "2 2")
        .write("../new/02.a", "YES\n4");
    let output = task.write("../new/tricky.txt", "5 5").grader(&["add", "../new"]);
    output.exits(0).says("answer_header = \"YES\"").says("are not added: tricky.txt");
    assert_eq!(task.read("testdata/all/02.out"), "YES\n4\n");
    let output = task.write("../new/02.a", "YES\n5").grader(&["add", "../new"]);
    output.refuses("../new/02 is the input of all/02, but its answer differs");
}
