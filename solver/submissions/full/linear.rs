//! O(n log D). linear.cpp explains the method.

use std::collections::VecDeque;

const FAR: i64 = 1 << 60;

pub fn find_shortcut(n: usize, l: &[i32], d: &[i32], c: i32) -> i64 {
    let mut x = vec![0; n];
    for i in 1..n {
        x[i] = x[i - 1] + i64::from(l[i - 1]);
    }
    let (mut too_low, mut enough) = (0, x[n - 1] + 2_000_000_000);
    while enough - too_low > 1 {
        let middle = (too_low + enough) / 2;
        if reachable(&x, d, c.into(), middle) {
            enough = middle;
        } else {
            too_low = middle;
        }
    }
    enough
}

fn reachable(x: &[i64], d: &[i32], c: i64, limit: i64) -> bool {
    let (mut min_sum, mut max_sum, mut min_span, mut max_span) = (-FAR, FAR, 1, FAR);
    let (mut far_left, mut far_right, slack) = (FAR, -FAR, limit - c);
    let mut queue: VecDeque<(i64, i64)> = VecDeque::new();
    for (&x, &d) in x.iter().zip(d) {
        let (left, right) = (x - i64::from(d), x + i64::from(d));
        while let Some(&front) = queue.front().filter(|front| right - front.0 > limit) {
            far_left = far_left.min(front.0);
            far_right = far_right.max(front.1);
            queue.pop_front();
        }
        while queue.back().is_some_and(|back| back.0 >= left) {
            queue.pop_back();
        }
        queue.push_back((left, right));
        if far_left != FAR {
            min_sum = min_sum.max(right + far_right - slack);
            max_sum = max_sum.min(left + far_left + slack);
            min_span = min_span.max(right - far_left - slack);
            max_span = max_span.min(left - far_right + slack);
        }
    }
    if min_sum > max_sum || min_span > max_span {
        return false;
    }
    let mut b = 0;
    x.iter().any(|&xa| {
        let lowest = (min_sum - xa).max(min_span + xa);
        while b > 0 && x[b - 1] >= lowest {
            b -= 1;
        }
        while b < x.len() && x[b] < lowest {
            b += 1;
        }
        b < x.len() && x[b] <= (max_sum - xa).min(max_span + xa)
    })
}
