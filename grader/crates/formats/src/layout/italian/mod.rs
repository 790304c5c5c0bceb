//! The Italian layout, which CMS imports and task-maker builds.

mod dialects;
mod gen_file;
mod names;
mod score_type;
mod solutions;
pub mod write;

use names::*;
use std::path::{Component, Path, PathBuf};

use super::Request;
use super::cms::{
    BatchType, FIFO_IO, FILES_ONLY_RULE, PROGRAM_ONLY_RULE, STD_IO, add_stubs, batch_rules,
    wiring_named,
};
use super::known::Known;
use super::read::{existing, folder_name, has_stem, inside, list, program, seconds};
use super::yaml::Yaml;
use gen_file::GenFile;
use grader_base::error::Result;
use grader_base::files::{folder_of, name_of};
use grader_base::paths::{self, Root};
use grader_base::precision::Precision;
use grader_base::text::counted;
use grader_base::units::Bytes;
use grader_task::{
    Batch, Call, Checker, Comparison, DEFAULT_RULE, Interactive, Package, Port, Protocol, Rule,
    Source, Task, Test,
};

pub use names::MANIFEST;
/// From this, task-maker writes a task.yaml. Its default is the standard streams everywhere.
pub const ORIGINAL: &str = "task.yaml.orig";

const KEYS: Known = Known(
    "name nome_breve title nome description version time_limit timeout memory_limit memlimit infile \
     outfile score_precision score_type score_type_parameters n_input total_value output_only \
     output_only_testcases output_optional_testcases num_processes user_io primary_language \
     feedback_level score_mode public_testcases risultati difficulty syllabuslevel token_* \
     max_submission_number max_user_test_number min_submission_interval min_user_test_interval",
);

pub fn load(request: &Request) -> Result<Task> {
    let root = &request.root;
    let manifest = dialects::manifest(root);
    let mut yaml = Yaml::read(&root.join(manifest))?;
    if manifest == ORIGINAL {
        yaml.keys.remove(NAME);
        for (key, usual) in [(INFILE, ""), (OUTFILE, ""), (USER_IO, STD_IO)] {
            yaml.keys.entry(key).or_insert(usual.into());
        }
    }
    let is_output_only = yaml.flag(OUTPUT_ONLY)?;
    let limit = |names: &[&str], unused: f64| match yaml.number(yaml.synonym(names))? {
        Some(limit) => Ok(limit),
        None if is_output_only => Ok(unused),
        None => Err(yaml.reject(names[0], "this key is missing")),
    };
    let time_limit = seconds(limit(&[TIME_LIMIT, "timeout"], 1.0)?);
    let memory =
        Bytes((limit(&[MEMORY_LIMIT, "memlimit"], 256.0)? * Bytes::mib(1).0 as f64) as u64);
    let name = yaml.text(yaml.synonym(&[NAME, "nome_breve"]))?.unwrap_or(folder_name(root));
    let mut task = Task::new(Package::new(root, manifest), &name, time_limit, memory)?;
    task.limits.output = Bytes::gib(1);
    let digits = yaml.number(PRECISION)?.unwrap_or(0.0);
    task.precision =
        Precision::try_from(digits as u8).map_err(|cause| yaml.reject(PRECISION, cause))?;
    dialects::check(&mut task, &yaml)?;
    task.package.warnings.extend(yaml.unknown(KEYS));
    task.jury.model = find_program(&task, &[&format!("{SOLUTIONS}/{MODEL}"), "sol/soluzione"])?;
    task.rules = rules(&mut task, &yaml, is_output_only)?;

    let gen_file = GenFile::read(&mut task.package)?;
    add_tests(&mut task, &yaml, gen_file.as_ref())?;
    score_type::add_subtasks(&mut task, &yaml, gen_file.as_ref())?;
    assign_rules(&mut task, &yaml)?;
    if let Some(validator) = find_program(&task, &[VALIDATOR, "gen/valida"])? {
        for (number, subtask) in (1..).zip(&mut task.subtasks) {
            let mut call = with_files(
                root,
                validator.with_args(&["{input}".into(), format!("{number}")]),
                &[],
            );
            let variables = [
                ("TM_SUBTASK", format!("{}", number - 1)),
                ("TM_SUBTASK_NAME", subtask.name.clone()),
            ];
            call.surroundings
                .environment
                .extend(variables.map(|(name, value)| (name.into(), value)));
            subtask.validators = vec![call];
        }
    }
    solutions::add(&mut task)?;
    Ok(task)
}

/// Gives a generator or a validator the files that it finds in task-maker: those with the task's
/// constraints, and those of the package that are among the words of `named`.
fn with_files(root: &Root, mut call: Call, named: &[String]) -> Call {
    let constraints = ["limiti.yaml", "constraints.yaml", "gen.toml"];
    let constraints = constraints.map(|name| (name.to_owned(), format!("gen/{name}")));
    let leads_down = |name: &&String| {
        Path::new(name)
            .components()
            .all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
    };
    let named = named.iter().filter(leads_down).map(|name| (name.clone(), name.clone()));
    for (name, path) in constraints.into_iter().chain(named) {
        if let Some(path) = root.inside(path).ok().filter(|path| path.is_file()) {
            call.surroundings.files.push((name, path));
        }
    }
    call
}

/// The first of these paths, with any extension. A source goes before a binary, which may be for
/// another machine; of several sources, one in C++ or C goes first.
fn find_program(task: &Task, paths: &[&str]) -> Result<Option<Call>> {
    let root = &task.package.root;
    let mut found: Vec<PathBuf> = Vec::new();
    for path in paths.iter().map(|path| root.join(path)) {
        let stem = name_of(&path);
        found.extend(list(root, folder_of(&path)).into_iter().filter(|file| has_stem(file, &stem)));
    }
    let rank = |file: &PathBuf| match task.languages.of_file(file).map(|row| row.name.as_str()) {
        Some("cpp") => Some(0),
        Some("c") => Some(1),
        Some(_) => Some(2),
        None if file.extension().is_some_and(|own| own == "sh") => Some(3),
        None => file.extension().is_none().then_some(4),
    };
    let best = found.into_iter().filter(|file| rank(file).is_some()).min_by_key(rank);
    best.map(|file| Ok(program(existing(root, file)?))).transpose()
}

/// The task's rules. The stubs that go with them are added to `task`.
fn rules(task: &mut Task, yaml: &Yaml, is_output_only: bool) -> Result<Vec<Rule>> {
    let manager = find_program(task, &[MANAGER, "cor/manager"])?.filter(|_| !is_output_only);
    let in_sol = list(&task.package.root, SOLUTIONS);
    let [mut main, other] = [manager.is_some(), manager.is_none()].map(stub_name);
    let has = |stem| {
        in_sol.iter().any(|file| has_stem(file, stem) && task.languages.of_file(file).is_some())
    };
    if !has(main) && has(other) && !is_output_only {
        let text = format!(
            "that solutions are linked with sol/{other}.*, as in task-maker; CMS looks for sol/{main}.*"
        );
        task.package.guess("interface", text);
        main = other;
    }
    let mains: Vec<_> = in_sol.iter().filter(|file| has_stem(file, main)).cloned().collect();
    let has_stub = mains.iter().any(|file| task.languages.of_file(file).is_some());
    if has_stub && !is_output_only {
        add_stubs(task, &mains, &[main], &in_sol)?;
    }
    if let Some(manager) = manager {
        let mut rule = Interactive::new(manager, Protocol::Cms);
        rule.processes = yaml.number(PROCESSES)?.unwrap_or(1.0) as usize;
        if yaml.has(USER_IO) {
            rule.wiring = wiring_named(yaml.choice(USER_IO, &[STD_IO, FIFO_IO])?);
        } else if has_stub {
            // CMS's default is named pipes, but its early tasks take them in the other order.
            rule.wiring = None;
        }
        return Ok(vec![Rule::Interactive(rule)]);
    }
    let checker = match find_program(task, &[CHECKER, "cor/correttore"])? {
        Some(checker) => Checker::Program(checker, Protocol::Cms),
        None => Checker::Compare(Comparison::WhiteDiff),
    };
    let input = port(yaml, INFILE, "input.txt")?;
    let output = port(yaml, OUTFILE, "output.txt")?;
    let takes_files = !listed_tests(yaml, OUTPUT_ONLY_TESTS)?.is_empty()
        || !listed_tests(yaml, OUTPUT_OPTIONAL_TESTS)?.is_empty();
    let kind = if is_output_only {
        BatchType::OutputOnly
    } else if takes_files {
        BatchType::BatchAndOutput
    } else {
        BatchType::Batch
    };
    Ok(batch_rules(kind, &Batch { input, output, ..Batch::new(checker) }))
}

/// A key that is absent means the `usual` file, and one that is empty the standard stream.
fn port(yaml: &Yaml, key: &str, usual: &str) -> Result<Port> {
    let name = if yaml.keys.contains_key(key) {
        yaml.text(key)?.unwrap_or_default()
    } else {
        usual.into()
    };
    if name.is_empty() {
        return Ok(Port::Standard);
    }
    paths::check_name(&name).map_err(|cause| yaml.reject(key, cause))?;
    Ok(Port::File(vec![name]))
}

/// Adds the tests. A stored input is preferred to its line of gen/GEN, since CMS would import it.
fn add_tests(task: &mut Task, yaml: &Yaml, gen_file: Option<&GenFile>) -> Result<()> {
    let root = task.package.root.clone();
    // The lines that task-maker writes from cases.gen are not arguments for that one generator.
    let generator = find_program(task, &["gen/generator", "gen/generatore"])?
        .filter(|_| !root.join(dialects::CASES).exists());
    let count = test_count(&root, yaml, gen_file)?;
    if root.join(input_file(count)).exists() {
        let warning = format!(
            "the task has {}, so those from {} on are ignored",
            counted(count, "test"),
            input_file(count)
        );
        task.package.warnings.push(warning);
    }
    for number in 0..count {
        let input = inside(&root, input_file(number))?;
        let answer = inside(&root, output_file(number))?;
        let line =
            gen_file.and_then(|gen_file| gen_file.tests.get(number)).filter(|_| !input.exists());
        let made = line.and_then(|line| line.source(&root, generator.as_ref()));
        let answer = if !task.default_rule().needs_answer() {
            None
        } else if task.jury.model.is_some() && (made.is_some() || !answer.exists()) {
            Some(Source::FromModel { pin: None })
        } else {
            Some(Source::File(answer))
        };
        task.add_test(Test::new(&test_name(number), made.unwrap_or(Source::File(input)), answer))?;
    }
    Ok(())
}

/// The number of tests: `n_input`, or else those of gen/GEN, or else the stored inputs.
fn test_count(root: &Root, yaml: &Yaml, gen_file: Option<&GenFile>) -> Result<usize> {
    let stated = yaml.number(TEST_COUNT)?.map(|count| count as usize);
    let listed = gen_file.map(|gen_file| gen_file.tests.len());
    if let (Some(stated), Some(listed)) = (stated, listed)
        && stated != listed
        && !score_type::is_stated(yaml)
    {
        return Err(yaml.reject(TEST_COUNT, format!("gen/GEN has {listed} tests")));
    }
    match stated.or(listed) {
        Some(count) => Ok(count),
        None => Ok(list(root, "input").iter().filter(|file| is_input(file)).count()),
    }
}

fn is_input(file: &Path) -> bool {
    let name = name_of(file);
    let number = name.strip_prefix("input").and_then(|rest| rest.strip_suffix(".txt"));
    number.is_some_and(|number| number.parse::<usize>().is_ok())
}

/// In a task that takes files for some tests, the others take only the program.
fn assign_rules(task: &mut Task, yaml: &Yaml) -> Result<()> {
    if task.rules.len() <= PROGRAM_ONLY_RULE {
        return Ok(());
    }
    task.tests.iter_mut().for_each(|test| test.rule = PROGRAM_ONLY_RULE);
    for (key, rule) in [(OUTPUT_OPTIONAL_TESTS, DEFAULT_RULE), (OUTPUT_ONLY_TESTS, FILES_ONLY_RULE)]
    {
        for number in listed_tests(yaml, key)? {
            let Some(test) = task.tests.get_mut(number) else {
                return Err(yaml.reject(key, format!("there is no test {number}")));
            };
            test.rule = rule;
        }
    }
    Ok(())
}

fn listed_tests(yaml: &Yaml, key: &str) -> Result<Vec<usize>> {
    let text = yaml.text(key)?.unwrap_or_default();
    let numbers =
        text.split(',').map(str::trim).filter(|number| !number.is_empty()).map(str::parse);
    numbers
        .collect::<Result<_, _>>()
        .map_err(|_| yaml.reject(key, "expected numbers with commas between them"))
}
