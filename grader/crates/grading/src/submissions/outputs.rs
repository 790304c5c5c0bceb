//! Files that are handed in as the outputs of tests.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::Submitted;
use crate::judge::OutputNames;
use grader_task::Task;

/// The names under which a task takes output files.
pub struct OutputFiles<'a> {
    task: &'a Task,
    names: OutputNames,
    /// The test for each name that an output file may have.
    tests: BTreeMap<String, &'a str>,
}

impl<'a> OutputFiles<'a> {
    pub fn of(task: &'a Task) -> Self {
        let names = OutputNames::new(task);
        let mut tests = BTreeMap::new();
        if task.takes_output_files() {
            for test in &task.tests {
                tests.insert(names.of(&test.name), test.name.as_str());
            }
        }
        Self { task, names, tests }
    }

    pub fn test_of(&self, file_name: &str) -> Option<&'a str> {
        self.tests.get(file_name).copied()
    }

    /// Fails if the file could be the output of several tests.
    pub fn check_name(&self, file_name: &str) -> Result<(), String> {
        self.names.check_unambiguous(self.task, file_name)
    }
}

/// The output files of a folder belong to its source if there is exactly one, and are otherwise a
/// submission of their own. Either way the submission is shown as `path`.
pub fn add_outputs(sources: &mut Vec<Submitted>, outputs: BTreeMap<String, PathBuf>, path: String) {
    match &mut sources[..] {
        _ if outputs.is_empty() => {}
        [only] => (only.path, only.outputs) = (path, outputs),
        _ => sources.push(Submitted { path, outputs, ..Submitted::default() }),
    }
}
