//! Totals, ranks and exit statuses; shards and resuming.

use std::process::Stdio;

use super::*;
use crate::reports::json::{OF_CONTEST, conformance, conformance_to};

#[test]
fn everyone_is_ranked_by_the_sum_of_their_totals() {
    let home = four_contestants();
    let output = run(&home, &["class", "--json", "-"]);
    let contest = parsed(&output);
    assert_eq!(table(&contest), FOUR_CONTESTANTS);
    let reasons: Vec<_> = contest.standings.iter().map(|one| one.reason.is_some()).collect();
    assert_eq!(reasons, [false, false, false, true]);
    assert_eq!(conformance_to(OF_CONTEST, &output.stdout), Ok(()));
    assert!(conformance_to(OF_CONTEST, &output.stdout.replace("\"standings", "\"s")).is_err());
    assert_eq!(conformance(&serde_json::to_string(&contest.reports[0]).unwrap()), Ok(()));
    output.exits(1).says("for max, assuming").says("--set max:").says("class/di/essay.pdf");
    output.says("4 contestants on 2 tasks, out of 200").says("2  bo            100    -  100");
    run(&home, &["class", "--min-score", "0"]).exits(0);
}

#[test]
fn a_judge_error_leaves_the_total_unknown_and_unranked() {
    let home = four_contestants();
    home.write("class/cy/sum.pas", "");
    let output = run(&home, &["class", "--set=sum:language.pascal.tool=no-such-fpc", "--json=-"]);
    assert_eq!(table(&parsed(&output))[2..], ["3 di 0+0 = 0", "? cy 100+? = ?"]);
    output.exits(3).says("no-such-fpc");
}

#[test]
fn a_setting_is_for_every_task_or_for_the_one_that_it_names() {
    let home = four_contestants();
    let limits = |words: &[&str]| {
        let reports = graded(&home, &[&["class"], words].concat()).reports;
        Vec::from_iter(reports.iter().map(|report| report.task.memory_limit_bytes.whole_mib()))
    };
    assert_eq!(limits(&["--set", "memory_limit=100MiB"]), [100, 100]);
    assert_eq!(limits(&["--set", "max:memory_limit=100MiB"]), [100, 256]);
    run(&home, &["class", "--set", "mux:time_limit=1s"]).refuses("did you mean `max`");
    home.grader(&["run", "--task=tasks/sum", "--set=sum:time_limit=1s"]).refuses("only a contest");
}

#[test]
fn tasks_are_found_in_days_and_archives_and_none_is_dropped_in_silence() {
    let home = four_contestants();
    home.write("tasks/statements/all.pdf", "");
    home.shell("cd tasks; mkdir day1; mv sum day1; tar czf max.tgz max; rm -r max").exits(0);
    let output = run(&home, &["class", "--json=-"]);
    assert_eq!(table(&parsed(output.says("tasks/statements holds no task"))), FOUR_CONTESTANTS);
    run(&home, &["class/di"]).refuses("there is no contestant in class/di");
    home.write("tasks/other/problem.yaml", "limits: 5");
    run(&home, &["class"]).refuses("other: ");
    home.shell("cd tasks; rm -r other; tar xzf max.tgz").exits(0);
    run(&home, &["class"]).refuses("are both called `max`");
    home.grader(&["contest", "class/di", "class"]).refuses("there is no task in class/di");
}

#[test]
fn shards_merge_into_the_whole_contest() {
    let home = four_contestants();
    for shard in 1..=3 {
        run(&home, &["class", &format!("--shard={shard}/3"), &format!("--json={shard}.json")]);
    }
    let merged = home.shell("\"$0\" report ?.json --json -");
    let whole = graded(&home, &["class"]);
    let merged = parsed(merged.exits(1));
    assert_eq!((&merged.standings, &merged.passed_over), (&whole.standings, &whole.passed_over));
    for (ours, theirs) in merged.reports.iter().zip(&whole.reports) {
        assert_eq!(ours.contestants, theirs.contestants);
    }
    home.grader(&["report", "1.json", "3.json"]).refuses("shard 2 of 3 is missing");
    home.grader(&["run", "class/bo", "--task=tasks/sum", "--json=one.json"]).exits(0);
    home.grader(&["report", "1.json", "one.json"]).refuses("one is of a contest");
}

#[test]
fn a_contest_that_is_killed_halfway_resumes_to_the_same_standings() {
    let home = four_contestants().with_own_cache();
    // With one job, it is the last to be graded.
    home.script("class/bo/sum.sh", "sleep 100");
    let words = ["contest", "tasks", "class", "--time-limit=30s", "--jobs=1"];
    let mut grader =
        home.command(&words).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let saved = eventually("four results are saved", || {
        let mut files = files_in(&home.outside("cache/results"));
        files.retain(|file| !file.file_name().unwrap().to_string_lossy().starts_with('.'));
        (files.len() == 4).then_some(files)
    });
    grader.kill().unwrap();
    grader.wait().unwrap();
    let written =
        || Vec::from_iter(saved.iter().map(|file| file.metadata().unwrap().modified().unwrap()));
    let before = written();
    home.script("class/bo/sum.sh", SUM);
    assert_eq!(table(&graded(&home, &["class", "--resume"])), FOUR_CONTESTANTS);
    assert_eq!(written(), before);
}
