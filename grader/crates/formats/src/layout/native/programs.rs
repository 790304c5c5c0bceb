//! The manifest's commands and stubs, with their paths checked.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use toml::Spanned;

use super::schema::{self, Manifest};
use super::settings::language_name;
use super::text::ManifestText;
use grader_base::error::Result;
use grader_base::files::name_of;
use grader_base::paths::{self, Root};
use grader_base::text::Words;
use grader_task::{Call, Helper, Include, Stub, Task};

pub struct Programs<'a> {
    root: Root,
    text: &'a ManifestText,
    /// The `[program.NAME]` tables.
    named: BTreeMap<String, Arc<Helper>>,
}

impl<'a> Programs<'a> {
    pub fn read(task: &Task, text: &'a ManifestText, manifest: &Manifest) -> Result<Self> {
        let mut programs = Self { root: task.package.root.clone(), text, named: BTreeMap::new() };
        for (name, program) in &manifest.program {
            if let Some(command) = &program.installed {
                text.check(command, |name| paths::check_name(name))?;
            }
            let must_exist = program.installed.is_none();
            let helper = Helper {
                name: Some(name.get_ref().clone()),
                source: programs.path(&program.source, must_exist)?,
                language: language_name(task, text, &program.language)?,
                files: programs.paths(&program.files, must_exist)?,
                flags: program.flags.clone().unwrap_or_default().0,
                installed: program.installed.clone().map(Spanned::into_inner),
            };
            programs.named.insert(name.get_ref().clone(), Arc::new(helper));
        }
        Ok(programs)
    }

    /// Sets the task's jury programs, statement, stubs and included files.
    pub fn apply(&self, task: &mut Task, manifest: &Manifest) -> Result<()> {
        let jury = &mut task.jury;
        jury.model = self.optional_call(&manifest.model)?.or(jury.model.take());
        jury.generator = self.optional_call(&manifest.generator)?.or(jury.generator.take());
        jury.shrinker = self.optional_call(&manifest.shrinker)?.or(jury.shrinker.take());
        task.package.statement =
            self.named_files(manifest.statement.as_deref().unwrap_or_default())?;
        task.package.attachments =
            self.named_files(manifest.attachments.as_deref().unwrap_or_default())?;
        if let Some(stubs) = &manifest.stub {
            task.stubs = stubs.iter().map(|stub| self.stub(task, stub)).collect::<Result<_>>()?;
        }
        if let Some(includes) = &manifest.include {
            task.includes =
                includes.iter().map(|each| self.include(task, each)).collect::<Result<_>>()?;
        }
        Ok(())
    }

    /// The first word is a `[program.NAME]`, or else a file of the task.
    pub fn call(&self, words: &Spanned<Words>) -> Result<Call> {
        self.text.check(words, |words| {
            let (first, args) = words.0.split_first().ok_or("the command is empty")?;
            match self.named.get(first) {
                Some(helper) => Ok(Call::from(helper.clone()).with_args(args)),
                None => Ok(Call::of(self.root.existing(first)?).with_args(args)),
            }
        })
    }

    pub fn optional_call(&self, words: &Option<Spanned<Words>>) -> Result<Option<Call>> {
        words.as_ref().map(|words| self.call(words)).transpose()
    }

    fn include(&self, task: &Task, include: &schema::IncludeTable) -> Result<Include> {
        let language = language_name(task, self.text, &include.language)?;
        Ok(Include { language, files: self.named_files(&include.files)? })
    }

    /// A folder stands for what is in it.
    fn named_files(&self, paths: &[Spanned<String>]) -> Result<Vec<(String, PathBuf)>> {
        let mut files = Vec::new();
        for written in paths {
            let path = self.path(written, true)?;
            if path.is_dir() {
                files.extend(self.text.check(written, |_| self.root.files_below(&path))?);
            } else {
                files.push((name_of(&path), path));
            }
        }
        Ok(files)
    }

    fn stub(&self, task: &Task, stub: &schema::StubTable) -> Result<Stub> {
        if stub.files.is_empty() {
            return Err(self.text.reject(&stub.language, "a stub needs at least one file"));
        }
        let language = self.text.check(&stub.language, |name| task.languages.named(name))?;
        Ok(Stub { language: language.name.clone(), files: self.paths(&stub.files, true)? })
    }

    pub fn path(&self, path: &Spanned<String>, must_exist: bool) -> Result<PathBuf> {
        self.text.check(path, |path| {
            if must_exist { self.root.existing(path) } else { self.root.inside(path) }
        })
    }

    fn paths(&self, paths: &[Spanned<String>], must_exist: bool) -> Result<Vec<PathBuf>> {
        paths.iter().map(|path| self.path(path, must_exist)).collect()
    }
}
