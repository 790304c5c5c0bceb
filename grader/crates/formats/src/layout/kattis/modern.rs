//! The groups of a scoring problem in the version 2025-09, or in a draft of it.

use super::adder::TestAdder;
use super::data::{AGGREGATION_KEYS, Folder};
use super::flags;
use super::names::*;
use crate::layout::read::fault_in;
use grader_base::error::Result;
use grader_task::{Combine, Group, Member, Rejection, Scoring, TestId, TestScores, Units};

const MAX_SCORE: [&str; 2] = ["max_score", "scoring.score"];
const AGGREGATION: [&str; 2] = ["score_aggregation", "scoring.aggregation"];
const REQUIRE_PASS: [&str; 2] = ["require_pass", "scoring.require_pass"];

pub fn subtasks(adder: &mut TestAdder, data: &Folder, secret: &Folder) -> Result<Vec<Group>> {
    let mut subtasks = Vec::from_iter(adder.samples(data)?);
    let folders = secret.subfolders();
    if !folders.iter().any(|folder| folder.is_group) {
        subtasks.push(group(adder, secret, "sum", Some(100.0))?);
        return Ok(subtasks);
    }
    if !secret.has_only_subfolders() {
        return Err(fault_in(&secret.path, "it may hold tests or groups, but not both"));
    }
    let of_secret = required_tests(adder, secret)?;
    let mut groups: Vec<Group> = Vec::new();
    for folder in folders {
        let mut group = group(adder, folder, "pass-fail", None)?;
        group.requires.extend(&of_secret);
        // It also needs what the groups that it names need, since one that is not run has failed.
        let own = folder.settings.own();
        let named = own.words(own.synonym(&REQUIRE_PASS))?;
        for earlier in &groups {
            if named.iter().any(|name| name.trim_start_matches("secret/") == earlier.name) {
                group.requires.extend(&earlier.requires);
            }
        }
        group.requires.sort_unstable();
        group.requires.dedup();
        groups.push(group);
    }
    let how = aggregation(secret, "sum")?;
    if how == "sum" {
        let total = groups.iter().map(|group| group.points).sum::<f64>();
        let most = max_score(secret, None)?;
        if total.is_finite() && total > most {
            let own = secret.settings.own();
            return Err(
                own.reject(own.synonym(&MAX_SCORE), format!("its groups are worth {total}"))
            );
        }
        subtasks.extend(groups);
        return Ok(subtasks);
    }
    // A report's total is the sum of its subtasks, so these groups together are one.
    let least = groups.iter().map(|group| group.points).fold(f64::INFINITY, f64::min);
    let members = groups.into_iter().map(|group| Member::Group(Box::new(group))).collect();
    let (points, scoring) = match how {
        "min" => (least, scoring(Combine::Min, least, least, TestScores::Any)),
        _ => (max_score(secret, Some(100.0))?, Scoring::default()),
    };
    subtasks.push(Group { name: SECRET.into(), points, scoring, members, ..Group::default() });
    Ok(subtasks)
}

fn group(
    adder: &mut TestAdder,
    folder: &Folder,
    usual: &'static str,
    usual_score: Option<f64>,
) -> Result<Group> {
    for inner in folder.subfolders() {
        inner.refuse_keys(
            &AGGREGATION_KEYS,
            "groups inside a group are not supported in this version",
        )?;
    }
    let name = folder.short_name();
    let points = max_score(folder, usual_score)?;
    if !points.is_finite() {
        let cause = format!(
            "its score has no upper end; give it a `max_score`, or add --set subtask.{name}.points=N"
        );
        adder.task.package.ask("subtask", fault_in(&folder.path, cause).message);
    }
    let (combine, of_test, test_scores) = match aggregation(folder, usual)? {
        "pass-fail" => (Combine::Min, points, TestScores::None),
        "min" => (Combine::Min, points, TestScores::UpToAcceptScore),
        _ => (Combine::Sum, points / folder.all_tests().len() as f64, TestScores::UpToAcceptScore),
    };
    let requires = required_tests(adder, folder)?;
    let tests = adder.add_all(folder, Some(of_test).filter(|score| score.is_finite()))?;
    let scoring = scoring(combine, of_test, points, test_scores);
    Ok(Group { scoring, requires, ..Group::of_tests(name, points, tests) })
}

fn scoring(combine: Combine, accepted: f64, full: f64, from_checker: TestScores) -> Scoring {
    let spelling =
        flags::of_scoring(&Scoring { rejection: Rejection::WithFirst, ..combine.into() });
    flags::scoring(None, false, Units { accepted, rejected: 0.0, full, from_checker, spelling })
}

fn aggregation(folder: &Folder, usual: &'static str) -> Result<&'static str> {
    let own = folder.settings.own();
    let key = own.synonym(&AGGREGATION);
    if own.has(key) { own.choice(key, &["pass-fail", "sum", "min"]) } else { Ok(usual) }
}

fn max_score(folder: &Folder, usual: Option<f64>) -> Result<f64> {
    let own = folder.settings.own();
    let key = own.synonym(&MAX_SCORE);
    if own.text(key)?.as_deref() == Some("unbounded") {
        return Ok(f64::INFINITY);
    }
    Ok(own.number(key)?.or(usual).unwrap_or(f64::INFINITY))
}

fn required_tests(adder: &TestAdder, folder: &Folder) -> Result<Vec<TestId>> {
    let own = folder.settings.own();
    let key = own.synonym(&REQUIRE_PASS);
    let mut tests = Vec::new();
    for name in own.words(key)? {
        let starts = [format!("{name}/"), format!("{SECRET}/{name}/")];
        let inside = adder
            .names
            .iter()
            .filter(|(test, _)| starts.iter().any(|start| test.starts_with(start)));
        let count = tests.len();
        tests.extend(inside.map(|(_, id)| *id));
        if tests.len() == count {
            return Err(own.reject(key, format!("no group `{name}` comes before this one")));
        }
    }
    Ok(tests)
}
