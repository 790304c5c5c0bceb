//! What judges a task's tests, as a contest system needs to know it.

use super::{Draft, Original};
use grader_base::bounds;
use grader_base::error::{Blame, Cannot, Result};
use grader_base::files::{self, name_of};
use grader_engine::build::{BuildInputs, SourceFile};
use grader_engine::language::SCRIPTS_ROW;
use grader_grading::context;
use grader_grading::context::mentions;
use grader_task::{Call, Checker, Comparison, Helper, OutputFile, Protocol, Rule, Task};

/// The files of one of the task's programs.
pub struct Sources {
    /// The name of its row, or `None` for a script or an executable.
    pub language: Option<String>,
    pub main: SourceFile,
    pub companions: Vec<SourceFile>,
    /// The companions that are compiled too.
    pub other_sources: Vec<String>,
    pub flags: Vec<String>,
}

impl Sources {
    pub fn of(Original { context, task, .. }: Original, helper: &Helper) -> Result<Self> {
        let Some(language) = context.language(&helper.source, &helper.language)? else {
            let content = files::read(&helper.source, bounds::EXECUTABLE);
            let content = content.cannot(Blame::Task, "read", &helper.source)?;
            return Ok(Self::one_file(None, &name_of(&helper.source), content));
        };
        let BuildInputs { source, companions, other_sources, flags, .. } =
            context::sources::of_helper(task, helper, language)?;
        // A row such as PyPy's is exported as the one that it is like.
        let root = task.languages.family(language);
        let is_script = root.name == SCRIPTS_ROW && !helper.source.is_dir();
        let language = (!is_script).then(|| root.name.clone());
        Ok(Self { language, main: source, companions, other_sources, flags })
    }

    pub fn one_file(language: Option<&str>, name: &str, content: Vec<u8>) -> Self {
        let main = SourceFile { name: name.to_owned(), content };
        Self {
            language: language.map(String::from),
            main,
            companions: Vec::new(),
            other_sources: Vec::new(),
            flags: Vec::new(),
        }
    }

    pub fn is_in(&self, language: &str) -> bool {
        self.language.as_deref() == Some(language)
    }

    pub fn files(&self) -> impl Iterator<Item = &SourceFile> {
        [&self.main].into_iter().chain(&self.companions)
    }

    pub fn put(&self, draft: &mut Draft, folder: &str) {
        for file in self.files() {
            draft.put(format!("{folder}/{}", file.name), file.content.clone());
        }
    }

    /// The command that runs it, if it is a script of one file.
    pub fn interpreter(&self) -> Option<Vec<String>> {
        if self.is_in("python") {
            return self.companions.is_empty().then(|| vec!["python3".to_owned()]);
        }
        if self.language.is_some() || self.main.content.starts_with(b"\x7fELF") {
            return None;
        }
        let text = String::from_utf8_lossy(&self.main.content);
        let first = text.lines().next().and_then(|line| line.strip_prefix("#!")).unwrap_or("bash");
        Some(first.split_whitespace().map(String::from).collect())
    }
}

/// The program that gives a test its verdict, and how the test's rule calls it.
pub struct Judging<'a> {
    /// Absent for a built-in comparison, for which `compare.cpp` stands in.
    pub call: Option<&'a Call>,
    pub comparison: Option<Comparison>,
    pub protocol: Protocol,
    pub args: Vec<String>,
}

impl<'a> Judging<'a> {
    pub fn of(task: &Task, rule: &'a Rule) -> Self {
        match rule {
            Rule::Batch(batch) => Self::of_checker(task, &batch.checker),
            Rule::Interactive(rule) => match &rule.then {
                Some(checker) => Self::of_checker(task, checker),
                None => Self::of_call(&rule.manager, rule.protocol),
            },
        }
    }

    pub fn of_call(call: &'a Call, protocol: Protocol) -> Self {
        Self { call: Some(call), comparison: None, protocol, args: call.args.clone() }
    }

    fn of_checker(task: &Task, checker: &'a Checker) -> Self {
        match checker {
            Checker::Compare(comparison) => {
                let args = comparison_args(*comparison);
                Self { call: None, comparison: Some(*comparison), protocol: Protocol::Cms, args }
            }
            Checker::Program(call, protocol) => {
                let mut judging = Self::of_call(call, *protocol);
                // This argument is no setting of the task, but comes with its type.
                if *protocol == Protocol::Cms && takes_files_and_programs(task) {
                    judging.args.drain(..judging.args.len().min(1));
                }
                judging
            }
        }
    }

    pub fn sources(&self, original: Original) -> Result<Sources> {
        match self.call {
            Some(call) => Sources::of(original, &call.helper),
            None => {
                let source = include_bytes!("adapter/compare.cpp").to_vec();
                Ok(Sources::one_file(Some("cpp"), "compare.cpp", source))
            }
        }
    }

    /// False only if its source shows no way to give a partial outcome. Should it still give one,
    /// the adapter reports a judge error.
    pub fn may_give_partial(&self, sources: &Sources) -> bool {
        let is_testlib = |file: &SourceFile| file.name.ends_with("testlib.h");
        let words: &[&str] = match self.protocol {
            Protocol::Cms => return self.call.is_some(),
            Protocol::Testlib { .. } if sources.files().any(is_testlib) => {
                &["quitp", "quitpi", "_pc", "_points", "_partially"]
            }
            Protocol::Testlib { .. } => &["points", "partially"],
            Protocol::Kattis(protocol) if protocol.keeps_score || protocol.scale.is_some() => {
                return true;
            }
            Protocol::Kattis(_) => &["score_multiplier"],
        };
        let mut own = sources.files().filter(|file| !is_testlib(file));
        own.any(|file| words.iter().any(|word| mentions(&file.content, word)))
    }
}

/// Whether it is of CMS's type BatchAndOutput.
pub fn takes_files_and_programs(task: &Task) -> bool {
    task.takes_output_files()
        && task.rules.iter().any(|rule| rule.output_file() == OutputFile::Refused)
}

/// The rules that some test has. There is at least one.
pub fn used_rules(task: &Task) -> Vec<&Rule> {
    let used = std::collections::BTreeSet::from_iter(task.tests.iter().map(|test| test.rule));
    used.into_iter().map(|id| &task.rules[id]).collect()
}

/// Refuses what neither Kattis's legacy version nor CMS has.
pub fn refuse_passes_and_extras(task: &Task, draft: &mut Draft) {
    for rule in used_rules(task) {
        if Judging::of(task, rule).protocol.further_passes() > 0 {
            draft.refuse("a solution may run several times on one test");
        }
        if !rule.extras().args.is_empty() || rule.extras().folder.is_some() {
            draft.refuse("a solution gets arguments or files besides its input");
        }
    }
}

/// The arguments of `compare.cpp`.
fn comparison_args(comparison: Comparison) -> Vec<String> {
    let rules = match comparison {
        Comparison::WhiteDiff => return vec!["lines".into()],
        Comparison::TidyWhiteDiff => return vec!["tidy".into()],
        Comparison::Exact => return vec!["exact".into()],
        Comparison::Tokens(rules) => rules,
    };
    let mut args = vec!["tokens".to_owned()];
    for (word, is_set) in
        [("ignore_case", rules.ignore_case), ("exact_spacing", rules.exact_spacing)]
    {
        if is_set {
            args.push(word.into());
        }
    }
    for (word, tolerance) in
        [("absolute", rules.absolute_tolerance), ("relative", rules.relative_tolerance)]
    {
        if let Some(tolerance) = tolerance {
            args.extend([word.to_owned(), format!("{tolerance:e}")]);
        }
    }
    args
}
