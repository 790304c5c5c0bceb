//! Mutants of the task's accepted solutions, as candidates.
//!
//! A mutant starts as a part of a [`Combined`] program, if it can. It is built by itself only when
//! an input is found for it, or before it runs on the large tests.

mod change;
mod combined;
mod mutant;
mod original;
mod parse;
mod rules;

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use rayon::prelude::*;

pub use mutant::{Mutant, MutantBuild};

use super::candidate::{Candidate, CandidateStanding};
use super::session::Session;
use super::{Counts, Supply};
use crate::search::Deadline;
use change::{Change, Form};
use combined::{Combined, Numbered};
use grader_base::error::{Blame, Cannot, Error, Result};
use grader_base::files;
use grader_base::sync::Memo;
use grader_engine::Program;
use original::{Compiled, Unmutated};

/// The share of the time that may go into building the accepted solutions.
const ORIGINALS: f64 = 0.3;
/// How many mutants are tested before a short search.
const GROUP: usize = 48;
/// How many mutants share a build. More would bring it near the compiler's time limit.
const COMBINED: usize = 200;
/// How often a combined program is built, each time without the changes that gave errors.
const COMBINED_ATTEMPTS: usize = 4;

#[derive(Clone, Default)]
pub struct MutantCounts {
    /// The solutions that were mutated.
    pub originals: Vec<String>,
    /// The accepted solutions that were not, by the reason.
    pub not_mutated: BTreeMap<String, Vec<String>>,
    pub all: usize,
    pub not_compiled: usize,
    /// Those that gave the executable of their original, or of an earlier mutant.
    pub same_binary: usize,
    /// Those that the tests left without points.
    pub without_points: usize,
    /// The same, for those that were stopped before the time limit.
    pub stopped: usize,
    pub not_reached: usize,
}

pub struct Mutants<'a> {
    session: &'a Session<'a>,
    originals: Vec<Arc<Unmutated>>,
    /// In the order in which they are tried, each with the index of its original.
    changes: Vec<(usize, Change)>,
    next: usize,
    /// The numbers of the changes in each combined program, all of one original.
    combinations: Vec<Vec<usize>>,
    combined: Memo<usize, Result<Option<Arc<CombinedBuild>>>>,
    counts: MutantCounts,
}

struct CombinedBuild {
    program: Program,
    /// The numbers of the changes that it has.
    numbers: BTreeSet<usize>,
}

impl<'a> Mutants<'a> {
    pub fn new(session: &'a Session<'a>) -> Result<Self> {
        session.context.progress().stage("Checking the accepted solutions", 0);
        let mut counts = MutantCounts::default();
        let mut originals = Vec::new();
        let mut changes = Vec::new();
        for (path, result) in build_originals(session) {
            match result {
                Ok(original) => {
                    for change in parse::changes(&original.source)? {
                        changes.push((originals.len(), change));
                    }
                    counts.originals.push(original.name.clone());
                    originals.push(Arc::new(original));
                }
                Err(error) if error.blame == Blame::Machine => return Err(error),
                Err(error) => {
                    let paths = counts.not_mutated.entry(error.message).or_default();
                    paths.push(path.display().to_string());
                }
            }
        }
        if originals.is_empty() {
            let mut message = "the task has no accepted solution to mutate".to_owned();
            for (why, paths) in &counts.not_mutated {
                message += &format!(" ({}: {why})", paths.join(", "));
            }
            return Err(Error::usage(format!(
                "{message}; name solutions: grader harden SOLUTION..."
            )));
        }
        change::order(&mut changes, session.request.seed);
        counts.all = changes.len();
        counts.not_reached = changes.len();
        let mut by_original = vec![Vec::new(); originals.len()];
        for (number, (original, change)) in changes.iter().enumerate() {
            if change.form != Form::Fixed {
                by_original[*original].push(number);
            }
        }
        let combinations =
            by_original.iter().flat_map(|all| all.chunks(COMBINED)).map(Vec::from).collect();
        let combined = Memo::default();
        Ok(Self { session, originals, changes, next: 0, combinations, combined, counts })
    }

    /// The mutant after the small tests. `None` if there was no time for it.
    fn start(&self, number: usize, deadline: Deadline) -> Result<Option<Candidate>> {
        if deadline.has_passed() {
            return Ok(None);
        }
        let program = self.in_combined_program(number, deadline)?;
        let needs_own_build = program.is_none();
        let mut candidate = self.candidate(number, program);
        if needs_own_build {
            if deadline.has_passed() {
                return Ok(None);
            }
            candidate.build_alone(self.session)?;
        }
        candidate.run_tests(self.session, self.session.small_tests(), self.session.search.end);
        Ok(Some(candidate))
    }

    fn candidate(&self, number: usize, program: Option<Program>) -> Candidate {
        let (original, change) = &self.changes[number];
        let original = self.originals[*original].clone();
        let mut candidate = Candidate::new(self.session, original.name.clone(), program);
        candidate.mutant = Some(Mutant::new(self.session, original, change.clone()));
        candidate
    }

    fn combination_of(&self, number: usize) -> Option<usize> {
        self.combinations.iter().position(|combination| combination.binary_search(&number).is_ok())
    }

    /// The combined program under the name that makes it act as this mutant, if there is one.
    fn in_combined_program(&self, number: usize, deadline: Deadline) -> Result<Option<Program>> {
        let Some(combination) = self.combination_of(number) else { return Ok(None) };
        let build =
            self.combined.get(&combination, || self.build_combined(combination, deadline))?;
        let Some(build) = build.filter(|build| build.numbers.contains(&number)) else {
            return Ok(None);
        };
        let mut program = build.program.clone();
        let Some(executable) = program.command.first_mut() else { return Ok(None) };
        let link = Path::new(executable).with_file_name(number.to_string());
        std::os::unix::fs::symlink(&executable, &link).cannot(Blame::Machine, "create", &link)?;
        *executable = link.to_string_lossy().into_owned();
        Ok(Some(program))
    }

    /// Builds one combined program. `None` if it cannot be built, or does not act as the original
    /// when it has no number.
    fn build_combined(
        &self,
        combination: usize,
        deadline: Deadline,
    ) -> Result<Option<Arc<CombinedBuild>>> {
        let session = self.session;
        let first = self.combinations[combination][0];
        let original = &self.originals[self.changes[first].0];
        let mut numbers = BTreeSet::from_iter(self.combinations[combination].iter().copied());
        for _ in 0..COMBINED_ATTEMPTS {
            if deadline.has_passed() {
                break;
            }
            session.show(&format!(
                "building {} mutants of {} at once",
                numbers.len(),
                original.name
            ));
            let changes: Vec<Numbered> = numbers.iter().map(|&n| (n, &self.changes[n].1)).collect();
            let combined = Combined::new(&original.source, &changes);
            match original.build_changed(session, &combined.text, &session.search.new_path())? {
                Compiled::Program(program, _) => {
                    let program = *program;
                    let mut unchanged = self.candidate(first, Some(program.clone()));
                    unchanged.run_tests(session, session.small_tests(), deadline);
                    let is_right = unchanged.standing(session) != CandidateStanding::FailsSome;
                    return Ok(is_right.then(|| Arc::new(CombinedBuild { program, numbers })));
                }
                Compiled::Error(messages) => {
                    let blamed = combined.blamed(&messages);
                    if blamed.is_empty() {
                        break;
                    }
                    numbers.retain(|number| !blamed.contains(number));
                }
            }
        }
        Ok(None)
    }
}

/// Builds the accepted solutions, and returns them in their order, each with its path. Once their
/// share of the time is over and one is ready, the others are left out.
fn build_originals(session: &Session) -> Vec<(PathBuf, Result<Unmutated>)> {
    let deadline = session.deadline_from_now(ORIGINALS);
    let has_one = AtomicBool::new(false);
    let accepted = original::accepted(&session.context.task).into_iter().enumerate();
    let mut results: Vec<_> = accepted
        .par_bridge()
        .map(|(index, each)| {
            let path = files::shorten(&each.path);
            if deadline.has_passed() && has_one.load(SeqCst) {
                return (index, path, Err(Error::usage("no time; raise --time")));
            }
            let original = Unmutated::new(session, each);
            has_one.fetch_or(original.is_ok(), SeqCst);
            (index, path, original)
        })
        .collect();
    results.sort_by_key(|(index, ..)| *index);
    results.into_iter().map(|(_, path, original)| (path, original)).collect()
}

impl Supply for Mutants<'_> {
    fn next_group(&mut self, deadline: Deadline) -> Result<Option<Vec<Candidate>>> {
        let numbers = self.next..self.changes.len().min(self.next + GROUP);
        if numbers.is_empty() {
            return Ok(None);
        }
        self.next = numbers.end;
        // The builds are started together. Otherwise all threads would wait for the same one.
        let combinations =
            BTreeSet::from_iter(numbers.clone().filter_map(|number| self.combination_of(number)));
        combinations.into_iter().par_bridge().try_for_each(|combination| {
            self.combined.get(&combination, || self.build_combined(combination, deadline)).map(drop)
        })?;
        // The threads take the mutants in order, so that those which are not reached are the last.
        let mut results: Vec<_> =
            numbers.par_bridge().map(|number| (number, self.start(number, deadline))).collect();
        results.sort_by_key(|(number, _)| *number);
        let mut candidates = Vec::new();
        for (_, result) in results {
            candidates.extend(result?);
        }
        self.counts.not_reached -= candidates.len();
        self.drop_settled(&mut candidates);
        Ok(Some(candidates))
    }

    fn drop_settled(&mut self, candidates: &mut Vec<Candidate>) {
        let mut binaries: HashSet<_> = self.originals.iter().map(|each| each.binary).collect();
        // Of mutants with the same executable, one that was caught is kept.
        candidates.sort_by_key(|candidate| !candidate.is_caught());
        candidates.retain(|candidate| {
            let count = match candidate.mutant.as_ref().map(|mutant| mutant.build) {
                Some(MutantBuild::DoesNotCompile) => &mut self.counts.not_compiled,
                Some(MutantBuild::Own(binary)) if !binaries.insert(binary) => {
                    &mut self.counts.same_binary
                }
                _ if candidate.may_earn_something() => return true,
                _ if candidate.was_stopped => &mut self.counts.stopped,
                _ => &mut self.counts.without_points,
            };
            *count += 1;
            false
        });
    }

    fn counts(&self) -> Counts {
        Counts::Mutants(self.counts.clone())
    }
}
