//! A task's input validators as one program, which is a folder with the scripts `build` and `run`.
//! A number chooses the validators and their arguments.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::sync::Arc;

use super::judging::Sources;
use super::{Draft, Original};
use grader_base::error::Result;
use grader_base::files::name_of;
use grader_base::text::{Words, quote};
use grader_engine::language::SCRIPTS_ROW;
use grader_task::{Call, Helper, TestId};

pub struct Validators<'a> {
    original: Original<'a>,
    /// The calls for each number, from 1.
    cases: Vec<Vec<&'a Call>>,
}

/// How the script `run` is called.
pub enum Calling {
    /// `run NUMBER < INPUT`, which exits with 42 to accept.
    Kattis,
    /// `run INPUT NUMBER`, which exits with 0 to accept.
    Italian,
}

impl<'a> Validators<'a> {
    pub fn new(original: Original<'a>) -> Self {
        Self { original, cases: Vec::new() }
    }

    /// The validators that all of `tests` have, and those of the smallest subtask with all of them.
    fn common_to(&self, tests: &[TestId]) -> Vec<&'a Call> {
        let task = self.original.task;
        let mut common = Vec::new();
        for call in tests.iter().take(1).flat_map(|&id| &task.tests[id].validators) {
            if tests.iter().all(|&id| task.tests[id].validators.contains(call)) {
                common.push(call);
            }
        }
        let mut around = Vec::new();
        for subtask in task.subtasks.iter().filter(|subtask| !subtask.validators.is_empty()) {
            let members = subtask.member_tests();
            if tests.iter().all(|id| members.binary_search(id).is_ok()) {
                around.push((members.len(), &subtask.validators));
            }
        }
        let fewest = around.iter().map(|(count, _)| *count).min();
        around.retain(|(count, _)| Some(*count) == fewest);
        common.extend(around.into_iter().flat_map(|(_, calls)| calls));
        common
    }

    /// The next number, which is to check `tests`.
    pub fn add(&mut self, tests: &[TestId]) -> usize {
        self.cases.push(self.common_to(tests));
        self.cases.len()
    }

    /// Writes the program, and returns false if there is no validator to write.
    pub fn put(&self, draft: &mut Draft, folder: &str, calling: Calling) -> Result<bool> {
        for unchecked in &self.original.task.jury.unchecked {
            draft.note(format!("a validator is left out: {unchecked}"));
        }
        let mut build = "#!/bin/sh\nset -e\n".to_owned();
        let mut commands: Vec<(&Arc<Helper>, Option<String>)> = Vec::new();
        for call in self.cases.iter().flatten() {
            if commands.iter().any(|(helper, _)| **helper == call.helper) {
                continue;
            }
            let place = format!("validator{}", commands.len() + 1);
            let mut command = None;
            if call.helper.source.exists() && call.surroundings.files.is_empty() {
                let sources = Sources::of(self.original, &call.helper)?;
                if let Some([to_build, to_run]) = how_to_build_and_run(&sources, &place) {
                    sources.put(draft, &format!("{folder}/{place}"));
                    _ = writeln!(build, "(cd {place} && {to_build})");
                    command = Some(to_run);
                }
            }
            if command.is_none() {
                let name = call.helper.name.clone().unwrap_or(name_of(&call.helper.source));
                draft.note(format!(
                    "the validator {name} is left out: a script cannot build and run it from its source alone"
                ));
            }
            commands.push((&call.helper, command));
        }
        if commands.iter().all(|(_, command)| command.is_none()) {
            return Ok(false);
        }
        draft.put(format!("{folder}/build"), build);
        draft.put(format!("{folder}/run"), self.run_script(&commands, calling));
        Ok(true)
    }

    fn run_script(&self, commands: &[(&Arc<Helper>, Option<String>)], calling: Calling) -> String {
        let (start, success) = match calling {
            Calling::Kattis => (
                "number=$1 input=$(mktemp) || exit\ntrap 'rm -f \"$input\"' EXIT\ncat >\"$input\"",
                42,
            ),
            Calling::Italian => ("input=$1 number=$2", 0),
        };
        let mut script = format!(
            "#!/bin/sh\nhere=$(dirname \"$0\")\n{start}\n\n\
             check() {{\n  \"$@\" <\"$input\"\n  case $? in 0 | 42) ;; *) exit 43 ;; esac\n}}\n\ncase $number in\n"
        );
        for (number, calls) in (1..).zip(&self.cases) {
            let mut lines = BTreeSet::new();
            for call in calls {
                let command = commands.iter().find(|(helper, _)| **helper == call.helper);
                let Some((_, Some(command))) = command else { continue };
                let mut line = format!("  check {command}");
                for arg in &call.args {
                    let parts = arg
                        .split("{input}")
                        .map(|part| if part.is_empty() { "".into() } else { quote(part) });
                    let word = Vec::from_iter(parts).join("\"$input\"");
                    line += &format!(" {}", if word.is_empty() { "''" } else { &word });
                }
                lines.insert(line + "\n");
            }
            _ = writeln!(script, "{number})\n{}  ;;", String::from_iter(lines));
        }
        script + &format!("*) exit 1 ;;\nesac\nexit {success}\n")
    }
}

/// The command that builds it in its folder `place`, and the one that runs it from anywhere.
fn how_to_build_and_run(sources: &Sources, place: &str) -> Option<[String; 2]> {
    let main = quote(&sources.main.name);
    let folder = format!("\"$here\"/{place}");
    let compile = |tool: &str, last: &str| {
        let words = Words([&sources.flags[..], &sources.other_sources].concat());
        Some([format!("{tool} -o program {main} {words}{last}"), format!("{folder}/program")])
    };
    match sources.language.as_deref() {
        Some("cpp") => compile("g++", ""),
        Some("c") => compile("gcc", " -lm"),
        Some("rust") => {
            let flags = Words(sources.flags.clone());
            Some([format!("rustc -o program {main} {flags}"), format!("{folder}/program")])
        }
        Some("python") => Some(["true".into(), format!("python3 {folder}/{main}")]),
        Some("java") => {
            Some(["javac *.java".into(), format!("java -cp {folder} {}", sources.main.stem())])
        }
        Some(SCRIPTS_ROW) => {
            Some(["if [ -f build ]; then bash build; fi".into(), format!("{folder}/run")])
        }
        Some(_) => None,
        None => Some(["true".into(), format!("{} {folder}/{main}", Words(sources.interpreter()?))]),
    }
}
