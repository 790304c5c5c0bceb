//! The three readers of replies, without a process.

use std::time::Duration;

use proptest::prelude::*;

use super::cms::verdict as cms;
use super::testlib::verdict as testlib;
use super::*;
use crate::testing::seeded;
use grader_base::limits::Limits;
use grader_base::units::Bytes;
use grader_sandbox::{Ending, Run};
use grader_task::KattisProtocol;

#[path = "../../../../tests/support/replies.rs"]
mod replies;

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
fn each_reply_of_the_table_gets_its_outcome() {
    for reply in replies::all() {
        let run = run(reply.code, reply.stderr);
        let file =
            |name: &str| reply.files.iter().find(|file| file.0 == name).map(|file| file.1.into());
        let judgement = match reply.protocol {
            "cms" => cms(&run, reply.stdout),
            "testlib" => testlib(&run, reply.scale),
            _ => kattis(&run, reply.scale, file),
        };
        assert_eq!(outcome(judgement), reply.outcome, "{reply:?}");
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
