//! The folder include/, whose files Kattis builds together with every solution.

use crate::layout::kattis::names::*;
use crate::writing::stubs::{self, StubSources};
use crate::writing::{Draft, Original};
use grader_base::error::Result;
use grader_engine::language::Interface;

/// The languages that have a code in Kattis.
const LANGUAGES: [&str; 10] =
    ["c", "cpp", "csharp", "go", "java", "javascript", "kotlin", "pascal", "python", "rust"];

/// The languages in which a stub finds the solution by the name of its file.
pub const BY_FILE_NAME: [&str; 5] = ["java", "javascript", "pascal", "python", "rust"];

pub fn code_of(language: &str) -> Option<&str> {
    LANGUAGES.contains(&language).then_some(if language == "python" { "python3" } else { language })
}

/// Returns the languages that got a stub.
pub fn put<'a>(original: Original<'a>, draft: &mut Draft) -> Result<Vec<&'a str>> {
    let task = original.task;
    for include in &task.includes {
        // The legacy version has no folder for all languages.
        let is_for = |name: &&str| match &include.language {
            Some(own) => own == name,
            None => !task.includes.iter().any(|other| other.language.as_deref() == Some(name)),
        };
        for code in LANGUAGES.into_iter().filter(is_for).filter_map(code_of) {
            draft.copy_all(&format!("{INCLUDE}/{code}"), &include.files);
        }
    }
    let all = stubs::first_of_each(original, draft)?;
    let mut written = Vec::new();
    for stub in &all {
        match code_of(&stub.language.name) {
            Some(code) if !stub.includes_a_source() => {
                put_stub(stub, draft, &format!("{INCLUDE}/{code}"));
                written.push(stub.language.name.as_str());
            }
            _ => draft.note(format!(
                "the stub for {} is left out: Kattis cannot build it",
                stub.language.title
            )),
        }
    }
    if written.is_empty() && !all.is_empty() {
        draft.refuse("none of the stubs can be built with a solution");
    }
    let by_name: Vec<_> =
        written.iter().copied().filter(|name| BY_FILE_NAME.contains(name)).collect();
    if !by_name.is_empty() {
        draft.note(format!(
            "a solution's file must be named `{}` in {}",
            task.name,
            by_name.join(", ")
        ));
    }
    if task.interface == Some(Interface::Function) {
        draft.note(format!("allow only the stubs' languages on the judge: {}", written.join(", ")));
    }
    Ok(written)
}

/// Kattis starts a program at the file called main.
fn put_stub(stub: &StubSources, draft: &mut Draft, folder: &str) {
    let extension = stub.language.extension();
    let mut name = stub.main.name.clone();
    match stub.language.name.as_str() {
        "c" | "cpp" | "csharp" | "go" => {}
        "java" if name == "Main.java" => {}
        "java" => {
            let start = format!(
                "public class Main {{\n  public static void main(String[] args) throws Throwable {{\n    \
                 {}.main(args);\n  }}\n}}\n",
                stub.main.stem()
            );
            draft.put(format!("{folder}/Main.java"), start);
        }
        _ => name = format!("main.{extension}"),
    }
    draft.put(format!("{folder}/{name}"), stub.main.content.clone());
    for other in &stub.others {
        draft.put(format!("{folder}/{}", other.name), other.content.clone());
    }
}
