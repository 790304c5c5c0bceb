//! The files in `second-release/` are that release's own: what it wrote for `grader run class` on
//! the task `units`, and for `grader contest tasks class`.

use grader::report::{Contest, Report, TaskSummary};

use super::copy_of;
use crate::support::*;

#[test]
fn its_task_scores_the_same_and_its_report_merges_with_a_new_one() {
    let home = copy_of("second-release");
    let old: Report = serde_json::from_str(&home.read("report.json")).unwrap();
    let again = home.report(&["class", "--task", "tasks/units"]);
    // Tests 4, 7 and 8 fail. That leaves 20, one test of 10, twice 10, and three quarters of 10.
    assert_eq!(scores(&again.submissions[0]), [20.0, 10.0, 20.0, 7.5]);
    assert_eq!(again.submissions[0].subtasks, old.submissions[0].subtasks);
    assert_eq!(TaskSummary { untimed_rules_hash: String::new(), ..again.task }, old.task);

    home.grader(&["run", "later", "--task", "tasks/units", "--json", "new.json"]).exits(0);
    let merged = home.grader(&["report", "report.json", "new.json", "--json", "-"]).report();
    let (kept, added) = merged.submissions.split_at(old.submissions.len());
    assert_eq!(kept, old.submissions);
    assert_eq!(added[0].score, Some(100.0));
}

#[test]
fn its_contest_report_merges_with_a_new_one() {
    let home = copy_of("second-release");
    home.grader(&["contest", "tasks", "later", "--json", "new.json"]).exits(0);
    let merged = home.grader(&["report", "contest.json", "new.json", "--json", "-"]);
    let contest: Contest = serde_json::from_str(&merged.exits(1).stdout).unwrap();
    let totals = Vec::from_iter(contest.standings.iter().map(|one| (&*one.name, one.score)));
    assert_eq!(totals, [("bo", Some(200.0)), ("ana", Some(87.5))]);
}
