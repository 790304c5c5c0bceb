//! Reports that were edited by hand, and output that cannot be written.

use std::io::ErrorKind;

use grader::report::{Report, csv, html, json, junit, merge};
use serde_json::json;

use super::fixtures::*;
use crate::support::closed_pipe;

const FORMATS: [Format; 5] = [write_terminal, json::write, html::write, csv::write, junit::write];

/// Each report that still loads after one value of `report` is replaced by an odd one.
fn edits(report: &Report) -> Vec<Report> {
    let odd =
        json!([null, false, 0, -1, 255, u64::MAX, 1e308, "", "t1", "subtask1", "skipped", []]);
    let original = serde_json::to_value(report).unwrap();
    let mut reports = Vec::new();
    for pointer in pointers(&original, String::new()) {
        for value in odd.as_array().unwrap() {
            let mut edited = original.clone();
            *edited.pointer_mut(&pointer).unwrap() = value.clone();
            reports.extend(serde_json::from_value(edited));
        }
    }
    reports
}

#[test]
#[ignore = "slow"]
fn every_format_renders_whatever_loads() {
    let few = |count| shard(1, 1, class().submissions.into_iter().take(count).collect());
    let reports = [edits(&few(1)), edits(&few(2))].concat();
    assert!(reports.len() > 500, "only {} edits load", reports.len());
    for edited in reports {
        let merged = merge(vec![("edited.json".into(), edited.clone())]);
        for report in merged.iter().chain([&edited]) {
            assert!(FORMATS.iter().all(|&write| rendered(write, report).ends_with('\n')));
        }
    }
}

/// Callers end quietly on a closed pipe, and so must be able to tell it.
#[test]
fn every_format_passes_on_the_error_of_a_closed_pipe() {
    let large = report(vec![class().submissions; 100].concat());
    for write in FORMATS {
        assert_eq!(write(&large, &mut closed_pipe()).unwrap_err().kind(), ErrorKind::BrokenPipe);
    }
}
