//! What this machine has to give.

use std::fs;
use std::path::Path;

use rustix::process::{Resource, getrlimit};

use crate::error::{Error, Result};
use crate::units::Bytes;

/// Memory and swap together: the kernel refuses any one allocation that is larger.
pub fn total_memory() -> Bytes {
    let info = rustix::system::sysinfo();
    Bytes((info.totalram + info.totalswap) * u64::from(info.mem_unit))
}

/// The memory that programs could take now, within the limit of a container or a cluster job.
pub fn available_memory() -> Bytes {
    let meminfo = fs::read_to_string("/proc/meminfo").unwrap_or_default();
    let available = field(&meminfo, "MemAvailable:").map_or_else(total_memory, Bytes::kib);
    cgroup_limits().into_iter().fold(available, Bytes::min)
}

fn cgroup_limits() -> Vec<Bytes> {
    let mut limits = Vec::new();
    for line in fs::read_to_string("/proc/self/cgroup").unwrap_or_default().lines() {
        let (mount, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", "memory.max", group),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => continue,
        };
        for group in Path::new(group).ancestors() {
            let text = fs::read_to_string(format!("{mount}{}/{file}", group.display()));
            limits.extend(text.ok().and_then(|text| text.trim().parse().ok()).map(Bytes));
        }
    }
    limits
}

/// The number after `name` in a /proc file of `Name: 123 kB` lines.
pub(super) fn field(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

/// Fails if a hard limit that the grader inherited would fail a solution that the task allows.
pub fn check_inherited_limits(memory: Bytes, output: Bytes) -> Result<()> {
    let needs = [
        (Resource::Stack, memory, "stack", "-s"),
        (Resource::As, memory, "address space", "-v"),
        (Resource::Data, memory, "data", "-d"),
        (Resource::Fsize, output, "file size", "-f"),
    ];
    for (resource, needed, what, flag) in needs {
        if let Some(hard) = getrlimit(resource).maximum.map(Bytes).filter(|&hard| hard < needed) {
            return Err(Error::machine(format!(
                "this shell has a hard {what} limit of {hard} (`ulimit -H {flag}`), but a solution \
                 may need {needed}; start the grader from a shell without that limit"
            )));
        }
    }
    Ok(())
}

/// Fails if the disk that holds `path` is full, since a program's failure then proves nothing.
pub fn check_disk_room(path: &Path) -> Result<()> {
    match rustix::fs::statvfs(path) {
        Ok(disk) if disk.f_blocks > 0 && Bytes(disk.f_bavail * disk.f_frsize) < Bytes::mib(4) => {
            Err(Error::machine(format!("the disk that holds {} is full", path.display())))
        }
        _ => Ok(()),
    }
}
