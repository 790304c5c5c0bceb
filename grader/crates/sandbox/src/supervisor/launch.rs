//! From a [`Spec`] to a confined child process.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, PipeReader, PipeWriter, Read};
use std::os::fd::AsFd;
use std::path::Path;
use std::rc::Rc;

use libc::sock_filter;
use rustix::process::{Pid, Resource, Rlimit, getpid, getrlimit, setpgid};
use rustix::thread::{CpuSet, sched_setaffinity};

use super::child::{Arena, Child, Starter, Stdin};
use super::landlock::{Policy, Rules};
use super::seccomp::FilterKind;
use super::{procfs, seccomp};
use crate::messages::Setup;
use crate::{Protection, SEARCH_PATH, Spec, cores, machine, own_code};
use grader_base::files::folder_of;
use grader_base::limits::Limits;
use grader_base::units::Bytes;

pub struct Launcher {
    pub protection: Protection,
    policy: Option<Policy>,
    filters: HashMap<FilterKind, Vec<sock_filter>>,
    starter: Starter,
    /// For the starter's children, and for those that are forked.
    shared_arena: Arena,
    private_arena: Arena,
    cpus: CpuSet,
    total_memory: Bytes,
    /// Carries a child's set-up errors out, so that they are never taken for the program's own.
    setup_errors: (PipeReader, PipeWriter),
}

impl Launcher {
    pub fn new(protection: Protection, setup: &Setup, shared_arena: Arena) -> io::Result<Self> {
        // What a child maps of the executable would count as the program's memory.
        own_code::set_apart(Child::spawn as *const ());
        let starter = Starter::new()?;
        let abi = protection.landlock_abi;
        let policy = (abi > 0).then(|| Policy::new(abi, &setup.system)).transpose()?;
        let setup_errors = io::pipe()?;
        rustix::io::ioctl_fionbio(&setup_errors.0, true)?;
        Ok(Self {
            protection,
            policy,
            filters: HashMap::new(),
            starter,
            shared_arena,
            private_arena: Arena::new(false)?,
            cpus: cores::set_of(&setup.cpus),
            total_memory: machine::total_memory(),
            setup_errors,
        })
    }

    /// Starts the program as the leader of a new process group, on `core` if it is part of a
    /// conversation. An `input` takes the place of the spec's standard input.
    pub fn launch(
        &mut self,
        spec: &Spec,
        input: Option<&File>,
        stderr: &PipeWriter,
        core: Option<usize>,
    ) -> io::Result<(Pid, Option<Rc<Rules>>)> {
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
        let executable =
            spec.argv.first().ok_or_else(|| io::Error::other("the command is empty"))?;
        let rules = self.policy.as_mut().map(|all| all.rules(spec, input.is_none())).transpose()?;
        let (filter, limits) = (self.filter(spec)?, self.resource_limits(spec));
        // A side of a conversation waits for the other before it starts. And a runtime's child does
        // so much that the starter would grow.
        let is_in_conversation = core.is_some();
        let uses_starter = !is_in_conversation && !spec.has_runtime;
        let arena = if uses_starter { &mut self.shared_arena } else { &mut self.private_arena };
        arena.clear();
        let mut child = Child {
            argv: arena.texts(&spec.argv)?,
            environment: arena.texts(&environment(spec, Path::new(executable)))?,
            executable: arena.text(executable)?,
            workdir: arena.text(&spec.workdir)?,
            stdin: match input {
                Some(copy) => Stdin::Open(copy.as_fd()),
                None => {
                    Stdin::Path(arena.text(spec.stdin.as_deref().unwrap_or("/dev/null".as_ref()))?)
                }
            },
            stdout: spec.stdout.as_ref().map(|path| arena.text(path)).transpose()?,
            stderr: stderr.as_fd(),
            setup_errors: self.setup_errors.1.as_fd(),
            limits,
            memory_limit: spec.limits.memory,
            ruleset: rules.as_ref().map(|rules| rules.ruleset.as_fd()),
            has_runtime: spec.has_runtime,
            filter: filter.map(|steps| arena.put(steps)).transpose()?,
            cpus,
            supervisor: getpid(),
        };
        let pid = if uses_starter { self.starter.spawn(child, arena)? } else { child.spawn()? };
        // The child does this too; whichever is first, the group exists before it is needed.
        let _ = setpgid(Some(pid), Some(pid));
        Ok((pid, rules))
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

    fn filter(&mut self, spec: &Spec) -> io::Result<Option<Vec<sock_filter>>> {
        let kind = FilterKind::of(spec);
        if self.protection.seccomp && !self.filters.contains_key(&kind) {
            self.filters.insert(kind, seccomp::for_program(kind, self.protection)?);
        }
        Ok(self.filters.get(&kind).cloned())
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
