"""O(n log D), which in Python is too slow for the large subtasks.

linear.cpp explains the method.
"""

from bisect import bisect_left
from collections import deque
from itertools import accumulate

FAR = 1 << 60


def reachable(x: list[int], d: list[int], c: int, limit: int) -> bool:
    min_sum, max_sum, min_span, max_span = -FAR, FAR, 1, FAR
    far_left, far_right, slack = FAR, -FAR, limit - c
    queue: deque[tuple[int, int]] = deque()
    for position, spur in zip(x, d):
        left, right = position - spur, position + spur
        while queue and right - queue[0][0] > limit:
            front = queue.popleft()
            far_left, far_right = min(far_left, front[0]), max(far_right, front[1])
        while queue and queue[-1][0] >= left:
            queue.pop()
        queue.append((left, right))
        if far_left != FAR:
            min_sum = max(min_sum, right + far_right - slack)
            max_sum = min(max_sum, left + far_left + slack)
            min_span = max(min_span, right - far_left - slack)
            max_span = min(max_span, left - far_right + slack)
    if min_sum > max_sum or min_span > max_span:
        return False
    for xa in x:
        b = bisect_left(x, max(min_sum - xa, min_span + xa))
        if b < len(x) and x[b] <= min(max_sum - xa, max_span + xa):
            return True
    return False


def find_shortcut(n: int, lengths: list[int], d: list[int], c: int) -> int:
    x = list(accumulate(lengths, initial=0))
    too_low, enough = 0, x[n - 1] + 2_000_000_000
    while enough - too_low > 1:
        middle = (too_low + enough) // 2
        if reachable(x, d, c, middle):
            enough = middle
        else:
            too_low = middle
    return enough
