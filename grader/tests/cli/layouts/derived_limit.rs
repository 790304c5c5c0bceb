//! The time limit of a Kattis package that states none.

use grader::report::Verdict::*;

use super::kattis::{MODERN, problem};
use super::*;

/// It sleeps past the wall time of a 50 ms limit, on the second test only.
const SLOW_SUM: &str = "read a b; [ $a = 2 ] && sleep 1.5; echo $((a + b))";
const ENDLESS: &str = "while :; do :; done";

/// The limit is the time of its one accepted solution times `multiplier`, rounded up to `step`.
fn derived(step: f64, multiplier: u32) -> Task {
    let multipliers = format!("{{ac_to_time_limit: {multiplier}}}");
    let limits = format!("limits: {{time_resolution: {step}, time_multipliers: {multipliers}}}");
    let task = problem(&format!("{MODERN}{limits}"), "secret/1 secret/2 secret/3", &[]);
    task.script("submissions/accepted/a", SUM);
    task
}

/// Starting a shell takes more than 0.2 ms, so the limit is at least 1 s, from a least of 50 ms.
fn generous() -> Task {
    derived(0.05, 5000)
}

#[test]
fn it_is_derived_remembered_and_shown() {
    // Any quick run rounds up to one step.
    let task = derived(7.0, 2);
    task.grader(&["verify"]).says("a time limit of 7 s").says("submissions/accepted/a");
    let first = run(&task, SUM, &[]);
    first.exits(0).says("a time limit of 7 s").says("submissions/accepted/a");
    assert_eq!(run(&task, SUM, &[]).stderr, first.stderr);
    run(task.script("submissions/accepted/a", &format!("{SUM} ")), SUM, &[]).says("at least 7 s");
    run(task.write(".timelimit", "8.5\n"), SUM, &[]).says("8.5 s");
}

#[test]
fn without_an_accepted_solution_it_is_asked_for() {
    let task = problem(MODERN, "secret/1", &[]);
    run(&task, SUM, &[]).refuses("--set time_limit");
    run(&task, SUM, &["--set", "time_limit=10s"]).exits(0);
}

#[test]
fn a_quick_solution_is_judged_without_the_jury() {
    let task = derived(7.0, 2);
    for (solution, verdict) in [(SUM, Accepted), ("exit 3", RuntimeError)] {
        let graded = run(&task, solution, &["--json", "-"]);
        let report = graded.says("a time limit of at least 7 s; the accepted").report();
        assert_eq!((report.task.time_limit_ms, report.task.time_limit_may_be_longer), (7000, true));
        assert_eq!(report.submissions[0].tests[0].verdict, verdict);
    }
    run(&task, SUM, &["--time-factor=2", "--debug"]).says("at least 140 s");
    task.grader(&["try", "../solution.sh", "secret/1"]).exits(0).says("of at least 7 s");
    assert!(!run(&task, SUM, &["--time-limit=7s", "--json", "-"]).stdout.contains("may_be_longer"));
}

#[test]
fn a_slow_run_gets_the_time_that_the_jury_gives_it() {
    for jobs in ["--jobs=1", "--jobs=2"] {
        let report = run(&generous(), SLOW_SUM, &[jobs, "--json", "-"]).exits(0).report();
        assert_eq!(verdicts(&report.submissions[0]), [Accepted; 3]);
        assert!(report.task.time_limit_ms >= 1000, "{:?}", report.task);
        // One thread stops after the jury's first run, which has more than doubled the limit.
        assert!(report.task.time_limit_may_be_longer || jobs == "--jobs=2");
    }
    let task = generous();
    task.script("../slow.sh", SLOW_SUM).grader(&["try", "../slow.sh", "secret/2"]).exits(0);
}

#[test]
fn a_timeout_is_given_only_under_the_exact_limit() {
    let task = derived(0.2, 1);
    let report = run(&task, ENDLESS, &["--json", "-"]).says("submissions/accepted/a").report();
    assert_eq!(verdicts(&report.submissions[0]), [TimeLimit, Skipped, Skipped]);
    assert_eq!((report.task.time_limit_ms, report.task.time_limit_may_be_longer), (200, false));

    // An accepted solution that cannot be built shows only when a limit is needed.
    std::fs::remove_file(task.path("submissions/accepted/a")).unwrap();
    task.write("submissions/accepted/a.c", "no C");
    run(&task, SUM, &["--time-factor=20"]).exits(0);
    run(&task, ENDLESS, &[]).refuses("none of its accepted solutions can be run here");
}

#[test]
fn a_users_lower_limit_does_not_cut_the_jurys_runs_short() {
    let task = derived(7.0, 2);
    task.script("submissions/accepted/a", &format!("{SUM}; yes '' | head -c 5000"));
    let verified = task.grader(&["verify", "--set", "output_limit=1KiB"]);
    assert!(!verified.says("a time limit of 7 s").stderr.contains("too short"));
    task.script("submissions/accepted/b", "exit 3");
    task.grader(&["verify"]).says("too short, since submissions/accepted/b does not always finish");
}

#[test]
fn shards_merge_under_the_longest_limit_that_one_of_them_needed() {
    let task = generous();
    task.script("../class/a.sh", SUM).script("../class/b.sh", SLOW_SUM);
    let shard = |part: &str, cache: &str| {
        let json = format!("../{cache}.json");
        let cache = task.outside(cache).display().to_string();
        task.grader(&["run", "../class", "--shard", part, "--json", &json, "--cache-dir", &cache]);
        serde_json::from_str::<grader::report::Report>(&task.read(&json)).unwrap().task
    };
    let limits = [shard("1/2", "quick"), shard("2/2", "slow")];
    let merged = task.grader(&["report", "../quick.json", "../slow.json", "--json", "-"]);
    let report = merged.exits(0).report();
    assert_eq!((report.submissions.len(), &report.task), (2, &limits[1]));
    assert_eq!(merged.stderr.matches("assuming").count(), 0);

    // Older releases wrote no hash of the rules without the time limit.
    task.edit("../slow.json", "\"untimed_rules_hash\"", "\"other\"");
    task.grader(&["report", "../quick.json", "../slow.json"]).exits(0).says("an older release");
}
