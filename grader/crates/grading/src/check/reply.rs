//! Reads a checker's or manager's verdict. An `Err` says how the helper itself failed, as the rest
//! of a sentence that starts with its name.

use super::Judgement;
use grader_base::text::abridge;
use grader_sandbox::Run;

/// The outcome is the first line of standard output, and the message is on standard error.
pub fn cms(run: &Run, stdout: &str) -> Result<Judgement, String> {
    if !run.succeeded() {
        return Err(run.explain());
    }
    let mut lines = run.stderr.lines().map(str::trim);
    let headline = match lines.next().unwrap_or_default() {
        "translate:success" => "Output is correct",
        "translate:partial" => "Output is partially correct",
        "translate:wrong" => "Output isn't correct",
        other => other,
    };
    let details = lines.map(|line| line.trim_start_matches("ADMIN_MESSAGE:").trim());
    let details = details.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ");
    let message =
        if details.is_empty() { headline.to_owned() } else { format!("{headline}: {details}") };
    if let Some(line) = own_failure(&run.stderr) {
        return Err(format!("reported its own failure: {}", abridge(line.trim())));
    }
    scored(stdout.lines().next().unwrap_or_default(), 1.0, &message)
}

/// The text from the line on in which the IOI's testlib reports its own failure, with an outcome of
/// 0. It may come after a log, but not after another verdict, whose details can quote the
/// contestant.
fn own_failure(stderr: &str) -> Option<&str> {
    const VERDICTS: &str = "correct partiallycorrect wronganswer securityviolation protocolviolation \
                           outputiscorrect outputispartiallycorrect outputisn'tcorrect";
    let mut start = 0;
    for line in stderr.split_inclusive('\n') {
        let words = line.split_whitespace().collect::<String>().to_lowercase();
        // The second form is for a log that did not end its last line.
        if words.starts_with("judgefail") || words.ends_with("judgefailure;contactstaff!") {
            return Some(&stderr[start..]);
        }
        if words.starts_with("translate:") || VERDICTS.split(' ').any(|verdict| words == verdict) {
            return None;
        }
        start += line.len();
    }
    None
}

/// Whether the first line of a reply in CMS's protocol has text that is not a number from 0 to 1.
pub fn is_nonsense(stdout: &str) -> bool {
    let line = stdout.lines().next().unwrap_or_default();
    !line.trim().is_empty() && scored(line, 1.0, "").is_err()
}

pub(super) fn judged(outcome: f64, message: &str) -> Judgement {
    Judgement { outcome, message: abridge(message.trim()), ..Judgement::default() }
}

/// A judgement from the text of a score, which must be a number from 0 to `scale`.
pub(super) fn scored(score: &str, scale: f64, message: &str) -> Result<Judgement, String> {
    match score.trim().parse::<f64>() {
        // A test that is worth nothing has no scale.
        Ok(0.0..) if scale == 0.0 => Ok(judged(1.0, message)),
        // Adding zero turns -0 into 0.
        Ok(score) if (0.0..=scale).contains(&score) => Ok(judged(score / scale + 0.0, message)),
        _ => Err(format!(
            "gave `{}` where a number from 0 to {scale} belongs",
            abridge(score.trim())
        )),
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use proptest::prelude::*;

    use super::*;
    use crate::check::testlib::verdict as testlib;
    use crate::testing::seeded;
    use grader_base::limits::Limits;
    use grader_base::units::Bytes;
    use grader_sandbox::Ending;
    use grader_task::KattisProtocol;

    fn run(code: i32, stderr: &str) -> Run {
        let (cpu, memory) = (Duration::ZERO, Bytes(0));
        let limits = Limits { cpu, memory, output: memory };
        let ending = Ending::Exit(code);
        let stderr = stderr.into();
        Run {
            ending,
            exceeded: None,
            is_clearly_late: false,
            ignored_input: false,
            limits,
            cpu,
            wall: cpu,
            memory,
            stderr,
        }
    }

    fn kattis(
        run: &Run,
        scale: Option<f64>,
        written: impl Fn(&str) -> Option<String>,
    ) -> Result<Judgement, String> {
        crate::check::kattis::verdict(run, KattisProtocol { scale, ..Default::default() }, written)
    }

    fn outcome(judgement: Result<Judgement, String>) -> Option<f64> {
        judgement.ok().map(|judgement| judgement.outcome)
    }

    #[test]
    fn cms_messages_are_translated_and_joined() {
        let judgement =
            cms(&run(0, "translate:partial\nADMIN_MESSAGE: 3 of 4\n"), " 0.75 \r\njunk").unwrap();
        assert_eq!(judgement, judged(0.75, "Output is partially correct: 3 of 4"));
    }

    #[test]
    fn cms_nonsense_is_no_verdict() {
        for stdout in ["", "\n1", "ok", "nan", "1.01", "-1", "inf", "0,5"] {
            assert_eq!(outcome(cms(&run(0, ""), stdout)), None, "{stdout:?}");
        }
        assert_eq!(outcome(cms(&run(1, ""), "1")), None);
        assert_eq!(outcome(cms(&run(0, "Judge Failure; Contact staff!"), "0")), None);
        assert_eq!(outcome(cms(&run(0, "read `judge failure`, not a number"), "0")), Some(0.0));
        for log in ["debug\n", "debug"] {
            assert_eq!(
                outcome(cms(&run(0, &format!("{log}Judge Failure; Contact staff!")), "0")),
                None
            );
        }
        assert_eq!(
            outcome(cms(&run(0, "Wrong Answer\nJudge Failure is no number"), "0")),
            Some(0.0)
        );
    }

    #[test]
    fn testlib_messages_outrank_colliding_codes() {
        let cases = [
            (0, "ok 3 numbers", Some(1.0)),
            (1, "wrong answer 1st numbers differ", Some(0.0)),
            (2, "wrong output format Unexpected end of file", Some(0.0)),
            (3, "FAIL the jury is wrong", None),
            (7, "points 0.25 close", Some(0.25)),
            (7, "points points_info=x", None),
            (0, "partially correct (0) ", Some(0.0)),
            (1, "partially correct (1) ", Some(0.01)),
            (7, "partially correct (7) ", Some(0.07)),
            (1, "Traceback (most recent call last):", None),
            (1, "wrong answer found\nTraceback (most", Some(0.0)),
            (0, "ok so far\nread 3 numbers\npartially correct (0) ", Some(0.0)),
            (2, "no line end after the logpartially correct (2) ", Some(0.02)),
            (7, "points 0 so far\nstep 1 step 2 points 0.5 half", Some(0.5)),
            (100, "partially correct (50) ", Some(0.5)),
            (1, "wrong answer found `partially correct (1)`", Some(0.0)),
            (1, "wrong answer found\nok \npoints 1", Some(0.0)),
            (0, "wrong answer 1st numbers differ", None),
            (1, "ok 3 numbers", None),
            (0, "partially correct (50) ", None),
            (1, "reading\nFAIL the jury is wrong", None),
            (1, "", Some(0.0)),
            (0, "all is well", Some(1.0)),
        ];
        for (code, stderr, expected) in cases {
            assert_eq!(outcome(testlib(&run(code, stderr), None)), expected, "{stderr}");
        }
        assert_eq!(outcome(testlib(&run(7, "points 5"), Some(20.0))), Some(0.25));
    }

    #[test]
    fn kattis_takes_a_score_only_when_asked_to() {
        let score = |name: &str| (name == "score.txt").then(|| "5\n".to_owned());
        assert_eq!(outcome(kattis(&run(42, ""), Some(10.0), score)), Some(0.5));
        assert_eq!(outcome(kattis(&run(42, ""), None, score)), None);
        assert_eq!(outcome(kattis(&run(43, ""), Some(10.0), score)), None);
        assert_eq!(outcome(kattis(&run(0, ""), None, |_| None)), None);
        assert_eq!(outcome(kattis(&run(42, ""), Some(10.0), |_| None)), Some(1.0));
    }

    #[test]
    fn kattis_takes_a_multiplier_from_0_to_1_in_place_of_a_score() {
        for (code, files, text, expected) in [
            (42, "score_multiplier.txt", "0.25\n", Some(0.25)),
            (42, "score_multiplier.txt", "1.5", None),
            (43, "score_multiplier.txt", "0", None),
            (42, "score_multiplier.txt score.txt", "1", None),
        ] {
            let written =
                |name: &str| files.split(' ').any(|file| file == name).then(|| text.into());
            assert_eq!(outcome(kattis(&run(code, ""), Some(10.0), written)), expected, "{files}");
        }
    }

    fn reply() -> impl Strategy<Value = String> {
        "(points |partially correct \\(|ok |FAIL|translate:)?(-?[0-9]{0,3}(\\.[0-9]+)?(e-?[0-9]{1,3})?|nan|inf)[) \n]?\\PC{0,8}"
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn any_reply_is_a_fault_or_an_outcome_from_0_to_1(
            code in prop::sample::select(&[0, 1, 3, 7, 42, 43][..]),
            stderr in reply(),
            stdout in reply(),
            scale in prop::option::of(0.5..200.0),
        ) {
            let run = run(code, &stderr);
            let score = |name: &str| (name == "score.txt").then(|| stdout.clone());
            for judgement in [cms(&run, &stdout), testlib(&run, scale), kattis(&run, scale, score)] {
                prop_assert!(outcome(judgement).is_none_or(|x| x.is_sign_positive() && x <= 1.0));
            }
        }
    }
}
