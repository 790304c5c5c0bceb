//! What must be true of a loaded task, whichever layout it came from.

use std::collections::HashSet;

use super::Task;
use grader_base::{bounds, paths};

impl Task {
    /// A layout may check some of this itself as well, to name the line at fault.
    pub fn check(&self) -> Result<(), String> {
        paths::check_name(&self.name)?;
        bounds::time_limit(self.limits.cpu)?;
        bounds::memory_limit(self.limits.memory)?;
        bounds::output_limit(self.limits.output)?;
        bounds::time_limit(self.helper_time)?;
        for rule in &self.rules {
            bounds::processes(rule.processes())?;
        }
        bounds::TESTS.check("the task has", self.tests.len())?;
        let mut names = HashSet::new();
        if let Some(twin) = self.tests.iter().find(|test| !names.insert(&test.name)) {
            return Err(format!("two tests are named `{}`", twin.name));
        }
        if self.subtasks.is_empty() {
            return Err("the task has no subtasks".into());
        }
        bounds::SUBTASKS.check("the task has", self.subtasks.len())?;
        let (mut subtask_names, mut uses) = (HashSet::new(), 0);
        for subtask in &self.subtasks {
            let name = &subtask.name;
            bounds::points(subtask.points).map_err(|cause| format!("subtask `{name}`: {cause}"))?;
            if subtask.member_tests().is_empty() && self.package.unfinished.is_none() {
                return Err(format!("subtask `{name}`: it has no tests"));
            }
            if !subtask_names.insert(name) {
                return Err(format!("two subtasks are named `{name}`"));
            }
            uses += subtask.tests().len();
            bounds::TEST_USES.check("the task has", uses)?;
        }
        Ok(())
    }
}
