//! The groups of a legacy scoring problem, each of which is scored by a grader.
//!
//! A report's total is the sum of its subtasks. So the groups under data/secret are the subtasks
//! only if the graders above them add them up; otherwise the tree is one subtask from there on.

use super::adder::TestAdder;
use super::data::{DataEntry, Folder};
use super::flags;
use super::names::*;
use super::validators::is_support;
use crate::layout::read::{existing, fault_in, list, program};
use crate::layout::yaml::Yaml;
use grader_base::error::Result;
use grader_task::{Call, Combine, Group, Member, Scoring, TestId, Units, Worth};

pub fn subtasks(adder: &mut TestAdder, data: &Folder, secret: &Folder) -> Result<Vec<Group>> {
    let mut subtasks = divide(adder, data, secret, true)?;
    let of_secret = &subtasks[usize::from(subtasks.len() > 1 && subtasks[0].name == SAMPLE)..];
    if !agree_with_range(adder, of_secret, secret)? {
        adder.names.clear();
        subtasks = divide(adder, data, secret, false)?;
    }
    if !agree_with_range(adder, &subtasks, data)? {
        adder.names.clear();
        subtasks = vec![subtask(adder, data, "all")?];
        let why =
            "the groups are one subtask, since only the `range` of them all bounds their scores";
        adder.task.package.warnings.push(why.into());
    }
    let package = &mut adder.task.package;
    if let Some(Group { name, .. }) = subtasks.iter().find(|group| !group.points.is_finite()) {
        let mut folders = data.all_folders().into_iter().rev();
        let folder = folders.find(|folder| folder.short_name() == name).unwrap_or(data);
        let cause = format!(
            "its score has no upper end; give its testdata.yaml a `range`, or add --set subtask.{name}.points=N"
        );
        package.ask("subtask", fault_in(&folder.path, cause).message);
    } else if adder.problem.has_scores && data.find_key(&[RANGE]).is_none() {
        package.guess("subtask", "that no test scores more than its `accept_score`");
    }
    Ok(subtasks)
}

/// Whether the points of `groups`, which make up `folder`, agree with the top of its range. They
/// need not where a program gives the scores: `accept_score` does not bound those, and a range that
/// several groups inherit bounds only their total.
fn agree_with_range(adder: &TestAdder, groups: &[Group], folder: &Folder) -> Result<bool> {
    const SLACK: f64 = 1e-6;
    let Some(top) = top_of_range(folder.settings.own())? else { return Ok(true) };
    let total: f64 = groups.iter().map(|group| group.points).sum();
    if total > top + SLACK {
        let mut all = groups.iter().flat_map(Group::with_inner_groups);
        return Ok(!adder.has_scores() && all.all(|group| group.scoring.program().is_none()));
    }
    let is_stated = |inner: &Folder| {
        inner.has_only_subfolders() || inner.name == SAMPLE || inner.settings.own().has(RANGE)
    };
    Ok(total >= top - SLACK
        || !adder.has_scores()
        || folder.all_folders().into_iter().all(is_stated))
}

/// Unless it `may_divide_secret`, all the secret tests are one subtask.
fn divide(
    adder: &mut TestAdder,
    data: &Folder,
    secret: &Folder,
    may_divide_secret: bool,
) -> Result<Vec<Group>> {
    let top = scoring(adder, data)?;
    let sample = data.subfolder(SAMPLE);
    let sample_can_break = top.stops_at_rejection && sample.is_some();
    let adds_up = top.program().is_none() && top.counts_only_last || top.combine == Combine::Sum;
    if !adds_up || sample_can_break && !fails_with_any_test(adder, sample)? {
        return Ok(vec![subtask(adder, data, "all")?]);
    }
    let mut subtasks = Vec::new();
    match sample {
        Some(_) if top.counts_only_last => subtasks.extend(adder.samples(data)?),
        Some(sample) => subtasks.push(subtask(adder, sample, SAMPLE)?),
        None => {}
    }
    let mut requires: Vec<TestId> = Vec::new();
    if sample_can_break {
        requires = subtasks[0].tests();
    }
    let of_secret = scoring(adder, secret)?;
    let is_divided = may_divide_secret
        && secret.has_only_subfolders()
        && of_secret.combine == Combine::Sum
        && (!of_secret.stops_at_rejection || fails_with_any_test(adder, secret.subfolders())?);
    for folder in if is_divided { secret.subfolders() } else { vec![secret] } {
        let mut group = subtask(adder, folder, folder.short_name())?;
        group.requires = requires.clone();
        if of_secret.stops_at_rejection {
            requires = group.tests();
        }
        subtasks.push(group);
    }
    Ok(subtasks)
}

/// Whether each of the folders is rejected exactly when one of its tests is.
fn fails_with_any_test<'f>(
    adder: &TestAdder,
    folders: impl IntoIterator<Item = &'f Folder>,
) -> Result<bool> {
    for folder in folders {
        if !scoring(adder, folder)?.is_rejected_with_any_member()
            || !fails_with_any_test(adder, folder.subfolders())?
        {
            return Ok(false);
        }
    }
    Ok(true)
}

fn subtask(adder: &mut TestAdder, folder: &Folder, name: &str) -> Result<Group> {
    Ok(Group { name: name.to_owned(), ..group(adder, folder, false)? })
}

/// `is_rescaled` says that a grader of the package's own comes after this group's.
fn group(adder: &mut TestAdder, folder: &Folder, is_rescaled: bool) -> Result<Group> {
    let mut units = units(folder)?;
    let scoring = scoring(adder, folder)?;
    let is_rescaled = is_rescaled || scoring.program().is_some();
    let stated = top_of_range(folder.settings.own())?;
    let has_accept_score = folder.settings.number(ACCEPT_SCORE)?.is_some();
    // What the validator gives a perfect output is known only as far as the package states it.
    let best_test = match stated {
        _ if !adder.has_scores() => units.accepted,
        Some(top) if flags::default_grader(&units.spelling).combine != Combine::Sum => top,
        _ if has_accept_score => units.accepted,
        _ => f64::INFINITY,
    };
    let scale = Some(best_test).filter(|best| best.is_finite() && !is_rescaled);
    let mut members = Vec::new();
    let mut best = Vec::new();
    for entry in &folder.entries {
        match entry {
            DataEntry::Test(test) => {
                members.push(Member::Test(adder.add(test, scale)?));
                best.push((best_test, 1.0));
            }
            DataEntry::Folder(inner) => {
                let inner = group(adder, inner, is_rescaled)?;
                best.push((inner.points, 1.0));
                members.push(Member::Group(Box::new(inner)));
            }
        }
    }
    let reachable = scoring.total(&best).unwrap_or(f64::INFINITY);
    let is_exact = !adder.has_scores() && reachable.is_finite();
    units.full = match stated {
        Some(top) if !is_exact => top,
        _ if reachable.is_finite() => reachable,
        _ => top_of_range(folder.settings.with(&[RANGE]).0)?.unwrap_or(f64::INFINITY),
    };
    let points = units.full;
    let scoring = Scoring { worth: Worth::Units(units), ..scoring };
    Ok(Group { name: folder.name.clone(), points, scoring, members, ..Group::default() })
}

/// How a folder's settings score it. The full score is 0, since it depends on the members.
fn scoring(adder: &TestAdder, folder: &Folder) -> Result<Scoring> {
    let is_custom = folder.settings.choice(GRADING, &GRADINGS)? == GRADINGS[1];
    let stops = folder.settings.choice(ON_REJECT, &[BREAK, CONTINUE])? == BREAK;
    Ok(flags::scoring(is_custom.then(|| grader(adder)).transpose()?, stops, units(folder)?))
}

fn units(Folder { settings, name, .. }: &Folder) -> Result<Units> {
    let usual = flags::usual_units(0.0);
    let mut spelling = settings.words(&[GRADER_FLAGS])?;
    // The flag is for the top only, though the folders below inherit it.
    spelling.retain(|flag| name.is_empty() || flag != flags::IGNORE_SAMPLE);
    Ok(Units {
        accepted: settings.number(ACCEPT_SCORE)?.unwrap_or(usual.accepted),
        rejected: settings.number(REJECT_SCORE)?.unwrap_or(usual.rejected),
        spelling,
        ..usual
    })
}

fn grader(adder: &TestAdder) -> Result<Call> {
    let root = adder.problem.root;
    let mut all = list(root, GRADERS);
    all.retain(|path| !is_support(path));
    match &all[..] {
        [only] => Ok(program(existing(root, only)?)),
        _ => Err(fault_in(&root.join(GRADERS), "`grading: custom` needs exactly one grader here")),
    }
}

/// `None` if the file has no range, or one without an upper end.
pub fn top_of_range(yaml: &Yaml) -> Result<Option<f64>> {
    let ends: Result<Vec<f64>, _> = yaml.words(RANGE)?.iter().map(|end| end.parse()).collect();
    match ends.as_deref() {
        Ok([]) => Ok(None),
        Ok(&[least, most]) if least <= most && most >= 0.0 => {
            Ok(Some(most).filter(|most| most.is_finite()))
        }
        _ => Err(yaml.reject(RANGE, "expected the least and the largest score, as in `0 100`")),
    }
}
