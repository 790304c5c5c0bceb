//! Who handed something in, and which files were passed over, so that nobody vanishes.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::Submitted;
use grader_base::text::natural_order;
use grader_report::{Contest, NOTHING_FOR_TASK, PassedOver, Report};

pub const LINK: &str = "it is a link, which could lead to someone else's file";
pub const NOT_SOURCE: &str = "it is not source code in a known language";
pub const BUILD_PRODUCT: &str = "it was built from a source, which is graded instead";
pub const TOOLS_FOLDER: &str = "a tool made this folder for itself";

#[derive(Default)]
pub struct Roster {
    /// It need not name those who have a submission.
    pub contestants: BTreeSet<String>,
    pub passed_over: Vec<PassedOver>,
}

impl Roster {
    pub fn pass_over(&mut self, path: &str, contestant: Option<&str>, reason: &str) {
        let contestant = contestant.map(String::from);
        self.passed_over.push(PassedOver { path: path.into(), contestant, reason: reason.into() });
    }

    pub(super) fn sort(&mut self) {
        self.passed_over.sort_by(|a, b| natural_order(&a.path, &b.path));
        self.passed_over.dedup();
    }

    /// The contest of these reports, in each of which every contestant appears. `all` has each
    /// report's submissions.
    pub fn into_contest(self, mut reports: Vec<Report>, all: &[Vec<Submitted>]) -> Contest {
        let without_any = self.without_any(all.iter().flatten());
        for (report, submissions) in reports.iter_mut().zip(all) {
            let mut absent = self.without_any(submissions);
            for (name, reason) in &mut absent {
                *reason = without_any.get(name).map_or(NOTHING_FOR_TASK, String::as_str).to_owned();
            }
            report.add_absent(absent);
        }
        Contest::new(reports, self.passed_over)
    }

    /// Those who have none of these submissions, each with the reason.
    pub fn without_any<'a>(
        &self,
        submissions: impl IntoIterator<Item = &'a Submitted>,
    ) -> BTreeMap<String, String> {
        let graded: HashSet<_> = submissions.into_iter().flat_map(|one| &one.contestant).collect();
        let mut files: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for file in &self.passed_over {
            files.entry(file.contestant.as_ref()).or_default().push(file);
        }
        let mut absent = BTreeMap::new();
        for name in self.contestants.iter().filter(|name| !graded.contains(name)) {
            let reason = match files.get(&Some(name)).map(Vec::as_slice) {
                None => "nothing was handed in".to_owned(),
                Some([only]) => {
                    let file = only.path.rsplit('/').next().unwrap_or_default();
                    format!("{file} was passed over: {}", only.reason)
                }
                Some(several) => format!("all {} files were passed over", several.len()),
            };
            absent.insert(name.clone(), reason);
        }
        absent
    }
}
