//! What runs programs: the threads, the sandbox, the cache, the compilers and the memory budget.
//! A process has one engine, which knows nothing of tasks, so that any number of them can share it.

pub mod archive;
pub mod build;
pub mod cache;
pub mod language;
mod memory_budget;
mod program;
mod pruning;
mod source_name;

use std::path::PathBuf;

pub use program::{Heap, Program};
pub use source_name::SourceName;

use build::{Toolchains, WantedHeaders};
use cache::Cache;
use grader_base::error::{Error, Result};
use grader_base::sync::Memo;
use grader_base::units::Bytes;
use grader_sandbox::{Sandbox, cores, machine};
use memory_budget::MemoryBudget;
pub use memory_budget::Permit;

pub struct Settings {
    /// How many programs run at once. The default is the number of physical cores.
    pub jobs: Option<usize>,
    pub cache_folder: Option<PathBuf>,
    pub cache_limit: Bytes,
    /// The folders that no program may read, besides the cache.
    pub secrets: Vec<PathBuf>,
    pub newest_landlock: Option<u32>,
    pub time_factor: f64,
}

/// Where long work tells how far it has come. The command line decides how that is shown.
pub trait Progress: Send + Sync {
    /// A new stage of the work begins. `steps` is 0 if its length is unknown.
    fn stage(&self, title: &str, steps: usize);
    /// `steps` more are done, and `latest` says what is being worked on.
    fn advance(&self, steps: usize, latest: &str);
    fn warn(&self, warning: &str);
    /// Something that is in order, but that the user should know.
    fn note(&self, note: &str);
}

pub struct Engine {
    pub sandbox: Sandbox,
    pub cache: Cache,
    pub memory: MemoryBudget,
    /// How many times as long as the judge this machine takes.
    pub time_factor: f64,
    pub progress: Box<dyn Progress>,
    /// False if programs may have to share a physical core.
    pub has_core_for_each_job: bool,
    /// The free space for scratch folders when the engine started.
    disk_room: Option<Bytes>,
    toolchains: Toolchains,
    remarks_made: Memo<String, ()>,
    wanted_headers: WantedHeaders,
}

impl Engine {
    /// Also starts rayon's global pool, on which all parallel work runs.
    pub fn start(mut settings: Settings, progress: Box<dyn Progress>) -> Result<Self> {
        let cores = cores::physical();
        let has_core_for_each_job = settings.jobs.is_none_or(|jobs| jobs <= cores.len());
        start_threads(settings.jobs, cores)?;
        let cache = Cache::open(settings.cache_folder.as_deref(), settings.cache_limit)?;
        if cache.is_temporary() {
            progress.warn("~/.cache/grader cannot be written to or run from, so nothing is kept; see --cache-dir");
        }
        settings.secrets.push(cache.root().to_owned());
        let time_factor = settings.time_factor;
        let sandbox = Sandbox::new(settings.secrets, settings.newest_landlock, time_factor);
        let memory = MemoryBudget::new(machine::available_memory());
        let disk_room = machine::disk_room(&std::env::temp_dir());
        Ok(Self {
            sandbox,
            cache,
            memory,
            time_factor,
            progress,
            has_core_for_each_job,
            disk_room,
            toolchains: Toolchains::default(),
            remarks_made: Memo::default(),
            wanted_headers: WantedHeaders::default(),
        })
    }

    /// Waits until a run that may use so much memory and disk fits beside the others. It takes the
    /// same share of the memory budget as it could take of the disk, if that is more, so that one
    /// run can never fill the disk under another.
    pub fn reserve(&self, memory: Bytes, disk: Bytes) -> Permit<'_> {
        // A program can write about this much between two measurements of its scratch folder.
        const OVERSHOOT: Bytes = Bytes::mib(128);
        let share_of_disk =
            self.disk_room.map_or(0.0, |room| (disk.0 + OVERSHOOT.0) as f64 / room.0 as f64);
        let same_share_of_memory = Bytes((share_of_disk * self.memory.capacity().0 as f64) as u64);
        self.memory.reserve(memory.max(same_share_of_memory))
    }
}

fn start_threads(jobs: Option<usize>, cores: Vec<usize>) -> Result<()> {
    // A container's quota may be less than its cores.
    let quota = std::thread::available_parallelism().map_or(1, usize::from);
    let jobs = jobs.unwrap_or(cores.len().clamp(1, quota));
    let mut pool = rayon::ThreadPoolBuilder::new().num_threads(jobs);
    if jobs <= cores.len() {
        pool = pool.start_handler(move |thread| cores::pin_this_thread(cores[thread]));
    }
    pool.build_global().map_err(Error::machine)
}
