//! The tests of a Polygon package, with their groups and points.

use std::collections::BTreeMap;
use std::path::Path;

use super::assets;
use super::xml::Element;
use crate::layout::read::{has_stem, source_text};
use grader_base::bounds;
use grader_base::error::Result;
use grader_base::text::{Words, suggest};
use grader_task::{
    Call, Combine, DEFAULT_RULE, Generated, Group, Member, Protocol, RuleId, Source, Task, Test,
    TestId,
};

/// A group as the package describes it.
struct WrittenGroup<'a> {
    name: &'a str,
    /// Its `<group>`, if it has one.
    element: Option<Element<'a>>,
    /// Each test, with its points.
    tests: Vec<(TestId, f64)>,
}

pub fn add(task: &mut Task, problem: &Element, judging: &Element, testset: &Element) -> Result<()> {
    let described = testset.all("groups/group");
    let mut groups: Vec<WrittenGroup> = Vec::new();
    let mut elements = testset.all("tests/test");
    if elements.is_empty() {
        // Old packages only count their tests.
        let count = (testset.child("test-count")?.number()? as usize).min(bounds::TESTS.most + 1);
        elements = vec![*testset; count];
    }
    let mut validators = Vec::new();
    for validator in
        problem.all("assets/validators/validator").iter().chain(&problem.all("assets/validator"))
    {
        validators.push(assets::helper(problem, validator)?);
    }
    for (number, element) in (1..).zip(&elements) {
        let name = element.attribute("group").unwrap_or_default();
        let mut test = test(problem, testset, element, number)?;
        test.validators = validators.iter().map(|call| call.with_args(&group_args(name))).collect();
        let entry = (task.add_test(test)?, element.points()?.unwrap_or(0.0));
        match groups.iter_mut().find(|group| group.name == name) {
            Some(group) => group.tests.push(entry),
            None => {
                let element = described.iter().find(|each| each.attribute("name") == Some(name));
                groups.push(WrittenGroup { name, element: element.copied(), tests: vec![entry] });
            }
        }
        bounds::SUBTASKS
            .check("the task has", groups.len())
            .map_err(|cause| testset.reject(cause))?;
    }
    let says_percent =
        |part: &&Element| part.attribute("treat-points-from-checker-as-percent") == Some("true");
    let is_percent = [judging, testset].iter().any(says_percent);
    let mut rules = TestRules { made: BTreeMap::new(), is_percent };
    for group in &groups {
        let subtask = subtask(task, group, &mut rules)?;
        task.subtasks.push(Group { requires: required_tests(group, &groups)?, ..subtask });
    }
    if task.max_score() == 0.0 {
        score_without_points(task, &groups, &mut rules, testset)?;
    }
    Ok(())
}

fn group_args(group: &str) -> Vec<String> {
    let mut args = vec!["--testset".to_owned(), "tests".to_owned()];
    if !group.is_empty() {
        args.extend(["--group".to_owned(), group.to_owned()]);
    }
    args
}

fn test(problem: &Element, testset: &Element, element: &Element, number: usize) -> Result<Test> {
    let input = numbered_file(&testset.child("input-path-pattern")?, number)?;
    let answer = numbered_file(&testset.child("answer-path-pattern")?, number)?;
    let name = format!("{number:02}");
    let from_model = Some(Source::FromModel { pin: None });
    let test = match element.attribute("cmd") {
        // A stored answer is not used with it, as the generator may differ from that on Windows.
        Some(command) if !input.exists() => {
            Test::new(&name, generated(problem, element, command, number)?, from_model)
        }
        _ if answer.exists() => Test::new(&name, Source::File(input), Some(Source::File(answer))),
        _ => Test::new(&name, Source::File(input), from_model),
    };
    Ok(Test { is_example: element.attribute("sample") == Some("true"), ..test })
}

/// The file that a pattern such as `tests/%02d.a` names.
fn numbered_file(pattern: &Element, number: usize) -> Result<std::path::PathBuf> {
    if let Some((before, rest)) = pattern.text().split_once('%')
        && let Some((width, after)) = rest.split_once('d')
        && let Ok(width @ 0..=9) = format!("0{width}").parse::<usize>()
    {
        return pattern.file(&format!("{before}{number:0width$}{after}"));
    }
    Err(pattern.reject("expected a path with a number's place, as in tests/%02d"))
}

fn generated(problem: &Element, element: &Element, command: &str, number: usize) -> Result<Source> {
    // A backslash or an apostrophe means nothing special on Windows.
    let words = command.replace('\\', r"\\").parse::<Words>().map(|words| words.0);
    let mut words = match words {
        Ok(words) if command.contains('"') => words,
        _ => command.split_whitespace().map(String::from).collect(),
    };
    let name = if words.is_empty() { String::new() } else { words.remove(0) };
    let is_named = |executable: &Element| {
        let source = executable.all("source").first().and_then(|source| source.attribute("path"));
        source.is_some_and(|path| has_stem(Path::new(path), &name))
    };
    let Some(executable) = problem.all("files/executables/executable").into_iter().find(is_named)
    else {
        return Ok(Source::Missing(format!(
            "test {number} needs the generator `{name}`, which the package lacks"
        )));
    };
    let call: Call = assets::helper(problem, &executable)?.with_args(&words);
    let mut file_names = Vec::new();
    if let Some(file) = element.attribute("from-file") {
        grader_base::paths::check_name(file).map_err(|cause| element.reject(cause))?;
        file_names = ["", "0", "00"].map(|zeros| format!("{zeros}{file}")).into();
    }
    Ok(Source::Generated(Box::new(Generated { call, file_names, pin: None })))
}

fn subtask(task: &mut Task, group: &WrittenGroup, rules: &mut TestRules) -> Result<Group> {
    let name = if group.name.is_empty() { "tests" } else { group.name };
    let of_tests: f64 = group.tests.iter().map(|test| test.1).sum();
    let ids = group.tests.iter().map(|test| test.0);
    if let Some(element) = group.element {
        match element.attribute("points-policy") {
            None | Some("each-test") => {}
            Some("complete-group") => {
                let points = element.points()?.unwrap_or(of_tests);
                for id in ids.clone() {
                    rules.assign(task, id, group.name, points);
                }
                return Ok(Group::of_tests(name, points, ids));
            }
            Some(other) => {
                return Err(element.reject(format!("the points policy `{other}` is not supported")));
            }
        }
    }
    let mut members = Vec::new();
    for &(id, points) in &group.tests {
        rules.assign(task, id, group.name, points);
        members.push(Member::Group(Box::new(Group::of_tests(&task.tests[id].name, points, [id]))));
    }
    Ok(Group {
        name: name.into(),
        points: of_tests,
        scoring: Combine::Mean.into(),
        members,
        ..Group::default()
    })
}

/// The tests of the groups that this one depends on, directly or through others.
fn required_tests(group: &WrittenGroup, all: &[WrittenGroup]) -> Result<Vec<TestId>> {
    let mut reached = vec![group];
    let mut next = 0;
    while let Some(current) = reached.get(next) {
        next += 1;
        let Some(element) = current.element else { continue };
        for dependency in element.all("dependencies/dependency") {
            let name = dependency.required("group")?;
            let Some(found) = all.iter().find(|other| other.name == name) else {
                let hint = suggest(name, all.iter().map(|other| other.name));
                return Err(dependency.reject(format!("no test is in a group `{name}`; {hint}")));
            };
            if !reached.iter().any(|known| known.name == name) {
                reached.push(found);
            }
        }
    }
    let mut tests: Vec<_> =
        reached[1..].iter().flat_map(|other| &other.tests).map(|test| test.0).collect();
    tests.sort_unstable();
    Ok(tests)
}

/// A task without points is passed or failed as a whole, unless its checker hands out points.
fn score_without_points(
    task: &mut Task,
    groups: &[WrittenGroup],
    rules: &mut TestRules,
    testset: &Element,
) -> Result<()> {
    task.subtasks = vec![Group::of_tests("all", 100.0, 0..task.tests.len())];
    for group in groups {
        group.tests.iter().for_each(|test| rules.assign(task, test.0, group.name, 1.0));
    }
    let calls = task.default_rule().calls();
    if !rules.is_percent
        && calls.iter().any(|call| source_text(&call.helper.source).contains("quitp("))
    {
        let cause = "the checker gives points, but no test is worth any. Say what a full test gets, \
                     and how the tests add up, as in --set checker.points_scale=10 --set scoring=sum";
        task.package.ask("checker.points_scale", testset.reject(cause).message);
    }
    task.package.guess("subtask", "100 points for passing all tests, as the package has no points");
    Ok(())
}

/// The rules made so far, one for each pair of a group and a scale. They differ because the checker
/// is told the test's group, and the points that it gives are divided by the test's points.
struct TestRules {
    made: BTreeMap<(String, u64), RuleId>,
    is_percent: bool,
}

impl TestRules {
    fn assign(&mut self, task: &mut Task, test: TestId, group: &str, points: f64) {
        let scale = if self.is_percent { 100.0 } else { points };
        let key = (group.to_owned(), scale.to_bits());
        let id = *self.made.entry(key).or_insert_with(|| add_rule(task, group, scale));
        task.tests[test].rule = id;
    }
}

/// Adds a copy of the default rule, for the tests of `group` whose full score is `scale`.
fn add_rule(task: &mut Task, group: &str, scale: f64) -> RuleId {
    let mut rule = task.rules[DEFAULT_RULE].clone();
    if let Some((checker, protocol)) = rule.judge_mut() {
        *protocol = Protocol::Testlib { scale: Some(scale) };
        // An older testlib takes any further argument for the name of a report file.
        if source_text(&checker.helper.source).contains("checker.group()") {
            checker.args = group_args(group);
        }
    }
    task.rules.push(rule);
    task.rules.len() - 1
}
