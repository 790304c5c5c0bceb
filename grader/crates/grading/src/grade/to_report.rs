//! Scores what was graded, and puts it into the report's types.

use std::path::PathBuf;
use std::time::Duration;

use blake3::Hash;

use super::{Graded, Plan};
use crate::context::Context;
use crate::judge::Judged;
use crate::score::{Score, Scorer};
use crate::submissions::Submitted;
use crate::{hints, run};
use grader_base::error::{Blame, Error, Result};
use grader_base::units::millis;
use grader_base::verdict::Verdict;
use grader_base::{bounds, hash};
use grader_report::{Compile, Submission, SubtaskResult, TaskSummary, TestResult};
use grader_sandbox::Ending;
use grader_task::Call;

/// Its `tests_hash` is left empty, since tests may have to be generated for that.
pub fn task_summary(context: &Context, plan: &Plan, debug: bool) -> Result<TaskSummary> {
    let task = &context.task;
    let limit = context.time_limit();
    let files = hashes_of_files(context)?;
    let rules_hash = |cpu| hash::of_value(&(task.rules_with(cpu), &files)).to_string();
    Ok(TaskSummary {
        name: task.name.clone(),
        max_score: task.max_score(),
        time_limit_ms: limit.cpu.as_millis() as u64,
        time_limit_may_be_longer: !limit.is_exact,
        time_factor: Some(context.engine.time_factor).filter(|factor| *factor != 1.0),
        memory_limit_bytes: task.limits.memory,
        output_limit_bytes: task.limits.output,
        score_precision: task.precision.0,
        partial: plan.tests.count() < task.tests.len(),
        debug,
        tests_hash: String::new(),
        rules_hash: rules_hash(limit.cpu),
        untimed_rules_hash: rules_hash(Duration::ZERO),
    })
}

/// The hashes of the task's files that judging uses, other than the tests. They are the same on
/// every machine.
fn hashes_of_files(context: &Context) -> Result<Vec<Vec<Option<Hash>>>> {
    let (task, mut sources) = (&context.task, Vec::new());
    for call in task.judging_calls() {
        sources.push(vec![Some(context.helper(call)?.sources)]);
    }
    let hash_of = |file: &PathBuf| hash::of_file(file, bounds::TEST_FILE).ok();
    for stub in &task.stubs {
        sources.push(stub.files.iter().map(hash_of).collect());
    }
    let mut folders = Vec::from_iter(task.includes.iter().map(|include| include.files.clone()));
    for folder in task.rules.iter().filter_map(|rule| rule.extras().folder.as_ref()) {
        folders.push(task.package.root.files_below(folder).map_err(Error::task)?);
    }
    for (name, file) in folders.iter().flatten() {
        sources.push(vec![Some(hash::of_value(name)), hash_of(file)]);
    }
    Ok(sources)
}

/// A submission that could not be judged has no score, rather than a zero.
pub(super) fn submission(
    context: &Context,
    plan: &Plan,
    submitted: &Submitted,
    graded: Result<Graded>,
) -> Submission {
    let task = &context.task;
    let mut error = None;
    let graded = graded.unwrap_or_else(|fault| {
        let mut unbuilt =
            Graded { language: submitted.language(context).into(), ..Graded::default() };
        match fault.blame {
            Blame::Submission => unbuilt.build.messages = fault.message,
            _ => error = Some(fault.message),
        }
        unbuilt
    });
    let results: Vec<_> = graded.results.iter().flatten().collect();
    let hints = hints::of(context, submitted, &graded.build, &results);
    let nothing_ran = graded.results.is_empty();
    let mut results = plan.ids.iter().zip(graded.results).peekable();
    let mut tests = Vec::with_capacity(task.tests.len());
    let mut scores = Vec::new();
    for (id, test) in task.tests.iter().enumerate() {
        let judged = results.next_if(|(planned, _)| **planned == id).and_then(|(_, judged)| judged);
        let mut judged = judged.unwrap_or(Judged::new(Verdict::Skipped, String::new()));
        scores.push(judged.score());
        judged.message = submitted.with_own_path(&judged.message);
        if let Some(excerpts) = &mut judged.excerpts {
            excerpts.stderr = submitted.with_own_path(&excerpts.stderr);
        }
        tests.push(test_result(&test.name, plan.is_public[id], judged));
    }
    let mut subtasks = Vec::with_capacity(task.subtasks.len());
    let mut exact_scores = Vec::new();
    let run_grader = &|call: &Call, input: &str| run::printed(context, "grader", call, input);
    let scorer = Scorer { tests: &scores, run_grader };
    for (subtask, names) in task.subtasks.iter().zip(&plan.test_names) {
        let (mut verdict, share) = match scorer.group(subtask) {
            Ok(Score { verdict, share, .. }) => (verdict, share),
            Err(fault) => {
                error.get_or_insert(fault.message);
                (Verdict::JudgeError, 0.0)
            }
        };
        if nothing_ran {
            verdict = if error.is_some() { Verdict::JudgeError } else { Verdict::CompileError };
        }
        let name = subtask.name.clone();
        let points = subtask.points;
        let exact = (verdict != Verdict::JudgeError).then_some(share * points);
        exact_scores.push(exact);
        let score = exact.map(|score| task.precision.round(score));
        subtasks.push(SubtaskResult { name, points, score, verdict, tests: names.clone() });
    }
    let all_scores: Option<Vec<_>> = exact_scores.into_iter().collect();
    Submission {
        path: submitted.path.clone(),
        contestant: submitted.contestant.clone(),
        language: graded.language,
        source_hash: graded.source_hash,
        score: all_scores.map(|scores| task.precision.total(scores)),
        error: error.map(|error| submitted.with_own_path(&error)),
        compile: Compile {
            ok: graded.build.ok,
            log: submitted.with_own_path(&graded.build.messages),
            interface: graded.build.interface.map(|interface| interface.name().to_owned()),
            compiler: graded.build.compiler,
            commands: graded.build.commands,
            remarks: graded.build.remarks,
        },
        subtasks,
        tests,
        hints,
        source: submitted.source(context),
    }
}

fn test_result(name: &str, example: bool, judged: Judged) -> TestResult {
    TestResult {
        name: name.to_owned(),
        example,
        verdict: judged.verdict,
        outcome: judged.outcome,
        cpu_ms: millis(judged.cpu),
        wall_ms: millis(judged.wall),
        memory_bytes: judged.memory,
        message: judged.message,
        exit_code: judged.ending.and_then(Ending::exit_code),
        signal: judged.ending.and_then(Ending::signal_name),
        remeasured: judged.remeasured,
        excerpts: judged.excerpts,
    }
}
