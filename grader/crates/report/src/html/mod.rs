//! A report as one web page that needs no network and no script.
//!
//! Anchors are made of indices, never of names: `#t1` is a task, `#c4` a contestant, and `#s12` or
//! `#t1s12` a submission.

mod section;

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};

use askama::Template;

use super::scoreboard::{Scoreboard, ScoreboardRow};
use super::{Contest, Isolation, PassedOver, Report, Standing, Submission, TaskSummary, Verdict};
use crate::markup;
use grader_base::text::counted;
use section::{Bar, PageSection};

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let names = report.contestants.iter().map(|contestant| contestant.name.as_str());
    let reports = std::slice::from_ref(report);
    markup::write(&Page::new(Front::Task, reports, names.collect(), &report.passed_over), out)
}

pub fn write_contest(contest: &Contest, out: &mut dyn Write) -> io::Result<()> {
    write_standings(Front::Contest(contest), contest, out)
}

/// The page of a contest's only contestant.
pub(super) fn write_feedback(contest: &Contest, out: &mut dyn Write) -> io::Result<()> {
    write_standings(Front::Feedback(contest), contest, out)
}

fn write_standings(front: Front, contest: &Contest, out: &mut dyn Write) -> io::Result<()> {
    let names = contest.standings.iter().map(|standing| standing.name.as_str());
    markup::write(&Page::new(front, &contest.reports, names.collect(), &contest.passed_over), out)
}

/// What the page shows first.
#[derive(Clone, Copy)]
enum Front<'a> {
    Task,
    Contest(&'a Contest),
    Feedback(&'a Contest),
}

#[derive(Template)]
#[template(path = "page.html")]
struct Page<'a> {
    front: Front<'a>,
    tasks: Vec<TaskView<'a>>,
    /// The contestants, in the order of the standings if there are any.
    names: Vec<&'a str>,
    numbers: HashMap<&'a str, usize>,
    passed_over: &'a [PassedOver],
    passed_over_by_name: BTreeMap<&'a str, Vec<&'a PassedOver>>,
}

struct TaskView<'a> {
    report: &'a Report,
    task: &'a TaskSummary,
    board: Scoreboard<'a>,
    /// Its own anchor, with which those of its submissions start. It is empty for a lone task.
    anchor: String,
    /// Each contestant's place in the board's list.
    totals: HashMap<&'a str, usize>,
    /// The places of each contestant's submissions in the board's list.
    submissions: HashMap<&'a str, Vec<usize>>,
}

impl<'a> Page<'a> {
    fn new(
        front: Front<'a>,
        reports: &'a [Report],
        names: Vec<&'a str>,
        passed_over: &'a [PassedOver],
    ) -> Self {
        let mut tasks = Vec::new();
        for (index, report) in reports.iter().enumerate() {
            let anchor = match front {
                Front::Task => String::new(),
                Front::Contest(_) | Front::Feedback(_) => format!("t{index}"),
            };
            tasks.push(TaskView::new(report, anchor));
        }
        let passed_over_by_name = PassedOver::by_contestant(passed_over);
        let numbers = names.iter().copied().zip(0..).collect();
        Self { front, tasks, names, numbers, passed_over, passed_over_by_name }
    }

    fn title(&self) -> &str {
        match self.front {
            Front::Task => &self.tasks[0].task.name,
            Front::Contest(_) => "Contest",
            Front::Feedback(_) => self.names.first().unwrap_or(&""),
        }
    }

    /// The parts of the line below the title.
    fn subtitle(&self) -> Vec<String> {
        let mut parts = match self.front {
            Front::Task => {
                let view = &self.tasks[0];
                vec![counted(view.report.submissions.len(), "submission"), view.limits()]
            }
            Front::Contest(contest) => vec![
                counted(self.names.len(), "contestant"),
                counted(self.tasks.len(), "task"),
                format!("{} points", contest.show_score(Some(contest.max_score()))),
            ],
            Front::Feedback(_) => vec!["Your results".to_owned()],
        };
        parts.extend(self.tasks.iter().filter_map(|view| view.report.show_date()).max());
        parts
    }

    fn warnings(&self) -> Vec<String> {
        let mut warnings =
            self.contest().map_or_else(|| self.tasks[0].report.caveats(), Contest::caveats);
        let gaps = self.tasks.iter().take(1).flat_map(|view| &view.report.isolation.missing);
        warnings.extend(gaps.map(|gap| format!("Weak isolation: {gap}")));
        warnings
    }

    fn contest(&self) -> Option<&'a Contest> {
        match self.front {
            Front::Task => None,
            Front::Contest(contest) | Front::Feedback(contest) => Some(contest),
        }
    }

    fn is_feedback(&self) -> bool {
        matches!(self.front, Front::Feedback(_))
    }

    /// Whether the page starts with an overview. A lone submission is shown at once instead.
    fn has_front(&self) -> bool {
        self.contest().is_some()
            || self.tasks[0].report.submissions.len() > 1
            || self.names.len() > 1
    }

    fn unscored(&self) -> usize {
        let submissions = self.tasks.iter().flat_map(|view| &view.report.submissions);
        submissions.filter(|submission| submission.score.is_none()).count()
    }

    /// The anchor of a contestant's part of the page.
    fn anchor_of(&self, name: &str) -> String {
        self.numbers.get(name).map_or("scoreboard".into(), |number| format!("c{number}"))
    }

    fn standing(&self, name: &str) -> Option<&'a Standing> {
        self.contest()?.standings.get(*self.numbers.get(name)?)
    }

    fn passed_over_of(&self, name: &str) -> &[&'a PassedOver] {
        self.passed_over_by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// What it takes to repeat the run.
    fn facts(&self) -> Vec<(&str, String)> {
        let Some(first) = self.tasks.first() else { return Vec::new() };
        let mut facts = recorded([
            ("grader", first.report.grader_version.clone()),
            ("isolation", protections(&first.report.isolation)),
        ]);
        if self.contest().is_none() {
            facts.extend(first.hashes());
        }
        facts
    }
}

impl<'a> TaskView<'a> {
    fn new(report: &'a Report, anchor: String) -> Self {
        let board = Scoreboard::of(report);
        let totals = board.contestants.iter().map(|row| row.name).zip(0..).collect();
        let mut submissions: HashMap<_, Vec<_>> = HashMap::new();
        for (place, row) in board.submissions.iter().enumerate() {
            if let Some((index, _)) = row.submission
                && let Some(name) = &report.submissions[index].contestant
            {
                submissions.entry(name.as_str()).or_default().push(place);
            }
        }
        Self { report, task: &report.task, board, anchor, totals, submissions }
    }

    fn limits(&self) -> String {
        let task = self.task;
        let memory = self.task.memory_limit_bytes;
        format!(
            "{} points · {} · {memory}",
            task.show_points(task.max_score),
            task.show_time_limit()
        )
    }

    fn hashes(&self) -> Vec<(&'static str, String)> {
        let TaskSummary { tests_hash, rules_hash, .. } = self.task;
        recorded([("tests hash", tests_hash.clone()), ("rules hash", rules_hash.clone())])
    }

    /// A contestant's total, if they have a submission.
    fn total_of(&self, name: &str) -> Option<&ScoreboardRow<'a>> {
        let row = &self.board.contestants[*self.totals.get(name)?];
        row.reason.is_none().then_some(row)
    }

    /// A contestant's submissions, best first.
    fn submissions_of(&self, name: &str) -> Vec<&ScoreboardRow<'a>> {
        let places = self.submissions.get(name).into_iter().flatten();
        places.map(|&place| &self.board.submissions[place]).collect()
    }

    /// A submission's path, without the folders that every contestant's has.
    fn short_path(&self, index: &usize) -> String {
        let Submission { path, contestant, .. } = &self.report.submissions[*index];
        contestant.as_ref().map_or(path.clone(), |name| format!("{name}/{}", own_part(path, name)))
    }

    fn tone(&self, score: Option<f64>) -> &'static str {
        tone(&self.task.verdict_for_score(score, self.task.max_score))
    }

    /// How many contestants have all the points.
    fn solved_count(&self) -> usize {
        let is_full =
            |row: &&ScoreboardRow| row.reason.is_none() && row.score >= Some(self.task.max_score);
        self.board.contestants.iter().filter(is_full).count()
    }
}

/// What a path has after its contestant's folder, or else its last part.
fn own_part<'a>(path: &'a str, contestant: &str) -> &'a str {
    let mut parts = Vec::new();
    for (slash, _) in path.match_indices('/') {
        parts.push((path[..slash].rsplit('/').next().unwrap_or_default(), &path[slash + 1..]));
    }
    let own_folder = parts.iter().find(|(folder, _)| *folder == contestant);
    let own_folder = own_folder.or(parts.iter().find(|(folder, _)| folder.starts_with(contestant)));
    own_folder.or(parts.last()).map_or(path, |(_, rest)| rest)
}

/// For each column, how many rows passed it.
fn solved_counts(rows: &[ScoreboardRow]) -> Vec<usize> {
    let mut counts = vec![0; rows.first().map_or(0, |row| row.marks.len())];
    for row in rows {
        for (count, mark) in counts.iter_mut().zip(&row.marks) {
            *count += usize::from(mark.verdict == Verdict::Accepted);
        }
    }
    counts
}

/// The facts whose value is not empty.
fn recorded<const N: usize>(facts: [(&'static str, String); N]) -> Vec<(&'static str, String)> {
    facts.into_iter().filter(|(_, value)| !value.is_empty()).collect()
}

fn protections(isolation: &Isolation) -> String {
    let mut in_force = Vec::new();
    if isolation.landlock_abi > 0 {
        in_force.push(format!("Landlock ABI {}", isolation.landlock_abi));
    }
    if isolation.seccomp {
        in_force.push("seccomp".to_owned());
    }
    in_force.join(", ")
}

/// A verdict's class in page.css.
fn tone(verdict: &Verdict) -> &'static str {
    match verdict {
        Verdict::Accepted => "good",
        Verdict::Partial => "fair",
        Verdict::Skipped => "idle",
        Verdict::JudgeError => "fault",
        _ => "bad",
    }
}
