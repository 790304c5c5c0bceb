//! Talks to a group's own program, which Kattis calls a grader. It reads a verdict and a score for
//! each member, and prints one such pair.

use super::Earned;
use grader_base::error::{Error, Result};
use grader_base::text::abridge;
use grader_base::verdict::Verdict::{self, *};

/// The verdicts as such a program knows them, from the worst on.
pub(super) const CODES: [(&str, Verdict); 6] = [
    ("RTE", RuntimeError),
    ("MLE", MemoryLimit),
    ("TLE", TimeLimit),
    ("OLE", OutputLimit),
    ("WA", WrongAnswer),
    ("AC", Accepted),
];

pub(super) fn input(members: &[Earned]) -> String {
    let mut input = String::new();
    for member in members {
        // The specification has no codes for the other limits.
        let code = match member.verdict {
            Accepted => "AC",
            TimeLimit => "TLE",
            RuntimeError | MemoryLimit | OutputLimit => "RTE",
            _ => "WA",
        };
        input += &format!("{code} {}\n", member.amount);
    }
    input
}

pub(super) fn read_reply(reply: &str, members: &[Earned]) -> Result<Earned> {
    if let [code, score] = Vec::from_iter(reply.split_whitespace())[..]
        && let Some(&(_, verdict)) = CODES.iter().find(|known| known.0 == code)
        && let Ok(score) = score.parse::<f64>()
        && score.is_finite()
    {
        // The member says more exactly which limit it was.
        let is_crash = |member: &&Earned| matches!(member.verdict, MemoryLimit | OutputLimit);
        let crash = members.iter().find(is_crash).filter(|_| verdict == RuntimeError);
        return Ok(Earned::new(crash.map_or(verdict, |crash| crash.verdict), score));
    }
    let reply = abridge(reply.trim());
    Err(Error::task(format!("the grader gave `{reply}` where a verdict and a score belong")))
}
