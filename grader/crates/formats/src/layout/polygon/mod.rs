//! A package of Polygon, the task preparation system of Codeforces.

mod assets;
mod known;
mod testset;
mod xml;

use super::Request;
use super::read::{amend_languages, fault_in, folder_name, read_text, seconds};
use grader_base::error::Result;
use grader_base::paths;
use grader_base::text::Whitespace;
use grader_base::units::Bytes;
use grader_task::{Batch, Checker, Interactive, Package, Port, Protocol, Rule, Task};
use xml::Element;

pub const MANIFEST: &str = "problem.xml";

/// Polygon defines ONLINE_JUDGE where CMS defines EVAL. A source gets one of the last two rows by its `type`.
const LANGUAGES: &str = r#"
cpp.flags = "-DONLINE_JUDGE -std=gnu++20 -O2 -pipe -static -s"
cpp.retry_flags = ["-std=gnu++17", "-std=gnu++11"]
cpp.compile_time_limit = "30s"
c.flags = "-DONLINE_JUDGE -std=gnu11 -O2 -pipe -static -s"
pascal.flags = "-dONLINE_JUDGE -O2 -XSs"
cpp23 = { like = "cpp", title = "C++23", retry_flags = [], flags = "-DONLINE_JUDGE -std=gnu++23 -O2 -pipe -static -s" }
delphi = { like = "pascal", title = "Delphi", flags = "-dONLINE_JUDGE -Mdelphi -O2 -XSs" }
"#;

pub fn load(request: &Request) -> Result<Task> {
    let root = &request.root;
    let path = request.root.join(MANIFEST);
    let text = read_text(&path)?;
    let document = xml::parse(&text).map_err(|cause| fault_in(&path, cause))?;
    let problem = Element::root(&document, root);
    let judging = problem.child("judging")?;
    if judging.attribute("run-count").is_some_and(|count| count != "1") {
        return Err(judging.reject("a `run-count` other than 1 is not supported"));
    }
    let testsets: Vec<_> = judging.all("testset");
    let Some(testset) = testsets.iter().find(|each| each.attribute("name") == Some("tests")) else {
        return Err(judging.reject("it has no testset named `tests`"));
    };
    let time_limit = seconds(testset.child("time-limit")?.number()? / 1000.0);
    let memory = Bytes(testset.child("memory-limit")?.number()? as u64);
    let name = problem.attribute("short-name").filter(|name| paths::check_name(name).is_ok());
    let name = name.map_or(folder_name(root), String::from);
    let mut task = Task::new(Package::new(root, MANIFEST), &name, time_limit, memory)?;
    // The packages are made on Windows.
    task.whitespace = Whitespace::Keep;
    task.allowed.scratch_files = true;
    task.limits.output = Bytes::mib(256);
    amend_languages(&mut task, LANGUAGES)?;
    task.languages.leave_unhashed(&["cpp23", "delphi"]);
    known::warn_of_unknown(&problem, &mut Vec::new(), &mut task.package.warnings);
    for other in
        testsets.iter().filter_map(|each| each.attribute("name")).filter(|name| *name != "tests")
    {
        task.package.warnings.push(format!("the testset `{other}` is not run; only `tests` is"));
    }
    task.rules = vec![rule(&problem, &judging)?];
    assets::add_includes(&mut task, &problem)?;
    testset::add(&mut task, &problem, &judging, testset)?;
    assets::add_solutions(&mut task, &problem)?;
    Ok(task)
}

fn rule(problem: &Element, judging: &Element) -> Result<Rule> {
    let assets = problem.child("assets")?;
    if let Some(scorer) = assets.all("scorer").first() {
        return Err(scorer.reject("a program that adds up the points is not supported"));
    }
    let protocol = Protocol::Testlib { scale: None };
    let checker = assets.child("checker")?;
    if let Some(kind) = checker.attribute("type").filter(|kind| *kind != "testlib") {
        return Err(checker.reject(format!("a checker of the type `{kind}` is not supported")));
    }
    let checker = Checker::Program(assets::helper(problem, &checker)?, protocol);
    if let Some(interactor) = assets.all("interactor").first() {
        let manager = assets::helper(problem, interactor)?;
        return Ok(Rule::Interactive(Interactive {
            then: Some(checker),
            ..Interactive::new(manager, protocol)
        }));
    }
    let input = port(judging, "input-file")?;
    let output = port(judging, "output-file")?;
    Ok(Rule::Batch(Batch { input, output, ..Batch::new(checker) }))
}

fn port(judging: &Element, attribute: &str) -> Result<Port> {
    match judging.attribute(attribute).unwrap_or_default() {
        "" | "stdin" | "stdout" => Ok(Port::Standard),
        name => {
            paths::check_name(name).map_err(|cause| judging.reject(cause))?;
            Ok(Port::File(vec![name.to_owned()]))
        }
    }
}
