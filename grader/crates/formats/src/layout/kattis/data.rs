//! The tree of tests under data/, with the settings that each folder inherits.

use super::names::*;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use serde_json::{Map, Value};

use crate::layout::known::Known;
use crate::layout::read::{fault_in, has_extension, inside, list, read_text};
use crate::layout::yaml::Yaml;
use grader_base::bounds;
use grader_base::error::Result;
use grader_base::files::name_of;
use grader_task::{Package, Task};

const GROUP_FILES: [&str; 2] = ["test_group.yaml", GROUP_FILE];

/// The keys that only the legacy way of scoring has.
pub const GRADER_KEYS: [&str; 6] =
    [ON_REJECT, GRADING, GRADER_FLAGS, ACCEPT_SCORE, REJECT_SCORE, RANGE];
/// The keys that only the newer way has.
pub const AGGREGATION_KEYS: [&str; 4] =
    ["max_score", "score_aggregation", "require_pass", "scoring"];
/// The folders beside the tests, whose files only check the validators.
const FOR_VALIDATORS: &str = "invalid_input invalid_inputs invalid_answer invalid_answers invalid_output \
                              invalid_outputs valid_output valid_outputs bad testing_tool_test";
const KEYS: Known = Known(
    "on_reject grading grader_flags accept_score reject_score range max_score score_aggregation \
                    require_pass scoring args input_validator_flags input_validator_args output_validator_flags \
                    output_validator_args answer_validator_args input_visualizer_args output_visualizer_args \
                    full_feedback hint description",
);

pub struct Folder {
    /// Its path from data/, as in `secret/group1`.
    pub name: String,
    pub path: PathBuf,
    pub settings: GroupSettings,
    /// Whether it has a file of settings.
    pub is_group: bool,
    /// In the order of their names, which is the order in which they count.
    pub entries: Vec<DataEntry>,
}

pub enum DataEntry {
    Test(TestFiles),
    Folder(Folder),
}

pub struct TestFiles {
    /// Its path from data/, without an extension.
    pub name: String,
    pub settings: GroupSettings,
}

/// A test's or a folder's own settings, and then those of the folders above it.
#[derive(Clone)]
pub struct GroupSettings {
    files: Vec<Rc<Yaml>>,
    /// The keys that replace those of every file.
    of_all: Rc<Map<String, Value>>,
}

impl GroupSettings {
    fn below(&self, task: &Task, file: &Path) -> Result<Self> {
        let mut text = String::new();
        if file.exists() {
            let written = read_text(&inside(&task.package.root, file)?)?;
            text = String::from_utf8_lossy(&task.with_constants(written.into_bytes())).into_owned();
        }
        let mut own = Yaml::parse(file, text)?;
        own.refuse_unknown(KEYS)?;
        own.keys.extend(Map::clone(&self.of_all));
        let files = [Rc::new(own)].into_iter().chain(self.files.iter().cloned()).collect();
        Ok(Self { files, of_all: self.of_all.clone() })
    }

    pub fn own(&self) -> &Yaml {
        &self.files[0]
    }

    /// The nearest file that has one of these keys, and that key.
    pub fn with<'k>(&self, keys: &[&'k str]) -> (&Yaml, &'k str) {
        let found =
            self.files.iter().find(|yaml| keys.iter().any(|key| yaml.keys.contains_key(*key)));
        let yaml = found.unwrap_or(&self.files[0]);
        (yaml, yaml.synonym(keys))
    }

    pub fn words(&self, keys: &[&str]) -> Result<Vec<String>> {
        let (yaml, key) = self.with(keys);
        yaml.words(key)
    }

    pub fn number(&self, key: &str) -> Result<Option<f64>> {
        self.with(&[key]).0.number(key)
    }

    pub fn choice<'c>(&self, key: &str, choices: &[&'c str]) -> Result<&'c str> {
        self.with(&[key]).0.choice(key, choices)
    }
}

impl Folder {
    pub fn read(task: &Task, of_all: Map<String, Value>) -> Result<Self> {
        let path = task.package.root.join(DATA);
        let above = GroupSettings { files: Vec::new(), of_all: Rc::new(of_all) };
        Self::read_below(task, path, String::new(), &above, &mut 0)
    }

    fn read_below(
        task: &Task,
        path: PathBuf,
        name: String,
        above: &GroupSettings,
        seen: &mut usize,
    ) -> Result<Self> {
        let root = &task.package.root;
        bounds::GROUP_DEPTH
            .check("it has", above.files.len())
            .map_err(|cause| fault_in(&path, cause))?;
        let group_file = GROUP_FILES.iter().map(|file| path.join(file)).find(|file| file.exists());
        let is_group = group_file.is_some();
        let settings = above.below(task, &group_file.unwrap_or(path.join(GROUP_FILE)))?;
        let inner_name =
            |part: &str| if name.is_empty() { part.to_owned() } else { format!("{name}/{part}") };
        let mut entries = BTreeMap::new();
        for entry in list(root, inside(root, &path)?) {
            *seen += 1;
            bounds::TEST_FILES
                .check("the task has", *seen)
                .map_err(|cause| fault_in(&path, cause))?;
            let file = name_of(&entry);
            if name.is_empty() && file != SAMPLE && file != SECRET {
                continue;
            }
            let entry =
                if entry.extension().is_none() { root.through_text_links(entry) } else { entry };
            if entry.is_dir() && !has_extension(&entry, "files") {
                let folder = Self::read_below(task, entry, inner_name(&file), &settings, seen)?;
                if !folder.entries.is_empty() {
                    entries.insert(file, DataEntry::Folder(folder));
                }
            // An answer alone stands for a test too, so that a lost input is noticed.
            } else if let Some(stem) = file.strip_suffix(".in").or(file.strip_suffix(".ans")) {
                let settings = settings.below(task, &path.join(format!("{stem}.yaml")))?;
                entries.insert(
                    format!("{stem}.ans"),
                    DataEntry::Test(TestFiles { name: inner_name(stem), settings }),
                );
            }
        }
        Ok(Self { name, path, settings, is_group, entries: entries.into_values().collect() })
    }

    pub fn subfolders(&self) -> Vec<&Self> {
        let mut folders = Vec::new();
        for entry in &self.entries {
            if let DataEntry::Folder(folder) = entry {
                folders.push(folder);
            }
        }
        folders
    }

    pub fn subfolder(&self, name: &str) -> Option<&Self> {
        self.subfolders().into_iter().find(|folder| folder.short_name() == name)
    }

    pub fn has_only_subfolders(&self) -> bool {
        self.subfolders().len() == self.entries.len()
    }

    /// The last part of its name.
    pub fn short_name(&self) -> &str {
        self.name.rsplit('/').next().unwrap_or_default()
    }

    /// Its tests at any depth.
    pub fn all_tests(&self) -> Vec<&TestFiles> {
        let mut tests = Vec::new();
        for entry in &self.entries {
            match entry {
                DataEntry::Test(test) => tests.push(test),
                DataEntry::Folder(folder) => tests.extend(folder.all_tests()),
            }
        }
        tests
    }

    /// Itself, and its subfolders at any depth.
    pub fn all_folders(&self) -> Vec<&Self> {
        let mut folders = vec![self];
        for inner in self.subfolders() {
            folders.extend(inner.all_folders());
        }
        folders
    }

    /// The first file at any depth that has one of the keys, and that key.
    pub fn find_key<'k>(&self, keys: &[&'k str]) -> Option<(&Yaml, &'k str)> {
        for folder in self.all_folders() {
            let file = folder.settings.own();
            if let Some(&key) = keys.iter().find(|key| file.has(key)) {
                return Some((file, key));
            }
        }
        None
    }

    pub fn refuse_keys(&self, keys: &[&str], why: &str) -> Result<()> {
        match self.find_key(keys) {
            Some((file, key)) => Err(file.reject(key, why)),
            None => Ok(()),
        }
    }
}

/// Warns of the folders under data/ that may have been meant as tests, and of misspelt flags.
pub fn warn_of_what_is_ignored(task: &mut Task, data: &Folder) -> Result<()> {
    let Package { root, warnings, .. } = &mut task.package;
    for path in list(root, DATA) {
        let mut known = FOR_VALIDATORS.split_whitespace().chain([SAMPLE, SECRET]);
        let has_inputs = list(root, &path).iter().any(|file| has_extension(file, "in"));
        if has_inputs && !known.any(|name| path.ends_with(name)) {
            warnings.push(format!(
                "{} is neither sample nor secret, and is ignored",
                root.name_of(&path)
            ));
        }
    }
    for Folder { settings, .. } in data.all_folders() {
        let mut flags = settings.own().words(GRADER_FLAGS)?;
        flags.retain(|flag| !super::flags::is_known(flag));
        if !flags.is_empty() && settings.choice(GRADING, &GRADINGS)? == GRADINGS[0] {
            let cause = format!("the default grader ignores `{}`", flags.join(" "));
            warnings.push(settings.own().reject(GRADER_FLAGS, cause).message);
        }
    }
    Ok(())
}
