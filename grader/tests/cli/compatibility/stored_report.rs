//! batch-report.json is what version 1.0.0 wrote for `grader run rough.sh` on the stored batch
//! task.

use grader::report::Report;

use super::stored_task;

const STORED: &str = include_str!("batch-report.json");

#[test]
fn it_has_the_same_tests_hash_as_a_new_report_and_merges_with_it() {
    let task = stored_task("batch");
    let old: Report = serde_json::from_str(STORED).unwrap();
    let new = task.grader(&["run", "right.sh", "--json", "-"]);
    let new_task = new.exits(0).report().task;
    assert_eq!(new_task.tests_hash, old.task.tests_hash);

    // The first release had another `rules_hash`, and merging would refuse that.
    task.write("old.json", STORED.replace(&old.task.rules_hash, &new_task.rules_hash));
    task.write("new.json", &new.stdout);
    let merged = task.grader(&["report", "old.json", "new.json", "--json", "-"]).exits(1).report();
    let [right, rough] = merged.submissions.try_into().unwrap();
    assert_eq!((right.path.as_str(), right.score), ("right.sh", Some(100.0)));
    assert_eq!((rough.path.as_str(), rough.score), ("rough.sh", Some(57.5)));
    assert_eq!(rough, old.submissions[0]);
}
