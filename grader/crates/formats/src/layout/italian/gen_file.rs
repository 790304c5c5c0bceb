//! gen/GEN, which has a line for each test and opens each subtask with a comment.

use std::path::PathBuf;

use super::dialects::{self, CASES};
use super::names::{GEN, subtask_name};
use super::with_files;
use crate::layout::known::Known;
use crate::layout::read::{existing, fault_at, fault_in, read_text};
use grader_base::bounds;
use grader_base::error::Result;
use grader_base::paths::{self, Root};
use grader_base::text::suggest;
use grader_task::{Call, Group, Member, Package, Source};

const COMMANDS: Known = Known("ST STNAME STDEP COPY");

#[derive(Default)]
pub struct GenFile {
    pub tests: Vec<TestLine>,
    subtasks: Vec<SubtaskLines>,
}

pub enum TestLine {
    Copy(PathBuf),
    /// The generator's arguments.
    Generate(Vec<String>),
}

#[derive(Default)]
struct SubtaskLines {
    name: String,
    points: f64,
    tests: Vec<usize>,
    /// The names of the subtasks whose tests it also has. `*` stands for all.
    dependencies: Vec<String>,
}

impl TestLine {
    /// `None` if it needs a generator, and there is none.
    pub fn source(&self, root: &Root, generator: Option<&Call>) -> Option<Source> {
        match self {
            Self::Copy(path) => Some(Source::File(path.clone())),
            Self::Generate(args) => {
                Some(Source::printed_by(with_files(root, generator?.with_args(args), args)))
            }
        }
    }
}

impl GenFile {
    pub fn read(Package { root, warnings, .. }: &mut Package) -> Result<Option<Self>> {
        if !root.join(GEN).exists() {
            return Ok(None);
        }
        let path = existing(root, GEN)?;
        let mut file = Self::default();
        for (number, line) in (1..).zip(read_text(&path)?.lines()) {
            file.add_line(root, line).map_err(|cause| fault_at(&path, number, cause))?;
            // Any other comment has a blank after its `#`, or small letters.
            if let Some((word, _)) = line.strip_prefix('#').and_then(|rest| rest.split_once(':'))
                && word.chars().all(|letter| letter.is_ascii_uppercase())
                && let Some(remark) = COMMANDS.remark("command", word)
            {
                warnings.push(fault_at(&path, number, format!("`#{word}`: {remark}")).message);
            }
        }
        if root.join(CASES).exists() {
            let stated = dialects::dependencies(&read_text(&existing(root, CASES)?)?);
            for (subtask, names) in file.subtasks.iter_mut().zip(stated) {
                subtask.dependencies.extend(names);
            }
        }
        Ok(Some(file))
    }

    /// Reads one line. A command may have a blank after its `#`, as in `# ST:`, which CMS accepts
    /// and task-maker does not.
    fn add_line(&mut self, root: &Root, line: &str) -> Result<(), String> {
        let (args, comment) = line.split_once('#').unwrap_or((line, ""));
        if !args.trim().is_empty() {
            self.add_test(TestLine::Generate(args.split_whitespace().map(String::from).collect()));
            return Ok(());
        }
        let Some((command, value)) = comment.trim().split_once(':') else { return Ok(()) };
        let value = value.split('#').next().unwrap_or_default().trim();
        match (command, self.subtasks.last_mut()) {
            ("COPY", _) => self.add_test(TestLine::Copy(root.inside(value)?)),
            ("ST", None) if !self.tests.is_empty() => {
                return Err("tests come before the first #ST".into());
            }
            ("ST", _) => {
                let points =
                    value.parse().map_err(|_| format!("expected points, but found `{value}`"))?;
                let name = subtask_name(self.subtasks.len() + 1);
                self.subtasks.push(SubtaskLines {
                    name,
                    points: bounds::points(points)?,
                    ..Default::default()
                });
                bounds::SUBTASKS.check("the task has", self.subtasks.len())?;
            }
            ("STNAME", Some(subtask)) => {
                paths::check_name(value)?;
                subtask.name = value.to_owned();
            }
            ("STDEP", Some(subtask)) => {
                subtask.dependencies.extend(value.split_whitespace().map(String::from))
            }
            ("STNAME" | "STDEP", None) => return Err(format!("#{command} must come after #ST")),
            _ => {}
        }
        Ok(())
    }

    fn add_test(&mut self, test: TestLine) {
        if let Some(subtask) = self.subtasks.last_mut() {
            subtask.tests.push(self.tests.len());
        }
        self.tests.push(test);
    }

    pub fn subtasks(&self, root: &Root) -> Result<Vec<Group>> {
        let mut groups = Vec::new();
        for (index, subtask) in self.subtasks.iter().enumerate() {
            let mut group =
                Group::of_tests(&subtask.name, subtask.points, subtask.tests.iter().copied());
            group.includes =
                self.included(index).map_err(|cause| fault_in(&root.join(GEN), cause))?;
            let included = group.includes.iter().flat_map(|&other| &self.subtasks[other].tests);
            group.members.extend(included.copied().map(Member::Included));
            groups.push(group);
        }
        Ok(groups)
    }

    /// The other subtasks that `start` depends on, directly or not.
    fn included(&self, start: usize) -> Result<Vec<usize>, String> {
        let mut reached = vec![start];
        let mut next = 0;
        while let Some(&current) = reached.get(next) {
            next += 1;
            for name in &self.subtasks[current].dependencies {
                let named: Vec<_> = (0..self.subtasks.len())
                    .filter(|&other| name == "*" || self.subtasks[other].name == *name)
                    .collect();
                if named.is_empty() {
                    let hint = suggest(name, self.subtasks.iter().map(|other| other.name.as_str()));
                    return Err(format!("#STDEP names an unknown subtask `{name}`; {hint}"));
                }
                for other in named {
                    if !reached.contains(&other) {
                        reached.push(other);
                    }
                }
            }
        }
        Ok(reached.split_off(1))
    }
}
