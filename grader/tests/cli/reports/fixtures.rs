//! Small reports whose right rendering can be worked out by hand.

use std::io::{self, Write};

use grader::report::{
    Bytes, Compile, Excerpts, Isolation, PassedOver, Report, Shard, Submission, SubtaskResult,
    TaskSummary, TestResult, Verdict, terminal,
};
use serde_json::Value;

/// Markup, a formula, terminal escapes, a reversal of direction, and characters that XML forbids.
pub const HOSTILE: &str =
    "=1+1,\"'><img id=x src=x></pre>]]>&amp;\x1b[2J\u{9b}\x7f\0\u{202e}\u{ffff}\r\nend";
/// [`HOSTILE`] up to its line break, as a reader should see it.
pub const HOSTILE_SHOWN: &str =
    r#"=1+1,"'><img id=x src=x></pre>]]>&amp;\x1b[2J\x9b\x7f\x00\u{202e}\u{ffff}\x0d"#;

pub fn task() -> TaskSummary {
    TaskSummary {
        name: "sum".into(),
        max_score: 100.0,
        time_factor: None,
        time_limit_ms: 2000,
        memory_limit_bytes: Bytes::mib(256),
        output_limit_bytes: Bytes::mib(64),
        score_precision: 2,
        debug: false,
        partial: false,
        tests_hash: "tests".into(),
        rules_hash: "rules".into(),
        untimed_rules_hash: "untimed".into(),
        time_limit_may_be_longer: false,
    }
}

pub fn report(submissions: Vec<Submission>) -> Report {
    let isolation = Isolation { landlock_abi: 6, seccomp: true, missing: Vec::new() };
    Report::new(task(), isolation, None, submissions)
}

pub fn shard(index: usize, count: usize, submissions: Vec<Submission>) -> Report {
    let shard = Shard { index, count, submissions_hash: "class".into() };
    Report { shard: Some(shard), ..report(submissions) }
}

/// A test that takes a quarter of the time limit and half of the memory limit.
pub fn test(name: &str, verdict: Verdict) -> TestResult {
    let ran = !matches!(verdict, Verdict::Skipped | Verdict::CompileError);
    let excerpts = Excerpts {
        input: "1 2\n".into(),
        expected: "3".into(),
        got: "4".into(),
        stderr: "adding\n".into(),
    };
    let (outcome, message, excerpts) = match verdict {
        Verdict::Accepted => (1.0, "", None),
        Verdict::Partial => (0.5, "too many queries", Some(excerpts)),
        Verdict::JudgeError => (0.0, "the checker crashed", None),
        _ if ran => (0.0, "line 1 differs", Some(excerpts)),
        _ => (0.0, "", None),
    };
    TestResult {
        name: name.into(),
        example: false,
        verdict,
        outcome,
        cpu_ms: if ran { 500.0 } else { 0.0 },
        wall_ms: if ran { 510.0 } else { 0.0 },
        memory_bytes: Bytes::mib(if ran { 128 } else { 0 }),
        message: message.into(),
        exit_code: None,
        signal: None,
        remeasured: false,
        excerpts: excerpts.map(Box::new),
    }
}

/// For each pair of points and verdict, a subtask `subtaskN` with one test `tN`.
/// A folder in `path` is the contestant.
pub fn scored(path: &str, results: &[(f64, Verdict)]) -> Submission {
    let (mut subtasks, mut tests) = (Vec::new(), Vec::new());
    for (&(points, verdict), number) in results.iter().zip(1..) {
        let test = test(&format!("t{number}"), verdict);
        let score = (verdict != Verdict::JudgeError).then_some(points * test.outcome);
        let name = format!("subtask{number}");
        let names = [test.name.clone()].into();
        subtasks.push(SubtaskResult { name, points, score, verdict, tests: names });
        tests.push(test);
    }
    Submission {
        hints: Vec::new(),
        source: None,
        path: path.into(),
        contestant: path.split_once('/').map(|(folder, _)| folder.into()),
        language: "cpp".into(),
        source_hash: "source".into(),
        score: subtasks.iter().map(|subtask| subtask.score).sum(),
        error: None,
        compile: Compile { ok: true, interface: Some("program".into()), ..Compile::default() },
        subtasks,
        tests,
    }
}

/// A submission on two subtasks, worth 40 and 60.
pub fn submission(path: &str, [first, second]: [Verdict; 2]) -> Submission {
    scored(path, &[(40.0, first), (60.0, second)])
}

pub fn uncompiled(path: &str, log: &str) -> Submission {
    let compile = Compile { log: log.into(), ..Compile::default() };
    Submission { compile, ..submission(path, [Verdict::CompileError; 2]) }
}

pub fn unjudged(path: &str, error: &str) -> Submission {
    let error = Some(error.into());
    let compile = Compile::default();
    Submission { error, compile, score: None, ..scored(path, &[]) }
}

/// Ties, a partial score, a compile error, both kinds of judge error, and a total above each part.
pub fn class() -> Report {
    use Verdict::*;
    report(vec![
        submission("a/1.cpp", [Accepted, WrongAnswer]),
        submission("a/2.cpp", [TimeLimit, Accepted]),
        submission("b/1.cpp", [Accepted, Partial]),
        submission("c/1.cpp", [Accepted, RuntimeError]),
        uncompiled("c/2.cpp", "2.cpp:1: error: expected ';'\n"),
        submission("d/1.cpp", [Accepted, JudgeError]),
        unjudged("e/1.pas", "fpc is not installed"),
    ])
}

/// Every text of every kind of submission is [`HOSTILE`], or starts with it.
pub fn hostile() -> Report {
    let text = || HOSTILE.to_owned();
    let mut failed = scored("", &[(100.0, Verdict::WrongAnswer)]);
    let excerpts = Excerpts { input: text(), expected: text(), got: text(), stderr: text() };
    failed.tests[0].excerpts = Some(Box::new(excerpts));
    (failed.tests[0].name, failed.tests[0].message) = (text(), text());
    (failed.subtasks[0].name, failed.subtasks[0].tests) = (text(), [text()].into());
    let (interface, compiler) = (Some(text()), Some(text()));
    failed.compile = Compile {
        ok: true,
        log: text(),
        interface,
        compiler,
        remarks: Vec::new(),
        commands: vec![text()],
    };

    let mut submissions = vec![failed, uncompiled("", HOSTILE), unjudged("", HOSTILE)];
    for (number, submission) in submissions.iter_mut().enumerate() {
        submission.path = format!("{HOSTILE}{number}");
        (submission.contestant, submission.source) = (Some(text()), Some(text()));
        (submission.language, submission.source_hash) = (text(), text());
    }
    let mut report = report(submissions);
    (report.task.name, report.task.tests_hash, report.grader_version) = (text(), text(), text());
    report.isolation.missing.push(text());
    report.passed_over.push(PassedOver { path: text(), contestant: Some(text()), reason: text() });
    report
}

pub type Format = fn(&Report, &mut dyn Write) -> io::Result<()>;

pub fn rendered(write: Format, report: &Report) -> String {
    let mut out = Vec::new();
    write(report, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

/// The terminal format with the signature of the others.
pub fn write_terminal(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    terminal::write(
        report,
        &|submission, test| format!("again {} {}", submission.path, test.name),
        out,
    )
}

pub fn assert_printable(text: &str) {
    let acts = |c: char| (c.is_control() && c != '\n') || ['\u{202e}', '\u{ffff}'].contains(&c);
    assert_eq!(text.chars().find(|&c| acts(c)), None, "in {text}");
}

/// The JSON pointers of `value` and of everything in it.
pub fn pointers(value: &Value, here: String) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Array(items) => items.iter().enumerate().map(|(i, v)| (i.to_string(), v)).collect(),
        Value::Object(fields) => fields.iter().map(|(key, v)| (key.clone(), v)).collect(),
        _ => Vec::new(),
    };
    let below = children.into_iter().flat_map(|(key, v)| pointers(v, format!("{here}/{key}")));
    below.chain([here.clone()]).collect()
}
