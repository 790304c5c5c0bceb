//! Which files a program can open, create and remove.

use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::path::{Path, PathBuf};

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
}

/// The files that a program's rules are about. A rule is tied to the kernel's record of its file,
/// which a 9p mount makes anew unless the file is open. So they are held while the program runs.
pub type HeldFiles = Vec<PathFd>;

impl Policy {
    pub fn new(abi: u32, system: &[PathBuf]) -> io::Result<Self> {
        let readable = system.iter().filter_map(|path| PathFd::new(path).ok());
        let mut everyone: Vec<_> = readable.map(|file| (file, READ)).collect();
        everyone.push((open(Path::new("/dev/null"))?, READ | WRITE));
        Ok(Self { abi: ABI::from(abi as i32), everyone })
    }

    /// `opens_stdin` is false for a program that is handed a copy of its input.
    pub fn ruleset(
        &self,
        spec: &Spec,
        opens_stdin: bool,
        held: &mut HeldFiles,
    ) -> io::Result<OwnedFd> {
        let mut rules = self.deny_all().map_err(io::Error::other)?;
        for (file, access) in &self.everyone {
            rules = self.allow(rules, file, *access)?;
        }
        // Standard input and output are here so that /dev/stdin and /dev/stdout work.
        let stdin = spec.stdin.iter().filter(|_| opens_stdin);
        let reads = spec.reads.iter().chain(stdin).map(|path| (path, READ));
        let writes = spec.writes.iter().chain(&spec.stdout).map(|path| (path, WRITE));
        let scratch = match spec.role {
            Role::Tool => KEEP_FILES | KEEP_TREES,
            _ if spec.may_make_files => KEEP_FILES,
            _ => AccessFs::ReadDir.into(),
        };
        for (path, access) in reads.chain(writes).chain([(&spec.workdir, scratch)]) {
            let file = open(path)?;
            rules = self.allow(rules, &file, access)?;
            held.push(file);
        }
        Option::from(rules).ok_or_else(|| io::Error::other("Landlock is not available"))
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

fn open(path: &Path) -> io::Result<PathFd> {
    PathFd::new(path).map_err(io::Error::other)
}
