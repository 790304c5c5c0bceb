//! What checkers may reply, and the outcome that each reply stands for. The grader's own readers and
//! the exported C++ adapter are both held to this table.

#[derive(Clone, Copy, Debug, Default)]
pub struct Reply {
    /// As `checker.kind` names it.
    pub protocol: &'static str,
    pub scale: Option<f64>,
    pub code: i32,
    pub stdout: &'static str,
    pub stderr: &'static str,
    /// What it writes into the feedback folder.
    pub files: Files,
    /// `None` for a judge error.
    pub outcome: Option<f64>,
}

type Files = &'static [(&'static str, &'static str)];

/// The exit code, standard output, standard error and outcome.
const CMS: &[(i32, &str, &str, Option<f64>)] = &[
    (0, "1", "translate:success", Some(1.0)),
    (0, " 0.75 \r\njunk", "translate:partial", Some(0.75)),
    (0, "2.5e-1", "", Some(0.25)),
    (0, "", "", None),
    (0, "\n1", "", None),
    (0, "ok", "", None),
    (0, "nan", "", None),
    (0, "inf", "", None),
    (0, "1.01", "", None),
    (0, "-1", "", None),
    (0, "0,5", "", None),
    (0, "1 point", "", None),
    (0, "0x1", "", None),
    (1, "1", "", None),
    (0, "0", "Judge Failure; Contact staff!", None),
    (0, "0", "debug\nJudge Failure; Contact staff!", None),
    (0, "0", "debugJudge Failure; Contact staff!", None),
    (0, "0", "read `judge failure`, not a number", Some(0.0)),
    (0, "0", "Wrong Answer\nJudge Failure is no number", Some(0.0)),
];

/// The exit code, standard error and outcome. A message outranks a code that has two meanings.
const TESTLIB: &[(i32, &str, Option<f64>)] = &[
    (0, "ok 3 numbers", Some(1.0)),
    (0, "all is well", Some(1.0)),
    (1, "", Some(0.0)),
    (1, "wrong answer 1st numbers differ", Some(0.0)),
    (2, "wrong output format Unexpected end of file", Some(0.0)),
    (4, "wrong output format Extra information", Some(0.0)),
    (8, "unexpected eof Unexpected end of file", Some(0.0)),
    (3, "FAIL the jury is wrong", None),
    (5, "", None),
    (7, "points 0.25 close", Some(0.25)),
    (7, "points 1.5", None),
    (7, "points points_info=x", None),
    (7, "points 0 so far\nstep 1 step 2 points 0.5 half", Some(0.5)),
    (0, "partially correct (0) ", Some(0.0)),
    (1, "partially correct (1) ", Some(0.01)),
    (7, "partially correct (7) ", Some(0.07)),
    (100, "partially correct (50) ", Some(0.5)),
    (0, "ok so far\nread 3 numbers\npartially correct (0) ", Some(0.0)),
    (2, "no line end after the logpartially correct (2) ", Some(0.02)),
    (1, "wrong answer found `partially correct (1)`", Some(0.0)),
    (1, "wrong answer found\npartially correct (1)", Some(0.0)),
    (1, "wrong answer found\nok \npoints 1", Some(0.0)),
    (1, "wrong answer found\nTraceback (most", Some(0.0)),
    (1, "Traceback (most recent call last):", None),
    (1, "Exception in thread \"main\"", None),
    (2, "goroutine 1 [running]:", None),
    (0, "wrong answer x", None),
    (0, "partially correct (50)", None),
    (1, "ok fine", None),
    (1, "FAIL jury", None),
    (1, "reading\nFAIL the jury is wrong", None),
];

const SCORE: &str = "score.txt";
const MULTIPLIER: &str = "score_multiplier.txt";

/// The exit code, files and outcome, with 10 as the scale.
const KATTIS: &[(i32, Files, Option<f64>)] = &[
    (42, &[], Some(1.0)),
    (43, &[], Some(0.0)),
    (0, &[], None),
    (42, &[(SCORE, "5\n")], Some(0.5)),
    (42, &[(SCORE, "11")], None),
    (42, &[(SCORE, "5 points")], None),
    (42, &[(SCORE, "")], None),
    (43, &[(SCORE, "5\n")], None),
    (42, &[(MULTIPLIER, "0.25\n")], Some(0.25)),
    (42, &[(MULTIPLIER, "1.5")], None),
    (43, &[(MULTIPLIER, "0")], None),
    (42, &[(MULTIPLIER, "1"), (SCORE, "1")], None),
];

pub fn all() -> Vec<Reply> {
    let of = |protocol, code, outcome| Reply { protocol, code, outcome, ..Reply::default() };
    let mut all = vec![
        Reply { scale: Some(20.0), stderr: "points 5", ..of("testlib", 7, Some(0.25)) },
        Reply { files: &[(SCORE, "5\n")], ..of("kattis", 42, None) },
    ];
    for &(code, stdout, stderr, outcome) in CMS {
        all.push(Reply { stdout, stderr, ..of("cms", code, outcome) });
    }
    for &(code, stderr, outcome) in TESTLIB {
        all.push(Reply { stderr, ..of("testlib", code, outcome) });
    }
    for &(code, files, outcome) in KATTIS {
        all.push(Reply { scale: Some(10.0), files, ..of("kattis", code, outcome) });
    }
    all
}
