//! The manual: its guides do what they show, and its links lead somewhere.

use std::fs;
use std::path::Path;

use crate::support::*;

/// The lines of `text` that are not blank, with single spaces and without their times and sizes.
fn plain_lines(text: &str) -> Vec<String> {
    let mut lines = Vec::new();
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let mut words = Vec::new();
        for word in line.split_whitespace() {
            if ["ms", "KiB", "MiB"].contains(&word) {
                words.pop();
            } else {
                words.push(word);
            }
        }
        lines.push(words.join(" "));
    }
    lines
}

/// Whether the lines are the same, where a shown `...` stands for any lines.
fn fits(shown: &[String], got: &[String]) -> bool {
    match shown.split_first() {
        None => got.is_empty(),
        Some((line, rest)) if line == "..." => (0..=got.len()).any(|skip| fits(rest, &got[skip..])),
        Some((line, rest)) => got.first() == Some(line) && fits(rest, &got[1..]),
    }
}

/// Types each command of a guide's `console` blocks. Any other block is added to the file that the
/// sentence before it ends with.
fn follow(guide: &str) {
    needs!("g++");
    let text = fs::read_to_string(repository().join("docs").join(guide)).unwrap();
    let task = Task::empty().with_shared_cache();
    let mut folder = ".";
    let pieces: Vec<_> = text.split("```").collect();
    assert!(pieces.len() > 6, "{guide} has too few blocks");
    for pair in pieces.chunks_exact(2) {
        let (language, block) = pair[1].split_once('\n').unwrap();
        if language != "console" {
            let name = pair[0].trim_end().strip_suffix("`:").unwrap().rsplit('`').next().unwrap();
            let name = format!("{folder}/{name}");
            task.write(&name, fs::read_to_string(task.path(&name)).unwrap_or_default() + block);
            continue;
        }
        for step in block.strip_prefix("$ ").unwrap().split("\n$ ") {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            if let Some(inner) = command.strip_prefix("cd ") {
                folder = inner;
                continue;
            }
            task.write("../step", command);
            let step = task.outside("step");
            let bin = Path::new(GRADER).parent().unwrap();
            let line = format!("cd {folder} && PATH={bin:?}:$PATH COLUMNS=80 bash {step:?} 2>&1");
            let got = task.shell(&line).stdout;
            assert!(fits(&plain_lines(shown), &plain_lines(&got)), "$ {command}\n{got}");
        }
    }
}

#[test]
#[ignore = "slow"]
fn the_contestants_guide_does_what_it_shows() {
    follow("guide-contestant.md");
}

#[test]
#[ignore = "slow"]
fn the_coachs_guide_does_what_it_shows() {
    follow("guide-coach.md");
}

#[test]
#[ignore = "slow"]
fn the_setters_guide_does_what_it_shows() {
    follow("guide-setter.md");
}

#[test]
fn every_link_leads_to_a_page_and_a_heading() {
    let mut pages = files_in(&repository().join("docs"));
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages.push(repository().join("README.md"));
    for page in pages {
        for after in fs::read_to_string(&page).unwrap().split("](").skip(1) {
            let link = after.split(')').next().unwrap();
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(link.starts_with("https:") || target.exists(), "{page:?}: {link}");
            if !heading.is_empty() {
                let text = fs::read_to_string(target).unwrap().to_lowercase().replace(' ', "-");
                assert!(text.contains(&format!("#-{heading}\n")), "{page:?}: {link}");
            }
        }
    }
}
