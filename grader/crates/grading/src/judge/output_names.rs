//! The names under which the outputs of tests are submitted.

use std::collections::HashSet;

use grader_task::Task;

/// A test's file is named as in CMS, `output_TEST.txt`, with `_` for each `/` in the test's name.
/// Where that gives two tests one name, as for `a/x/1` and `a/x_1`, both have `%2F` instead.
pub struct OutputNames {
    ambiguous: HashSet<String>,
}

impl OutputNames {
    pub fn new(task: &Task) -> Self {
        let mut seen = HashSet::new();
        let mut ambiguous = HashSet::new();
        if task.takes_output_files() {
            for test in &task.tests {
                ambiguous.extend(seen.replace(usual_name(&test.name)));
            }
        }
        Self { ambiguous }
    }

    pub fn of(&self, test: &str) -> String {
        let usual = usual_name(test);
        if self.ambiguous.contains(&usual) {
            return format!("output_{}.txt", test.replace('%', "%25").replace('/', "%2F"));
        }
        usual
    }

    /// Fails, naming the files to submit instead, if `file` could be the output of several tests.
    pub fn check_unambiguous(&self, task: &Task, file: &str) -> Result<(), String> {
        if !self.ambiguous.contains(file) {
            return Ok(());
        }
        let mut choices = Vec::new();
        for test in task.tests.iter().filter(|test| usual_name(&test.name) == file) {
            choices.push(format!("{} for `{}`", self.of(&test.name), test.name));
        }
        Err(format!("its name fits several tests; call it {}", choices.join(", or ")))
    }
}

fn usual_name(test: &str) -> String {
    format!("output_{}.txt", test.replace('/', "_"))
}
