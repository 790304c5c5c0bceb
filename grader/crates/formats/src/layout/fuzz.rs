//! Mangles valid task files. A loader must refuse the result clearly, or give a sound task.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::Request;
use crate::testing::seeded;
use grader_base::bounds;
use grader_base::error::{Blame, Error, Result};
use grader_base::paths::Root;
use grader_task::Task;

type SampleFiles = &'static [(&'static str, &'static str)];

const MANIFEST: SampleFiles = &[(
    "subtasks.toml",
    r#"name = "a"
time_limit = "1.5s"
memory_limit = "64MiB"
output_limit = "1KiB"
score_precision = 2
model = "p 'x y'"
generator = ["checker/checker.cpp"]
validator = "p"
constants = { N = 1 }
include = [{ language = "cpp", files = ["graders"] }]
checker = { kind = "testlib", program = "p", points_scale = 1 }
manager = { program = "p", processes = 2, io = "fifo" }
stress = { min_size = 1, max_size = 2 }
program.p = { source = "checker/checker.cpp", files = ["checker"], language = "l" }
language.l = { like = "cpp", flags = "-O2", compile = ["cc"] }
subtask = [{ name = "a", points = 1 }, { name = "b", points = 2.5, includes = ["a"], validator_args = "1" },
  { name = "c", points = 1, requires = ["a"], checker_args = "x", kattis = { flags = "min", accept_score = 1 }, group = [
    { name = "d", points = 1, tests = ["a/*"], solution_args = "1" }] }]
stub = [{ language = "cpp", files = ["graders/stub.cpp"] }]
submission = [{ path = "a", expect = "either", except = { b = "any" } }]
recipes."b/r" = { args = "1", answer = "2", blake3 = "00112233445566778899aabbccddeeff00112233445566778899aabbccddeeff" }
"#,
)];

const EXPORT: SampleFiles = &[
    (
        "problem.json",
        r#"{"protocol_version": 2, "code": "a", "time_limit": 1.5, "memory_limit": 268435456, "score_precision": 2,
            "task_type": "Communication", "task_type_params": [2, "stub", "std_io"]}"#,
    ),
    ("subtasks/0.json", r#"{"score": 1, "output_only": false, "testcases": ["a", "b"]}"#),
];

const SOURCE: SampleFiles = &[
    (
        "problem.json",
        r#"{"name": "a", "type": "Batch", "time_limit": 1.5, "memory_limit": 256, "has_grader": false}"#,
    ),
    (
        "subtasks.json",
        r#"{"global_validators": ["v 1"], "subtasks": {"a": {"index": 0, "score": 1, "validators": ["v"]}}}"#,
    ),
    ("solutions.json", r#"{"a": {"verdict": "incorrect", "except": {"a": "correct"}}}"#),
    ("tests/mapping", "a a\na b\n"),
];

const UNGENERATED_SOURCE: SampleFiles = &[
    SOURCE[0],
    SOURCE[1],
    (
        "gen/data",
        "@testset t\ng 1 'a b'\nmanual 1\n@subtask a\n@include t\ncopy ../tests/a.in # c\n",
    ),
];

const KATTIS_LEGACY: SampleFiles = &[
    (
        "problem.yaml",
        "type: scoring\nvalidation: custom score\nvalidator_flags: a 1\nlimits:\n  memory: 256\n  time_multiplier: 2\n",
    ),
    (".timelimit", "1.5\n"),
    ("data/testdata.yaml", "on_reject: continue\ngrader_flags: ignore_sample\nrange: 0 100\n"),
    (
        "data/secret/a/testdata.yaml",
        "grading: custom\naccept_score: 1\nrange: 0 10\ninput_validator_flags: {a: b}\n",
    ),
    ("submissions/wrong_answer/a.py", "# @EXPECTED_GRADES@ AC WA\n"),
];

const KATTIS_MODERN: SampleFiles = &[
    (
        "problem.yaml",
        "problem_format_version: 2025-09\ntype: [scoring, multi-pass]\nlanguages: [cpp, python3]\n\
         constants: {a: 1, b: {value: 2}}\nlimits: {time_resolution: 0.5, validation_passes: 2, code: 1}\n",
    ),
    ("data/secret/a/test_group.yaml", "max_score: {{a}}\nscore_aggregation: sum\nargs: [1]\n"),
    ("data/secret/b/test_group.yaml", "max_score: 2\nrequire_pass: [secret/a, sample]\n"),
    (
        "submissions/submissions.yaml",
        "'*/*':\n  score: [0, 1]\n  secret/a:\n    score: 1\n    required: [AC]\n",
    ),
];

const POLYGON: SampleFiles = &[(
    "problem.xml",
    r#"<problem short-name="a"><judging input-file="a.in" output-file=""><testset name="tests">
<time-limit>1000</time-limit><memory-limit>268435456</memory-limit><test-count>2</test-count>
<input-path-pattern>tests/%02d</input-path-pattern><answer-path-pattern>tests/%02d.a</answer-path-pattern>
<tests><test group="a" points="1"/><test cmd="g 1" from-file="2" group="b" points="2"/></tests>
<groups><group name="a" points-policy="each-test"/><group name="b" points="2" points-policy="complete-group">
<dependencies><dependency group="a"/></dependencies></group></groups></testset></judging>
<files><executables><executable><source path="gen/g.cpp"/></executable></executables></files>
<assets><checker type="testlib"><source path="checker/checker.cpp"/></checker>
<solutions><solution tag="main"><source path="sol/solution.cpp"/></solution></solutions></assets></problem>"#,
)];

const ITALIAN: SampleFiles = &[
    (
        "task.yaml",
        "name: a\ntime_limit: 1\nmemlimit: 64\ninfile: ''\nn_input: 2\noutput_only_testcases: 1\n",
    ),
    ("gen/GEN", "#ST: 1\n#STNAME: a\n#COPY: a\n#ST: 2\n#STDEP: a\n1 2 # c\n"),
    ("sol/solution.cpp", "// @check-accepted: a *\n"),
];

const ITALIAN_WITH_SCORE_TYPE: SampleFiles = &[(
    "task.yaml",
    "time_limit: 1\nmemory_limit: 64\nn_input: 3\nscore_precision: 2\nscore_type: GroupMin\n\
     score_type_parameters: [[1, 2], [2, '00[12]'], {max_score: 3, testcases: ['000']}]\n",
)];

/// Empty files that one layout or another needs.
const OTHER_FILES: &str = "checker/checker.cpp graders/stub.cpp testdata/a/1.in gen/g.cpp output_validators/v.cpp \
                           data/sample/1.in data/secret/a/1.in data/secret/b/1.in submissions/accepted/a.cpp";

/// What a word can be replaced with, separated by spaces. The first is nothing.
const PIECES: &str = " 0 -1 65 1e308 1e-320 nan inf null true [] {} \"\" a b .. / \" ' ` \n \r é \
                      \u{feff} \\u0000 99999999999999999999 4294967295 9999999999years 1e30GiB";

/// Replaces words, or single marks between them.
fn mangle(text: &str, edits: &[(Index, &str)]) -> String {
    let is_word = |c: char| c.is_alphanumeric() || "._".contains(c);
    let chars: Vec<_> = text.chars().collect();
    let mut parts: Vec<String> =
        chars.chunk_by(|&a, &b| is_word(a) && is_word(b)).map(String::from_iter).collect();
    for (place, piece) in edits {
        let place = place.index(parts.len());
        parts[place] = (*piece).to_owned();
    }
    parts.concat()
}

fn write(root: &Path, name: &str, text: &str) {
    fs::create_dir_all(root.join(name).parent().unwrap()).unwrap();
    fs::write(root.join(name), text).unwrap();
}

fn load(root: &Path) -> Result<Task> {
    let run = &|_, _: &_| Err(Error::task("nothing is run in these tests"));
    super::load(&Request { root: Root::new(root), overrides: &[], run })
}

fn assert_sound(task: &Task) {
    assert!(
        bounds::time_limit(task.limits.cpu).is_ok()
            && bounds::memory_limit(task.limits.memory).is_ok()
    );
    assert!(task.max_score().is_finite() && !task.subtasks.is_empty());
    for tests in task.subtasks.iter().map(|subtask| subtask.tests()) {
        assert!(tests.is_sorted_by(|a, b| a < b) && tests.iter().all(|&id| id < task.tests.len()));
    }
    assert!(task.tests.iter().all(|test| test.rule < task.rules.len()));
    assert!(task.tests.iter().all(|test| !test.name.split('/').any(|part| part == "..")));
    for solution in &task.jury.solutions {
        assert_eq!(solution.each.len(), task.subtasks.len());
        assert!(solution.path.starts_with(&task.package.root));
    }
}

#[test]
fn mangled_tasks_are_refused_or_sound() {
    let layouts = [
        MANIFEST,
        EXPORT,
        SOURCE,
        UNGENERATED_SOURCE,
        KATTIS_LEGACY,
        KATTIS_MODERN,
        POLYGON,
        ITALIAN,
        ITALIAN_WITH_SCORE_TYPE,
    ];
    for files in layouts {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().canonicalize().unwrap();
        OTHER_FILES.split_whitespace().for_each(|name| write(&root, name, ""));
        if files == EXPORT {
            write(&root, "graders/manager.cpp", "");
        }
        files.iter().for_each(|(name, text)| write(&root, name, text));
        assert_sound(&load(&root).unwrap());
        let pieces = select(Vec::from_iter(PIECES.split(' ')));
        let edits = prop::collection::vec((any::<Index>(), pieces), 1..3);
        proptest!(seeded(50), |((name, text) in select(files), edits in edits)| {
            write(&root, name, &mangle(text, &edits));
            let loaded = load(&root);
            write(&root, name, text);
            match loaded {
                Ok(task) => assert_sound(&task),
                Err(error) => prop_assert!(error.blame == Blame::Task && error.message.len() > 10, "{error:?}"),
            }
        });
    }
}

proptest! {
    #![proptest_config(seeded(50))]

    #[test]
    fn a_folder_of_any_names_is_refused_or_sound(
        names in prop::collection::vec("((s[01]|in|é)/){0,2}(sample|input|t\\.)?[0-9]{0,2}[-_a ]?[0-9]{0,2}", 1..8),
    ) {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().canonicalize().unwrap();
        for name in &names {
            write(&root, &format!("{name}.in"), "");
            write(&root, &format!("{name}.out"), "");
        }
        if let Ok(task) = load(&root) {
            assert_sound(&task);
            prop_assert_eq!(task.max_score(), 100.0);
        }
        // What `grader init` writes is the same task.
        if let Some((text, bare)) = super::plain::manifest(&root).unwrap() {
            write(&root, "subtasks.toml", &text);
            let described = load(&root).unwrap();
            let names = |task: &Task| {
                let of = |group: &grader_task::Group| BTreeSet::from_iter(group.tests().iter().map(|&id| task.tests[id].name.clone()));
                Vec::from_iter(task.subtasks.iter().map(of))
            };
            prop_assert_eq!(names(&described), names(&bare), "{}", text);
        }
    }

    #[test]
    fn a_damaged_archive_is_refused_or_unpacked_in_its_folder(
        is_zip: bool,
        edits in prop::collection::vec((any::<Index>(), any::<u8>()), 0..4),
    ) {
        let mut bytes = if is_zip { small_zip() } else { small_tar() };
        for (place, byte) in &edits {
            let place = place.index(bytes.len().min(1100));
            bytes[place] = *byte;
        }
        let home = tempfile::tempdir().unwrap();
        let archive = home.path().join("archive");
        let folder = home.path().join("folder");
        fs::write(&archive, bytes).unwrap();
        fs::create_dir(&folder).unwrap();
        let result = grader_engine::archive::extract(&archive, &folder, Default::default());
        prop_assert_eq!(fs::read_dir(home.path()).unwrap().count(), 2);
        if edits.is_empty() {
            prop_assert!(result.is_ok() && fs::read(folder.join("a/1.in")).unwrap() == b"3 4\n");
        }
    }
}

fn small_zip() -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    zip.start_file("a/1.in", zip::write::SimpleFileOptions::default()).unwrap();
    std::io::Write::write_all(&mut zip, b"3 4\n").unwrap();
    zip.finish().unwrap().into_inner()
}

fn small_tar() -> Vec<u8> {
    let (mut tar, mut header) = (tar::Builder::new(Vec::new()), tar::Header::new_gnu());
    header.set_size(4);
    header.set_mode(0o644);
    tar.append_data(&mut header, "a/1.in", &b"3 4\n"[..]).unwrap();
    tar.into_inner().unwrap()
}
