//! Tells from a file's path whether it is an input or an answer, and of which test.

use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileRole {
    Input,
    Answer,
}

/// The ways to name a file, from the most to the least certain. In each, `role` tells inputs from
/// answers, and the test's name is what is `before` and `after` it.
const NAMINGS: [&str; 7] = [
    // 1.in, 01.a, TASK.INP, 1.in.txt
    r"(?<before>.+)\.(?<role>in|inp|input|out|output|ans|answer|sol|ok|a|res|exp|expected)(\.txt)?",
    // task.in.1a
    r"(?<before>.+)\.(?<role>in|out|ans|sol|ok)(?<after>\.[^.]*[0-9][^.]*)(\.txt)?",
    // task.i01a, task.in1
    r"(?<before>.+\.)(?<role>in|out|i|o)(?<after>[0-9]+[a-z]*)",
    // input1.txt, output.01, in_3
    r"(?<role>input|output|answer|in|out|ans)[-_. ]?(?<after>[0-9][^.]*)(\.txt|\.dat)?",
    // I.1
    r"(?<role>i|o)\.(?<after>[0-9]+)",
    // 1_in.txt, task_input_1.txt
    r"(?<before>.+)[-_ ](?<role>input|output|answer|in|out|ans)(?<after>[-_ ]?[0-9][^.]*)?\.txt",
    // input.txt
    r"(?<role>input|output|answer|in|out|ans)(\.txt)?",
];

static PATTERNS: LazyLock<Vec<Regex>> = LazyLock::new(|| {
    NAMINGS.iter().flat_map(|naming| Regex::new(&format!("(?i)^{naming}$"))).collect()
});

/// The role of the file at this path from the task's folder, and the name of its test.
pub fn classify(relative: &str) -> Option<(FileRole, String)> {
    let relative = relative.strip_suffix(".gz").unwrap_or(relative);
    let mut parts: Vec<_> = relative.split('/').collect();
    let file = parts.pop()?;
    // The folders `in` and `out` say what a file is, but are no part of its test's name.
    let of_folder = parts.iter().rev().find_map(|folder| folder_role(folder));
    parts.retain(|folder| folder_role(folder).is_none());
    let (role, name) = match (of_file_name(file), of_folder) {
        (Some(found), _) => found,
        (None, Some(role)) if is_data(file) => {
            (role, file.strip_suffix(".txt").unwrap_or(file).to_owned())
        }
        // 01, whose answer is 01.a
        (None, None) if file.bytes().all(|byte| byte.is_ascii_digit()) => {
            (FileRole::Input, file.to_owned())
        }
        (None, None) => {
            let stem = file
                .strip_suffix(".dat")
                .filter(|stem| stem.ends_with(|c: char| c.is_ascii_digit()));
            (FileRole::Input, stem?.to_owned())
        }
        (None, Some(_)) => return None,
    };
    if !name.is_empty() || parts.is_empty() {
        parts.push(if name.is_empty() { "test" } else { &name });
    }
    Some((role, parts.join("/")))
}

/// Which of the ways to name a file this name follows, if any.
pub fn style(file: &str) -> Option<usize> {
    PATTERNS.iter().position(|pattern| pattern.is_match(file.trim_end_matches(".gz")))
}

fn of_file_name(file: &str) -> Option<(FileRole, String)> {
    let found = PATTERNS.iter().find_map(|pattern| pattern.captures(file))?;
    let [before, role, after] =
        ["before", "role", "after"].map(|part| found.name(part).map_or("", |part| part.as_str()));
    let role = if role.starts_with(['i', 'I']) { FileRole::Input } else { FileRole::Answer };
    Some((role, [before, after].concat()))
}

fn folder_role(folder: &str) -> Option<FileRole> {
    match folder.to_lowercase().as_str() {
        "in" | "input" | "inputs" => Some(FileRole::Input),
        "out" | "output" | "outputs" | "ans" | "answer" | "answers" | "expected" => {
            Some(FileRole::Answer)
        }
        _ => None,
    }
}

fn is_data(file: &str) -> bool {
    let extension = Path::new(file).extension().unwrap_or_default().to_string_lossy();
    let is_data = matches!(&*extension, "" | "txt" | "dat")
        || extension.starts_with(|c: char| c.is_ascii_digit());
    is_data && !file.to_lowercase().starts_with("readme")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_input_and_its_answer_get_one_name() {
        assert_eq!(PATTERNS.len(), NAMINGS.len());
        for (input, answer, name) in [
            ("1.in", "1.out", "1"),
            ("s1/1.IN.gz", "s1/1.ok", "s1/1"),
            ("01", "01.a", "01"),
            ("I.1", "O.1", "1"),
            ("t1.dat", "t1.ans", "t1"),
            ("input1.txt", "output1.txt", "1"),
            ("input/input1.txt", "output/output1.txt", "1"),
            ("in/01-03.txt", "out/01-03.txt", "01-03"),
            ("x/in/abc1a.in", "x/out/abc1a.out", "x/abc1a"),
            ("task.in.1a", "task.out.1a", "task.1a"),
            ("task.dummy.in.1", "task.dummy.out.1", "task.dummy.1"),
            ("task.i01a", "task.o01a", "task.01a"),
            ("Test01/TASK.INP", "Test01/TASK.OUT", "Test01/TASK"),
            ("friends.03p-12.in", "friends.03p-12.sol", "friends.03p-12"),
            ("7/input.txt", "7/output.txt", "7"),
            ("a_input_2.txt", "a_output_2.txt", "a_2"),
        ] {
            assert_eq!(classify(input), Some((FileRole::Input, name.into())), "{input}");
            assert_eq!(classify(answer), Some((FileRole::Answer, name.into())), "{answer}");
        }
    }

    #[test]
    fn other_files_are_no_tests() {
        for file in [
            "README.txt",
            "in/readme.txt",
            "in/gen.py",
            "sol.cpp",
            "task.out.cpp",
            "info.txt",
            "input1.cpp",
        ] {
            assert_eq!(classify(file), None, "{file}");
        }
    }
}
