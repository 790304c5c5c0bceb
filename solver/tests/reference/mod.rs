//! Two solutions that share no code with the solver, to supply expected values.

pub mod graph;
pub mod textbook;

// What `textbook` computes with. The mutation test gives it numbers that misbehave instead.
type Int = i64;

fn int(value: i64) -> Int {
    value
}

fn plain(value: Int) -> i64 {
    value
}

fn at<T: Copy>(items: &[T], index: Int) -> T {
    items[index as usize]
}

fn either(right: Int, _wrong: Int) -> Int {
    right
}
