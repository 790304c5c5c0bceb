//! The stubs that a contest system can use: one for each language.

use super::{Draft, Original, macros};
use grader_base::error::Result;
use grader_engine::build::SourceFile;
use grader_engine::language::{Interface, Language};
use grader_grading::context::{mentions, sources};

pub struct StubSources<'a> {
    pub language: &'a Language,
    pub main: SourceFile,
    pub others: Vec<SourceFile>,
}

/// None if the task is set to take only whole programs.
pub fn first_of_each<'a>(
    Original { task, .. }: Original<'a>,
    draft: &mut Draft,
) -> Result<Vec<StubSources<'a>>> {
    let mut firsts = Vec::new();
    if task.interface == Some(Interface::Program) {
        return Ok(firsts);
    }
    let mut with_several = Vec::new();
    for language in task.languages.iter() {
        if !task.stubs.iter().any(|stub| stub.language == language.name) {
            continue;
        }
        let mut all = sources::stubs(task, language)?;
        if all.len() > 1 {
            with_several.push(language.title.as_str());
        }
        let mut others = all.swap_remove(0);
        let mut main = others.remove(0);
        main.content = macros::define_in(main.content, language);
        if language.name == "rust" {
            // Judges compile one crate, in which the solution is a module.
            let text = String::from_utf8_lossy(&main.content);
            let as_crate = format!("extern crate {};", task.name);
            let as_module = format!("mod {};", task.name);
            main.content = text.replace(&as_crate, &as_module).into();
        }
        firsts.push(StubSources { language, main, others });
    }
    if !with_several.is_empty() {
        draft.note(format!("only the first stub is used for {}", with_several.join(" and ")));
    }
    if !firsts.is_empty() && task.interface.is_none() {
        draft.note(
            "a solution must be a function where there is a stub; \
             with --set interface=program it must be a whole program instead",
        );
    }
    Ok(firsts)
}

impl StubSources<'_> {
    pub fn is_c(&self) -> bool {
        ["c", "cpp"].contains(&self.language.name.as_str())
    }

    /// Whether its main file has a line like `#include "sum.cpp"`.
    pub fn includes_a_source(&self) -> bool {
        let ending = format!(".{}\"", self.language.extension());
        let text = String::from_utf8_lossy(&self.main.content);
        self.is_c()
            && text
                .lines()
                .any(|line| mentions(line.as_bytes(), "include") && line.contains(&ending))
    }
}
