//! The keys of one subtask, or of a group inside it: its points, its tests and how they are run.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap, HashSet};

use toml::Spanned;

use super::{Reading, matching, rules, schema};
use crate::layout::cms::{FILES_ONLY_RULE, PROGRAM_ONLY_RULE};
use crate::layout::kattis::flags;
use grader_base::bounds;
use grader_base::error::Result;
use grader_task::{
    Group, Member, OutputFile, Protocol, RuleId, Scoring, Source, Task, Test, TestId, Units, Worth,
};

pub struct GroupBuilder<'a> {
    task: &'a mut Task,
    reading: &'a Reading<'a>,
    /// How many of the task's tests patterns choose among. Those after them are copies, which a
    /// group runs in a way of its own.
    originals: usize,
    /// The name that each copy takes if another test that is used has its name.
    other_names: HashMap<TestId, String>,
}

impl<'a> GroupBuilder<'a> {
    pub fn new(task: &'a mut Task, reading: &'a Reading) -> Self {
        Self { originals: task.tests.len(), task, reading, other_names: HashMap::new() }
    }

    pub fn change_subtask(&mut self, index: usize, written: &schema::GroupTable) -> Result<()> {
        let mut subtask = std::mem::take(&mut self.task.subtasks[index]);
        subtask.only_includes |= written.only_includes == Some(true);
        if let Some(args) = &written.validator_args {
            if subtask.validators.is_empty() {
                return Err(self.reading.text.reject(args, "the task has no `validator`"));
            }
            for call in &mut subtask.validators {
                *call = call.with_args(&args.get_ref().0);
            }
        }
        self.change(&mut subtask, written, 0)?;
        self.task.subtasks[index] = subtask;
        Ok(())
    }

    /// Drops the tests that no subtask has, and tells the others apart by their names.
    pub fn finish(self) {
        let mut order: Vec<_> = self.task.subtasks.iter().flat_map(Group::own_tests).collect();
        order.extend(self.task.subtasks.iter().flat_map(Group::tests));
        let mut seen = HashSet::new();
        let mut names = HashSet::new();
        order.retain(|&id| seen.insert(id));
        // An original keeps its name, wherever it comes.
        for id in BTreeSet::from_iter(order.iter().copied()) {
            let name = &mut self.task.tests[id].name;
            let is_taken = !names.insert(name.clone());
            if is_taken && let Some(other) = self.other_names.get(&id) {
                name.clone_from(other);
            }
        }
        self.task.keep_tests(&order);
        // A loose input needs no answer of its own where the model can write one.
        let Task { tests, rules, jury, .. } = self.task;
        for test in tests.iter_mut().filter(|test| test.answer.is_none()) {
            if jury.model.is_some() && rules[test.rule].needs_answer() {
                test.answer = Some(Source::FromModel { pin: None });
            }
        }
    }

    fn change(
        &mut self,
        group: &mut Group,
        written: &schema::GroupTable,
        depth: usize,
    ) -> Result<()> {
        let text = self.reading.text;
        text.check(&written.name, |_| bounds::GROUP_DEPTH.check("the task has", depth))?;
        if let Some(points) = &written.points {
            group.points = text.check(points, |&points| bounds::points(points))?;
        }
        if let Some(scoring) = written.scoring {
            group.scoring = scoring.into();
        }
        if let Some(table) = &written.kattis {
            group.scoring = self.kattis_scoring(table, group)?;
        }
        // A package may leave the largest score open.
        if let Worth::Units(units) = &mut group.scoring.worth
            && !units.full.is_finite()
        {
            units.full = group.points;
        }
        if written.tests.is_some() || !written.group.is_empty() {
            self.choose_members(group, written, depth)?;
        }
        self.change_rules(group, written)
    }

    /// Sets the group's tests and inner groups. A test of an inner group is not also a member of
    /// the group itself.
    fn choose_members(
        &mut self,
        group: &mut Group,
        written: &schema::GroupTable,
        depth: usize,
    ) -> Result<()> {
        let mut tests = BTreeSet::from_iter(group.own_tests());
        tests.extend(self.chosen(written)?);
        let mut inner_groups = Vec::new();
        for inner in &written.group {
            let is_for_subtasks = !inner.includes.is_empty()
                || inner.requires.is_some()
                || inner.only_includes == Some(true);
            if is_for_subtasks || inner.validator_args.is_some() || inner.points.is_none() {
                let cause =
                    "a group needs `points`; only a subtask can include, require or validate";
                return Err(self.reading.text.reject(&inner.name, cause));
            }
            let mut built = Group { name: inner.name.get_ref().clone(), ..Group::default() };
            self.change(&mut built, inner, depth + 1)?;
            if built.members.is_empty() && self.task.package.unfinished.is_none() {
                return Err(self.reading.text.reject(&inner.name, "this group has no `tests`"));
            }
            self.remove_chosen(&mut tests, inner)?;
            inner_groups.push(Member::Group(Box::new(built)));
        }
        group.members = tests.into_iter().map(Member::Test).chain(inner_groups).collect();
        Ok(())
    }

    fn remove_chosen(
        &mut self,
        tests: &mut BTreeSet<TestId>,
        written: &schema::GroupTable,
    ) -> Result<()> {
        for id in self.chosen(written)? {
            tests.remove(&id);
        }
        written.group.iter().try_for_each(|inner| self.remove_chosen(tests, inner))
    }

    /// The tests that the group's patterns match. A pattern that matches nothing stops grading, but
    /// lets tests be added.
    fn chosen(&mut self, written: &schema::GroupTable) -> Result<Vec<TestId>> {
        let text = self.reading.text;
        let mut all = Vec::new();
        let Task { package, tests, .. } = &mut *self.task;
        for pattern in written.tests.iter().flatten() {
            let found = text.check(pattern, |pattern| {
                matching(&package.root, &tests[..self.originals], pattern)
            })?;
            if found.is_empty() {
                let cause = format!("no test matches `{}`", pattern.get_ref());
                package.unfinished.get_or_insert(text.reject(pattern, cause).message);
            }
            all.extend(found);
        }
        Ok(all)
    }

    /// The scoring that a `kattis` table gives. What is not written stays as the group has it.
    fn kattis_scoring(
        &mut self,
        table: &Spanned<schema::KattisTable>,
        group: &Group,
    ) -> Result<Scoring> {
        let old = group.scoring.units().cloned().unwrap_or(flags::usual_units(group.points));
        let has_stopped = group.scoring.units().is_none() || group.scoring.stops_at_rejection;
        let written = table.get_ref();
        let text = self.reading.text;
        let score =
            |given: Option<f64>, old| text.check(table, |_| given.map_or(Ok(old), bounds::points));
        for (_, protocol) in self.task.rules.iter_mut().filter_map(|rule| rule.judge_mut()) {
            if let Protocol::Kattis(protocol) = protocol {
                protocol.keeps_score = true;
            }
        }
        let grader = self.reading.programs.optional_call(&written.grader)?;
        let units = Units {
            accepted: score(written.accept_score, old.accepted)?,
            rejected: score(written.reject_score, old.rejected)?,
            full: score(written.full_score, old.full)?,
            from_checker: written.test_scores.unwrap_or(old.from_checker),
            spelling: written.flags.clone().map_or(old.spelling, |flags| flags.0),
        };
        let stops = written.stop_at_reject.unwrap_or(has_stopped);
        Ok(flags::scoring(grader.or(group.scoring.program_as_named()), stops, units))
    }

    /// Gives the group copies of its tests, if it runs them in a way of its own.
    fn change_rules(&mut self, group: &mut Group, written: &schema::GroupTable) -> Result<()> {
        let mut rules = HashMap::new();
        let mut copies = HashMap::new();
        for id in group.own_tests() {
            let old = self.task.tests[id].rule;
            let rule = match rules.entry(old) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(place) => *place.insert(self.changed_rule(old, written)?),
            };
            if rule != old {
                let copy = Test { rule, ..self.task.tests[id].clone() };
                self.other_names
                    .insert(self.task.tests.len(), format!("{}@{}", copy.name, group.name));
                copies.insert(id, self.task.tests.len());
                self.task.tests.push(copy);
            }
        }
        group.change_tests(&mut |id| *id = copies.get(id).copied().unwrap_or(*id));
        Ok(())
    }

    fn changed_rule(&mut self, mut id: RuleId, written: &schema::GroupTable) -> Result<RuleId> {
        let text = self.reading.text;
        let task = &mut *self.task;
        for (flag, rule, output_file) in [
            (&written.output_only, FILES_ONLY_RULE, OutputFile::Required),
            (&written.program_only, PROGRAM_ONLY_RULE, OutputFile::Refused),
        ] {
            let Some(flag) = flag.as_ref().filter(|flag| *flag.get_ref()) else { continue };
            if !task.takes_output_files()
                || task.rules.get(rule).is_none_or(|rule| rule.output_file() != output_file)
            {
                return Err(text.reject(flag, "this needs `type = \"batch_and_output\"`"));
            }
            id = rule;
        }
        let schema::GroupTable {
            checker_args, points_scale, solution_args, solution_files, ..
        } = written;
        let changes_checker = checker_args.is_some() || points_scale.is_some();
        if !changes_checker && solution_args.is_none() && solution_files.is_none() {
            return Ok(id);
        }
        let mut rule = task.rules[id].clone();
        if changes_checker {
            let no_program =
                || text.reject(&written.name, "its checker is no program, so it takes no settings");
            let (call, protocol) = rule.judge_mut().ok_or_else(no_program)?;
            call.args.extend(checker_args.iter().flat_map(|args| args.get_ref().0.clone()));
            if let Some(scale) = points_scale {
                *protocol = text
                    .check(scale, |&scale| rules::protocol(None, Some(scale), Some(*protocol)))?;
            }
        }
        rule.extras_mut().args.extend(solution_args.iter().flat_map(|args| args.0.clone()));
        if let Some(folder) = solution_files {
            let path = self.reading.programs.path(folder, true)?;
            if !path.is_dir() {
                return Err(text.reject(folder, "it must be a folder"));
            }
            rule.extras_mut().folder = Some(path);
        }
        task.rules.push(rule);
        Ok(task.rules.len() - 1)
    }
}
