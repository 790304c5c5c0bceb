//! Whether the inputs are valid, distinct, and reach their bounds.

use std::collections::{BTreeMap, HashMap};

use rayon::prelude::*;

use super::Findings;
use crate::authoring::validate::{self, Bound};
use crate::context::Context;
use crate::error::Result;
use crate::judge::Plan;
use crate::task::Origin;
use crate::text::counted;

impl Findings<'_> {
    pub(super) fn check_inputs(&mut self, context: &Context, plan: &Plan) -> Result<()> {
        let task = &context.task;
        if !task.has_validator() {
            self.warnings.push("the task has no validator, so its inputs are unchecked".into());
            return Ok(());
        }
        let uses = task
            .subtasks
            .iter()
            .flat_map(|subtask| subtask.tests.iter().map(move |test| (subtask, test)));
        let uses: Vec<_> =
            uses.filter_map(|(subtask, &test)| Some((subtask, test, plan.case(test)?))).collect();
        context.stage("Validating", uses.len());
        let validity = uses.par_iter().with_max_len(1).map(|(subtask, _, case)| {
            context.advance(1, &case.name);
            validate::for_subtask(context, subtask, &case.input.path)
        });
        let mut complaints = BTreeMap::new();
        let mut largest = BTreeMap::<_, Bound>::new();
        for (&(subtask, test, case), validity) in
            uses.iter().zip(validity.collect::<Result<Vec<_>>>()?)
        {
            let complaint = match (validity, &task.tests[test].origin) {
                (Ok(bounds), _) => {
                    for bound in bounds {
                        let key = (&subtask.name, bound.name.clone());
                        if largest.get(&key).is_none_or(|most| most.value < bound.value) {
                            largest.insert(key, bound);
                        }
                    }
                    continue;
                }
                (Err(why), Origin::Files { input, .. }) => {
                    validate::in_original_lines(context, &why, input)
                }
                (Err(why), Origin::Recipe(_)) => why,
            };
            complaints.entry(test).or_insert(format!(
                "{} is not valid for `{}`: {complaint}",
                case.name, subtask.name
            ));
        }
        if complaints.is_empty() {
            self.passed.push(format!(
                "{} valid for every subtask that uses them",
                counted(plan.cases.len(), "input")
            ));
        }
        self.faults.extend(complaints.into_values());
        for ((subtask, _), Bound { name, value, limit }) in
            largest.into_iter().filter(|(_, most)| most.value < most.limit)
        {
            self.warnings.push(format!(
                "`{subtask}` never reaches its bound: {name} may be {limit}, but is at most {value}"
            ));
        }
        Ok(())
    }

    pub(super) fn look_for_duplicates(&mut self, plan: &Plan) {
        let mut seen = HashMap::new();
        for case in &plan.cases {
            let first = *seen.entry(case.input.hash).or_insert(&case.name);
            if *first != case.name {
                self.warnings.push(format!("{} has the same input as {first}", case.name));
            }
        }
    }
}
