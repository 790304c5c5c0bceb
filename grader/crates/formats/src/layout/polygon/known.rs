//! The elements and attributes of problem.xml that are read, or that cannot change a score.

use super::xml::Element;
use crate::layout::known::Known;

/// Each element, with its attributes and its children. Those without a row are not looked into.
const ELEMENTS: [(&str, Known, Known); 20] = [
    row(
        "problem",
        "revision short-name url",
        "judging files assets names statements tutorials properties stresses tags documents materials",
    ),
    row(
        "judging",
        "input-file output-file run-count cpu-* treat-points-from-checker-as-percent",
        "testset",
    ),
    row(
        "testset",
        "name treat-points-from-checker-as-percent",
        "time-limit memory-limit test-count input-path-pattern output-path-pattern answer-path-pattern tests groups",
    ),
    row("tests", "", "test"),
    row("test", "method cmd from-file sample points group description verdict", ""),
    row("groups", "", "group"),
    row("group", "name points points-policy feedback-policy", "dependencies"),
    row("dependencies", "", "dependency"),
    row("dependency", "group", ""),
    row("files", "", "resources executables attachments"),
    row("resources", "", "file"),
    row("file", "path type for-types main", "stages assets"),
    row("executables", "", "executable"),
    row("assets", "", "checker interactor validator validators solutions asset"),
    row("checker", "name type", "source binary copy testset"),
    row("interactor", "", "source binary runs"),
    row("validator", "", "source binary testset"),
    row("solutions", "", "solution"),
    row("solution", "tag note", "source binary"),
    row("source", "path type", ""),
];

const fn row(
    name: &'static str,
    attributes: &'static str,
    children: &'static str,
) -> (&'static str, Known, Known) {
    (name, Known(attributes), Known(children))
}

/// Adds a warning for each name in `element` that is not known, at the first place that has it.
pub fn warn_of_unknown(element: &Element, named: &mut Vec<String>, warnings: &mut Vec<String>) {
    let Some(&(own, attributes, children)) = ELEMENTS.iter().find(|row| row.0 == element.name())
    else {
        return;
    };
    let mut unknown = Vec::new();
    for name in element.attribute_names() {
        unknown
            .extend(attributes.remark("attribute", name).map(|text| format!("`{name}`: {text}")));
    }
    for child in element.children() {
        match children.remark("element", child.name()) {
            Some(text) => unknown.push(format!("<{}>: {text}", child.name())),
            None => warn_of_unknown(&child, named, warnings),
        }
    }
    for remark in unknown {
        let key = format!("{own} {remark}");
        if !named.contains(&key) && named.len() < 100 {
            named.push(key);
            warnings.push(element.reject(remark).message);
        }
    }
}
