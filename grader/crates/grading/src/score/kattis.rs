//! Scores a group as Kattis does: a grader turns its members' verdicts and scores into one of each.

use super::stretches::is_zero_after_any_rejection;
use super::{Score, Scorer};
use grader_base::error::{Error, Result};
use grader_base::text::abridge;
use grader_base::verdict::Verdict::{self, *};
use grader_task::{Call, Combine, Group, KattisScoring, Member, TestScores};

/// Graders print six decimals, so a score may be off by this much.
const SLACK: f64 = 1e-5;

/// The verdicts as graders know them, from the worst on.
const CODES: [(&str, Verdict); 6] = [
    ("RTE", RuntimeError),
    ("MLE", MemoryLimit),
    ("TLE", TimeLimit),
    ("OLE", OutputLimit),
    ("WA", WrongAnswer),
    ("AC", Accepted),
];

/// A member's result, or a group's. The verdict is never `Partial`.
#[derive(Clone, Copy)]
struct Graded {
    verdict: Verdict,
    score: f64,
}

impl Scorer<'_> {
    pub(super) fn kattis_group(&self, group: &Group, scoring: &KattisScoring) -> Result<Score> {
        let Graded { verdict, score } = self.grade(group, scoring)?;
        let full = scoring.full_score;
        if verdict == Skipped {
            return Ok(Score::nothing(Skipped));
        }
        if !(0.0..=full + SLACK).contains(&score) {
            let name = &group.name;
            return Err(Error::task(format!(
                "`{name}` scores {score}, but its range is 0 to {full}"
            )));
        }
        let is_full = score >= full - SLACK;
        let share = if is_full { 1.0 } else { score / full };
        let verdict = match verdict {
            Accepted if is_full => Accepted,
            _ if score > 0.0 => Partial,
            Accepted => self.first_rejection(group).unwrap_or(WrongAnswer),
            failure => failure,
        };
        Ok(Score { verdict, share: if verdict.is_zero() { 0.0 } else { share }, raw: None })
    }

    fn first_rejection(&self, group: &Group) -> Option<Verdict> {
        let mut scores = group.tests().into_iter().map(|test| self.tests[test]);
        Some(scores.find(|score| score.is_rejected())?.verdict)
    }

    fn grade(&self, group: &Group, scoring: &KattisScoring) -> Result<Graded> {
        if is_zero_after_any_rejection(group)
            && let Some(verdict) = self.first_rejection(group)
        {
            return Ok(Graded { verdict, score: 0.0 });
        }
        let mut members = Vec::new();
        for member in &group.members {
            let graded = match member {
                Member::Test(test) | Member::Included(test) => of_test(self.tests[*test], scoring)
                    .map_err(|cause| Error::task(format!("in `{}`, {cause}", group.name)))?,
                Member::Group(inner) => self.of_inner_group(inner)?,
            };
            if graded.verdict == Skipped {
                return Ok(graded);
            }
            members.push(graded);
            if scoring.stops_at_reject && graded.verdict != Accepted {
                break;
            }
        }
        match &scoring.grader {
            _ if members.is_empty() => Ok(Graded { verdict: Accepted, score: 0.0 }),
            Some(grader) => self.ask(&grader.with_args(&scoring.flags), &members),
            None => Ok(default_grader(scoring, &members)),
        }
    }

    fn of_inner_group(&self, inner: &Group) -> Result<Graded> {
        if let Combine::Kattis(scoring) = &inner.combine
            && inner.requires.is_empty()
        {
            return self.grade(inner, scoring);
        }
        let Score { verdict, share, .. } = self.group(inner)?;
        let verdict = if verdict == Partial { Accepted } else { verdict };
        Ok(Graded { verdict, score: share * inner.points })
    }

    fn ask(&self, grader: &Call, members: &[Graded]) -> Result<Graded> {
        let mut input = String::new();
        for member in members {
            // The specification has no codes for the other limits.
            let code = match member.verdict {
                Accepted => "AC",
                TimeLimit => "TLE",
                RuntimeError | MemoryLimit | OutputLimit => "RTE",
                _ => "WA",
            };
            input += &format!("{code} {}\n", member.score);
        }
        let reply = (self.run_grader)(grader, &input)?;
        if let [code, score] = Vec::from_iter(reply.split_whitespace())[..]
            && let Some(&(_, verdict)) = CODES.iter().find(|known| known.0 == code)
            && let Ok(score) = score.parse::<f64>()
            && score.is_finite()
        {
            // The member says more exactly which limit it was.
            let is_crash = |member: &&Graded| matches!(member.verdict, MemoryLimit | OutputLimit);
            let crash = members.iter().find(is_crash).filter(|_| verdict == RuntimeError);
            return Ok(Graded { verdict: crash.map_or(verdict, |crash| crash.verdict), score });
        }
        let reply = abridge(reply.trim());
        Err(Error::task(format!("the grader gave `{reply}` where a verdict and a score belong")))
    }
}

fn of_test(test: Score, scoring: &KattisScoring) -> Result<Graded, String> {
    if test.verdict == Skipped || test.is_rejected() {
        return Ok(Graded { verdict: test.verdict, score: scoring.reject_score });
    }
    let most = scoring.accept_score;
    let score = test.raw.map_or(test.share * most, |raw| raw.value);
    match scoring.test_scores {
        TestScores::None if test.raw.is_some() || test.share < 1.0 => {
            Err("the checker gave a score, but the group can only be passed or failed".into())
        }
        TestScores::UpToAcceptScore if !(0.0..=most + SLACK).contains(&score) => {
            Err(format!("the checker gave {score} to a test that is worth {most}"))
        }
        _ => Ok(Graded { verdict: Accepted, score }),
    }
}

fn default_grader(scoring: &KattisScoring, all: &[Graded]) -> Graded {
    let score = scoring.combine(&Vec::from_iter(all.iter().map(|member| member.score)));
    let counted = if scoring.has_flag("ignore_sample") { &all[all.len() - 1..] } else { all };
    let verdicts: Vec<_> = counted.iter().map(|member| member.verdict).collect();
    let failure = match scoring.verdict_flag() {
        _ if scoring.has_flag("accept_if_any_accepted") && verdicts.contains(&Accepted) => None,
        "always_accept" => None,
        "first_error" => verdicts.iter().copied().find(|&verdict| verdict != Accepted),
        _ => CODES.iter().map(|code| code.1).find(|worst| verdicts.contains(worst)),
    };
    Graded { verdict: failure.unwrap_or(Accepted), score }
}
