//! The Italian layout of CMS and task-maker.

use grader::report::Verdict::*;

use super::*;

const LIMITS: &str = "name: sum\ntime_limit: 10\nmemory_limit: 256\n";
const STREAMS: &str = "infile: ''\noutfile: ''\n";
const WITH_FILES: &str = "read a b <input.txt; echo $((a + b)) >output.txt";

/// Test number i, from 0, is `i 1`.
fn stored(keys: &str, count: u32) -> Task {
    let task = package(&[("task.yaml", &format!("{LIMITS}{keys}"))]);
    for number in 0..count {
        task.write(&format!("input/input{number}.txt"), format!("{number} 1\n"));
        task.write(&format!("output/output{number}.txt"), format!("{}\n", number + 1));
    }
    task
}

#[test]
fn solutions_open_input_txt_unless_the_task_says_otherwise() {
    let task = stored("", 4);
    assert_eq!(grade(&task, WITH_FILES, &[]).score, Some(100.0));
    assert_eq!(grade(&task, SUM, &[]).score, Some(0.0));
    grade(&task, "true", &[]).tests[0].is(WrongAnswer, "did not write output.txt");
    assert_eq!(
        grade(&task, &right_below(1), &["--set", "input_file=", "--set", "output_file="]).score,
        Some(25.0)
    );
}

#[test]
fn gen_makes_the_tests_and_their_subtasks() {
    let task = package(&[
        ("task.yaml", &format!("{LIMITS}{STREAMS}")),
        (
            "gen/GEN",
            "#ST: 20\n#STNAME: small\n#COPY: a.txt\n2 1 # why\n\n# ST: 30\n#STDEP: small\n3 1\n#ST: 50\n4 1\n",
        ),
        ("a.txt", "1 1\n"),
        ("gen/generatore.sh", "echo $1 $2"),
        ("gen/valida.sh", "read a b <$1; [ $a -le $(($2 + 1)) ]"),
        ("sol/soluzione.sh", &format!("#!/bin/sh\n{SUM}")),
        (
            "sol/big.sh",
            "#!/bin/sh\n# @check-wrong-answer: small subtask2\nread a b; [ $a = 2 ] || echo $((a + b))",
        ),
    ]);
    let before = task.snapshot();
    assert_eq!(scores(&task.grade(&["sol/big.sh"])), [0.0, 0.0, 50.0]);
    task.grader(&["verify"]).exits(0).says("4 inputs valid");
    assert_eq!(task.snapshot(), before);
    task.edit("sol/big.sh", "small subtask2", "sub*");
    task.grader(&["verify"]).exits(1).says("subtask3: expected wrong-answer, got accepted");
    task.write("gen/generatore.sh", "echo 9 9")
        .grader(&["verify"])
        .exits(2)
        .says("001 is not valid");
}

#[test]
fn a_stated_score_type_goes_before_gen() {
    for (score_type, expected) in [
        ("GroupMin\nscore_type_parameters: [[40, 2], [60, 2]]", &[40.0, 0.0][..]),
        ("GroupMin\nscore_type_parameters: [[10, '00[02]'], [90, '.*']]", &[10.0, 0.0]),
        ("Sum\nscore_type_parameters: 5", &[15.0]),
    ] {
        let task = stored(&format!("{STREAMS}n_input: 4\nscore_type: {score_type}"), 4);
        task.write("gen/GEN", "#ST: 100\n1\n");
        assert_eq!(scores(&grade(&task, &right_below(3), &[])), expected);
    }
}

#[test]
fn named_pipes_may_come_in_either_order() {
    needs!("gcc");
    for (reads, writes) in [(1, 2), (2, 1)] {
        let task = stored("", 1);
        let manager =
            format!("cat >${writes}; read sum <${reads}; [ $sum = 1 ] && echo 1 || echo 0");
        let stub = format!(
            "int add(int, int); MAIN int a, b; FILE* in = fopen(argv[{reads}], \"r\"); \
             if (fscanf(in, \"%d %d\", &a, &b) == 2) fprintf(fopen(argv[{writes}], \"w\"), \"%d\\n\", add(a, b));"
        );
        task.write("check/manager.sh", manager).write("sol/stub.c", c_program(&stub));
        task.judge("../add.c", "int add(int a, int b) { return a + b; }", &[]).is_accepted();
    }
}

#[test]
fn other_dialects_are_refused_by_name() {
    run(stored("", 1).write("gen/cases.gen", ""), SUM, &[]).refuses("the cases.gen dialect");
    run(stored("", 1).write("check/controller.cpp", ""), SUM, &[]).refuses("controller");
    let threshold = "n_input: 1\nscore_type: GroupThreshold\nscore_type_parameters: [[100, 1, 2]]";
    run(&stored(threshold, 1), SUM, &[])
        .refuses("task.yaml:5: `score_type`: `GroupThreshold` is not supported");
}

#[test]
fn task_makers_original_manifest_has_the_standard_streams() {
    let task = stored("", 2);
    task.write("task.yaml.orig", LIMITS).write("sol/solution.sh", SUM);
    assert_eq!(task.grade(&[]).score, Some(100.0));
}

#[test]
fn a_lone_subtask_pays_by_test_only_for_task_maker() {
    let task = stored(STREAMS, 2);
    task.write("gen/GEN", "#ST: 100\n0\n1\n");
    assert_eq!(grade(&task, &right_below(1), &[]).score, Some(0.0));
    run(&task, SUM, &[]).says("task-maker pays by test");
    assert_eq!(grade(task.write("task.yaml.orig", LIMITS), &right_below(1), &[]).score, Some(50.0));
    run(&task, SUM, &[]).says("task.yaml is ignored for task.yaml.orig");
}

#[test]
fn dependencies_come_from_cases_gen() {
    let task = stored("# tm-allow-delete", 2);
    task.write("task.yaml.orig", LIMITS)
        .write("gen/cases.gen", ":SUBTASK 30 a\n0\n: SUBTASK 70 b\n:STDEP a # why\n1\n")
        .write("gen/GEN", "#ST: 30\n#STNAME: a\ngen.py 0\n#ST: 70\n#STNAME: b\ngen.py 1\n");
    assert_eq!(scores(&grade(&task, "echo 2", &[])), [0.0, 0.0]);
    // Its lines are no arguments for this generator.
    task.script("gen/generator.sh", "echo 5 5").script("sol/solution.sh", SUM);
    std::fs::remove_file(task.path("input/input1.txt")).unwrap();
    run(&task, SUM, &[]).refuses("there is no input/input1.txt");
}

#[test]
fn parameters_without_a_count_give_way_to_gen() {
    let task = stored(
        &format!("{STREAMS}score_type: GroupMin\nscore_type_parameters: [[10, 1], [90, 1]]"),
        2,
    );
    assert_eq!(grade(&task, &right_below(1), &[]).score, Some(10.0));
    task.write("gen/GEN", "#ST: 40\n0\n#ST: 60\n1\n");
    assert_eq!(grade(&task, &right_below(1), &[]).score, Some(40.0));
    run(&task, SUM, &[]).says("`score_type_parameters`: as in CMS, it is ignored");
}

#[test]
fn a_generator_and_a_validator_find_what_task_maker_gives_them() {
    let task = stored(STREAMS, 0);
    task.write("gen/GEN", "#ST: 100\n#STNAME: all\ntesto/a.txt\n")
        .write("gen/constraints.yaml", "3")
        .write("testo/a.txt", "4")
        .script("gen/generator.sh", "echo $(cat constraints.yaml) $(cat $1)")
        .script(
            "gen/validator.sh",
            "[ -f constraints.yaml ] && [ $TM_SUBTASK$TM_SUBTASK_NAME = 0all ]",
        )
        .script("sol/solution.sh", SUM);
    assert_eq!(grade(&task, "echo 7", &[]).score, Some(100.0));
    task.grader(&["verify"]).exits(0).says("1 input valid");
    assert_eq!(grade(task.write("testo/a.txt", "50"), "echo 53", &[]).score, Some(100.0));
}

fn with_python2_generator() -> Task {
    let task = stored(STREAMS, 0);
    task.write("gen/GEN", "1\n").write("gen/limiti.py", "N = 7").script("sol/solution.sh", SUM);
    task.write(
        "gen/generatore.py",
        "#!/usr/bin/env python2\nfrom limiti import N\nprint('%s 1' % (N / 2))",
    );
    task
}

#[test]
fn without_python_2_a_program_in_it_is_an_error_that_names_it() {
    let task = with_python2_generator();
    let mut command = task.command(&["run", "--set", "language.python2.tool=no-python2"]);
    CommandOutput::of(&mut command).says("Python 2 needs `no-python2`").says("conda-forge");
}

#[test]
#[ignore = "needs Python 2"]
fn a_first_line_may_ask_for_python_2() {
    needs!("python2");
    assert_eq!(grade(&with_python2_generator(), "echo 4", &[]).score, Some(100.0));
}
