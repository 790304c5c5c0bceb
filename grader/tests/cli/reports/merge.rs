use grader::report::Verdict::*;
use grader::report::{Bytes, Isolation, Report, TaskSummary, merge};

use super::fixtures::*;

/// Merges reports as if from `1.json`, `2.json` and so on.
fn merged<const N: usize>(reports: [Report; N]) -> Result<Report, String> {
    let files = (1..).map(|number| format!("{number}.json").into());
    merge(files.zip(reports).collect()).map_err(|error| error.to_string())
}

fn refusal<const N: usize>(reports: [Report; N]) -> String {
    merged(reports).unwrap_err()
}

fn empty_shard(index: usize, count: usize) -> Report {
    shard(index, count, Vec::new())
}

#[test]
fn shards_in_any_order_give_the_undivided_report() {
    let part = |index| {
        shard(index, 3, class().submissions.into_iter().skip(index - 1).step_by(3).collect())
    };
    assert_eq!(merged([3, 1, 2].map(part)), Ok(class()));
    assert_eq!(merged([shard(1, 1, class().submissions)]), Ok(class()));
}

#[test]
fn a_late_submission_joins_a_whole_run() {
    let late = report(vec![submission("c/3.cpp", [WrongAnswer, Accepted])]);
    let all = merged([shard(1, 2, class().submissions), late, empty_shard(2, 2)]).unwrap();
    assert_eq!((all.submissions.len(), all.contestants[2].score), (8, Some(100.0)));
}

#[test]
fn scores_that_cannot_be_compared_are_refused() {
    let cases = [
        (TaskSummary { name: "max".into(), ..task() }, "tasks (`sum` and `max`)"),
        (TaskSummary { time_limit_ms: 1000, ..task() }, "time limits (2000 ms and 1000 ms)"),
        (TaskSummary { memory_limit_bytes: Bytes(1), ..task() }, "memory limits"),
        (TaskSummary { output_limit_bytes: Bytes(1), ..task() }, "output limits"),
        (TaskSummary { partial: true, ..task() }, "test sets (a full run and a partial run)"),
        (TaskSummary { tests_hash: "other".into(), ..task() }, "test sets"),
        (TaskSummary { max_score: 50.0, ..task() }, "maximum scores (100 and 50)"),
        (TaskSummary { score_precision: 0, ..task() }, "score precisions"),
        (TaskSummary { rules_hash: "other".into(), ..task() }, "subtasks, stubs, checkers"),
    ];
    for (task, what) in cases {
        let reason = refusal([class(), class(), Report { task, ..class() }]);
        let start = format!("cannot merge 1.json and 3.json: they have different {what}");
        assert!(reason.starts_with(&start), "{reason}");
    }
}

#[test]
fn a_least_time_limit_gives_way_to_a_longer_one() {
    let at_least = |time_limit_ms, rules: &str| {
        let (rules_hash, untimed_rules_hash) = (format!("{rules} {time_limit_ms}"), rules.into());
        let task = TaskSummary { time_limit_ms, rules_hash, untimed_rules_hash, ..task() };
        Report { task: TaskSummary { time_limit_may_be_longer: true, ..task }, ..class() }
    };
    assert_eq!(merged([at_least(1000, "untimed"), class()]), Ok(class()));
    let longer = || at_least(3000, "untimed");
    assert_eq!(merged([at_least(1000, "untimed"), longer()]), Ok(longer()));
    assert!(refusal([class(), longer()]).ends_with("time limits (at least 3000 ms and 2000 ms)"));
    assert!(refusal([class(), at_least(1000, "other")]).contains("checkers or managers"));

    let mut older = class();
    older.task.untimed_rules_hash.clear();
    assert!(merged([at_least(1000, "one"), older.clone()]).is_ok());
    let reason = refusal([at_least(1000, "one"), at_least(1000, "other"), older]);
    assert!(reason.starts_with("cannot merge 1.json and 2.json"), "{reason}");
}

#[test]
fn missing_shards_are_named() {
    let end = "missing from the run that 1.json belongs to";
    assert_eq!(refusal([empty_shard(1, 2)]), format!("shard 2 of 2 is {end}"));
    let some = [6, 2, 7].map(|index| empty_shard(index, 9));
    assert_eq!(refusal(some), format!("shards 1, 3-5, 8-9 of 9 are {end}"));
    let last = usize::MAX;
    assert!(refusal([empty_shard(last, last)]).starts_with(&format!("shards 1-{} of", last - 1)));
}

#[test]
fn repeated_impossible_and_foreign_shards_are_named() {
    assert_eq!(
        refusal([1, 2, 2].map(|index| empty_shard(index, 2))),
        "cannot merge 2.json and 3.json: both are shard 2 of 2"
    );
    assert_eq!(refusal([empty_shard(0, 2)]), "1.json: there is no shard 0 of 2");
    assert_eq!(refusal([empty_shard(3, 2)]), "1.json: there is no shard 3 of 2");

    let mut other_class = empty_shard(2, 2);
    other_class.shard.as_mut().unwrap().submissions_hash = "another class".into();
    for foreign in [other_class, empty_shard(2, 3)] {
        let reason = refusal([empty_shard(1, 2), foreign]);
        assert!(
            reason.contains("1.json and 2.json: they are shards of different runs"),
            "{reason}"
        );
    }
}

#[test]
fn a_submission_in_two_reports_must_be_the_same_in_both() {
    assert_eq!(merged([class(), class()]), Ok(class()));
    assert_eq!(
        refusal([class(), report(vec![submission("a/2.cpp", [Accepted; 2])])]),
        "cannot merge 1.json and 2.json: they hold different results for a/2.cpp"
    );
}

#[test]
fn namesakes_within_one_report_are_both_kept() {
    let twins = || report([Accepted, TimeLimit].map(|v| submission("\u{fffd}.cpp", [v; 2])).into());
    assert_eq!(merged([twins(), twins()]), Ok(twins()));
}

#[test]
fn the_weakest_isolation_and_every_grader_version_are_kept() {
    let weak = Isolation { landlock_abi: 3, seccomp: false, missing: vec!["no seccomp".into()] };
    let part = |version: &str| Report { grader_version: version.into(), ..class() };
    let old = || Report { isolation: weak.clone(), ..part("1.0.0") };
    let all = merged([part("1.1.0"), old(), old()]).unwrap();
    assert_eq!((all.isolation, all.grader_version.as_str()), (weak.clone(), "1.0.0, 1.1.0"));
}

#[test]
fn a_refusal_quotes_reports_harmlessly() {
    let reason = refusal([class(), hostile()]);
    assert!(reason.contains(HOSTILE_SHOWN), "{reason}");
    assert_printable(&reason);
}
