//! The system calls that the supervisor may make, but its programs may not.
//!
//! Programs inherit the supervisor's filters. So these calls carry a secret number in their sixth
//! argument, which the kernel ignores and the filters compare. Starting a program erases the
//! secret.

use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Seek};
use std::os::fd::{AsRawFd, FromRawFd};
use std::path::Path;
use std::sync::LazyLock;

use libc::c_long;
use rustix::fs::{SealFlags, fcntl_add_seals};
use rustix::process::Pid;
use seccompiler::{BackendError, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition};

use super::checked;

/// The calls that the filter allows only with the secret.
pub const RESERVED: [c_long; 2] = [libc::SYS_memfd_create, libc::SYS_fchmod];

static SECRET: LazyLock<u64> = LazyLock::new(|| RandomState::new().hash_one(()));

/// A filter's comparison of the sixth argument with the secret.
pub fn condition(comparison: SeccompCmpOp) -> Result<SeccompCondition, BackendError> {
    SeccompCondition::new(5, SeccompCmpArgLen::Qword, comparison, *SECRET)
}

/// # Safety
/// The arguments must be valid for the call.
unsafe fn call(number: c_long, first: c_long, second: c_long) -> io::Result<c_long> {
    // SAFETY: the caller answers for that.
    checked(unsafe { libc::syscall(number, first, second, 0usize, 0usize, 0usize, *SECRET) })
}

pub fn kill(process: Pid) {
    // SAFETY: the call touches no memory.
    let _ = unsafe { call(libc::SYS_kill, process.as_raw_pid().into(), libc::SIGKILL.into()) };
}

pub fn kill_group(leader: Pid) {
    // SAFETY: the call touches no memory.
    let _ = unsafe { call(libc::SYS_kill, (-leader.as_raw_pid()).into(), libc::SIGKILL.into()) };
}

/// A read-only copy of a file, in memory. It has no path, so a program that gets it as its input
/// cannot learn the test's name or the task's folder from it.
pub fn nameless_copy(path: &Path) -> io::Result<File> {
    let flags = libc::MFD_CLOEXEC | libc::MFD_ALLOW_SEALING;
    // SAFETY: the name ends in a zero byte, and the new descriptor has no other owner.
    let mut copy = unsafe {
        let name = c"input".as_ptr() as c_long;
        File::from_raw_fd(call(libc::SYS_memfd_create, name, flags.into())? as i32)
    };
    io::copy(&mut File::open(path)?, &mut copy)?;
    copy.rewind()?;
    fcntl_add_seals(
        &copy,
        SealFlags::WRITE | SealFlags::GROW | SealFlags::SHRINK | SealFlags::SEAL,
    )?;
    // SAFETY: the call touches no memory.
    unsafe { call(libc::SYS_fchmod, copy.as_raw_fd().into(), 0o400)? };
    Ok(copy)
}
