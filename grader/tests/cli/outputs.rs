//! Tasks that take output files.

use grader::report::Verdict::*;

use crate::support::*;

fn task(kind: &str, second: &str) -> Task {
    let task = Task::new(&format!(
        "type = \"{kind}\"\n[checker]\nkind = \"cms\"\nprogram = \"check.sh\"\n\
         [[subtask]]\nname = \"a\"\npoints = 40\n[[subtask]]\nname = \"b\"\npoints = 60\n{second}"
    ));
    task.test("a/1", "1 1\n", "2\n").test("b/1", "2 2\n", "4\n");
    task.script("check.sh", "echo mode $4 >&2; cmp -s \"$2\" \"$3\" && echo 1 || echo 0");
    task
}

#[test]
fn a_folder_of_outputs_is_one_submission() {
    let task = task("output_only", "");
    task.write("mine/output_a_1.txt", utf16("2\n"));
    let graded = task.grade(&["mine"]);
    assert_eq!(
        (graded.path.as_str(), graded.language.as_str(), graded.score),
        ("mine", "outputs", Some(40.0))
    );
    graded.tests[1].is(WrongAnswer, "no output_b_1.txt was submitted");
    task.write("mine/output_b_1.txt", "4\n")
        .grader(&["run", "mine/output_a_1.txt", "mine/output_b_1.txt"])
        .exits(0);
}

#[test]
fn a_submitted_file_wins_over_the_program() {
    let task = task("batch_and_output", "");
    task.script("mine/sum.sh", SUM).write("mine/output_a_1.txt", "3\n");
    assert_eq!(verdicts(&task.grade(&["mine"])), [WrongAnswer, Accepted]);
    assert_eq!(verdicts(&task.grade(&["mine/sum.sh"])), [Accepted, Accepted]);
}

#[test]
fn submitted_files_count_beside_a_source_that_does_not_compile() {
    needs!("gcc");
    let task = task("output_only", "");
    task.write("mine/generate.c", "#include \"mine.h\"").write("mine/output_a_1.txt", "2\n");
    let graded = task.grade(&["mine"]);
    assert_eq!((verdicts(&graded), graded.score), (vec![Accepted, CompileError], Some(40.0)));
}

#[test]
fn an_output_only_subtask_never_runs_the_program() {
    let task = task("batch_and_output", "output_only = true");
    task.script("sum.sh", SUM).write("output_b_1.txt", "4\n");
    assert_eq!(scores(&task.grade(&["sum.sh"])), [40.0, 0.0]);
    let graded = task.grade(&["sum.sh", "output_b_1.txt"]);
    graded.tests[0].is(Accepted, "mode batch");
    graded.tests[1].is(Accepted, "mode outputonly");
}
