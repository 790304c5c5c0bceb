//! The jury solutions that a contest system can run.

use std::collections::BTreeMap;
use std::path::PathBuf;

use rayon::prelude::*;

use super::draft::plain_name;
use super::{Draft, Original, macros};
use grader_base::error::{Blame, Result};
use grader_base::files::name_of;
use grader_base::text::abridge;
use grader_engine::language::{Interface, Language};
use grader_grading::context::{BuildOptions, Context, sources};
use grader_task::{Expected, JurySolution};

pub struct Solution<'a> {
    /// Its index among the task's. The model has none, unless it is listed too.
    pub index: Option<usize>,
    pub path: &'a PathBuf,
    pub options: BuildOptions,
    /// The row that its own is like, or that one itself.
    pub language: &'a Language,
    pub is_model: bool,
    /// What it must get in each subtask, as far as the task is sure of that.
    pub each: Vec<Expected>,
}

/// The model comes first. `why_not` gives the reason if the judge cannot run one in that language,
/// and `stubs` names the languages in which it must be a function.
pub fn usable<'a>(
    Original { context, task, .. }: Original<'a>,
    draft: &mut Draft,
    stubs: &[&str],
    why_not: impl Fn(&Solution) -> Option<&'static str> + Sync,
) -> Vec<Solution<'a>> {
    let model = task.jury.model.as_ref().map(|call| &call.helper);
    let mut all: Vec<(Option<usize>, &PathBuf, BuildOptions, Option<&JurySolution>)> = Vec::new();
    if let Some(helper) = model.filter(|_| !task.jury.lists_model()) {
        let is_plain =
            helper.files.is_empty() && task.jury.model.iter().all(|call| call.args.is_empty());
        if is_plain && helper.source.exists() {
            let options =
                BuildOptions { language: helper.language.clone(), ..BuildOptions::default() };
            all.push((None, &helper.source, options, None));
        }
    }
    for (index, solution) in task.jury.solutions.iter().enumerate() {
        all.push((Some(index), &solution.path, solution.into(), Some(solution)));
    }
    context.engine.expect_builds(all.len());
    let examined = all.into_par_iter().map(|(index, path, options, listed)| {
        let language = context.language_of(path, &options).ok().flatten().filter(|_| path.exists());
        let language = language.ok_or((path, "are in no language of this grader"))?;
        let language = task.languages.family(language);
        let is_model = model.is_some_and(|helper| helper.source == *path);
        let each = match listed {
            _ if is_model => vec![Expected::ACCEPTED; task.subtasks.len()],
            Some(solution) if solution.strict => solution.each.clone(),
            _ => vec![Expected::ANY; task.subtasks.len()],
        };
        let solution = Solution { index, path, options, language, is_model, each };
        if let Some(why) = why_not(&solution) {
            return Err((path, why));
        }
        if stubs.contains(&language.name.as_str()) && !links_with_first_stub(context, &solution) {
            return Err((path, "do not use the first stub"));
        }
        Ok(solution)
    });
    let (mut kept, mut left_out) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
    for result in examined.collect::<Vec<_>>() {
        match result {
            Ok(solution) => kept.push(solution),
            Err((path, why)) => left_out.entry(why).or_default().push(name_of(path)),
        }
    }
    for (why, names) in left_out {
        draft.note(format!(
            "the jury solutions that {why} are left out: {}",
            abridge(&names.join(", "))
        ));
    }
    kept.sort_by_key(|solution| !solution.is_model);
    kept
}

/// It is built only if the task allows other forms. Without its compiler, it is believed to link.
fn links_with_first_stub(context: &Context, solution: &Solution) -> bool {
    let stubs = context.task.stubs.iter().filter(|stub| stub.language == solution.language.name);
    if context.task.interface == Some(Interface::Function) && stubs.count() == 1 {
        return true;
    }
    let options = BuildOptions { first_stub_only: true, ..solution.options.clone() };
    match context.build_solution(solution.path, &options) {
        Ok(build) => build.log.ok && build.log.interface == Some(Interface::Function),
        Err(error) => error.blame == Blame::Machine,
    }
}

impl Solution<'_> {
    /// Its name without an extension, and unlike those that are `taken`.
    pub fn free_name(&self, taken: &mut Vec<String>) -> String {
        let stem = plain_name(&self.path.file_stem().unwrap_or_default().to_string_lossy());
        let mut name = stem.clone();
        if taken.contains(&name) {
            name = format!("{stem}_{}", self.language.extension());
        }
        if taken.contains(&name) {
            name = format!("{name}_{}", taken.len());
        }
        taken.push(name.clone());
        name
    }

    /// Its text as it is built, with the task's constants and macros. It must be one file.
    pub fn text(&self, Original { task, .. }: Original) -> Result<Vec<u8>> {
        let (text, _) = sources::read(task, self.path, Blame::Task)?;
        Ok(macros::define_in(text, self.language))
    }
}
