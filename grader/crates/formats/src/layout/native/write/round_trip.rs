//! A task that is written in the native layout and read again must be the same task.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use proptest::prelude::*;
use toml::{Table, Value};

use crate::export::{Target, draft};
use crate::layout::native::schema::Manifest;
use crate::open::Opener;
use crate::test_engine::{ENGINE, folder_with};
use crate::testing::seeded;
use grader_grading::context::Context;
use grader_task::{Group, Member, Task, TestId};

const FILES: &str = "judge.sh model.sh tool.cpp tool.h valid.sh shrink.sh grade.sh stub.cpp wrong.py \
                     text.md notes.txt extra.h given/words.txt";

/// A manifest is one choice from each row, in this order. An empty choice leaves the default.
const ROWS: &[&[&str]] = &[
    &["name = 'sum'\ntime_limit = '1.5s'\nmemory_limit = '100MiB'"],
    &["", "source_limit = '64KiB'\noutput_limit = '3MiB'\nhelper_time_limit = '7s'"],
    &["", "allow_files = false\nallow_processes = true\nlanguages = ['cpp', 'python']"],
    &["", "scoring = 'product'", "scoring = 'sum'\nscore_precision = 4"],
    &["", "whitespace = 'raw'\ninterface = 'function'"],
    &["", "model = 'model.sh fast'\nshrinker = 'shrink.sh'"],
    &["", "generator = 'tool -v'\nstress = { args = '{seed} x', min_size = 2, max_size = 9 }"],
    &["", "statement = ['text.md']\nattachments = ['notes.txt']\nconstants = { most = '5' }"],
    &["", "stub = [{ language = 'cpp', files = ['stub.cpp', 'tool.h'] }]"],
    &["", "include = [{ language = 'c', files = ['extra.h'] }]"],
    &["", "language.python.time_multiplier = 2.5"],
    &[
        "",
        "submission = [{ path = 'wrong.py', expect = 'accepted', except = { b = 'time_limit' }, \
         language = 'pypy', entry = 'wrong.py', score = 40 }]",
    ],
    &[
        "checker = { kind = 'testlib', program = 'judge.sh -x', points_scale = 20 }\ninput_file = 'in.txt'",
        "checker = { kind = 'kattis', program = 'judge.sh' }\npasses = 3\noutput_file = ['a', 'A']",
        "manager = { kind = 'testlib', program = 'judge.sh', points_scale = 5 }",
        "manager = { kind = 'cms', program = 'judge.sh', processes = 2, io = 'fifo' }",
        "checker = { kind = 'tokens', ignore_case = true, exact_spacing = true, \
         absolute_tolerance = 1e-6, relative_tolerance = 0.5 }",
        "type = 'batch_and_output'\nchecker = { kind = 'cms', program = 'judge.sh' }",
    ],
    &[
        "validator = 'valid.sh'\n[program.tool]\nsource = 'tool.cpp'\nlanguage = 'cpp'\nfiles = ['tool.h']\n\
       flags = '-DX'\ninstalled = 'tool'",
    ],
    &["[[subtask]]\nname = 'a'\npoints = 40\n[[subtask]]\nname = 'b'\npoints = 59.5"],
    &["", "requires = ['a']", "validator_args = '--most 9'"],
    &[
        "",
        "solution_args = '-q'\nsolution_files = 'given'",
        "checker_args = 'strict'\npoints_scale = 7",
        "output_only = true",
        "program_only = true",
        "scoring = 'sum'\ngroup = [{ name = 'g', points = 3, tests = ['b/2'] }]",
        "kattis = { flags = 'avg first_error accept_if_any_accepted', accept_score = 3, reject_score = 1, \
         stop_at_reject = false, full_score = 3, test_scores = 'up_to_accept_score' }",
        "kattis = { flags = 'always_accept max ignore_sample' }",
        "kattis = { grader = 'grade.sh 2', flags = 'x y' }",
    ],
    &["", "[[subtask]]\nname = 'c'\npoints = 0.5\nincludes = ['a']\nonly_includes = true"],
];

fn load(folder: &Path) -> Option<Task> {
    Opener { engine: &ENGINE, overrides: &[], linked: &[] }
        .task(&folder.canonicalize().unwrap())
        .ok()
}

/// All that the task holds. Tests and attached files may get new names, so they go by their contents.
fn describe(task: &Task) -> String {
    let read = |(name, file): &(String, _)| format!("{name} {:?}", fs::read_to_string(file));
    let mut text = format!("{task:#?}");
    let next_field = regex::Regex::new(r"\n(    \w|\})").unwrap();
    // These are described below.
    for part in ["rules", "tests", "subtasks", "includes", "package"] {
        let start = text.find(&format!("\n    {part}: ")).unwrap() + 1;
        let length = next_field.find(&text[start..]).unwrap().start();
        text.replace_range(start..start + length, "");
    }
    for include in &task.includes {
        text += &format!(
            "{:?} {:?}\n",
            include.language,
            Vec::from_iter(include.files.iter().map(read))
        );
    }
    for files in [&task.package.statement, &task.package.attachments] {
        text += &format!("{:?}\n", Vec::from_iter(files.iter().map(read)));
    }
    text.extend(task.subtasks.iter().map(|subtask| describe_group(task, subtask)));
    text.replace(task.package.root.to_str().unwrap(), "")
}

fn describe_group(task: &Task, group: &Group) -> String {
    let Group { name, points, scoring, members, requires, includes, only_includes, validators } =
        group;
    let test = |&id: &TestId| {
        let contents = Vec::from_iter(task.tests[id].files().map(fs::read_to_string));
        format!("{contents:?} {:?}\n", task.rules[task.tests[id].rule])
    };
    let mut scoring = scoring.clone();
    if let grader_task::Worth::Units(units) = &mut scoring.worth {
        units.spelling.clear();
    }
    let mut text =
        format!("{name} {points} {scoring:?} {includes:?} {only_includes} {validators:?}\n");
    text.extend(requires.iter().map(|id| format!("requires {}", test(id))));
    for member in members {
        text += &match member {
            Member::Test(id) | Member::Included(id) => test(id),
            Member::Group(inner) => format!("({})", describe_group(task, inner)),
        };
    }
    text
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn no_setting_is_lost(choices in Vec::from_iter(ROWS.iter().map(|row| prop::sample::select(*row)))) {
        let manifest = choices.join("\n");
        let tests = ["a/1", "b/1", "b/2"].map(|name| ["in", "out"].map(|end| format!("testdata/{name}.{end}")));
        let names = FILES.split(' ').chain(tests.iter().flatten().map(String::as_str));
        let folder = folder_with(names.map(|name| (name, "")).chain([("subtasks.toml", &*manifest)]));
        tests.iter().flatten().for_each(|name| fs::write(folder.path().join(name), format!("{name}\n")).unwrap());
        let task = load(folder.path());
        // Some choices do not go together, as `output_only` and a manager.
        prop_assume!(task.is_some());
        let context = Context::new(task.unwrap(), ENGINE.clone());
        let copy = folder_with([]);
        draft(&context, Target::Native).unwrap().write(copy.path()).unwrap();
        let [before, after] = [&context.task, &load(copy.path()).unwrap()].map(describe);
        prop_assert_eq!(before.lines().zip(after.lines()).find(|(a, b)| a != b), None);
        prop_assert_eq!(before.len(), after.len());
    }
}

/// Each key in `table`, with the keys above it, as in `subtask.kattis.flags`.
fn add_keys(table: &Table, above: &str, keys: &mut BTreeSet<String>) {
    for (key, value) in table {
        keys.insert(format!("{above}{key}"));
        let values = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        for inner in values.iter().filter_map(Value::as_table) {
            add_keys(inner, &format!("{above}{key}."), keys);
        }
    }
}

#[test]
fn the_rows_have_every_key_of_the_schema() {
    // The first two show only in the files of the tests. `tests` is tried in a group.
    let mut tried = BTreeSet::from(["recipes", "answer_header", "subtask.tests"].map(String::from));
    let first_of_subtask = ROWS.len() - 3;
    for (index, row) in ROWS.iter().enumerate() {
        for choice in *row {
            let header = if index >= first_of_subtask { "[[subtask]]\n" } else { "" };
            add_keys(&format!("{header}{choice}").parse().unwrap(), "", &mut tried);
        }
    }
    let tables = "[checker] [manager] [stress] [program.tool] [[stub]] [[include]] [[submission]] \
                  [[subtask]] [[subtask]]\n[subtask.kattis]";
    for header in tables.split(' ').chain([""]) {
        let table = header.rsplit('[').next().unwrap().trim_end_matches(']');
        // The error for an unknown key lists the known ones.
        let error = toml::from_str::<Manifest>(&format!("{header}\nunknown = 1")).err().unwrap();
        let keys = Vec::from_iter(error.message().split('`').skip(3).step_by(2));
        assert!(keys.len() > 1, "{error}");
        for key in keys {
            assert!(
                tried.contains(format!("{table}.{key}").trim_start_matches('.')),
                "{table}.{key}"
            );
        }
    }
}
