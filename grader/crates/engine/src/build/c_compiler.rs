//! What a C or C++ compiler outside the system's folders needs, as the compiler itself tells.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::tools;
use grader_base::files::{entries, folder_of, name_of};
use grader_sandbox::SEARCH_PATH;

/// The compilers that serve where one of the usual is not installed.
pub const SUBSTITUTES: [(&str, &str); 2] = [("g++", "clang++"), ("gcc", "clang")];

/// The programs that a compiler starts, or that the commands of its row name.
const PROGRAMS: [&str; 7] = ["cc1", "cc1plus", "collect2", "lto-wrapper", "as", "ld", "objcopy"];
const LIBRARY_PATH: &str = "LD_LIBRARY_PATH";

#[derive(Default)]
pub struct Needs {
    pub reads: Vec<PathBuf>,
    /// The variables without which it does not find its programs or their libraries.
    pub environment: BTreeMap<String, String>,
    pub objcopy: Option<PathBuf>,
}

/// Whether the command's name is that of GCC or Clang, as `g++-14` and `x86_64-linux-gnu-gcc` are.
pub fn is_named(command: &str) -> bool {
    name_of(Path::new(command))
        .split('-')
        .any(|part| ["gcc", "g++", "clang", "clang++", "cc", "c++"].contains(&part))
}

/// Asks a compiler that is on the user's own PATH, and so may be trusted outside the sandbox. It is
/// given fixed arguments, and no file.
pub fn ask(compiler: &Path, is_cpp: bool) -> Needs {
    let answer = |args: &[&str]| output_of(compiler, args, None);
    let mut programs = BTreeMap::from([("", compiler.to_owned())]);
    for name in PROGRAMS {
        let found = answer(&[&format!("-print-prog-name={name}")]);
        programs.extend(tools::find(found.trim()).map(|path| (name, path)));
    }
    let language = if is_cpp { "-xc++" } else { "-xc" };
    let questions: [&[_]; 3] =
        [&["-print-search-dirs"], &["-E", "-v", language, "-"], &["-###", language, "-"]];
    let answers = questions.map(answer).concat();
    // The command may be a script that starts the real compiler.
    let driver = answers.lines().find_map(|line| line.strip_prefix("COLLECT_GCC="));
    programs.extend(driver.and_then(tools::find).map(|path| ("driver", path)));
    let mut needs = Needs { objcopy: programs.get("objcopy").cloned(), ..Needs::default() };
    needs.reads = paths_in(&answers);
    let mut library_folders = BTreeSet::new();
    for program in programs.values() {
        // With this variable the loader lists a program's libraries, instead of running it.
        let listing = output_of(program, &["--version"], Some("LD_TRACE_LOADED_OBJECTS"));
        for library in listing.lines().filter_map(library_in) {
            library_folders.insert(folder_of(library).to_owned());
            needs.reads.push(library.into());
        }
        needs.reads.push(program.clone());
    }
    let bins = ["as", "ld", ""].into_iter().filter_map(|name| programs.get(name));
    let bins = Vec::from_iter(bins.map(|program| folder_of(program).to_string_lossy()));
    needs.environment.insert("PATH".into(), format!("{}:{SEARCH_PATH}", bins.join(":")));
    // `module load` works by this variable. Only the folders that the compiler uses are kept of it.
    let own = std::env::var(LIBRARY_PATH).unwrap_or_default();
    let is_used = |folder: &&str| {
        library_folders.contains(Path::new(folder))
            || Path::new(folder).canonicalize().is_ok_and(|real| needs.reads.contains(&real))
    };
    let used = Vec::from_iter(own.split(':').filter(is_used));
    if !used.is_empty() {
        needs.environment.insert(LIBRARY_PATH.into(), used.join(":"));
    }
    needs
}

/// The file in a line such as `libz.so.1 => /opt/lib/libz.so.1 (0x7f00)`.
fn library_in(line: &str) -> Option<&Path> {
    let (rest, _) = line.rsplit_once(" (0x")?;
    let path = Path::new(rest.split_once(" => ").map_or(rest, |(_, path)| path).trim());
    (path.is_absolute() && path.is_file()).then_some(path)
}

/// The C libraries in the installation of a compiler that cannot be asked, such as conda's.
pub fn sysroots(compiler: &Path) -> Vec<PathBuf> {
    let Ok(real) = compiler.canonicalize() else { return Vec::new() };
    let is_target = |folder: &PathBuf| {
        name_of(folder).ends_with("-linux-gnu")
            && !folder.is_symlink()
            && folder.join("sysroot").is_dir()
    };
    entries(folder_of(folder_of(&real))).filter(is_target).collect()
}

/// The folders of a compiler's own files, libraries and headers, and its linker's plugin.
fn paths_in(answers: &str) -> Vec<PathBuf> {
    let mut folders = Vec::new();
    let mut lists_headers = false;
    for line in answers.lines() {
        if let Some(list) = line.strip_prefix("libraries: =").or(line.strip_prefix("install: ")) {
            folders.extend(list.split(':'));
        } else if line.starts_with("#include ") || line.starts_with("End of search list") {
            lists_headers = line.starts_with('#');
        } else if lists_headers {
            folders.push(line.trim());
        } else if let Some(file) = line.strip_prefix("Configuration file: ") {
            folders.push(file);
        } else if let Some((_, rest)) = line.split_once(" -plugin ") {
            folders
                .extend(rest.split("-plugin-opt").next().map(|file| file.trim_matches([' ', '"'])));
        }
    }
    folders
        .into_iter()
        .filter(|path| path.starts_with('/'))
        .flat_map(std::fs::canonicalize)
        .collect()
}

/// All that a program prints. The user's other variables are withheld, as they are in the sandbox.
fn output_of(program: &Path, args: &[&str], variable: Option<&str>) -> String {
    let mut command = Command::new(program);
    command.args(args).current_dir("/").stdin(Stdio::null()).env_clear();
    command.envs(variable.map(|name| (name, "1")));
    for name in ["PATH", LIBRARY_PATH] {
        command.envs(std::env::var_os(name).map(|value| (name, value)));
    }
    let Ok(output) = command.output() else { return String::new() };
    String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_folders_of_libraries_and_headers_are_taken() {
        let top = tempfile::tempdir().unwrap();
        let top = top.path().canonicalize().unwrap();
        ["bin", "lib", "include"]
            .iter()
            .for_each(|name| std::fs::create_dir(top.join(name)).unwrap());
        let answers = "programs: =TOP/bin/\nlibraries: =TOP/bin/../lib/:TOP/absent/\n TOP/bin\n\
                       #include <...> search starts here:\n TOP/include\nEnd of search list.\n TOP\n";
        let found = paths_in(&answers.replace("TOP", top.to_str().unwrap()));
        assert_eq!(found, [top.join("lib"), top.join("include")]);

        let library = top.join("lib one.so");
        std::fs::write(&library, "").unwrap();
        let line = format!("\tone.so => {} (0x7f00)", library.display());
        assert_eq!(library_in(&line), Some(&*library));
    }
}
