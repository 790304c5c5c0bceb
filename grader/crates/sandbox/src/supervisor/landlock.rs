//! Which files a program can open, create and remove.

use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use landlock::{
    ABI, Access, AccessFs, BitFlags, PathBeneath, PathFd, Ruleset, RulesetAttr, RulesetCreated,
    RulesetCreatedAttr, Scope, make_bitflags,
};

use crate::{Role, Spec};

/// The first version that keeps signals inside the sandbox. Later ones add nothing that we need.
pub const SCOPES_SIGNALS: u32 = 6;

const READ: BitFlags<AccessFs> = make_bitflags!(AccessFs::{Execute | ReadFile | ReadDir});
const WRITE: BitFlags<AccessFs> = make_bitflags!(AccessFs::{WriteFile | Truncate});
const KEEP_FILES: BitFlags<AccessFs> =
    make_bitflags!(AccessFs::{ReadFile | ReadDir | WriteFile | Truncate | MakeReg | RemoveFile});
const KEEP_TREES: BitFlags<AccessFs> =
    make_bitflags!(AccessFs::{Execute | MakeDir | RemoveDir | MakeSym | Refer});

/// The version to use; 0 if the kernel has none.
pub fn abi(newest: Option<u32>) -> u32 {
    const ASK_VERSION: u32 = 1;
    // SAFETY: with this flag the call reads no memory.
    let version =
        unsafe { libc::syscall(libc::SYS_landlock_create_ruleset, 0usize, 0usize, ASK_VERSION) };
    u32::try_from(version).unwrap_or(0).min(newest.unwrap_or(u32::MAX)).min(SCOPES_SIGNALS)
}

pub struct Policy {
    abi: ABI,
    everyone: Vec<(PathFd, BitFlags<AccessFs>)>,
    /// The last rules that can serve again, with what they grant. Test after test has the same.
    last: Option<(Vec<Grant>, Rc<Rules>)>,
}

#[derive(PartialEq)]
struct Grant {
    path: PathBuf,
    /// The device and the inode of its file.
    file: (u64, u64),
    access: BitFlags<AccessFs>,
}

/// What one program may do with files.
pub struct Rules {
    pub ruleset: OwnedFd,
    /// A rule is tied to the kernel's record of its file, which a 9p mount makes anew unless the
    /// file is open. So the files are held while the program runs.
    _files: Vec<PathFd>,
}

impl Policy {
    pub fn new(abi: u32, system: &[PathBuf]) -> io::Result<Self> {
        let readable = system.iter().filter_map(|path| PathFd::new(path).ok());
        let mut everyone: Vec<_> = readable.map(|file| (file, READ)).collect();
        everyone.push((open(Path::new("/dev/null"))?, READ | WRITE));
        Ok(Self { abi: ABI::from(abi as i32), everyone, last: None })
    }

    /// `opens_stdin` is false for a program that is handed a copy of its input.
    pub fn rules(&mut self, spec: &Spec, opens_stdin: bool) -> io::Result<Rc<Rules>> {
        let grants = grants(spec, opens_stdin)?;
        // The child of a runtime adds rules of its own.
        if spec.has_runtime {
            return self.make_rules(&grants);
        }
        let rules = match self.last.take() {
            Some((last, rules)) if last == grants => rules,
            _ => self.make_rules(&grants)?,
        };
        self.last = Some((grants, rules.clone()));
        Ok(rules)
    }

    fn make_rules(&self, grants: &[Grant]) -> io::Result<Rc<Rules>> {
        let mut rules = self.deny_all().map_err(io::Error::other)?;
        for (file, access) in &self.everyone {
            rules = self.allow(rules, file, *access)?;
        }
        let mut files = Vec::new();
        for Grant { path, access, .. } in grants {
            let file = open(path)?;
            rules = self.allow(rules, &file, *access)?;
            files.push(file);
        }
        let ruleset = Option::from(rules).ok_or(io::Error::other("Landlock is not available"))?;
        Ok(Rc::new(Rules { ruleset, _files: files }))
    }

    fn deny_all(&self) -> Result<RulesetCreated, landlock::RulesetError> {
        let rules = Ruleset::default().handle_access(AccessFs::from_all(self.abi))?;
        match Scope::from_all(self.abi) {
            scopes if scopes.is_empty() => rules.create(),
            scopes => rules.scope(scopes)?.create(),
        }
    }

    fn allow(
        &self,
        rules: RulesetCreated,
        file: impl AsFd,
        access: BitFlags<AccessFs>,
    ) -> io::Result<RulesetCreated> {
        let rule = PathBeneath::new(file, access & AccessFs::from_all(self.abi));
        rules.add_rule(rule).map_err(io::Error::other)
    }
}

fn grants(spec: &Spec, opens_stdin: bool) -> io::Result<Vec<Grant>> {
    // Standard input and output are here so that /dev/stdin and /dev/stdout work.
    let stdin = spec.stdin.iter().filter(|_| opens_stdin);
    let reads = spec.reads.iter().chain(stdin).map(|path| (path, READ));
    let writes = spec.writes.iter().chain(&spec.stdout).map(|path| (path, WRITE));
    let scratch = match spec.role {
        Role::Tool => KEEP_FILES | KEEP_TREES,
        _ if spec.may_make_files => KEEP_FILES,
        _ => AccessFs::ReadDir.into(),
    };
    let mut grants = Vec::new();
    for (path, access) in reads.chain(writes).chain([(&spec.workdir, scratch)]) {
        let named = |error| io::Error::other(format!("{}: {error}", path.display()));
        let file = path.metadata().map_err(named)?;
        grants.push(Grant { path: path.clone(), file: (file.dev(), file.ino()), access });
    }
    Ok(grants)
}

fn open(path: &Path) -> io::Result<PathFd> {
    PathFd::new(path).map_err(io::Error::other)
}
