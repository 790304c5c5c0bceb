//! The system calls, by what they can do.

use libc::*;

/// Joins the calls of every architecture with those that only x86-64 keeps.
macro_rules! calls {
    ($($everywhere:ident)*; $($legacy:ident)*) => {
        &[$($everywhere,)* $(#[cfg(target_arch = "x86_64")] $legacy,)*]
    };
}

/// Harmless whatever their arguments, given Landlock and the second filter. Left out on purpose:
/// sockets, tracing, file metadata, mounts, io_uring, memory that is not resident in a process
/// (memfd, System V), and `clone3` and `openat2`, whose arguments a filter cannot read.
pub const ORDINARY: &[c_long] = calls![
    SYS_read SYS_readv SYS_pread64 SYS_preadv SYS_preadv2 SYS_write SYS_writev SYS_pwrite64
    SYS_pwritev SYS_pwritev2 SYS_lseek SYS_splice SYS_copy_file_range SYS_close SYS_close_range
    SYS_dup SYS_dup3 SYS_pipe2 SYS_eventfd2 SYS_socketpair SYS_recvfrom SYS_fsync SYS_fdatasync
    SYS_ftruncate SYS_flock SYS_fstat SYS_newfstatat SYS_statx SYS_statfs SYS_fstatfs SYS_faccessat
    SYS_faccessat2 SYS_readlinkat SYS_getdents64 SYS_getcwd SYS_chdir SYS_fchdir SYS_umask
    SYS_ppoll SYS_pselect6 SYS_epoll_create1 SYS_epoll_ctl SYS_epoll_pwait
    SYS_brk SYS_mmap SYS_munmap SYS_mremap SYS_mprotect SYS_madvise SYS_mincore SYS_msync
    SYS_membarrier SYS_futex SYS_set_robust_list SYS_set_tid_address SYS_rseq
    SYS_clone SYS_execve SYS_exit SYS_exit_group SYS_wait4 SYS_waitid SYS_setpgid
    SYS_sched_yield SYS_sched_setaffinity SYS_sched_getaffinity SYS_sched_getparam
    SYS_sched_getscheduler SYS_sched_get_priority_max SYS_sched_get_priority_min
    SYS_getpriority SYS_getcpu
    SYS_rt_sigaction SYS_rt_sigprocmask SYS_rt_sigreturn SYS_rt_sigpending SYS_rt_sigsuspend
    SYS_rt_sigtimedwait SYS_sigaltstack SYS_restart_syscall SYS_kill SYS_tkill SYS_tgkill
    SYS_clock_gettime SYS_clock_getres SYS_clock_nanosleep SYS_nanosleep SYS_gettimeofday SYS_times
    SYS_getitimer SYS_setitimer SYS_timer_create SYS_timer_settime
    SYS_timer_gettime SYS_timer_delete SYS_timer_getoverrun
    SYS_timerfd_create SYS_timerfd_settime SYS_timerfd_gettime
    SYS_getpid SYS_getppid SYS_gettid SYS_getpgid SYS_getsid SYS_getuid SYS_geteuid SYS_getresuid
    SYS_getgid SYS_getegid SYS_getresgid SYS_getgroups SYS_getrusage SYS_uname SYS_sysinfo
    SYS_getrandom SYS_prctl SYS_seccomp SYS_getrlimit SYS_setrlimit SYS_sendfile SYS_fadvise64
    SYS_landlock_create_ruleset SYS_landlock_add_rule SYS_landlock_restrict_self;
    SYS_dup2 SYS_pipe SYS_stat SYS_lstat SYS_access SYS_readlink
    SYS_getdents SYS_poll SYS_select SYS_epoll_create SYS_epoll_wait SYS_arch_prctl SYS_pause
    SYS_alarm SYS_time SYS_getpgrp
];

/// Denied too, but with another answer than ENOSYS, at which a runtime would give up. Go's linker
/// does without `fallocate` where a file system lacks it. Mono must believe that it has set its
/// threads' priority.
pub const ANSWERED: [(c_long, c_int); 2] =
    [(SYS_fallocate, EOPNOTSUPP), (SYS_sched_setscheduler, 0)];

/// Left out are F_SETOWN, which sends signals to others, and F_SETLEASE, which makes others wait.
pub const FCNTL_COMMANDS: &[c_int] = &[
    F_DUPFD,
    F_DUPFD_CLOEXEC,
    F_GETFD,
    F_SETFD,
    F_GETFL,
    F_SETFL,
    F_GETPIPE_SZ,
    F_SETPIPE_SZ,
    F_ADD_SEALS,
];

pub const IOCTL_REQUESTS: [Ioctl; 8] = [
    TCGETS,
    TIOCGWINSZ,
    FIONREAD,
    FIONBIO,
    FIOCLEX,
    FIONCLEX,
    SECCOMP_IOCTL_NOTIF_RECV,
    SECCOMP_IOCTL_NOTIF_SEND,
];

/// Make a process, with no flags to look at.
pub const FORKING: &[c_long] = calls![; SYS_fork SYS_vfork];

/// Change the tree of files. Landlock confines them to the scratch folder.
pub const RESHAPING: &[c_long] = calls![
    SYS_unlinkat SYS_renameat SYS_renameat2 SYS_mkdirat SYS_symlinkat SYS_linkat;
    SYS_unlink SYS_rename SYS_mkdir SYS_rmdir SYS_symlink SYS_link SYS_creat
];

/// Open a file, each with the place of its flags among the arguments.
pub const OPENING: &[(c_long, u8)] = &[
    (SYS_openat, 2),
    #[cfg(target_arch = "x86_64")]
    (SYS_open, 1),
];

/// Where a process sleeps while it waits for the other end of a pipe.
pub const LISTENING: &[c_long] = calls![
    SYS_read SYS_readv SYS_ppoll SYS_pselect6 SYS_epoll_pwait;
    SYS_poll SYS_select SYS_epoll_wait
];

/// Where a process sleeps for a time that it has chosen.
pub const SLEEPING: &[c_long] = &[SYS_nanosleep, SYS_clock_nanosleep];
