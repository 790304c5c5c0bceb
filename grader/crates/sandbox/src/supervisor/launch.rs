//! From a [`Spec`] to a confined child process.

use std::fs::File;
use std::io::{self, PipeReader, PipeWriter, Read};
use std::os::fd::AsRawFd;
use std::path::Path;
use std::sync::Arc;

use rustix::process::{Pid, Resource, Rlimit, getpid, getrlimit, setpgid};
use rustix::thread::{CpuSet, sched_setaffinity};
use seccompiler::BpfProgram;

use super::child::{CStrings, Child, Filter, Stdin, c_path};
use super::landlock::{HeldFiles, Policy};
use super::seccomp::FilterKind;
use super::{procfs, seccomp};
use crate::messages::Setup;
use crate::{Protection, SEARCH_PATH, Spec, cores, machine};
use grader_base::files::folder_of;
use grader_base::limits::Limits;
use grader_base::sync::Memo;
use grader_base::units::Bytes;

pub struct Launcher {
    pub protection: Protection,
    policy: Option<Policy>,
    filters: Memo<FilterKind, Result<Arc<BpfProgram>, String>>,
    cpus: CpuSet,
    total_memory: Bytes,
    /// Carries a child's set-up errors out, so that they are never taken for the program's own.
    setup_errors: (PipeReader, PipeWriter),
}

impl Launcher {
    pub fn new(protection: Protection, setup: &Setup) -> io::Result<Self> {
        Child::set_code_apart();
        let abi = protection.landlock_abi;
        let policy = (abi > 0).then(|| Policy::new(abi, &setup.system)).transpose()?;
        let setup_errors = io::pipe()?;
        rustix::io::ioctl_fionbio(&setup_errors.0, true)?;
        Ok(Self {
            protection,
            policy,
            filters: Memo::default(),
            cpus: cores::set_of(&setup.cpus),
            total_memory: machine::total_memory(),
            setup_errors,
        })
    }

    /// Starts the program as the leader of a new process group, on `core` if one is given. An
    /// `input` takes the place of the spec's standard input.
    pub fn launch(
        &self,
        spec: &Spec,
        input: Option<File>,
        stderr: &PipeWriter,
        core: Option<usize>,
    ) -> io::Result<(Pid, HeldFiles)> {
        if let Some(stdout) = &spec.stdout
            && let Err(error) = File::create_new(stdout)
            && error.kind() != io::ErrorKind::AlreadyExists
        {
            return Err(io::Error::other(format!("{}: {error}", stdout.display())));
        }
        let cpus = match core {
            Some(core) => Some(cores::set_of(&[core])),
            // A compiler counts its cores as it starts, so it cannot wait to be unpinned.
            None if spec.role.may_fork() => Some(self.cpus),
            None => None,
        };
        let mut held = HeldFiles::new();
        let pid = self.prepare(spec, input, stderr, cpus, &mut held)?.spawn()?;
        // The child does this too; whichever is first, the group exists before it is needed.
        let _ = setpgid(Some(pid), Some(pid));
        Ok((pid, held))
    }

    /// Lets a program that started on the supervisor's core use all the others.
    pub fn unpin(&self, program: Pid) {
        for thread in procfs::thread_ids(program) {
            let _ = sched_setaffinity(Some(thread), &self.cpus);
        }
    }

    /// Fails if any child so far could not be set up.
    pub fn check_setup_errors(&self) -> io::Result<()> {
        let mut said = [0; 1024];
        match (&self.setup_errors.0).read(&mut said) {
            Ok(length) => Err(io::Error::other(String::from_utf8_lossy(&said[..length]).trim())),
            Err(_) => Ok(()),
        }
    }

    fn prepare(
        &self,
        spec: &Spec,
        input: Option<File>,
        stderr: &PipeWriter,
        cpus: Option<CpuSet>,
        held: &mut HeldFiles,
    ) -> io::Result<Child> {
        let executable =
            spec.argv.first().ok_or_else(|| io::Error::other("the command is empty"))?;
        let environment = environment(spec, Path::new(executable));
        let opens_stdin = input.is_none();
        Ok(Child {
            argv: CStrings::new(&spec.argv)?,
            environment: CStrings::new(&environment)?,
            workdir: c_path(&spec.workdir)?,
            stdin: match input {
                Some(copy) => Stdin::Open(copy.into()),
                None => {
                    Stdin::Path(c_path(spec.stdin.as_deref().unwrap_or(Path::new("/dev/null")))?)
                }
            },
            stdout: spec.stdout.as_deref().map(c_path).transpose()?,
            stderr: stderr.as_raw_fd(),
            setup_errors: self.setup_errors.1.as_raw_fd(),
            limits: self.resource_limits(spec),
            memory_limit: spec.limits.memory,
            ruleset: self
                .policy
                .as_ref()
                .map(|policy| policy.ruleset(spec, opens_stdin, held))
                .transpose()?,
            has_runtime: spec.has_runtime,
            filter: self.filter(FilterKind::of(spec))?,
            cpus,
            supervisor: getpid(),
        })
    }

    fn filter(&self, kind: FilterKind) -> io::Result<Filter> {
        if !self.protection.seccomp {
            return Ok(Filter::None);
        }
        if seccomp::must_guard_signals(self.protection) {
            return Ok(Filter::NeedsOwnId(kind, self.protection));
        }
        let compile = || match seccomp::for_program(kind, self.protection, None) {
            Ok(filter) => Ok(Arc::new(filter)),
            Err(error) => Err(error.to_string()),
        };
        self.filters.get(&kind, compile).map(Filter::Ready).map_err(io::Error::other)
    }

    fn resource_limits(&self, spec: &Spec) -> [(Resource, Rlimit); 4] {
        let limits = &spec.limits;
        // A stack above the memory limit makes overuse a memory limit, not a crash. It cannot be
        // endless, because every thread reserves as much and the kernel must grant that.
        let memory = limits.memory.0;
        let total = self.total_memory.0;
        let stack = (4 * memory).min(total / 2).max(memory.min(total / 10 * 9));
        let stack = spec.stack.map_or(stack, |size| size.0.min(stack));
        // A program may raise it: templates often do, and the memory limit bounds it anyway.
        let maximum = getrlimit(Resource::Stack).maximum;
        [
            (Resource::Stack, Rlimit { maximum, ..fixed_limit(Resource::Stack, stack) }),
            // One byte over shows that the limit was passed, not just reached.
            (Resource::Fsize, fixed_limit(Resource::Fsize, limits.output.0 + 1)),
            (Resource::Nofile, fixed_limit(Resource::Nofile, 512)),
            (Resource::Cpu, cpu_rlimit(limits)),
        ]
    }
}

/// The program's variables, each as `NAME=value`.
fn environment(spec: &Spec, executable: &Path) -> Vec<String> {
    let tools = folder_of(executable).display();
    let home = spec.workdir.display();
    let mut environment = vec![
        format!("PATH={tools}:{SEARCH_PATH}"),
        format!("HOME={home}"),
        format!("TMPDIR={home}"),
        "LANG=C.UTF-8".to_owned(),
    ];
    for (name, value) in &spec.environment {
        environment.retain(|usual| usual.split('=').next() != Some(name));
        environment.push(format!("{name}={value}"));
    }
    environment
}

/// The kernel's limit on CPU time. The supervisor stops the program much sooner, unless it has
/// itself been stopped.
pub fn cpu_rlimit(limits: &Limits) -> Rlimit {
    fixed_limit(Resource::Cpu, limits.wall().as_secs() + 2)
}

/// A limit that cannot be raised, as near to `value` as the inherited one allows.
pub fn fixed_limit(resource: Resource, value: u64) -> Rlimit {
    let value = Some(getrlimit(resource).maximum.map_or(value, |most| most.min(value)));
    Rlimit { current: value, maximum: value }
}
