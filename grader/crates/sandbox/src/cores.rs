//! Keeps each worker thread and its supervisor on one core. They only ever take turns, and waking
//! an idle core for every turn would add a third to the cost of a small test. A solution starts on
//! that core too, and is set free if it is still running when it is first sampled.

use std::cell::Cell;
use std::collections::HashSet;
use std::fs;

use rustix::process::Pid;
use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

thread_local! {
    static PINNED_TO: Cell<Option<usize>> = const { Cell::new(None) };
}

/// The processors that the calling thread may use.
pub(super) fn allowed() -> Vec<usize> {
    let allowed = sched_getaffinity(None).unwrap_or_default();
    (0..CpuSet::MAX_CPU).filter(|&cpu| allowed.is_set(cpu)).collect()
}

/// One processor of each physical core: two programs that share a core slow each other down.
/// The current one is first, so that graders which run side by side tend to differ.
pub fn physical() -> Vec<usize> {
    let mut cpus = allowed();
    let here = cpus.iter().position(|&cpu| cpu == sched_getcpu());
    cpus.rotate_left(here.unwrap_or(0));
    let mut seen = HashSet::new();
    cpus.retain(|cpu| {
        let siblings = fs::read_to_string(format!(
            "/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list"
        ));
        siblings.map_or(true, |siblings| seen.insert(siblings))
    });
    cpus
}

/// Pins the calling thread. Only speed depends on it, so a failure is ignored.
pub fn pin_this_thread(cpu: usize) {
    PINNED_TO.set(pin(None, cpu));
}

pub(super) fn this_core() -> Option<usize> {
    PINNED_TO.get()
}

/// Brings a process that is pinned `at` some processor to the calling thread's.
pub(super) fn move_to_this_core(process: Pid, at: &mut Option<usize>) {
    if let Some(core) = this_core()
        && *at != Some(core)
    {
        *at = pin(Some(process), core);
    }
}

/// Pins a process, or else the calling thread. Returns `cpu` if that has worked.
fn pin(process: Option<Pid>, cpu: usize) -> Option<usize> {
    sched_setaffinity(process, &set_of(&[cpu])).is_ok().then_some(cpu)
}

pub(super) fn set_of(cpus: &[usize]) -> CpuSet {
    let mut set = CpuSet::new();
    cpus.iter().for_each(|&cpu| set.set(cpu));
    set
}
