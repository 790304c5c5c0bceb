//! Tells which task each of a contestant's files is for.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use super::hand_ins::Tasks;
use super::outputs::{OutputFiles, add_outputs};
use super::owners::HandIn;
use super::projects::{self, HandedInSource};
use super::roster::{BUILD_PRODUCT, NOT_SOURCE};
use super::task_names::{TaskSet, source_name, split_at_capitals};
use super::tree::Entry;
use super::{Code, Roster, Submitted, is_compiled};
use crate::context::BuildOptions;
use grader_base::error::Result;
use grader_base::files::folder_of;
use grader_base::text::natural_order;
use grader_engine::build::is_runnable;

pub struct Sorter<'a> {
    tasks: &'a Tasks<'a>,
    /// For each task, as is `submissions`.
    pub outputs: Vec<OutputFiles<'a>>,
    submissions: Vec<Vec<Submitted>>,
    /// Each task, with each contestant who has a source for it.
    with_source: HashSet<(usize, String)>,
    roster: Roster,
}

/// The tasks that a path has named so far.
#[derive(Clone, Default)]
pub struct NamedTasks {
    /// Those that any part of it names.
    any: TaskSet,
    /// Those that agree with every part that names some.
    all: TaskSet,
}

impl NamedTasks {
    fn and(&self, tasks: TaskSet) -> Self {
        if tasks.is_empty() {
            return self.clone();
        }
        if self.any.is_empty() {
            return Self { any: tasks.clone(), all: tasks };
        }
        Self { any: &self.any | &tasks, all: &self.all & &tasks }
    }
}

/// What a file is to its task.
enum Use<'a> {
    Source(&'a str),
    Output(&'a str),
    Executable,
}

impl<'a> Sorter<'a> {
    pub fn new(tasks: &'a Tasks<'a>) -> Self {
        let outputs = tasks.contexts.iter().map(|context| OutputFiles::of(&context.task)).collect();
        let submissions = vec![Vec::new(); tasks.contexts.len()];
        Self { tasks, outputs, submissions, with_source: HashSet::new(), roster: Roster::default() }
    }

    /// The files that a platform has put side by side for one person are added as one folder.
    pub fn add(&mut self, hand_ins: &[HandIn]) -> Result<()> {
        let mut uploads: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for HandIn { owner, entry, tasks, identity } in hand_ins {
            if owner.is_none() {
                let stray = "it is in no contestant's folder";
                self.roster.pass_over(&entry.shown, None, entry.fault.as_deref().unwrap_or(stray));
                continue;
            }
            let place = if identity.is_some() { folder_of(&entry.path) } else { &entry.path };
            uploads.entry((owner.as_deref(), tasks, place)).or_default().push(entry);
        }
        for ((owner, tasks, _), entries) in uploads {
            self.add_all(owner, entries, &NamedTasks::default().and(tasks.clone()))?;
        }
        Ok(())
    }

    /// Adds entries of one folder, and all below them. Without an owner, each submission stands alone.
    pub fn add_all(
        &mut self,
        owner: Option<&str>,
        entries: Vec<&Entry>,
        named: &NamedTasks,
    ) -> Result<()> {
        self.roster.contestants.extend(owner.map(String::from));
        let own_name = owner.unwrap_or_default();
        let mut files = Vec::new();
        for entry in entries {
            if let Some(fault) = &entry.fault {
                self.roster.pass_over(&entry.shown, owner, fault);
            } else if entry.is_file() {
                files.push(entry);
            } else if owner.is_none() {
                // Only a build folder is nobody's.
                for file in self.gradable(entry) {
                    self.roster.pass_over(&file.shown, None, BUILD_PRODUCT);
                }
            } else {
                let names = &self.tasks.names;
                let mut tasks = names.within_own(&entry.name, own_name);
                // Max's archive usually holds a folder `max`, with all his tasks in it.
                let names_other = |child: &Entry| !names.within(&child.name).is_subset(&tasks);
                if entry.name.eq_ignore_ascii_case(own_name)
                    && entry.children.iter().any(names_other)
                {
                    tasks.clear();
                }
                self.add_all(owner, entry.children.iter().collect(), &named.and(tasks))?;
            }
        }
        self.add_files(owner, &files, named)
    }

    /// The files in `entry`, at any depth, that can be graded for the first task.
    pub fn gradable<'e>(&self, entry: &'e Entry) -> Vec<&'e Entry> {
        match entry.fault {
            None if entry.is_file() => Vec::from_iter(self.role(entry, 0).map(|_| entry)),
            _ => entry.children.iter().flat_map(|child| self.gradable(child)).collect(),
        }
    }

    fn add_files(
        &mut self,
        owner: Option<&str>,
        files: &[&Entry],
        named: &NamedTasks,
    ) -> Result<()> {
        let mut by_task: BTreeMap<usize, Vec<(&Entry, Use)>> = BTreeMap::new();
        let mut unused = Vec::new();
        for &file in files {
            match self.place(file, owner.unwrap_or_default(), named) {
                Ok((task, role)) => by_task.entry(task).or_default().push((file, role)),
                Err(reason) => unused.push((file, reason)),
            }
        }
        let spare: Vec<_> = unused.iter().map(|&(file, _)| file).collect();
        let mut in_projects = HashSet::new();
        for (task, files) in by_task {
            let mut sources = Vec::new();
            let mut found = Vec::new();
            let mut outputs = BTreeMap::new();
            let mut folder = "";
            let has_source = files.iter().any(|(_, role)| matches!(role, Use::Source(_)));
            if let Some(owner) = owner.filter(|_| has_source) {
                self.with_source.insert((task, owner.to_owned()));
            }
            for (file, role) in files {
                match role {
                    Use::Source(language) if !self.tasks.is_literal => {
                        sources.push(HandedInSource { file, language })
                    }
                    // It goes before the outputs look for their one source.
                    Use::Executable if has_source && is_compiled(&file.path) => {
                        self.roster.pass_over(&file.shown, owner, BUILD_PRODUCT);
                    }
                    Use::Source(_) | Use::Executable => {
                        found.push(submitted(file, self.tasks.options.clone()))
                    }
                    Use::Output(test) => {
                        folder = file.shown.rsplit_once('/').unwrap_or_default().0;
                        if outputs.insert(test.to_owned(), file.path.clone()).is_some() {
                            let reason = "it replaces another output for the same test";
                            self.tasks.engine.progress.warn(&format!("{}: {reason}", file.shown));
                        }
                    }
                }
            }
            let context = &self.tasks.contexts[task];
            for program in projects::programs(context, &self.tasks.options, &sources, &spare) {
                in_projects.extend(program.parts.iter().map(|part| &part.shown));
                found.push(program.submitted(context, &self.tasks.options)?);
            }
            add_outputs(&mut found, outputs, folder.to_owned());
            for one in found {
                self.submissions[task]
                    .push(Submitted { contestant: owner.map(String::from), ..one });
            }
        }
        for (file, reason) in unused {
            if !in_projects.contains(&file.shown) {
                self.roster.pass_over(&file.shown, owner, &reason);
            }
        }
        Ok(())
    }

    /// The file's task and its role there, or else why it has none.
    fn place(
        &self,
        file: &Entry,
        owner: &str,
        folders: &NamedTasks,
    ) -> Result<(usize, Use<'a>), String> {
        let every_task = 0..self.tasks.contexts.len();
        let mut takers = TaskSet::from_iter(every_task.clone());
        takers.retain(|&task| self.outputs[task].test_of(&file.name).is_some());
        let named = if self.tasks.is_one_for_all {
            NamedTasks::default().and(TaskSet::from([0]))
        } else if takers.is_empty() {
            let names = &self.tasks.names;
            let mut tasks = names.within_own(file.stem(), owner);
            // Only now, since `sum/getMax.py` is not for `max`.
            if tasks.is_empty() && folders.any.is_empty() {
                tasks =
                    names.within_own(&split_at_capitals(file.stem()), &split_at_capitals(owner));
            }
            folders.and(tasks)
        } else {
            folders.and(takers)
        };
        if let [task] = Vec::from_iter(named.all.iter().copied())[..] {
            self.outputs[task].check_name(&file.name)?;
            return Ok((task, self.role(file, task).ok_or(NOT_SOURCE)?));
        }
        if every_task.into_iter().all(|task| self.role(file, task).is_none()) {
            return Err(NOT_SOURCE.into());
        }
        if named.any.is_empty() {
            return Err("neither the file nor its subfolder has a task's name".into());
        }
        Err(format!("its path fits several tasks: {}", self.tasks.names.list(&named.any)))
    }

    fn role(&self, file: &Entry, task: usize) -> Option<Use<'a>> {
        if let Some(test) = self.outputs[task].test_of(&file.name) {
            return Some(Use::Output(test));
        }
        let languages = &self.tasks.contexts[task].task.languages;
        let names =
            [&*file.name, if self.tasks.is_literal { &file.name } else { source_name(&file.name) }];
        match names.into_iter().find_map(|name| languages.of_file(Path::new(name))) {
            Some(language) => Some(Use::Source(&language.name)),
            None => (file.path.is_dir() || is_runnable(&file.path)).then_some(Use::Executable),
        }
    }

    /// Leaves out the compiled programs of those who have a source for the same task, since they
    /// may be older than it. The rest come in natural order.
    pub fn finish(mut self) -> (Vec<Vec<Submitted>>, Roster) {
        for (task, of_task) in self.submissions.iter_mut().enumerate() {
            let is_product = |one: &mut Submitted| {
                one.contestant.clone().is_some_and(|name| self.with_source.contains(&(task, name)))
                    && one.outputs.is_empty()
                    && one.files().all(|file| is_compiled(file))
            };
            for one in of_task.extract_if(.., is_product) {
                self.roster.pass_over(&one.path, one.contestant.as_deref(), BUILD_PRODUCT);
            }
            of_task.sort_by(|a, b| natural_order(&a.path, &b.path));
        }
        self.roster.sort();
        (self.submissions, self.roster)
    }
}

pub fn submitted(file: &Entry, options: BuildOptions) -> Submitted {
    let code = Code::File(file.path.clone(), options);
    Submitted { path: file.shown.clone(), code, ..Submitted::default() }
}
