//! The `solver` program, as a user and the grader call it.

use std::process::Stdio;

use assert_cmd::Command;

const EXAMPLE: &str = "9 30\n10 10 10 10 10 10 10 10\n20 0 30 0 0 40 0 40 0\n";
const SOLVER: &str = env!("CARGO_BIN_EXE_solver");

/// The exit status, standard output and standard error.
fn run(args: &str, input: &str) -> (i32, String, String) {
    let output =
        Command::new(SOLVER).args(args.split_whitespace()).write_stdin(input).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn output(args: &str, input: &str) -> String {
    let (status, stdout, stderr) = run(args, input);
    assert_eq!((status, &*stderr), (0, ""), "solver {args}");
    stdout
}

#[test]
fn prints_the_answers_of_the_statement() {
    assert_eq!(output("", "4 10\n10 20 20\n0 40 0 30\n"), "80\n");
    assert_eq!(output("", EXAMPLE), "110\n");
    assert_eq!(output("", "4 1\n2 2 2\n1 10 10 1\n"), "21\n");
    assert_eq!(output("", "3 3\n1 1\n1 1 1\n"), "4\n");
}

#[test]
fn solves_the_largest_input_through_a_pipe() {
    // A ring of a million equal tracks, with a spur at both ends of each diameter.
    let diameter = (500_000 + 2) * 1_000_000_000_u64;
    let input = output("generate equal 1000000 1 c=1000000000", "");
    assert_eq!(output("", &input), format!("{diameter}\n"));
}

#[test]
fn a_bad_input_gets_one_line_and_no_number() {
    let error = "line 2: 7 lengths, but n = 9 needs 8\n";
    for args in ["", "validate", "shrink 0", "explain"] {
        assert_eq!(run(args, &EXAMPLE.replacen("10 ", "", 1)), (1, String::new(), error.into()));
    }
}

#[test]
fn validate_reports_the_bound_or_enforces_it() {
    assert_eq!(output("validate --max-n 9", EXAMPLE), "bound n 9 9\n");
    assert_eq!(output("validate", EXAMPLE), "bound n 9 1000000\n");
    let error = "line 1: n = 9, but it must be a whole number from 2 to 8\n";
    assert_eq!(run("validate --max-n 8", EXAMPLE), (1, String::new(), error.into()));
}

#[test]
fn bad_usage_is_named() {
    for (args, hint) in [
        ("input.txt", "solver < FILE"),
        ("validate --max-n", "usage: solver validate"),
        ("validate --max-n 1e6", "--max-n = \"1e6\""),
        ("generate", "SHAPE N SEED"),
        ("generate rando 5 1", "no shape \"rando\""),
        ("generate random 1 1", "N = \"1\""),
        ("generate random 5 -1", "SEED = \"-1\""),
        ("generate random 5 1 l=0", "l = \"0\""),
        ("generate random 5 1 x=1", "no option \"x=1\""),
        ("shrink", "usage: solver shrink"),
        ("explain --line 1", "usage: solver explain"),
        ("explain --line 1 9", "from 0 to 8"),
        ("explain --line 3 3", "two different stations"),
    ] {
        let (status, stdout, stderr) = run(args, EXAMPLE);
        assert!(status == 2 && stdout.is_empty() && stderr.contains(hint), "{args}: {stderr}");
    }
}

#[test]
fn help_and_version_are_on_standard_output() {
    assert!(output("--help", "").contains("Examples:"));
    assert_eq!(output("generate -h", ""), output("--help", ""));
    assert_eq!(output("--version", ""), format!("solver {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn every_listed_shape_is_valid_at_the_extremes() {
    for line in output("generate --list", "").lines() {
        let shape = line.split(' ').next().unwrap();
        for options in ["", "l=1 d=0", "l=1000000000 d=1000000000 mirror", "l=1 d=1000000000 c=7"] {
            for (n, seed) in [2, 3, 4, 50].into_iter().flat_map(|n| (0..20).map(move |s| (n, s))) {
                let network = solver::generate(&format!("{shape} {n} {seed} {options}")).unwrap();
                let mut text = Vec::new();
                network.write(&mut text).unwrap();
                assert_eq!(network.stations(), n);
                assert_eq!(solver::read_network(&text[..]), Ok(network));
            }
        }
    }
}

#[test]
fn shrink_prints_a_candidate_or_nothing() {
    assert_eq!(output("shrink 0", EXAMPLE), "4 30\n10 10 10\n40 0 40 0\n");
    assert_eq!(output("shrink 1000000", EXAMPLE), "");
}

#[test]
fn explain_names_the_line_the_pair_and_the_route() {
    let expected = "\
express line   1 to 2, one of the best
diameter       21 (22 with no express line)
farthest pair  the spur end of 1 and the spur end of 2
           10  spur of 1
            1  express line from 1 to 2
           10  spur of 2
";
    assert_eq!(output("explain", "4 1\n2 2 2\n1 10 10 1\n"), expected);
    let worse = output("explain --line 6 1", EXAMPLE);
    assert!(worse.contains("1 to 6, not the best, which gives 110\ndiameter       120"), "{worse}");
}

#[test]
fn the_picture_is_svg_with_a_circle_for_each_station_and_spur_end() {
    let svg = output("explain --svg", EXAMPLE);
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert_eq!(document.descendants().filter(|node| node.has_tag_name("circle")).count(), 9 + 4);
    assert!(document.descendants().any(|node| node.text() == Some("Diameter 110")));

    let (status, _, stderr) = run("explain --svg", &output("generate random 41 1", ""));
    assert!(status == 1 && stderr.contains("at most 40"), "{stderr}");
}

fn generate_into(stdout: impl Into<Stdio>) -> (Option<i32>, String) {
    let mut command = std::process::Command::new(SOLVER);
    let output =
        command.args(["generate", "random", "100000", "1"]).stdout(stdout).output().unwrap();
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let (_, writer) = std::io::pipe().unwrap();
    assert_eq!(generate_into(writer), (Some(0), String::new()));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let (status, stderr) = generate_into(full);
    assert!(status == Some(3) && stderr.starts_with("cannot write the output"), "{stderr}");
}
