//! The expected values are worked out by hand, from docs/grading.md and Kattis's specification.

use super::*;
use grader_task::Combine::{self, *};

fn group(combine: Combine, points: f64, tests: std::ops::Range<usize>) -> Group {
    Group {
        scoring: combine.into(),
        points,
        members: tests.map(Member::Test).collect(),
        ..Group::default()
    }
}

fn score(group: &Group, tests: &[(Verdict, f64)]) -> (Verdict, f64) {
    let tests: Vec<_> =
        tests.iter().map(|&(verdict, share)| Score { verdict, share, raw: None }).collect();
    let no_grader = &|_: &Call, _: &str| unreachable!();
    let Score { verdict, share, .. } =
        Scorer { tests: &tests, run_grader: no_grader }.group(group).unwrap();
    (verdict, share)
}

#[test]
fn each_rule_combines_outcomes_its_own_way() {
    let tests = [(Partial, 0.5), (Accepted, 1.0), (Partial, 0.25), (Accepted, 1.0)];
    for (combine, share) in [(Min, 0.25), (Product, 0.125), (Mean, 0.6875)] {
        assert_eq!(score(&group(combine, 1.0, 0..4), &tests), (Partial, share));
    }
}

#[test]
fn the_first_zero_names_the_verdict_unless_a_judge_error_does() {
    let two = group(Min, 1.0, 0..2);
    assert_eq!(score(&two, &[(TimeLimit, 0.0), (WrongAnswer, 0.0)]), (TimeLimit, 0.0));
    assert_eq!(score(&two, &[(Accepted, 1.0), (Skipped, 0.0)]), (Skipped, 0.0));
    assert_eq!(score(&two, &[(WrongAnswer, 0.0), (JudgeError, 0.0)]).0, JudgeError);
}

#[test]
fn inner_groups_weigh_as_much_as_their_points() {
    let inner = [group(Min, 10.0, 0..2), group(Min, 30.0, 2..3)];
    let members = inner.map(|inner| Member::Group(Box::new(inner))).into();
    let outer = Group { scoring: Mean.into(), members, ..Group::default() };
    let tests = [(Accepted, 1.0), (WrongAnswer, 0.0), (Accepted, 1.0)];
    assert_eq!(score(&outer, &tests), (Partial, 0.75));
    let stopping = |group| {
        Vec::from_iter(
            stretches(group).into_iter().filter(|each| each.stops).map(|each| each.tests),
        )
    };
    assert_eq!(stopping(&outer), [vec![0, 1], vec![2]]);
    let outer = Group { members: vec![Member::Test(4), Member::Test(3)], ..Group::default() };
    assert_eq!(stopping(&outer), [vec![3, 4]]);
}

const PASSED: (Verdict, f64) = (Accepted, 1.0);

/// A group of `count` tests that earn 10 each, out of `full`.
fn in_units(scoring: Scoring, full: f64, count: usize) -> Group {
    let from_checker = TestScores::Any;
    let units = Units { accepted: 10.0, rejected: 0.0, full, from_checker, spelling: Vec::new() };
    Group {
        scoring: Scoring { worth: Worth::Units(units), ..scoring },
        ..group(Min, full, 0..count)
    }
}

fn rejecting(rejection: Rejection, combine: Combine) -> Scoring {
    Scoring { rejection, ..combine.into() }
}

#[test]
fn scores_in_units_are_combined_and_then_taken_as_a_share() {
    let tests = [PASSED, (Partial, 0.5), (WrongAnswer, 0.0), (Partial, 0.5)];
    for (combine, expected) in [
        (Min, (WrongAnswer, 0.0)),
        (Max, (Partial, 0.25)),
        (Sum, (Partial, 0.5)),
        (Mean, (Partial, 0.125)),
    ] {
        let group = in_units(rejecting(Rejection::WithWorst, combine), 40.0, 4);
        assert_eq!(score(&group, &tests), expected);
    }
}

#[test]
fn the_rule_of_rejection_chooses_the_verdict() {
    let tests = [(WrongAnswer, 0.0), (TimeLimit, 0.0)];
    let verdict = |rejection| score(&in_units(rejecting(rejection, Sum), 20.0, 2), &tests).0;
    assert_eq!([Rejection::WithFirst, Rejection::WithWorst].map(verdict), [WrongAnswer, TimeLimit]);
    let any = Scoring { passes_with_any: true, ..rejecting(Rejection::WithWorst, Max) };
    assert_eq!(score(&in_units(any, 10.0, 2), &[tests[0], PASSED]), PASSED);
}

#[test]
fn a_group_may_leave_members_out() {
    let sum = rejecting(Rejection::WithFirst, Sum);
    let tests = [PASSED, (TimeLimit, 0.0), (Skipped, 0.0)];
    assert_eq!(score(&in_units(sum.clone(), 40.0, 3), &tests), (Skipped, 0.0));
    let stopping = in_units(Scoring { stops_at_rejection: true, ..sum.clone() }, 40.0, 3);
    assert_eq!(score(&stopping, &tests), (Partial, 0.25));
    let last = in_units(Scoring { counts_only_last: true, ..sum }, 10.0, 2);
    assert_eq!(score(&last, &[(WrongAnswer, 0.0), PASSED]), PASSED);
}

#[test]
fn a_required_test_must_be_passed_in_full_and_adds_nothing() {
    let gated = Group { requires: vec![1], ..group(Mean, 10.0, 0..1) };
    assert_eq!(score(&gated, &[(Partial, 0.5), PASSED]), (Partial, 0.5));
    assert_eq!(score(&gated, &[PASSED, (Partial, 0.9)]), (WrongAnswer, 0.0));
    assert_eq!(score(&gated, &[PASSED, (Skipped, 0.0)]), (Skipped, 0.0));
}

#[test]
fn a_program_gets_each_member_and_must_stay_in_range() {
    let group = in_units(Program(Call::of("grader.py".into())).into(), 50.0, 2);
    let raw = Some(RawScore { value: 0.0, has_scale: true });
    let tests = &[Score { raw, ..Score::nothing(WrongAnswer) }, Score::nothing(MemoryLimit)];
    let result = |reply: &str| {
        let run_grader = &|_: &Call, input: &str| {
            assert_eq!(input, "AC 0\nRTE 0\n");
            Ok(reply.to_owned())
        };
        Scorer { tests, run_grader }.group(&group).ok().map(|score| (score.verdict, score.share))
    };
    assert_eq!(result("AC 12.5\n"), Some((Partial, 0.25)));
    assert_eq!(result("RTE 0"), Some((MemoryLimit, 0.0)));
    assert_eq!(["AC 51", "AC nan", "OK 1", ""].map(result), [None; 4]);
}
