//! What is written for each way of scoring, and what is refused. No program is run.

use super::*;
use crate::test_engine::{ENGINE, folder_with};
use crate::writing::draft::Content;

/// The package of a task whose subtask `b`, of two tests and 60 points, has these `keys`.
fn exported(target: Target, keys: &str) -> Result<Draft> {
    let manifest = format!(
        "name = 'no'\ntime_limit = '2s'\nmemory_limit = '64MiB'\nchecker.kind = 'tokens'\n\
         [[subtask]]\nname = 'a'\npoints = 40\n[[subtask]]\nname = 'b'\npoints = 60\n{keys}"
    );
    let tests =
        ["a/1", "b/1", "b/2"].map(|name| ["in", "out"].map(|end| format!("testdata/{name}.{end}")));
    let files = tests.iter().flatten().map(|name| (name.as_str(), "1\n"));
    let folder = folder_with(files.chain([("subtasks.toml", &*manifest)]));
    let opener = Opener { engine: &ENGINE, overrides: &[], linked: &[] };
    draft(
        &Context::new(opener.task(&folder.path().canonicalize().unwrap())?, ENGINE.clone()),
        target,
    )
}

/// The value of `key` in a YAML file of the package, as JSON.
fn value(draft: &Draft, file: &str, key: &str) -> String {
    let Content::Bytes(text) = &draft.files[file] else { panic!("{file} is no text") };
    yaml_serde::from_slice::<serde_json::Value>(text).unwrap().pointer(key).unwrap().to_string()
}

#[test]
fn each_scoring_becomes_the_flags_of_kattis_default_grader() {
    for (keys, expected) in [
        ("", r#""min" "break" 60"#),
        ("scoring = 'product'", r#""min" "break" 60"#),
        ("scoring = 'sum'", r#""avg accept_if_any_accepted" "continue" 60"#),
        ("kattis = { flags = 'first_error', full_score = 2 }", r#""sum first_error" "break" 30"#),
    ] {
        let draft = exported(Target::Kattis, keys).unwrap();
        let of_b = |key| value(&draft, "data/secret/b/testdata.yaml", key);
        assert_eq!(["/grader_flags", "/on_reject", "/accept_score"].map(of_b).join(" "), expected);
        assert_eq!(
            [of_b("/range"), of_b("/output_validator_flags")],
            [r#""0 60""#, r#""case_sensitive""#]
        );
        assert_eq!(value(&draft, "problem.yaml", "/limits/memory"), "64");
    }
}

#[test]
fn cms_gets_a_flat_list_of_subtasks() {
    for (keys, expected) in [
        ("includes = ['a']", r#"[[40,"(000)$"],[60,"(000|001|002)$"]]"#),
        ("scoring = 'sum'", r#"[[40,"(000)$"],[30,"(001)$"],[30,"(002)$"]]"#),
        (
            "scoring = 'sum'\nrequires = ['a']",
            r#"[[40,"(000)$"],[30,"(000|001)$"],[30,"(000|002)$"]]"#,
        ),
    ] {
        let draft = exported(Target::Cms, keys).unwrap();
        assert_eq!(value(&draft, "task.yaml", "/score_type_parameters"), expected);
    }
}

#[test]
fn what_would_change_a_score_is_refused() {
    for (target, keys, why) in [
        (Target::Cms, "kattis = { flags = 'max' }", "in a way that CMS has not"),
        (Target::Cms, "kattis = { full_score = 2 }", "in a way that CMS has not"),
        (Target::Kattis, "kattis = { flags = 'ignore_sample' }", "cannot be used in this place"),
        (Target::Kattis, "solution_args = '-q'", "gets arguments"),
    ] {
        let error = exported(target, keys).err().unwrap();
        assert!(error.message.contains(why), "{error}");
    }
}
