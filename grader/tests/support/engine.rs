//! An engine and a folder of files, for the unit tests that need a task but start no program.

use std::fs;
use std::sync::{Arc, LazyLock};

use tempfile::TempDir;

use grader_base::units::Bytes;
use grader_engine::{Engine, Progress, Settings};

struct Silent;

impl Progress for Silent {
    fn stage(&self, _: &str, _: usize) {}
    fn advance(&self, _: usize, _: &str) {}
    fn warn(&self, _: &str) {}
    fn note(&self, _: &str) {}
}

/// A process can start only one. Its cache lies beside the test's executable.
pub static ENGINE: LazyLock<Arc<Engine>> = LazyLock::new(|| {
    let settings = Settings {
        jobs: Some(1),
        cache_folder: Some(std::env::current_exe().unwrap().with_extension("cache")),
        cache_limit: Bytes::mib(64),
        secrets: Vec::new(),
        newest_landlock: None,
        time_factor: 1.0,
    };
    Arc::new(Engine::start(settings, Box::new(Silent)).unwrap())
});

/// A new folder with these files, each given by its path and its text.
pub fn folder_with<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> TempDir {
    let folder = tempfile::Builder::new().prefix("unit").tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}
