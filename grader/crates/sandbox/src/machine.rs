//! What this machine has to give.

use std::fs;
use std::path::Path;

use rustix::process::{Resource, getrlimit};

use grader_base::error::{Error, Result};
use grader_base::units::Bytes;

/// Memory and swap together: the kernel refuses any one allocation that is larger.
pub fn total_memory() -> Bytes {
    let info = rustix::system::sysinfo();
    Bytes((info.totalram + info.totalswap) * u64::from(info.mem_unit))
}

/// The memory that programs could take now, within the limit of a container or a cluster job.
pub fn available_memory() -> Bytes {
    let meminfo = fs::read_to_string("/proc/meminfo").unwrap_or_default();
    let available = field(&meminfo, "MemAvailable:").map_or_else(total_memory, Bytes::kib);
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    room_in_cgroups(Path::new("/sys/fs/cgroup"), &groups).into_iter().fold(available, Bytes::min)
}

/// The names that one version of cgroups gives to its figures on memory.
struct CgroupNames {
    /// The folder of the groups, below the mount point.
    tree: &'static str,
    limit_file: &'static str,
    usage_file: &'static str,
    /// The lines of `memory.stat` that count cached files.
    cache_fields: [&'static str; 2],
}

const CGROUP_V1: CgroupNames = CgroupNames {
    tree: "memory",
    limit_file: "memory.limit_in_bytes",
    usage_file: "memory.usage_in_bytes",
    cache_fields: ["total_active_file ", "total_inactive_file "],
};

const CGROUP_V2: CgroupNames = CgroupNames {
    tree: "",
    limit_file: "memory.max",
    usage_file: "memory.current",
    cache_fields: ["active_file ", "inactive_file "],
};

/// What is left of the memory limit of each cgroup that `groups` lists, and of those above them.
fn room_in_cgroups(mount: &Path, groups: &str) -> Vec<Bytes> {
    let mut rooms = Vec::new();
    for line in groups.lines() {
        let parts: Vec<_> = line.splitn(3, ':').collect();
        let (names, group) = match parts[..] {
            [_, "", group] => (&CGROUP_V2, group),
            [_, "memory", group] => (&CGROUP_V1, group),
            _ => continue,
        };
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            rooms.extend(room_in_cgroup(&mount.join(names.tree).join(group), names));
        }
    }
    rooms
}

/// What is left of the memory limit of the cgroup in `folder`, if it has one.
fn room_in_cgroup(folder: &Path, names: &CgroupNames) -> Option<Bytes> {
    let number = |file: &str, name: &str| field(&fs::read_to_string(folder.join(file)).ok()?, name);
    let limit = number(names.limit_file, "")?;
    let mut used = number(names.usage_file, "").unwrap_or(0);
    // The kernel gives up cached files before it kills anyone.
    for cache in names.cache_fields {
        used = used.saturating_sub(number("memory.stat", cache).unwrap_or(0));
    }
    Some(Bytes(limit.saturating_sub(used)))
}

/// How many processes the kernel has killed for lack of memory since the machine started.
pub(super) fn oom_kills() -> Option<u64> {
    field(&fs::read_to_string("/proc/vmstat").ok()?, "oom_kill ")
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

/// The free space of the disk that holds `path`, if it has a size.
pub fn disk_room(path: &Path) -> Option<Bytes> {
    let disk = rustix::fs::statvfs(path).ok()?;
    (disk.f_blocks > 0).then_some(Bytes(disk.f_bavail * disk.f_frsize))
}

/// Whether the disk that holds `path` lets no program be started from it.
pub fn forbids_programs(path: &Path) -> bool {
    let flag = rustix::fs::StatVfsMountFlags::NOEXEC;
    rustix::fs::statvfs(path).is_ok_and(|disk| disk.f_flag.contains(flag))
}

/// Whether `path` is on a 9p mount, as the drives of Windows are under WSL 2.
pub fn is_on_9p(path: &Path) -> bool {
    // `statfs` would give the type of the disk behind the mount.
    let mounts = fs::read_to_string("/proc/self/mounts").unwrap_or_default();
    let mut around = Vec::new();
    for line in mounts.lines() {
        if let [_, place, kind, ..] = Vec::from_iter(line.split(' '))[..]
            && path.starts_with(place)
        {
            around.push((place, kind));
        }
    }
    around.into_iter().max_by_key(|(place, _)| place.len()).is_some_and(|(_, kind)| kind == "9p")
}

/// Fails if the disk that holds `path` is full, since a program's failure then proves nothing.
pub fn check_disk_room(path: &Path) -> Result<()> {
    if disk_room(path).is_some_and(|room| room < Bytes::mib(4)) {
        return Err(Error::machine(format!("the disk that holds {} is full", path.display())));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_cgroup_already_uses_is_not_free_but_its_cached_files_are() {
        let mount = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("job/step/memory.max", "max\n"),
            ("job/memory.max", "1000\n"),
            ("job/memory.current", "900\n"),
            ("job/memory.stat", "anon 600\ninactive_file 200\nactive_file 100\n"),
            ("memory/old/memory.limit_in_bytes", "50\n"),
            ("memory/old/memory.usage_in_bytes", "40\n"),
            ("memory/old/memory.stat", "inactive_file 1\ntotal_inactive_file 5\n"),
        ] {
            fs::create_dir_all(mount.path().join(file).parent().unwrap()).unwrap();
            fs::write(mount.path().join(file), text).unwrap();
        }
        let rooms = room_in_cgroups(mount.path(), "0::/job/step\n4:memory:/old\n3:cpu:/job\n");
        assert_eq!(rooms, [Bytes(400), Bytes(15)]);
    }
}
