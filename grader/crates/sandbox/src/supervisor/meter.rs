//! Measures what a running program uses, and compares that with its limits.

use std::collections::HashMap;
use std::fs::{self, File, Metadata};
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::Path;
use std::time::{Duration, Instant};

use rustix::process::Pid;
use walkdir::WalkDir;

use super::procfs;
use super::shared_memory::SharedMemory;
use crate::{Ending, Limit, Role, Spec, machine, neighbours};
use grader_base::limits::Limits;
use grader_base::units::Bytes;

const MOST_SCRATCH_FILES: usize = 4096;
/// How often its files are measured.
const FILES_PERIOD: Duration = Duration::from_millis(20);
/// What Linux lets one end of a pipe or a socket hold, at the most.
const BUFFER: Bytes = Bytes::kib(256);
/// So many pipes and sockets are free, since runtimes use some to wake their own threads.
const FREE_BUFFERS: u64 = 16;

pub struct Meter<'a> {
    spec: &'a Spec,
    pub started: Instant,
    pub samples: u32,
    last_sample: Instant,
    files_measured: Instant,
    /// For a group such as a compiler, the time in which some process had work to do. It stands in
    /// for the time spent queueing, which the kernel does not keep for children that have ended.
    awake: Duration,
    /// The time that it spent waiting for the work of others in its conversation.
    pub excused: Duration,
    pub cpu: Duration,
    pub peak_memory: Bytes,
    /// The same without its code.
    peak_data: Bytes,
    /// Whether its main thread was running, or ready to, at the last sample.
    pub was_runnable: bool,
    /// The last CPU time seen of each of its processes, also of those that have ended since.
    cpu_by_process: HashMap<Pid, Duration>,
    shared: SharedMemory,
    /// What it keeps in files, pipes and sockets, which serves it as memory does.
    stored: Bytes,
    /// The size of the first block of memory that it was refused.
    refused: Option<Bytes>,
}

impl<'a> Meter<'a> {
    pub fn start(spec: &'a Spec) -> Self {
        let started = Instant::now();
        Self {
            spec,
            started,
            samples: 0,
            last_sample: started,
            files_measured: started,
            awake: Duration::ZERO,
            excused: Duration::ZERO,
            cpu: Duration::ZERO,
            peak_memory: Bytes(0),
            peak_data: Bytes(0),
            was_runnable: false,
            cpu_by_process: HashMap::new(),
            shared: SharedMemory::default(),
            stored: Bytes(0),
            refused: None,
        }
    }

    /// Measures the processes of the group that `leader` leads. Returns a limit that they are over.
    pub fn sample(&mut self, leader: Pid, members: &[Pid]) -> Option<Limit> {
        let limits = self.spec.limits;
        self.samples += 1;
        let previous = std::mem::replace(&mut self.last_sample, Instant::now());
        if self.spec.role.may_fork() && !members.iter().copied().all(procfs::is_asleep) {
            self.awake += self.last_sample - previous;
        }
        self.measure_cpu(members);
        let usage = procfs::usage(members);
        self.was_runnable = usage.is_runnable;
        if self.last_sample - self.files_measured >= FILES_PERIOD || self.stored.0 > 0 {
            self.files_measured = self.last_sample;
            if !self.measure_files(members) {
                return Some(Limit::Scratch);
            }
        }
        let mut memory = Bytes(usage.memory.0 + self.stored.0);
        // A shared page that is dropped from the page tables is still there, so all of them count.
        memory.0 += self.shared.measure(members).0.saturating_sub(usage.shared.0);
        self.peak_memory = self.peak_memory.max(memory);
        let code = usage.mapped.min(neighbours::LARGEST_CODE);
        self.peak_data = self.peak_data.max(Bytes(memory.0.saturating_sub(code.0)));
        let has_too_many =
            usage.processes > Limits::PROCESSES || members.len() >= procfs::MOST_MEMBERS;
        if memory.max(usage.page_tables) > limits.memory {
            Some(Limit::Memory)
        } else if self.cpu > self.end_of_overtime().unwrap_or(limits.cpu) {
            Some(Limit::Cpu)
        } else if has_too_many || usage.threads > Limits::THREADS {
            Some(Limit::Tasks)
        } else if self.wrote_too_much() {
            Some(Limit::Output)
        } else {
            self.is_overdue(leader).then_some(Limit::Wall)
        }
    }

    /// The CPU time at which it is stopped, if it may go on past its limit.
    pub fn end_of_overtime(&self) -> Option<Duration> {
        let end = neighbours::clear_timeout(self.spec.limits.cpu, self.peak_data);
        end.filter(|_| self.spec.has_overtime)
    }

    /// Takes the kernel's totals of a program that has ended. Returns a limit that it passed since
    /// the last sample, or that explains its failure.
    pub fn finish(&mut self, ending: Ending, cpu: Duration, memory: Bytes) -> Option<Limit> {
        self.cpu = self.cpu.max(cpu);
        self.peak_memory = self.peak_memory.max(memory);
        if self.cpu > self.spec.limits.cpu {
            return Some(Limit::Cpu);
        }
        if self.peak_memory > self.spec.limits.memory {
            return Some(Limit::Memory);
        }
        if self.wrote_too_much() {
            return Some(Limit::Output);
        }
        let refused = match ending {
            Ending::Exit(0) => None,
            Ending::Signal(libc::SIGXFSZ) => return Some(Limit::Scratch),
            Ending::Signal(libc::SIGSEGV) => {
                self.refused.or_else(|| unloadable(Path::new(&self.spec.argv[0])))
            }
            _ => self.refused,
        };
        refused.map(Limit::Allocation)
    }

    /// Says whether a `thread` of one of the `members` may have `size` more of shared memory.
    pub fn grant_shared(&mut self, members: &[Pid], thread: Pid, size: Bytes) -> bool {
        // The thread may belong to a process that is newer than the last sample.
        let held = self.shared.measure(&[members, &[thread]].concat());
        let total: Bytes = [held, size].into_iter().sum();
        if total > self.spec.limits.memory {
            self.refuse(total);
            return false;
        }
        self.shared.add_request(thread, size);
        true
    }

    /// Records that it was refused a block of memory of this size.
    pub fn refuse(&mut self, size: Bytes) {
        self.refused.get_or_insert(size);
    }

    fn measure_cpu(&mut self, members: &[Pid]) {
        // The ended children are read first: one that ends between the two reads is then missed for
        // a moment, and never counted twice.
        let parents = members.iter().filter(|_| self.spec.role.may_fork());
        let mut total: Duration = parents.map(|&pid| procfs::reaped_cpu_time(pid)).sum();
        for &pid in members {
            if let Some(cpu) = procfs::cpu_time(pid) {
                total += cpu;
                self.cpu_by_process.insert(pid, cpu);
            }
        }
        self.cpu = self.cpu.max(total).max(self.cpu_by_process.values().sum());
    }

    /// Says whether its scratch files are within their limits, the deleted but open ones included.
    fn measure_files(&mut self, members: &[Pid]) -> bool {
        let walk = WalkDir::new(&self.spec.workdir).min_depth(1).into_iter().flatten();
        let mut files: Vec<_> = walk
            .flat_map(|entry| entry.path().symlink_metadata())
            .take(MOST_SCRATCH_FILES + 1)
            .collect();
        let mut buffers: u64 = 0;
        for file in members.iter().flat_map(|&pid| procfs::open_files(pid)) {
            buffers += u64::from(file.file_type().is_fifo() || file.file_type().is_socket());
            // The copy of its input has no name either, but lies on another device.
            if file.is_file() && file.nlink() == 0 && file.dev() == self.scratch_device() {
                files.push(file);
            }
        }
        let regular = || files.iter().filter(|file| file.is_file());
        if self.spec.role != Role::Tool {
            let on_disk: u64 = regular().map(|file| 512 * file.blocks()).sum();
            self.stored = Bytes(on_disk + buffers.saturating_sub(FREE_BUFFERS) * BUFFER.0);
        }
        files.len() <= MOST_SCRATCH_FILES
            && regular().map(Metadata::len).map(Bytes).sum::<Bytes>() <= self.spec.limits.output
    }

    fn scratch_device(&self) -> u64 {
        self.spec.workdir.metadata().map_or(0, |folder| folder.dev())
    }

    /// Whether it is over its wall-time limit. Time spent waiting for a core on a busy machine does
    /// not count, up to four times the limit.
    fn is_overdue(&self, leader: Pid) -> bool {
        let limit = self.spec.limits.wall();
        let elapsed = self.started.elapsed().saturating_sub(self.excused);
        elapsed > limit
            && elapsed > limit + procfs::time_queued(leader).max(self.awake).min(4 * limit)
    }

    fn wrote_too_much(&self) -> bool {
        let written = self.spec.stdout.as_ref().and_then(|path| fs::metadata(path).ok());
        written.is_some_and(|file| Bytes(file.len()) > self.spec.limits.output)
    }
}

/// The size of an executable's global arrays, if they are too large for the kernel to load. It then
/// kills the process before its first instruction.
fn unloadable(executable: &Path) -> Option<Bytes> {
    let file = File::open(executable).ok()?;
    let elf = elf::ElfStream::<elf::endian::AnyEndian, _>::open_stream(file).ok()?;
    let largest = Bytes(elf.segments().iter().map(|segment| segment.p_memsz).max()?);
    (largest > machine::total_memory()).then_some(largest)
}
