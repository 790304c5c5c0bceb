//! The manifest's `type`, `[checker]`, `[manager]` and named files, as changes to the task's rules.

use toml::Spanned;

use super::Reading;
use super::schema::{self, CheckerKind, FileNames, TaskType};
use crate::layout::cms::{BatchType, batch_rules};
use grader_base::error::Result;
use grader_base::text::Whitespace;
use grader_base::{bounds, paths};
use grader_task::{
    Batch, Call, Checker, Comparison, DEFAULT_RULE, Interactive, KattisProtocol, Port, Protocol,
    Rule, Task, TokenRules, Wiring,
};

const WHITE_DIFF: Checker = Checker::Compare(Comparison::WhiteDiff);

/// Changes the task's rules, and sets `whitespace`, whose default depends on the checker.
pub fn apply(task: &mut Task, reading: &Reading) -> Result<()> {
    let manifest = reading.manifest;
    let is_new = task.rules.is_empty();
    let mut rules = std::mem::take(&mut task.rules);
    if is_new {
        rules.push(Rule::Batch(Batch::new(WHITE_DIFF)));
    }
    for rule in &mut rules {
        change_manager(rule, reading)?;
        change_checker(rule, reading, is_new)?;
        change_files(rule, reading)?;
        change_passes(rule, reading)?;
    }
    if is_new {
        let is_exact =
            matches!(checker_of(&mut rules[0]), Some(Checker::Compare(Comparison::Exact)));
        task.whitespace = if is_exact { Whitespace::Raw } else { Whitespace::Keep };
    }
    task.whitespace = manifest.whitespace.unwrap_or(task.whitespace);
    for checker in rules.iter_mut().filter_map(checker_of) {
        if task.whitespace == Whitespace::Tidy
            && matches!(checker, Checker::Compare(Comparison::WhiteDiff))
        {
            *checker = Checker::Compare(Comparison::TidyWhiteDiff);
        }
    }
    task.rules = rules;
    change_type(task, reading)
}

fn checker_of(rule: &mut Rule) -> Option<&mut Checker> {
    match rule {
        Rule::Batch(batch) => Some(&mut batch.checker),
        Rule::Interactive(interactive) => interactive.then.as_mut(),
    }
}

fn change_type(task: &mut Task, Reading { text, manifest, .. }: &Reading) -> Result<()> {
    let Some(kind) = &manifest.kind else { return Ok(()) };
    let batch_type = match kind.get_ref() {
        TaskType::Batch => Some(BatchType::Batch),
        TaskType::OutputOnly => Some(BatchType::OutputOnly),
        TaskType::BatchAndOutput => Some(BatchType::BatchAndOutput),
        TaskType::Communication => None,
    };
    match (task.default_rule(), batch_type) {
        (Rule::Interactive(_), None) => Ok(()),
        (Rule::Interactive(_), Some(_)) => {
            Err(text.reject(kind, "only a communication task has a [manager]"))
        }
        (Rule::Batch(_), None) => Err(text.reject(kind, "a communication task needs a [manager]")),
        (Rule::Batch(_), Some(_)) if task.tests.iter().any(|test| test.rule != DEFAULT_RULE) => {
            Err(text
                .reject(kind, "this package runs its tests in several ways, so it has no one type"))
        }
        (Rule::Batch(batch), Some(batch_type)) => {
            task.rules = batch_rules(batch_type, batch);
            Ok(())
        }
    }
}

fn change_manager(rule: &mut Rule, Reading { text, manifest, programs }: &Reading) -> Result<()> {
    let Some(table) = &manifest.manager else { return Ok(()) };
    let written = table.get_ref();
    let mut changed = match (&*rule, programs.optional_call(&written.program)?) {
        (Rule::Interactive(old), program) => {
            Interactive { manager: program.unwrap_or(old.manager.clone()), ..old.clone() }
        }
        (Rule::Batch(old), Some(program)) => {
            Interactive { extras: old.extras.clone(), ..Interactive::new(program, Protocol::Cms) }
        }
        (Rule::Batch(_), None) => return Err(text.reject(table, "missing key `program`")),
    };
    changed.protocol = text
        .check(table, |_| protocol(written.kind, written.points_scale, Some(changed.protocol)))?;
    changed.processes =
        text.check(table, |_| bounds::processes(written.processes.unwrap_or(changed.processes)))?;
    changed.wiring = written.io.or(changed.wiring);
    if changed.protocol != Protocol::Cms {
        if changed.processes > 1 || changed.wiring.is_some_and(|wiring| wiring != Wiring::Stdio) {
            return Err(
                text.reject(table, "only the kind `cms` has named pipes, or several processes")
            );
        }
        changed.wiring = Some(Wiring::Stdio);
    }
    *rule = Rule::Interactive(changed);
    Ok(())
}

fn change_checker(
    rule: &mut Rule,
    Reading { text, manifest, programs }: &Reading,
    is_new: bool,
) -> Result<()> {
    let Some(table) = &manifest.checker else { return Ok(()) };
    let program = programs.optional_call(&table.get_ref().program)?;
    let old = checker_of(rule).filter(|_| !is_new);
    let changed = text.check(table, |written| checker(written, program, old.as_deref()))?;
    match rule {
        Rule::Batch(batch) => batch.checker = changed,
        Rule::Interactive(Interactive { protocol: Protocol::Kattis(_), .. }) => {
            return Err(text.reject(table, "a manager of the kind `kattis` is its own checker"));
        }
        Rule::Interactive(interactive) => interactive.then = Some(changed),
    }
    Ok(())
}

/// What is not written stays as in the `old` checker.
fn checker(
    written: &schema::CheckerTable,
    program: Option<Call>,
    old: Option<&Checker>,
) -> Result<Checker, String> {
    use CheckerKind::*;
    let kind = written.kind.or(old.map(Into::into)).ok_or("missing key `kind`")?;
    for tolerance in [written.absolute_tolerance, written.relative_tolerance].into_iter().flatten()
    {
        if kind != Tokens || !tolerance.is_finite() || tolerance < 0.0 {
            return Err("a tolerance is a number from 0 up, for the kind `tokens`".into());
        }
    }
    if kind != Tokens && written.ignore_case.or(written.exact_spacing).is_some() {
        return Err("`ignore_case` and `exact_spacing` are for the kind `tokens`".into());
    }
    check_scale(kind, written.points_scale)?;
    let (old_rules, old_call, old_protocol) = match old {
        Some(Checker::Compare(Comparison::Tokens(rules))) => (*rules, None, None),
        Some(Checker::Program(call, protocol)) => {
            (TokenRules::default(), Some(call.clone()), Some(*protocol))
        }
        _ => Default::default(),
    };
    let misfit = "`cms`, `testlib` and `kattis` need a `program`; others take none";
    Ok(match (kind, program) {
        (WhiteDiff, None) => WHITE_DIFF,
        (Exact, None) => Checker::Compare(Comparison::Exact),
        (Tokens, None) => Checker::Compare(Comparison::Tokens(TokenRules {
            absolute_tolerance: written.absolute_tolerance.or(old_rules.absolute_tolerance),
            relative_tolerance: written.relative_tolerance.or(old_rules.relative_tolerance),
            ignore_case: written.ignore_case.unwrap_or(old_rules.ignore_case),
            exact_spacing: written.exact_spacing.unwrap_or(old_rules.exact_spacing),
        })),
        (WhiteDiff | Exact | Tokens, Some(_)) => return Err(misfit.into()),
        (Cms | Testlib | Kattis, program) => {
            let protocol = protocol(Some(kind), written.points_scale, old_protocol)?;
            Checker::Program(program.or(old_call).ok_or(misfit)?, protocol)
        }
    })
}

fn check_scale(kind: CheckerKind, scale: Option<f64>) -> Result<(), String> {
    let has_scale = matches!(kind, CheckerKind::Testlib | CheckerKind::Kattis);
    if scale.is_some_and(|scale| !has_scale || !scale.is_finite() || scale <= 0.0) {
        return Err("`points_scale` is a positive number, for `testlib` and `kattis`".into());
    }
    Ok(())
}

/// What is not given stays as in the `old` protocol.
pub fn protocol(
    kind: Option<CheckerKind>,
    scale: Option<f64>,
    old: Option<Protocol>,
) -> Result<Protocol, String> {
    let kind = kind.or(old.map(Into::into)).unwrap_or(CheckerKind::Cms);
    check_scale(kind, scale)?;
    match (kind, old) {
        (CheckerKind::Cms, _) => Ok(Protocol::Cms),
        (CheckerKind::Testlib, Some(Protocol::Testlib { scale: old })) => {
            Ok(Protocol::Testlib { scale: scale.or(old) })
        }
        (CheckerKind::Testlib, _) => Ok(Protocol::Testlib { scale }),
        (CheckerKind::Kattis, Some(Protocol::Kattis(old))) => {
            Ok(Protocol::Kattis(KattisProtocol { scale: scale.or(old.scale), ..old }))
        }
        (CheckerKind::Kattis, _) => {
            Ok(Protocol::Kattis(KattisProtocol { scale, ..Default::default() }))
        }
        _ => Err("the kind of a manager is `cms`, `testlib` or `kattis`".into()),
    }
}

fn change_files(rule: &mut Rule, reading: &Reading) -> Result<()> {
    let Reading { text, manifest, .. } = reading;
    let Some(first) = manifest.input_file.as_ref().or(manifest.output_file.as_ref()) else {
        return Ok(());
    };
    let batch = match rule {
        Rule::Batch(batch) => batch,
        Rule::Interactive(_) => {
            return Err(text.reject(first, "a solution that talks to a manager opens no files"));
        }
    };
    batch.input = port(reading, &manifest.input_file)?.unwrap_or(batch.input.clone());
    batch.output = port(reading, &manifest.output_file)?.unwrap_or(batch.output.clone());
    if let (Port::File(inputs), Port::File(outputs)) = (&batch.input, &batch.output)
        && inputs.iter().any(|name| outputs.contains(name))
    {
        return Err(text.reject(first, "the input and the output cannot have one name"));
    }
    Ok(())
}

/// An empty name means the standard stream.
fn port(reading: &Reading, written: &Option<Spanned<FileNames>>) -> Result<Option<Port>> {
    let Some(written) = written else { return Ok(None) };
    let mut names = match written.get_ref() {
        FileNames::One(name) => vec![name.clone()],
        FileNames::Several(names) => names.clone(),
    };
    names.retain(|name| !name.is_empty());
    reading.text.check(written, |_| names.iter().try_for_each(|name| paths::check_name(name)))?;
    Ok(Some(if names.is_empty() { Port::Standard } else { Port::File(names) }))
}

fn change_passes(rule: &mut Rule, Reading { text, manifest, .. }: &Reading) -> Result<()> {
    let Some(passes) = &manifest.passes else { return Ok(()) };
    text.check(passes, |&count| bounds::PASSES.check("the task has", count))?;
    if let Some((_, Protocol::Kattis(protocol))) = rule.judge_mut()
        && let Some(further) = passes.get_ref().checked_sub(1)
    {
        protocol.further_passes = further;
        return Ok(());
    }
    let cause = "this is a number from 1 up, for a checker or manager of the kind `kattis`";
    Err(text.reject(passes, cause))
}
