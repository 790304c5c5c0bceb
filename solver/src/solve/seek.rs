//! Searches in a sorted slice, for a cursor that mostly moves a step or two and sometimes leaps.

/// Looking at this many elements at once costs less than one mispredicted branch.
const NEAR: usize = 4;

/// The partition point of `items`, known to be at `from` or later.
#[inline(always)]
pub fn forward<T>(items: &[T], from: usize, before: impl Fn(&T) -> bool) -> usize {
    if let Some(near) = items[from..].first_chunk::<NEAR>() {
        let passed = near.iter().filter(|item| before(item)).count();
        if passed < NEAR {
            return from + passed;
        }
    }
    let (mut start, mut step) = (from, 2 * NEAR);
    while start + step < items.len() && before(&items[start + step]) {
        start += step;
        step *= 2;
    }
    start + items[start..items.len().min(start + step)].partition_point(before)
}
