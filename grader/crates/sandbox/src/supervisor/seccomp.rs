//! Two system call filters. The long one is costly to install, so the supervisor takes it once and
//! its children inherit it; each child adds a short one against what only the supervisor may do.

use std::collections::BTreeMap;
use std::io;

use libc::{c_long, sock_filter};
use rustix::process::Pid;
use seccompiler::SeccompCmpArgLen::Dword;
use seccompiler::SeccompCmpOp::{self, Eq, MaskedEq, Ne};
use seccompiler::{BpfProgram, SeccompAction, SeccompCondition, SeccompFilter, SeccompRule};

use super::{checked, landlock, own_calls, syscalls};
use crate::{Protection, Role, Spec};

/// A call matches if it has no rules, or if all the conditions of any one of them hold.
pub type SyscallRules = BTreeMap<c_long, Vec<SeccompRule>>;

/// Installs the long filter. A call that it does not list fails with ENOSYS, which libraries take as
/// a reason to try an older one.
pub fn allow_only_the_ordinary() -> io::Result<()> {
    let mut allowed = always([syscalls::ORDINARY, syscalls::FORKING, syscalls::RESHAPING].concat());
    // Landlock before version 3 does not see a file being truncated by a read-only open.
    for &(call, flags) in syscalls::OPENING {
        let modes = [
            (libc::O_TRUNC, 0),
            (libc::O_ACCMODE, libc::O_WRONLY),
            (libc::O_ACCMODE, libc::O_RDWR),
        ];
        let rules = modes.map(|(mask, value)| rule(&[(flags, MaskedEq(mask as u64), value)]));
        allowed.insert(call, rules.into_iter().collect::<io::Result<_>>()?);
    }
    allowed.insert(libc::SYS_fcntl, one_of(1, syscalls::FCNTL_COMMANDS)?);
    allowed.insert(libc::SYS_ioctl, one_of(1, &syscalls::IOCTL_REQUESTS.map(|ask| ask as i32))?);
    let by_supervisor = own_calls::condition(Eq).and_then(|secret| SeccompRule::new(vec![secret]));
    let by_supervisor = by_supervisor.map_err(io::Error::other)?;
    allowed.extend(own_calls::RESERVED.map(|call| (call, vec![by_supervisor.clone()])));
    allowed.insert(libc::SYS_prlimit64, one_of(0, &[0])?);
    apply(&compile(allowed, SeccompAction::Allow, SeccompAction::Errno(libc::ENOSYS as u32))?, 0)?;
    // The error of a later filter is the one that is given.
    for (call, error) in syscalls::ANSWERED {
        let answer = SeccompAction::Errno(error as u32);
        apply(&compile(always(vec![call]), answer, SeccompAction::Allow)?, 0)?;
    }
    Ok(())
}

/// All that a program's filter depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FilterKind {
    role: Role,
    /// Whether it is given files or pipes to open for writing.
    has_writes: bool,
}

impl FilterKind {
    pub fn of(spec: &Spec) -> Self {
        Self { role: spec.role, has_writes: !spec.writes.is_empty() }
    }
}

/// Stands for a program's process id in its filter, which is made before that is known. No other
/// number in a filter is like it.
const OWN_ID: i32 = 0x1234_5678;

/// The filter for a kind of program. Each program must [put in its id](put_in_id).
pub fn for_program(
    FilterKind { role, has_writes }: FilterKind,
    protection: Protection,
) -> io::Result<Vec<sock_filter>> {
    // It must stay in its process group, die with the supervisor, and move nobody to another core.
    let mut denied = always(vec![libc::SYS_setpgid, libc::SYS_sched_setaffinity]);
    denied.insert(libc::SYS_prctl, one_of(0, &[libc::PR_SET_PDEATHSIG, libc::PR_SET_DUMPABLE])?);
    if role != Role::Tool {
        // A lock on a file that two solutions can read would be a signal between them, and a large
        // pipe would be memory that is not counted.
        denied.insert(libc::SYS_flock, Vec::new());
        denied.insert(libc::SYS_fcntl, one_of(1, &[libc::F_SETPIPE_SZ])?);
    }
    if !role.may_fork() {
        denied.extend(always(syscalls::FORKING.to_vec()));
        denied.insert(libc::SYS_clone, vec![rule(&[(0, MaskedEq(libc::CLONE_THREAD as u64), 0)])?]);
    }
    if protection.landlock_abi < landlock::SCOPES_SIGNALS {
        let to_others = rule(&[(0, Ne, OWN_ID), (0, Ne, -OWN_ID), (0, Ne, 0)])?;
        denied.insert(libc::SYS_kill, vec![to_others]);
        for call in [libc::SYS_tkill, libc::SYS_tgkill] {
            denied.insert(call, vec![rule(&[(0, Ne, OWN_ID)])?]);
        }
    }
    // Without Landlock a solution cannot be held to its scratch folder, so it gets none.
    if protection.landlock_abi == 0 && role != Role::Tool {
        denied.extend(always(syscalls::RESHAPING.to_vec()));
        if !has_writes {
            for &(call, flags) in syscalls::OPENING {
                let bits = [libc::O_WRONLY, libc::O_RDWR, libc::O_CREAT];
                let rules = bits.map(|bit| rule(&[(flags, MaskedEq(bit as u64), bit)]));
                denied.insert(call, rules.into_iter().collect::<io::Result<_>>()?);
            }
        }
    }
    compile(denied, SeccompAction::Errno(libc::EPERM as u32), SeccompAction::Allow)
}

#[inline(always)]
pub fn put_in_id(filter: &mut [sock_filter], own: Pid) {
    for step in filter {
        if step.k as i32 == OWN_ID {
            step.k = own.as_raw_pid() as u32;
        } else if step.k as i32 == -OWN_ID {
            step.k = -own.as_raw_pid() as u32;
        }
    }
}

/// Installs a filter. Returns the listener's descriptor, if `flags` ask for one.
#[inline(always)]
pub fn apply(filter: &[sock_filter], flags: libc::c_ulong) -> io::Result<c_long> {
    let program = libc::sock_fprog { len: filter.len() as u16, filter: filter.as_ptr().cast_mut() };
    // SAFETY: `program` points at a live filter, which the kernel only reads.
    checked(unsafe {
        libc::syscall(libc::SYS_seccomp, libc::SECCOMP_SET_MODE_FILTER, flags, &program)
    })
}

pub fn compile(
    rules: SyscallRules,
    on_match: SeccompAction,
    otherwise: SeccompAction,
) -> io::Result<Vec<sock_filter>> {
    let arch = std::env::consts::ARCH.try_into().map_err(io::Error::other)?;
    let filter =
        SeccompFilter::new(rules, otherwise, on_match, arch).and_then(BpfProgram::try_from);
    let steps = filter.map_err(io::Error::other)?.into_iter();
    Ok(steps
        .map(|step| sock_filter { code: step.code, jt: step.jt, jf: step.jf, k: step.k })
        .collect())
}

fn always(calls: Vec<c_long>) -> SyscallRules {
    calls.into_iter().map(|call| (call, Vec::new())).collect()
}

fn one_of(argument: u8, values: &[i32]) -> io::Result<Vec<SeccompRule>> {
    values.iter().map(|&value| rule(&[(argument, Eq, value)])).collect()
}

fn rule(conditions: &[(u8, SeccompCmpOp, i32)]) -> io::Result<SeccompRule> {
    let conditions = conditions.iter().map(|(argument, test, value)| {
        SeccompCondition::new(*argument, Dword, test.clone(), u64::from(*value as u32))
    });
    conditions.collect::<Result<_, _>>().and_then(SeccompRule::new).map_err(io::Error::other)
}
