//! Which subtasks can be given a new test, and which subtasks it then counts for.

use grader_base::error::{Error, Result};
use grader_task::{Group, Task};

pub struct Placement {
    /// The subtasks that can be given a new test. Those whose tests count for the most are first.
    pub homes: Vec<usize>,
    /// For each subtask, whether it matters that a solution earns it.
    pub matters: Vec<bool>,
    /// For each subtask, the subtasks that its tests count for, itself among them.
    pub counts_for: Vec<Vec<usize>>,
    /// What is taken on trust, since no validator shows it.
    pub assumptions: Vec<String>,
    /// Why nothing may be stored, if it would be a guess that an input is valid in its home.
    pub why_not_add: Option<String>,
}

impl Placement {
    /// `chosen` is the only subtask that the user wants new tests in.
    pub fn new(task: &Task, chosen: Option<&str>, max_size: Option<u64>) -> Result<Self> {
        let subtasks = &task.subtasks;
        let mut counts_for: Vec<_> = (0..subtasks.len()).map(|index| vec![index]).collect();
        for (index, subtask) in subtasks.iter().enumerate() {
            for &included in &subtask.includes {
                counts_for[included].push(index);
            }
        }
        // Examples are worth nothing, so no solution gains by passing them.
        let has_points = task.max_score() > 0.0;
        let matters = subtasks.iter().map(|subtask| subtask.points > 0.0 || !has_points).collect();
        let mut placement = Self {
            homes: Vec::new(),
            matters,
            counts_for,
            assumptions: Vec::new(),
            why_not_add: None,
        };
        match chosen {
            Some(name) => {
                placement.keep_to(task, task.subtask_meant(name).map_err(Error::usage)?, max_size)
            }
            None => placement.find_homes(task),
        }
        if placement.homes.is_empty() {
            return Err(Error::task("no subtask with points takes tests of its own"));
        }
        Ok(placement)
    }

    /// Makes `home` the only subtask that can be given a new test.
    fn keep_to(&mut self, task: &Task, home: usize, max_size: Option<u64>) {
        let subtasks = &task.subtasks;
        let wider = (0..subtasks.len()).find(|&other| {
            let is_narrower = other == home || subtasks[home].includes.contains(&other);
            self.takes_tests(task, other) && !is_narrower && accepts_inputs_of(task, home, other)
        });
        self.homes = vec![home];
        for (index, matters) in self.matters.iter_mut().enumerate() {
            *matters = self.counts_for[home].contains(&index);
        }
        let name = &subtasks[home].name;
        let why = match wider {
            Some(wider) => format!("no validator tells `{name}` from `{}`", subtasks[wider].name),
            None if subtasks[home].validators.is_empty() => format!("`{name}` has no validator"),
            None => return,
        };
        let mut advice = String::new();
        if wider.is_some() && max_size.is_none() {
            advice = format!("; give the largest size that fits `{name}` with --max-size");
            self.why_not_add = Some(format!("{why}{advice}"));
        }
        self.assume_valid(task, home, &why, &advice);
    }

    fn takes_tests(&self, task: &Task, subtask: usize) -> bool {
        self.matters[subtask] && !task.subtasks[subtask].only_includes
    }

    fn find_homes(&mut self, task: &Task) {
        let subtasks = &task.subtasks;
        let mut left: Vec<_> = (0..subtasks.len()).collect();
        left.retain(|&index| self.takes_tests(task, index));
        // Of subtasks with the same validators, only the widest can be trusted to take an input.
        left.sort_by_key(|&index| subtasks[index].includes.len());
        while let Some(widest) = left.pop() {
            self.homes.push(widest);
            let is_twin = |index: &mut usize| accepts_inputs_of(task, *index, widest);
            let twins: Vec<_> = left.extract_if(.., is_twin).collect();
            if twins.iter().any(|twin| !subtasks[widest].includes.contains(twin)) {
                let why = "no validator tells the subtasks apart; name the one to add to with \
                           --subtask, and the largest size that fits it with --max-size";
                self.why_not_add = Some(why.to_owned());
            }
            let why = if !task.has_validator() {
                "the task has no validator".to_owned()
            } else if let Some(&twin) = twins.first() {
                let [a, b] = [twin, widest].map(|index| &subtasks[index].name);
                format!("the validator does not tell `{a}` from `{b}`")
            } else {
                continue;
            };
            let advice = "; to search another subtask, use --subtask and --max-size";
            self.assume_valid(task, widest, &why, if twins.is_empty() { "" } else { advice });
        }
        self.homes.sort_by_key(|&home| (std::cmp::Reverse(self.counts_for[home].len()), home));
    }

    fn assume_valid(&mut self, task: &Task, home: usize, why: &str, advice: &str) {
        let name = &task.subtasks[home].name;
        self.assumptions
            .push(format!("{why}, so generated inputs are taken as valid for `{name}`{advice}"));
    }
}

/// Whether the validators let every input of the subtask `other` into `home`.
fn accepts_inputs_of(task: &Task, home: usize, other: usize) -> bool {
    let is_included = task.subtasks[other].includes.contains(&home);
    let home = &task.subtasks[home];
    let other = &task.subtasks[other];
    has_validators_of(other, home) && (is_included || has_validators_of(home, other))
}

fn has_validators_of(group: &Group, other: &Group) -> bool {
    other.validators.iter().all(|call| group.validators.contains(call))
}
