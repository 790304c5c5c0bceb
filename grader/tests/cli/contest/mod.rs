//! `grader contest`, on two tasks in different layouts.

mod feedback;
mod hand_ins;
mod page;
mod spreadsheets;
mod standings;

use grader::report::Contest;

use crate::support::*;

const SUM_PY: &str = "print(sum(map(int, input().split())))";
const MAX_PY: &str = "print(max(map(int, input().split())))";

/// `sum` has an example and subtasks of 40 and 60 points. `max` is a bare folder of two tests.
fn two_tasks() -> Task {
    let home = Task::empty().with_shared_cache();
    let subtasks = "[[subtask]]\nname = 'a'\npoints = 40\n[[subtask]]\nname = 'b'\npoints = 60\n";
    let manifest = format!("name = 'sum'\ntime_limit = '10s'\nmemory_limit = '256MiB'\n{subtasks}");
    home.write("tasks/sum/subtasks.toml", manifest);
    for (name, input, answer) in [
        ("sum/testdata/a/example", "1 1", "2"),
        ("sum/testdata/b/sample-of-large", "70007 80008", "150015"),
        ("max/1", "1 2", "2"),
        ("max/2", "60006 3", "60006"),
    ] {
        home.write(&format!("tasks/{name}.in"), format!("{input}\n"));
        home.write(&format!("tasks/{name}.out"), format!("{answer}\n"));
    }
    home
}

/// `grader contest tasks WORDS`, with a time limit that no machine reaches.
fn run(home: &Task, words: &[&str]) -> CommandOutput {
    home.grader(&[&["contest", "tasks", "--time-limit=30s"], words].concat())
}

fn graded(home: &Task, words: &[&str]) -> Contest {
    parsed(&run(home, &[words, &["--json", "-"]].concat()))
}

#[track_caller]
fn parsed(output: &CommandOutput) -> Contest {
    serde_json::from_str(&output.stdout).unwrap_or_else(|error| panic!("{error}: {output:?}"))
}

/// A line for each contestant: the rank, the name, and the totals on `max` and `sum`.
fn table(contest: &Contest) -> Vec<String> {
    let show = |score: Option<f64>| score.map_or("?".into(), |score| score.to_string());
    let mut lines = Vec::new();
    for one in &contest.standings {
        let totals: Vec<_> = one.tasks.values().map(|&total| show(total)).collect();
        let rank = show(one.rank.map(|rank| rank as f64));
        lines.push(format!("{rank} {} {} = {}", one.name, totals.join("+"), show(one.score)));
    }
    lines
}

/// Ana has 150 from three files, Bo and Cy tie on 100, and Di has only an essay.
fn four_contestants() -> Task {
    let home = two_tasks();
    home.script("class/ana/sum-1.sh", "echo 2").script("class/ana/sum-2.sh", "echo 150015");
    home.script("class/ana/max.sh", "echo 2");
    home.script("class/bo/sum.sh", SUM);
    home.script("class/cy/max/main.sh", "read a b; echo $((a > b ? a : b))");
    home.write("class/di/essay.pdf", "");
    home
}

const FOUR_CONTESTANTS: [&str; 4] =
    ["1 ana 50+100 = 150", "2 bo 0+100 = 100", "2 cy 100+0 = 100", "4 di 0+0 = 0"];

#[test]
fn the_task_flag_is_neither_offered_nor_taken() {
    let home = four_contestants();
    assert!(!home.grader(&["help", "contest"]).exits(0).stdout.contains("--task"));
    run(&home, &["class", "--task", "tasks/sum"]).refuses("has no --task");
    home.grader(&["--task", "tasks/sum", "contest", "tasks", "class"]).refuses("has no --task");
}
