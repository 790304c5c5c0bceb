//! The contest's page as Chromium shows it.

use grader::report::Verdict::*;
use grader::report::{PassedOver, html};

use super::*;
use crate::reports::browser::Browser;
use crate::reports::fixtures::{class, hostile, report, scored};

fn showing(contest: &Contest, width: u32) -> Option<Browser> {
    let mut browser = Browser::start()?;
    let mut page = Vec::new();
    html::write_contest(contest, &mut page).unwrap();
    browser.emulate(width, "light");
    browser.open(&String::from_utf8(page).unwrap());
    Some(browser)
}

/// `class()` as the task `sum`, and a task `eight` with Shortcut's subtasks.
fn contest() -> Contest {
    let points = [9.0, 14.0, 8.0, 7.0, 33.0, 22.0, 4.0, 3.0];
    let mut results = points.map(|points| (points, Accepted));
    results[7].1 = WrongAnswer;
    let mut submission = scored("b/eight.cpp", &results);
    submission.source = Some("int main() {\n  return 0;\n}\n".into());
    let mut eight = report(vec![submission]);
    (eight.task.name, eight.date) = ("eight".into(), Some("2026-03-14T09:30:59Z".into()));
    let path = "b/x.cpp".into();
    let reason = "it fits no task".into();
    Contest::new(
        vec![class(), eight],
        vec![PassedOver { path, contestant: Some("b".into()), reason }],
    )
}

#[test]
#[ignore = "slow"]
fn the_standings_lead_to_a_contestant_and_on_to_the_source_beside_its_failure() {
    let Some(mut page) = showing(&contest(), 1200) else { return };
    assert_eq!(
        page.texts("header p"),
        ["5 contestants · 2 tasks · 200 points · 2026-03-14 09:30 UTC"]
    );
    let rows = ["1 b 167 70 97", "2 a 100 100 –", "3 c 40 40 –", "– d ? ? –", "– e ? ? –"];
    assert_eq!(page.texts("[aria-label=standings] tbody tr"), rows);
    assert_eq!(page.texts(".files tbody tr"), ["b/x.cpp it fits no task"]);
    let lines = page.each("a", "getComputedStyle(e).textDecorationLine");
    assert_eq!(lines, ["underline"; 7]);

    page.click("tbody a");
    assert_eq!(page.texts("h2, .headline"), ["b", "167 of 200 · rank 1 of 5"]);
    page.click("[href='#t1s0']");
    assert_eq!(
        page.texts("h2, h4, .source pre"),
        ["b/eight.cpp", "wrong answer on t8", "int main() { return 0; }"]
    );
    let tops = page.each(".beside > *", "e.getBoundingClientRect().top");
    assert!(tops.len() == 2 && tops[0] == tops[1], "{tops:?}");

    page.click("nav [href='#t1']");
    let columns = |page: &mut Browser, table: &str| {
        page.each(
            &format!("[aria-label={table}] thead th"),
            "Math.round(e.getBoundingClientRect().left)",
        )
    };
    assert_eq!(columns(&mut page, "contestants"), columns(&mut page, "submissions"));
}

#[test]
#[ignore = "slow"]
fn eight_subtasks_fit_a_phone_without_scrolling() {
    let Some(mut page) = showing(&contest(), 360) else { return };
    for link in ["[href='#t1']", "[href='#c0']", "nav a"] {
        page.click(link);
        let hidden = page.each(".board", "e.scrollWidth - e.clientWidth");
        assert!(
            !hidden.is_empty() && hidden.iter().all(|pixels| pixels == "0"),
            "{link}: {hidden:?}"
        );
        assert_eq!(page.eval("document.documentElement.scrollWidth"), 360);
    }
}

#[test]
#[ignore = "slow"]
fn hostile_text_stays_text() {
    let contest = Contest::new(vec![hostile()], hostile().passed_over);
    let Some(mut page) = showing(&contest, 1200) else { return };
    let outside = "img, script, link, [src], [href]:not([href^='#'])";
    assert_eq!(page.eval(&format!("document.querySelectorAll({outside:?}).length")), 0);
}
