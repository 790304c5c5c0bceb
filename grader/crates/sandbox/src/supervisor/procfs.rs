//! Looking at running processes. One that has just ended simply reads as empty.

use std::collections::HashMap;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::process::Pid;

use super::syscalls;
use crate::machine::field;
use grader_base::files::entries;
use grader_base::units::Bytes;

/// A group is listed only up to this size, which includes ended processes that nobody waited for.
pub const MOST_MEMBERS: usize = 1024;

/// What some processes use together.
#[derive(Default)]
pub struct Usage {
    /// Resident or swapped out.
    pub memory: Bytes,
    /// The part of `memory` that is shared.
    pub shared: Bytes,
    /// The part of `memory` that is mapped from files, as code is.
    pub mapped: Bytes,
    pub page_tables: Bytes,
    /// The number of them that have not ended.
    pub processes: usize,
    pub threads: usize,
    /// Whether the main thread of any of them is running, or ready to.
    pub is_runnable: bool,
}

pub fn group(leader: Pid) -> Vec<Pid> {
    let everyone = entries(Path::new("/proc")).filter_map(|path| pid_of(&path));
    everyone.filter(|&pid| group_of(pid) == Some(leader)).take(MOST_MEMBERS).collect()
}

/// The process group of `pid`. rustix's `getpgid` is not used, since it cannot handle the group 0 of
/// a kernel thread.
pub fn group_of(pid: Pid) -> Option<Pid> {
    // SAFETY: the call touches no memory.
    Pid::from_raw(unsafe { libc::getpgid(pid.as_raw_pid()) }.max(0))
}

pub fn usage(processes: &[Pid]) -> Usage {
    let mut total = Usage::default();
    for &pid in processes {
        // Once the main thread has exited, only the others show the memory.
        let status = status_with_memory(folder(pid))
            .or_else(|| threads(pid).find_map(status_with_memory))
            .unwrap_or_default();
        let number = |name| field(&status, name).unwrap_or(0);
        total.processes += usize::from(!status.is_empty());
        total.is_runnable |= status.contains("\nState:\tR");
        total.shared.0 += Bytes::kib(number("RssShmem:")).0;
        total.memory.0 += Bytes::kib(number("VmRSS:") + number("VmSwap:")).0;
        total.mapped.0 += Bytes::kib(number("RssFile:")).0;
        total.page_tables.0 += Bytes::kib(number("VmPTE:")).0;
        total.threads += number("Threads:") as usize;
    }
    total
}

fn status_with_memory(folder: PathBuf) -> Option<String> {
    read_lossy(&folder.join("status")).filter(|status| status.contains("VmRSS:"))
}

/// The CPU time of the children that a process has already waited for.
pub fn reaped_cpu_time(pid: Pid) -> Duration {
    let ticks =
        stat(&folder(pid)).into_iter().skip(13).take(2).flat_map(|field| field.parse::<u64>());
    Duration::from_secs(ticks.sum()) / rustix::param::clock_ticks_per_second() as u32
}

/// How long its most delayed thread has been ready to run while the machine ran something else.
pub fn time_queued(pid: Pid) -> Duration {
    let delay = |thread: PathBuf| {
        fs::read_to_string(thread.join("schedstat")).ok()?.split(' ').nth(1)?.parse().ok()
    };
    Duration::from_nanos(threads(pid).filter_map(delay).max().unwrap_or(0))
}

/// Whether it is still a copy of its parent, or ended as one.
pub fn is_before_exec(pid: Pid) -> bool {
    let flags = stat(&folder(pid)).get(6).and_then(|flags| flags.parse::<u32>().ok());
    flags.is_some_and(|flags| flags & libc::PF_FORKNOEXEC as u32 != 0)
}

pub fn is_asleep(pid: Pid) -> bool {
    threads(pid)
        .all(|thread| stat(&thread).first().is_none_or(|state| state != "R" && state != "D"))
}

/// Whether it sleeps on input, as far as the kernel will say.
pub fn is_listening(pid: Pid) -> bool {
    is_in_call(pid, syscalls::LISTENING).unwrap_or(true)
}

/// Whether these processes compute, wait for a core, or sleep by their own choice and not for
/// input.
pub fn is_working(processes: &[Pid]) -> bool {
    let sleeps_on_timer = |&pid: &Pid| is_in_call(pid, syscalls::SLEEPING) == Some(true);
    !processes.iter().copied().all(is_asleep)
        || processes.iter().any(sleeps_on_timer) && !processes.iter().copied().any(is_listening)
}

/// Whether any of its threads is in one of these system calls. `None` if the kernel will not say.
fn is_in_call(pid: Pid, calls: &[libc::c_long]) -> Option<bool> {
    for thread in threads(pid) {
        let text = fs::read_to_string(thread.join("syscall")).ok()?;
        if text.split(' ').next()?.parse().is_ok_and(|number| calls.contains(&number)) {
            return Some(true);
        }
    }
    Some(false)
}

pub fn open_files(pid: Pid) -> impl Iterator<Item = fs::Metadata> {
    // Once the main thread has exited, only the others show the files.
    let holder = threads(pid).find(|thread| entries(&thread.join("fd")).next().is_some());
    entries(&holder.unwrap_or(folder(pid)).join("fd")).flat_map(fs::metadata)
}

/// The blocks of shared anonymous memory that these processes map, by inode, each with the size
/// that its mappings show it to have at least.
pub fn shared_blocks(processes: &[Pid]) -> HashMap<u64, Bytes> {
    let mut blocks = HashMap::new();
    for &pid in processes {
        let mut maps = threads(pid).filter_map(|thread| read_lossy(&thread.join("maps")));
        let maps = maps.find(|maps| !maps.is_empty()).unwrap_or_default();
        for (inode, end) in maps.lines().filter_map(shared_mapping) {
            let size = blocks.entry(inode).or_insert(end);
            *size = end.max(*size);
        }
    }
    blocks
}

/// For a line of `maps` that shows shared anonymous memory: its inode, and the offset of its end.
fn shared_mapping(line: &str) -> Option<(u64, Bytes)> {
    // These are the names that the kernel gives to such memory.
    if !line.contains("/dev/zero (deleted)") && !line.contains("[anon_shmem") {
        return None;
    }
    let hex = |text| u64::from_str_radix(text, 16).ok();
    let mut fields = line.split_whitespace();
    let (start, end) = fields.next()?.split_once('-')?;
    let (offset, inode) = (fields.nth(1)?, fields.nth(1)?);
    let length = hex(end)?.checked_sub(hex(start)?)?;
    Some((inode.parse().ok()?, Bytes(hex(offset)?.checked_add(length)?)))
}

/// A process's hard limit on CPU time, in seconds.
pub fn hard_cpu_limit(pid: Pid) -> Option<u64> {
    let limits = read_lossy(&folder(pid).join("limits"))?;
    let line = limits.lines().find_map(|line| line.strip_prefix("Max cpu time"))?;
    line.split_whitespace().nth(1)?.parse().ok()
}

pub fn thread_ids(pid: Pid) -> impl Iterator<Item = Pid> {
    threads(pid).filter_map(|thread| pid_of(&thread))
}

pub fn cpu_time(pid: Pid) -> Option<Duration> {
    let mut clock = 0;
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: both calls write only to the locals that they are given.
    let read = unsafe {
        libc::clock_getcpuclockid(pid.as_raw_pid(), &mut clock) == 0
            && libc::clock_gettime(clock, &mut time) == 0
    };
    read.then(|| Duration::new(time.tv_sec as u64, time.tv_nsec as u32))
}

/// The fields of `stat` that follow the name. The program chooses its name, which may hold anything.
fn stat(folder: &Path) -> Vec<String> {
    let text = read_lossy(&folder.join("stat")).unwrap_or_default();
    text.rsplit(')').next().unwrap_or_default().split_whitespace().map(String::from).collect()
}

fn folder(pid: Pid) -> PathBuf {
    format!("/proc/{}", pid.as_raw_pid()).into()
}

fn threads(pid: Pid) -> impl Iterator<Item = PathBuf> {
    entries(&folder(pid).join("task"))
}

fn pid_of(folder: &Path) -> Option<Pid> {
    Pid::from_raw(folder.file_name()?.to_str()?.parse().ok()?)
}

/// Reads a file that need not be UTF-8. A program could otherwise hide its figures by giving itself
/// a name that is not.
fn read_lossy(path: &Path) -> Option<String> {
    let mut bytes = Vec::with_capacity(4096);
    fs::File::open(path).ok()?.read_to_end(&mut bytes).ok()?;
    Some(String::from_utf8_lossy(&bytes).into_owned())
}
