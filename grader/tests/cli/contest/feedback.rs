//! The pages that contestants get.

use super::*;

fn pages(home: &Task, folder: &str) -> Vec<String> {
    let files = files_in(&home.path(folder));
    files.iter().map(|file| file.file_name().unwrap().to_string_lossy().into_owned()).collect()
}

#[test]
#[ignore = "slow"]
fn a_page_has_nothing_of_a_secret_test_or_of_anyone_else() {
    needs!("python3");
    let home = two_tasks();
    // Each of these shows its input in another way.
    let leaks = [
        "print('got ' + input())",
        "import sys; sys.exit('said ' + input())",
        "raise ValueError(input())",
        "a, b = map(int, input().split()); print('debug', a); print(a + b)",
        "import sys; sys.exit(int(input().split()[0]) % 200 + 170)",
    ];
    for (number, source) in leaks.iter().enumerate() {
        for task in ["sum", "max"] {
            home.write(&format!("class/leaky/{task}-{number}.py"), source);
        }
    }
    home.write("class/leaky/sum-typo.py", "print((").write("class/leaky/notes.doc", "");
    home.write("class/rival/sum.py", format!("{SUM_PY} # trade_secret"))
        .write("class/rival/plan.doc", "");
    home.script("tasks/max/judge.sh", "echo 0; echo \"wanted $(cat \"$2\")\" >&2");
    let flags = ["--set=max:checker.kind=cms", "--set=max:checker.program=judge.sh", "--all-tests"];
    run(
        &home,
        &[&["class", "--feedback=out", "--html=all.html", "--json=all.json"], &flags[..]].concat(),
    )
    .exits(1);
    assert_eq!(pages(&home, "out"), ["leaky.html", "rival.html"]);

    // The hashes of the sources could hold any digits.
    let without_hashes = |page: String| {
        let parts = page.split(['<', '>']).filter(|part| part.len() != 64);
        Vec::from_iter(parts).join("|")
    };
    let everything = home.read("all.html");
    let page = without_hashes(home.read("out/leaky.html"));
    let secrets = ["70007", "80008", "150015", "60006", "wanted", "code 177", "of-large"];
    for secret in secrets.into_iter().chain(["rival", "trade_secret", "plan.doc", "· rank"]) {
        assert!(everything.contains(secret), "{secret} should be in the coach's page");
        assert!(!page.contains(secret), "{secret} is in the contestant's page");
    }
    for own in
        ["got 1 1", "said 1 1", "SyntaxError", "notes.doc", "runtime error", "test 2", " ms|"]
    {
        assert!(page.contains(own), "{own} is not in the contestant's page");
    }

    home.grader(&["report", "all.json", "--feedback=again"]).exits(1);
    assert_eq!(home.read("again/leaky.html"), home.read("out/leaky.html"));
}

#[test]
fn a_checkers_failure_is_not_quoted_to_the_contestant() {
    let home = four_contestants();
    home.script("tasks/max/judge.sh", "cat \"$2\" >&2; echo oops >&2; exit 1");
    let flags = ["--set=max:checker.kind=cms", "--set=max:checker.program=judge.sh"];
    run(&home, &[&["class", "--feedback=out"], &flags[..]].concat()).exits(3).says("oops");
    let page = home.read("out/ana.html");
    assert!(page.contains("not your fault") && !page.contains("oops"), "{page}");
}

#[test]
fn everyone_gets_a_file_of_their_own_in_a_safe_place() {
    let home = four_contestants();
    home.shell("cd class; mv bo Ana; mv cy 'a:b'; mkdir a_b").exits(0);
    run(&home, &["class", "--feedback=x/y"]).exits(1);
    assert_eq!(
        pages(&home, "x/y"),
        ["Ana.html", "a_b (2).html", "a_b.html", "ana (2).html", "di.html"]
    );
    assert!(home.read("x/y/di.html").contains("Nothing was graded: essay.pdf was passed over"));
    run(&home, &["class", "--feedback=class/pages"]).refuses("among the submissions");
    run(&home, &["class", "--feedback=x", "--html=x/all.html"]).refuses("is not for contestants");
    run(&home, &["class", "--feedback=x/y/di.html"]).refuses("not a folder");
}
