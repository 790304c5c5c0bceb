//! A bare folder of tests, as contests' own sites offer. All else about the task is a guess.

mod manifest;
mod naming;
mod pairs;
mod subtasks;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Duration;

pub use manifest::manifest;
pub use pairs::{find_tests, may_hold_tests, twins};

use super::Request;
use super::detect::no_task;
use super::read::{folder_name, has_extension, has_stem, list_two_levels};
use super::unsupported::unread_settings;
use grader_base::error::Result;
use grader_base::files::{entries, name_of, shorten};
use grader_base::text::{Whitespace, abridge, counted, quote};
use grader_base::units::{Bytes, show_duration};
use grader_engine::build::is_runnable;
use grader_task::{Batch, Checker, Comparison, Package, Port, Rule, Source, Task, Test};

const TIME_LIMIT: Duration = Duration::from_secs(2);
const MEMORY_LIMIT: Bytes = Bytes::mib(512);

pub(super) fn load(request: &Request) -> Result<Task> {
    let root = &request.root;
    let package = Package { root: root.clone(), manifest: root.path.clone(), ..Package::default() };
    let mut task = Task::new(package, &folder_name(root), TIME_LIMIT, MEMORY_LIMIT)?;
    task.whitespace = Whitespace::Keep;
    task.allowed.scratch_files = true;
    task.tests = find_tests(root, &BTreeSet::new())?;
    let needs_answers =
        !request.overrides.iter().any(|each| each.touches("manager") || each.touches("model"));
    let is_whole =
        |test: &Test| test.input.file().is_some() && (test.answer.is_some() || !needs_answers);
    if !task.tests.iter().any(is_whole) {
        return Err(no_task(unpaired_in(&task)));
    }
    // A lone input.txt or output.txt is left over from trying a solution by hand.
    if task.tests.len() > 1 {
        task.tests.retain(|test| {
            test.name != "test" || test.input.file().is_some() && test.answer.is_some()
        });
    }
    leave_out_drafts(&mut task);
    subtasks::add(&mut task);

    let mut batch = Batch::new(Checker::Compare(Comparison::WhiteDiff));
    if let Some([input, output]) = named_files(&task.tests) {
        task.package.guess("input_file", format!("solutions that read {input} and write {output}"));
        batch.input = in_any_case(&input);
        batch.output = in_any_case(&output);
    }
    task.rules = vec![Rule::Batch(batch)];
    task.package.guess("checker", "that outputs must equal the answers, apart from extra spaces");
    task.package.guess("time_limit", format!("a time limit of {}", show_duration(TIME_LIMIT)));
    task.package.guess("memory_limit", format!("a memory limit of {MEMORY_LIMIT}"));
    ask_about_checker(&mut task);
    task.package.warnings.extend(unread_settings(root));
    Ok(task)
}

/// The folder, with the files in it that are only half of a test.
fn unpaired_in(task: &Task) -> String {
    let root = &task.package.root;
    let mut halves = Vec::new();
    for test in &task.tests {
        if let Source::Missing(why) = &test.input {
            halves.push(why.clone());
        } else if let Some(file) = test.input.file() {
            halves.push(format!("{} has no answer", root.name_of(file)));
        }
    }
    if halves.is_empty() {
        return root.display().to_string();
    }
    format!("{} ({})", root.display(), abridge(&halves.join(", ")))
}

/// Drops the tests in subfolders if they are all named unlike the tests at the top, since they are
/// then likely to be drafts.
fn leave_out_drafts(task: &mut Task) {
    let is_at_top = |test: &Test| !test.name.contains('/');
    let style = |test: &Test| test.input.file().map(|file| naming::style(&name_of(file)));
    let top: Vec<_> = task.tests.iter().filter(|test| is_at_top(test)).collect();
    let styles: BTreeSet<_> = top.iter().map(|test| style(test)).collect();
    let mut below = task.tests.iter().filter(|test| !is_at_top(test));
    if top.iter().all(|test| subtasks::is_sample(&test.name))
        || below.any(|test| styles.contains(&style(test)))
    {
        return;
    }
    let drafts: Vec<_> = task.tests.extract_if(.., |test| !is_at_top(test)).collect();
    let folders = BTreeSet::from_iter(drafts.iter().filter_map(|test| test.name.split('/').next()));
    if !drafts.is_empty() {
        task.package.warnings.push(format!(
            "ignoring {} named unlike those at the top, in the folders {}",
            counted(drafts.len(), "test"),
            abridge(&Vec::from_iter(folders).join(", "))
        ));
    }
}

/// The names of the input and the output, where each test is a folder with `TASK.INP` in it.
fn named_files(tests: &[Test]) -> Option<[String; 2]> {
    let input = name_of(tests.first()?.input.file()?);
    let answer = name_of(tests.iter().find_map(|test| test.answer.as_ref()?.file())?);
    let has_that_name = |test: &Test| {
        test.name.contains('/')
            && test.input.file().is_none_or(|file| name_of(file).eq_ignore_ascii_case(&input))
    };
    let is_inp = input.to_ascii_lowercase().ends_with(".inp");
    (is_inp && tests.iter().all(has_that_name)).then_some([input, answer])
}

/// A named file, in each usual spelling. Contests that name their files so are judged on Windows,
/// where letter case does not matter.
fn in_any_case(name: &str) -> Port {
    let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
    let mut names = vec![name.to_owned()];
    let lower = stem.to_lowercase();
    let upper = stem.to_uppercase();
    let capitalised: String = upper.chars().take(1).chain(lower.chars().skip(1)).collect();
    for stem in [upper, lower, capitalised] {
        for extension in [extension.to_uppercase(), extension.to_lowercase()] {
            let spelling = format!("{stem}.{extension}");
            if !names.contains(&spelling) {
                names.push(spelling);
            }
        }
    }
    Port::File(names)
}

/// Asks the user about a file that may be a checker. Its protocol is unknown, and comparing the
/// outputs without it would fail right solutions.
fn ask_about_checker(task: &mut Task) {
    const WORDS: [&str; 6] = ["check", "chk", "spj", "scorer", "interactor", "manager"];
    let root = &task.package.root;
    let is_checker = |path: &PathBuf| {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_program = task.languages.of_file(path).is_some()
            || has_extension(path, "dpr")
            || is_runnable(path);
        WORDS.iter().any(|word| stem.contains(word)) && is_program || path.ends_with("checker")
    };
    let Some(found) = list_two_levels(root, "").into_iter().find(is_checker) else {
        // A contest may keep one above its tests, but it need not belong to this task.
        let mut above: Vec<_> = root.ancestors().skip(1).take(2).flat_map(entries).collect();
        let is_named = |path: &PathBuf| ["check", "chk"].iter().any(|word| has_stem(path, word));
        above.retain(|path| {
            (name_of(path).starts_with("checker") || is_named(path)) && is_checker(path)
        });
        if let Some(found) = above.into_iter().min() {
            let text = format!("that {} is not this task's checker", shorten(&found).display());
            task.package.possible_checker = Some(found);
            task.package.guess("checker", text);
        }
        return;
    };
    let question = format!(
        "{} may be the task's checker, but nothing says how it is called. Add\n  \
         --set checker.program={} --set checker.kind=testlib   (or cms, or kattis)\n\
         or, to compare the outputs without it, --set checker.kind=white_diff",
        shorten(&found).display(),
        quote(&root.name_of(&found))
    );
    task.package.ask("checker", question);
}
