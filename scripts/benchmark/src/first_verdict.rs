//! The wait for a first verdict on a Kattis package that states no time limit.

use std::fs;
use std::path::Path;

use crate::lab::{Lab, Result, medians, target, targets, time};

const TESTS: u32 = 40;

/// It prints its input, after this many milliseconds of work for each unit of that.
fn program(work: u32) -> String {
    format!(
        "#include <ctime>\n#include <iostream>\nint main() {{ long n; std::cin >> n; \
         while (clock() < n * {work} * (CLOCKS_PER_SEC / 1000)) {{}} std::cout << n << '\\n'; }}"
    )
}

pub fn first_verdict(lab: &Lab) -> Result {
    lab.write("package/problem.yaml", "limits: {memory: 256}\n")?;
    for test in 1..=TESTS {
        for extension in ["in", "ans"] {
            lab.write(&format!("package/data/secret/{test}.{extension}"), format!("{test}\n"))?;
        }
    }
    // The slowest takes 0.56 s, so the limit is 3 s.
    for work in [2, 5, 9, 14] {
        lab.write(&format!("package/submissions/accepted/{work}.cpp"), program(work))?;
    }
    let first_run = |solution: &Path, flags: &[&str]| {
        let _ = fs::remove_dir_all(lab.path("cache"));
        time(lab.run(&lab.path("package"), 2).arg("--quiet").arg(solution).args(flags))
    };
    targets();
    for (what, work) in [("within the least limit", 3), ("that needs 1.2 s", 30)] {
        let solution = lab.write("solution.cpp", program(work))?;
        let [derived, stated] = medians(
            3,
            [&mut || first_run(&solution, &[]), &mut || first_run(&solution, &["--time-limit=3s"])],
        )?;
        target(
            &format!("a solution {what}, against a stated limit"),
            format!("{:.2}x ({derived:.1} s against {stated:.1} s)", derived / stated),
            "1.5x",
            derived <= 1.5 * stated,
        );
    }
    Ok(())
}
