//! The page as Chromium shows it.

use grader::report::Verdict::*;
use grader::report::{Report, Submission, html};

use super::browser::Browser;
use super::fixtures::*;

fn showing(report: &Report) -> Option<Browser> {
    let mut browser = Browser::start()?;
    browser.emulate(1200, "light");
    browser.open(&rendered(html::write, report));
    Some(browser)
}

#[test]
#[ignore = "slow"]
fn the_scoreboard_leads_to_each_submission_and_back() {
    let Some(mut page) = showing(&class()) else { return };
    let contestants = ["1 a 100 40 60", "2 b 70 40 30", "3 c 40 40 0", "– d ? 40 ?", "– e ? ? ?"];
    assert_eq!(page.texts("[aria-label=contestants] tbody tr"), contestants);
    let submissions = [
        "1 b/1.cpp 70 40 30 partial",
        "2 a/2.cpp 60 0 60 time limit",
        "3 a/1.cpp 40 40 0 wrong answer",
        "3 c/1.cpp 40 40 0 runtime error",
        "5 c/2.cpp 0 0 0 compile error",
        "– d/1.cpp ? 40 ? judge error",
        "– e/1.pas ? ? ? judge error",
    ];
    assert_eq!(page.texts("[aria-label=submissions] tbody tr"), submissions);
    assert_eq!(page.texts("tfoot"), ["solved by 4 1", "solved by 4 1"]);
    assert!(page.texts("section").is_empty());

    // The second subtask of contestant a was earned by a/2.cpp.
    page.click("[aria-label=contestants] tbody td:nth-last-child(2) a");
    assert_eq!(page.texts("h2"), ["a/2.cpp"]);
    assert_eq!(page.texts("h4"), ["time limit on t1"]);
    assert_eq!(page.texts(".input, .expected, .got, .stderr"), ["1 2", "3", "4", "adding"]);

    for (rank, evidence) in [(5, "error: expected ';'"), (6, "checker crashed"), (7, "fpc is not")]
    {
        page.click("nav a");
        page.click(&format!("[aria-label=submissions] tr:nth-child({rank}) a"));
        let [section] = page.texts("section").try_into().unwrap();
        assert!(section.contains(evidence), "{section}");
        assert_eq!(section.contains("compile error"), rank == 5, "{section}");
    }
}

#[test]
fn a_lone_submission_is_shown_at_once_and_drawn_against_the_limits() {
    let mut slow = scored("slow.cpp", &[(40.0, Accepted), (60.0, TimeLimit), (0.0, Skipped)]);
    slow.tests[1].cpu_ms = 2500.0;
    slow.tests.push(test("t4", WrongAnswer));
    let mut report = shard(2, 3, vec![slow]);
    report.task.partial = true;
    let Some(mut page) = showing(&report) else { return };

    assert_eq!(page.texts(".headline"), ["40 of 100 · cpp, whole program"]);
    let notices = page.texts(".notice");
    assert!(notices[0].starts_with("Partial run") && notices[1].starts_with("Shard 2 of 3"));
    let fill = r"getComputedStyle(e).backgroundImage.match(/\d+%/)[0]";
    let bars = page.each("table:last-of-type .bar", &format!("e.innerText + ' at ' + {fill}"));
    assert_eq!(bars[..3], ["500 ms at 25%", "128 MiB at 50%", "2.5 s at 100%"]);

    assert_eq!(page.texts("summary"), ["1 more failure", "1 test skipped"]);
    page.click("summary");
    assert_eq!(page.texts("h4"), ["time limit on t2", "wrong answer on t4"]);
}

#[test]
fn hostile_text_stays_text_and_nothing_is_fetched() {
    assert_printable(&rendered(html::write, &hostile()));
    let Some(mut page) = showing(&hostile()) else { return };
    let outside = "img, script, link, [src], [href]:not([href^='#'])";
    assert_eq!(page.eval(&format!("document.querySelectorAll({outside:?}).length")), 0);
    page.click("[href='#s0']");
    assert_eq!(page.texts("h1, .input, .expected, .got"), vec![format!("{HOSTILE_SHOWN} end"); 4]);
}

#[test]
#[ignore = "slow"]
fn a_phone_never_scrolls_sideways_and_text_stands_out_by_day_and_night() {
    let mut wide = scored(&"long_name_".repeat(20), &[(1.0, WrongAnswer); 51]);
    wide.tests[0].excerpts.as_mut().unwrap().input = "9".repeat(1000);
    let Some(mut page) = showing(&report([class().submissions, vec![wide]].concat())) else {
        return;
    };
    for link in ["[href='#s7']", "nav a"] {
        page.click(link);
        for (scheme, is_dark) in [("light", false), ("dark", true)] {
            page.emulate(360, scheme);
            assert_eq!(page.eval("document.documentElement.scrollWidth"), 360);
            let paper = luminance(&page.each("body", "getComputedStyle(e).backgroundColor")[0]);
            assert_eq!(paper < 0.5, is_dark);
            for colour in page.each("body *", "getComputedStyle(e).color") {
                let [ink, paper] = [luminance(&colour) + 0.05, paper + 0.05];
                assert!(
                    (ink / paper).max(paper / ink) >= 4.5,
                    "{colour} is faint in {scheme} mode"
                );
            }
        }
    }
}

/// WCAG's relative luminance of `rgb(R, G, B)`.
fn luminance(colour: &str) -> f64 {
    let channels = colour.split(['(', ',', ')']).filter_map(|part| part.trim().parse::<f64>().ok());
    let linear = channels.map(|channel| ((channel / 255.0 + 0.055) / 1.055).powf(2.4));
    linear.zip([0.2126, 0.7152, 0.0722]).map(|(channel, weight)| channel * weight).sum()
}

#[test]
#[ignore = "exhaustive"]
fn a_large_contest_lays_out_only_what_is_on_view() {
    let mut one = submission("", [Accepted; 2]);
    one.tests = (1..=200).map(|number| test(&format!("t{number}"), Accepted)).collect();
    let named = |number| Submission { path: format!("{number}.cpp"), ..one.clone() };
    let Some(mut page) = showing(&report((1..=500).map(named).collect())) else { return };
    assert_eq!(page.texts("tbody tr").len(), 500);
    page.click("tbody tr:last-child a");
    assert_eq!(page.texts("h2"), ["500.cpp"]);
    assert_eq!(page.texts("tbody tr").len(), 2 + 200);
}
