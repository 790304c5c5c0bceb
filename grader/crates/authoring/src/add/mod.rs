//! Adds tests. First each is checked in a scratch folder, and then the task changes in one step.

mod draft;
mod entries;
mod place;

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use draft::{DraftTest, Drafter};
use entries::{Entries, Entry};
use grader_base::compare::compare;
use grader_base::error::{Blame, Error, Result};
use grader_base::text::{Words, counted, excerpt};
use grader_base::{bounds, paths};
use grader_formats::layout::native::{Editor, NewTest};
use grader_grading::context::Context;
use grader_grading::testset;
use grader_task::{Checker, Source, Task};

#[derive(Clone)]
pub enum NewInput {
    /// A file, a pipe or `-`, and the name that its test takes by default. Or a folder or an archive
    /// of tests.
    File(PathBuf, String),
    /// The generator's arguments.
    Recipe(Words),
}

#[derive(Default)]
pub struct AddRequest {
    /// Either all are files, or all are recipes.
    pub inputs: Vec<NewInput>,
    pub name: Option<String>,
    pub expected: Option<PathBuf>,
    pub subtask: Option<String>,
}

pub struct Addition {
    pub tests: Vec<Added>,
    /// Whether a folder or an archive was named.
    pub has_folder: bool,
    /// How many given answers the model has confirmed.
    pub compared: usize,
    /// The first line that was left out of the given answers, and of how many.
    pub header: Option<(String, usize)>,
}

/// What became of one input.
pub struct Added {
    pub input: String,
    pub test: String,
    pub subtask: String,
    /// True if the task had this input already, as `test`.
    pub duplicate: bool,
    pub answer: Option<String>,
}

impl NewInput {
    pub fn file(path: PathBuf) -> Self {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let is_usable = stem != "-" && paths::check_name(&stem).is_ok();
        Self::File(path, if is_usable { stem } else { "test".into() })
    }

    fn label(&self) -> String {
        match self {
            Self::File(path, _) if path == Path::new("-") => "standard input".into(),
            Self::File(path, _) => path.display().to_string(),
            Self::Recipe(args) => format!("recipe `{args}`"),
        }
    }

    fn default_name(&self) -> String {
        let text = match self {
            Self::File(_, name) => return name.clone(),
            Self::Recipe(args) => {
                args.0.join(" ").replace(|c: char| !c.is_ascii_alphanumeric(), " ")
            }
        };
        let mut name = Vec::from_iter(text.split_whitespace()).join("-");
        name.truncate(60);
        if name.is_empty() { "generated".into() } else { name }
    }
}

pub fn add(context: &Context, request: &AddRequest) -> Result<Addition> {
    if let Some(name) = &request.name {
        paths::check_name(name).map_err(Error::usage)?;
    }
    Editor::check_possible(&context.task)?;
    place::check_possible(&context.task, request.subtask.as_deref())?;
    let mut workspace = context.workspace()?;
    let folder = &workspace.folder("drafts")?;
    let entries = Entries::of(context, request, folder)?;
    let is_single = request.inputs.len() == 1 && !entries.has_folder;
    if !is_single && (request.name.is_some() || request.expected.is_some()) {
        return Err(Error::usage("--name and --expected go with a single input"));
    }
    let header = context.task.answer_header.clone().or_else(|| entries.header());
    let subtask = request.subtask.as_deref();
    let drafter = Drafter { context, folder, subtask, header: header.as_deref() };
    let drafts = make_drafts(&drafter, &entries)?;
    if context.task.jury.model.is_none()
        && context.task.answer_header.is_none()
        && let Some(line) = &header
    {
        context.progress().warn(&format!(
            "most answers start with the line {line:?}. If solutions need not print it, \
             put answer_header = {line:?} into subtasks.toml"
        ));
    }
    let given = entries.all.iter().filter(|entry| entry.expected.is_some()).count();
    let count = drafts.iter().filter(|draft| draft.had_header).count();
    Ok(Addition {
        tests: store(context, request, &entries.all, &drafts)?,
        has_folder: entries.has_folder,
        compared: if context.task.jury.model.is_some() { given } else { 0 },
        header: header.filter(|_| count > 0).map(|line| (line, count)),
    })
}

/// A draft for each entry, or else an error that names every one with a fault.
fn make_drafts(drafter: &Drafter, entries: &Entries) -> Result<Vec<DraftTest>> {
    let progress = drafter.context.progress();
    progress.stage("Checking", entries.all.len());
    let check = |(number, entry): (usize, &Entry)| {
        let draft = drafter.make(entry, number).map_err(|error| error.within(&entry.label));
        progress.advance(1, &entry.label);
        match draft {
            // A fault of the task or the machine would only come again.
            Err(error) if error.blame != Blame::Usage => Err(error),
            draft => Ok(draft),
        }
    };
    let results: Result<Vec<_>> =
        entries.all.par_iter().with_max_len(1).enumerate().map(check).collect();
    let (mut drafts, mut faults) = (Vec::new(), entries.faults.clone());
    for result in results? {
        match result {
            Ok(draft) => drafts.push(draft),
            Err(fault) => faults.push(fault.message),
        }
    }
    match &faults[..] {
        [] => Ok(drafts),
        [only] => Err(Error::usage(format!("nothing was added: {only}"))),
        _ => Err(Error::usage(format!(
            "nothing was added, because of {}:\n{}",
            counted(faults.len(), "test"),
            faults.join("\n")
        ))),
    }
}

/// Names the drafts, and stores those that the task does not have yet.
fn store(
    context: &Context,
    request: &AddRequest,
    entries: &[Entry],
    drafts: &[DraftTest],
) -> Result<Vec<Added>> {
    // The task is loaded again, since another grader may have added tests meanwhile.
    let editor = Editor::start(&context.task.package.root)?;
    let mut names_by_input = HashMap::new();
    let mut taken = HashSet::new();
    for (test, hash) in editor.task.tests.iter().zip(testset::input_hashes(context, &editor.task)?)
    {
        names_by_input.entry(hash).or_insert(test.name.clone());
        taken.insert(test.name.to_lowercase());
    }
    let mut added = Vec::new();
    let mut new_tests = Vec::new();
    for (Entry { input: source, label, .. }, DraftTest { subtask, test, .. }) in
        entries.iter().zip(drafts)
    {
        let answer = test.answer.as_ref().map(|answer| answer.path.as_path());
        let duplicate = names_by_input.contains_key(&test.input.hash);
        if duplicate && let Some(answer) = answer {
            let name = &names_by_input[&test.input.hash];
            if disagrees(&editor.task, &new_tests, name, answer) {
                return Err(Error::usage(format!(
                    "nothing was added: {label} is the input of {name}, but its answer differs"
                )));
            }
        } else if !duplicate {
            let name = free_name(subtask, source, request.name.as_deref(), &mut taken)?;
            names_by_input.insert(test.input.hash, name.clone());
            let recipe = if let NewInput::Recipe(args) = source { Some(args) } else { None };
            new_tests.push(NewTest { name, input: &test.input.path, answer, recipe });
        }
        let test = names_by_input[&test.input.hash].clone();
        added.push(Added {
            input: label.clone(),
            test,
            subtask: subtask.clone(),
            duplicate,
            answer: answer.map(excerpt),
        });
    }
    bounds::TESTS.check("the task would have", taken.len()).map_err(Error::usage)?;
    editor.add(&new_tests)?;
    Ok(added)
}

/// Whether the test `name` has another answer, in a task that has no model to tell which is right.
fn disagrees(task: &Task, new_tests: &[NewTest], name: &str, answer: &Path) -> bool {
    let (None, Some(Checker::Compare(comparison))) =
        (&task.jury.model, task.default_rule().answer_checker())
    else {
        return false;
    };
    let stored =
        task.tests.iter().find(|test| test.name == name).and_then(|test| match &test.answer {
            Some(Source::File(path)) if task.answer_header.is_none() => Some(path.as_path()),
            _ => None,
        });
    let known = stored.or_else(|| new_tests.iter().find(|test| test.name == name)?.answer);
    let Some((Ok(mut known), Ok(mut given))) =
        known.map(|known| (File::open(known), File::open(answer)))
    else {
        return false;
    };
    compare(*comparison, &mut known, &mut given).is_ok_and(|difference| difference.is_some())
}

/// A name that the user has `chosen` must be free. A default name gets a number if it is not.
/// `taken` is in lower case, since some file systems ignore letter case.
fn free_name(
    subtask: &str,
    source: &NewInput,
    chosen: Option<&str>,
    taken: &mut HashSet<String>,
) -> Result<String> {
    let base = format!("{subtask}/{}", chosen.map_or(source.default_name(), String::from));
    let mut name = base.clone();
    let mut number = 1;
    while !taken.insert(name.to_lowercase()) {
        if chosen.is_some() {
            return Err(Error::usage(format!("there is already a test named `{base}`")));
        }
        number += 1;
        name = format!("{base}-{number}");
    }
    Ok(name)
}
