//! Several reports on one task as one, or the reason why their scores cannot be compared.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::collections::btree_map::{BTreeMap, Entry};
use std::path::{Path, PathBuf};

use super::{Contest, Isolation, PassedOver, Report, Shard, Submission, TaskSummary};
use grader_base::error::{Error, Result};
use grader_base::text::{natural_order, printable_line};

/// Joins reports, each given with the file that it came from. Any shards must make up one whole
/// run.
pub fn merge(reports: Vec<(PathBuf, Report)>) -> Result<Report> {
    // The reasons quote the reports, which may hold anything.
    join(reports).map_err(|reason| Error::usage(printable_line(&reason)))
}

/// As [`merge`], for contests of the same tasks.
pub fn merge_contests(contests: Vec<(PathBuf, Contest)>) -> Result<Contest> {
    let task_names = |contest: &Contest| {
        Vec::from_iter(contest.reports.iter().map(|report| report.task.name.as_str())).join(", ")
    };
    let (first_file, first) =
        contests.first().ok_or(Error::usage("there are no reports to merge"))?;
    let mut by_task = vec![Vec::new(); first.reports.len()];
    let mut passed_over = Vec::new();
    for (file, contest) in &contests {
        let ours = task_names(first);
        let theirs = task_names(contest);
        if ours != theirs {
            let reason = format!("they have different tasks ({ours} and {theirs})");
            return Err(Error::usage(printable_line(&cannot_merge(first_file, file, &reason))));
        }
    }
    for (file, contest) in contests {
        passed_over.extend(contest.passed_over);
        for (parts, report) in by_task.iter_mut().zip(contest.reports) {
            parts.push((file.clone(), report));
        }
    }
    let mut reports = Vec::new();
    for parts in by_task {
        let name = printable_line(&parts[0].1.task.name);
        reports.push(merge(parts).map_err(|error| error.within(name))?);
    }
    Ok(Contest::new(reports, without_repeats(passed_over)))
}

fn without_repeats(mut files: Vec<PassedOver>) -> Vec<PassedOver> {
    files.sort_by(|a, b| natural_order(&a.path, &b.path));
    files.dedup();
    files
}

fn join(reports: Vec<(PathBuf, Report)>) -> Result<Report, String> {
    let (files, reports): (Vec<_>, Vec<_>) = reports.into_iter().unzip();
    let mut tasks: Vec<_> = files.iter().zip(reports.iter().map(|report| &report.task)).collect();
    // The one that says most about the time limit leads.
    tasks.sort_by_key(|(_, task)| Reverse(task.time_limit()));
    let &leader = tasks.first().ok_or("there are no reports to merge")?;
    // If that is of an older release, the newer ones must still agree with each other.
    let newer = tasks.iter().position(|(_, task)| !task.untimed_rules_hash.is_empty());
    for group in [&tasks[..], &tasks[newer.unwrap_or(0)..]] {
        let (first_file, first) = group[0];
        for (file, task) in group {
            if let Some(difference) = difference(first, task) {
                return Err(cannot_merge(first_file, file, &difference));
            }
        }
    }
    let task = leader.1.clone();
    let mut shards = Vec::new();
    for (file, report) in files.iter().zip(&reports) {
        shards.extend(report.shard.as_ref().map(|shard| (file.as_path(), shard)));
    }
    check_shards(&shards)?;

    let isolation = weakest(reports.iter().map(|report| &report.isolation));
    let versions = reports.iter().flat_map(|report| report.grader_version.split(", "));
    let versions: BTreeSet<_> = versions.filter(|version| !version.is_empty()).collect();
    let grader_version = Vec::from_iter(versions).join(", ");
    let date = reports.iter().filter_map(|report| report.date.clone()).max();
    let absent = reports.iter().flat_map(Report::absent);
    let absent = absent.map(|(name, reason)| (name.to_owned(), reason.to_owned())).collect();
    let passed_over =
        without_repeats(reports.iter().flat_map(|one| one.passed_over.clone()).collect());
    let mut merged = Report::new(task, isolation, None, each_once(&files, reports)?);
    merged.add_absent(absent);
    Ok(Report { grader_version, date, passed_over, ..merged })
}

fn cannot_merge(a: &Path, b: &Path, reason: &str) -> String {
    format!("cannot merge {} and {}: {reason}", a.display(), b.display())
}

/// Whether the subtasks, stubs, checkers and managers of two tasks can be compared. They cannot be
/// if the time limits differ, and one is from a release that had no `untimed_rules_hash`.
pub fn can_compare_rules(a: &TaskSummary, b: &TaskSummary) -> bool {
    a.time_limit_ms == b.time_limit_ms
        || !(a.untimed_rules_hash.is_empty() || b.untimed_rules_hash.is_empty())
}

/// The first thing that keeps the results of `b` from standing under `a`. The hashes come late, as
/// they explain least.
fn difference(a: &TaskSummary, b: &TaskSummary) -> Option<String> {
    let limits_agree = b.time_limit().holds_for(a.time_limit());
    let traits = |task: &TaskSummary| {
        let limit = format!("{}{} ms", task.time_limit().prefix(), task.time_limit_ms);
        let rules = if a.time_limit_ms == b.time_limit_ms {
            format!("rules_hash `{}`", task.rules_hash)
        } else if can_compare_rules(a, b) {
            format!("untimed_rules_hash `{}`", task.untimed_rules_hash)
        } else {
            String::new()
        };
        [
            ("tasks", format!("`{}`", task.name)),
            ("builds", if task.debug { "a debug run" } else { "an ordinary run" }.to_owned()),
            ("time factors", task.time_factor.unwrap_or(1.0).to_string()),
            ("time limits", if limits_agree { String::new() } else { limit }),
            ("memory limits", format!("{} bytes", task.memory_limit_bytes.0)),
            ("output limits", format!("{} bytes", task.output_limit_bytes.0)),
            ("test sets", if task.partial { "a partial run" } else { "a full run" }.to_owned()),
            ("test sets", format!("tests_hash `{}`", task.tests_hash)),
            ("maximum scores", task.max_score.to_string()),
            ("score precisions", task.score_precision.to_string()),
            ("subtasks, stubs, checkers or managers", rules),
        ]
    };
    let ((what, a), (_, b)) = traits(a).into_iter().zip(traits(b)).find(|(a, b)| a != b)?;
    Some(format!("they have different {what} ({a} and {b})"))
}

fn check_shards(shards: &[(&Path, &Shard)]) -> Result<(), String> {
    let Some(&(first_file, first)) = shards.first() else { return Ok(()) };
    let mut files_by_index = BTreeMap::new();
    for &(file, Shard { index, count, submissions_hash }) in shards {
        let other_run = |how: &str| {
            cannot_merge(first_file, file, &format!("they are shards of different runs, {how}"))
        };
        if !(1..=*count).contains(index) {
            return Err(format!("{}: there is no shard {index} of {count}", file.display()));
        } else if *count != first.count {
            return Err(other_run(&format!("one in {} parts and one in {count}", first.count)));
        } else if *submissions_hash != first.submissions_hash {
            return Err(other_run("which divided different lists of submissions"));
        } else if let Some(earlier) = files_by_index.insert(*index, file) {
            return Err(cannot_merge(earlier, file, &format!("both are shard {index} of {count}")));
        }
    }
    let gaps = gaps(files_by_index.keys().copied(), first.count).join(", ");
    let count = first.count;
    let run = format!("from the run that {} belongs to", first_file.display());
    match count - shards.len() {
        0 => Ok(()),
        1 => Err(format!("shard {gaps} of {count} is missing {run}")),
        _ => Err(format!("shards {gaps} of {count} are missing {run}")),
    }
}

/// The numbers from 1 to `count` that ascending `present` lacks, as in `2` and `4-7`.
fn gaps(present: impl Iterator<Item = usize>, count: usize) -> Vec<String> {
    let mut gaps = Vec::new();
    let mut add_gap = |previous: usize, last_missing: usize| match last_missing - previous {
        0 => {}
        1 => gaps.push(last_missing.to_string()),
        _ => gaps.push(format!("{}-{last_missing}", previous + 1)),
    };
    let mut previous = 0;
    for number in present {
        add_gap(previous, number - 1);
        previous = number;
    }
    add_gap(previous, count);
    gaps
}

fn weakest<'a>(parts: impl Iterator<Item = &'a Isolation> + Clone) -> Isolation {
    let mut seen = BTreeSet::new();
    let missing = parts.clone().flat_map(|part| &part.missing).filter(|&gap| seen.insert(gap));
    Isolation {
        missing: missing.cloned().collect(),
        landlock_abi: parts.clone().map(|part| part.landlock_abi).min().unwrap_or(0),
        seccomp: parts.into_iter().all(|part| part.seccomp),
    }
}

/// All the submissions. Choosing between two results for one of them is left to the user.
fn each_once(files: &[PathBuf], reports: Vec<Report>) -> Result<Vec<Submission>, String> {
    let mut by_path = BTreeMap::new();
    for (file, report) in files.iter().zip(reports) {
        // One report may rightly hold a path twice: names that are not UTF-8 can be shown alike.
        let mut times_seen = BTreeMap::new();
        for submission in report.submissions {
            let nth = times_seen.entry(submission.path.clone()).or_insert(0);
            *nth += 1;
            match by_path.entry((submission.path.clone(), *nth)) {
                Entry::Vacant(place) => drop(place.insert((file, submission))),
                Entry::Occupied(kept) if kept.get().1 == submission => {}
                Entry::Occupied(kept) => {
                    let reason = format!("they hold different results for {}", submission.path);
                    return Err(cannot_merge(kept.get().0, file, &reason));
                }
            }
        }
    }
    Ok(by_path.into_values().map(|(_, submission)| submission).collect())
}
