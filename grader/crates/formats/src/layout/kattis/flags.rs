//! Kattis's flags as the task's types, and back. No other file knows one of them.

use grader_task::{Call, Combine, Rejection, Scoring, TestScores, TokenRules, Units, Worth};

const COMBINES: [(&str, Combine); 4] =
    [("sum", Combine::Sum), ("avg", Combine::Mean), ("min", Combine::Min), ("max", Combine::Max)];
const REJECTIONS: [(&str, Rejection); 4] = [
    ("worst_error", Rejection::WithWorst),
    ("no_errors", Rejection::WithWorst),
    ("first_error", Rejection::WithFirst),
    ("always_accept", Rejection::Never),
];
pub const IGNORE_SAMPLE: &str = "ignore_sample";
const ACCEPT_IF_ANY: &str = "accept_if_any_accepted";

const CASE: &str = "case_sensitive";
const SPACING: &str = "space_change_sensitive";
const ABSOLUTE: &str = "float_absolute_tolerance";
const RELATIVE: &str = "float_relative_tolerance";

/// What Kattis's default grader does with these flags. Of two that disagree, the later one counts.
pub fn default_grader(flags: &[String]) -> Scoring {
    Scoring {
        combine: last_of(&COMBINES, flags),
        rejection: last_of(&REJECTIONS, flags),
        counts_only_last: flags.iter().any(|flag| flag == IGNORE_SAMPLE),
        passes_with_any: flags.iter().any(|flag| flag == ACCEPT_IF_ANY),
        ..Scoring::default()
    }
}

/// The first row of `table` is the default.
fn last_of<T: Clone>(table: &[(&str, T)], flags: &[String]) -> T {
    let last = flags.iter().rev().find_map(|flag| table.iter().find(|row| row.0 == flag));
    last.unwrap_or(&table[0]).1.clone()
}

/// Whether the default grader has this flag.
pub fn is_known(flag: &str) -> bool {
    let mut words = COMBINES.map(|row| row.0).into_iter().chain(REJECTIONS.map(|row| row.0));
    words.any(|word| word == flag) || [IGNORE_SAMPLE, ACCEPT_IF_ANY].contains(&flag)
}

/// Kattis's defaults for a group that is worth `full`.
pub fn usual_units(full: f64) -> Units {
    Units {
        accepted: 1.0,
        rejected: 0.0,
        full,
        from_checker: TestScores::Any,
        spelling: Vec::new(),
    }
}

/// The scoring of a group whose flags are the `spelling` of its `units`.
pub fn scoring(grader: Option<Call>, stops_at_rejection: bool, units: Units) -> Scoring {
    let usual = default_grader(&units.spelling);
    let program = grader.map(|call| Combine::Program(call.with_args(&units.spelling)));
    let combine = program.unwrap_or(usual.combine);
    Scoring { combine, stops_at_rejection, worth: Worth::Units(units), ..usual }
}

/// The flags that give this scoring. Those of a program are all its arguments.
pub fn of_scoring(scoring: &Scoring) -> Vec<String> {
    if let Some(call) = scoring.program() {
        return call.args.clone();
    }
    let combine = COMBINES.into_iter().find(|row| row.1 == scoring.combine);
    let mut flags = Vec::from_iter(combine.map(|row| row.0));
    if scoring.rejection != REJECTIONS[0].1 {
        flags.extend(REJECTIONS.iter().find(|row| row.1 == scoring.rejection).map(|row| row.0));
    }
    flags.extend(scoring.counts_only_last.then_some(IGNORE_SAMPLE));
    flags.extend(scoring.passes_with_any.then_some(ACCEPT_IF_ANY));
    flags.into_iter().map(String::from).collect()
}

/// What Kattis's default output validator does with these flags.
pub fn token_rules(args: &[String]) -> Result<TokenRules, String> {
    let mut rules = TokenRules { ignore_case: true, ..TokenRules::default() };
    let mut args = args.iter();
    while let Some(flag) = args.next() {
        let mut tolerance = || {
            let number = args.next().and_then(|text| text.parse::<f64>().ok());
            let number = number.filter(|number| number.is_finite() && *number >= 0.0);
            number.map(Some).ok_or(format!("`{flag}` needs a number from 0 up after it"))
        };
        match flag.as_str() {
            CASE => rules.ignore_case = false,
            SPACING => rules.exact_spacing = true,
            ABSOLUTE => rules.absolute_tolerance = tolerance()?,
            RELATIVE => rules.relative_tolerance = tolerance()?,
            "float_tolerance" => {
                rules.absolute_tolerance = tolerance()?;
                rules.relative_tolerance = rules.absolute_tolerance;
            }
            _ => return Err(format!("the default output validator has no flag `{flag}`")),
        }
    }
    Ok(rules)
}

pub fn of_token_rules(rules: TokenRules) -> Vec<String> {
    let mut flags = Vec::from_iter((!rules.ignore_case).then(|| CASE.to_owned()));
    flags.extend(rules.exact_spacing.then(|| SPACING.to_owned()));
    for (flag, most) in [(ABSOLUTE, rules.absolute_tolerance), (RELATIVE, rules.relative_tolerance)]
    {
        flags.extend(most.into_iter().flat_map(|most| [flag.to_owned(), format!("{most:e}")]));
    }
    flags
}
