//! Each reply of the table must mean the same on the task and in each exported package, where the
//! C++ adapter reads it.

#[path = "../../support/replies.rs"]
mod table;

use super::export;
use crate::support::*;
use table::Reply;

/// A checker whose input is a shell script that gives its reply. The words in the comment tell the
/// exporter that it may give partial scores.
const CHECKER: &str = "# points score_multiplier\n. \"$1\"";

fn script_for(reply: &Reply) -> String {
    let print = |text: &str| format!("printf '{}'", text.replace('\n', "\\n").replace('\r', "\\r"));
    let mut script = format!("{}\n{} >&2\n", print(reply.stdout), print(reply.stderr));
    for (name, text) in reply.files {
        script += &format!("{} > \"$3/{name}\"\n", print(text));
    }
    format!("{}exit {}\n", script.replace("printf '-", "printf -- '-"), reply.code)
}

fn replies_keep_their_meaning(protocol: &str, scale: Option<f64>) {
    needs!("g++");
    let mut replies = table::all();
    replies.retain(|reply| (reply.protocol, reply.scale) == (protocol, scale));
    // An argument makes even a checker of the judge's own protocol go through the adapter.
    let mut keys = format!("[checker]\nkind = '{protocol}'\nprogram = 'check.sh word'\n");
    keys.extend(scale.map(|scale| format!("points_scale = {scale}\n")));
    let task = Task::empty().with_shared_cache();
    for (number, reply) in replies.iter().enumerate() {
        keys += &format!("[[subtask]]\nname = 's{number:02}'\npoints = 100\n");
        task.test(&format!("s{number:02}/1"), script_for(reply), "");
    }
    task.manifest(&keys);
    task.script("check.sh", CHECKER).script("../any.sh", "echo");
    export(&task, "kattis").exits(0);
    export(&task, "cms").exits(0);
    for place in [".", "../kattis", "../cms"] {
        let graded = task.grade(&["../any.sh", "--all-tests", "--task", place]);
        assert_eq!(graded.subtasks.len(), replies.len());
        for (subtask, reply) in graded.subtasks.iter().zip(&replies) {
            let expected = reply.outcome.map(|outcome| (100.0 * outcome).round());
            assert_eq!(subtask.score, expected, "in {place}: {reply:?}");
        }
    }
}

#[test]
#[ignore = "slow"]
fn of_testlib() {
    replies_keep_their_meaning("testlib", None);
    replies_keep_their_meaning("testlib", Some(20.0));
}

#[test]
#[ignore = "slow"]
fn of_cms() {
    replies_keep_their_meaning("cms", None);
}

#[test]
#[ignore = "slow"]
fn of_kattis() {
    replies_keep_their_meaning("kattis", Some(10.0));
    replies_keep_their_meaning("kattis", None);
}
