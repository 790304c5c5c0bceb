//! A task in an archive. The archives are made by other programs than the crates that read them.

use super::*;

fn two_tests() -> Task {
    package(&[
        ("sum/1.in", "1 1\n"),
        ("sum/1.out", "2\n"),
        ("sum/2.in", "2 1\n"),
        ("sum/2.out", "3\n"),
    ])
}

/// Runs Python with `zipfile`, `tarfile` and `io` imported.
fn python(task: &Task, code: &str) {
    task.write("../make.py", format!("import io, tarfile, zipfile\n{code}"));
    task.shell("python3 ../make.py").exits(0);
}

#[test]
fn each_format_is_unpacked_once_with_or_without_a_folder_inside() {
    needs!("python3");
    let task = two_tests();
    python(
        &task,
        "for kind in ['', 'gz', 'xz']:\n  with tarfile.open(f't.tar.{kind}', f'w:{kind}') as t: t.add('sum')",
    );
    python(
        &task,
        "with zipfile.ZipFile('t.zip', 'w', 8) as z:\n  for n in '1.in 1.out 2.in 2.out'.split(): z.write('sum/' + n, n)",
    );
    for archive in ["t.tar.", "t.tar.gz", "t.tar.xz", "t.zip"] {
        assert_eq!(
            grade(&task, &right_below(2), &["--task", archive]).score,
            Some(50.0),
            "{archive}"
        );
    }
    let unpacked = || {
        files_in(&task.outside("cache/packages"))
            .into_iter()
            .find(|file| file.ends_with("t/1.out"))
            .unwrap()
    };
    let written = unpacked().metadata().unwrap().modified().unwrap();
    run(&task, SUM, &["--task", "t.zip"]).exits(0);
    assert_eq!(unpacked().metadata().unwrap().modified().unwrap(), written);
    std::fs::write(unpacked(), "damaged").unwrap();
    run(&task, SUM, &["--task", "t.zip"]).exits(0);
}

#[test]
fn a_package_in_an_archive_keeps_its_links_and_cannot_be_changed() {
    let task = Task::sum("checker = { kind = 'cms', program = 'half.sh' }");
    task.script("half.sh", "echo 0.5");
    link(&task, "testdata/all/b.in", "a.in");
    link(&task, "testdata/all/b.out", "a.out");
    task.shell("tar czf ../t.tgz -C .. task").exits(0);
    let graded = grade(&task, SUM, &["--task", "../t.tgz"]);
    assert_eq!((graded.score, graded.tests.len()), (Some(50.0), 2));
    task.grader(&["remove", "all/a", "--task", "../t.tgz"]).refuses("only in a folder");
}

#[test]
fn what_leaves_the_archive_or_is_too_large_is_refused() {
    needs!("python3");
    let task = Task::empty();
    let tar = |keys: &str| {
        format!(
            "t = open('a', 'wb'); i = tarfile.TarInfo('x'); {keys}; t.write(i.tobuf() + bytes(1024))"
        )
    };
    for (code, cause) in [
        (
            "zipfile.ZipFile('a', 'w').writestr('../../../out', '')".to_owned(),
            "../../../out leads out of the archive",
        ),
        (
            r"zipfile.ZipFile('a', 'w').writestr('..\\out', '')".to_owned(),
            "leads out of the archive",
        ),
        (tar(&format!("i.name = {:?}", task.outside("out"))), "leads out of the archive"),
        (tar("i.type = tarfile.SYMTYPE; i.linkname = '../..'"), "the link x leads out"),
        (tar("i.type = tarfile.LNKTYPE; i.linkname = '../x'"), "leads out of the archive"),
        (tar("i.size = 5 << 30"), "x is 5 GiB, and the limit is 4 GiB"),
        (tar("i.size = 9999"), "does not have the size"),
        ("open('a', 'w').write('Rar!')".to_owned(), "zip, tar, tar.gz or tar.xz"),
    ] {
        python(&task, &code);
        run(&task, SUM, &["--task", "a"]).refuses(cause);
        assert!(
            !files_in(&task.outside(""))
                .iter()
                .any(|file| file.ends_with("out") || file.ends_with("x"))
        );
    }
}

#[test]
fn a_method_of_compression_that_is_not_supported_is_named() {
    needs!("python3");
    let task = two_tests();
    python(
        &task,
        "with zipfile.ZipFile('t.zip', 'w', zipfile.ZIP_BZIP2) as z: z.write('sum/1.in')",
    );
    run(&task, SUM, &["--task", "t.zip"]).refuses("sum/1.in is compressed with bzip2");
}
