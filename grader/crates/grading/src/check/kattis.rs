//! Reads the verdict of a program that speaks Kattis's protocol: exit code 42 or 43, and the rest
//! in the files of a feedback folder. An `Err` says how the program itself failed.

use super::{Judgement, judged, scored};
use crate::score::RawScore;
use grader_base::text::abridge;
use grader_sandbox::Run;
use grader_task::{KattisProtocol, Protocol};

const ACCEPTED: i32 = Protocol::KATTIS_ACCEPTED;

pub fn verdict(
    run: &Run,
    protocol: KattisProtocol,
    written: impl Fn(&str) -> Option<String>,
) -> Result<Judgement, String> {
    let said = ["judgemessage.txt", "teammessage.txt"].map(&written);
    let message =
        said.into_iter().flatten().find(|text| !text.trim().is_empty()).unwrap_or_default();
    let rejections = Protocol::Kattis(protocol).rejection_codes();
    match (run.exit_code(), written("score.txt"), written("score_multiplier.txt")) {
        (Some(ACCEPTED), None, None) => Ok(judged(1.0, &message)),
        (Some(ACCEPTED), None, Some(multiplier)) => scored(&multiplier, 1.0, &message),
        (Some(ACCEPTED), Some(score), None) if protocol.keeps_score => {
            with_raw_score(&score, protocol.scale, &message)
        }
        (Some(ACCEPTED), Some(score), None) => match protocol.scale {
            Some(scale) => scored(&score, scale, &message),
            None => Err("wrote score.txt, but `points_scale` is not set".into()),
        },
        (Some(ACCEPTED), Some(_), Some(_)) => {
            Err("wrote both score.txt and score_multiplier.txt".into())
        }
        (Some(code), None, None) if rejections.contains(&code) => Ok(judged(0.0, &message)),
        (Some(code), ..) if rejections.contains(&code) => {
            Err("wrote a score for an output that it rejected".into())
        }
        _ => {
            let cause = written("judgeerror.txt").map(|text| format!(": {}", abridge(text.trim())));
            let cause = cause.unwrap_or_default();
            Err(format!("{} (42 accepts and 43 rejects){cause}", run.explain()))
        }
    }
}

/// A judgement that keeps the score in `text`. Its outcome is only shown, since the groups take the
/// score itself. With no scale the outcome is 1: the score may be a count of queries, of which fewer
/// are better.
fn with_raw_score(text: &str, scale: Option<f64>, message: &str) -> Result<Judgement, String> {
    let Some(score) = text.trim().parse::<f64>().ok().filter(|score| score.is_finite()) else {
        return Err(format!("gave `{}` where a number belongs", abridge(text.trim())));
    };
    let outcome = scale.map_or(1.0, |scale| (score / scale).clamp(0.0, 1.0) + 0.0);
    let separator = if message.trim().is_empty() { "" } else { ": " };
    let message = format!("score {score}{separator}{}", message.trim());
    let raw_score = Some(RawScore { value: score, has_scale: scale.is_some() });
    Ok(Judgement { raw_score, ..judged(outcome, &message) })
}

/// Fails unless the program, which has written an input in the pass number `pass`, may ask for it.
pub fn check_next_pass(run: &Run, protocol: KattisProtocol, pass: usize) -> Result<(), String> {
    if run.exit_code() != Some(ACCEPTED) {
        return Err(format!("asked for another pass, but {}", run.explain()));
    }
    if pass >= protocol.further_passes {
        return Err(format!("asked for another pass, but `passes` is {}", pass + 1));
    }
    Ok(())
}
