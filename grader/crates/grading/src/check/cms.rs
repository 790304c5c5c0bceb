//! Reads the verdict of a program that speaks CMS's protocol. An `Err` says how the helper itself failed, as the rest
//! of a sentence that starts with its name.

use super::{Judgement, scored};
use grader_base::text::abridge;
use grader_sandbox::Run;

/// The lines by which the IOI's testlib announces a verdict, in lower case and without spaces.
pub const VERDICTS: &str = "correct partiallycorrect wronganswer securityviolation protocolviolation \
                            outputiscorrect outputispartiallycorrect outputisn'tcorrect";

/// The outcome is the first line of standard output, and the message is on standard error.
pub fn verdict(run: &Run, stdout: &str) -> Result<Judgement, String> {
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
