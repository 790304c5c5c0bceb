//! `grader export`. Each package is graded here again, against scores that were worked out by hand.

mod checkers;
mod packages;
mod replies;
mod scoring;

use crate::support::*;

const TWO_SUBTASKS: &str = "[[subtask]]\nname = 'a'\npoints = 40\n[[subtask]]\nname = 'b'\npoints = 60\nincludes = ['a']\n";

/// `keys` go before the subtasks `a` and `b`, whose tests have the answers 2 and 4.
fn task_with(keys: &str) -> Task {
    let task = Task::new(&format!("{keys}\n{TWO_SUBTASKS}")).with_shared_cache();
    task.test("a/1", "1 1\n", "2\n").test("b/1", "2 2\n", "4\n");
    task
}

/// Exports to a folder that is named for the layout, beside the task.
fn export(task: &Task, layout: &str) -> CommandOutput {
    task.grader(&["export", layout, &format!("../{layout}")])
}

/// Asserts each shell script's score on the task, and on its package in each layout.
#[track_caller]
fn scores_are_kept(task: &Task, layouts: &[&str], expected: &[(&str, f64)]) {
    for (number, (script, _)) in expected.iter().enumerate() {
        task.script(&format!("../class/{number}.sh"), script);
    }
    let expected: Vec<_> = expected.iter().map(|&(_, score)| Some(score)).collect();
    let mut places = vec![".".to_owned()];
    for layout in layouts {
        export(task, layout).exits(0);
        places.push(format!("../{layout}"));
    }
    for place in places {
        let submissions = task.report(&["../class", "--task", &place]).submissions;
        let scores: Vec<_> = submissions.iter().map(|submission| submission.score).collect();
        assert_eq!(scores, expected, "in {place}: {submissions:#?}");
    }
}

const ALL: [&str; 3] = ["kattis", "cms", "native"];
