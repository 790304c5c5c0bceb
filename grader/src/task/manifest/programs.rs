//! The manifest's programs: model, helpers, checker, manager and stubs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use toml::Spanned;

use super::schema::{self, CheckerKind, Manifest};
use super::source::Source;
use crate::bounds;
use crate::error::Result;
use crate::task::{
    Call, Checker, Comparison, Helper, Kind, Manager, Protocol, Stub, Task, Tolerance, paths,
};
use crate::text::Words;

/// Returns the validator, which the subtasks share.
pub fn add(task: &mut Task, source: &Source, manifest: &Manifest) -> Result<Option<Call>> {
    let root = task.root.clone();
    let mut programs = Programs { root: &root, source, named: BTreeMap::new() };
    for (name, program) in &manifest.program {
        let helper = programs.helper(task, name.get_ref(), program)?;
        programs.named.insert(name.get_ref(), helper);
    }
    let call = |words: &Option<Spanned<Words>>| {
        words.as_ref().map(|words| programs.call(words)).transpose()
    };
    task.model = call(&manifest.model)?;
    task.generator = call(&manifest.generator)?;
    task.shrinker = call(&manifest.shrinker)?;
    task.kind = programs.kind(manifest)?;
    if let Some(checker) = &manifest.checker {
        let program = call(&checker.get_ref().program)?;
        task.checker = source.check(checker, |checker| make_checker(checker, program))?;
    }
    for stub in &manifest.stub {
        if stub.files.is_empty() {
            return Err(source.reject(&stub.language, "a stub needs at least one file"));
        }
        let language =
            source.check(&stub.language, |name| task.languages.named(name))?.name.clone();
        task.stubs.push(Stub { language, files: programs.paths(&stub.files, true)? });
    }
    call(&manifest.validator)
}

struct Programs<'a> {
    root: &'a Path,
    source: &'a Source,
    named: BTreeMap<&'a str, Helper>,
}

impl Programs<'_> {
    fn path(&self, path: &Spanned<String>, must_exist: bool) -> Result<PathBuf> {
        self.source.check(path, |path| match must_exist {
            true => paths::existing(self.root, path),
            false => paths::inside(self.root, path),
        })
    }

    fn paths(&self, paths: &[Spanned<String>], must_exist: bool) -> Result<Vec<PathBuf>> {
        paths.iter().map(|path| self.path(path, must_exist)).collect()
    }

    fn helper(&self, task: &Task, name: &str, program: &schema::Program) -> Result<Helper> {
        let checked = |value: &Option<Spanned<String>>,
                       check: &dyn Fn(&str) -> Result<(), String>| {
            let checked = |value| {
                self.source.check(value, |text: &String| check(text).map(|()| text.clone()))
            };
            value.as_ref().map(checked).transpose()
        };
        let must_exist = program.installed.is_none();
        Ok(Helper {
            name: Some(name.to_owned()),
            source: self.path(&program.source, must_exist)?,
            language: checked(&program.language, &|name| task.languages.named(name).map(drop))?,
            files: self.paths(&program.files, must_exist)?,
            flags: program.flags.0.clone(),
            installed: checked(&program.installed, &paths::check_name)?,
        })
    }

    /// The first word is a `[program.NAME]`, or else a file of the task.
    fn call(&self, words: &Spanned<Words>) -> Result<Call> {
        self.source.check(words, |words| {
            let (first, args) = words.0.split_first().ok_or("the command is empty")?;
            let helper = match self.named.get(first.as_str()) {
                Some(helper) => helper.clone(),
                None => Helper { source: paths::existing(self.root, first)?, ..Helper::default() },
            };
            Ok(Call { helper, args: args.to_vec() })
        })
    }

    fn kind(&self, manifest: &Manifest) -> Result<Kind> {
        let declared = manifest.kind.as_ref().map(|kind| (kind, *kind.get_ref()));
        match (declared, &manifest.manager) {
            (None | Some((_, schema::Kind::Communication)), Some(manager)) => {
                let schema::Manager { program, processes, io } = manager.get_ref();
                Ok(Kind::Communication(Manager {
                    call: self.call(program)?,
                    processes: self
                        .source
                        .check(manager, |_| bounds::processes(processes.unwrap_or(1)))?,
                    io: *io,
                    writes_transcript: manifest.checker.is_some(),
                }))
            }
            (Some((kind, schema::Kind::Communication)), None) => {
                Err(self.source.reject(kind, "a communication task needs a [manager]"))
            }
            (Some((kind, _)), Some(_)) => {
                Err(self.source.reject(kind, "only a communication task has a [manager]"))
            }
            (None | Some((_, schema::Kind::Batch)), None) => Ok(Kind::Batch),
            (Some((_, schema::Kind::OutputOnly)), None) => Ok(Kind::OutputOnly),
            (Some((_, schema::Kind::BatchAndOutput)), None) => Ok(Kind::BatchAndOutput),
        }
    }
}

fn make_checker(checker: &schema::Checker, program: Option<Call>) -> Result<Checker, String> {
    use CheckerKind::*;
    let &schema::Checker {
        kind,
        absolute_tolerance: absolute,
        relative_tolerance: relative,
        points_scale: scale,
        ..
    } = checker;
    let mut tolerances = [absolute, relative].into_iter().flatten();
    if tolerances.any(|tolerance| kind != Tokens || !(0.0..f64::INFINITY).contains(&tolerance)) {
        return Err("a tolerance is a number from 0 up, for the kind `tokens`".into());
    }
    if scale.is_some_and(|scale| {
        !matches!(kind, Testlib | Kattis) || !scale.is_finite() || scale <= 0.0
    }) {
        return Err(
            "`points_scale` is a positive number, for the kinds `testlib` and `kattis`".into()
        );
    }
    Ok(match (kind, program) {
        (WhiteDiff, None) => Checker::Compare(Comparison::WhiteDiff),
        (Exact, None) => Checker::Compare(Comparison::Exact),
        (Tokens, None) => Checker::Compare(Comparison::Tokens(Tolerance { absolute, relative })),
        (Cms, Some(call)) => Checker::Program(call, Protocol::Cms),
        (Testlib, Some(call)) => Checker::Program(call, Protocol::Testlib { scale }),
        (Kattis, Some(call)) => Checker::Program(call, Protocol::Kattis { scale }),
        _ => {
            return Err(
                "the kinds `cms`, `testlib` and `kattis` need a `program`; the others take none"
                    .into(),
            );
        }
    })
}
