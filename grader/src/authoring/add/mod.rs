//! Adds tests: first everything is checked, in scratch; then the task changes in one step.

mod draft;
mod store;

use std::path::{Path, PathBuf};

use crate::context::Context;
use crate::error::{Error, Result};
use crate::task::{self, Editing};
use crate::text::Words;

pub enum Input {
    /// A file, pipe or `-`, and the name that the test takes by default.
    File(PathBuf, String),
    Recipe(Words),
}

#[derive(Default)]
pub struct Request {
    /// All files or all recipes.
    pub inputs: Vec<Input>,
    pub name: Option<String>,
    pub expected: Option<PathBuf>,
    pub subtask: Option<String>,
}

pub struct Outcome {
    pub input: String,
    pub test: String,
    /// The task had this input already, as `test`.
    pub duplicate: bool,
    pub answer: Option<String>,
}

impl Input {
    pub fn file(path: PathBuf) -> Self {
        let stem = path.file_stem().map(|stem| stem.to_string_lossy().into_owned());
        let name = stem.filter(|stem| stem != "-" && task::check_name(stem).is_ok());
        Self::File(path, name.unwrap_or_else(|| "test".into()))
    }

    fn label(&self) -> String {
        match self {
            Self::File(path, _) if path == Path::new("-") => "standard input".into(),
            Self::File(path, _) => path.display().to_string(),
            Self::Recipe(args) => format!("recipe `{args}`"),
        }
    }

    fn default_name(&self) -> String {
        match self {
            Self::File(_, name) => name.clone(),
            Self::Recipe(args) => {
                let words =
                    args.0.iter().flat_map(|word| word.split(|c: char| !c.is_ascii_alphanumeric()));
                let name: String = words
                    .filter(|word| !word.is_empty())
                    .collect::<Vec<_>>()
                    .join("-")
                    .chars()
                    .take(60)
                    .collect();
                if name.is_empty() { "generated".into() } else { name }
            }
        }
    }
}

pub fn add(context: &Context, request: &Request) -> Result<Vec<Outcome>> {
    if request.inputs.len() > 1 && (request.name.is_some() || request.expected.is_some()) {
        return Err(Error::usage("--name and --expected go with a single input"));
    }
    request.name.as_deref().map(task::check_name).transpose().map_err(Error::usage)?;
    Editing::check_possible(&context.task.root)?;
    context.stage("Checking", request.inputs.len());
    let mut cell = context.workshop.sandbox.cell()?;
    let mut drafts = Vec::new();
    for (index, input) in request.inputs.iter().enumerate() {
        let draft = draft::draft(context, &mut cell, request, index);
        drafts.push(draft.map_err(|error| error.within(input.label()))?);
        context.advance(1, &input.label());
    }
    // The task is loaded again, since another add may have finished meanwhile.
    store::store(context, &Editing::start(&context.task.root)?, request, &drafts)
}
