//! Whose each file is, and for which task.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::time::Duration;

use super::hand_ins::{self, TaskNames, Tasks};
use super::*;
use crate::test_engine::{ENGINE, folder_with};
use grader_task::Package;

const ELF: &str = "\x7fELF";

fn context(name: &str) -> Context {
    let task = Task::new(Package::default(), name, Duration::from_secs(1), Bytes::mib(64));
    Context::new(task.unwrap(), ENGINE.clone())
}

/// A file without an extension is a compiled program.
fn class(files: &str) -> tempfile::TempDir {
    let content = |name: &str| match name.rsplit_once('.') {
        Some((_, "sh")) => "#!/bin/sh",
        Some(_) => "text",
        None => ELF,
    };
    let top = folder_with(files.split(' ').map(|name| (name, content(name))));
    for name in files.split(' ').filter(|name| content(name) != "text") {
        fs::set_permissions(top.path().join(name), Permissions::from_mode(0o755)).unwrap();
    }
    top
}

/// Each submission as `contestant:file`.
fn listed(all: &[Submitted]) -> String {
    let show = |one: &Submitted| {
        format!("{}:{}", one.contestant.as_deref().unwrap_or("-"), name_of(Path::new(&one.path)))
    };
    Vec::from_iter(all.iter().map(show)).join(" ")
}

/// What `grader run` finds in the folders that are `named`, and the names that it passes over.
fn found(files: &str, named: &[&str]) -> Result<(String, String)> {
    let top = class(files);
    let paths = Vec::from_iter(named.iter().map(|name| top.path().join(name)));
    let (all, roster) = find(&context("sum"), &paths, None, &BuildOptions::default())?;
    let passed_over = roster.passed_over.iter().map(|file| name_of(Path::new(&file.path)));
    Ok((listed(&all), Vec::from_iter(passed_over).join(" ")))
}

#[test]
fn one_folder_is_a_class_whose_loose_files_are_nobodys() {
    let files =
        "c/ana/a.py c/ana/old/b.cpp c/bo/essay.pdf c/bo/a.zip c/model.c c/cy/node_modules/x.js";
    let (all, passed_over) = found(files, &["c"]).unwrap();
    assert_eq!(all, "ana:a.py ana:b.cpp -:model.c");
    assert_eq!(passed_over, "a.zip essay.pdf node_modules");
}

#[test]
fn several_folders_are_people_or_classes_by_their_shape() {
    assert_eq!(found("ana/a.py bo/src/b.py", &["ana", "bo"]).unwrap().0, "ana:a.py bo:b.py");
    let classes = "x/ana/a.py x/bo/b.py y/cy/c.py z/notes.txt";
    assert_eq!(found(classes, &["x", "y"]).unwrap().0, "ana:a.py bo:b.py cy:c.py");
    let doubt = found("x/v1/a.py x/v2/b.py y/v1/c.py", &["x", "y"]).unwrap_err();
    assert!(doubt.message.contains("--folders"), "{doubt}");
}

#[test]
fn a_compiled_program_counts_only_for_someone_without_a_source() {
    let files =
        "c/ana/a.cpp c/ana/beside c/ana/bin/below c/bo/only c/mine.c c/build/mine c/bin/b.py";
    let (all, passed_over) = found(files, &["c"]).unwrap();
    assert_eq!(all, "ana:a.cpp bin:b.py bo:only -:mine.c");
    assert_eq!(passed_over, "beside below mine");
    assert_eq!(found("c/ana/build.sh c/ana/sol", &["c"]).unwrap().0, "ana:build.sh ana:sol");
    let classes = "x/a.py x/ana/a.py x/bo/b.py y/loose y/cy/c.py y/di/d.py";
    let top = class(classes);
    let paths = ["x", "y"].map(|name| top.path().join(name));
    let kind = Some(FolderKind::Classes);
    let (all, _) = find(&context("sum"), &paths, kind, &BuildOptions::default()).unwrap();
    assert!(listed(&all).ends_with("-:loose"));
}

fn read_contest(tasks: [&str; 2], files: &str) -> (Vec<Vec<Submitted>>, Roster) {
    let contexts = &tasks.map(context);
    let mut names = TaskNames::default();
    contexts.iter().for_each(|context| names.push(&context.task.name, &[]));
    let options = BuildOptions::default();
    let tasks = Tasks {
        engine: &ENGINE,
        contexts,
        names,
        is_one_for_all: false,
        is_literal: false,
        options,
    };
    hand_ins::read(&tasks, class(files).path(), None, None).unwrap()
}

#[test]
fn a_contest_sorts_files_by_their_names_and_their_folders() {
    let files = "ana/Sum2.py ana/max/main.py bo/sum.py.txt bo/other.py cy/essay.pdf";
    let (all, roster) = read_contest(["sum", "max"], files);
    assert_eq!([listed(&all[0]), listed(&all[1])], ["ana:Sum2.py bo:sum.py.txt", "ana:main.py"]);
    let absent = roster.without_any(all.iter().flatten());
    assert_eq!(Vec::from_iter(absent.keys()), ["cy"]);
}

#[test]
fn a_capital_starts_a_word_only_if_nothing_else_names_a_task() {
    let files = "ana/MaxValue.py ana/sum/getMax.py bo/sum_findMax.py bo/Maximum.py";
    assert_eq!(
        sorted(["sum", "max"], files),
        ["ana:getMax.py bo:sum_findMax.py", "ana:MaxValue.py"]
    );
}

#[test]
fn the_number_of_a_second_upload_to_canvas_is_no_part_of_a_tasks_name() {
    let files = "ana_101_501_task1-1.py bo_102_502_task-11.py";
    let expected = ["ana:ana_101_501_task1-1.py", "bo:bo_102_502_task-11.py"];
    assert_eq!(sorted(["task1", "task11"], files), expected);
}

/// What a contest of two tasks takes for each.
fn sorted(tasks: [&str; 2], files: &str) -> [String; 2] {
    let (all, _) = read_contest(tasks, files);
    [listed(&all[0]), listed(&all[1])]
}
