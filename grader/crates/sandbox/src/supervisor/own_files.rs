//! What a runtime may read under /proc. A process's folder there does not exist before its fork, so
//! the child adds these rules itself.

use std::io;
use std::os::fd::{AsRawFd, BorrowedFd, OwnedFd};

use rustix::fs::{Mode, OFlags};
use rustix::process::Pid;

use super::checked;

/// The whole folder is not granted: `mounts` may show the task's path, and `net` other processes.
const OWN: [&str; 8] = ["maps", "stat", "statm", "status", "cmdline", "environ", "auxv", "limits"];
const MACHINE: [&str; 2] = ["/proc/cpuinfo", "/proc/sys/vm/overcommit_memory"];

/// The files that the process `pid` may read. A rule under /proc lasts only while the kernel keeps
/// the file's entry in memory, so the supervisor holds these open while the program runs.
pub fn open(pid: Pid) -> Vec<OwnedFd> {
    let own = OWN.map(|name| format!("/proc/{}/{name}", pid.as_raw_pid()));
    let paths = own.iter().map(String::as_str).chain(MACHINE);
    paths
        .flat_map(|path| rustix::fs::open(path, OFlags::PATH | OFlags::CLOEXEC, Mode::empty()))
        .collect()
}

/// Adds the files of the calling process to a ruleset that it has not yet taken.
pub fn allow(ruleset: BorrowedFd) -> io::Result<()> {
    /// The kernel's `landlock_path_beneath_attr`.
    #[repr(C, packed)]
    struct AccessRule {
        access: u64,
        file: i32,
    }
    const PATH_BENEATH: u32 = 1;
    for file in open(rustix::process::getpid()) {
        let rule =
            AccessRule { access: landlock::AccessFs::ReadFile as u64, file: file.as_raw_fd() };
        // SAFETY: the kernel only reads `rule`, which has the layout that it expects.
        checked(unsafe {
            libc::syscall(libc::SYS_landlock_add_rule, ruleset.as_raw_fd(), PATH_BENEATH, &rule, 0)
        })?;
    }
    Ok(())
}
