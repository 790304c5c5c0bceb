//! Holds a jury solution's result against what its package claims of single tests, or of its score.

use super::is_known;
use grader_base::verdict::Verdict;
use grader_report::Submission;
use grader_task::{Claim, Task};

/// Scores are compared to within this.
const TOLERANCE: f64 = 0.005;

/// How the result contradicts the claim, as the rest of a sentence about the solution. What was not
/// run contradicts nothing.
pub fn contradiction(task: &Task, claim: &Claim, result: &Submission) -> Option<String> {
    let is_whole = result.subtasks.iter().all(|subtask| subtask.verdict != Verdict::Skipped);
    match claim {
        Claim::BelowFullScore | Claim::Score { .. } if !is_whole => None,
        Claim::BelowFullScore => {
            let score = result.score?;
            let is_wrong = score >= task.max_score() || !result.compile.ok;
            is_wrong.then(|| format!("should earn a part of the points, but gets {score}"))
        }
        &Claim::Score { subtask, least, most } => {
            let (score, place) = match subtask {
                Some(index) => {
                    (result.subtasks[index].score?, format!(" in {}", task.subtasks[index].name))
                }
                None => (result.score?, String::new()),
            };
            let range =
                if least == most { least.to_string() } else { format!("{least} to {most}") };
            let is_within = (least - TOLERANCE..=most + TOLERANCE).contains(&score);
            (!is_within).then(|| format!("should score {range}{place}, but gets {score}"))
        }
        Claim::Tests { .. } if !result.compile.ok => Some("does not compile".into()),
        Claim::Tests { pattern, tests, permitted, required, message } => {
            let all: Vec<_> = tests.iter().map(|&id| &result.tests[id]).collect();
            if let Some(test) =
                all.iter().find(|test| is_known(test.verdict) && !permitted.contains(&test.verdict))
            {
                return Some(format!(
                    "should not get {} on {}: {}",
                    test.verdict, test.name, test.message
                ));
            }
            if all.is_empty() || !all.iter().all(|test| is_known(test.verdict)) {
                return None;
            }
            let place = if pattern.is_empty() {
                "any test".into()
            } else {
                format!("any test of {pattern}")
            };
            if !all.iter().any(|test| required.contains(&test.verdict)) {
                return Some(format!("does not get {} on {place}", required[0]));
            }
            let is_said = all.iter().any(|test| test.message.contains(message));
            (!is_said).then(|| format!("does not get the message `{message}` on {place}"))
        }
    }
}
