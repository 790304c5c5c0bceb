//! What `grader harden` found, for people.

use std::cmp::Reverse;
use std::io::{self, Write};

use grader_authoring::harden::{
    Candidate, CandidateStanding, Catch, Counts, Finding, Hardened, MutantCounts, Reach, SLOWDOWN,
    Session, SolutionCounts,
};
use grader_base::text::{Excerpts, counted, excerpt, printable_line};
use grader_base::verdict::Verdict;
use grader_report::table::{BAD, BOLD, DIM, GOOD, MIDDLING};
use grader_report::terminal::fields::write_excerpts;

/// How many of the mutants that the search has not finished with are listed.
const UNFINISHED_SHOWN: usize = 5;

pub fn write(session: &Session, hardened: &Hardened, out: &mut dyn Write) -> io::Result<()> {
    let mut is_caught = vec![false; hardened.candidates.len()];
    for (number, finding) in (1..).zip(&hardened.findings) {
        write_finding(session, &hardened.candidates, number, finding, out)?;
        for catch in &finding.catches {
            is_caught[catch.candidate] = true;
        }
    }
    let mut rest = Vec::new();
    for (index, candidate) in hardened.candidates.iter().enumerate() {
        if !is_caught[index] {
            rest.push((candidate, hardened.reaches[index]));
        }
    }
    let caught = hardened.candidates.len() - rest.len();
    let has_uncaught = !rest.is_empty();
    let short = rest.iter().filter_map(|(_, reach)| match *reach {
        Reach::Short { reached, goal } => Some((reached, goal)),
        _ => None,
    });
    let shortest = short.min_by_key(|&(reached, goal)| (reached, Reverse(goal)));
    let has_inputs_left = hardened.generated < session.request.most_inputs;
    let raise = if has_inputs_left { "raise --time" } else { "raise --inputs" };
    let unfinished = match &hardened.counts {
        Counts::Solutions(counts) => write_solutions(session, counts, caught, &rest, raise, out)?,
        Counts::Mutants(counts) => write_mutants(session, counts, caught, rest, raise, out)?,
    };
    let generated = hardened.generated;
    let seed = session.request.seed;
    if generated > 0 && has_uncaught {
        let mut sizes = Vec::new();
        for (subtask, size) in &hardened.sizes {
            let size = size.map_or("none".to_owned(), |size| size.to_string());
            sizes.push(format!("{} {size}", session.context.task.subtasks[*subtask].name));
        }
        writeln!(out, "Largest size tried: {}", printable_line(&sizes.join(", ")))?;
    }
    if let Some((reached, goal)) = shortest {
        writeln!(
            out,
            "{MIDDLING}The search reached size {reached} of {goal}{MIDDLING:#}; {raise}."
        )?;
    }
    let among = format!("{} (seed {seed})", counted(generated as usize, "generated input"));
    match hardened.findings.len() {
        0 if generated == 0 => writeln!(out, "{MIDDLING}No input was tried{MIDDLING:#}."),
        0 if unfinished > 0 || shortest.is_some() => {
            writeln!(out, "{MIDDLING}Unfinished{MIDDLING:#}, with nothing found among {among}.")
        }
        0 => writeln!(out, "{GOOD}No new test{GOOD:#} among {among}."),
        kept => writeln!(out, "{BAD}Found {}{BAD:#} among {among}.", counted(kept, "new test")),
    }
}

fn write_finding(
    session: &Session,
    candidates: &[Candidate],
    number: usize,
    Finding { test, catches }: &Finding,
    out: &mut dyn Write,
) -> io::Result<()> {
    let subtasks = &session.context.task.subtasks;
    let input = &test.input;
    let home = printable_line(&subtasks[test.home].name);
    let args = printable_line(&input.args.to_string());
    let origin = if test.is_recipe() {
        format!("the recipe `{args}` ({})", input.size)
    } else if input.is_shrunk {
        format!("shrunk from the generator's `{args}`")
    } else {
        format!("the generator's `{args}`")
    };
    writeln!(out, "{BOLD}Input {number}, for {home}{BOLD:#}: {origin}")?;
    let mut excerpts = Excerpts { input: excerpt(&input.path), ..Excerpts::default() };
    if let Some(answer) =
        input.test(&session.search).ok().flatten().and_then(|test| test.answer.as_ref())
    {
        excerpts.expected = excerpt(&answer.path);
    }
    write_excerpts(&excerpts, input.size.0 > 200, out)?;
    let mut catches: Vec<&Catch> = catches.iter().collect();
    catches.sort_by_key(|catch| position(&candidates[catch.candidate]));
    let mut label = "catches";
    for Catch { candidate, result, subtasks: lost } in catches {
        let candidate = &candidates[*candidate];
        let name = describe(candidate);
        let mut verdict = result.verdict.to_string();
        let is_before_limit = result.cpu < session.time_limit(&candidate.built);
        if candidate.mutant.is_some() && result.verdict == Verdict::TimeLimit && is_before_limit {
            verdict = format!("stopped at over {SLOWDOWN} times the original's time");
        }
        let passed = printable_line(&subtasks[lost[0]].name);
        writeln!(
            out,
            "  {DIM}{label:8}{DIM:#}  {name}: {BAD}{verdict}{BAD:#}, but passes the tests of {passed}"
        )?;
        label = "";
    }
    writeln!(out)
}

/// Writes what became of the given solutions. Returns how many the search has not finished with.
fn write_solutions(
    session: &Session,
    counts: &SolutionCounts,
    caught: usize,
    rest: &[(&Candidate, Reach)],
    raise: &str,
    out: &mut dyn Write,
) -> io::Result<usize> {
    let mut without_failure = 0;
    let mut unsearched = 0;
    let mut unfinished = 0;
    let mut not_reached = counts.not_reached;
    for &(candidate, reach) in rest {
        let passed = format!("no failure in {}", counted(candidate.inputs_tried, "input"));
        let (count, result) = match reach {
            Reach::NoInputFits => (&mut unsearched, "not searched".to_owned()),
            Reach::NotStarted => (&mut not_reached, "not reached".to_owned()),
            Reach::Short { reached, goal } => {
                (&mut unfinished, format!("{passed}, but only up to size {reached} of {goal}"))
            }
            Reach::EverySize if candidate.is_fully_tested(session) => {
                (&mut without_failure, passed)
            }
            Reach::EverySize => (&mut unfinished, format!("{passed}; no time for all the tests")),
        };
        *count += 1;
        writeln!(out, "{}: {result}", describe(candidate))?;
    }
    for message in &counts.not_built {
        writeln!(out, "{}", printable_line(message.lines().next().unwrap_or_default()))?;
    }
    writeln!(out, "{BOLD}{}{BOLD:#}", counted(counts.all, "solution"))?;
    let rows = [
        (caught, "with a failure in a subtask that is earned"),
        (without_failure, "with no failure found in the subtasks that they earn"),
        (counts.without_points, "with no points to lose"),
        (unsearched, "with points only in subtasks for which no input was generated"),
        (counts.not_built.len(), "not built"),
        (unfinished, &format!("not finished; {raise}")),
        (not_reached, &format!("not reached; {raise}")),
    ];
    write_counts(&rows, out)?;
    Ok(unfinished + not_reached)
}

/// Writes what became of the mutants. Returns how many the search has not finished with.
fn write_mutants(
    session: &Session,
    counts: &MutantCounts,
    caught: usize,
    mut rest: Vec<(&Candidate, Reach)>,
    raise: &str,
    out: &mut dyn Write,
) -> io::Result<usize> {
    rest.sort_by_key(|(candidate, _)| position(candidate));
    let mut survivors = Vec::new();
    let mut unfinished = Vec::new();
    let mut failed = counts.without_points;
    let mut stopped = counts.stopped;
    let mut not_reached = counts.not_reached;
    for (candidate, reach) in rest {
        match (candidate.standing(session), reach) {
            (CandidateStanding::FailsSome, _) if candidate.was_stopped => stopped += 1,
            (CandidateStanding::FailsSome, _) => failed += 1,
            (_, Reach::NotStarted) => not_reached += 1,
            (CandidateStanding::PassesAll, Reach::EverySize) => survivors.push(candidate),
            _ => unfinished.push(candidate),
        }
    }
    write_survivors(&survivors, out)?;
    write_unfinished(session, &unfinished, out)?;
    let mutants = counted(counts.all, "mutant");
    let originals = counts.originals.join(", ");
    writeln!(out, "{BOLD}{mutants}{BOLD:#} of {}", printable_line(&originals))?;
    let too_slow = format!("stopped on a test, at over {SLOWDOWN} times the original's time");
    let rows = [
        (caught, "let through by the tests of a subtask, and caught by a new input"),
        (survivors.len(), "let through by all tests, and perhaps equivalent"),
        (failed, "caught by the tests"),
        (stopped, &too_slow),
        (counts.not_compiled, "not counted: a compile error"),
        (counts.same_binary, "not counted: the same executable as the original or another mutant"),
        (unfinished.len(), &format!("not finished; {raise}")),
        (not_reached, &format!("not reached; {raise}, or try another --seed")),
    ];
    write_counts(&rows, out)?;
    for (why, paths) in &counts.not_mutated {
        writeln!(out, "{}", printable_line(&format!("Not mutated ({why}): {}", paths.join(", "))))?;
    }
    Ok(unfinished.len() + not_reached)
}

fn write_survivors(mutants: &[&Candidate], out: &mut dyn Write) -> io::Result<()> {
    if mutants.is_empty() {
        return Ok(());
    }
    writeln!(out, "{BOLD}Pass all tests, and no input was found; they may be equivalent{BOLD:#}")?;
    for mutant in mutants {
        let tried = counted(mutant.inputs_tried, "input");
        writeln!(out, "  {}  {DIM}({tried}){DIM:#}", describe(mutant))?;
    }
    writeln!(out)
}

fn write_unfinished(
    session: &Session,
    mutants: &[&Candidate],
    out: &mut dyn Write,
) -> io::Result<()> {
    let Some(tests) = mutants.iter().map(|mutant| mutant.tests_done).min() else { return Ok(()) };
    let inputs = mutants.iter().map(|mutant| mutant.inputs_tried).min().unwrap_or(0);
    let all = session.tests.len();
    let inputs = counted(inputs, "input");
    writeln!(
        out,
        "{BOLD}Not finished{BOLD:#}; each passed at least {tests} of {all} tests, and {inputs}"
    )?;
    for mutant in mutants.iter().take(UNFINISHED_SHOWN) {
        writeln!(out, "  {}", describe(mutant))?;
    }
    if mutants.len() > UNFINISHED_SHOWN {
        writeln!(out, "  and {} more", mutants.len() - UNFINISHED_SHOWN)?;
    }
    writeln!(out)
}

fn write_counts(rows: &[(usize, &str)], out: &mut dyn Write) -> io::Result<()> {
    for (count, meaning) in rows.iter().filter(|(count, _)| *count > 0) {
        writeln!(out, "{count:6}  {meaning}")?;
    }
    Ok(())
}

/// What mutants are sorted by. Solutions keep their order.
fn position(candidate: &Candidate) -> Option<(&str, usize, usize)> {
    let change = &candidate.mutant.as_ref()?.change;
    Some((&candidate.path, change.line, change.column))
}

/// A solution's path, or a mutant's place and change.
fn describe(candidate: &Candidate) -> String {
    let Some(mutant) = &candidate.mutant else { return printable_line(&candidate.path) };
    let place = candidate.place();
    let [before, after] = &mutant.change.shown;
    printable_line(&match after.as_str() {
        ";" => format!("{place} `{before}` dropped"),
        _ => format!("{place} `{before}` -> `{after}`"),
    })
}
