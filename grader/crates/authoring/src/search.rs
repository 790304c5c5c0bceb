//! Which inputs `stress` and `harden` ask the generator for, and how each becomes a test.

use std::path::{Path, PathBuf};

use grader_base::error::Result;
use grader_base::hash;
use grader_base::text::{Words, fill};
use grader_grading::context::Context;
use grader_grading::testset::{ReadyTest, produce};
use grader_task::{Call, Stress, Task};

/// The task's generator, if the task has all that a search needs: that, and a model if its tests
/// need answers.
pub fn usable_generator(task: &Task) -> Option<&Call> {
    if task.jury.model.is_none() && task.default_rule().needs_answer() {
        return None;
    }
    task.jury.generator.as_ref()
}

/// Every size up to 10, and then half as much again each time, ending on the largest.
pub fn sizes(stress: &Stress) -> Vec<u64> {
    let mut sizes = Vec::new();
    let mut size = stress.min_size;
    while size < stress.max_size {
        sizes.push(size);
        size = if size < 10 { size + 1 } else { size.saturating_add(size / 2) };
    }
    sizes.push(stress.max_size);
    sizes
}

/// How many inputs of a size one round has. Small inputs get more tries: they are cheap, and their
/// failures are easy to read.
pub fn tries(size: u64) -> u64 {
    (1000 / size.max(1)).clamp(1, 100)
}

/// The generator's arguments for the input `number` of the search with this `seed`.
pub fn args(stress: &Stress, seed: u64, size: u64, number: u64) -> Words {
    let [a, b, c, d, ..] = *hash::of_value(&(seed, number)).as_bytes();
    let size = size.to_string();
    // The seed has 31 bits, so that it fits any generator's `int`.
    let seed = (u32::from_le_bytes([a, b, c, d]) >> 1).to_string();
    let values = [("{size}", &*size), ("{seed}", &*seed)];
    Words(stress.args.0.iter().map(|word| fill(word, &values)).collect())
}

/// A test of `input`. If the task's rule needs an answer, the model writes it to `answer`.
pub fn make_test(context: &Context, input: &Path, answer: PathBuf) -> Result<ReadyTest> {
    let rule = context.task.default_rule();
    if context.task.asks_model() {
        produce::answer(context, rule, input, &answer)?;
    }
    ReadyTest::new("stress", input.to_owned(), context.task.asks_model().then_some(answer))
}
