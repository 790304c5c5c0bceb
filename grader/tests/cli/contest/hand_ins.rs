//! Hand-ins as people and platforms name and pack them. Python makes the zip files.

use super::*;

/// Writes a right solution of `max` to each path that ends in `>`, and of `sum` to the others.
fn hand_in(home: &Task, paths: &[&str]) {
    for path in paths {
        match path.strip_suffix('>') {
            Some(path) => home.write(path, MAX_PY),
            None => home.write(path, SUM_PY),
        };
    }
}

/// Packs `folder` as `folder.zip`, with itself at the top, and removes it.
fn zip(home: &Task, folder: &str) {
    let line = format!("python3 -m zipfile -c '{folder}.zip' '{folder}' && rm -r '{folder}'");
    home.shell(&line).exits(0);
}

fn passed_over(contest: &Contest) -> Vec<String> {
    contest.passed_over.iter().map(|file| format!("{}: {}", file.path, file.reason)).collect()
}

#[test]
fn a_file_belongs_to_a_task_by_its_name_or_its_folders() {
    needs!("python3");
    let home = two_tasks();
    let names = [
        "SUM.PY",
        "sum (1).py",
        "sum.py.txt",
        "sum.py (2).txt",
        "Sum_v2.py",
        "task-sum.py",
        "day1/Sum/src/main.py",
    ];
    for (number, name) in names.iter().enumerate() {
        hand_in(&home, &[&format!("class/{number}/{name}")]);
    }
    let contest = graded(&home, &["class"]);
    assert_eq!(table(&contest), Vec::from_iter((0..7).map(|name| format!("1 {name} 0+100 = 100"))));
    assert_eq!(passed_over(&contest), [""; 0]);
}

#[test]
fn a_file_that_fits_no_task_or_several_is_listed_and_never_guessed() {
    let home = two_tasks();
    hand_in(
        &home,
        &["class/a/main.py", "class/a/summary.py", "class/a/sum_max.py", "class/a/max/sum.py"],
    );
    hand_in(&home, &["class/a/sum.txt", "class/b.rar", "class/c.zip", "class/sum.py"]);
    home.shell("mkdir class/d class/e; ln -s ../sum.py class/d").exits(0);
    let contest = graded(&home, &["class"]);
    assert_eq!(table(&contest), ["a", "b", "c", "d", "e"].map(|name| format!("1 {name} 0+0 = 0")));
    assert!(contest.standings.iter().all(|one| one.reason.is_some()));
    let expected = [
        "class/a/main.py: neither the file nor its subfolder has a task's name",
        "class/a/max/sum.py: its path fits several tasks: max, sum",
        "class/a/sum.txt: it is not source code",
        "class/a/sum_max.py: its path fits several tasks: max, sum",
        "class/a/summary.py: neither",
        "class/b.rar: only zip and tar archives",
        "class/c.zip: it cannot be unpacked",
        "class/d/sum.py: it is a link",
        "class/sum.py: it is in no contestant's folder",
    ];
    let listed = passed_over(&contest);
    assert_eq!(listed.len(), expected.len(), "{listed:#?}");
    for (line, start) in listed.iter().zip(expected) {
        assert!(line.starts_with(start), "{line}");
    }
}

#[test]
fn a_contestant_called_max_is_not_the_task() {
    needs!("python3");
    let home = two_tasks();
    hand_in(&home, &["class/max/sum.py", "class/max/max.py>", "class/Max Mohr/sum.py"]);
    home.shell("cd class/'Max Mohr'; mkdir 'Max Mohr homework'; mv sum.py Max*").exits(0);
    zip(&home, "class/max");
    assert_eq!(
        table(&graded(&home, &["class"])),
        ["1 max 100+100 = 200", "2 Max Mohr 0+100 = 100"]
    );
}

#[test]
#[ignore = "slow"]
fn every_usual_arrangement_gives_the_same_standings() {
    needs!("python3");
    let moodle = |name, number, rest| format!("{name}_{number}_assignsubmission_file_{rest}");
    let arrangements: [(Vec<String>, &[&str]); 10] = [
        (["ana/sum.py", "ana/max.py>", "bo/sum.py"].map(String::from).into(), &["in/ana", "in"]),
        (
            ["x/y/ana/sum.py", "x/y/ana/max.py>", "x/y/bo/sum.py", "x/.DS_Store", "__MACOSX/x/._y"]
                .map(String::from)
                .into(),
            &[],
        ),
        (
            ["sum/ana.py", "max/ana/main.py>", "sum/bo.py"].map(String::from).into(),
            &["in/sum", "in"],
        ),
        (
            ["Sum homework/ana.py", "Max homework/ana.py>", "Sum homework/bo.py"]
                .map(String::from)
                .into(),
            &[],
        ),
        (
            ["ana_sum/main.py", "ana_max/main.py>", "bo_sum_v2.py"].map(String::from).into(),
            &["in/ana_sum"],
        ),
        (["ana_sum.py", "max-ana.py>", "bo_sum.py"].map(String::from).into(), &[]),
        (
            vec![
                moodle("ana", 1, "/sum.py"),
                moodle("ana", 1, "/max.py>"),
                moodle("bo", 2, "/sum/main.py"),
            ],
            &["in"],
        ),
        (
            vec![
                moodle("ana", 1, "sum.py"),
                moodle("ana", 1, "max.py>"),
                moodle("bo", 2, "sum.py"),
            ],
            &[],
        ),
        (
            vec![
                format!("CS1-Sum-77/{}", moodle("ana", 1, "/a.py")),
                format!("CS1-Max-78/{}", moodle("ana", 3, "/a.py>")),
                format!("CS1-Sum-77/{}", moodle("bo", 2, "/b.py")),
            ],
            &["in/CS1-Sum-77"],
        ),
        (
            ["ana_101_5001_sum-1.py", "ana_LATE_101_5002_max.py>", "bo_102_5003_work/sum.py"]
                .map(String::from)
                .into(),
            &["in/bo_102_5003_work", "in"],
        ),
    ];
    let home = two_tasks();
    for (files, packed) in arrangements {
        home.shell("rm -rf in in.zip").exits(0);
        files.iter().for_each(|file| hand_in(&home, &[&format!("in/{file}")]));
        packed.iter().for_each(|folder| zip(&home, folder));
        let contest = graded(&home, &[if packed.contains(&"in") { "in.zip" } else { "in" }]);
        assert_eq!(table(&contest), ["1 ana 100+100 = 200", "2 bo 0+100 = 100"], "{files:?}");
        assert_eq!(passed_over(&contest), [""; 0], "{files:?}");
    }
}

#[test]
fn namesakes_stay_apart() {
    needs!("python3");
    let home = two_tasks();
    hand_in(
        &home,
        &["in/Li Na_1_assignsubmission_file/sum.py", "in/Li Na_2_assignsubmission_file/max.py>"],
    );
    assert_eq!(
        table(&graded(&home, &["in"])),
        ["1 Li Na (1) 0+100 = 100", "1 Li Na (2) 100+0 = 100"]
    );
}

#[test]
fn one_contestant_alone_is_not_taken_for_a_wrapper() {
    needs!("python3");
    for file in ["sum.py", "sum/main.py", "Project/sum.py", "src/sum.py"] {
        let home = two_tasks();
        hand_in(&home, &[&format!("class/ana/{file}")]);
        assert_eq!(table(&graded(&home, &["class"])), ["1 ana 0+100 = 100"], "{file}");
    }
}

#[test]
#[ignore = "slow"]
fn names_survive_zips_from_windows_and_macos() {
    needs!("python3");
    // Each name is written as these bytes, without the flag that says UTF-8.
    let make = "import sys, zipfile\n\
        encoding, names = sys.argv[1], sys.argv[2:]\n\
        class Raw(zipfile.ZipInfo):\n \
         def _encodeFilenameFlags(self): return self.filename.encode(encoding), 0\n\
        with zipfile.ZipFile('in.zip', 'w') as z:\n \
         for name in names: z.writestr(Raw(name + '\\\\sum.py'), open('sum.py').read())";
    let home = two_tasks();
    home.write("make.py", make).write("sum.py", SUM_PY);
    let names = |encoding: &str, names: &str, flags: &[&str]| {
        home.shell(&format!("LC_ALL=C.UTF-8 python3 make.py {encoding} {names}")).exits(0);
        let output = run(&home, &[&["in.zip", "--json=-"], flags].concat());
        assert_eq!(
            output.stderr.contains("--zip-encoding"),
            encoding != "utf-8" && flags.is_empty()
        );
        let standings = parsed(&output).standings;
        assert!(standings.iter().all(|one| one.score == Some(100.0)), "{standings:?}");
        Vec::from_iter(standings.into_iter().map(|one| one.name)).join(" ")
    };
    for (encoding, people) in [
        ("cp437", "José Lê Müller"),
        ("cp866", "Иванов Петрова"),
        ("gbk", "张伟 李娜 王小明"),
        ("shift_jis", "さくら 山田太郎"),
        ("euc-kr", "김민준 이서연"),
    ] {
        assert_eq!(names(encoding, people, &[]), people);
    }
    assert_eq!(names("cp852", "Łukasz Žofie", &["--zip-encoding=cp852"]), "Łukasz Žofie");
    assert_eq!(names("cp1251", "Ян Яна", &["--zip-encoding=windows-1251"]), "Ян Яна");
    assert_eq!(names("utf-8", "Jose\u{301} 李娜", &[]), "Jos\u{e9} 李娜");
}

#[test]
fn a_bad_archive_costs_only_its_owner() {
    needs!("python3");
    let home = two_tasks();
    hand_in(&home, &["class/ana/sum.py", "class/bo/sum.py"]);
    let make = "import zipfile\n\
        with zipfile.ZipFile('class/cy.zip', 'w') as z: z.writestr('../out.py', '')\n\
        with zipfile.ZipFile('class/di.zip', 'w') as z:\n \
         z.writestr('sum.py', ''); z.filelist[0].file_size = 2 << 30";
    home.write("make.py", make).shell("python3 make.py").exits(0);
    home.shell("cd class; ln -s /usr/bin/python3 bo/python; tar cf bo.tar bo; rm -r bo").exits(0);
    let contest = graded(&home, &["class"]);
    assert_eq!(
        table(&contest),
        ["1 ana 0+100 = 100", "1 bo 0+100 = 100", "3 cy 0+0 = 0", "3 di 0+0 = 0"]
    );
    let listed = passed_over(&contest).join("\n");
    for part in ["python: it is a link", "leads out of the archive", "the limit of 1 GiB"] {
        assert!(listed.contains(part), "{listed}");
    }
}

#[test]
fn a_project_is_built_from_the_files_that_it_needs() {
    needs!("gcc");
    needs!("python3");
    let home = two_tasks();
    let main = |start: &str| {
        format!(
            "#include <stdio.h>\n{start}\nint main() {{ int a, b; scanf(\"%d%d\", &a, &b); printf(\"%d\", add(a, b)); }}"
        )
    };
    let add = "int add(int a, int b) { return a + b; }";
    home.write("class/ana/sum/main.c", main("#include \"add.h\""))
        .write("class/ana/sum/add.h", "int add(int, int);")
        .write("class/ana/sum/add.c", format!("// Called by main.\n{add}"))
        .write("class/ana/sum/cmake-build-debug/CMakeFiles/id.c", "int main() {}");
    // This one has pasted in the function that also lies beside it.
    home.write("class/bo/sum.c", main(add)).write("class/bo/add.c", add);
    home.write("class/cy/sum.py", "import work").write("class/cy/work.py", SUM_PY);
    home.write("class/di/sum.c", "int main( {");
    zip(&home, "class/di");
    let contest = graded(&home, &["class"]);
    assert_eq!(
        table(&contest),
        ["1 ana 0+100 = 100", "1 bo 0+100 = 100", "1 cy 0+100 = 100", "4 di 0+0 = 0"]
    );
    let files: Vec<_> = contest.passed_over.iter().map(|file| &file.path).collect();
    assert_eq!(files, ["class/ana/sum/cmake-build-debug", "class/bo/add.c"]);
    let [ana, _, _, di] = &contest.reports[1].submissions[..] else { panic!("{contest:?}") };
    assert!(ana.source.as_ref().unwrap().contains("==> add.c <=="));
    assert!(di.compile.log.starts_with("class/di.zip/di/sum.c:1:"), "{}", di.compile.log);
}

#[test]
fn output_files_go_to_the_task_that_takes_them() {
    let home = two_tasks();
    home.edit("tasks/sum/subtasks.toml", "name = 'sum'", "name = 'sum'\ntype = 'output_only'");
    home.write("class/ana/output_a_example.txt", "2")
        .write("class/bo/x/output_b_sample-of-large.txt", "150015");
    assert_eq!(table(&graded(&home, &["class"])), ["1 bo 0+60 = 60", "2 ana 0+40 = 40"]);
}

#[test]
fn run_takes_a_platforms_download_whatever_the_files_are_called() {
    needs!("python3");
    let home = two_tasks();
    hand_in(
        &home,
        &["in/Ana_1_assignsubmission_file_/a.py", "in/Bo_2_assignsubmission_file_/b.doc"],
    );
    let totals = |words: &[&str]| {
        let report = home.report(&[words, &["--task=tasks/sum"]].concat());
        Vec::from_iter(report.contestants.into_iter().map(|one| (one.name, one.score)))
    };
    let expected = [("Ana".to_owned(), Some(100.0)), ("Bo".to_owned(), Some(0.0))];
    assert_eq!(totals(&["in", "--folders=hand-ins"]), expected);
    zip(&home, "in");
    assert_eq!(totals(&["in.zip"]), expected);
}

#[test]
fn a_solution_that_another_file_imports_is_still_graded() {
    needs!("python3");
    let home = two_tasks();
    home.write("class/ana/sum/main.py", format!("if __name__ == '__main__': {SUM_PY}"));
    home.write("class/ana/sum/test_main.py", "import main");
    assert_eq!(table(&graded(&home, &["class"])), ["1 ana 0+100 = 100"]);
}

#[test]
#[ignore = "slow"]
fn a_date_is_not_a_platforms_number() {
    needs!("python3");
    let home = two_tasks();
    hand_in(
        &home,
        &[
            "in/ana/sum_2026_12_21.py",
            "in/bo/sum_20261220_1430_new.py",
            "in/bo/max_20261220_1431_x.py>",
        ],
    );
    hand_in(&home, &["in/hw_2026_12_cy/sum.py", "in/hw_2026_12_di/max.py>"]);
    zip(&home, "in/hw_2026_12_cy");
    zip(&home, "in/hw_2026_12_di");
    let names: Vec<_> = graded(&home, &["in"]).standings.into_iter().map(|one| one.name).collect();
    assert_eq!(names, ["bo", "ana", "hw_2026_12_cy", "hw_2026_12_di"]);
}

#[test]
fn classes_are_told_from_contestants_by_their_depth() {
    needs!("python3");
    let home = two_tasks();
    hand_in(&home, &["in/7A/ana/sum.py", "in/7A/bo/max.py>", "in/7B/ana/max.py>"]);
    run(&home, &["in"]).says("if its subfolders are people, add --depth: in/7A");
    let expected = ["1 ana (7A) 0+100 = 100", "1 ana (7B) 100+0 = 100", "1 bo 100+0 = 100"];
    assert_eq!(table(&graded(&home, &["in", "--depth=2"])), expected);
}

#[test]
fn names_that_may_be_one_person_or_two_get_a_warning() {
    let home = two_tasks();
    hand_in(&home, &["in/ana_sum.py", "in/Ana_max.py>", "in/cy/a.py", "in/cy (1)/a.py"]);
    hand_in(
        &home,
        &["in/7A/Li_1_assignsubmission_file/a.py", "in/7B/Li_2_assignsubmission_file/a.py"],
    );
    run(&home, &["in"]).says("Ana and ana, cy and cy (1)").says("is taken for one person: Li");
    run(&home, &["in", "--html=in/cy/a.py"]).exits(2);
    home.write("in/cy/notes.html", "mine");
    run(&home, &["in", "--html=in/cy/notes.html"]).refuses("it would be lost");
}

#[test]
fn canvas_may_number_an_upload_hide_the_names_and_put_files_side_by_side() {
    needs!("python3");
    let home = two_tasks();
    hand_in(&home, &["class/anon_aB3xZ_56789_sum.py", "class/anon_aB3xZ_56790_MaxValue.py>"]);
    hand_in(&home, &["class/LATE_anon_Qw9rT_56791_sum-1.py"]);
    home.write("class/leeana_1234_56792_sum-2.py", "import helper");
    hand_in(&home, &["class/leeana_1234_56793_helper-1.py"]);
    let expected =
        ["1 anon_aB3xZ 100+100 = 200", "2 anon_Qw9rT 0+100 = 100", "2 leeana 0+100 = 100"];
    assert_eq!(table(&graded(&home, &["class"])), expected);
}
