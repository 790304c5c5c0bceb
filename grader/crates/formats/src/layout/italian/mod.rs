//! The Italian layout, which CMS imports and task-maker builds.

mod gen_file;
mod names;
mod score_type;
mod solutions;
pub mod write;

use names::*;
use std::path::{Path, PathBuf};

use super::Request;
use super::cms::{
    BatchType, FIFO_IO, FILES_ONLY_RULE, PROGRAM_ONLY_RULE, STD_IO, add_stubs, batch_rules,
    wiring_named,
};
use super::read::{existing, fault_in, folder_name, has_stem, inside, list, program, seconds};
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

pub fn load(request: &Request) -> Result<Task> {
    let root = &request.root;
    let manifest = if root.join(ORIGINAL).exists() { ORIGINAL } else { MANIFEST };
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
    refuse_other_dialects(&task, &yaml)?;
    task.jury.model = find_program(&task, &[&format!("{SOLUTIONS}/{MODEL}"), "sol/soluzione"])?;
    task.rules = rules(&mut task, &yaml, is_output_only)?;

    let gen_file = GenFile::read(root)?;
    add_tests(&mut task, &yaml, gen_file.as_ref())?;
    score_type::add_subtasks(&mut task, &yaml, gen_file.as_ref())?;
    assign_rules(&mut task, &yaml)?;
    if let Some(validator) = find_program(&task, &[VALIDATOR, "gen/valida"])? {
        for (number, subtask) in (1..).zip(&mut task.subtasks) {
            subtask.validators =
                vec![validator.with_args(&["{input}".into(), format!("{number}")])];
        }
    }
    solutions::add(&mut task)?;
    Ok(task)
}

fn refuse_other_dialects(task: &Task, yaml: &Yaml) -> Result<()> {
    let root = &task.package.root;
    if let Some(controller) = find_program(task, &["check/controller"])? {
        let cause = "task-maker's interactive tasks, which have a controller, are not supported";
        return Err(fault_in(&controller.helper.source, cause));
    }
    // What task-maker writes from another dialect is complete without it.
    let is_built = root.join(input_file(0)).exists()
        && (root.join("gen/GEN").exists() || score_type::is_stated(yaml));
    for path in ["gen/cases.gen", "task.toml"].map(|name| root.join(name)) {
        if path.exists() && !is_built {
            let cause = format!(
                "the {} dialect is not supported; let task-maker write input/, output/ and gen/GEN first",
                name_of(&path)
            );
            return Err(fault_in(&path, cause));
        }
    }
    Ok(())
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
    let main = stub_name(manager.is_some());
    let in_sol = list(&task.package.root, SOLUTIONS);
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
    let generator = find_program(task, &["gen/generator", "gen/generatore"])?;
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
        let made = line.and_then(|line| line.source(generator.as_ref()));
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
