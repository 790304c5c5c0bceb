//! Two ways through an array that the sweep and the ring share.

/// Looking at this many elements at once costs less than one mispredicted branch.
const NEAR: usize = 4;

/// The partition point of `items`, known to be at `from` or later.
///
/// Made for a cursor that mostly moves a step or two, and sometimes leaps.
#[inline(always)]
pub fn seek<T>(items: &[T], from: usize, before: impl Fn(&T) -> bool) -> usize {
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

/// The numbers below `count` in bit-reversed order.
///
/// As in a random order, a value that drifts along an array sets only O(log n) records.
pub fn scattered(count: usize) -> impl Iterator<Item = usize> {
    let size = count.next_power_of_two().max(2);
    (0..size)
        .map(move |index| index.reverse_bits() >> (usize::BITS - size.ilog2()))
        .filter(move |&index| index < count)
}
