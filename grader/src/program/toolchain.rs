//! A language's tools as they are on this machine.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use blake3::Hash;

use super::tools;
use crate::digest;
use crate::error::{Blame, Cannot, Error, Result};
use crate::files::folder_of;
use crate::language::Language;
use crate::sandbox::{Limits, Role, Sandbox, Spec};
use crate::text::Words;
use crate::units::Bytes;

/// CMS's limits for each command of a contestant's build.
pub const COMPILE_LIMITS: Limits =
    Limits { cpu: Duration::from_secs(10), memory: Bytes::mib(512), output: Bytes::mib(512) };

pub struct Toolchain {
    pub language: Language,
    pub tool: PathBuf,
    /// The first line of the tool's version text.
    pub version: String,
    /// Changes when the row or the tool does.
    key: Hash,
    pub reads: Vec<PathBuf>,
    bin: PathBuf,
}

/// What the placeholders of a command stand for, besides `{tool}` and `{bin}`.
#[derive(Default)]
pub struct Blanks<'a> {
    pub flags: &'a [String],
    pub words: &'a [(&'a str, &'a str)],
}

impl Toolchain {
    pub fn find(sandbox: &Sandbox, language: &Language) -> Result<Self> {
        let tool = find(language, &language.tool)?;
        let real = tool.canonicalize().cannot(Blame::Machine, "read", &tool)?;
        let file = real.metadata().cannot(Blame::Machine, "read", &real)?;
        let mut reads = tools::installation(&tool);
        reads.extend(language.reads.iter().flat_map(|pattern| tools::expand(pattern)));
        let mut toolchain = Self {
            language: language.clone(),
            tool,
            version: String::new(),
            key: blake3::hash(b""),
            reads: sandbox.without_secrets(&reads),
            bin: folder_of(&real).to_owned(),
        };
        toolchain.version = toolchain.ask_version(sandbox)?;
        let scripts: Vec<_> = language.scripts().collect();
        let identity = (
            real.to_string_lossy(),
            file.len(),
            file.mtime(),
            file.mtime_nsec(),
            &toolchain.version,
        );
        toolchain.key = digest::of_value(&(env!("CARGO_PKG_VERSION"), language, scripts, identity));
        Ok(toolchain)
    }

    fn ask_version(&self, sandbox: &Sandbox) -> Result<String> {
        if self.language.version.0.is_empty() {
            return Ok(self.language.tool.clone());
        }
        let mut cell = sandbox.cell()?;
        let argv = self.command(&self.language.version, &Blanks::default())?;
        let spec = self.spec(sandbox, argv, &cell.folder("build")?, COMPILE_LIMITS);
        match cell.run(spec)? {
            run if run.succeeded() => {
                Ok(run.stderr.lines().next().unwrap_or_default().trim().to_owned())
            }
            run => Err(Error::machine(format!(
                "{}, asked for its version, {}",
                self.tool.display(),
                run.explain()
            ))),
        }
    }

    /// Names the build of the sources with this hash.
    pub fn key(&self, sources: Hash) -> Hash {
        digest::of_value(&(self.key, sources))
    }

    /// Fills in a command of the row. A word that comes out empty is dropped.
    pub fn command(&self, template: &Words, blanks: &Blanks) -> Result<Vec<String>> {
        let (tool, bin) = (self.tool.to_string_lossy(), self.bin.to_string_lossy());
        let own = [("{tool}", &*tool), ("{bin}", &*bin)];
        let fill = |word: &String| match word.as_str() {
            "{flags}" => blanks.flags.to_vec(),
            _ => vec![
                own.iter()
                    .chain(blanks.words)
                    .fold(word.clone(), |word, (name, value)| word.replace(name, value)),
            ],
        };
        let mut argv: Vec<_> =
            template.0.iter().flat_map(fill).filter(|word| !word.is_empty()).collect();
        if let Some(first) = argv.first_mut().filter(|first| !first.contains('/')) {
            *first = find(&self.language, first)?.to_string_lossy().into_owned();
        }
        Ok(argv)
    }

    pub fn spec(
        &self,
        sandbox: &Sandbox,
        argv: Vec<String>,
        workdir: &Path,
        limits: Limits,
    ) -> Spec {
        let mut reads = self.reads.clone();
        if let Some(command) = argv.first().map(Path::new).filter(|command| command.is_absolute()) {
            reads.extend(sandbox.without_secrets(&tools::installation(command)));
        }
        let workdir = workdir.to_owned();
        Spec {
            argv,
            workdir,
            stdin: None,
            stdout: None,
            reads,
            writes: Vec::new(),
            role: Role::Tool,
            limits,
        }
    }
}

fn find(language: &Language, command: &str) -> Result<PathBuf> {
    tools::find(command).ok_or_else(|| {
        let how = match language.install.as_str() {
            "" => String::new(),
            install => format!("; get it with: {install}"),
        };
        Error::machine(format!(
            "{} needs `{command}`, which is not on the PATH{how}",
            language.title
        ))
    })
}
