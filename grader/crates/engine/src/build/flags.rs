//! Fits the flags of a C or C++ row to the compiler that this machine has.

use std::path::Path;

use super::toolchain::Toolchain;
use grader_base::error::Result;
use grader_base::files::name_of;
use grader_sandbox::{Run, Sandbox, Workspace};

/// The standards from the newest down, each followed by its name while it was a draft.
const CPP_STANDARDS: [&str; 10] = ["26", "2c", "23", "2b", "20", "2a", "17", "1z", "14", "11"];
const C_STANDARDS: [&str; 5] = ["23", "2x", "17", "11", "99"];

/// What takes the place of a flag.
#[derive(Clone, Default)]
pub struct Fitted {
    pub flags: Vec<String>,
    /// What the user should know of the change.
    pub remarks: Vec<String>,
}

impl Toolchain {
    pub fn fit(
        &self,
        sandbox: &Sandbox,
        workspace: &mut Workspace,
        flags: &[String],
    ) -> Result<Fitted> {
        if !self.is_c_compiler {
            return Ok(Fitted { flags: flags.to_vec(), remarks: Vec::new() });
        }
        let mut all = Fitted::default();
        // Of several standards only the last counts, and needs to be known.
        let last_standard = flags.iter().rposition(|flag| flag.starts_with("-std="));
        for (index, flag) in flags.iter().enumerate() {
            if flag.starts_with("-std=") && Some(index) != last_standard {
                continue;
            }
            let mut probe = Probe { toolchain: self, sandbox, workspace };
            let fitted = self.fitted_flags.get(flag, || probe.fit(flag))?;
            all.flags.extend(fitted.flags);
            all.remarks.extend(fitted.remarks);
        }
        if self.is_clang() {
            // Every command gets all the flags, and Clang would warn of those that it does not use.
            all.flags.push("-Qunused-arguments".into());
        }
        Ok(all)
    }

    pub fn is_clang(&self) -> bool {
        self.is_c_compiler && self.version.contains("clang")
    }
}

struct Probe<'a, 'w> {
    toolchain: &'a Toolchain,
    sandbox: &'a Sandbox,
    workspace: &'a mut Workspace<'w>,
}

impl Probe<'_, '_> {
    fn fit(&mut self, flag: &str) -> Result<Fitted> {
        let tool = name_of(&self.toolchain.tool);
        let mut flag = flag.to_owned();
        let mut remarks = Vec::new();
        if let Some(known) = self.newest_standard_up_to(&flag)?.filter(|known| *known != flag) {
            remarks.push(format!("{tool} does not know {flag}, so {known} is used"));
            flag = known;
        } else if flag == "-static"
            && let Some(library) = self.missing_static_library()?
        {
            remarks
                .push(format!("{tool} has no {library}, so programs are linked without -static"));
            return Ok(Fitted { flags: Vec::new(), remarks });
        } else if flag.starts_with("-fsanitize=") && self.toolchain.is_clang() {
            flag = flag.replace("bounds-strict", "bounds");
        }
        Ok(Fitted { flags: vec![flag], remarks })
    }

    /// `None` if the flag names no standard, or if the compiler takes none.
    fn newest_standard_up_to(&mut self, flag: &str) -> Result<Option<String>> {
        let Some((start, wanted)) = flag.split_at_checked(flag.len().saturating_sub(2)) else {
            return Ok(None);
        };
        let (language, standards): (_, &[_]) = match start {
            "-std=gnu++" | "-std=c++" => ("-xc++", &CPP_STANDARDS),
            "-std=gnu" | "-std=c" => ("-xc", &C_STANDARDS),
            _ => return Ok(None),
        };
        for standard in standards.iter().skip_while(|standard| **standard != wanted) {
            let candidate = format!("{start}{standard}");
            if self.run(&[&candidate, "-E", language, "-"])?.succeeded() {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }

    /// Fedora and others leave these to packages of their own.
    fn missing_static_library(&mut self) -> Result<Option<&'static str>> {
        let count = if self.toolchain.language.tool.contains("++") { 2 } else { 1 };
        for library in ["libc.a", "libstdc++.a"].into_iter().take(count) {
            // A compiler that does not find the file prints its bare name.
            let run = self.run(&[&format!("-print-file-name={library}")])?;
            if run.succeeded() && Path::new(run.stderr.trim()) == Path::new(library) {
                return Ok(Some(library));
            }
        }
        Ok(None)
    }

    fn run(&mut self, args: &[&str]) -> Result<Run> {
        let mut argv = vec![self.toolchain.tool.to_string_lossy().into_owned()];
        argv.extend(args.iter().map(|&arg| arg.to_owned()));
        let folder = self.workspace.folder("probe")?;
        let limits = self.toolchain.language.compile_limits();
        self.workspace.run(self.toolchain.spec(self.sandbox, &argv, &folder, limits))
    }
}
